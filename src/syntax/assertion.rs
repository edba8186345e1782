//! Tests of a position. Nearly all need only the character on each side of it.

use super::unicode;
use crate::locale::{Char, INVALID, Locale, is_ascii_word};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Assertion {
    LineStart,
    LineEnd,
    /// Perl's `^` under `(?m)`.
    AfterNewline,
    /// Perl's `$` under `(?m)`.
    BeforeNewline,
    Word(Word, Boundary),
    /// Look-around, as the matcher rewrites it for its automata. No parser makes one.
    Look(LookTest),
}

/// A test of look-around. It holds if the character on one side passes the guard and the body matches,
/// or if it is negated, unless they do. `(?!\d)` is all guard, and `(?=ab)` has the guard `a` and a
/// body.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct LookTest {
    /// The bit that stands for a set of characters, and `Side::EDGE` if the end of the text passes too.
    /// With none, anything passes.
    pub guard: Side,
    /// The body matches only at the start of a line or at the end of the text, as `(?m)^a|\z` does.
    pub is_between_lines: bool,
    /// An index into the matcher's table of bodies.
    pub body: Option<u16>,
    pub behind: bool,
    pub negated: bool,
}

impl LookTest {
    #[inline]
    pub fn passes_guard(self, before: Side, after: Side) -> bool {
        let side = if self.behind { before } else { after };
        let is_between_lines = before.has(Side::NEWLINE) || [before, after].contains(&Side::EDGE);
        (self.guard == Side::default() || side.has(self.guard))
            && (is_between_lines || !self.is_between_lines)
    }
}

/// Whose idea of a word character applies.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Word {
    Locale,
    Ascii,
    Unicode,
    /// The locale's, but an invalid byte is not known to be none.
    Strict,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Boundary {
    Either,
    Neither,
    Start,
    End,
    /// No word character comes before: the left half of `-w`.
    NoneBefore,
    /// No word character comes after: the right half of `-w`.
    NoneAfter,
}

/// All that assertions can know about one side of a position.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Side(pub u32);

impl Side {
    /// The bits from here up stand for the guards of look-around.
    pub const FIRST_GUARD: u32 = 6;
    /// The line has no character there.
    pub const EDGE: Self = Self(1);
    pub const NEWLINE: Self = Self(2);
    const INVALID: Self = Self(32);

    /// Describes `c`, as far as `wanted` asks.
    #[inline]
    pub fn of(c: Char, wanted: Self, locale: &Locale) -> Self {
        let mut side = match c {
            0x0A => Self::NEWLINE.0 & wanted.0,
            INVALID.. => Self::INVALID.0 & wanted.0,
            _ => 0,
        };
        for word in [Word::Locale, Word::Ascii, Word::Unicode] {
            if wanted.has(word.side()) && word.contains(c, locale) {
                side |= word.side().0;
            }
        }
        Self(side)
    }

    #[inline]
    pub fn before(line: &[u8], at: usize, wanted: Self, locale: &Locale) -> Self {
        if at == 0 {
            Self::EDGE
        } else {
            Self::of(locale.encoding().decode_before(line, at).0, wanted, locale)
        }
    }

    #[inline]
    pub fn after(line: &[u8], at: usize, wanted: Self, locale: &Locale) -> Self {
        if at == line.len() {
            Self::EDGE
        } else {
            Self::of(locale.encoding().decode(line, at).0, wanted, locale)
        }
    }

    #[inline]
    pub fn has(self, other: Self) -> bool {
        self.0 & other.0 != 0
    }
}

impl Word {
    #[inline]
    fn side(self) -> Side {
        Side(4 << (self as u8 % 3))
    }

    #[inline]
    pub fn contains(self, c: Char, locale: &Locale) -> bool {
        match self {
            Self::Locale | Self::Strict => locale.is_word(c),
            Self::Unicode if c >= 0x80 => unicode::Property::Word.contains(c, locale),
            _ => is_ascii_word(c),
        }
    }
}

impl Assertion {
    /// What it needs to know about the characters beside it.
    #[inline]
    pub fn wants(self) -> Side {
        match self {
            Self::LineStart | Self::LineEnd => Side::default(),
            Self::AfterNewline | Self::BeforeNewline => Side::NEWLINE,
            Self::Word(word @ Word::Strict, _) => Side(word.side().0 | Side::INVALID.0),
            Self::Word(word, _) => word.side(),
            Self::Look(test) if test.is_between_lines => Side(test.guard.0 | Side::NEWLINE.0),
            Self::Look(test) => test.guard,
        }
    }

    /// The body of look-around is taken to match.
    #[inline(always)]
    pub fn holds(self, before: Side, after: Side) -> bool {
        match self {
            Self::Look(test) => test.passes_guard(before, after) != test.negated,
            Self::LineStart => before == Side::EDGE,
            Self::LineEnd => after == Side::EDGE,
            Self::AfterNewline => {
                before == Side::EDGE || before.has(Side::NEWLINE) && after != Side::EDGE
            }
            Self::BeforeNewline => after == Side::EDGE || after.has(Side::NEWLINE),
            Self::Word(Word::Strict, Boundary::Neither | Boundary::NoneBefore)
                if before.has(Side::INVALID) =>
            {
                false
            }
            Self::Word(Word::Strict, Boundary::Neither | Boundary::NoneAfter)
                if after.has(Side::INVALID) =>
            {
                false
            }
            Self::Word(word, boundary) => {
                let before = before.has(word.side());
                let after = after.has(word.side());
                match boundary {
                    Boundary::Either => before != after,
                    Boundary::Neither => before == after,
                    Boundary::Start => !before && after,
                    Boundary::End => before && !after,
                    Boundary::NoneBefore => !before,
                    Boundary::NoneAfter => !after,
                }
            }
        }
    }

    /// Not for look-around.
    #[inline(always)]
    pub fn holds_at(self, line: &[u8], at: usize, locale: &Locale) -> bool {
        // ASCII on both sides is the usual case, and every kind of word agrees about it.
        if let (Self::Word(word, _), Some(&[before @ ..0x80, after @ ..0x80])) =
            (self, line.get(at.wrapping_sub(1)..at + 1))
        {
            let side = |byte: u8| Side(word.side().0 * u32::from(is_ascii_word(byte.into())));
            return self.holds(side(before), side(after));
        }
        self.holds_among_any_chars(line, at, locale)
    }

    fn holds_among_any_chars(self, line: &[u8], at: usize, locale: &Locale) -> bool {
        let wanted = self.wants();
        let before = Side::before(line, at, wanted, locale);
        self.holds(before, Side::after(line, at, wanted, locale))
    }
}
