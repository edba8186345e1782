//! Which characters count as the same when case is ignored.

use std::sync::LazyLock;

use super::unicode_case::{unicode_fold, unicode_lower, unicode_upper};
use super::{Char, Encoding, Locale};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Case {
    #[default]
    Exact,
    /// Characters are the same if the locale gives them one upper case.
    Locale,
    /// Unicode's simple case folding, which Perl patterns use in multibyte locales.
    Unicode,
    /// The same, but no ASCII letter has a case beyond ASCII.
    Restricted,
    /// The same as `Unicode`, but `i` goes with `İ`, and `ı` with `I`.
    Turkish,
    /// Only ASCII letters have cases.
    Ascii,
}

/// Characters that no case mapping leads to, although they map to others: ſ, ς, K and the like.
const ONE_WAY: [Char; 35] = [
    0xB5, 0x131, 0x17F, 0x1C5, 0x1C8, 0x1CB, 0x1F2, 0x345, 0x3C2, 0x3D0, 0x3D1, 0x3D5, 0x3D6,
    0x3F0, 0x3F1, 0x3F4, 0x3F5, 0x1C80, 0x1C81, 0x1C82, 0x1C83, 0x1C84, 0x1C85, 0x1C86, 0x1C87,
    0x1C88, 0x1E9B, 0x1E9E, 0x1FBC, 0x1FBE, 0x1FCC, 0x1FFC, 0x2126, 0x212A, 0x212B,
];

static ONE_WAY_FOLDED: LazyLock<[Char; 35]> =
    LazyLock::new(|| ONE_WAY.map(|c| unicode_lower(unicode_upper(c))));

/// The scripts of East Asia, none of whose characters has a case.
const CASELESS: std::ops::Range<Char> = 0x2E00..0xA640;

impl Case {
    /// One character that stands for all the cases of `c`.
    #[inline]
    pub fn fold(self, locale: &Locale, c: Char) -> Char {
        match self {
            Self::Exact => c,
            Self::Locale => locale.upper(c),
            Self::Ascii => u8::try_from(c).map_or(c, |byte| byte.to_ascii_lowercase().into()),
            Self::Restricted if c == 0x17F || c == 0x212A => c,
            Self::Turkish if c == 0x49 => 0x131,
            Self::Turkish if c == 0x130 => 0x69,
            _ => unicode_fold(c),
        }
    }

    /// Every case of `c`, itself included, in order.
    pub fn variants(self, locale: &Locale, c: Char) -> Vec<Char> {
        // The work below is slow, and Chinese has thousands of characters to ask about.
        if CASELESS.contains(&c) {
            return vec![c];
        }
        // Nor need it be done for the most common characters of all.
        match u8::try_from(c) {
            Ok(byte) if byte.is_ascii() && !byte.is_ascii_alphabetic() => return vec![c],
            Ok(byte) if byte.is_ascii() && self == Self::Unicode && !b"KkSs".contains(&byte) => {
                return vec![c & !0x20, c | 0x20];
            }
            _ => {}
        }
        let folded = self.fold(locale, c);
        let mut variants: Vec<Char> = match (self, locale.encoding()) {
            (Self::Exact, _) => return vec![c],
            (_, Encoding::SingleByte) => (0..=0xFF).chain([c]).collect(),
            (Self::Locale, _) if !locale.is_built_in => [c, folded, locale.ctype.lower(folded)]
                .into_iter()
                .chain(ONE_WAY)
                .collect(),
            // Greek letters with iota subscript have their title case eight places on.
            _ => {
                let one_way = ONE_WAY
                    .into_iter()
                    .zip(*ONE_WAY_FOLDED)
                    .filter(|&(_, own)| own == unicode_lower(folded));
                [
                    c,
                    folded,
                    unicode_upper(folded),
                    unicode_lower(folded),
                    folded + 8,
                    0x130,
                ]
                .into_iter()
                .chain(one_way.map(|(other, _)| other))
                .collect()
            }
        };
        variants.retain(|&other| self.fold(locale, other) == folded);
        variants.sort_unstable();
        variants.dedup();
        variants
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing;

    #[test]
    fn every_character_is_a_variant_of_its_folded_form() {
        let Some(locale) = testing::locale(c"C.UTF-8") else {
            return;
        };
        for case in [Case::Locale, Case::Unicode] {
            for c in 0..0x2_0000 {
                let folded = case.fold(locale, c);
                assert!(
                    folded == c || case.variants(locale, folded).contains(&c),
                    "{case:?} {c:x}"
                );
            }
        }
    }
}
