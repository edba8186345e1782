//! Gives the blocks of a regular file in any order, so that threads can share it.
//!
//! The file is divided at multiples of the block size. Each division moves on to just after the
//! next line end, which the blocks on both sides of it find for themselves. So a block whose whole
//! share lies inside one long line is empty:
//!
//! ```text
//! text     ab$cdefghij$k$      divisions  |0   |5   |10
//! blocks   0: ab$cdefghij$     1: (empty)     2: k$
//! ```

use std::fs::File;
use std::io;
use std::ops::Range;
use std::sync::{Arc, Mutex};

use super::bytes::Region;
use super::{BeforeWait, Block, Framing, LineEnds, Source, long_line};
use crate::os::{self, Mapping, lock};

/// Read beyond a block's nominal end, in the hope that its last line ends there.
const SLACK: usize = 1024;
/// A longer read would keep a cancelled search waiting.
const MAX_READ_BYTES: usize = 8 << 20;
/// Threads that seek the end of a long line take as much as so many blocks at a time.
const BLOCKS_PER_PIECE: usize = 8;

/// Bytes that can be read at any offset.
pub trait ReadAt: Send + Sync {
    fn read_at(&self, buffer: &mut [u8], offset: u64) -> io::Result<usize>;
}

impl ReadAt for File {
    fn read_at(&self, buffer: &mut [u8], offset: u64) -> io::Result<usize> {
        os::read_at(self, buffer, offset)
    }
}

pub struct Slices {
    file: Arc<dyn ReadAt>,
    mapping: Option<Arc<Mapping>>,
    region: Region,
    framing: Framing,
    /// The latest long stretch known to have no line end. Blocks inside it need not look for one.
    inside_line: Mutex<Range<u64>>,
}

impl Source for Slices {
    fn fill(&self, index: u64, block: &mut Block, _: BeforeWait) {
        let size = self.framing.block_size as u64;
        let share = index * size..(index + 1) * size;
        let inside_line = lock(&self.inside_line).clone();
        if inside_line.start <= share.start && share.end <= inside_line.end {
            return block.reset(share.start, 0);
        }
        if self.map(share.clone(), block).is_none() {
            match self.read(share.clone(), block) {
                Ok(true) => {}
                result => block.finish(result.map(drop), self.framing.ends),
            }
        }
        if block.end_offset() > share.end + size {
            *lock(&self.inside_line) = share.end..block.end_offset() - 1;
        }
    }

    fn random_access_len(&self) -> Option<u64> {
        Some(self.region.len)
    }

    fn release(&self, offset: u64) {
        if let Some(mapping) = &self.mapping {
            mapping.release_before(self.region.origin + offset);
        }
    }
}

/// Maps a file so that its last line is whole. Reading that line instead would be slow if it were
/// long.
pub fn map_file(file: &Arc<File>, region: Region, ends: LineEnds) -> Option<Mapping> {
    let len = region.origin + region.len;
    let mut last = [0];
    file.read_at(&mut last, len.checked_sub(1)?).ok()?;
    // SAFETY: only the scan of a block reads a mapping. Its unchecked loops rest on lengths and on
    // tables that have an entry for every byte, and it makes no `str` that it then trusts.
    unsafe {
        match ends.first(&last) {
            Some(_) => Mapping::new(file, len),
            None => Mapping::with_ending(file, len, ends.terminator),
        }
    }
}

impl Slices {
    pub fn new(
        file: Arc<dyn ReadAt>,
        mapping: Option<Mapping>,
        region: Region,
        mut framing: Framing,
    ) -> Self {
        framing.is_whole &= !framing.regroups_files;
        if framing.is_whole {
            framing.block_size = usize::try_from(region.len).unwrap_or(usize::MAX);
        }
        Self {
            file,
            mapping: mapping.map(Arc::new),
            region,
            framing,
            inside_line: Mutex::default(),
        }
    }

    /// Shows the block straight from the page cache. `None` if it must be read instead.
    fn map(&self, share: Range<u64>, block: &mut Block) -> Option<()> {
        let ends = self.framing.ends;
        let mapping = self.mapping.as_ref().filter(|own| !own.has_faulted())?;
        let start = usize::try_from(self.region.origin + share.start).ok()?;
        let text = mapping.bytes().get(start..)?;
        let (own, beyond) = text.split_at_checked(self.framing.block_size)?;
        let skipped = if share.start > 0 { ends.first(own)? } else { 0 };
        let tail = if self.framing.is_whole {
            beyond.len()
        } else {
            let helpers = usize::from(self.framing.has_helper);
            long_line::first_end(beyond, ends, BLOCKS_PER_PIECE * own.len(), helpers)?
        };
        let end = own.len() + tail;
        // A NUL might be what is left of a file that shrank.
        if text[end - 1] != ends.terminator {
            return None;
        }
        let offset = share.start + skipped as u64;
        block.show(offset, mapping, start + skipped, end - skipped);
        block.lacks_terminator = start + end > mapping.file_len();
        block.is_last = self.framing.is_whole || block.lacks_terminator;
        block.clean_tail = if ends.nul { tail } else { 0 };
        Some(())
    }

    /// Appends up to `room` bytes. Returns false at the end of the file.
    fn read_on(&self, block: &mut Block, room: usize) -> io::Result<bool> {
        os::check_cancel()?;
        let room = room.min(MAX_READ_BYTES);
        let offset = self.region.origin + block.end_offset();
        let len = block.append(room, |buffer| self.file.read_at(buffer, offset))?;
        Ok(len > 0)
    }

    /// Returns whether the input goes on after the block.
    fn read(&self, share: Range<u64>, block: &mut Block) -> io::Result<bool> {
        let ends = self.framing.ends;
        let block_size = self.framing.block_size;
        let slack = SLACK.min(block_size);
        block.reset(share.start, block_size + slack);

        let mut has_start = share.start == 0;
        while block.end_offset() < share.end {
            if !self.read_on(block, (share.end - block.end_offset()) as usize + slack)? {
                return Ok(false);
            }
            if !has_start {
                let own = block.len().min((share.end - block.offset) as usize);
                let first = ends.first(&block.text()[..own]);
                has_start = first.is_some();
                block.skip(first.unwrap_or(own));
            }
        }
        if !has_start {
            block.truncate(0);
            return Ok(true);
        }

        let own = (share.end - block.offset) as usize;
        let mut searched = own;
        loop {
            if let Some(len) = ends.first(&block.text()[searched..]) {
                block.truncate(searched + len);
                return Ok(true);
            }
            searched = block.len();
            if !self.read_on(block, (4 * (searched - own)).clamp(slack, block_size))? {
                return Ok(false);
            }
        }
    }
}
