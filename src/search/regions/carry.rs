//! Tells each block what it inherits from those before it, as they are read in order.

use std::sync::Mutex;
use std::time::Duration;

use super::readers::Readers;
use crate::bytes::count_lines;
use crate::input::{BeforeWait, Block, Inherited, LineEnds, Source};
use crate::os::lock;

/// A source that is to be read in order, even if it need not be.
pub struct InOrder<'s> {
    pub source: &'s dyn Source,
    pub ends: LineEnds,
}

impl Source for InOrder<'_> {
    /// A block of a mapped file is copied, since it could not be asked for again if its pages were lost.
    fn fill(&self, index: u64, block: &mut Block, before_wait: BeforeWait) {
        self.source.fill(index, block, before_wait);
        while !block.copy_from_mapping(self.ends) {
            self.source.fill(index, block, before_wait);
        }
    }

    fn is_ready(&self, patience: Duration) -> bool {
        self.source.is_ready(patience)
    }

    fn release(&self, offset: u64) {
        self.source.release(offset);
    }
}

/// Serves one pass over an input.
pub struct Carrying<'s> {
    source: &'s dyn Source,
    readers: &'s Readers<'s>,
    next: Mutex<Inherited>,
}

impl<'s> Carrying<'s> {
    /// `None` if blocks need nothing from each other.
    pub fn new(source: &'s dyn Source, readers: &'s Readers<'s>) -> Option<Self> {
        let is_needed = readers.needs_line_numbers()
            || readers.needs_times() && source.random_access_len().is_none();
        is_needed.then(|| Self {
            source,
            readers,
            next: Mutex::default(),
        })
    }
}

impl Source for Carrying<'_> {
    fn fill(&self, index: u64, block: &mut Block, before_wait: BeforeWait) {
        self.source.fill(index, block, before_wait);
        let readers = self.readers;
        let mut next = lock(&self.next);
        block.inherited = *next;
        if block.is_preview || block.is_last {
            return;
        }
        if readers.needs_line_numbers() {
            next.lines += count_lines(block.text(), readers.terminator) as u64;
        }
        if let Some(mut stamps) = readers.stamps.clone() {
            next.time = stamps
                .last_in(block.text(), readers.terminator)
                .or(next.time);
        }
    }

    fn release(&self, offset: u64) {
        self.source.release(offset);
    }
}
