//! The bytes that spell characters and sets of them.

use std::ops::RangeInclusive;

use crate::bytes::{ByteSet, FastMap};
use crate::locale::{Char, Encoding, Locale};
use crate::syntax::{CharSet, Node, Word};

/// The bytes that follow the first of a character in UTF-8.
const CONTINUATIONS: RangeInclusive<u8> = 0x80..=0xBF;

fn one_byte_chars_that(locale: &Locale, passes: impl Fn(Char) -> bool) -> ByteSet {
    let all = 0..locale.encoding().one_byte_chars();
    all.filter(|&c| passes(c)).map(|c| c as u8).collect()
}

/// The characters of `set` that take one byte.
pub fn one_byte_chars(set: &CharSet, locale: &Locale) -> ByteSet {
    one_byte_chars_that(locale, |c| set.contains(c, locale))
}

/// False only if every character of `set` takes one byte, and is no stray one.
pub fn has_longer_chars(set: &CharSet, locale: &Locale) -> bool {
    let has_some = || {
        set.beyond_ascii(0, locale)
            .is_none_or(|own| !own.is_empty())
    };
    locale.encoding() == Encoding::Utf8 && has_some()
}

/// At least the bytes that a character of `set` can start with, or hold.
pub fn first_bytes(set: &CharSet, locale: &Locale) -> ByteSet {
    let longer = match locale.encoding() {
        Encoding::SingleByte => ByteSet::default(),
        Encoding::Utf8 => bytes_beyond_ascii(set, locale),
    };
    one_byte_chars(set, locale).union(longer)
}

/// At least the bytes that spell the characters of `set` beyond ASCII, in UTF-8. Those of `[一-龥]`
/// leave out the first byte of `。`, so a run of them ends with a sentence.
fn bytes_beyond_ascii(set: &CharSet, locale: &Locale) -> ByteSet {
    let mut bytes = Vec::new();
    if let Some(chars) = set.beyond_ascii(0, locale) {
        for c in chars {
            Encoding::Utf8.encode(c, &mut bytes);
        }
        return ByteSet::from_iter(bytes).intersection(ByteSet::HIGH);
    }
    let Some(ranges) = set.plain_ranges() else {
        return ByteSet::HIGH;
    };
    let first_byte = |c: Char| encoded(c, Encoding::Utf8)[0];
    for &(low, high) in ranges.iter().filter(|&&(_, high)| high >= 0x80) {
        bytes.extend(first_byte(low.max(0x80))..=first_byte(high));
        bytes.extend(CONTINUATIONS);
    }
    ByteSet::from_iter(bytes)
}

/// At least the bytes that a match of `node` can hold. `known` keeps the answer for each set.
pub fn held_bytes<'n>(
    node: &'n Node,
    locale: &Locale,
    known: &mut FastMap<&'n CharSet, ByteSet>,
) -> ByteSet {
    let mut bytes = ByteSet::default();
    node.visit(&mut |node| {
        bytes = bytes.union(match node {
            Node::Char(c) if *c < locale.encoding().one_byte_chars() => ByteSet::of(*c as u8),
            Node::Char(c) => ByteSet::from_iter(encoded(*c, locale.encoding())),
            Node::Set(set) => *known.entry(set).or_insert_with(|| first_bytes(set, locale)),
            _ => return,
        });
    });
    bytes
}

/// The bytes that are whole characters and no part of a word.
pub fn outside_words(word: Word, locale: &Locale) -> ByteSet {
    one_byte_chars_that(locale, |c| !word.contains(c, locale))
}

/// The bytes that may be part of a longer character.
pub fn partial_bytes(encoding: Encoding) -> ByteSet {
    if encoding == Encoding::Utf8 {
        ByteSet::HIGH
    } else {
        ByteSet::default()
    }
}

/// A set for each byte of `c`.
pub fn spell(c: Char, encoding: Encoding) -> Vec<ByteSet> {
    encoded(c, encoding).into_iter().map(ByteSet::of).collect()
}

pub fn encoded(c: Char, encoding: Encoding) -> Vec<u8> {
    let mut bytes = Vec::new();
    encoding.encode(c, &mut bytes);
    bytes
}
