//! `--except`: drops the main matches that share a byte with a match of the allow-list.

use super::narrowing::Narrowing;
use crate::bytes::{Span, line_end, line_start};
use crate::matcher::{Failure, Found, Matcher, Reading, Searcher};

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
    pub fn apply(
        &mut self,
        text: &[u8],
        reading: Reading,
        found: &mut Found,
    ) -> Result<(), Failure> {
        let Self {
            searcher,
            narrowing,
            allowed,
        } = self;
        let result = narrowing.search(searcher, text, reading, &found.lines, allowed);
        let searched = result.map_or_else(|failure| failure.at, |()| usize::MAX);
        let mut allowed = allowed.matches.reader().map(|own| own.span).peekable();
        found.matches.retain(|span| {
            while allowed
                .next_if(|own| own.is_empty() || own.end <= span.start)
                .is_some()
            {}
            span.start < searched
                && (span.is_empty() || allowed.peek().is_none_or(|own| own.start >= span.end))
        });
        let terminator = searcher.terminator();
        let mut passages: Vec<Span> = Vec::new();
        for span in found.matches.reader().map(|own| own.span) {
            let last_byte = span
                .start
                .max(span.end.saturating_sub(1))
                .min(text.len() - 1);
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
        result
    }
}
