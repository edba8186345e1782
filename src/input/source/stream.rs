//! Reads an input from start to end, as blocks of whole lines.

use std::io::{self, Read};
use std::sync::Mutex;
use std::time::Duration;

use super::bytes::{Bytes, Replay};
use super::{BeforeWait, Block, Framing, Source};
use crate::os::{self, lock};

/// Room for the read that only confirms the end of a file.
pub(super) const PROBE_BYTES: usize = 512;

/// A source that is read in order. Its first block grows from the head, which must be in the block that
/// is given for it.
pub struct Stream<'b>(Mutex<Reader<'b>>);

struct Reader<'b> {
    bytes: Replay<'b>,
    framing: Framing,
    expected_len: Option<u64>,
    /// The start of a line that the last block did not hold.
    carry: Vec<u8>,
    /// Where the next block starts.
    offset: u64,
    /// The last block ended in NUL, so a hole may follow.
    follows_nul: bool,
    is_finished: bool,
}

impl<'b> Stream<'b> {
    pub fn new(bytes: Replay<'b>, framing: Framing, expected_len: Option<u64>) -> Self {
        Self(Mutex::new(Reader {
            bytes,
            framing,
            expected_len,
            carry: Vec::new(),
            offset: 0,
            follows_nul: false,
            is_finished: false,
        }))
    }
}

impl Source for Stream<'_> {
    fn fill(&self, index: u64, block: &mut Block, before_wait: BeforeWait) {
        let mut reader = lock(&self.0);
        let result = match index {
            0 => reader.first(block, before_wait),
            _ => reader.next(block, before_wait),
        };
        if !matches!(result, Ok(Progress::More)) {
            reader.is_finished = true;
            block.finish(result.map(drop), reader.framing.ends);
        }
    }

    fn is_ready(&self, patience: Duration) -> bool {
        lock(&self.0).bytes.is_ready(patience)
    }
}

enum Progress {
    More,
    End,
}

impl Reader<'_> {
    fn first(&mut self, block: &mut Block, before_wait: BeforeWait) -> io::Result<Progress> {
        if block.len() > self.framing.block_size {
            self.bytes.put_back(block.text());
            block.truncate(0);
        }
        // Most files are one block, and should be known for the last at once.
        if self.expected_len == Some(block.len() as u64)
            && let Err(error) = block.append(PROBE_BYTES, |room| self.bytes.read(room))
        {
            self.bytes.put_back_error(error);
        }
        self.complete(block, 0, before_wait)
    }

    fn next(&mut self, block: &mut Block, before_wait: BeforeWait) -> io::Result<Progress> {
        // Room is rounded up so that a longer carry does not call for a new buffer each time.
        let room = self.framing.block_size + self.carry.len().next_multiple_of(16 << 10);
        block.reset(self.offset, room);
        if self.is_finished {
            return Ok(Progress::End);
        }
        if self.framing.skips_holes && self.follows_nul && self.carry.is_empty() {
            block.lines_skipped = self.bytes.skip_hole()?;
            self.offset += block.lines_skipped;
            block.offset = self.offset;
        }
        let carried = block.append_bytes(&self.carry)?;
        self.complete(block, carried, before_wait)
    }

    /// Reads on until `block` has a line end after `searched`, and cuts it at the last one.
    fn complete(
        &mut self,
        block: &mut Block,
        mut searched: usize,
        before_wait: BeforeWait,
    ) -> io::Result<Progress> {
        while !self.bytes.is_drained() {
            if !self.framing.is_whole
                && let Some(len) = self.framing.ends.last(&block.text()[searched..])
            {
                self.cut(block, searched + len);
                return Ok(Progress::More);
            }
            searched = block.len();
            os::check_cancel()?;
            if !self.bytes.is_ready(Duration::ZERO) && !before_wait() {
                break;
            }
            block.append(self.framing.block_size, |room| self.bytes.read(room))?;
        }
        Ok(Progress::End)
    }

    fn cut(&mut self, block: &mut Block, end: usize) {
        self.carry.clear();
        self.carry.extend_from_slice(&block.text()[end..]);
        self.offset += end as u64;
        block.truncate(end);
        self.follows_nul = block.text().last() == Some(&0);
    }
}
