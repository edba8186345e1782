//! The bytes that spell characters and sets of them.

use crate::bytes::{ByteSet, FastMap};
use crate::locale::{Char, Encoding, Locale};
use crate::syntax::{CharSet, Node, Word};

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
    let longer = if has_longer_chars(set, locale) {
        ByteSet::HIGH
    } else {
        ByteSet::default()
    };
    one_byte_chars(set, locale).union(longer)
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
            Node::Char(_) => ByteSet::HIGH,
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
    let mut bytes = Vec::new();
    encoding.encode(c, &mut bytes);
    bytes.into_iter().map(ByteSet::of).collect()
}
