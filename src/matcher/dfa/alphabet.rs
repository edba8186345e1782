//! Sorts characters into classes that an automaton cannot tell apart, each on first sight.

use crate::locale::{Char, Encoding, Locale, is_continuation};
use crate::matcher::hash::FastMap;
use crate::matcher::nfa::{Atom, Nfa};
use crate::syntax::Side;

/// A class, which is also a column of the transition table.
pub type Class = u32;

/// Not classified yet, or not by this table.
pub const UNKNOWN: Class = 0;
/// A continuation byte, whose character was taken at its first byte.
pub const SKIP: Class = 1;
/// The end of the line.
pub const END: Class = 2;
/// No class: the column that says whether a match ended just before a state, or none is under way.
pub const MATCH_COLUMN: Class = 3;

const PAGE: usize = 256;

/// All that the automaton can ask about a character.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
struct Traits {
    literal: Option<Char>,
    side: Side,
    /// A bit for each set that holds it.
    sets: Vec<u64>,
}

pub struct Alphabet<'n> {
    nfa: &'n Nfa,
    locale: &'n Locale,
    /// The class of each byte that is a whole character.
    pub bytes: [Class; 256],
    /// How many entries of `bytes` have been filled in.
    pub known_bytes: usize,
    /// For valid UTF-8: the class that a byte (low) and the next (high) decide. Empty until needed.
    pub pairs: Vec<u8>,
    /// The classes of other characters.
    pages: Vec<Option<Box<[Class; PAGE]>>>,
    traits: Vec<Traits>,
    by_traits: FastMap<Traits, Class>,
}

impl<'n> Alphabet<'n> {
    pub fn new(nfa: &'n Nfa, locale: &'n Locale, terminator: u8) -> Self {
        let mut bytes = [UNKNOWN; 256];
        bytes[usize::from(terminator)] = END;
        let traits = vec![
            Traits {
                side: Side::EDGE,
                ..Traits::default()
            };
            MATCH_COLUMN as usize + 1
        ];
        Self {
            nfa,
            locale,
            bytes,
            known_bytes: 1,
            pairs: Vec::new(),
            pages: Vec::new(),
            traits,
            by_traits: FastMap::default(),
        }
    }

    /// One more than the highest class so far.
    pub fn len(&self) -> usize {
        self.traits.len()
    }

    #[inline]
    pub fn side(&self, class: Class) -> Side {
        self.traits[class as usize].side
    }

    #[inline]
    pub fn accepts(&self, atom: Atom, class: Class) -> bool {
        let traits = &self.traits[class as usize];
        match atom {
            Atom::Char(c) => traits.literal == Some(c),
            Atom::Set(set) => traits
                .sets
                .get(set as usize / 64)
                .is_some_and(|bits| bits >> (set % 64) & 1 == 1),
        }
    }

    #[inline(always)]
    pub fn known_class(&self, c: Char) -> Class {
        if c < self.locale.encoding().one_byte_chars() {
            self.bytes[c as usize]
        } else if let Some(Some(page)) = self.pages.get(c as usize / PAGE) {
            page[c as usize % PAGE]
        } else {
            UNKNOWN
        }
    }

    #[inline(always)]
    pub fn class_of(&mut self, c: Char) -> Class {
        match self.known_class(c) {
            UNKNOWN => self.classify(c),
            class => class,
        }
    }

    #[cold]
    fn classify(&mut self, c: Char) -> Class {
        let Self { nfa, locale, .. } = *self;
        let sets = nfa.sets.chunks(64).map(|sets| {
            sets.iter().rfold(0, |bits, set| {
                bits << 1 | u64::from(set.contains(c, locale))
            })
        });
        let literal = nfa.chars.binary_search(&c).is_ok().then_some(c);
        let traits = Traits {
            literal,
            side: Side::of(c, nfa.wants, locale),
            sets: sets.collect(),
        };
        let class = *self.by_traits.entry(traits).or_insert_with_key(|traits| {
            self.traits.push(traits.clone());
            self.traits.len() as Class - 1
        });
        if c < locale.encoding().one_byte_chars() {
            self.bytes[c as usize] = class;
            self.known_bytes += 1;
            self.fill_pairs(c as u8, class);
        } else {
            let page = c as usize / PAGE;
            self.pages.resize(self.pages.len().max(page + 1), None);
            self.pages[page].get_or_insert_with(|| Box::new([UNKNOWN; PAGE]))[c as usize % PAGE] =
                class;
            if !self.pairs.is_empty() {
                self.learn_pair(c, class);
            }
        }
        class
    }

    /// Starts keeping `pairs`.
    pub fn keep_pairs(&mut self) {
        if self.pairs.is_empty() {
            self.pairs = vec![UNKNOWN as u8; 1 << 16];
            for byte in 0..=0xFF {
                self.fill_pairs(
                    byte,
                    if is_continuation(byte) {
                        SKIP
                    } else {
                        self.bytes[usize::from(byte)]
                    },
                );
            }
            // Forgotten characters are classified again, and so reach the new table.
            self.pages.clear();
        }
    }

    fn fill_pairs(&mut self, first: u8, class: Class) {
        if let Ok(class) = u8::try_from(class) {
            self.pairs
                .iter_mut()
                .skip(first.into())
                .step_by(256)
                .for_each(|entry| *entry = class);
        }
    }

    /// Two bytes decide a class if all the characters that start with them agree.
    fn learn_pair(&mut self, c: Char, class: Class) {
        let Self { nfa, locale, .. } = *self;
        let is_alike = |other: Char| {
            nfa.chars.binary_search(&other).is_err()
                && Side::of(other, nfa.wants, locale) == self.side(class)
                && nfa.sets.iter().zip(0..).all(|(set, index)| {
                    set.contains(other, locale) == self.accepts(Atom::Set(index), class)
                })
        };
        let mut bytes = Vec::new();
        Encoding::Utf8.encode(c, &mut bytes);
        if let ([first, second] | [first, second, _], Ok(class)) = (&bytes[..], u8::try_from(class))
        {
            let index = usize::from(*first) | usize::from(*second) << 8;
            if self.pairs[index] != class
                && (bytes.len() == 2 || (c & !0x3F..=c | 0x3F).all(is_alike))
            {
                self.pairs[index] = class;
            }
        }
    }
}
