//! Runs a small automaton as a set of bits, for patterns that have too many states to build.
//!
//! A larger automaton stays with the DFA: its steps cost about as much as building a state does.

use std::array::from_fn;

use super::Dfa;
use super::alphabet::Class;
use super::threads::Chunk;
use crate::matcher::nfa::Nfa;
use crate::syntax::Side;

const MAX_WORDS: usize = 8;

/// Its sets of steps lie end to end, each as long as the automaton needs.
#[derive(Default)]
pub struct Simulator {
    /// For each class, the steps that take it.
    takers: Vec<u64>,
    /// For each pair of sides and each step, what it reaches without taking a character. Made on first use.
    closures: Vec<Vec<u64>>,
}

impl Simulator {
    pub fn can_run(nfa: &Nfa) -> bool {
        nfa.branching.len() <= MAX_WORDS
    }

    /// Whether `line`, which includes its terminator, matches.
    pub(super) fn matches(&mut self, dfa: &mut Dfa, line: &[u8]) -> bool {
        self.closures.resize(Side::COUNT * Side::COUNT, Vec::new());
        let matched = match dfa.nfa.branching.len() {
            1 => self.run::<1>(dfa, line),
            2 => self.run::<2>(dfa, line),
            3 | 4 => self.run::<4>(dfa, line),
            _ => self.run::<MAX_WORDS>(dfa, line),
        };
        // The table must have a column for each class met meanwhile.
        if dfa.alphabet.len() > dfa.stride as usize {
            dfa.clear(dfa.line_start());
        }
        matched
    }

    fn run<const WORDS: usize>(&mut self, dfa: &mut Dfa, line: &[u8]) -> bool {
        let (nfa, encoding) = (dfa.nfa, dfa.locale.encoding());
        let branching: [u64; WORDS] = from_fn(|word| nfa.branching.get(word).copied().unwrap_or(0));
        let last = Chunk::of(nfa.steps.len() as u32 - 1);
        let accepting: [u64; WORDS] = from_fn(|word| {
            if word == last.index as usize {
                last.bits
            } else {
                0
            }
        });
        let (mut threads, mut passed, mut at) = ([0; WORDS], Side::EDGE, 0);
        while at < line.len() {
            let (c, len) = encoding.decode(line, at);
            let class = dfa.alphabet.class_of(c);
            let coming = dfa.alphabet.side(class);
            let closures =
                &mut self.closures[usize::from(passed.0) * Side::COUNT + usize::from(coming.0)];
            if closures.is_empty() {
                *closures = find_closures(dfa, passed, coming, WORDS);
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
            if (0..WORDS).any(|word| reached[word] & accepting[word] != 0) {
                return true;
            }
            if self.takers.len() <= WORDS * class as usize {
                self.find_takers(dfa, WORDS);
            }
            let takers = self.takers.as_chunks::<WORDS>().0[class as usize];
            let moved = |word: usize| reached[word] & takers[word];
            threads = from_fn(|word| {
                moved(word) << 1 | if word == 0 { 0 } else { moved(word - 1) >> 63 }
            });
            (passed, at) = (coming, at + len);
        }
        false
    }

    #[cold]
    fn find_takers(&mut self, dfa: &Dfa, words: usize) {
        for class in self.takers.len() / words..dfa.alphabet.len() {
            self.takers.resize(words * (class + 1), 0);
            for (at, step) in dfa.nfa.steps.iter().enumerate() {
                let takes = step
                    .atom()
                    .is_some_and(|atom| dfa.alphabet.accepts(atom, class as Class));
                self.takers[words * class + at / 64] |= u64::from(takes) << (at % 64);
            }
        }
    }
}

#[cold]
fn find_closures(dfa: &mut Dfa, passed: Side, coming: Side, words: usize) -> Vec<u64> {
    let mut closures = vec![0; words * dfa.nfa.steps.len()];
    for (step, closure) in (0..).zip(closures.chunks_mut(words)) {
        dfa.stepper
            .closure(&[Chunk::of(step)], passed, coming)
            .for_each(|chunk| closure[chunk.index as usize] = chunk.bits);
    }
    closures
}
