//! Runs a small automaton as a set of bits, for patterns that have too many states to build.
//!
//! Long counted repeats are counters, and so take one bit. A larger automaton stays with the DFA:
//! its steps cost about as much as building a state does.

use std::array::from_fn;
use std::ops::RangeInclusive;
use std::sync::Arc;

use super::alphabet::{Alphabet, EDGE, Symbol};
use crate::cancel;
use crate::matcher::accelerators::Accelerator;

use super::counter::Counter;
use super::nfa::{Direction, MAX_EDITS, Nfa, Step};
use super::stepper::{Chunk, Stepper};
use crate::bytes::Span;
use crate::matcher::setup::{Marking, Setup, Target};
use crate::syntax::{Node, Side};

const MAX_WORDS: usize = 8;
const MAX_LAYERS: usize = MAX_EDITS + 1;

/// Runs an NFA on bit sets. Its sets of steps lie end to end, each as long as the automaton needs.
pub struct Simulator {
    nfa: Arc<Nfa>,
    alphabet: Alphabet,
    counters: Vec<Counter>,
    /// For each symbol, the steps that take it.
    takers: Vec<u64>,
    /// The sides that have been met, and for each symbol the index of its own.
    sides: Vec<Side>,
    side_indexes: Vec<usize>,
    /// For each pair of sides and each step, what it reaches without taking a character. Made on
    /// first use.
    closures: Vec<Vec<u64>>,
}

impl Simulator {
    /// `None` if the automaton for `tree` is too large.
    pub fn new(tree: &Node, direction: Direction, edits: usize, setup: &Setup) -> Option<Self> {
        // A counter cannot tell its threads' edits apart.
        let counts = edits == 0 && setup.tuning.uses(Accelerator::Counters);
        let least = setup.tuning.least_counted;
        let least_counted = if counts { least } else { u32::MAX };
        let nfa = Arc::new(Nfa::with_counters(tree, direction, least_counted).with_edits(edits));
        let counter = |(step, counts): &(u32, RangeInclusive<usize>)| {
            Counter::new(*step as usize, counts.clone())
        };
        (nfa.branching.len() <= MAX_WORDS).then(|| Self {
            alphabet: Alphabet::new(&nfa, setup),
            counters: nfa.counted.iter().map(counter).collect(),
            nfa,
            takers: Vec::new(),
            sides: Vec::new(),
            side_indexes: Vec::new(),
            closures: Vec::new(),
        })
    }

    /// Does what `UnanchoredDfa::mark` does.
    pub fn mark(&mut self, window: Span, marking: &mut Marking, setup: &Setup) {
        let run = match (self.nfa.branching.len(), self.nfa.edits) {
            (1, 0) => Self::run::<1, 1>,
            (2, 0) => Self::run::<2, 1>,
            (3 | 4, 0) => Self::run::<4, 1>,
            (_, 0) => Self::run::<MAX_WORDS, 1>,
            (1, _) => Self::run::<1, MAX_LAYERS>,
            (2, _) => Self::run::<2, MAX_LAYERS>,
            _ => Self::run::<MAX_WORDS, MAX_LAYERS>,
        };
        run(self, window, marking, setup);
    }

    /// Edits take layers of threads, as in `Stepper::advance_with_edits`.
    fn run<const WORDS: usize, const LAYERS: usize>(
        &mut self,
        window: Span,
        marking: &mut Marking,
        setup: &Setup,
    ) {
        let Marking { text, target, .. } = *marking;
        let layer_count = LAYERS.min(self.nfa.edits + 1);
        let words = |bits: &[u64]| from_fn(|word| bits.get(word).copied().unwrap_or(0));
        let [taking, branching]: [[u64; WORDS]; 2] =
            [words(&self.nfa.taking), words(&self.nfa.branching)];
        let is_forward = self.nfa.direction == Direction::Forward;
        let last_step = Chunk::of(self.nfa.steps.len() as u32 - 1);
        let mut accepting = [0; WORDS];
        accepting[last_step.index as usize] = last_step.bits;
        let (mut at, last) = if is_forward {
            (window.start, window.end)
        } else {
            (window.end, window.start)
        };
        let behind = if is_forward {
            self.alphabet.symbol_before(text, at)
        } else {
            self.alphabet.symbol_after(text, at)
        };
        self.learn_symbols(WORDS);
        let mut passed = self.side_indexes[behind as usize];
        let mut layers = [[0; WORDS]; LAYERS];
        self.counters.iter_mut().for_each(Counter::clear);
        let first = at;
        let mut pace = cancel::Pace::from(0);
        while !pace.is_cancelled_at(at.abs_diff(first)) {
            let (symbol, next) = self.read(text, at, is_forward);
            if self.side_indexes.len() <= symbol as usize {
                self.learn_symbols(WORDS);
            }
            let coming = self.side_indexes[symbol as usize];
            let takers = self.takers.as_chunks::<WORDS>().0[symbol as usize];
            let mut raised = [0; WORDS];
            let mut reached = [0; WORDS];
            for threads in &mut layers[..layer_count] {
                reached = self.close(union(*threads, raised), branching, passed, coming);
                let mut moved: [u64; WORDS] = from_fn(|word| reached[word] & takers[word]);
                for counter in &mut self.counters {
                    let word = counter.step / 64 % WORDS;
                    let bit = 1 << (counter.step % 64);
                    if takers[word] & bit == 0 {
                        counter.clear();
                    } else {
                        let may_leave = counter.take(reached[word] & bit != 0);
                        moved[word] = moved[word] & !bit | if may_leave { bit } else { 0 };
                    }
                }
                *threads = next_steps(moved);
                if LAYERS > 1 {
                    let all = union(*threads, raised);
                    *threads = if symbol == EDGE { [0; WORDS] } else { all };
                    let waiting = from_fn(|word| reached[word] & taking[word]);
                    raised = union(waiting, next_steps(waiting));
                }
            }
            // The last layer can do all that the others can.
            if (0..WORDS).any(|word| reached[word] & accepting[word] != 0) {
                marking.marks.insert(at);
                if is_forward && at != last {
                    let line_last = setup.line_last(text, at);
                    if target == Target::FirstLine || line_last >= last {
                        return;
                    }
                    at = line_last + 1;
                    layers = [[0; WORDS]; LAYERS];
                    self.counters.iter_mut().for_each(Counter::clear);
                    passed = self.side_indexes[EDGE as usize];
                    continue;
                }
            }
            let is_past = if is_forward { next > last } else { next < last };
            if at == last || is_past {
                return;
            }
            passed = coming;
            at = next;
        }
    }

