//! Turns the literals that every match needs into n-grams that a file's signature must have.
//!
//! ```text
//! k[mz]alloc    AND( OR(kma & kmal, kza & kzal), OR(mal & mall, zal & zall), all & allo, ... )
//! ```

use std::iter::zip;

use super::signature::{Gram, LONG_GRAM, SHORT_GRAM};
use crate::locale::{Char, Locale, is_ascii_word};
use crate::matcher::RequiredLiterals;

/// More places in one literal would rule out few more files, and each costs reads.
const MAX_PLACES: usize = 12;
/// A place that can be spelled in more ways than this is left out.
const MAX_SPELLINGS: usize = 24;
/// Asking for more n-grams than this would pass nearly every file.
const MAX_GRAMS: usize = 8192;

pub enum GramQuery {
    Gram(Gram),
    /// With no members, every file passes.
    And(Vec<Self>),
    Or(Vec<Self>),
}

impl GramQuery {
    pub const ANY: Self = Self::And(Vec::new());

    pub fn new(required: &RequiredLiterals, locale: &Locale) -> Self {
        Some(Self::of(required, locale))
            .filter(|query| query.gram_count() <= MAX_GRAMS)
            .unwrap_or(Self::ANY)
    }

    pub fn passes_all(&self) -> bool {
        matches!(self, Self::And(members) if members.is_empty())
    }

    fn of(required: &RequiredLiterals, locale: &Locale) -> Self {
        let of_member = |member: &RequiredLiterals| Self::of(member, locale);
        match required {
            RequiredLiterals::Nothing => Self::ANY,
            RequiredLiterals::And(members) => Self::and(members.iter().map(of_member)),
            RequiredLiterals::Or(members) => Self::or(members.iter().map(of_member)),
            RequiredLiterals::Literal(literal) => {
                let is_doubtful =
                    |chars: &Vec<Char>| !chars.iter().all(|&c| is_stored_as_spelled(c, locale));
                let rests: Vec<&[Vec<Char>]> = literal
                    .split(is_doubtful)
                    .flat_map(|piece| (0..piece.len()).map(move |start| &piece[start..]))
                    .collect();
                let places = rests.len().saturating_sub(SHORT_GRAM);
                let step = places.div_ceil(MAX_PLACES).max(1);
                let rests = rests.into_iter().step_by(step);
                Self::and(rests.map(|rest| Self::of_start(rest, locale)))
            }
        }
    }

    /// The n-grams that begin inside the first character of `literal`, however it is spelled.
    fn of_start(literal: &[Vec<Char>], locale: &Locale) -> Self {
        let encoding = locale.encoding();
        // Each spelling so far, and the length of its first character.
        let mut spellings: Vec<(Vec<u8>, usize)> = vec![(Vec::new(), 0)];
        for chars in literal.iter().take(LONG_GRAM) {
            let mut longer = Vec::new();
            for (bytes, first_len) in spellings {
                if first_len > 0 && bytes.len() + 1 >= first_len + LONG_GRAM {
                    longer.push((bytes, first_len));
                    continue;
                }
                for &c in chars {
                    let mut bytes = bytes.clone();
                    encoding.encode(c, &mut bytes);
                    bytes.make_ascii_lowercase();
                    let first_len = if first_len > 0 {
                        first_len
                    } else {
                        bytes.len()
                    };
                    longer.push((bytes, first_len));
                }
            }
            longer.sort_unstable();
            longer.dedup();
            spellings = longer;
            if spellings.len() > MAX_SPELLINGS {
                return Self::ANY;
            }
        }
        Self::or(spellings.iter().map(|(bytes, first_len)| {
            let grams = (0..*first_len).flat_map(|start| Gram::leading(&bytes[start..]));
            Self::and(grams.map(Self::Gram))
        }))
    }

    fn and(members: impl Iterator<Item = Self>) -> Self {
        Self::And(members.filter(|member| !member.passes_all()).collect())
    }

    fn or(members: impl Iterator<Item = Self>) -> Self {
        let members: Vec<Self> = members.collect();
        if members.iter().any(Self::passes_all) {
            Self::ANY
        } else {
            Self::Or(members)
        }
    }

    fn gram_count(&self) -> usize {
        match self {
            Self::Gram(_) => 1,
            Self::And(members) | Self::Or(members) => members.iter().map(Self::gram_count).sum(),
        }
    }

    pub(super) fn each_gram(&self, each: &mut impl FnMut(Gram)) {
        match self {
            Self::Gram(gram) => each(*gram),
            Self::And(all) | Self::Or(all) => all.iter().for_each(|own| own.each_gram(each)),
        }
    }

    /// Clears the bit of each file that fails. `row` gives a bit for each file that has an n-gram.
    pub(super) fn narrow(
        &self,
        passing: &mut [u64],
        row: &mut impl FnMut(Gram) -> Option<Vec<u64>>,
    ) -> Option<()> {
        if passing.iter().all(|&word| word == 0) {
            return Some(());
        }
        match self {
            Self::Gram(gram) => zip(passing, row(*gram)?).for_each(|(word, own)| *word &= own),
            Self::And(all) => all.iter().try_for_each(|own| own.narrow(passing, row))?,
            Self::Or(members) => {
                let before = passing.to_vec();
                passing.fill(0);
                for member in members {
                    let mut own = before.clone();
                    member.narrow(&mut own, row)?;
                    zip(&mut *passing, own).for_each(|(word, own)| *word |= own);
                }
            }
        }
        Some(())
    }
}

/// Whether a file has just the bytes that spell `c` wherever a pattern meets it.
fn is_stored_as_spelled(c: Char, locale: &Locale) -> bool {
    // A line end may be a CRLF, a NUL in binary input, or missing at the end.
    let is_line_end = c == 0 || c == Char::from(b'\n');
    // Other multibyte charsets are searched as UTF-8, and a few have two codes for a sign.
    !is_line_end && (!locale.needs_transcoding() || c == Char::from(b' ') || is_ascii_word(c))
}
