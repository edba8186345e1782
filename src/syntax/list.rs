//! Several patterns in one buffer.

use memchr::memchr_iter;

use crate::bytes::{Span, spans};

#[derive(Clone, Copy)]
pub struct PatternList<'p> {
    /// Each pattern ends in a newline, and is in the locale's `encoding()`.
    pub text: &'p [u8],
    /// The offset of the newline that ends each pattern but the last, if some hold newlines of their own.
    pub ends: Option<&'p [usize]>,
}

impl<'p> PatternList<'p> {
    /// One pattern a line.
    pub fn lines(text: &'p [u8]) -> Self {
        Self { text, ends: None }
    }

    /// All of `text` as one pattern.
    pub fn one(text: &'p [u8]) -> Self {
        let has_inner_newline = text[..text.len() - 1].contains(&b'\n');
        let ends = has_inner_newline.then_some(&[][..]);
        Self { text, ends }
    }

    /// Where each pattern is, without its last newline.
    pub fn spans(self) -> impl Iterator<Item = Span> {
        let lines = if self.ends.is_some() { &[] } else { self.text };
        let last = self.ends.map(|_| self.text.len() - 1);
        let ends = self.ends.unwrap_or_default().iter().copied().chain(last);
        spans::ended_at(0, ends.chain(memchr_iter(b'\n', lines)))
    }

    pub fn iter(self) -> impl Iterator<Item = &'p [u8]> {
        self.spans().map(move |span| &self.text[span])
    }
}
