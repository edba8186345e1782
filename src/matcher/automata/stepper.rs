//! Advances a set of automaton steps by one character. The DFA is a cache of these moves.

use std::sync::Arc;

use super::alphabet::{Alphabet, EDGE, Symbol};
use super::nfa::{Direction, Nfa, Step};
use crate::bytes::{FastMap, ones};
use crate::syntax::{Assertion, LookTest, Side};

/// Up to 64 neighbouring steps. A set is a sorted list of the chunks that are not empty.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Chunk {
    pub index: u32,
    pub bits: u64,
}

impl Chunk {
    fn new(index: u32, bits: u64) -> Self {
        Self { index, bits }
    }

    pub fn of(step: u32) -> Self {
        Self::new(step / 64, 1 << (step % 64))
    }

    /// The chunk's steps that have a bit in `mask`.
    fn within(self, mask: &[u64]) -> Self {
        Self::new(self.index, self.bits & mask[self.index as usize])
    }

    #[inline]
    fn steps(self) -> impl Iterator<Item = u32> {
        ones(self.bits).map(move |bit| 64 * self.index + bit as u32)
    }
}

/// What a move knows about the bodies of look-around at its position.
#[derive(Default)]
pub struct Knowledge {
    pub answers: Vec<(u16, bool)>,
    /// What is assumed of the tests that have no answer, and those that the move has met.
    pub assumption: bool,
    pub assumed: Vec<LookTest>,
}

impl Knowledge {
    #[inline]
    fn holds(&mut self, assertion: Assertion, before: Side, after: Side) -> bool {
        if let Assertion::Look(test) = assertion
            && let Some(body) = test.body
            && test.passes_guard(before, after)
        {
            if let Some(&(_, answer)) = self.answers.iter().find(|&&(own, _)| own == body) {
                return answer != test.negated;
            }
            self.assumed.push(test);
            return self.assumption;
        }
        assertion.holds(before, after)
    }
}

/// The character that a move is over, and the side that has been passed before it.
#[derive(Clone, Copy)]
pub struct Input<'a> {
    pub passed: Side,
    pub symbol: Symbol,
    pub alphabet: &'a Alphabet,
}

pub struct Stepper {
    pub knowledge: Knowledge,
    nfa: Arc<Nfa>,
    /// The closure being built: a bit for each step, and the words that are not zero.
    reached: Vec<u64>,
    touched: Vec<u32>,
    pending: Vec<u32>,
    /// For a symbol and a chunk, the steps that take the symbol.
    takers: FastMap<(Symbol, u32), u64>,
    /// The move of a thread that starts here, which is the costly one in a long list of patterns.
    fresh: FastMap<(Side, Symbol), (Vec<Chunk>, bool)>,
}

impl Stepper {
    pub fn new(nfa: &Arc<Nfa>) -> Self {
        let reached = vec![0; nfa.branching.len()];
        Self {
            nfa: Arc::clone(nfa),
            reached,
            knowledge: Knowledge::default(),
            touched: Vec::new(),
            pending: Vec::new(),
            takers: FastMap::default(),
            fresh: FastMap::default(),
        }
    }

    /// Sets `to` to the threads that `from` leaves after `input`. Returns whether a match ends before it.
    pub fn advance(&mut self, from: &[Chunk], input: Input, to: &mut Vec<Chunk>) -> bool {
        match self.nfa.edits {
            0 => self.advance_exactly(from, input, to),
            _ => self.advance_with_edits(from, input, to),
        }
    }

