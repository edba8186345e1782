//! What the backtracker remembers about one line: the states that fail.
//!
//! A state is a choice, a position, and all else that the rest of the search can read: the groups
//! that will be referred to, the enclosing call, and which loops have matched nothing yet. Two
//! equal states have the same future, so one that has failed need never be explored again.
//!
//! ```text
//! (a|aa)*c on aaaa    the loop is at position 2 after `a`,`a` and again after `aa`
//!                     the second time, it fails at once
//! ```

use super::program::{CALL, CALL_KEY, LINE_END, Pc, Program, RegisterUse, Regs, UNSET, group_regs};
use crate::bytes::FastMap;

/// An instruction, the number of its context, and a position.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct MemoKey(Pc, u32, usize);

impl MemoKey {
    pub fn pc(self) -> Pc {
        self.0
    }

    pub fn at(self) -> usize {
        self.2
    }

    /// The same choice at another position.
    pub fn moved_to(self, at: usize) -> Self {
        Self(self.0, self.1, at)
    }
}

/// A set of states, as a bitmap in pages of neighbouring positions. Each page has a `T`.
#[derive(Default)]
struct MemoSet<T> {
    /// For the first state of each page, where its bits start in `words`.
    pages: FastMap<MemoKey, (usize, T)>,
    words: Vec<u64>,
    /// A page is `64 << page_shift` positions.
    page_shift: u32,
}

impl<T: Copy + PartialEq> MemoSet<T> {
    /// The key of the state's page, and its word and bit there.
    #[inline]
    fn locate(&self, state: MemoKey) -> (MemoKey, usize, u64) {
        let within = state.at() & ((64 << self.page_shift) - 1);
        let page = state.moved_to(state.at() - within);
        (page, within / 64, 1 << (within % 64))
    }

    /// The value of the state's page if it has one, and whether the state is in the set.
    #[inline]
    fn get(&self, state: MemoKey) -> Option<(T, bool)> {
        let (key, word, bit) = self.locate(state);
        let &(first, value) = self.pages.get(&key)?;
        Some((value, self.words[first + word] & bit != 0))
    }

    /// Returns false, and adds nothing, if the state's page has another value.
    #[inline]
    fn insert(&mut self, state: MemoKey, value: T, bytes: &mut usize) -> bool {
        let (key, word, bit) = self.locate(state);
        let (first, own) = *self.pages.entry(key).or_insert_with(|| {
            let first = self.words.len();
            self.words.resize(first + (1 << self.page_shift), 0);
            *bytes += ENTRY_BYTES + (8 << self.page_shift);
            (first, value)
        });
        if own == value {
            self.words[first + word] |= bit;
        }
        own == value
    }
}

#[derive(Default)]
pub struct Memo {
    failed: MemoSet<()>,
    /// Where the enclosing body ends, from a state that reaches its end. Neighbours mostly share
    /// one end, and the others are in `arrivals`.
    shared_arrivals: MemoSet<usize>,
    arrivals: FastMap<MemoKey, usize>,
    contexts: FastMap<Box<[usize]>, u32>,
    context: Vec<usize>,
    /// An estimate of the memory in use.
    pub bytes: usize,
}

/// What an entry of a hash table takes on average. While its table grows it may be 2.5 times that.
const ENTRY_BYTES: usize = 48;
/// From this length on, a line's states are kept in pages of 1,024 positions rather than 64.
const LONG_LINE: usize = 1 << 20;

impl Memo {
    /// Forgets everything, ready for a line of this length.
    #[inline]
    pub fn reset(&mut self, line_len: usize) {
        if self.bytes > 0 {
            *self = Self::default();
        }
        let page_shift = if line_len < LONG_LINE { 0 } else { 4 };
        self.failed.page_shift = page_shift;
        self.shared_arrivals.page_shift = page_shift;
    }

    /// The state at `pc` and `at`, and how many steps it cost to work out.
    pub fn state(&mut self, program: &Program, pc: Pc, at: usize, regs: &Regs) -> (MemoKey, u64) {
        let site = program.sites[pc as usize];
        self.context.clear();
        let mut empty_passes = 0;
        let mut scope = site.scope;
        while let Some(this) = scope.map(|index| program.scopes[index as usize]) {
            match regs[this.reg as usize] {
                // The loops whose passes are still empty are the innermost ones, so a count names
                // them.
                start if this.kind == RegisterUse::Loop && start == at => empty_passes += 1,
                _ if this.kind == RegisterUse::Loop => {}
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
        let outer = [regs[CALL_KEY as usize], regs[LINE_END as usize]];
        if outer != [UNSET; 2] {
            self.context.extend(outer);
        }
        // Contexts that need no table take the even numbers.
        if self.context.is_empty() {
            return (MemoKey(pc, 2 * empty_passes as u32, at), 2);
        }
        self.context.push(empty_passes);
        let cost = 4 + self.context.len() as u64;
        (MemoKey(pc, self.number_context(), at), cost)
    }

    fn number_context(&mut self) -> u32 {
        let known = self.contexts.get(&self.context[..]).copied();
        known.unwrap_or_else(|| {
            let number = 2 * self.contexts.len() as u32 + 1;
            self.bytes += ENTRY_BYTES + size_of_val(&self.context[..]);
            self.contexts.insert(self.context[..].into(), number);
            number
        })
    }

    pub fn has_failed(&self, state: MemoKey) -> bool {
        self.failed.get(state) == Some(((), true))
    }

    pub fn note_failure(&mut self, state: MemoKey) {
        self.failed.insert(state, (), &mut self.bytes);
    }

    pub fn arrival(&self, state: MemoKey) -> Option<usize> {
        match self.shared_arrivals.get(state)? {
            (end, true) => Some(end),
            (_, false) => self.arrivals.get(&state).copied(),
        }
    }

    pub fn note_arrival(&mut self, state: MemoKey, end: usize) {
        if !self.shared_arrivals.insert(state, end, &mut self.bytes) {
            self.bytes += ENTRY_BYTES;
            self.arrivals.insert(state, end);
        }
    }

    /// Equal calls get one number, so that states inside them can recur. `regs` are the caller's.
    pub fn number_call(&mut self, return_to: Pc, at: usize, regs: &Regs) -> usize {
        self.context.clear();
        self.context
            .extend(regs.iter().chain(&[return_to as usize, at]));
        self.context[CALL as usize] = UNSET;
        self.number_context() as usize
    }
}
