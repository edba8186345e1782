//! Reads the blocks of a regular file in any order, so that threads can share it.
//!
//! The file is divided at multiples of the block size. Each division moves on to just after the next
//! line end, which the blocks on both sides of it find for themselves.

use std::io;

use super::{Block, Framing, Source};

/// Read beyond a block's nominal end, in the hope that its last line ends there.
const SLACK: usize = 1024;

pub struct Slices<'s> {
    pub source: &'s dyn Source,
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

    /// Returns whether the input goes on after the block.
    fn fill(&self, index: u64, block: &mut Block) -> io::Result<bool> {
        let Framing { ends, block_size } = self.framing;
        let division = |index: u64| (self.first / block_size as u64 + index) * block_size as u64;
        let (start, end) = (division(index).max(self.first), division(index + 1));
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
