//! The backtracking matcher. It defines what every pattern means; the other engines only answer
//! sooner.
//!
//! Remembering states makes it polynomial, but costs more than most lines need. So a line is first
//! tried without, on a small budget, and started again with memory if that runs out. With
//! back-references or recursion states may seldom recur, so there the two ways take turns, on
//! budgets that grow.

mod analyse;
mod balanced;
mod choices;
mod compile;
mod machine;
mod memo;
mod pike;
mod program;
mod starts;
mod text;

use std::sync::OnceLock;

pub use starts::Starts;

use super::automata::Looks;
use super::results::{Groups, Overrun};
use super::setup::{MatchKind, Setup};
use super::tuning::Budget;
use crate::bytes::Span;
use crate::cancel;
use crate::syntax::Node;
use machine::{Attempt, AttemptResult, Machine};
use program::{MATCH_END, MATCH_START, Program, ProgramKind, UNSET, group_regs};
use text::Text;

/// A longer line earns its unmemoized steps a stretch at a time, as attempts move along it.
/// Attempts that each read all the rest then run out after a few of them, not after dozens.
const FUNDED_STRETCH: usize = 1 << 20;
const TURN_GROWTH: usize = 8;
/// What a quick parse may take before the caller must find the groups in a surer way.
const PARSING_STEPS: Budget = Budget::new(64, 16);

/// The ways to search a line, in the order that they are tried.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Stage {
    Unmemoized,
    Memoized,
    /// Like `Unmemoized`, for longer. If the states seldom recur, that may finish sooner.
    Persistent,
    /// Memory ran out for regular patterns, which `pike` can run without.
    BreadthFirst,
}

/// Patterns, and their programs as far as any thread has needed them.
pub struct Programs {
    pub patterns: Vec<Node>,
    setup: Setup,
    is_regular: bool,
    /// With `\G`, what fails in one search may succeed in the next.
    has_search_start: bool,
    /// A state holds more than an instruction and a position.
    has_wide_states: bool,
    compiled: [OnceLock<Program>; 4],
}

impl Programs {
    pub fn new(patterns: Vec<Node>, setup: &Setup) -> Self {
        let is_regular = patterns.iter().all(has_few_states);
        let is_wide =
            |node: &Node| matches!(node, Node::Backref(..) | Node::Call(..) | Node::Scan(..));
        let has_wide_states = !is_regular && patterns.iter().any(|pattern| pattern.any(&is_wide));
        let is_search_start = |node: &Node| *node == Node::SearchStart;
        let has_search_start = !is_regular && patterns.iter().any(|own| own.any(&is_search_start));
        Self {
            patterns,
            setup: setup.clone(),
            has_wide_states,
            is_regular,
            has_search_start,
            compiled: Default::default(),
        }
    }

    fn max_bytes(&self, stage: Stage, len: usize) -> usize {
        let tuning = &self.setup.tuning;
        match self.setup.barrier {
            Some(_) => tuning.memory.for_line(len),
            // This limit is a promise, so it allows for the worst error of the estimate.
            None if self.is_regular || stage == Stage::Memoized => {
                tuning.memory_across_lines.for_line(len) / 5 * 2
            }
            None => tuning.memory.base + tuning.memory_across_lines.for_line(len),
        }
    }

    #[inline]
    fn get(&self, kind: ProgramKind) -> &Program {
        self.compiled[kind as usize]
            .get_or_init(|| compile::compile(&self.patterns, kind, &self.setup))
    }
}

/// Whether it is regular but for `\K`.
fn has_few_states(node: &Node) -> bool {
    match node {
        Node::Concat(_) | Node::Alt(_) | Node::Repeat(_) | Node::Group(..) => {
            node.children().all(has_few_states)
        }
        _ => *node == Node::Keep || node.is_regular(),
    }
}

/// Where an attempt began, and the span that it reports.
pub type Searched = Result<Option<(usize, Span)>, Overrun>;

pub struct Backtracker<'p> {
    programs: &'p Programs,
    machine: Machine,
    /// Parses a known match without disturbing what `machine` remembers.
    parser: Machine,
    stage: Stage,
    /// The end of the last match found.
    last_end: usize,
    /// Where the attempt began for which memory last ran out.
    forgot_at: Option<usize>,
    /// How much of the line has earned its steps for `Stage::Unmemoized`.
    funded_len: usize,
    /// The steps of the current turn without memory, and whether each way has had its last turn.
    turn_steps: usize,
    is_memo_spent: bool,
    is_persistence_spent: bool,
    /// Where the latest attempt began.
    pub last_start: usize,
}

impl<'p> Backtracker<'p> {
    pub fn new(programs: &'p Programs) -> Self {
        let looks = &programs.setup.looks;
        let mut machine = Machine::default();
        machine.looks = (!looks.guards.is_empty() || !looks.bodies.is_empty())
            .then(|| Looks::new(&programs.setup));
        Self {
            programs,
            machine,
            parser: Machine::default(),
            stage: Stage::Unmemoized,
            last_end: 0,
            forgot_at: None,
            funded_len: 0,
            turn_steps: 0,
            is_memo_spent: false,
            is_persistence_spent: false,
            last_start: 0,
        }
    }

