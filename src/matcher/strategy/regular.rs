//! The engine for the matches of regular patterns.
//!
//! Finders mark every position of the buffer at which a match starts, which is the same under both
//! rules. Nothing is then tried in vain: each end is found by one run from a true start, and groups
//! are sought only inside the match.

use std::sync::{Arc, OnceLock};

use super::engine::{Engine, RawMatch, shift};
use crate::bytes::Span;
use crate::matcher::analysis::{self, Order};
use crate::matcher::automata::{AnchoredDfa, CaptureNfa, Direction, Nfa, PosixCaptures, Want};
use crate::matcher::backtrack::{Backtracker, Programs};
use crate::matcher::plan::{EndsPlan, FinderPlan, GroupsPlan};
use crate::matcher::results::{Failure, Goal, Lines};
use crate::matcher::setup::{MatchKind, Setup, Target};
use crate::matcher::strategy::finder::{Finders, SharedFinder};
use crate::syntax::Node;

/// What only a match calls for is built when a thread first has one.
pub struct AutomataPart {
    finders: Vec<SharedFinder>,
    ends: EndsPlan,
    groups: GroupsPlan,
    programs: Programs,
    ending: OnceLock<Arc<Nfa>>,
    grouping: OnceLock<CaptureNfa>,
}

pub struct AutomataEngine<'e> {
    part: &'e AutomataPart,
    setup: &'e Setup,
    finders: Finders<'e>,
    anchored: Option<AnchoredDfa>,
    captures: Option<PosixCaptures<'e>>,
    backtracker: Backtracker<'e>,
    /// The line that groups or the backtracker were last needed in.
    line: Option<Span>,
}

impl AutomataPart {
    pub fn new(
        patterns: Vec<Node>,
        finders: Vec<FinderPlan>,
        ends: EndsPlan,
        groups: GroupsPlan,
        setup: &Setup,
    ) -> Self {
        Self {
            finders: finders.into_iter().map(SharedFinder::new).collect(),
            ends,
            groups,
            programs: Programs::new(patterns, setup),
            ending: OnceLock::new(),
            grouping: OnceLock::new(),
        }
    }

    pub fn start<'e>(&'e self, setup: &'e Setup) -> AutomataEngine<'e> {
        AutomataEngine {
            part: self,
            setup,
            finders: Finders::new(&self.finders, setup),
            anchored: None,
            captures: None,
            backtracker: Backtracker::new(&self.programs),
            line: None,
        }
    }

    fn tree(&self) -> Node {
        Node::alt(self.programs.patterns.clone())
    }

    #[cold]
    fn anchored(&self, setup: &Setup) -> AnchoredDfa {
        let order = if self.ends == EndsPlan::FirstByDfa {
            Order::Kept
        } else {
            Order::Free
        };
        let nfa = self.ending.get_or_init(|| {
            Arc::new(Nfa::of(
                &analysis::ungroup(self.tree()),
                Direction::Forward,
                order,
            ))
        });
        AnchoredDfa::new(Arc::clone(nfa), order, setup)
    }
}

impl AutomataEngine<'_> {
    /// The line around `at`, on which the backtracker has then been started.
    fn enter_line(&mut self, text: &[u8], at: usize) -> Span {
        if let Some(line) = self.line.clone().filter(|line| at <= line.end) {
            return line;
        }
        let line = self.setup.line_around(text, at);
        self.backtracker.start_line(&text[line.clone()]);
        self.line.insert(line).clone()
    }

    /// Has the backtracker match at `start`. Returns where it ends.
    fn backtrack(&mut self, text: &[u8], start: usize) -> Result<Option<usize>, Failure> {
        let line = self.enter_line(text, start);
        let base = line.start;
        let found = self.backtracker.match_at(&text[line], start - base);
        Ok(found
            .map_err(|overrun| overrun.on_line(base))?
            .map(|span| base + span.end))
    }
}

impl Engine for AutomataEngine<'_> {
    fn select(&mut self, _text: &[u8], _goal: Goal, _lines: &mut Lines) -> Result<(), Failure> {
        unreachable!("this part is planned only when matches must be found")
    }

    fn start_text(&mut self, text: &[u8]) {
        self.finders.mark(text, Target::Starts);
        self.line = None;
        if let Some(anchored) = &mut self.anchored {
            anchored.start_text();
        }
    }

    #[inline(always)]
    fn find(&mut self, text: &[u8], mut from: usize) -> Result<Option<RawMatch>, Failure> {
        while let Some(start) = self.finders.marks().next(from) {
            let end = match self.part.ends {
                EndsPlan::Length(len) => Some(start + len),
                EndsPlan::LongestByDfa | EndsPlan::FirstByDfa => self
                    .anchored
                    .get_or_insert_with(|| self.part.anchored(self.setup))
                    .forward(0, text, start, Want::Last),
                EndsPlan::FirstByBacktracker => self.backtrack(text, start)?,
            };
            if let Some(end) = end {
                return Ok(Some((start..end).into()));
            }
            // Only a mapped file that changes under us has a start without an end.
            from = start + 1;
        }
        Ok(None)
    }

    fn groups(
        &mut self,
        text: &[u8],
        span: Span,
        groups: &mut [Option<Span>],
    ) -> Result<(), Failure> {
        let Self { part, setup, .. } = *self;
        if part.groups == GroupsPlan::None {
            return Ok(());
        }
        let line = self.enter_line(text, span.start);
        let in_line = span.start - line.start..span.end - line.start;
        let has_parse = match part.groups {
            GroupsPlan::FirstParse if part.ends == EndsPlan::FirstByBacktracker => true,
            GroupsPlan::FirstParse if setup.match_kind == MatchKind::LeftmostFirst => {
                self.backtrack(text, span.start)?.is_some()
            }
            GroupsPlan::FirstParse => self
                .backtracker
                .parse_quickly(&text[line.clone()], in_line.clone()),
            GroupsPlan::PosixCaptures | GroupsPlan::None => false,
        };
        if has_parse {
            self.backtracker.parsed_groups(groups);
        } else if setup.match_kind == MatchKind::LeftmostLongest {
            let captures = || {
                PosixCaptures::new(
                    part.grouping.get_or_init(|| CaptureNfa::new(&part.tree())),
                    setup.locale,
                )
            };
            self.captures
                .get_or_insert_with(captures)
                .split(&text[line.clone()], in_line, groups);
        }
        shift(groups, line.start);
        Ok(())
    }
}
