//! Builds a DFA's states and transitions, and keeps them while there is room.

use std::sync::Arc;

use super::oracle::NoOracle;
use super::strays::STRAY;
use super::table::{State, Table, UNBUILT};
use crate::bytes::FastMap;
use crate::locale::{Char, INVALID};
use crate::matcher::automata::alphabet::{Alphabet, Symbol};
use crate::matcher::automata::nfa::{Direction, Nfa};
use crate::matcher::automata::stepper::{Chunk, Input, Stepper};
use crate::matcher::setup::Setup;
use crate::syntax::{LookTest, Side};

const FIRST_WIDTH: u32 = 16;
/// What a state costs besides its row and its threads.
const BOOKKEEPING_BYTES: usize = 112;
/// A large automaton has a larger cache.
const CACHE_BYTES_PER_STEP: usize = 512;
const MAX_STEP_CACHE_BYTES: usize = 128 << 20;
/// The text that a state must serve for a full cache to grow, and for it to be worth filling again.
const PROMISING_BYTES: usize = 8;
const WORTHWHILE_BYTES: usize = 48;
/// With this many states for each step, the branches are multiplying each other's states. Each
/// edit allows four times as many.
const STATES_PER_STEP: usize = 2;
/// Such a DFA is better split, unless each state serves this much.
const WELL_USED_BYTES: usize = 512;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Mode {
    /// Matches start anywhere, and every end is seen.
    Unanchored,
    /// Matches start where the run does, and every end is seen.
    Anchored,
    /// The same, but threads keep their priority and a match drops those below it. So the last end
    /// seen is Perl's.
    Ordered,
}

#[derive(Clone, Default, PartialEq, Eq, Hash)]
struct Key {
    passed: Side,
    matched: bool,
    threads: Vec<Chunk>,
    /// What the oracle has said about this position. Such a state lasts only for part of a step.
    answers: Vec<(u16, bool)>,
}

/// A transition that depends on whether the body of some look-around matches. It is left out of
/// the table, and is tried again from the state for the answer.
#[derive(Clone, Copy)]
pub(super) struct Question {
    pub body: u16,
    pub answered: [State; 2],
}

/// States for so many sides passed are found without hashing.
const MAIN_ENTRIES: usize = 256;

pub struct Dfa {
    pub nfa: Arc<Nfa>,
    pub mode: Mode,
    pub alphabet: Alphabet,
    stepper: Stepper,
    pub(super) table: Table,
    keys: Vec<Arc<Key>>,
    states: FastMap<Arc<Key>, State>,
    scratch: Key,
    /// By the place of their transitions in the table, and the one that was last built.
    pub(super) questions: Vec<Option<Question>>,
    pub(super) last_question: Option<Question>,
    /// In an anchored DFA, the state from which nothing can match. All others are above it.
    pub dead: State,
    /// Where runs begin, for each side passed.
    main_entries: [State; MAIN_ENTRIES],
    /// States that a caller holds. They are renumbered when the cache is emptied, which spoils all
    /// others.
    pub(super) held: Vec<State>,
    pub bytes_used: usize,
    bytes_allowed: usize,
    first_bytes_allowed: usize,
    max_bytes: usize,
    /// Text scanned, which callers add to, and states built, since the cache was last full.
    pub scanned: usize,
    built: usize,
    /// The cache filled up with states that served too little text to repay building them.
    pub has_exploded: bool,
    /// Nothing can take its place, so it must go on however it fares.
    pub is_last_resort: bool,
    /// Two smaller ones can.
    pub can_split: bool,
    pub clearings: u64,
    /// How many transitions were built that are still in the cache.
    pub transitions: u64,
}

