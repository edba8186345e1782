//! A stretch of an input that is whole lines.

use std::io;
use std::sync::Arc;

use crate::bytes::far::{memchr2, memrchr2};
use crate::input::form::HEAD_BYTES;
use crate::os::{self, Mapping};

/// The kernel copies far faster when source and destination are alike modulo this.
const ALIGNMENT: usize = 64;
/// A buffer that one long line stretched beyond this is not kept.
const MAX_KEPT_BYTES: usize = 4 << 20;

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

/// How inputs are cut into blocks.
#[derive(Clone, Copy)]
pub struct Framing {
    pub ends: LineEnds,
    pub block_size: usize,
    /// How much is read before the input's form is decided.
    pub head_len: usize,
    /// Files at least this long are mapped, which spares a copy but costs more to set up.
    pub least_mapped: u64,
    /// The empty lines that a hole in a file stands for need only be counted.
    pub skips_holes: bool,
    /// The whole input is one block.
    pub is_whole: bool,
    /// An input that starts with `#!` is one block.
    pub is_whole_if_script: bool,
    /// But for a large file, whose blocks the caller will regroup.
    pub regroups_files: bool,
    /// Another thread may help to find the end of a long line.
    pub has_helper: bool,
}

impl Framing {
    /// For reading lines that are not searched.
    pub const PLAIN: Self = Self {
        ends: LineEnds {
            terminator: b'\n',
            nul: false,
        },
        block_size: 128 << 10,
        head_len: HEAD_BYTES,
        least_mapped: u64::MAX,
        skips_holes: false,
        is_whole: false,
        is_whole_if_script: false,
        regroups_files: false,
        has_helper: false,
    };
}

/// What the text before a block says about it. Each is filled in only if the search needs it.
#[derive(Clone, Copy, Default)]
pub struct Inherited {
    /// How many lines there are.
    pub lines: u64,
    /// The time of the last, in microseconds since 1970.
    pub time: Option<i64>,
}

#[derive(Default)]
pub struct Block {
    buffer: Vec<u8>,
    /// If there is one, `start` and `end` are offsets in it and not in `buffer`.
    mapping: Option<Arc<Mapping>>,
    start: usize,
    end: usize,
    /// Where the text starts in the input.
    pub offset: u64,
    /// How many empty lines were passed over just before it.
    pub lines_skipped: u64,
    /// How many of its last bytes are known to hold no NUL.
    pub clean_tail: usize,
    /// No text follows, either because the input ended or because of `error`.
    pub is_last: bool,
    /// The input's last line has no terminator. The text ends in one all the same.
    pub lacks_terminator: bool,
    /// The block is the start of a record that a later block will hold again, whole.
    pub is_preview: bool,
    pub inherited: Inherited,
    pub error: Option<io::Error>,
}

impl Block {
    #[inline]
    pub fn text(&self) -> &[u8] {
        match &self.mapping {
            Some(mapping) => &mapping.bytes()[self.start..self.end],
            None => &self.buffer[self.start..self.end],
        }
    }

    pub fn len(&self) -> usize {
        self.end - self.start
    }

    /// Where the text ends in the input.
    pub fn end_offset(&self) -> u64 {
        self.offset + self.len() as u64 - u64::from(self.lacks_terminator)
    }

    /// Whether another process can change the text, so that what is needed later must be copied.
    pub fn is_volatile(&self) -> bool {
        self.mapping.is_some()
    }

    /// Whether all that was read of the text so far was really in the input. If not, fill the block
    /// again.
    pub fn is_intact(&self, ends: LineEnds) -> bool {
        let Some(mapping) = &self.mapping else {
            return true;
        };
        // Where a file was cut short inside a page, the rest reads as zeroes without any fault.
        let last = std::hint::black_box(self.text()).last();
        if last != Some(&ends.terminator) || mapping.is_stale_before(self.end) {
            mapping.distrust();
        }
        !mapping.has_faulted()
    }

    /// Makes the text the block's own. Returns false if it was not intact.
    pub fn copy_from_mapping(&mut self, ends: LineEnds) -> bool {
        if self.mapping.is_none() {
            return true;
        }
        let mut copy = Self {
            buffer: std::mem::take(&mut self.buffer),
            ..Self::default()
        };
        copy.reset(self.offset, self.len());
        match copy.append_bytes(self.text()) {
            Ok(_) => copy.take_ending(self),
            Err(error) => copy.finish(Err(error), ends),
        }
        copy.lines_skipped = self.lines_skipped;
        std::mem::replace(self, copy).is_intact(ends)
    }

    fn start_at(&mut self, offset: u64) {
        *self = Self {
            buffer: std::mem::take(&mut self.buffer),
            offset,
            ..Self::default()
        };
    }

    /// Empties the block for text from `offset` in the input, of which about `expected` bytes will
    /// come.
    pub(super) fn reset(&mut self, offset: u64, expected: usize) {
        self.start_at(offset);
        let wanted = expected + ALIGNMENT + 1;
        if !(wanted..=MAX_KEPT_BYTES.max(2 * wanted)).contains(&self.buffer.len()) {
            self.buffer = vec![0; wanted.next_multiple_of(4096)];
        }
        self.start = (offset as usize).wrapping_sub(self.buffer.as_ptr().addr()) % ALIGNMENT;
        self.end = self.start;
    }

    /// Makes the block show `len` bytes from `start` in `mapping`, which are at `offset` in the
    /// input.
    pub(super) fn show(&mut self, offset: u64, mapping: &Arc<Mapping>, start: usize, len: usize) {
        self.start_at(offset);
        self.mapping = Some(Arc::clone(mapping));
        self.start = start;
        self.end = start + len;
    }

    /// Lets go of any mapping, and keeps only the buffer.
    pub fn clear(&mut self) {
        self.start_at(0);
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

    /// Appends the text of the `next` block: its first `len` bytes, or else all, and its ending.
    pub(super) fn join(&mut self, next: &mut Self, len: Option<usize>) -> io::Result<()> {
        let text = &next.text()[..len.unwrap_or(next.len())];
        match &self.mapping {
            Some(mapping) if self.end + text.len() <= mapping.bytes().len() => {
                self.end += text.len()
            }
            // The file has grown.
            Some(mapping) => mapping.distrust(),
            None => _ = self.append_bytes(text)?,
        }
        self.clean_tail = 0;
        if len.is_none() {
            self.take_ending(next);
        }
        Ok(())
    }

    pub(super) fn take_ending(&mut self, other: &mut Self) {
        self.is_last = other.is_last;
        self.lacks_terminator = other.lacks_terminator;
        self.error = other.error.take();
    }

    pub(super) fn skip(&mut self, len: usize) {
        self.clean_tail = 0;
        self.start += len;
        self.offset += len as u64;
    }

    pub(super) fn truncate(&mut self, len: usize) {
        self.end = self.start + len;
    }

    /// Marks the end of the input. After an error, a line that was cut short is dropped.
    pub(super) fn finish(&mut self, result: io::Result<()>, ends: LineEnds) {
        let whole = ends.last(self.text()).unwrap_or(0);
        self.is_last = true;
        self.error = result.err();
        if self.error.is_some() {
            self.truncate(whole);
        } else if whole < self.len() {
            self.buffer[self.end] = ends.terminator;
            self.end += 1;
            self.lacks_terminator = true;
        }
    }
}
