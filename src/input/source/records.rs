//! Regroups the blocks of a source, so that each is whole records.
//!
//! In a file, each block gives its lines before its first record to the block before it. Both find
//! that place for themselves, so threads still share the file. In a stream, the last record of a
//! block is kept for the next.

use std::sync::Mutex;
use std::time::Duration;

use super::{BeforeWait, Block, LineEnds, Source};
use crate::bytes::line_start;
use crate::os::{self, lock};

/// How much of an open record is looked at again, since what starts the next may begin in it.
const LOOK_BACK: usize = 4096;
/// A pause in a stream is at least this long before the open record is previewed. It is longer for a
/// long record, so that scanning that again takes a bounded share of the time.
const PAUSE: Duration = Duration::from_millis(10);
const PAUSE_NANOS_PER_BYTE: u64 = 20;

/// Finds the starts of records that the text of a block proves by itself.
pub trait RecordStarts: Sync {
    fn first(&self, block: &Block) -> Option<usize>;

    /// Among the lines from offset `floor` on.
    fn last(&self, block: &Block, floor: usize) -> Option<usize>;
}

/// The record of a stream whose end has not come yet.
#[derive(Default)]
struct OpenRecord {
    block: Block,
    previewed_len: usize,
    next_index: u64,
}

pub struct Records<'r> {
    source: &'r dyn Source,
    starts: &'r dyn RecordStarts,
    ends: LineEnds,
    gives_previews: bool,
    open: Mutex<OpenRecord>,
}

impl<'r> Records<'r> {
    pub fn new(
        source: &'r dyn Source,
        starts: &'r dyn RecordStarts,
        ends: LineEnds,
        gives_previews: bool,
    ) -> Self {
        Self {
            source,
            starts,
            ends,
            gives_previews,
            open: Mutex::default(),
        }
    }

    /// Returns false if a mapping proved stale, and it must be done again.
    fn fill_anywhere(&self, index: u64, block: &mut Block) -> bool {
        self.source.fill(index, block, &mut || true);
        let first = (index == 0).then_some(0);
        match first.or_else(|| self.starts.first(block)) {
            Some(start) => block.skip(start),
            None => {
                let is_intact = block.is_intact(self.ends);
                let is_last = block.is_last;
                block.reset(block.offset, 0);
                block.is_last = is_last;
                return is_intact;
            }
        }
        let mut next = Block::default();
        for index in index + 1.. {
            if block.is_last {
                break;
            }
            self.source.fill(index, &mut next, &mut || true);
            let start = self.starts.first(&next);
            if let Err(error) = os::check_cancel().and_then(|()| block.join(&mut next, start)) {
                block.is_last = true;
                block.error = Some(error);
            }
            if !next.is_intact(self.ends) {
                return false;
            } else if start.is_some() {
                break;
            }
        }
        true
    }

    fn fill_in_order(&self, block: &mut Block, before_wait: BeforeWait) -> std::io::Result<()> {
        let open = &mut *lock(&self.open);
        loop {
            let kept = open.block.len();
            let pause = PAUSE + Duration::from_nanos(kept as u64 * PAUSE_NANOS_PER_BYTE);
            if self.gives_previews && kept > open.previewed_len && !self.source.is_ready(pause) {
                open.previewed_len = kept;
                block.reset(open.block.offset, kept);
                block.is_preview = true;
                return block.append_bytes(open.block.text()).map(drop);
            }
            self.source.fill(open.next_index, block, before_wait);
            open.next_index += 1;
            if kept > 0 {
                open.block.join(block, None)?;
                std::mem::swap(block, &mut open.block);
                open.block.clear();
            }
            if block.is_last {
                return Ok(());
            }
            let earliest = kept.saturating_sub(LOOK_BACK);
            let floor = line_start(block.text(), earliest, self.ends.terminator);
            let Some(start) = self.starts.last(block, floor).filter(|&start| start > 0) else {
                std::mem::swap(block, &mut open.block);
                continue;
            };
            open.previewed_len = 0;
            open.block
                .reset(block.offset + start as u64, block.len() - start);
            open.block.append_bytes(&block.text()[start..])?;
            block.truncate(start);
            return Ok(());
        }
    }
}

impl Source for Records<'_> {
    fn fill(&self, index: u64, block: &mut Block, before_wait: BeforeWait) {
        if self.source.random_access_len().is_some() {
            while !self.fill_anywhere(index, block) {}
        } else if let Err(error) = self.fill_in_order(block, before_wait) {
            block.reset(block.offset, 0);
            block.finish(Err(error), self.ends);
        }
    }

    fn random_access_len(&self) -> Option<u64> {
        self.source.random_access_len()
    }

    fn release(&self, offset: u64) {
        self.source.release(offset);
    }
}
