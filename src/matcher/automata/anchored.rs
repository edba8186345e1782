//! Runs a DFA from one position, to learn whether a match starts there and where it ends.
//!
//! A run may read far beyond its last match, and the next run may read the same text again: for
//! `a*c|a` on `aaa...`, each one-letter match would scan the whole line. So a long run leaves
//! checkpoints, each a position and a state. A DFA in the same state at the same position has the
//! same future, so a later run that meets a checkpoint takes its result and stops. This is Reps's
//! linear-time maximal munch, with only some of the positions kept.

use std::sync::Arc;

use super::alphabet::{EDGE, Symbol};
use super::dfa::{Dfa, Loops, Mode, NoOracle, Oracle, State, follows_match};
use super::nfa::Nfa;
use crate::bytes::{FastMap, Span};
use crate::cancel;
use crate::matcher::accelerators::Accelerator;
use crate::matcher::analysis::Order;
use crate::matcher::results::Positions;
use crate::matcher::setup::Setup;

/// How many gaps between checkpoints a state that loops may skip at once.
const SKIPPED_GAPS: usize = 32;

/// Which of the matches from a position is wanted.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Want {
    /// The one that ends first, which is enough to know that there is one.
    Any,
    Last,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Checkpoint {
    /// States mean something else once the cache has been emptied.
    clearings: u64,
    at: usize,
    state: State,
}

/// A run forwards, as far as it has come.
struct Run<'r, O> {
    text: &'r [u8],
    oracle: &'r mut O,
    at: usize,
    state: State,
    /// The end of the last match seen.
    end: Option<usize>,
    want: Want,
}

/// Between two calls of `start_text`, it must be asked only one kind of question.
pub struct AnchoredDfa {
    dfa: Dfa,
    loops: Loops,
    skips_loops: bool,
    stretch: usize,
    gap: usize,
    /// The match that the run through each checkpoint found from there on.
    checkpoints: FastMap<Checkpoint, Option<usize>>,
    /// The position of the furthest checkpoint that a forward run has noted.
    last_checkpoint: usize,
    /// The checkpoints that the current run has passed.
    passed: Vec<Checkpoint>,
    /// What follows the text that it may read.
    beyond: Symbol,
    /// How many bytes runs have read.
    pub steps: usize,
}

impl AnchoredDfa {
    pub fn new(nfa: Arc<Nfa>, order: Order, setup: &Setup) -> Self {
        let mode = match order {
            Order::Kept => Mode::Ordered,
            Order::Free => Mode::Anchored,
        };
        Self {
            dfa: Dfa::new(nfa, mode, setup),
            loops: Loops::default(),
            skips_loops: setup.tuning.uses(Accelerator::LoopSkipping),
            stretch: setup.tuning.looping_bytes,
            gap: setup.tuning.checkpoint_gap,
            checkpoints: FastMap::default(),
            last_checkpoint: 0,
            passed: Vec::new(),
            beyond: EDGE,
            steps: 0,
        }
    }

    pub fn start_text(&mut self) {
        if !self.checkpoints.is_empty() {
            self.checkpoints = FastMap::default();
            self.last_checkpoint = 0;
        }
    }

    pub fn transitions(&self) -> u64 {
        self.dfa.transitions
    }

    pub fn bytes_used(&self) -> usize {
        self.dfa.bytes_used
    }

    /// How far a run goes before it first looks for a checkpoint. Where there are some, that pays
    /// sooner.
    #[inline(always)]
    fn first_gap(&self) -> usize {
        let share = if self.checkpoints.is_empty() { 1 } else { 8 };
        self.gap.div_ceil(share)
    }

    /// The end of a match from position `start`.
    #[inline(always)]
    pub fn forward(&mut self, text: &[u8], start: usize, want: Want) -> Option<usize> {
        self.forward_within(text, start..text.len(), want)
    }

    /// The same for an automaton that has look-around with a body.
    pub fn forward_asking(
        &mut self,
        text: &[u8],
        start: usize,
        want: Want,
        oracle: &mut impl Oracle,
    ) -> Option<usize> {
        self.run(text, start..text.len(), want, oracle)
    }

    /// The same for the matches that end in `window` too. Windows must not overlap, unless they end
    /// alike.
    #[inline(always)]
    pub fn forward_within(&mut self, whole: &[u8], window: Span, want: Want) -> Option<usize> {
        self.run(whole, window, want, &mut NoOracle)
    }

