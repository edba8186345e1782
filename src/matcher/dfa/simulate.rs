//! Runs the automaton without building states, for patterns that have too many.

use super::Dfa;
use super::alphabet::Class;
use super::threads::Chunk;
use crate::matcher::nfa::Nfa;
use crate::syntax::Side;

/// A bit for each step of a small automaton.
type Bits = u128;

#[derive(Default)]
pub struct Simulator {
    /// For each class, the steps that take it.
    takers: Vec<Bits>,
    /// For each pair of sides, what each step reaches without taking a character.
    closures: Vec<Option<Box<[Bits; Bits::BITS as usize]>>>,
}

impl Simulator {
    pub fn is_quick_for(nfa: &Nfa) -> bool {
        nfa.steps.len() <= Bits::BITS as usize
    }

    /// Whether `line`, which includes its terminator, matches.
    pub(super) fn matches(&mut self, dfa: &mut Dfa, line: &[u8]) -> bool {
        let matched = if Self::is_quick_for(dfa.nfa) {
            self.run_in_one_word(dfa, line)
        } else {
            run_in_chunks(dfa, line)
        };
        if dfa.alphabet.len() > dfa.stride as usize {
            dfa.clear(dfa.line_start());
        }
        matched
    }

    fn run_in_one_word(&mut self, dfa: &mut Dfa, line: &[u8]) -> bool {
        let nfa = dfa.nfa;
        let branching =
            nfa.branching.iter().rfold(0, |bits: Bits, &word| bits << 64 | Bits::from(word));
        let accept: Bits = 1 << (nfa.steps.len() - 1);
        self.closures.resize(32 * 32, None);
        let (mut threads, mut passed, mut at): (Bits, _, _) = (0, Side::EDGE, 0);
        while at < line.len() {
            let class = next_class(dfa, line, &mut at);
            let coming = dfa.alphabet.side(class);
            let closures = self.closures[usize::from(passed.0) * 32 + usize::from(coming.0)]
                .get_or_insert_with(|| closures(dfa, passed, coming));
            let mut pending = threads & branching;
            threads |= closures[0];
            while pending != 0 {
                let reached = closures[pending.trailing_zeros() as usize];
                threads |= reached;
                pending &= !reached;
            }
            if threads & accept != 0 {
                return true;
            }
            while self.takers.len() <= class as usize {
                let class = self.takers.len() as Class;
                let takes = nfa
                    .steps
                    .iter()
                    .map(|step| step.atom().is_some_and(|atom| dfa.alphabet.accepts(atom, class)));
                self.takers.push(takes.rfold(0, |bits, takes| bits << 1 | Bits::from(takes)));
            }
            (threads, passed) = ((threads & self.takers[class as usize]) << 1, coming);
        }
        false
    }
}

#[cold]
fn closures(dfa: &mut Dfa, passed: Side, coming: Side) -> Box<[Bits; Bits::BITS as usize]> {
    let mut closures = Box::new([0; Bits::BITS as usize]);
    for (step, closure) in closures.iter_mut().enumerate().take(dfa.nfa.steps.len()) {
        let from = [Chunk::of(step as u32)];
        *closure = dfa
            .stepper
            .closure(&from, passed, coming)
            .map(|chunk| Bits::from(chunk.bits) << (64 * chunk.index))
            .sum();
    }
    closures
}

fn run_in_chunks(dfa: &mut Dfa, line: &[u8]) -> bool {
    let (mut threads, mut next, mut passed, mut at) = (Vec::new(), Vec::new(), Side::EDGE, 0);
    while at < line.len() {
        let class = next_class(dfa, line, &mut at);
        if dfa.stepper.advance_and_restart(&threads, passed, class, &dfa.alphabet, &mut next) {
            return true;
        }
        if dfa.is_anchored && next.is_empty() {
            break;
        }
        std::mem::swap(&mut threads, &mut next);
        passed = dfa.alphabet.side(class);
    }
    false
}

#[inline(always)]
fn next_class(dfa: &mut Dfa, line: &[u8], at: &mut usize) -> Class {
    let (c, len) = dfa.locale.encoding().decode(line, *at);
    *at += len;
    dfa.alphabet.class_of(c)
}
