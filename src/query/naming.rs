//! Says which of the main patterns match in each selected passage, and which gives each match.

use super::exceptions::Exceptions;
use crate::bytes::count_lines;
use crate::bytes::{FastMap, Span};
use crate::matcher::{Attribution, Found, Goal, Haystack, MatchReader, Searcher, View};

/// A thread starts afresh once it has searchers for so many patterns.
const MAX_SEARCHERS: usize = 4096;

/// Offsets are in the block, and patterns are numbered from 0.
#[derive(Default)]
pub struct Naming {
    /// In the order of the passages, and then of the patterns.
    hits: Vec<Hit>,
    /// Where a match starts, and the first pattern that gives it.
    givers: Vec<(usize, u32)>,
}

/// One pattern's matches in one passage.
pub struct Hit {
    passage_end: usize,
    pub pattern: u32,
    /// How many lines they hold.
    pub lines: usize,
}

impl Naming {
    pub fn clear(&mut self) {
        self.hits.clear();
        self.givers.clear();
    }

    fn add_hit(&mut self, passage_end: usize, pattern: u32, lines: usize) {
        match self.hits.last_mut() {
            Some(last) if (last.passage_end, last.pattern) == (passage_end, pattern) => {
                last.lines += lines
            }
            _ => self.hits.push(Hit {
                passage_end,
                pattern,
                lines,
            }),
        }
    }

    pub fn hits_in(&self, passage: Span) -> &[Hit] {
        let until = |end: usize| self.hits.partition_point(|hit| hit.passage_end <= end);
        &self.hits[until(passage.start)..until(passage.end)]
    }

    pub fn giver(&self, match_start: usize) -> Option<u32> {
        let index = self.givers.partition_point(|own| own.0 < match_start);
        let &(start, pattern) = self.givers.get(index)?;
        (start == match_start).then_some(pattern)
    }
}

pub struct Namer<'q> {
    patterns: &'q dyn Attribution,
    searchers: FastMap<u32, Option<Searcher<'q>>>,
    exceptions: Option<Exceptions<'q>>,
    view: View,
    found: Found,
}

impl<'q> Namer<'q> {
    pub fn new(patterns: &'q dyn Attribution, exceptions: Option<Exceptions<'q>>) -> Self {
        Self {
            patterns,
            searchers: FastMap::default(),
            exceptions,
            view: View::default(),
            found: Found::default(),
        }
    }

    /// Searches `text` for one pattern, and leaves the result in `self.found`.
    fn search(&mut self, pattern: u32, text: Haystack) {
        if self.searchers.len() >= MAX_SEARCHERS {
            self.searchers.clear();
        }
        let patterns = self.patterns;
        let start = || patterns.single(pattern).map(|matcher| matcher.searcher());
        self.found.clear();

        if let Some(searcher) = self.searchers.entry(pattern).or_insert_with(start) {
            // What is too much for the backtracker has been reported for the whole list.
            let _ = searcher.search(text, Goal::ALL, &mut self.found);
        }
        if let Some(exceptions) = &mut self.exceptions {
            let _ = exceptions.apply(text, &mut self.found);
        }
    }

    /// Adds the names for some `passages`, which lie in `scope`: all that the patterns may see.
    pub fn name(
        &mut self,
        text: Haystack,
        scope: Span,
        passages: &[Span],
        matches: &mut MatchReader,
        naming: &mut Naming,
    ) {
        let origin = scope.start;
        let in_scope = text.part(scope.clone());
        let candidates = self.patterns.candidates(in_scope, &mut self.view);
        // Every match of every pattern alone, and the lines of each that matches.
        let mut spans: Vec<(usize, usize, u32)> = Vec::new();
        let first_hit = naming.hits.len();
        for own in candidates.chunk_by(|one, other| one.pattern == other.pattern) {
            let pattern = own[0].pattern;
            if let ([passage], Some(_), None) = (passages, &own[0].span, &self.exceptions)
                && *passage == scope
            {
                let known = own.iter().flat_map(|own| &own.span);
                spans.extend(known.map(|span| (span.start, span.end, pattern)));
                naming.add_hit(scope.end, pattern, 1);
                continue;
            }
            self.search(pattern, in_scope);
            let matches = self.found.matches.reader();
            spans.extend(matches.map(|found| (found.span.start, found.span.end, pattern)));
            for run in &self.found.lines.runs {
                let run = origin + run.start..origin + run.end;
                let later =
                    &passages[passages.partition_point(|passage| passage.end <= run.start)..];
                for passage in later.iter().take_while(|passage| passage.start < run.end) {
                    let shared = &text[run.start.max(passage.start)..run.end.min(passage.end)];
                    naming.add_hit(
                        passage.end,
                        pattern,
                        count_lines(shared, text[text.len() - 1]),
                    );
                }
            }
        }
        naming.hits[first_hit..].sort_by_key(|hit| hit.passage_end);
        spans.sort_unstable();
        let mut matching = Vec::from_iter(spans.iter().map(|&(.., pattern)| pattern));
        matching.sort_unstable();
        matching.dedup();
        matches.focus(scope.clone());
        for span in matches.map(|found| found.span) {
            let at =
                spans.partition_point(|&(start, end, _)| (start, end) < (span.start, span.end));
            let exact = spans.get(at).filter(|own| (own.0..own.1) == span);
            // Alone, a pattern may pass over this match for an earlier one that overlaps it: `aa` in
            // `xaaa`, beside `xa`.
            let from_here = || {
                let rest = text.part(origin + span.start..scope.end);
                matching.iter().copied().find(|&pattern| {
                    self.search(pattern, rest);
                    let first = self.found.matches.reader().next();
                    first.is_some_and(|first| first.span == (0..span.len()))
                })
            };
            if let Some(pattern) = exact.map(|own| own.2).or_else(from_here) {
                naming.givers.push((origin + span.start, pattern));
            }
        }
    }
}
