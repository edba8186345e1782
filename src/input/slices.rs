//! Reads the blocks of a regular file in any order, so that threads can share it.
//!
//! The file is divided at multiples of the block size. Each division moves on to just after the next
//! line end, which the blocks on both sides of it find for themselves.

use std::io;

use super::{Block, Framing, Source};
use crate::os::Mapping;

/// Read beyond a block's nominal end, in the hope that its last line ends there.
const SLACK: usize = 1024;
/// A block whose last line runs on further than this is read, not mapped.
const MAPPED_SLACK: usize = 1 << 20;

pub struct Slices<'s> {
    pub source: &'s dyn Source,
    pub mapping: Option<Mapping<'s>>,
    pub framing: Framing,
    /// Where the input starts in the file, and where the first block starts in the input.
    pub origin: u64,
    pub first: u64,
}

impl Slices<'_> {
    pub fn read(&self, index: u64, block: &mut Block) {
        match self.fill(index, block) {
            Ok(true) => {}
            result => block.finish(result.map(drop), self.framing.ends),
        }
    }

    /// Where a block would start and end if every division fell at a line end.
    fn bounds(&self, index: u64) -> (u64, u64) {
        let size = self.framing.block_size as u64;
        let division = |index: u64| (self.first / size + index) * size;
        (division(index).max(self.first), division(index + 1))
    }

    /// The block's offset and text, straight from the page cache. `None` if it must be read instead.
    pub fn map(&self, index: u64) -> Option<(u64, &[u8])> {
        let (mapping, (start, end)) = (
            self.mapping
                .as_ref()
                .filter(|mapping| !mapping.has_faulted())?,
            self.bounds(index),
        );
        let text = mapping
            .bytes()
            .get(usize::try_from(self.origin + start).ok()?..)?;
        let (own, beyond) = text.split_at_checked((end - start) as usize)?;
        let skipped = if index == 0 {
            0
        } else {
            self.framing.ends.first(own)?
        };
        let overshoot = self
            .framing
            .ends
            .first(&beyond[..beyond.len().min(MAPPED_SLACK)])?;
        Some((
            start + skipped as u64,
            &text[skipped..own.len() + overshoot],
        ))
    }

    /// Whether all that `map` has given so far was really in the file.
    pub fn is_mapping_sound(&self) -> bool {
        self.mapping
            .as_ref()
            .is_none_or(|mapping| !mapping.has_faulted())
    }

    /// Says that the blocks up to `index` are done with.
    pub fn release(&self, index: u64) {
        self.mapping
            .iter()
            .for_each(|mapping| mapping.release_before(self.origin + self.bounds(index).1));
    }

    /// Returns whether the input goes on after the block.
    fn fill(&self, index: u64, block: &mut Block) -> io::Result<bool> {
        let (Framing { ends, block_size }, (start, end)) = (self.framing, self.bounds(index));
        let slack = SLACK.min(block_size);
        block.reset(start, block_size + slack);
        let read_on = |block: &mut Block, room: usize| {
            let offset = self.origin + block.offset + block.len() as u64;
            block
                .append(room, |buffer| self.source.read(buffer, Some(offset)))
                .map(|len| len > 0)
        };

        let mut has_start = index == 0;
        while block.offset + (block.len() as u64) < end {
            let room = (end - block.offset) as usize - block.len() + slack;
            if !read_on(block, room)? {
                return Ok(false);
            }
            if !has_start {
                let own = block.len().min((end - block.offset) as usize);
                let first = ends.first(&block.text()[..own]);
                has_start = first.is_some();
                block.skip(first.unwrap_or(own));
            }
        }
        if !has_start {
            block.truncate(0);
            return Ok(true);
        }
        let mut searched = (end - block.offset) as usize;
        loop {
            if let Some(len) = ends.first(&block.text()[searched..]) {
                block.truncate(searched + len);
                return Ok(true);
            }
            let overshoot = block.len() - (end - block.offset) as usize;
            searched = block.len();
            if !read_on(block, (4 * overshoot).clamp(slack, block_size))? {
                return Ok(false);
            }
        }
    }
}
