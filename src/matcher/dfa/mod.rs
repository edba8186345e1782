//! A lazy DFA: states are built as the text calls for them, in a cache of bounded size.
//!
//! A match is seen one character late, when the assertions at its end can be decided.

mod alphabet;
mod lanes;
mod select;
mod simulate;
mod spans;
mod threads;

use std::rc::Rc;

pub use select::LineDfa;
pub use spans::SpanDfa;

use super::hash::FastMap;
use super::nfa::Nfa;
use crate::locale::{Char, Locale};
use crate::syntax::Side;
use alphabet::{Alphabet, Class, END, MATCH_COLUMN, SKIP};
use lanes::{Columns, LANES};
use threads::{Chunk, Stepper};

/// The offset of a state's row in the table.
type State = u32;

/// A transition that is not built yet. Its row leads to itself.
const UNBUILT: State = 0;
/// The rows of `UNBUILT`, `matched()` and `dead()` come first, then that of `line_start()`.
const FIXED_ROWS: usize = 3;

/// Tests shrink the cache, so that it overflows often.
const BASE_CACHE_BYTES: usize = if cfg!(test) { 1 << 12 } else { 2 << 20 };
const CACHE_BYTES_PER_STEP: usize = if cfg!(test) { 0 } else { 512 };
const MAX_CACHE_BYTES: usize = 128 << 20;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Mode {
    /// Matches start anywhere, and the first to end settles the line.
    AnyMatch,
    /// Matches start anywhere, and every end is reported.
    AllEnds,
    /// Matches start where the run does, and every end is reported.
    Anchored,
}

#[derive(Clone, Default, PartialEq, Eq, Hash)]
struct Key {
    passed: Side,
    matched: bool,
    threads: Vec<Chunk>,
}

struct Dfa<'n> {
    nfa: &'n Nfa,
    locale: &'n Locale,
    mode: Mode,
    /// No match can start once a line has begun.
    is_anchored: bool,
    alphabet: Alphabet<'n>,
    stepper: Stepper<'n>,
    /// Every entry is the offset of a row, and every class is below `stride`.
    table: Vec<State>,
    stride: u32,
    keys: Vec<Rc<Key>>,
    states: FastMap<Rc<Key>, State>,
    scratch: Key,
    /// The state in which to begin, for each side passed.
    entries: [State; Side::COUNT],
    /// States that a caller holds. They are renumbered when the cache is emptied.
    held: [State; LANES],
    bytes_used: usize,
    /// How many times the cache was emptied, and how many of those were for being full.
    clearings: u64,
    overflows: u64,
    /// How many states, and transitions, were ever built.
    built: u64,
    transitions: u64,
    columns: Columns,
}

impl<'n> Dfa<'n> {
    fn new(nfa: &'n Nfa, mode: Mode, locale: &'n Locale, terminator: u8) -> Self {
        let mut dfa = Self {
            nfa,
            locale,
            mode,
            is_anchored: mode == Mode::Anchored || mode == Mode::AnyMatch && nfa.is_anchored(),
            alphabet: Alphabet::new(nfa, locale, terminator),
            stepper: Stepper::new(nfa),
            table: Vec::new(),
            stride: 17,
            keys: Vec::new(),
            states: FastMap::default(),
            scratch: Key::default(),
            entries: [UNBUILT; Side::COUNT],
            held: [UNBUILT; LANES],
            bytes_used: 0,
            clearings: 0,
            overflows: 0,
            built: 0,
            transitions: 0,
            columns: Columns::new(),
        };
        dfa.lay_fixed_rows();
        dfa
    }

    /// In `AnyMatch` mode, the line matches. Its row leads to itself.
    #[inline]
    fn matched(&self) -> State {
        self.stride
    }

    /// Nothing more can match on this line.
    #[inline]
    fn dead(&self) -> State {
        2 * self.stride
    }

    #[inline]
    fn line_start(&self) -> State {
        3 * self.stride
    }

    #[inline]
    fn follows_match(&self, state: State) -> bool {
        self.table[(state + MATCH_COLUMN) as usize] == self.matched()
    }

    /// Whether no match is under way.
    #[inline]
    fn is_idle(&self, state: State) -> bool {
        self.table[(state + MATCH_COLUMN) as usize] == self.dead()
    }