    /// Threads are in layers, as Wu and Manber have them: layer `e` has those that took at most `e`
    /// edits. A thread that is waiting for a character goes up a layer in three ways:
    ///
    /// ```text
    /// the text lacks the character    on to the next step, before this character is read
    /// it has another in its place     on to the next step, over this character
    /// it has an extra one             the same step, over this character
    /// ```
    ///
    /// The chunks of each layer are numbered on from those of the last.
    fn advance_with_edits(
        &mut self,
        mut from: &[Chunk],
        input: Input,
        to: &mut Vec<Chunk>,
    ) -> bool {
        let words = self.nfa.branching.len() as u32;
        // The waiting steps of the layer below, and the steps after those.
        let mut raised: Vec<Chunk> = Vec::new();
        let mut layer = Vec::new();
        let mut moved = Vec::new();
        let mut matched = false;
        to.clear();
        for first in (0..=self.nfa.edits as u32).map(|edits| edits * words) {
            let own;
            (own, from) = from.split_at(from.partition_point(|chunk| chunk.index < first + words));
            layer.clear();
            layer.extend(own.iter().map(|it| Chunk::new(it.index - first, it.bits)));
            unite(&mut layer, &raised);
            matched |= self.advance_exactly(&layer, input, &mut moved);
            // No edit reaches over the end of a line.
            if input.symbol != EDGE {
                unite(&mut moved, &raised);
                to.extend(moved.iter().map(|it| Chunk::new(it.index + first, it.bits)));
            }
            raised.clear();
            for &index in &self.touched {
                let waiting = self.reached[index as usize] & self.nfa.taking[index as usize];
                push_merging(&mut raised, Chunk::new(index, waiting | waiting << 1));
                push_merging(&mut raised, Chunk::new(index + 1, waiting >> 63));
            }
        }
        matched
    }

    /// Leaves the closure of `from` in `reached`, with `touched` in order.
    fn advance_exactly(&mut self, from: &[Chunk], input: Input, to: &mut Vec<Chunk>) -> bool {
        let alphabet = input.alphabet;
        let symbol = input.symbol;
        let matched = self.close(from, input.passed, alphabet.side(symbol));
        self.touched.sort_unstable();
        to.clear();
        for &index in &self.touched {
            let here = Chunk::new(index, self.reached[index as usize]);
            let step_at = |at: u32| self.nfa.steps.get(at as usize);
            let takes =
                |&at: &u32| step_at(at).is_some_and(|&step| alphabet.is_taken_by(step, symbol));
            let add = |bits: u64, step: u32| bits | Chunk::of(step).bits;
            let takers = |chunk: Chunk| chunk.steps().filter(takes).fold(0, add);
            let moved = if here.bits.count_ones() <= 4 {
                takers(here)
            } else {
                let known = self.takers.entry((symbol, index));
                here.bits & *known.or_insert_with(|| takers(Chunk::new(index, !0)))
            };
            push_merging(to, Chunk::new(index, moved << 1));
            push_merging(to, Chunk::new(index + 1, moved >> 63));
        }
        self.drop_dominated(to);
        matched
    }

    /// Like `advance`, with one more thread that starts here.
    pub fn advance_and_restart(
        &mut self,
        from: &[Chunk],
        input: Input,
        to: &mut Vec<Chunk>,
    ) -> bool {
        if self.nfa.asks_about_bodies {
            // The new thread's move depends on the answers, and so cannot be kept.
            let mut all = from.to_vec();
            unite(&mut all, &[Chunk::of(0)]);
            return self.advance(&all, input, to);
        }
        let key = (input.passed, input.symbol);
        if !self.fresh.contains_key(&key) {
            let matched = self.advance(&[Chunk::of(0)], input, to);
            self.fresh.insert(key, (to.clone(), matched));
        }
        let matched = self.advance(from, input, to);
        let (fresh, fresh_matched) = &self.fresh[&key];
        unite(to, fresh);
        let matched = matched || *fresh_matched;
        if self.nfa.edits == 0 {
            self.drop_dominated(to);
        }
        matched
    }

