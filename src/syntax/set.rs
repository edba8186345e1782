//! Sets of characters. Membership is asked one character at a time, so no table is built up front.

use super::Word;
use super::unicode::Property;
use crate::locale::{Bracket, Case, Char, INVALID, LAST_CHAR, Locale, NamedClass};

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct CharSet {
    /// Both ends are included.
    pub ranges: Vec<(Char, Char)>,
    pub members: Vec<Member>,
    pub negated: bool,
    /// Applies to `ranges` and to collated members. Classes ignore it.
    pub case: Case,
    /// The pattern lists `ranges` itself, as a Perl class does and `.` or `\s` does not.
    pub is_written: bool,
}

/// A part of a set that is known only by asking.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Member {
    Class(NamedClass),
    /// A bracket expression that the locale's collation decides.
    Collated(Bracket),
    Word(Word),
    Property(Property),
    Set(CharSet),
    /// The characters that an odd number of these sets have.
    OddOf(Vec<CharSet>),
}

impl CharSet {
    pub fn of(ranges: impl IntoIterator<Item = (Char, Char)>) -> Self {
        Self {
            ranges: ranges.into_iter().collect(),
            ..Self::default()
        }
    }

    pub fn with(member: Member) -> Self {
        Self {
            members: vec![member],
            ..Self::default()
        }
    }

    /// A class such as `alpha`, in ASCII.
    pub fn ascii_class(name: &[u8]) -> Option<Self> {
        // Each pair of bytes is a range.
        let ranges: &[u8] = match name {
            b"alnum" => b"09AZaz",
            b"alpha" => b"AZaz",
            b"ascii" => b"\0\x7F",
            b"blank" => b"\t\t  ",
            b"cntrl" => b"\0\x1F\x7F\x7F",
            b"digit" => b"09",
            b"graph" => b"!~",
            b"lower" => b"az",
            b"print" => b" ~",
            b"punct" => b"!/:@[`{~",
            b"space" => b"\t\r  ",
            b"upper" => b"AZ",
            b"word" => b"09AZ__az",
            b"xdigit" => b"09AFaf",
            _ => return None,
        };
        let range = |pair: &[u8]| (pair[0].into(), pair[1].into());
        Some(Self::of(ranges.chunks(2).map(range)))
    }

    /// Every character and every stray byte.
    pub fn anything() -> Self {
        Self::of([(0, LAST_CHAR)])
    }

    pub fn union(self, other: Self) -> Self {
        let mut all = if self.negated || self.case != Case::Exact {
            Self::with(Member::Set(self))
        } else {
            self
        };
        all.members.push(Member::Set(other));
        all
    }

    pub fn intersection(self, other: Self) -> Self {
        self.negated_if(true)
            .union(other.negated_if(true))
            .negated_if(true)
    }

    pub fn symmetric_difference(self, other: Self) -> Self {
        Self::with(Member::OddOf(vec![self, other]))
    }

    pub fn negated_if(mut self, negate: bool) -> Self {
        self.negated ^= negate;
        self
    }

    pub fn contains(&self, c: Char, locale: &Locale) -> bool {
        if c >= INVALID {
            return !self.negated && self.ranges_have(c);
        }
        let is_classed = |member: &Member| match member {
            Member::Class(class) => locale.is_in(c, *class),
            Member::Word(word) => word.contains(c, locale),
            Member::Property(property) => property.contains(c, locale),
            Member::Set(set) => set.contains(c, locale),
            Member::OddOf(sets) => {
                sets.iter().filter(|set| set.contains(c, locale)).count() % 2 == 1
            }
            Member::Collated(_) => false,
        };
        let is_listed = |&c: &Char| self.lists(c, locale);
        let found = is_listed(&c)
            || self.members.iter().any(is_classed)
            || self.case != Case::Exact && self.case.variants(locale, c).iter().any(is_listed);
        found != self.negated
    }

    fn lists(&self, c: Char, locale: &Locale) -> bool {
        let collates = |member: &Member| matches!(member, Member::Collated(bracket) if locale.collates_in(bracket, &[c]));
        self.ranges_have(c) || self.members.iter().any(collates)
    }

    fn ranges_have(&self, c: Char) -> bool {
        let has_it = |&(low, high): &(Char, Char)| (low..=high).contains(&c);
        self.ranges.iter().any(has_it)
    }

    /// The set's characters, if it only lists a few one by one, as for the cases of a letter.
    pub fn listed(&self) -> Option<impl Iterator<Item = Char>> {
        let is_list = !self.negated
            && self.members.is_empty()
            && self.ranges.len() <= 4
            && self.ranges.iter().all(|(low, high)| low == high);
        is_list.then(|| self.ranges.iter().map(|&(c, _)| c))
    }

    /// The ranges, if they alone say what is in the set, and end in valid characters.
    pub fn plain_ranges(&self) -> Option<&[(Char, Char)]> {
        let is_valid = |c: Char| char::from_u32(c).is_some();
        let mut ranges = self.ranges.iter();
        let is_plain = !self.negated
            && self.members.is_empty()
            && self.case == Case::Exact
            && ranges.all(|&(low, high)| is_valid(low) && is_valid(high));
        is_plain.then_some(&self.ranges)
    }

    /// The set's characters beyond ASCII, if they are plainly no more than `limit`.
    pub fn beyond_ascii(&self, limit: usize, locale: &Locale) -> Option<Vec<Char>> {
        if self.negated {
            return None;
        }
        let mut chars = Vec::new();
        for member in &self.members {
            match member {
                Member::Word(Word::Ascii) => {}
                Member::Set(set) => chars.extend(set.beyond_ascii(limit, locale)?),
                _ => return None,
            }
        }
        for &(low, high) in &self.ranges {
            if (high - low) as usize + chars.len() > limit + 0x80 {
                return None;
            }
            match self.case {
                Case::Exact => chars.extend(low.max(0x80)..=high),
                case => {
                    let variants = (low..=high).flat_map(|c| case.variants(locale, c));
                    chars.extend(variants.filter(|&c| c >= 0x80));
                }
            }
        }
        Some(chars)
    }
}