    fn lay_fixed_rows(&mut self) {
        for row in [UNBUILT, self.matched(), self.dead()] {
            self.table
                .extend(std::iter::repeat_n(row, self.stride as usize));
        }
        let dead = self.dead();
        self.table[(dead + END) as usize] = self.line_start();
        self.entry(Side::EDGE);
    }

    #[inline]
    fn entry(&mut self, passed: Side) -> State {
        if self.entries[usize::from(passed.0)] == UNBUILT {
            let threads = if self.mode == Mode::Anchored {
                vec![Chunk::of(0)]
            } else {
                Vec::new()
            };
            self.entries[usize::from(passed.0)] = self.intern(&Key {
                passed,
                matched: false,
                threads,
            });
        }
        self.entries[usize::from(passed.0)]
    }

    fn intern(&mut self, key: &Key) -> State {
        if let Some(&state) = self.states.get(key) {
            return state;
        }
        const BOOKKEEPING_BYTES: usize = 112;
        let state = self.table.len() as State;
        self.table
            .resize(self.table.len() + self.stride as usize, UNBUILT);
        self.table[(state + SKIP) as usize] = state;
        if key.matched {
            self.table[(state + MATCH_COLUMN) as usize] = self.matched();
        } else if key.threads.is_empty() {
            self.table[(state + MATCH_COLUMN) as usize] = self.dead();
        }
        self.bytes_used += self.stride as usize * size_of::<State>()
            + size_of_val(&key.threads[..])
            + BOOKKEEPING_BYTES;
        self.built += 1;
        let key = Rc::new(key.clone());
        self.keys.push(Rc::clone(&key));
        self.states.insert(key, state);
        state
    }

    /// Empties the cache and makes room for every class. Returns the new number of `state`.
    #[cold]
    fn clear(&mut self, state: State) -> State {
        let (keys, old_stride) = (std::mem::take(&mut self.keys), self.stride);
        if self.alphabet.len() > self.stride as usize {
            // An odd length spreads a column over the sets of the processor's cache.
            self.stride = (self.alphabet.len() + self.alphabet.len() / 3) as u32 | 1;
        }
        self.table.clear();
        self.states.clear();
        self.entries.fill(UNBUILT);
        self.bytes_used = 0;
        self.clearings += 1;
        self.lay_fixed_rows();
        let renumber = |dfa: &mut Self, state: State| match (state / old_stride) as usize {
            row @ ..FIXED_ROWS => row as u32 * dfa.stride,
            row => dfa.intern(&keys[row - FIXED_ROWS]),
        };
        self.held = self.held.map(|held| renumber(self, held));
        renumber(self, state)
    }

    /// The state after `c`. Building it may empty the cache, which spoils all other states but `held`.
    #[inline(always)]
    fn next(&mut self, mut state: State, c: Char) -> State {
        let class = self.alphabet.class_of(c);
        if class >= self.stride {
            state = self.clear(state);
        }
        self.next_by_class(state, class)
    }

    #[inline(always)]
    fn next_by_class(&mut self, state: State, class: Class) -> State {
        match self.table[(state + class) as usize] {
            UNBUILT => self.build(state, class),
            next => next,
        }
    }

    #[cold]
    fn build(&mut self, mut state: State, class: Class) -> State {
        let budget =
            MAX_CACHE_BYTES.min(BASE_CACHE_BYTES + CACHE_BYTES_PER_STEP * self.nfa.steps.len());
        if self.bytes_used > budget && self.keys.len() > 2 * LANES {
            state = self.clear(state);
            self.overflows += 1;
        }
        self.transitions += 1;
        let mut to = std::mem::take(&mut self.scratch);
        let from = &self.keys[(state / self.stride) as usize - FIXED_ROWS];
        to.passed = self.alphabet.side(class);
        to.matched = match self.mode {
            Mode::Anchored => self.stepper.advance(
                &from.threads,
                from.passed,
                class,
                &self.alphabet,
                &mut to.threads,
            ),
            _ => self.stepper.advance_and_restart(
                &from.threads,
                from.passed,
                class,
                &self.alphabet,
                &mut to.threads,
            ),
        };
        let next = match self.mode {
            Mode::AnyMatch if to.matched => self.matched(),
            Mode::AnyMatch if class == END => self.line_start(),
            _ if self.is_anchored && !to.matched && to.threads.is_empty() => self.dead(),
            _ => self.intern(&to),
        };
        self.scratch = to;
        self.table[(state + class) as usize] = next;
        next
    }
}
