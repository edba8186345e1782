//! The backtracking matcher. It defines what every pattern means; the other engines only answer sooner.
//!
//! Remembering states makes it polynomial, but costs more than most lines need. So a line is first
//! tried without, on a small budget, and started again with memory if that runs out.

mod analyse;
mod compile;
mod machine;
mod memory;
mod program;
mod text;

use std::sync::OnceLock;

use super::starts::Starts;
use super::{Overrun, Rule, Span};
use crate::locale::Locale;
use crate::syntax::Node;
use machine::{Attempt, Machine, Outcome};
use program::{Flavour, MATCH_END, MATCH_START, Program, group_regs};
use text::Text;

const UNSET: usize = usize::MAX;

/// A line's budget is a base and so much for each byte.
struct Budget {
    base: usize,
    per_byte: usize,
}

const FIRST_STEPS: Budget = if cfg!(test) {
    Budget {
        base: 20,
        per_byte: 8,
    }
} else {
    Budget {
        base: 20_000,
        per_byte: 64,
    }
};
const STEPS: Budget = if cfg!(test) {
    Budget {
        base: 1_000_000,
        per_byte: 0,
    }
} else {
    Budget {
        base: 200_000_000,
        per_byte: 1000,
    }
};
const BYTES: Budget = Budget {
    base: 128 << 20,
    per_byte: 256,
};

impl Budget {
    fn for_line(&self, len: usize) -> usize {
        self.per_byte
            .saturating_mul(len)
            .saturating_add(self.base)
            .min(isize::MAX as usize)
    }
}

/// The ways to search a line, in the order that they are tried.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Stage {
    Hopeful,
    Remembering,
    /// Memory ran out. If the states seldom recur, a long search without it may still finish.
    Persistent,
}

/// Patterns, and their programs as far as any thread has needed them.
pub struct Programs {
    pub patterns: Vec<Node>,
    rule: Rule,
    keeps_groups: bool,
    /// Regular patterns have few states, so they need no budget once those are remembered.
    pub is_regular: bool,
    /// With `\G`, what fails in one search may succeed in the next.
    has_search_start: bool,
    locale: &'static Locale,
    compiled: [OnceLock<Program>; 3],
}

impl Programs {
    pub fn new(
        patterns: Vec<Node>,
        rule: Rule,
        keeps_groups: bool,
        locale: &'static Locale,
    ) -> Self {
        let is_regular = patterns.iter().all(Node::is_regular);
        let has_search_start = !is_regular
            && patterns
                .iter()
                .any(|pattern| pattern.any(&|node| *node == Node::SearchStart));
        Self {
            patterns,
            rule,
            keeps_groups,
            is_regular,
            has_search_start,
            locale,
            compiled: Default::default(),
        }
    }

    #[inline]
    fn get(&self, flavour: Flavour) -> &Program {
        // POSIX's groups are worked out after the match is found.
        let keeps_groups =
            self.keeps_groups && (self.rule == Rule::First || flavour == Flavour::Ranked);
        self.compiled[flavour as usize].get_or_init(|| {
            compile::compile(
                &self.patterns,
                flavour,
                self.rule,
                keeps_groups,
                self.locale,
            )
        })
    }
}

pub struct Backtracker<'p> {
    programs: &'p Programs,
    machine: Machine,
    /// Ranks parses without disturbing what `machine` remembers.
    ranker: Machine,
    stage: Stage,
    /// The end of the last match found.
    last_end: usize,
}

impl<'p> Backtracker<'p> {
    pub fn new(programs: &'p Programs) -> Self {
        Self {
            programs,
            machine: Machine::default(),
            ranker: Machine::default(),
            stage: Stage::Hopeful,
            last_end: 0,
        }
    }

    pub fn start_line(&mut self, line: &[u8]) {
        self.enter(Stage::Hopeful, line);
    }

    /// Like `start_line`, but remembers states from the outset.
    #[cfg(test)]
    pub fn start_line_plainly(&mut self, line: &[u8]) {
        self.enter(Stage::Remembering, line);
    }

