//! The backtracking matcher. It defines what every pattern means; the other engines only answer
//! sooner.
//!
//! Remembering states makes it polynomial, but costs more than most lines need. So a line is first
//! tried without, on a small budget, and started again with memory if that runs out.

mod analyse;
mod compile;
mod machine;
mod memo;
mod pike;
mod program;
mod starts;
mod text;

use std::sync::OnceLock;

pub use starts::Starts;

use super::results::Overrun;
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
/// What a quick parse may take before the caller must find the groups in a surer way.
const PARSING_STEPS: Budget = Budget {
    base: 64,
    per_byte: 16,
};

/// The ways to search a line, in the order that they are tried.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Stage {
    Unmemoized,
    Memoized,
    /// Memory ran out. If the states seldom recur, a long search without it may still finish.
    MemoFull,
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
    compiled: [OnceLock<Program>; 4],
}

impl Programs {
    pub fn new(patterns: Vec<Node>, setup: &Setup) -> Self {
        let is_regular = patterns.iter().all(Node::is_regular);
        let has_search_start = !is_regular
            && patterns
                .iter()
                .any(|pattern| pattern.any(&|node| *node == Node::SearchStart));
        Self {
            patterns,
            setup: *setup,
            is_regular,
            has_search_start,
            compiled: Default::default(),
        }
    }

    fn max_bytes(&self, len: usize) -> usize {
        let tuning = &self.setup.tuning;
        match self.setup.barrier {
            Some(_) => tuning.memory.for_line(len),
            // This limit is a promise, so it allows for the worst error of the estimate.
            None => tuning.memory_across_lines.for_line(len) / 5 * 2,
        }
    }

    #[inline]
    fn get(&self, kind: ProgramKind) -> &Program {
        self.compiled[kind as usize]
            .get_or_init(|| compile::compile(&self.patterns, kind, &self.setup))
    }
}

/// Where an attempt began, and the span that it reports.
pub type Success = (usize, Span);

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
}

impl<'p> Backtracker<'p> {
    pub fn new(programs: &'p Programs) -> Self {
        Self {
            programs,
            machine: Machine::default(),
            parser: Machine::default(),
            stage: Stage::Unmemoized,
            last_end: 0,
            forgot_at: None,
            funded_len: 0,
        }
    }

    pub fn start_line(&mut self, line: &[u8]) {
        self.forgot_at = None;
        self.funded_len = 0;
        self.enter(Stage::Unmemoized, line);
    }

    /// Like `start_line`, but remembers states from the outset.
    #[cfg(any(test, fuzzing))]
    pub fn start_line_plainly(&mut self, line: &[u8]) {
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
            tuning
                .unmemoized_steps
                .for_line(line.len().min(FUNDED_STRETCH))
                + 4 * line.len()
        } else {
            tuning.steps.for_line(line.len())
        };
        self.stage = stage;
        self.machine.memo.reset(line.len());
        self.machine
            .allow_steps(if is_unlimited { i64::MAX } else { steps as i64 });
        self.machine.max_bytes = if is_unlimited {
            usize::MAX
        } else {
            self.programs.max_bytes(line.len())
        };
    }

    fn attempt<'a>(&self, kind: ProgramKind, line: &'a [u8], start: usize) -> Attempt<'a>
    where
        'p: 'a,
    {
        let Setup {
            locale, encoding, ..
        } = self.programs.setup;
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
        Ok(self
            .search(line, 0..line.len(), MatchKind::LeftmostFirst, |from| {
                starts.next(line, from)
            })?
            .is_some())
    }

    /// The first match from `from` on.
    pub fn find(
        &mut self,
        line: &[u8],
        from: usize,
        starts: &Starts,
    ) -> Result<Option<Success>, Overrun> {
        let match_kind = self.programs.setup.match_kind;
        self.search(line, from..line.len(), match_kind, |from| {
            starts.next(line, from)
        })
    }

    /// The match whose attempt begins at `start`.
    pub fn match_at(&mut self, line: &[u8], start: usize) -> Result<Option<Success>, Overrun> {
        self.match_within(line, start..line.len())
    }

    /// The same for `window.start`, where the match is known to end no later than `window` does.
    pub fn match_within(&mut self, line: &[u8], window: Span) -> Result<Option<Success>, Overrun> {
        let start = window.start;
        self.search(line, window, self.programs.setup.match_kind, |from| {
            (from == start).then_some(start)
        })
    }

    /// `next_start` gives the first place from some offset on that is worth an attempt.
    #[inline]
    fn search(
        &mut self,
        line: &[u8],
        window: Span,
        match_kind: MatchKind,
        next_start: impl Fn(usize) -> Option<usize>,
    ) -> Result<Option<Success>, Overrun> {
        let from = window.start;
        // The states inside the last match were explored, but did not fail. Those at its very end
        // hide only an empty match there, which does not count.
        if self.programs.has_search_start || from < std::mem::take(&mut self.last_end) {
            self.machine.memo.reset(line.len());
        }
        let mut resume = from;
        'stages: loop {
            let kind = match self.stage {
                Stage::Unmemoized | Stage::MemoFull => ProgramKind::Unmemoized,
                Stage::Memoized | Stage::BreadthFirst => ProgramKind::Memoized,
            };
            let mut attempt = Attempt {
                last: window.end,
                wants_longest: match_kind == MatchKind::LeftmostLongest,
                ..self.attempt(kind, line, from)
            };
            self.machine.reset(attempt.program);
            while let Some(start) = next_start(resume) {
                attempt.start = start;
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
                    (Err(Overrun::Memory), Stage::Memoized) => Stage::MemoFull,
                    (Err(overrun), _) => return Err(overrun),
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
        self.parser.max_bytes = self.programs.max_bytes(span.len());
        self.parser.regs[MATCH_END as usize] = span.end;
        self.parser.run(&attempt)
    }

    /// Seeks the first parse of the match `span`, for a short while. Returns whether it found one.
    pub fn parse_quickly(&mut self, line: &[u8], span: Span) -> bool {
        matches!(
            self.parse(ProgramKind::Parsing, line, span, PARSING_STEPS),
            Ok(AttemptResult::Match { .. })
        )
    }

    /// Sets the groups, from 1 on, of `span`, which `find` has just returned.
    pub fn groups(
        &mut self,
        line: &[u8],
        span: Span,
        groups: &mut [Option<Span>],
    ) -> Result<(), Overrun> {
        if self.programs.setup.match_kind == MatchKind::LeftmostLongest {
            self.parse(
                ProgramKind::PosixOrder,
                line,
                span,
                self.programs.setup.tuning.steps,
            )?;
        }
        self.parsed_groups(groups);
        Ok(())
    }

    /// Sets the groups, from 1 on, to those of the last match under Perl's rule, or the last parse
    /// under POSIX's.
    pub fn parsed_groups(&self, groups: &mut [Option<Span>]) {
        let machine = if self.programs.setup.match_kind == MatchKind::LeftmostFirst {
            &self.machine
        } else {
            &self.parser
        };
        for (number, group) in (1..machine.group_count).zip(groups) {
            let regs = &machine.regs[group_regs(number) as usize..];
            *group = (regs[0] != UNSET).then(|| regs[0]..regs[1]);
        }
    }
}
