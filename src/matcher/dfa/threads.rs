//! Advances a set of automaton steps by one character. The DFA is a cache of these moves.

use super::alphabet::{Alphabet, Class};
use crate::matcher::hash::FastMap;
use crate::matcher::nfa::{Direction, Nfa, Step};
use crate::syntax::Side;

/// Up to 64 neighbouring steps. A set is a sorted list of the chunks that are not empty.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Chunk {
    pub index: u32,
    pub bits: u64,
}

impl Chunk {
    pub fn of(step: u32) -> Self {
        Self {
            index: step / 64,
            bits: 1 << (step % 64),
        }
    }

    #[inline]
    fn steps(self) -> impl Iterator<Item = u32> {
        let mut bits = self.bits;
        std::iter::from_fn(move || {
            let step = (bits != 0).then(|| self.index * 64 + bits.trailing_zeros());
            bits &= bits.wrapping_sub(1);
            step
        })
    }
}

pub struct Stepper<'n> {
    nfa: &'n Nfa,
    /// The closure being built: a bit for each step, and the words that are not zero.
    reached: Vec<u64>,
    touched: Vec<u32>,
    pending: Vec<u32>,
    /// For a class and a chunk, the steps that take the class.
    takers: FastMap<(Class, u32), u64>,
    /// The move of a thread that starts here, which is the costly one in a long list of patterns.
    fresh: FastMap<(Side, Class), (Vec<Chunk>, bool)>,
}

impl<'n> Stepper<'n> {
    pub fn new(nfa: &'n Nfa) -> Self {
        let reached = vec![0; nfa.branching.len()];
        Self {
            nfa,
            reached,
            touched: Vec::new(),
            pending: Vec::new(),
            takers: FastMap::default(),
            fresh: FastMap::default(),
        }
    }

    /// Sets `to` to the threads that `from` leaves after a character of `class`, given the side already
    /// passed. Returns whether a match ends before that character.
    pub fn advance(
        &mut self,
        from: &[Chunk],
        passed: Side,
        class: Class,
        alphabet: &Alphabet,
        to: &mut Vec<Chunk>,
    ) -> bool {
        let matched = self.close(from, passed, alphabet.side(class));
        self.touched.sort_unstable();
        to.clear();
        for &index in &self.touched {
            let here = Chunk {
                index,
                bits: self.reached[index as usize],
            };
            let takes = |step: &u32| {
                self.nfa
                    .steps
                    .get(*step as usize)
                    .and_then(|step| step.atom())
                    .is_some_and(|atom| alphabet.accepts(atom, class))
            };
            let takers = |chunk: Chunk| {
                chunk
                    .steps()
                    .filter(takes)
                    .fold(0, |bits, step| bits | Chunk::of(step).bits)
            };
            let moved = if here.bits.count_ones() <= 4 {
                takers(here)
            } else {
                here.bits
                    & *self
                        .takers
                        .entry((class, index))
                        .or_insert_with(|| takers(Chunk { index, bits: !0 }))
            };
            push_merging(
                to,
                Chunk {
                    index,
                    bits: moved << 1,
                },
            );
            push_merging(
                to,
                Chunk {
                    index: index + 1,
                    bits: moved >> 63,
                },
            );
        }
        self.drop_dominated(to);
        matched
    }

    /// Like `advance`, with one more thread that starts here.
    pub fn advance_and_restart(
        &mut self,
        from: &[Chunk],
        passed: Side,
        class: Class,
        alphabet: &Alphabet,
        to: &mut Vec<Chunk>,
    ) -> bool {
        if !self.fresh.contains_key(&(passed, class)) {
            let matched = self.advance(&[Chunk::of(0)], passed, class, alphabet, to);
            self.fresh.insert((passed, class), (to.clone(), matched));
        }
        let matched = self.advance(from, passed, class, alphabet, to);
        let (fresh, fresh_matched) = &self.fresh[&(passed, class)];
        if !fresh.is_empty() {
            to.extend_from_slice(fresh);
            to.sort_by_key(|chunk| chunk.index);
            to.dedup_by(|later, earlier| {
                let same = later.index == earlier.index;
                earlier.bits |= if same { later.bits } else { 0 };
                same
            });
        }
        let matched = matched || *fresh_matched;
        self.drop_dominated(to);
        matched
    }

    /// The steps that `from` reaches without taking a character, in no order.
    pub fn closure(
        &mut self,
        from: &[Chunk],
        passed: Side,
        coming: Side,
    ) -> impl Iterator<Item = Chunk> {
        self.close(from, passed, coming);
        self.touched.iter().map(|&index| Chunk {
            index,
            bits: self.reached[index as usize],
        })
    }

    fn close(&mut self, from: &[Chunk], passed: Side, coming: Side) -> bool {
        let (before, after) = if self.nfa.direction == Direction::Forward {
            (passed, coming)
        } else {
            (coming, passed)
        };
        self.touched
            .drain(..)
            .for_each(|index| self.reached[index as usize] = 0);
        for &Chunk { index, bits } in from {
            self.reached[index as usize] = bits;
            self.touched.push(index);
            self.pending.extend(
                Chunk {
                    index,
                    bits: bits & self.nfa.branching[index as usize],
                }
                .steps(),
            );
        }
        let mut matched = false;
        while let Some(at) = self.pending.pop() {
            let step = self.nfa.steps[at as usize];
            matched |= matches!(step, Step::Match);
            for to in step.successors(at, |assertion| assertion.holds(before, after)) {
                let Chunk { index, bits } = Chunk::of(to);
                let word = &mut self.reached[index as usize];
                if *word == 0 {
                    self.touched.push(index);
                }
                if *word & bits == 0 {
                    *word |= bits;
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
            for at in (Chunk {
                bits: chunk.bits & self.nfa.branching[chunk.index as usize],
                ..*chunk
            })
            .steps()
            {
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
