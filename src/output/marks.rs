//! The matches in a block's lines, packed small: the thread that finds them need not be the one that prints.
//!
//! A line is its offset, its matches, and a zero. A match is one more than the gap before it, its length,
//! and its replacement if there is a template. Numbers take seven bits to a byte.

use super::Template;
use crate::bytes::Span;

#[derive(Default)]
pub struct Marks {
    bytes: Vec<u8>,
    has_replacements: bool,
    /// Where the last match added ends in its line.
    last_end: usize,
}

/// A match in its line, and its replacement if there is a template.
pub type Mark<'m> = (Span, Option<&'m [u8]>);

impl Marks {
    pub fn clear(&mut self) {
        self.bytes.clear();
    }

    #[inline]
    fn push_number(&mut self, mut number: usize) {
        while number >= 0x80 {
            self.bytes.push(number as u8 | 0x80);
            number >>= 7;
        }
        self.bytes.push(number as u8);
    }

    /// Starts the line at `offset` in the block, which comes after all the others.
    #[inline]
    pub fn start_line(&mut self, offset: usize) {
        self.push_number(offset);
        self.last_end = 0;
    }

    /// Adds the match that is `groups[0]` in `text`, which starts `shift` bytes into the line.
    #[inline]
    pub fn push(
        &mut self,
        text: &[u8],
        shift: usize,
        groups: &[Option<Span>],
        template: Option<&Template>,
    ) {
        let Some(span) = &groups[0] else { return };
        self.push_number(1 + shift + span.start - self.last_end);
        self.push_number(span.len());
        self.last_end = shift + span.end;
        if let Some(template) = template {
            self.has_replacements = true;
            let pieces = template.expand(text, groups);
            self.push_number(pieces.clone().map(<[u8]>::len).sum());
            pieces.for_each(|piece| self.bytes.extend_from_slice(piece));
        }
    }

    #[inline]
    pub fn end_line(&mut self) {
        self.bytes.push(0);
    }

    pub fn reader(&self) -> MarkReader<'_> {
        MarkReader {
            rest: &self.bytes,
            has_replacements: self.has_replacements,
            last_end: None,
        }
    }
}

/// Iterates over the marks of the line last sought.
pub struct MarkReader<'m> {
    rest: &'m [u8],
    has_replacements: bool,
    /// `None` between lines.
    last_end: Option<usize>,
}

impl MarkReader<'_> {
    #[inline]
    fn number(&mut self) -> usize {
        let (mut number, mut shift) = (0, 0);
        while let Some(&byte) = self.rest.split_off_first() {
            number |= usize::from(byte & 0x7F) << shift;
            shift += 7;
            if byte < 0x80 {
                break;
            }
        }
        number
    }

    #[inline]
    pub fn has_more(&self) -> bool {
        !self.rest.is_empty()
    }

    /// Moves on to the line at `offset`, which may have no marks.
    #[inline]
    pub fn seek(&mut self, offset: usize) {
        loop {
            self.by_ref().for_each(drop);
            let before = self.rest;
            let found = self.number();
            if before.is_empty() || found > offset {
                self.rest = before;
                return;
            }
            self.last_end = Some(0);
            if found == offset {
                return;
            }
        }
    }
}

impl<'m> Iterator for MarkReader<'m> {
    type Item = Mark<'m>;

    #[inline]
    fn next(&mut self) -> Option<Mark<'m>> {
        let start = self.last_end.take()? + self.number().checked_sub(1)?;
        let end = start + self.number();
        self.last_end = Some(end);
        let len = self.has_replacements.then(|| self.number());
        Some((start..end, len.and_then(|len| self.rest.split_off(..len))))
    }
}
