//! Runs the backtracker, which knows only one line, at offsets in a whole text.

use super::engine::RawMatch;
use crate::bytes::{Span, line_start};
use crate::matcher::backtrack::{Backtracker, Programs, Searched};
use crate::matcher::results::{Failure, Groups, Overrun, SearchResult};
use crate::matcher::setup::Setup;

pub struct LineBacktracker<'e> {
    pub inner: Backtracker<'e>,
    setup: &'e Setup,
    /// The line that the backtracker was last started on. Offsets only move forwards in a text.
    line: Option<Span>,
}

impl<'e> LineBacktracker<'e> {
    pub fn new(programs: &'e Programs, setup: &'e Setup) -> Self {
        Self {
            inner: Backtracker::new(programs),
            setup,
            line: None,
        }
    }

    pub fn start_text(&mut self) {
        self.line = None;
    }

    #[inline]
    pub fn start_line(&mut self, text: &[u8], line: Span) {
        self.inner.start_line(&text[line.clone()]);
        self.line = Some(line);
    }

    /// The line around `at`, on which the backtracker has then been started.
    #[inline]
    pub fn enter_line(&mut self, text: &[u8], at: usize) -> Span {
        if let Some(line) = self.line.clone().filter(|line| at <= line.end) {
            return line;
        }
        let line = self.setup.line_around(text, at);
        self.start_line(text, line.clone());
        line
    }

    /// Has `search` look for a match in the line around `at`. It is given that line and the offset
    /// of `at` in it, and returns the origin and span of the match there.
    #[inline]
    pub fn search(
        &mut self,
        text: &[u8],
        at: usize,
        search: impl FnOnce(&mut Backtracker, &[u8], usize) -> Searched,
    ) -> Result<Option<RawMatch>, Failure> {
        let line = self.enter_line(text, at);
        let base = line.start;
        let found = search(&mut self.inner, &text[line], at - base)
            .map_err(|overrun| self.failure(overrun, text, base + self.inner.last_start))?;
        Ok(found.map(|(origin, span)| RawMatch {
            origin: base + origin,
            span: base + span.start..base + span.end,
        }))
    }

    /// Across lines, the backtracker's line is the whole text, so the real one must be found.
    #[cold]
    fn failure(&self, overrun: Overrun, text: &[u8], at: usize) -> Failure {
        let at = at.min(text.len() - 1);
        overrun.on_line(line_start(text, at, self.setup.terminator))
    }

    /// The match whose attempt begins at `origin`.
    pub fn match_at(&mut self, text: &[u8], origin: usize) -> Result<Option<RawMatch>, Failure> {
        self.search(text, origin, |inner, line, at| inner.match_at(line, at))
    }

    /// Has `split` set the groups of the match `span`. It is given the match's line and its span
    /// there, and the groups are then moved to offsets in `text`.
    #[inline]
    pub fn split(
        &mut self,
        text: &[u8],
        span: Span,
        groups: &mut Groups,
        split: impl FnOnce(&mut Backtracker, &[u8], Span, &mut Groups) -> Result<(), Overrun>,
    ) -> SearchResult {
        let line = self.enter_line(text, span.start);
        let base = line.start;
        let in_line = span.start - base..span.end - base;
        let result = split(&mut self.inner, &text[line], in_line, groups);
        result.map_err(|overrun| self.failure(overrun, text, span.start))?;
        for group in groups.iter_mut().flatten() {
            *group = base + group.start..base + group.end;
        }
        Ok(())
    }

    /// Sets the groups of the match that the backtracker has just found.
    pub fn groups(&mut self, text: &[u8], span: Span, groups: &mut Groups) -> SearchResult {
        self.split(text, span, groups, |inner, line, span, groups| {
            inner.groups(line, span, groups)
        })
    }
}
