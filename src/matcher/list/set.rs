//! Plain strings, and what of a text they must match.

use std::borrow::Cow;

use memchr::memchr_iter;

use crate::bytes::Span;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Unit {
    Lines,
    Words,
    /// Any text that has no word character beside it.
    Phrases,
    Substrings,
}

pub struct StringSet<'p> {
    /// Each ends in a newline, and none is empty.
    pub strings: Cow<'p, [u8]>,
    pub unit: Unit,
    pub ignores_case: bool,
}

/// Where each line of `text` is, without its newline.
pub fn spans(text: &[u8]) -> impl Iterator<Item = Span> {
    memchr_iter(b'\n', text).scan(0, |start, end| Some(std::mem::replace(start, end + 1)..end))
}
