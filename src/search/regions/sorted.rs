//! `--assume-sorted`: leaves out the blocks that lie before and after the window.

use std::time::Duration;

use super::readers::Readers;
use crate::bytes::count_lines;
use crate::input::{BeforeWait, Block, Source};
use crate::time::{MINUTE, Moment, StampReader};

/// How much older than an earlier line a line may be.
const DISORDER: Moment = MINUTE;

pub struct Sorted<'s> {
    source: &'s dyn Source,
    stamps: StampReader<'s>,
    terminator: u8,
    window_end: Moment,
    /// The blocks before this one are left out, and hold so many lines.
    first_index: u64,
    lines_skipped: u64,
}

impl<'s> Sorted<'s> {
    /// `None` unless the user has promised order.
    pub fn new(source: &'s dyn Source, readers: &Readers<'s>) -> Option<Self> {
        let window = readers
            .rules
            .window
            .as_ref()
            .filter(|_| readers.rules.assumes_sorted)?;
        Some(Self {
            source,
            stamps: readers.stamps.clone()?,
            terminator: readers.terminator,
            window_end: window.end,
            first_index: 0,
            lines_skipped: 0,
        })
    }

    /// Finds by bisection a late block whose first stamp shows that all lines before it are too old.
    pub fn skip_to(&mut self, start: Moment, block_count: u64, counts_lines: bool) {
        let mut block = Block::default();
        let mut beyond = block_count;
        while self.first_index + 1 < beyond {
            let middle = self.first_index.midpoint(beyond);
            self.source.fill(middle, &mut block, &mut || true);
            match self.stamps.first_in(block.text(), self.terminator) {
                Some((_, time)) if time + DISORDER < start => self.first_index = middle,
                _ => beyond = middle,
            }
        }
        for index in (0..self.first_index).take_while(|_| counts_lines) {
            self.source.fill(index, &mut block, &mut || true);
            self.lines_skipped += count_lines(block.text(), self.terminator) as u64;
            self.source.release(block.end_offset());
        }
    }
}

impl Source for Sorted<'_> {
    fn fill(&self, index: u64, block: &mut Block, before_wait: BeforeWait) {
        self.source
            .fill(self.first_index + index, block, before_wait);
        if index == 0 {
            block.lines_skipped += self.lines_skipped;
        }
        let last = self.stamps.clone().last_in(block.text(), self.terminator);
        block.is_last |= last.is_some_and(|time| time - DISORDER >= self.window_end);
    }

    fn random_access_len(&self) -> Option<u64> {
        self.source.random_access_len()
    }

    fn is_ready(&self, patience: Duration) -> bool {
        self.source.is_ready(patience)
    }

    fn release(&self, offset: u64) {
        self.source.release(offset);
    }
}