    fn enter(&mut self, stage: Stage, line: &[u8]) {
        let (steps, bytes) = match stage {
            Stage::Hopeful => (FIRST_STEPS.for_line(line.len()), BYTES.for_line(line.len())),
            _ if self.programs.is_regular => (isize::MAX as usize, usize::MAX),
            _ => (STEPS.for_line(line.len()), BYTES.for_line(line.len())),
        };
        self.stage = stage;
        self.machine.memory.clear();
        (self.machine.steps_left, self.machine.max_bytes) = (steps as i64, bytes);
    }

    fn text<'t>(&self, line: &'t [u8]) -> Text<'t> {
        Text {
            line,
            locale: self.programs.locale,
            encoding: self.programs.locale.encoding(),
        }
    }

    pub fn is_match(&mut self, line: &[u8], starts: &Starts) -> Result<bool, Overrun> {
        Ok(self.search(line, 0, starts, false)?.is_some())
    }

    /// The first match from `from` on.
    pub fn find(
        &mut self,
        line: &[u8],
        from: usize,
        starts: &Starts,
    ) -> Result<Option<Span>, Overrun> {
        // The states inside the last match were explored, but did not fail. Those at its very end hide
        // only an empty match there, which does not count.
        if self.programs.has_search_start || from < self.last_end {
            self.machine.memory.clear();
        }
        let found = self.search(line, from, starts, self.programs.rule == Rule::Longest)?;
        self.last_end = found.as_ref().map_or(0, |span| span.end);
        Ok(found)
    }

    fn search(
        &mut self,
        line: &[u8],
        from: usize,
        starts: &Starts,
        wants_longest: bool,
    ) -> Result<Option<Span>, Overrun> {
        let mut resume = from;
        'stages: loop {
            let program = self.programs.get(if self.stage == Stage::Remembering {
                Flavour::Remembering
            } else {
                Flavour::Quick
            });
            let mut attempt = Attempt {
                program,
                text: self.text(line),
                search_start: from,
                start: from,
                wants_longest,
            };
            self.machine.reset(program);
            while let Some(start) = starts.next(line, resume) {
                attempt.start = start;
                let stage = match (self.machine.run(&attempt), self.stage) {
                    (Ok(Outcome::NoMatch { resume: next }), _) => {
                        resume = next;
                        continue;
                    }
                    (Ok(Outcome::Match { end }), _) => {
                        let kept = self.machine.regs[MATCH_START as usize];
                        return Ok(Some(
                            if kept == UNSET {
                                start
                            } else {
                                kept.clamp(start, end)
                            }..end,
                        ));
                    }
                    (Err(Overrun::Steps | Overrun::Memory), Stage::Hopeful) => Stage::Remembering,
                    (Err(Overrun::Memory), Stage::Remembering) => Stage::Persistent,
                    (Err(overrun), _) => return Err(overrun),
                };
                self.enter(stage, line);
                continue 'stages;
            }
            return Ok(None);
        }
    }

    /// Sets the groups of `span`, which `find` has just returned, as far as `groups` has room.
    pub fn groups(
        &mut self,
        line: &[u8],
        span: Span,
        groups: &mut [Option<Span>],
    ) -> Result<(), Overrun> {
        let (machine, program) = if self.programs.rule == Rule::First {
            (&self.machine, self.programs.get(Flavour::Quick))
        } else {
            let program = self.programs.get(Flavour::Ranked);
            self.ranker.reset(program);
            self.ranker.memory.clear();
            (self.ranker.steps_left, self.ranker.max_bytes) = (
                STEPS.for_line(span.len()) as i64,
                BYTES.for_line(span.len()),
            );
            self.ranker.regs[MATCH_END as usize] = span.end;
            self.ranker.run(&Attempt {
                program,
                text: self.text(line),
                search_start: UNSET,
                start: span.start,
                wants_longest: false,
            })?;
            (&self.ranker, program)
        };
        for (number, group) in (0..program.group_count).zip(groups).skip(1) {
            let regs = &machine.regs[group_regs(number) as usize..];
            *group = (regs[0] != UNSET).then(|| regs[0]..regs[1]);
        }
        Ok(())
    }
}