    #[inline(always)]
    fn run(
        &mut self,
        whole: &[u8],
        window: Span,
        want: Want,
        oracle: &mut impl Oracle,
    ) -> Option<usize> {
        let start = window.start;
        let text = &whole[..window.end];
        // Runs move on through the text, so none will meet those again.
        if start > self.last_checkpoint {
            self.start_text();
        }
        self.beyond = self.dfa.alphabet.symbol_after(whole, window.end);
        let mut run = Run {
            text,
            oracle,
            at: start,
            state: self.dfa.entry(whole, start),
            end: None,
            want,
        };
        let mut stop = text.len().min(start + self.first_gap());
        if !self.run_forward(stop, &mut run) {
            return self.finish(run.at - start, run.end);
        }
        let mut gap = self.first_gap();
        let mut pace = cancel::Pace::from(run.at);
        while !pace.is_cancelled_at(run.at) {
            // Skipping is so quick that it needs fewer checkpoints. It waits until this run leaves
            // one, since a run that is about to meet an earlier one's would skip in vain.
            if self.skips_loops && !self.passed.is_empty() && self.loops.has_seen(run.state) {
                let far = (run.at + 1).next_multiple_of(SKIPPED_GAPS * gap);
                let ahead = &text[run.at..far.min(text.len())];
                run.at += self.loops.skip(&mut self.dfa, &mut run.state, ahead);
            }
            stop = text.len().min((run.at + 1).next_multiple_of(gap));
            gap = self.gap;

            if !self.run_forward(stop, &mut run) {
                break;
            }
            if let Some(known) = self.pass(run.at, run.state) {
                run.end = known.or(run.end);
                break;
            }
        }
        let is_long = self.passed.len() > 2;
        for checkpoint in self.passed.drain(..) {
            let found = run.end.filter(|&end| end >= checkpoint.at);
            // The next run for the last match starts at this one's end, and so never comes by.
            // A short run that succeeds costs less to repeat than to note.
            if want == Want::Any && is_long || found.is_none() {
                self.checkpoints.insert(checkpoint, found);
                self.last_checkpoint = self.last_checkpoint.max(checkpoint.at);
            }
        }
        self.finish(run.at - start, run.end)
    }

    #[inline(always)]
    fn finish(&mut self, steps: usize, result: Option<usize>) -> Option<usize> {
        self.steps += steps;
        self.dfa.scanned += steps;
        result
    }

    /// Reads up to `stop`. Returns whether the run goes on.
    #[inline(always)]
    fn run_forward(&mut self, stop: usize, run: &mut Run<impl Oracle>) -> bool {
        // Where runs have looped before, this one may be in that loop after a few characters.
        let most = if self.loops.has_skipped() {
            3
        } else {
            usize::MAX
        };
        let short_stretch = self.stretch.min(most);
        let mut stretch = short_stretch;
        loop {
            let before = run.state;
            if !self.step_until(stop.min(run.at + stretch), run) {
                return false;
            }
            if run.at >= stop {
                return true;
            }
            let is_looping =
                run.state == before && stretch == self.stretch || self.loops.is_latest(run.state);
            stretch = self.stretch;
            if is_looping && self.skips_loops {
                let ahead = &run.text[run.at..stop];
                let skipped = self.loops.skip(&mut self.dfa, &mut run.state, ahead);
                run.at += skipped;
                if skipped > short_stretch {
                    stretch = short_stretch;
                }
            }
        }
    }

    /// The same, one character at a time.
    #[inline(always)]
    fn step_until(&mut self, stop: usize, run: &mut Run<impl Oracle>) -> bool {
        let dfa = &mut self.dfa;
        let text = run.text;
        let near = &text[..stop];
        while run.at < near.len() {
            let (next, len) = dfa.step_forward_asking(run.state, text, run.at, run.oracle);
            if follows_match(next) {
                run.end = Some(run.at);
                if run.want == Want::Any {
                    return false;
                }
            }
            if next == dfa.dead {
                return false;
            }
            run.state = next;
            run.at += len;
        }
        if run.at == text.len()
            && follows_match(dfa.step_asking(run.state, self.beyond, text, run.at, run.oracle))
        {
            run.end = Some(run.at);
        }
        run.at < text.len()
    }

    /// What an earlier run found from here, if one came by.
    fn pass(&mut self, at: usize, state: State) -> Option<Option<usize>> {
        let checkpoint = Checkpoint {
            clearings: self.dfa.clearings,
            at,
            state,
        };
        let known = self.checkpoints.get(&checkpoint).copied();
        self.passed.extend(known.is_none().then_some(checkpoint));
        known
    }

    /// Reads backwards from `end`, and marks where matches start: any one of them, or all up to the
    /// last.
    #[inline]
    pub fn backward(&mut self, text: &[u8], end: usize, want: Want, marks: &mut Positions) -> bool {
        let mut state = self.dfa.entry(text, end);
        let mut at = end;
        let mut start = None;
        let gap = self.first_gap();
        let mut stop = end.saturating_sub(gap) / gap * gap;
        while state != self.dfa.dead && (start.is_none() || want == Want::Last) {
            if at > 0 && at <= stop {
                if let Some(known) = self.pass(at, state) {
                    start = known.or(start);
                    break;
                }
                stop = (at - 1) / self.gap * self.gap;
            }
            let (next, len) = match at {
                0 => (self.dfa.step(state, EDGE), 0),
                _ => self.dfa.step_backward(state, text, at),
            };
            if follows_match(next) {
                marks.insert(at);
                start = Some(at);
            }
            state = next;
            at -= len;
        }
        for checkpoint in self.passed.drain(..) {
            self.checkpoints
                .insert(checkpoint, start.filter(|&start| start <= checkpoint.at));
        }
        self.finish(end - at, start).is_some()
    }
}
