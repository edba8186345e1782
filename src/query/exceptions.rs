//! `--except`: drops the main matches that share a byte with a match of the allow-list.

use super::narrowing::Narrowing;
use crate::bytes::{Span, line_end, line_start};
use crate::matcher::{Found, Haystack, Matcher, SearchResult, Searcher};

pub struct Exceptions<'q> {
    searcher: Searcher<'q>,
    narrowing: Narrowing,
    allowed: Found,
}

impl<'q> Exceptions<'q> {
    pub fn new(matcher: &'q Matcher) -> Self {
        Self {
            searcher: matcher.searcher(),
            narrowing: Narrowing::default(),
            allowed: Found::default(),
        }
    }

    /// Leaves in `found` the other matches, and only their lines.
    pub fn apply(&mut self, text: Haystack, found: &mut Found) -> SearchResult {
        let (searcher, allowed) = (&mut self.searcher, &mut self.allowed);
        let result = self.narrowing.search(searcher, text, &found.lines, allowed);
        let searched = result.map_or_else(|failure| failure.at, |()| usize::MAX);
        let mut allowed = allowed.matches.reader().map(|own| own.span).peekable();
        found.matches.retain(|span| {
            let is_passed = |own: &Span| own.is_empty() || own.end <= span.start;
            while allowed.next_if(is_passed).is_some() {}
            let is_clear = allowed.peek().is_none_or(|own| own.start >= span.end);
            span.start < searched && (span.is_empty() || is_clear)
        });
        let terminator = searcher.terminator();
        let mut passages: Vec<Span> = Vec::new();
        for span in found.matches.reader().map(|own| own.span) {
            let last_byte = span.end.saturating_sub(1).max(span.start);
            let last_byte = last_byte.min(text.len() - 1);
            let first_byte = span.start.min(last_byte);
            match passages.last_mut() {
                Some(last) if last.end > last_byte => {}
                Some(last) if last.end > first_byte => {
                    last.end = line_end(&text, last_byte, terminator)
                }
                _ => passages.push(
                    line_start(&text, first_byte, terminator)
                        ..line_end(&text, last_byte, terminator),
                ),
            }
        }
        found.lines.clear();
        for passage in passages {
            found.lines.push_passage(passage, &text, terminator);
        }
        result
    }
}
