//! Sorts characters into classes that an automaton cannot tell apart, each on first sight.

use std::sync::Arc;

use super::nfa::{Atom, Nfa, Step};
use crate::bytes::FastMap;
use crate::locale::{Char, Encoding, INVALID, Locale};
use crate::matcher::look_table::LookTable;
use crate::matcher::setup::Setup;
use crate::syntax::{CharSet, Side};

/// A class of equivalent characters. It is also a column of a DFA's table.
pub type Symbol = u32;

/// Not classified yet.
pub const UNKNOWN: Symbol = 0;
/// A continuation byte, whose character is taken at its first byte.
pub const SKIP: Symbol = 1;
/// The edge of a line.
pub const EDGE: Symbol = 2;

/// All that the automaton can ask about a character.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
struct CharFacts {
    literal: Option<Char>,
    side: Side,
    /// A bit for each set that holds it.
    sets: Vec<u64>,
}

pub struct Alphabet {
    nfa: Arc<Nfa>,
    locale: &'static Locale,
    looks: Arc<LookTable>,
    pub encoding: Encoding,
    /// The symbols of the characters up to the highest seen so far.
    table: Vec<Symbol>,
    /// The symbols of the stray bytes, whose numbers are far above all others.
    strays: [Symbol; 0x100],
    /// The facts of the last character classified, whose neighbours mostly share its symbol.
    latest: CharFacts,
    latest_symbol: Symbol,
    facts: Vec<CharFacts>,
    by_facts: FastMap<CharFacts, Symbol>,
}

impl Alphabet {
    pub fn new(nfa: &Arc<Nfa>, setup: &Setup) -> Self {
        let mut table = vec![UNKNOWN; 0x100];
        if let Some(barrier) = setup.barrier {
            table[usize::from(barrier)] = EDGE;
        }
        // Without assertions, an edge need not make states of its own.
        let mut edge = CharFacts::default();
        if nfa.has_assertions {
            edge.side = Side::EDGE;
        }
        Self {
            nfa: Arc::clone(nfa),
            locale: setup.locale,
            looks: Arc::clone(&setup.looks),
            encoding: setup.encoding,
            table,
            strays: [UNKNOWN; 0x100],
            latest: CharFacts::default(),
            latest_symbol: UNKNOWN,
            facts: vec![edge; EDGE as usize + 1],
            by_facts: FastMap::default(),
        }
    }

    /// One more than the highest symbol so far.
    pub fn len(&self) -> usize {
        self.facts.len()
    }

    #[inline]
    pub fn side(&self, symbol: Symbol) -> Side {
        self.facts[symbol as usize].side
    }

    /// What a state must keep of that, once the character has been read.
    #[inline]
    pub fn passed_side(&self, symbol: Symbol) -> Side {
        Side(self.side(symbol).0 & self.nfa.remembers.0)
    }

    #[inline]
    pub fn is_taken_by(&self, step: Step, symbol: Symbol) -> bool {
        let facts = &self.facts[symbol as usize];
        let sets_near = |set: u32| facts.sets.get(set as usize / 64).unwrap_or(&0);
        step.atom().is_some_and(|atom| match atom {
            Atom::Char(c) => facts.literal == Some(c),
            Atom::Set(set) => sets_near(set) >> (set % 64) & 1 == 1,
        })
    }

    #[inline(always)]
    pub fn symbol(&mut self, c: Char) -> Symbol {
        match self.table.get(c as usize) {
            None | Some(&UNKNOWN) => self.classify(c),
            Some(&symbol) => symbol,
        }
    }

    /// The symbol of the character that starts at `at`, or of the edge there.
    #[inline(always)]
    pub fn symbol_after(&mut self, text: &[u8], at: usize) -> Symbol {
        if at == text.len() {
            EDGE
        } else {
            self.symbol(self.encoding.decode(text, at).0)
        }
    }

    #[inline(always)]
    pub fn symbol_before(&mut self, text: &[u8], at: usize) -> Symbol {
        if at == 0 {
            EDGE
        } else {
            self.symbol(self.encoding.decode_before(text, at).0)
        }
    }

    #[inline(never)]
    fn classify(&mut self, c: Char) -> Symbol {
        if let Some(byte) = c.checked_sub(INVALID) {
            if self.strays[byte as usize] == UNKNOWN {
                self.strays[byte as usize] = self.find_symbol(c);
            }
            return self.strays[byte as usize];
        }
        if self.table.len() <= c as usize {
            self.table
                .resize((c as usize + 1).next_multiple_of(0x100), UNKNOWN);
        }
        self.table[c as usize] = self.find_symbol(c);
        self.table[c as usize]
    }

    #[cold]
    fn find_symbol(&mut self, c: Char) -> Symbol {
        let add =
            |bits: u64, set: &Arc<CharSet>| bits << 1 | u64::from(set.contains(c, self.locale));
        let bits = |sets: &[Arc<CharSet>]| sets.iter().rfold(0, add);
        self.latest.literal = self.nfa.chars.binary_search(&c).is_ok().then_some(c);
        self.latest.side = self.looks.side_of(c, self.nfa.wants, self.locale);
        self.latest.sets.clear();
        self.latest.sets.extend(self.nfa.sets.chunks(64).map(bits));
        if self.latest_symbol == UNKNOWN || self.latest != self.facts[self.latest_symbol as usize] {
            let known = self.by_facts.get(&self.latest).copied();
            self.latest_symbol = known.unwrap_or_else(|| self.add_latest());
        }

        self.latest_symbol
    }

    fn add_latest(&mut self) -> Symbol {
        let symbol = self.facts.len() as Symbol;
        self.facts.push(self.latest.clone());
        self.by_facts.insert(self.latest.clone(), symbol);
        symbol
    }
}
