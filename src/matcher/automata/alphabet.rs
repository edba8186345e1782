//! Sorts characters into classes that an automaton cannot tell apart, each on first sight.

use std::sync::Arc;

use super::nfa::{Atom, Nfa, Step};
use crate::bytes::FastMap;
use crate::locale::{Char, Encoding, Locale};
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

/// Symbols are kept for so many neighbouring characters at a time, so that one emoji costs little.
const PAGE_LEN: usize = 0x100;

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
    /// The symbols of the first page of characters, and of each other page that has been met.
    table: Vec<Symbol>,
    /// Where in `table` each page is, in pages. It is 0 also for one that has not been met.
    page_places: Vec<u16>,
    /// The facts of the last character classified, whose neighbours mostly share its symbol.
    latest: CharFacts,
    latest_symbol: Symbol,
    facts: Vec<CharFacts>,
    by_facts: FastMap<CharFacts, Symbol>,
}

impl Alphabet {
    pub fn new(nfa: &Arc<Nfa>, setup: &Setup) -> Self {
        let mut table = vec![UNKNOWN; PAGE_LEN];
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
            page_places: Vec::new(),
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
        match self.index_of(c).map(|index| self.table[index]) {
            None | Some(UNKNOWN) => self.classify(c),
            Some(symbol) => symbol,
        }
    }

    /// Where `table` has the symbol of `c`, if it has its page.
    #[inline(always)]
    fn index_of(&self, c: Char) -> Option<usize> {
        match c as usize / PAGE_LEN {
            0 => Some(c as usize),
            page => {
                let place = *self.page_places.get(page).filter(|&&place| place > 0)?;
                Some(usize::from(place) * PAGE_LEN + c as usize % PAGE_LEN)
            }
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

    #[cold]
    fn classify(&mut self, c: Char) -> Symbol {
        let index = self.index_of(c).unwrap_or_else(|| self.add_page_of(c));
        self.table[index] = self.find_symbol(c);
        self.table[index]
    }

    /// Returns the index for `c`.
    fn add_page_of(&mut self, c: Char) -> usize {
        let page = c as usize / PAGE_LEN;
        let start = self.table.len();
        self.page_places
            .resize(self.page_places.len().max(page + 1), 0);
        self.page_places[page] = (start / PAGE_LEN) as u16;
        self.table.resize(start + PAGE_LEN, UNKNOWN);
        start + c as usize % PAGE_LEN
    }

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
