//! The engine for patterns that are not regular: the backtracker, on the lines that a regular
//! superset matches.

use std::sync::OnceLock;

use super::candidates::Candidates;
use super::echoes::Echoes;
use super::engine::{LineEngine, MatchEngine, RawMatch};
use super::line_backtracker::LineBacktracker;
use super::lines::LinesEngine;
use crate::bytes::Span;
use crate::cancel;
use crate::matcher::backtrack::{Programs, Starts};
use crate::matcher::plan::FinderPlan;
use crate::matcher::results::{Failure, Goal, Groups, Lines, SearchResult};
use crate::matcher::setup::Setup;
use crate::syntax::Node;

pub struct BacktrackingPart {
    superset: Vec<FinderPlan>,
    echoes: Option<Echoes>,
    programs: Programs,
    starts: OnceLock<Starts>,
}

pub struct BacktrackingEngine<'e> {
    part: &'e BacktrackingPart,
    setup: &'e Setup,
    superset: LinesEngine<'e>,
    candidates: Candidates,
    echo_hits: Vec<u64>,
    backtracker: LineBacktracker<'e>,
    /// The start of the line that the backtracker is in.
    entered: Option<usize>,
}

impl BacktrackingPart {
    pub fn new(patterns: Vec<Node>, finders: Vec<FinderPlan>, setup: &Setup) -> Self {
        Self {
            superset: finders,
            echoes: Echoes::of(&patterns, setup),
            programs: Programs::new(patterns, setup),
            starts: OnceLock::new(),
        }
    }

    pub fn start<'e>(&'e self, setup: &'e Setup) -> BacktrackingEngine<'e> {
        BacktrackingEngine {
            part: self,
            setup,
            superset: LinesEngine::new(&self.superset, setup),
            candidates: Candidates::default(),
            echo_hits: Vec::new(),
            backtracker: LineBacktracker::new(&self.programs, setup),
            entered: None,
        }
    }

    fn starts(&self, setup: &Setup) -> &Starts {
        self.starts
            .get_or_init(|| Starts::new(&self.programs.patterns, setup))
    }
}

impl LineEngine for BacktrackingEngine<'_> {
    fn select(&mut self, text: &[u8], goal: Goal, lines: &mut Lines) -> SearchResult {
        self.start_text(text);
        let backtracker = &mut self.backtracker.inner;
        let mut from = 0;
        while !goal.is_met(lines)
            && !cancel::is_requested()
            && let Some(span) = self.candidates.next(text, from, self.setup)
        {
            let line = &text[span.clone()];
            from = span.end + 1;
            backtracker.start_line(line);
            let is_match = backtracker.is_match(line, self.part.starts(self.setup));
            if is_match.map_err(|overrun| overrun.on_line(span.start))? {
                lines.push(span.start..from);
            }
        }
        Ok(())
    }
}

impl MatchEngine for BacktrackingEngine<'_> {
    fn start_text(&mut self, text: &[u8]) {
        self.entered = None;
        let lines = self.candidates.reset();
        self.superset.find_lines(text, Goal::ALL, lines);
        if let Some(echoes) = &self.part.echoes {
            echoes.keep_possible(text, self.setup.terminator, lines, &mut self.echo_hits);
        }
    }

    fn find(&mut self, text: &[u8], mut from: usize) -> Result<Option<RawMatch>, Failure> {
        while let Some(line) = self.candidates.next(text, from, self.setup)
            && !cancel::is_requested()
        {
            if self.entered.replace(line.start) != Some(line.start) {
                self.backtracker.start_line(text, line.clone());
            }
            let starts = self.part.starts(self.setup);
            let at = from.max(line.start);
            let backtracker = &mut self.backtracker;
            let found = backtracker.search(text, at, |own, line, at| own.find(line, at, starts))?;
            if found.is_some() {
                return Ok(found);
            }
            from = line.end + 1;
        }
        Ok(None)
    }

    fn groups(&mut self, text: &[u8], span: Span, groups: &mut Groups) -> SearchResult {
        self.backtracker.groups(text, span, groups)
    }
}