impl Dfa {
    pub fn new(nfa: Arc<Nfa>, mode: Mode, setup: &Setup) -> Self {
        let tuning = &setup.tuning;
        let for_steps = (CACHE_BYTES_PER_STEP * nfa.steps.len() * (nfa.edits + 1))
            .min(MAX_STEP_CACHE_BYTES)
            .min(128 * tuning.cache_bytes);
        let mut dfa = Self {
            mode,
            alphabet: Alphabet::new(&nfa, setup),
            stepper: Stepper::new(&nfa),
            nfa,
            table: Table::new(FIRST_WIDTH),
            keys: Vec::new(),
            states: FastMap::default(),
            scratch: Key::default(),
            questions: Vec::new(),
            last_question: None,
            dead: UNBUILT,
            main_entries: [UNBUILT; MAIN_ENTRIES],

            held: Vec::new(),
            bytes_used: 0,
            bytes_allowed: tuning.cache_bytes + for_steps,
            first_bytes_allowed: tuning.cache_bytes + for_steps,
            max_bytes: tuning.max_cache_bytes,
            scanned: 0,
            built: 0,
            has_exploded: false,
            is_last_resort: mode != Mode::Unanchored,
            can_split: false,
            clearings: 0,
            transitions: 0,
        };
        dfa.dead = dfa.intern(&Key::default());
        dfa
    }

    /// The state in which a run begins at position `at`.
    #[inline(always)]
    pub fn entry(&mut self, text: &[u8], at: usize) -> State {
        let passed = if self.nfa.has_assertions {
            let symbol = match self.nfa.direction {
                Direction::Forward => self.alphabet.symbol_before(text, at),
                Direction::Reverse => self.alphabet.symbol_after(text, at),
            };
            self.alphabet.passed_side(symbol)
        } else {
            Side::default()
        };
        match self.main_entries.get(passed.0 as usize) {
            None | Some(&UNBUILT) => self.build_entry(passed),
            Some(&known) => known,
        }
    }

    #[cold]
    fn build_entry(&mut self, passed: Side) -> State {
        let mut key = Key {
            passed,
            ..Key::default()
        };
        key.threads
            .extend((self.mode != Mode::Unanchored).then(|| Chunk::of(0)));
        let state = self.intern(&key);
        if let Some(known) = self.main_entries.get_mut(passed.0 as usize) {
            *known = state;
        }
        state
    }

    /// The state after the character that starts at `at`, and its length.
    #[inline(always)]
    pub fn step_forward(&mut self, state: State, text: &[u8], at: usize) -> (State, usize) {
        self.step_forward_asking(state, text, at, &mut NoOracle)
    }

    /// The state after the character that ends at `end`, and its length.
    #[inline(always)]
    pub fn step_backward(&mut self, state: State, text: &[u8], end: usize) -> (State, usize) {
        self.step_backward_asking(state, text, end, &mut NoOracle)
    }

    /// Makes `STRAY` stand for every stray byte. Returns false if the automaton tells them apart.
    pub(super) fn learn_strays(&mut self) -> bool {
        let symbol = self.alphabet.symbol(INVALID + Char::from(STRAY));
        self.table.learn(&[STRAY], symbol);
        (0x80..STRAY).all(|byte| self.alphabet.symbol(INVALID + Char::from(byte)) == symbol)
    }

    /// `UNBUILT` if that is a question for an oracle.
    #[inline(always)]
    pub fn step(&mut self, state: State, symbol: Symbol) -> State {
        match self.table.get(state, symbol) {
            UNBUILT => self.build(state, symbol),
            next => next,
        }
    }

    #[cold]
    pub(super) fn build(&mut self, mut state: State, symbol: Symbol) -> State {
        if symbol >= self.table.width() || self.bytes_used > self.bytes_allowed && !self.may_grow()
        {
            state = self.clear(state);
        }
        self.transitions += 1;
        let mut to = std::mem::take(&mut self.scratch);
        let from = Arc::clone(&self.keys[self.table.number(state)]);
        self.advance(&from, symbol, true, &mut to);
        if let Some(body) = self.deciding_body(&from, symbol, &to) {
            self.scratch = to;
            self.add_question(state + symbol, &from, body);
            return UNBUILT;
        }
        let is_over = self.mode != Mode::Unanchored && to.threads.is_empty();
        let passed = self.alphabet.passed_side(symbol);
        to.passed = if is_over { Side::default() } else { passed };
        let next = self.intern(&to);
        self.scratch = to;
        self.table.set(state, symbol, next);
        next
    }

    /// Look-around that has no answer yet holds or fails by the `assumption`.
    fn advance(&mut self, from: &Key, symbol: Symbol, assumption: bool, to: &mut Key) {
        let knowledge = &mut self.stepper.knowledge;
        knowledge.answers.clone_from(&from.answers);
        knowledge.assumption = assumption;
        knowledge.assumed.clear();
        let advance = match self.mode {
            Mode::Unanchored => Stepper::advance_and_restart,
            Mode::Anchored => Stepper::advance,
            Mode::Ordered => Stepper::advance_in_order,
        };
        let input = Input {
            passed: from.passed,
            symbol,
            alphabet: &self.alphabet,
        };
        to.matched = advance(&mut self.stepper, &from.threads, input, &mut to.threads);
    }

