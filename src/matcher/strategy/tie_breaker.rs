//! Settles a tie between parts that were not made in the order of their patterns.
//!
//! A long list that mixes regular patterns with others would make too many parts if each had to be
//! a run of neighbours. Their order matters only where two match at one place, and there the
//! backtracker, which has them all in order, is asked.

use super::engine::{RawMatch, shift};
use crate::bytes::Span;
use crate::matcher::backtrack::{Backtracker, Programs};
use crate::matcher::results::Failure;
use crate::matcher::setup::Setup;

pub struct TieBreaker<'e> {
    backtracker: Backtracker<'e>,
    setup: &'e Setup,
    /// The line of the last tie.
    line: Option<Span>,
}

impl<'e> TieBreaker<'e> {
    pub fn new(programs: &'e Programs, setup: &'e Setup) -> Self {
        Self {
            backtracker: Backtracker::new(programs),
            setup,
            line: None,
        }
    }

    pub fn start_text(&mut self) {
        self.line = None;
    }

    /// The match whose attempt begins at `origin`.
    pub fn settle(&mut self, text: &[u8], origin: usize) -> Result<Option<RawMatch>, Failure> {
        let line = self
            .line
            .take()
            .filter(|line| origin <= line.end)
            .unwrap_or_else(|| {
                let line = self.setup.line_around(text, origin);
                self.backtracker.start_line(&text[line.clone()]);
                line
            });
        let base = line.start;
        self.line = Some(line.clone());
        let found = self.backtracker.match_at(&text[line], origin - base);
        let span = found.map_err(|overrun| overrun.on_line(base))?;
        Ok(span.map(|span| RawMatch {
            origin,
            span: base + span.start..base + span.end,
        }))
    }

    /// Sets the groups of the match that `settle` has just given.
    pub fn groups(
        &mut self,
        text: &[u8],
        span: Span,
        groups: &mut [Option<Span>],
    ) -> Result<(), Failure> {
        let line = self.line.clone().unwrap_or_default();
        let base = line.start;
        let in_line = span.start - base..span.end - base;
        self.backtracker
            .groups(&text[line], in_line, groups)
            .map_err(|overrun| overrun.on_line(base))?;
        shift(groups, base);
        Ok(())
    }
}
