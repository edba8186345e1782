//! The engine for the matches of regular patterns.
//!
//! Finders mark every position of the buffer at which a match starts, which is the same under both
//! rules. Nothing is then tried in vain: each end is found by one run from a true start, and groups
//! are sought only inside the match. Where matches cover nearly all the text, as for `.+`, nearly
//! any position is a true start, so the marks are put off until tries begin to fail.

use std::sync::{Arc, OnceLock};

use super::engine::{LineEngine, MatchEngine, RawMatch};
use super::line_backtracker::LineBacktracker;
use super::starts::{StartFinder, TRY_STEPS};
use crate::bytes::Span;
use crate::cancel::Pace;
use crate::matcher::accelerators::Accelerator;
use crate::matcher::analysis::{self, Order};
use crate::matcher::automata::{AnchoredDfa, CaptureNfa, Direction, Nfa, PosixCaptures, Want};
use crate::matcher::backtrack::Programs;
use crate::matcher::look_table::test_with_body;
use crate::matcher::plan::{EndsPlan, GroupsPlan, RegularPlan, StartsPlan};
use crate::matcher::results::{Failure, Goal, Groups, Lines, SearchResult};
use crate::matcher::setup::{MatchKind, Setup};
use crate::syntax::Node;

/// Starts are not marked if no more than one part in so many of the last text was outside matches.
const UNCOVERED_SHARE: usize = 10;

/// What only a match calls for is built when a thread first has one.
pub struct RegularPart {
    starts: StartsPlan,
    skipped: usize,
    ends: EndsPlan,
    groups: GroupsPlan,
    programs: Programs,
    ending: OnceLock<Arc<Nfa>>,
    grouping: OnceLock<CaptureNfa>,
}

pub struct RegularEngine<'e> {
    part: &'e RegularPart,
    setup: &'e Setup,
    starts: StartFinder<'e>,
    anchored: Option<AnchoredDfa>,
    captures: Option<PosixCaptures<'e>>,
    backtracker: LineBacktracker<'e>,
    /// The length of the current text, and how much of it has matched so far.
    text_len: usize,
    covered: usize,
    /// What tries that fail may still cost in this text, in steps. `None` once its starts are
    /// marked.
    spare_steps: Option<usize>,
}

impl RegularPart {
    pub fn new(plan: RegularPlan, setup: &Setup) -> Self {
        Self {
            starts: plan.starts,
            skipped: plan.skipped,
            ends: plan.ends,
            groups: plan.groups,
            programs: Programs::new(plan.patterns, setup),
            ending: OnceLock::new(),
            grouping: OnceLock::new(),
        }
    }

    pub fn start<'e>(&'e self, setup: &'e Setup) -> RegularEngine<'e> {
        RegularEngine {
            part: self,
            setup,
            starts: StartFinder::new(&self.starts, setup),
            anchored: None,
            captures: None,
            text_len: 0,
            covered: 0,
            spare_steps: None,
            backtracker: LineBacktracker::new(&self.programs, setup),
        }
    }

    #[inline(always)]
    fn keep(&self, whole: Span) -> RawMatch {
        let origin = whole.start;
        let span = whole.end.min(whole.start + self.skipped)..whole.end;
        RawMatch { origin, span }
    }

    fn tree(&self) -> Node {
        Node::alt(self.programs.patterns.clone())
    }

    #[cold]
    fn anchored(&self, setup: &Setup) -> AnchoredDfa {
        let is_ordered = self.ends == EndsPlan::FirstByDfa;
        let order = if is_ordered { Order::Kept } else { Order::Free };
        let build = || {
            // What a pattern first asks about its position holds at any start that has been confirmed.
            let tree = analysis::ungroup(self.tree());
            let items = tree.items().iter();
            let rest = items.skip_while(|item| test_with_body(item).is_some());
            Nfa::of(
                &Node::concat(rest.cloned().collect()),
                Direction::Forward,
                order,
            )
        };
        let nfa = self.ending.get_or_init(|| Arc::new(build()));
        AnchoredDfa::new(Arc::clone(nfa), order, setup)
    }
}

