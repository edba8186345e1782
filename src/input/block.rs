//! A buffer of whole lines.

use std::io;

use memchr::{memchr2, memrchr2};

use crate::bytes::Span;
use crate::os;

/// The kernel copies far faster when source and destination are alike modulo this.
const ALIGNMENT: usize = 64;

/// The bytes at which a block may end.
#[derive(Clone, Copy)]
pub struct LineEnds {
    pub terminator: u8,
    /// NUL ends a line too, as it does in binary input.
    pub nul: bool,
}

impl LineEnds {
    fn other(self) -> u8 {
        if self.nul { 0 } else { self.terminator }
    }

    /// The offset after the first line end.
    pub fn first(self, text: &[u8]) -> Option<usize> {
        memchr2(self.terminator, self.other(), text).map(|at| at + 1)
    }

    /// The offset after the last line end.
    pub fn last(self, text: &[u8]) -> Option<usize> {
        memrchr2(self.terminator, self.other(), text).map(|at| at + 1)
    }
}

#[derive(Default)]
pub struct Block {
    buffer: Vec<u8>,
    start: usize,
    end: usize,
    /// Where the text starts in the input.
    pub offset: u64,
    /// No text follows, either because the input ended or because of `error`.
    pub is_last: bool,
    pub error: Option<io::Error>,
}

impl Block {
    pub fn text(&self) -> &[u8] {
        &self.buffer[self.start..self.end]
    }

    pub fn text_mut(&mut self) -> &mut [u8] {
        &mut self.buffer[self.start..self.end]
    }

    pub fn len(&self) -> usize {
        self.end - self.start
    }

    /// Empties the block for text from `offset` in the input, of which about `expected` bytes will come.
    pub(super) fn reset(&mut self, offset: u64, expected: usize) {
        /// A buffer that one long line stretched is not kept.
        const MAX_KEPT: usize = 4 << 20;
        let wanted = expected + ALIGNMENT + 1;
        if !(wanted..=MAX_KEPT.max(2 * wanted)).contains(&self.buffer.len()) {
            self.buffer = vec![0; wanted.next_multiple_of(4096)];
        }
        self.start = (offset as usize).wrapping_sub(self.buffer.as_ptr().addr()) % ALIGNMENT;
        (self.end, self.offset, self.is_last, self.error) = (self.start, offset, false, None);
    }

    /// Appends what `read` puts into `room` bytes, and returns how much that is.
    pub(super) fn append(
        &mut self,
        room: usize,
        read: impl FnOnce(&mut [u8]) -> io::Result<usize>,
    ) -> io::Result<usize> {
        // One byte is kept spare for a missing terminator.
        if self.buffer.len() <= self.end + room {
            os::try_grow(&mut self.buffer, self.end + room + 1)?;
        }
        let len = read(&mut self.buffer[self.end..self.end + room])?;
        self.end += len;
        Ok(len)
    }

    pub(super) fn append_bytes(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.append(bytes.len(), |room| {
            room.copy_from_slice(bytes);
            Ok(bytes.len())
        })
    }

    /// Stands in for `text`, from `offset` in the input, but holds only its `parts`. The rest is garbage.
    pub fn mirror(&mut self, offset: u64, text: &[u8], parts: &[Span]) {
        self.reset(offset, text.len().next_multiple_of(16 << 10));
        self.end += text.len();
        parts
            .iter()
            .for_each(|part| self.text_mut()[part.clone()].copy_from_slice(&text[part.clone()]));
    }

    pub(super) fn skip(&mut self, len: usize) {
        self.start += len;
        self.offset += len as u64;
    }

    pub(super) fn truncate(&mut self, len: usize) {
        self.end = self.start + len;
    }

    /// Marks the end of the input. After an error, a line that was cut short is dropped.
    pub(super) fn finish(&mut self, result: io::Result<()>, ends: LineEnds) {
        let whole = ends.last(self.text()).unwrap_or(0);
        (self.is_last, self.error) = (true, result.err());
        if self.error.is_some() {
            self.truncate(whole);
        } else if whole < self.len() {
            self.buffer[self.end] = ends.terminator;
            self.end += 1;
        }
    }
}
