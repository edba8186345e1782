//! What the backtracker remembers about one line: states that fail, and the calls in progress.
//!
//! A state is a choice, a position, and all else that the rest of the search can read: the groups
//! that will be referred to, the enclosing call, and which loops have matched nothing yet. Two
//! equal states have the same future, so one that has failed need never be explored again.
//!
//! ```text
//! (a|aa)*c on aaaa    the loop is at position 2 after `a`,`a` and again after `aa`
//!                     the second time, it fails at once
//! ```

use std::rc::Rc;

use super::program::{CALL, Pc, Program, Regs, ScopeKind, UNSET, group_regs};
use crate::bytes::FastMap;

/// An instruction, the number of its context, and a position.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct State(Pc, u32, usize);

impl State {
    pub fn pc(self) -> Pc {
        self.0
    }

    pub fn at(self) -> usize {
        self.2
    }

    fn neighbourhood(self) -> Self {
        Self(self.0, self.1, self.2 & !63)
    }

    fn bit(self) -> u64 {
        1 << (self.2 & 63)
    }
}

/// A subroutine call in progress. Equal calls get one number, so that states inside them can recur.
#[derive(PartialEq, Eq, Hash)]
pub struct Call {
    pub group: u32,
    pub at: usize,
    pub return_to: Pc,
    /// The caller's registers, which name its own call in turn.
    pub regs: Box<Regs>,
}

#[derive(Default)]
pub struct Memory {
    /// Each key's position is a multiple of 64, and its value has a bit for each position from
    /// there.
    failed: FastMap<State, u64>,
    /// Where the enclosing body ends, from a state that reaches its end.
    /// Neighbours mostly share one end, and are then kept together as in `failed`.
    shared_arrivals: FastMap<State, (u64, usize)>,
    arrivals: FastMap<State, usize>,
    contexts: FastMap<Box<[usize]>, u32>,
    context: Vec<usize>,
    calls: Vec<Rc<Call>>,
    call_numbers: FastMap<Rc<Call>, usize>,
    /// An estimate of the memory in use.
    pub bytes: usize,
}

const ENTRY_BYTES: usize = 48;

impl Memory {
    pub fn clear(&mut self) {
        if self.bytes > 0 {
            *self = Self::default();
        }
    }

    /// The state at `pc` and `at`, and how many steps it cost to work out.
    pub fn state(&mut self, program: &Program, pc: Pc, at: usize, regs: &Regs) -> (State, u64) {
        let site = program.sites[pc as usize];
        self.context.clear();
        let mut empty_passes = 0;
        let mut scope = site.scope;
        while let Some(this) = scope.map(|index| program.scopes[index as usize]) {
            match regs[this.reg as usize] {
                // The loops whose passes are still empty are the innermost ones, so a count names
                // them.
                start if this.kind == ScopeKind::Loop && start == at => empty_passes += 1,
                _ if this.kind == ScopeKind::Loop => {}
                end => self.context.push(end),
            }
            scope = this.parent;
        }
        for (index, &group) in program.referenced.iter().enumerate() {
            let live = site.live.checked_shr(2 * index as u32).unwrap_or(3);
            let group = &regs[group_regs(group) as usize..];
            if live & 1 != 0 {
                self.context.extend(&group[..2]);
            }
            if live & 2 != 0 {
                self.context.push(group[2]);
            }
        }
        if regs[CALL as usize] != UNSET {
            self.context.push(regs[CALL as usize]);
        }
        // Contexts that need no table take the even numbers.
        if self.context.is_empty() {
            return (State(pc, 2 * empty_passes as u32, at), 2);
        }
        self.context.push(empty_passes);
        let number = self
            .contexts
            .get(&self.context[..])
            .copied()
            .unwrap_or_else(|| {
                let number = 2 * self.contexts.len() as u32 + 1;
                self.bytes += ENTRY_BYTES + size_of_val(&self.context[..]);
                self.contexts.insert(self.context[..].into(), number);
                number
            });
        (State(pc, number, at), 4 + self.context.len() as u64)
    }

    pub fn has_failed(&self, state: State) -> bool {
        self.failed
            .get(&state.neighbourhood())
            .is_some_and(|bits| bits & state.bit() != 0)
    }

    pub fn note_failure(&mut self, state: State) {
        let bits = self.failed.entry(state.neighbourhood()).or_default();
        if *bits == 0 {
            self.bytes += ENTRY_BYTES;
        }
        *bits |= state.bit();
    }

    pub fn arrival(&self, state: State) -> Option<usize> {
        let &(bits, end) = self.shared_arrivals.get(&state.neighbourhood())?;
        if bits & state.bit() != 0 {
            Some(end)
        } else {
            self.arrivals.get(&state).copied()
        }
    }

    pub fn note_arrival(&mut self, state: State, end: usize) {
        let (bits, shared_end) = self
            .shared_arrivals
            .entry(state.neighbourhood())
            .or_insert((0, end));
        if *bits == 0 || *shared_end != end {
            self.bytes += ENTRY_BYTES;
        }
        if *shared_end == end {
            *bits |= state.bit();
        } else {
            self.arrivals.insert(state, end);
        }
    }

    pub fn call(&self, number: usize) -> Option<&Rc<Call>> {
        self.calls.get(number)
    }

    pub fn number_call(&mut self, call: Call) -> usize {
        *self
            .call_numbers
            .entry(Rc::new(call))
            .or_insert_with_key(|call| {
                self.bytes += 2 * ENTRY_BYTES + size_of_val(&*call.regs);
                self.calls.push(Rc::clone(call));
                self.calls.len() - 1
            })
    }
}
