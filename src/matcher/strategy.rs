//! Chooses how to select lines: with the DFA alone, or with one of the prefilters in front of it.
//!
//! All ways give the same lines. Which is quickest depends on the text and the processor, so each is
//! timed: the best so far does the work, and the others get a short trial now and then.

use std::time::Instant;

use super::dfa::LineDfa;
use super::nfa::Nfa;
use super::prefilter::{self, Candidate, Filter, Sample};
use super::{Goal, Lines};
use crate::bytes::line_end;
use crate::locale::Locale;
use crate::syntax::Node;

/// Text that repays making a plan: a base, and so much for each step of the automaton.
const PLAN_BYTES: usize = if cfg!(test) { 0 } else { 48 << 10 };
const PLAN_BYTES_PER_STEP: usize = if cfg!(test) { 0 } else { 256 };
/// Each plan lasts this many times longer than the one before.
const PLAN_GROWTH: usize = 8;
/// A trial takes about this much text. Trials of one way take about one part in so many of the time.
const TRIAL_BYTES: usize = 40 << 10;
const TRIAL_SHARE: f32 = 100.0;

/// Times in nanoseconds: a byte for the DFA, a cycle, and building one transition.
const DFA_GUESS: f32 = 0.5;
const CYCLE: f32 = 0.3;
const BUILDING: f32 = 500.0;

enum Way {
    Lanes,
    /// Leaves each line as soon as it is settled, which suits patterns with `^`.
    LineByLine,
    Filtered(Filter),
}

impl Way {
    /// It cannot be expected to take fewer nanoseconds a byte than this, so it never challenges a way that does.
    fn floor(&self) -> f32 {
        if matches!(self, Self::Lanes) {
            0.4
        } else {
            0.12
        }
    }
}

struct Contender {
    way: Way,
    /// Nanoseconds a byte: a guess at first, and then measured.
    time: f32,
    /// How much text must have been seen before its next trial.
    next_trial: usize,
}

pub struct Strategy<'t> {
    tree: &'t Node,
    locale: &'t Locale,
    terminator: u8,
    dfa: LineDfa<'t>,
    sample: Sample,
    /// Empty until the first plan.
    contenders: Vec<Contender>,
    seen: usize,
    next_plan: usize,
}

impl<'t> Strategy<'t> {
    pub fn new(tree: &'t Node, nfa: &'t Nfa, locale: &'t Locale, terminator: u8) -> Self {
        let (dfa, next_plan) = (
            LineDfa::new(nfa, locale, terminator),
            PLAN_BYTES + PLAN_BYTES_PER_STEP * nfa.steps.len(),
        );
        Self {
            tree,
            locale,
            terminator,
            dfa,
            sample: Sample::new(),
            contenders: Vec::new(),
            seen: 0,
            next_plan,
        }
    }

    /// Adds the matching lines of `text`.
    pub fn select(&mut self, text: &[u8], goal: Goal, lines: &mut Lines) {
        self.seen += text.len();
        if self.seen >= self.next_plan {
            self.sample.take(text, 16);
            self.plan();
        } else if self.contenders.is_empty() {
            return self.dfa.select_in_lanes(text, 0, goal, lines);
        } else if text.len() >= TRIAL_BYTES {
            self.sample.take(text, 1);
        }
        let mut from = 0;
        if let Some(challenger) = self.challenger(text.len()) {
            from = line_end(
                text,
                if cfg!(test) {
                    text.len() / 2
                } else {
                    TRIAL_BYTES.min(text.len() - 1)
                },
                self.terminator,
            );
            let time = self.run(challenger, &text[..from], 0, goal, lines);
            let handicap = (time / self.contenders[self.best()].time).max(1.0);
            self.contenders[challenger].time = time;
            self.contenders[challenger].next_trial =
                self.seen + (TRIAL_SHARE * handicap * from as f32) as usize;
        }
        if from < text.len() && !goal.is_met(lines) {
            let best = self.best();
            let time = self.run(best, text, from, goal, lines);
            // One slow block may only mean that the thread was set aside.
            let (contender, weight) = (
                &mut self.contenders[best],
                ((text.len() - from) as f32 / 1e6).min(0.25),
            );
            contender.time += weight * (time.min(4.0 * contender.time) - contender.time);
        }
    }

    fn plan(&mut self) {
        if self.contenders.is_empty() {
            let unfiltered = [
                Some(Way::Lanes),
                self.dfa.is_anchored().then_some(Way::LineByLine),
            ];
            self.contenders
                .extend(unfiltered.into_iter().flatten().map(|way| Contender {
                    way,
                    time: DFA_GUESS,
                    next_trial: 0,
                }));
        }
        self.contenders
            .retain(|contender| !matches!(contender.way, Way::Filtered(_)));
        let filters = prefilter::plan(self.tree, &mut self.sample, self.locale, self.terminator);
        self.contenders
            .extend(filters.into_iter().map(|(filter, cycles)| Contender {
                way: Way::Filtered(filter),
                time: CYCLE * cycles,
                next_trial: 0,
            }));
        self.next_plan = self.seen.saturating_mul(PLAN_GROWTH);
    }

    /// Tests take each way in turn, so that all are tested and a failure can be repeated.
    fn best(&self) -> usize {
        let by_time = |&one: &usize, &other: &usize| {
            self.contenders[one]
                .time
                .total_cmp(&self.contenders[other].time)
        };
        if cfg!(test) {
            self.seen % self.contenders.len()
        } else {
            (0..self.contenders.len()).min_by(by_time).unwrap_or(0)
        }
    }

    /// A way that is due for a trial on a text of this length.
    fn challenger(&self, len: usize) -> Option<usize> {
        let best = self.best();
        if cfg!(test) {
            return Some((best + 1) % self.contenders.len());
        }
        let is_due = |contender: &Contender| {
            contender.next_trial <= self.seen && contender.way.floor() < self.contenders[best].time
        };
        (0..self.contenders.len()).rfind(|&index| {
            index != best && len >= TRIAL_BYTES / 4 && is_due(&self.contenders[index])
        })
    }

    /// Selects from `from` on in one way, and returns its time a byte.
    fn run(
        &mut self,
        index: usize,
        text: &[u8],
        from: usize,
        goal: Goal,
        lines: &mut Lines,
    ) -> f32 {
        let (started, (overflows, transitions), dfa) =
            (Instant::now(), self.dfa.effort(), &mut self.dfa);
        match &mut self.contenders[index].way {
            Way::Lanes => dfa.select_in_lanes(text, from, goal, lines),
            Way::LineByLine => dfa.select_line_by_line(text, from, goal, lines),
            Way::Filtered(filter) => filter.scan(
                &text[from..],
                self.terminator,
                |Candidate { line, is_certain }| {
                    if is_certain || dfa.matches(text, from + line.start) {
                        lines.push(from + line.start..from + line.end);
                    }
                    !goal.is_met(lines)
                },
            ),
        }
        if goal.is_met(lines) {
            return self.contenders[index].time;
        }
        let time = started.elapsed().as_nanos() as f32;
        // Transitions that stay in the cache are paid for only once.
        let (overflows_now, transitions_now) = self.dfa.effort();
        let investment = if overflows_now == overflows {
            BUILDING * (transitions_now - transitions) as f32
        } else {
            0.0
        };
        (time - investment).max(time / 16.0) / (text.len() - from) as f32
    }
}
