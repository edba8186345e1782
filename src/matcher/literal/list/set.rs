//! Plain strings, and what of a text they must match.

use std::borrow::Cow;

use crate::bytes::Span;
use crate::syntax::PatternList;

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
    PatternList::lines(text).spans()
}