    /// Like `advance`, for threads in order of priority, one to a chunk. A match drops all that
    /// come after it.
    pub fn advance_in_order(&mut self, from: &[Chunk], input: Input, to: &mut Vec<Chunk>) -> bool {
        let coming = input.alphabet.side(input.symbol);
        self.forget_closure();
        to.clear();
        self.pending
            .extend(from.iter().rev().flat_map(|chunk| chunk.steps()));
        while let Some(at) = self.pending.pop() {
            if !self.reach(at) {
                continue;
            }
            let step = self.nfa.steps[at as usize];
            if matches!(step, Step::Match) {
                self.pending.clear();
                return true;
            }
            if input.alphabet.is_taken_by(step, input.symbol) {
                to.push(Chunk::of(at + 1));
            }
            let first = self.pending.len();
            let holds = |assertion| self.knowledge.holds(assertion, input.passed, coming);
            self.pending.extend(step.successors(at, holds));
            self.pending[first..].reverse();
        }
        false
    }

    fn forget_closure(&mut self) {
        for index in self.touched.drain(..) {
            self.reached[index as usize] = 0;
        }
    }

    /// Adds a step to the closure, and returns whether it is new there.
    #[inline]
    fn reach(&mut self, step: u32) -> bool {
        let Chunk { index, bits } = Chunk::of(step);
        let word = &mut self.reached[index as usize];
        if *word == 0 {
            self.touched.push(index);
        }
        let is_new = *word & bits == 0;
        *word |= bits;
        is_new
    }

    /// The steps that `step` reaches without taking a character, in no order.
    pub fn closure(&mut self, step: u32, passed: Side, coming: Side) -> Vec<Chunk> {
        self.close(&[Chunk::of(step)], passed, coming);
        let chunk = |&index: &u32| Chunk::new(index, self.reached[index as usize]);
        self.touched.iter().map(chunk).collect()
    }

    fn close(&mut self, from: &[Chunk], passed: Side, coming: Side) -> bool {
        let (before, after) = match self.nfa.direction {
            Direction::Forward => (passed, coming),
            Direction::Reverse => (coming, passed),
        };
        self.forget_closure();
        for &chunk in from {
            self.reached[chunk.index as usize] = chunk.bits;
            self.touched.push(chunk.index);
            let branching = chunk.within(&self.nfa.branching);
            self.pending.extend(branching.steps());
        }
        let mut matched = false;
        while let Some(at) = self.pending.pop() {
            let step = self.nfa.steps[at as usize];
            matched |= matches!(step, Step::Match);
            let holds = matches!(step, Step::Assert(assertion) if self.knowledge.holds(assertion, before, after));
            for to in step.successors(at, |_| holds) {
                if self.reach(to) {
                    self.pending.push(to);
                }
            }
        }
        matched
    }

    /// Keeps only the earliest thread in each `x{0,n}`, which turns 2^n states into n.
    fn drop_dominated(&self, threads: &mut Vec<Chunk>) {
        let mut dominated_until = 0;
        threads.retain_mut(|chunk| {
            for at in chunk.within(&self.nfa.branching).steps() {
                if at < dominated_until {
                    chunk.bits &= !Chunk::of(at).bits;
                } else if let Step::TakeOrLeave(_, exit) = self.nfa.steps[at as usize] {
                    dominated_until = exit;
                }
            }
            chunk.bits != 0
        });
    }
}

#[inline]
fn push_merging(threads: &mut Vec<Chunk>, chunk: Chunk) {
    match threads.last_mut() {
        _ if chunk.bits == 0 => {}
        Some(last) if last.index == chunk.index => last.bits |= chunk.bits,
        _ => threads.push(chunk),
    }
}

fn unite(threads: &mut Vec<Chunk>, more: &[Chunk]) {
    if !more.is_empty() {
        threads.extend_from_slice(more);
        threads.sort_by_key(|chunk| chunk.index);
        threads.dedup_by(|later, earlier| {
            let same = later.index == earlier.index;
            earlier.bits |= if same { later.bits } else { 0 };
            same
        });
    }
}