    pub fn start_line(&mut self, line: &[u8]) {
        self.forgot_at = None;
        self.funded_len = 0;
        self.is_memo_spent = false;
        self.is_persistence_spent = false;
        self.machine.looks.iter_mut().for_each(Looks::start_text);
        self.enter(Stage::Unmemoized, line);
    }

    /// Like `start_line`, but remembers states from the outset.
    #[cfg(any(test, fuzzing))]
    pub fn start_line_plainly(&mut self, line: &[u8]) {
        self.turn_steps = usize::MAX;
        self.enter(Stage::Memoized, line);
    }

    fn enter(&mut self, stage: Stage, line: &[u8]) {
        let tuning = &self.programs.setup.tuning;
        // Regular patterns have few states, so one line needs no budget once those are remembered.
        let is_unlimited = stage == Stage::Memoized
            && self.programs.is_regular
            && self.programs.setup.barrier.is_some();
        let steps = if stage == Stage::Unmemoized {
            // A few steps a byte let one attempt run along all of a huge line.
            let funded = line.len().min(FUNDED_STRETCH);
            self.turn_steps = tuning.unmemoized_steps.for_line(funded) + 4 * line.len();
            self.turn_steps
        } else {
            self.steps_for(stage, line)
        };
        self.stage = stage;
        self.machine.memo.reset(line.len());
        self.machine
            .allow_steps(if is_unlimited { i64::MAX } else { steps as i64 });
        let max_bytes = self.programs.max_bytes(stage, line.len());
        self.machine.max_bytes = if is_unlimited { usize::MAX } else { max_bytes };
    }

    /// The way to go on with after the current one has run out of steps or memory.
    #[cold]
    fn next_turn(&mut self, overrun: Overrun, line: &[u8]) -> Option<Stage> {
        let is_last = overrun == Overrun::Memory
            || self.steps_for(self.stage, line) == self.most_steps(self.stage, line);
        match (self.stage, overrun) {
            (Stage::Memoized, Overrun::Steps) if !self.programs.has_wide_states => return None,
            (Stage::Memoized, Overrun::Steps | Overrun::Memory) => self.is_memo_spent = is_last,
            (Stage::Persistent, Overrun::Steps | Overrun::Memory) => {
                self.is_persistence_spent = is_last
            }
            _ => return None,
        }
        let was_memoized = self.stage == Stage::Memoized;
        self.turn_steps = match (self.is_memo_spent, self.is_persistence_spent) {
            (true, true) => return None,
            (false, false) if was_memoized => self.turn_steps.saturating_mul(TURN_GROWTH),
            (false, false) => self.turn_steps,
            _ => usize::MAX,
        };
        let is_persistent = self.is_memo_spent || was_memoized && !self.is_persistence_spent;
        Some(if is_persistent {
            Stage::Persistent
        } else {
            Stage::Memoized
        })
    }

    /// A step without memory takes less time, so there may be more.
    fn most_steps(&self, stage: Stage, line: &[u8]) -> usize {
        let steps = self.programs.setup.tuning.steps.for_line(line.len());
        let factor = if stage == Stage::Persistent { 3 } else { 1 };
        steps.saturating_mul(factor).min(isize::MAX as usize)
    }

    fn steps_for(&self, stage: Stage, line: &[u8]) -> usize {
        let turn = match stage {
            _ if !self.programs.has_wide_states => usize::MAX,
            Stage::Memoized => self.turn_steps / 4,
            _ => self.turn_steps,
        };
        turn.min(self.most_steps(stage, line))
    }

