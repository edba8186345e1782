//! Reads the blocks of a regular file in any order, so that threads can share it.
//!
//! The file is divided at multiples of the block size. Each division moves on to just after the next
//! line end, which the blocks on both sides of it find for themselves.

use std::fs::File;
use std::io;

use super::{Block, Framing, Source};
use crate::os::Mapping;

/// Read beyond a block's nominal end, in the hope that its last line ends there.
const SLACK: usize = 1024;
const MAPPED_SLACK: u64 = 16 << 10;
/// A thread maps this much at a time: one huge page, which is cheap to map and bounds the memory in use.
const MAPPED_BYTES: u64 = 2 << 20;

pub struct Slices<'s> {
    pub source: &'s dyn Source,
    /// The file and the input's length, if blocks may be mapped instead of read.
    pub mappable: Option<(&'s File, u64)>,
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
    /// `mapping` is this thread's, and is moved along the file as need be.
    pub fn map<'m>(&self, index: u64, mapping: &'m mut Option<Mapping>) -> Option<(u64, &'m [u8])> {
        let ((file, len), (start, end)) = (self.mappable?, self.bounds(index));
        let wanted = self.origin + start..self.origin + end + MAPPED_SLACK;
        if wanted.end > self.origin + len {
            return None;
        }
        if mapping.as_ref().is_none_or(|mapping| mapping.get(wanted.clone()).is_none()) {
            *mapping = None;
            let first = wanted.start - wanted.start % MAPPED_BYTES;
            *mapping =
                Mapping::new(file, first..wanted.end.max(first + MAPPED_BYTES + MAPPED_SLACK));
        }
        let (text, own) = (mapping.as_ref()?.get(wanted)?, (end - start) as usize);
        let skipped = if index == 0 { 0 } else { self.framing.ends.first(&text[..own])? };
        Some((start + skipped as u64, &text[skipped..own + self.framing.ends.first(&text[own..])?]))
    }

    /// Returns whether the input goes on after the block.
    fn fill(&self, index: u64, block: &mut Block) -> io::Result<bool> {
        let (Framing { ends, block_size }, (start, end)) = (self.framing, self.bounds(index));
        let slack = SLACK.min(block_size);
        block.reset(start, block_size + slack);
        let read_on = |block: &mut Block, room: usize| {
            let offset = self.origin + block.offset + block.len() as u64;
            block.append(room, |buffer| self.source.read(buffer, Some(offset))).map(|len| len > 0)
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
