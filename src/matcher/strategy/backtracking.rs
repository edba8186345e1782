//! The engine for patterns that are not regular: the backtracker, on the lines that a regular
//! superset matches.

use std::sync::OnceLock;

use super::candidates::Candidates;
use super::engine::{Engine, RawMatch};
use super::lines::{LinesEngine, LinesPart};
use crate::bytes::Span;
use crate::matcher::backtrack::{Backtracker, Programs, Starts};
use crate::matcher::plan::FinderPlan;
use crate::matcher::results::{Failure, Goal, Lines};
use crate::matcher::setup::Setup;
use crate::syntax::Node;

pub struct BacktrackingPart {
    superset: LinesPart,
    programs: Programs,
    starts: OnceLock<Starts>,
}

pub struct BacktrackingEngine<'e> {
    part: &'e BacktrackingPart,
    setup: &'e Setup,
    superset: LinesEngine<'e>,
    candidates: Candidates,
    backtracker: Backtracker<'e>,
    /// The line of the last match.
    line: Span,
}

impl BacktrackingPart {
    pub fn new(patterns: Vec<Node>, finders: Vec<FinderPlan>, setup: &Setup) -> Self {
        Self {
            superset: LinesPart::new(finders),
            programs: Programs::new(patterns, setup),
            starts: OnceLock::new(),
        }
    }

    pub fn start<'e>(&'e self, setup: &'e Setup) -> BacktrackingEngine<'e> {
        BacktrackingEngine {
            part: self,
            setup,
            superset: self.superset.start(setup),
            candidates: Candidates::default(),
            backtracker: Backtracker::new(&self.programs),
            line: 0..0,
        }
    }

    fn starts(&self, setup: &Setup) -> &Starts {
        self.starts
            .get_or_init(|| Starts::new(&self.programs.patterns, setup.locale))
    }
}

impl Engine for BacktrackingEngine<'_> {
    fn select(&mut self, text: &[u8], goal: Goal, lines: &mut Lines) -> Result<(), Failure> {
        self.start_text(text);
        let mut from = 0;
        while !goal.is_met(lines)
            && let Some(candidate) = self.candidates.next(text, from, self.setup)
        {
            let line = &text[candidate.line.clone()];
            from = candidate.line.end + 1;
            self.backtracker.start_line(line);
            let is_match = self
                .backtracker
                .is_match(line, self.part.starts(self.setup));
            if is_match.map_err(|overrun| overrun.on_line(candidate.line.start))? {
                lines.push(candidate.line.start..from);
            }
        }
        Ok(())
    }

    fn start_text(&mut self, text: &[u8]) {
        self.superset
            .find_lines(text, Goal::ALL, self.candidates.reset());
    }

    fn find(&mut self, text: &[u8], mut from: usize) -> Result<Option<RawMatch>, Failure> {
        while let Some(candidate) = self.candidates.next(text, from, self.setup) {
            let line = &text[candidate.line.clone()];
            let base = candidate.line.start;
            if candidate.is_new {
                self.backtracker.start_line(line);
            }
            let found = self
                .backtracker
                .find(line, candidate.from, self.part.starts(self.setup));
            if let Some((origin, span)) = found.map_err(|overrun| overrun.on_line(base))? {
                self.line = candidate.line;
                return Ok(Some(RawMatch {
                    origin: base + origin,
                    span: base + span.start..base + span.end,
                }));
            }
            from = candidate.line.end + 1;
        }
        Ok(None)
    }

    fn groups(
        &mut self,
        text: &[u8],
        span: Span,
        groups: &mut [Option<Span>],
    ) -> Result<(), Failure> {
        let base = self.line.start;
        let in_line = span.start - base..span.end - base;
        self.backtracker
            .groups(&text[self.line.clone()], in_line, groups)
            .map_err(|overrun| overrun.on_line(base))?;
        super::engine::shift(groups, base);
        Ok(())
    }
}
