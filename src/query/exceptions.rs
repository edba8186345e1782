//! `--except`: drops the main matches that share a byte with a match of the allow-list.

use super::narrowing::Narrowing;
use crate::bytes::{Span, line_end, line_start};
use crate::matcher::{Found, Goal, Haystack, Lines, Matcher, SearchResult, Searcher};

pub struct Exceptions<'q> {
    searcher: Searcher<'q>,
    narrowing: Narrowing,
    found: Found,
    /// The matches of the allow-list in the current text that are not empty.
    allowed: Vec<Span>,
    /// The allow-list was too much for the backtracker from here on.
    searched_end: usize,
}

impl<'q> Exceptions<'q> {
    pub fn new(matcher: &'q Matcher) -> Self {
        Self {
            searcher: matcher.searcher(),
            narrowing: Narrowing::default(),
            found: Found::default(),
            allowed: Vec::new(),
            searched_end: usize::MAX,
        }
    }

    /// Finds the matches of the allow-list that could reach into `lines`. One across lines may start
    /// anywhere in `text`, but keeps to its record if `records` gives any.
    pub fn find(
        &mut self,
        text: Haystack,
        lines: &Lines,
        records: impl FnOnce() -> Option<Lines>,
    ) -> SearchResult {
        let searcher = &mut self.searcher;
        let found = &mut self.found;
        let result = if lines.count == 0 || !searcher.crosses_lines() {
            self.narrowing.search(searcher, text, lines, found)
        } else if let Some(records) = records() {
            self.narrowing.search(searcher, text, &records, found)
        } else {
            searcher.search(text, Goal::ALL, found)
        };
        self.searched_end = result.map_or_else(|failure| failure.at, |()| usize::MAX);
        let spans = found.matches.reader().map(|own| own.span);
        self.allowed.clear();
        self.allowed.extend(spans.filter(|span| !span.is_empty()));
        result
    }

    /// Whether `span` shares a byte with a match that `find` has found.
    pub fn overlap(&self, span: Span) -> bool {
        let passed = self.allowed.partition_point(|own| own.end <= span.start);
        let next = self.allowed.get(passed);
        !span.is_empty() && next.is_some_and(|own| own.start < span.end)
    }

    /// Leaves in `found` the other matches, and only their lines. They were found in `text`, which
    /// starts at `origin` in the text that `find` was given.
    pub fn drop_from(&self, found: &mut Found, text: &[u8], origin: usize) {
        found.matches.retain(|span| {
            let span = origin + span.start..origin + span.end;
            span.start < self.searched_end && !self.overlap(span)
        });
        let terminator = self.searcher.terminator();
        let mut passages: Vec<Span> = Vec::new();
        for span in found.matches.reader().map(|own| own.span) {
            let last_byte = span.end.saturating_sub(1).max(span.start);
            let last_byte = last_byte.min(text.len() - 1);
            let first_byte = span.start.min(last_byte);
            match passages.last_mut() {
                Some(last) if last.end > last_byte => {}
                Some(last) if last.end > first_byte => {
                    last.end = line_end(text, last_byte, terminator)
                }
                _ => passages.push(
                    line_start(text, first_byte, terminator)..line_end(text, last_byte, terminator),
                ),
            }
        }
        found.lines.clear();
        for passage in passages {
            found.lines.push_passage(passage, text, terminator);
        }
    }
}