    fn attempt<'a>(&self, kind: ProgramKind, line: &'a [u8], start: usize) -> Attempt<'a>
    where
        'p: 'a,
    {
        let locale = self.programs.setup.locale;
        let encoding = self.programs.setup.encoding;
        Attempt {
            program: self.programs.get(kind),
            text: Text {
                line,
                locale,
                encoding,
            },
            search_start: start,
            start,
            last: line.len(),
            wants_longest: false,
        }
    }

    pub fn is_match(&mut self, line: &[u8], starts: &Starts) -> Result<bool, Overrun> {
        let next_start = |from: usize| starts.next(line, from);
        let found = self.search(line, 0..line.len(), MatchKind::LeftmostFirst, next_start)?;
        Ok(found.is_some())
    }

    /// The first match from `from` on.
    pub fn find(&mut self, line: &[u8], from: usize, starts: &Starts) -> Searched {
        let match_kind = self.programs.setup.match_kind;
        self.search(line, from..line.len(), match_kind, |at| {
            starts.next(line, at)
        })
    }

    /// The match whose attempt begins at `start`.
    pub fn match_at(&mut self, line: &[u8], start: usize) -> Searched {
        self.match_within(line, start..line.len())
    }

    /// The same for `window.start`, where the match is known to end no later than `window` does.
    pub fn match_within(&mut self, line: &[u8], window: Span) -> Searched {
        let start = window.start;
        let next_start = |from: usize| (from == start).then_some(start);
        self.search(line, window, self.programs.setup.match_kind, next_start)
    }

    /// `next_start` gives the first place from some offset on that is worth an attempt.
    #[inline]
    fn search(
        &mut self,
        line: &[u8],
        window: Span,
        match_kind: MatchKind,
        next_start: impl Fn(usize) -> Option<usize>,
    ) -> Searched {
        let from = window.start;
        // The states inside the last match were explored, but did not fail. Those at its very end
        // hide only an empty match there, which does not count.
        if self.programs.has_search_start || from < std::mem::take(&mut self.last_end) {
            self.machine.memo.reset(line.len());
        }
        let mut resume = from;
        'stages: loop {
            let kind = match self.stage {
                Stage::Unmemoized | Stage::Persistent => ProgramKind::Unmemoized,
                Stage::Memoized | Stage::BreadthFirst => ProgramKind::Memoized,
            };
            let mut attempt = self.attempt(kind, line, from);
            attempt.last = window.end;
            attempt.wants_longest = match_kind == MatchKind::LeftmostLongest;
            self.machine.reset(attempt.program);
            while let Some(start) = next_start(resume) {
                attempt.start = start;
                self.last_start = start;
                let result = match self.stage {
                    Stage::BreadthFirst => pike::run(&mut self.machine, &attempt),
                    _ => self.machine.run(&attempt),
                };
                let stage = match (result, self.stage) {
                    (Ok(AttemptResult::NoMatch { resume: next }), _) => {
                        resume = next;
                        continue;
                    }
                    (Ok(AttemptResult::Match { end }), _) => {
                        self.last_end = end;
                        let kept = match self.machine.regs[MATCH_START as usize] {
                            UNSET => start,
                            kept => kept.clamp(start, end),
                        };
                        return Ok(Some((start, kept..end)));
                    }
                    (Err(overrun), _) if cancel::is_requested() => return Err(overrun),
                    (Err(Overrun::Steps), Stage::Unmemoized)
                        if start >= self.funded_len + FUNDED_STRETCH =>
                    {
                        let passed = start - std::mem::replace(&mut self.funded_len, start);
                        let steps = self.programs.setup.tuning.unmemoized_steps;
                        self.machine.allow_steps(steps.for_line(passed) as i64);
                        continue 'stages;
                    }
                    (Err(Overrun::Steps | Overrun::Memory), Stage::Unmemoized) => Stage::Memoized,
                    // Earlier attempts may have filled the memory, so this one gets it all once.
                    (Err(Overrun::Memory), Stage::Memoized) if self.forgot_at != Some(start) => {
                        self.forgot_at = Some(start);
                        self.machine.memo.reset(line.len());
                        continue 'stages;
                    }
                    (Err(Overrun::Memory), Stage::Memoized) if self.programs.is_regular => {
                        Stage::BreadthFirst
                    }
                    (Err(overrun), _) => self.next_turn(overrun, line).ok_or(overrun)?,
                };
                self.enter(stage, line);
                continue 'stages;
            }
            return Ok(None);
        }
    }

    fn parse(
        &mut self,
        kind: ProgramKind,
        line: &[u8],
        span: Span,
        steps: Budget,
    ) -> Result<AttemptResult, Overrun> {
        let attempt = self.attempt(kind, line, span.start);
        self.parser.reset(attempt.program);
        self.parser.memo.reset(line.len());
        self.parser.allow_steps(steps.for_line(span.len()) as i64);
        self.parser.max_bytes = self.programs.max_bytes(Stage::Memoized, span.len());
        self.parser.regs[MATCH_END as usize] = span.end;
        self.parser.run(&attempt)
    }

    /// Seeks the first parse of the match `span`, for a short while. Returns whether it found one.
    pub fn parse_quickly(&mut self, line: &[u8], span: Span) -> bool {
        let result = self.parse(ProgramKind::Parsing, line, span, PARSING_STEPS);
        matches!(result, Ok(AttemptResult::Match { .. }))
    }

    /// Sets the groups, from 1 on, of `span`, which `find` has just returned.
    pub fn groups(&mut self, line: &[u8], span: Span, groups: &mut Groups) -> Result<(), Overrun> {
        if self.programs.setup.match_kind == MatchKind::LeftmostLongest {
            let steps = self.programs.setup.tuning.steps;
            self.parse(ProgramKind::PosixOrder, line, span, steps)?;
        }
        self.parsed_groups(groups);
        Ok(())
    }

    /// Sets the groups, from 1 on, to those of the last match under Perl's rule, or the last parse
    /// under POSIX's.
    pub fn parsed_groups(&self, groups: &mut Groups) {
        let machine = match self.programs.setup.match_kind {
            MatchKind::LeftmostFirst => &self.machine,
            MatchKind::LeftmostLongest => &self.parser,
        };
        for (number, group) in (1..machine.group_count).zip(groups) {
            let regs = &machine.regs[group_regs(number) as usize..];
            *group = (regs[0] != UNSET).then(|| regs[0]..regs[1]);
        }
    }
}