    /// A body that must be asked about, given the move in which all unanswered look-around holds.
    fn deciding_body(&mut self, from: &Key, symbol: Symbol, if_all_hold: &Key) -> Option<u16> {
        let first = *self.stepper.knowledge.assumed.first()?;
        let is_other = |&test: &LookTest| test != first;
        let has_others = |this: &Self| this.stepper.knowledge.assumed.iter().any(is_other);
        let had_others = has_others(self);
        let mut if_none_holds = Key::default();
        self.advance(from, symbol, false, &mut if_none_holds);
        let is_same = if_none_holds.matched == if_all_hold.matched
            && if_none_holds.threads == if_all_hold.threads;
        // A mix of answers gives threads between those of the two extremes, unless order matters.
        let may_mix = self.mode == Mode::Ordered && (had_others || has_others(self));
        first.body.filter(|_| !is_same || may_mix)
    }

    fn add_question(&mut self, place: State, from: &Key, body: u16) {
        let answered = [false, true].map(|answer| {
            let mut key = from.clone();
            key.matched = false;
            key.answers.push((body, answer));
            self.intern(&key)
        });
        let place = place as usize;
        let added = (place + 1).saturating_sub(self.questions.len());
        self.questions.extend(std::iter::repeat_n(None, added));
        self.bytes_used += added * size_of::<Option<Question>>();
        self.last_question = Some(Question { body, answered });
        self.questions[place] = self.last_question;
    }

    /// Judges a full cache by how much text its states have served.
    fn may_grow(&mut self) -> bool {
        let served = std::mem::take(&mut self.scanned) / std::mem::take(&mut self.built).max(1);
        let is_product =
            self.keys.len() > (STATES_PER_STEP << (2 * self.nfa.edits)) * self.nfa.steps.len();
        if self.can_split && is_product && served < WELL_USED_BYTES {
            self.has_exploded = true;
            return false;
        }
        if (served >= PROMISING_BYTES || self.is_last_resort) && self.bytes_allowed < self.max_bytes
        {
            self.bytes_allowed *= 2;
            return true;
        }
        if self.is_last_resort && served < PROMISING_BYTES {
            // A large cache that does not help is only slower to fill.
            self.max_bytes = self.first_bytes_allowed;
            self.bytes_allowed = self.first_bytes_allowed;
        }
        self.has_exploded |= served < WORTHWHILE_BYTES && !self.is_last_resort;
        false
    }

    fn intern(&mut self, key: &Key) -> State {
        if let Some(&state) = self.states.get(key) {
            return state;
        }
        let state = self.table.add_row(key.matched);
        self.bytes_used += self.table.width() as usize * size_of::<State>()
            + size_of_val(&key.threads[..])
            + BOOKKEEPING_BYTES;
        self.built += 1;
        let key = Arc::new(key.clone());
        self.keys.push(Arc::clone(&key));
        self.states.insert(key, state);
        state
    }

    /// Empties the cache and makes room for every symbol. Returns the new number of `state`.
    fn clear(&mut self, state: State) -> State {
        self.held.push(state);
        let key_of = |&held: &State| Arc::clone(&self.keys[self.table.number(held)]);
        let kept: Vec<Arc<Key>> = self.held.iter().map(key_of).collect();
        let symbols = self.alphabet.len() as u32;
        // Twice an odd number spreads a column over the sets of the processor's cache.
        let wider = (symbols + symbols / 2).next_multiple_of(4) + 2;
        let is_narrow = symbols > self.table.width();
        let width = if is_narrow { wider } else { 0 };
        self.table.clear(width);
        self.keys.clear();
        self.questions.clear();
        self.states.clear();
        self.main_entries.fill(UNBUILT);

        self.bytes_used = 0;
        self.transitions = 0;
        self.clearings += 1;
        self.dead = self.intern(&Key::default());
        self.held = kept.iter().map(|key| self.intern(key)).collect();
        self.held.pop().unwrap_or(self.dead)
    }
}