impl RegularEngine<'_> {
    /// Moves `from` on to the next match. If that costs too much, it marks the starts instead.
    fn try_each_position(&mut self, text: &[u8], from: &mut usize) -> Option<Span> {
        let anchored = self.anchored.as_mut()?;
        while *from <= self.setup.last_position(text) {
            let steps_before = anchored.steps;
            if let Some(end) = anchored.forward(text, *from, Want::Last) {
                self.covered += end - *from;
                return Some(*from..end);
            }
            *from = self.setup.next_position(text, *from);
            let steps = TRY_STEPS + anchored.steps - steps_before;
            self.spare_steps = self.spare_steps?.checked_sub(steps);
            if self.spare_steps.is_none() {
                self.starts.mark(text);
                break;
            }
        }
        None
    }
}

impl LineEngine for RegularEngine<'_> {
    fn select(&mut self, text: &[u8], goal: Goal, lines: &mut Lines) -> SearchResult {
        self.starts.mark(text);
        let mut from = 0;
        let mut pace = Pace::from(0);
        while from < text.len()
            && !goal.is_met(lines)
            && !pace.is_cancelled_at(from)
            && let Some(start) = self.starts.next(text, from)
        {
            let line = self.setup.line_around(text, start);
            from = line.end + 1;
            lines.push(line.start..from);
        }
        Ok(())
    }
}

impl MatchEngine for RegularEngine<'_> {
    fn start_text(&mut self, text: &[u8]) {
        let was_covered = self.covered > self.text_len - self.text_len / UNCOVERED_SHARE
            && self.starts.looks().is_none()
            && self.setup.tuning.uses(Accelerator::DenseTries);
        self.text_len = text.len();
        self.covered = 0;
        self.spare_steps = (was_covered && self.anchored.is_some()).then_some(text.len() / 2);
        if self.spare_steps.is_none() {
            self.starts.mark(text);
        }
        self.backtracker.start_text();
        if let Some(anchored) = &mut self.anchored {
            anchored.start_text();
        }
    }

    #[inline(always)]
    fn find(&mut self, text: &[u8], mut from: usize) -> Result<Option<RawMatch>, Failure> {
        if self.spare_steps.is_some()
            && let Some(found) = self.try_each_position(text, &mut from)
        {
            return Ok(Some(self.part.keep(found)));
        } else if from > self.setup.last_position(text) {
            return Ok(None);
        }
        while let Some(start) = self.starts.next(text, from) {
            let found = match self.part.ends {
                EndsPlan::Length(len) => Some(self.part.keep(start..start + len)),
                EndsPlan::FirstByDfa if let Some(end) = self.starts.take_end() => {
                    Some(self.part.keep(start..end))
                }
                EndsPlan::LongestByDfa | EndsPlan::FirstByDfa => {
                    let new = || self.part.anchored(self.setup);
                    let anchored = self.anchored.get_or_insert_with(new);
                    let end = match self.starts.looks() {
                        None => anchored.forward(text, start, Want::Last),
                        Some(looks) => anchored.forward_asking(text, start, Want::Last, looks),
                    };
                    end.map(|end| self.part.keep(start..end))
                }
                EndsPlan::FirstByBacktracker => self.backtracker.match_at(text, start)?,
            };
            if let Some(found) = found {
                self.covered += found.span.end - start;
                return Ok(Some(found));
            }
            // Only a mapped file that changes under us has a start without an end.
            from = start + 1;
        }
        Ok(None)
    }

    fn groups(&mut self, text: &[u8], span: Span, groups: &mut Groups) -> SearchResult {
        let Self { part, setup, .. } = *self;
        if part.groups == GroupsPlan::None {
            return Ok(());
        }
        let captures = &mut self.captures;
        let backtracker = &mut self.backtracker;
        backtracker.split(text, span, groups, |backtracker, line, span, groups| {
            let has_parse = match (part.groups, setup.match_kind) {
                _ if part.ends == EndsPlan::FirstByBacktracker => true,
                (GroupsPlan::FirstParse, MatchKind::LeftmostFirst) => {
                    backtracker.match_within(line, span.clone())?.is_some()
                }
                (GroupsPlan::FirstParse, MatchKind::LeftmostLongest) => {
                    backtracker.parse_quickly(line, span.clone())
                }
                _ => false,
            };
            if has_parse {
                backtracker.parsed_groups(groups);
            } else if setup.match_kind == MatchKind::LeftmostLongest {
                let nfa = part.grouping.get_or_init(|| CaptureNfa::new(&part.tree()));
                let captures =
                    captures.get_or_insert_with(|| PosixCaptures::new(nfa, setup.locale));
                captures.split(line, span, groups);
            }
            Ok(())
        })
    }
}
