//! The bytes that spell characters and sets of them.

use crate::bytes::ByteSet;
use crate::locale::{Char, Encoding, Locale};
use crate::syntax::{CharSet, Word};

/// The characters of `set` that take one byte.
pub fn one_byte_chars(set: &CharSet, locale: &Locale) -> ByteSet {
    (0..locale.encoding().one_byte_chars())
        .filter(|&c| set.contains(c, locale))
        .map(|c| c as u8)
        .collect()
}

/// False only if every character of `set` takes one byte, and is no stray one.
pub fn has_longer_chars(set: &CharSet, locale: &Locale) -> bool {
    locale.encoding() == Encoding::Utf8
        && set
            .beyond_ascii(0, locale)
            .is_none_or(|chars| !chars.is_empty())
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

/// The bytes that are whole characters and no part of a word.
pub fn outside_words(word: Word, locale: &Locale) -> ByteSet {
    (0..locale.encoding().one_byte_chars())
        .filter(|&c| !word.contains(c, locale))
        .map(|c| c as u8)
        .collect()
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