    /// The symbol that comes next from `at`, and the position beyond it.
    #[inline(always)]
    fn read(&mut self, text: &[u8], at: usize, is_forward: bool) -> (Symbol, usize) {
        let encoding = self.alphabet.encoding;
        if is_forward && at < text.len() {
            let (c, len) = encoding.decode(text, at);
            (self.alphabet.symbol(c), at + len)
        } else if !is_forward && at > 0 {
            let (c, len) = encoding.decode_before(text, at);
            (self.alphabet.symbol(c), at - len)
        } else {
            (EDGE, at)
        }
    }

    /// The steps that `threads`, and one that starts here, reach without taking a character.
    #[inline(always)]
    fn close<const WORDS: usize>(
        &mut self,
        threads: [u64; WORDS],
        branching: [u64; WORDS],
        passed: usize,
        coming: usize,
    ) -> [u64; WORDS] {
        let closures = &mut self.closures[passed * self.sides.len() + coming];
        if closures.is_empty() {
            *closures = find_closures(&self.nfa, self.sides[passed], self.sides[coming], WORDS);
        }
        let closures = closures.as_chunks::<WORDS>().0;
        let mut reached: [u64; WORDS] = from_fn(|word| threads[word] | closures[0][word]);
        for word in 0..WORDS {
            let mut pending = threads[word] & branching[word];
            while pending != 0 {
                let closure = closures[64 * word + pending.trailing_zeros() as usize];
                reached = from_fn(|word| reached[word] | closure[word]);
                pending &= !closure[word];
            }
        }
        reached
    }

    #[cold]
    fn learn_symbols(&mut self, words: usize) {
        for symbol in self.takers.len() / words..self.alphabet.len() {
            let side = self.alphabet.side(symbol as Symbol);
            if !self.sides.contains(&side) {
                self.sides.push(side);
                self.closures = vec![Vec::new(); self.sides.len().pow(2)];
            }
            self.side_indexes
                .extend(self.sides.iter().position(|&own| own == side));
            self.takers.resize(words * (symbol + 1), 0);
            for (at, step) in self.nfa.steps.iter().enumerate() {
                let takes = self.alphabet.is_taken_by(*step, symbol as Symbol);
                self.takers[words * symbol + at / 64] |= u64::from(takes) << (at % 64);
            }
        }
    }
}

#[inline(always)]
fn union<const WORDS: usize>(one: [u64; WORDS], other: [u64; WORDS]) -> [u64; WORDS] {
    from_fn(|word| one[word] | other[word])
}

#[inline(always)]
fn next_steps<const WORDS: usize>(steps: [u64; WORDS]) -> [u64; WORDS] {
    from_fn(|word| steps[word] << 1 | word.checked_sub(1).map_or(0, |lower| steps[lower] >> 63))
}

#[cold]
fn find_closures(nfa: &Arc<Nfa>, passed: Side, coming: Side, words: usize) -> Vec<u64> {
    let mut stepper = Stepper::new(nfa);
    let mut closures = vec![0; words * nfa.steps.len()];
    for (step, closure) in (0..).zip(closures.chunks_mut(words)) {
        for chunk in stepper.closure(step, passed, coming) {
            closure[chunk.index as usize] = chunk.bits;
        }
        // Later threads in this `x{0,n}` can do no more than this one, and so need no closures of
        // their own.
        if let Step::TakeOrLeave(_, exit) = nfa.steps[step as usize] {
            (step..exit).for_each(|later| closure[later as usize / 64] |= Chunk::of(later).bits);
        }
    }
    closures
}
