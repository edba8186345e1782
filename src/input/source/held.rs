//! Lets the first blocks of a stream be read twice, without holding many of them in memory.

use std::collections::VecDeque;
use std::io::{self, Read, Seek, Write};
use std::sync::Mutex;

use tempfile::SpooledTempFile;

use super::{BeforeWait, Block, LineEnds, Source};
use crate::os::lock;

/// Beyond this much, the text goes to a temporary file that has no name.
const IN_MEMORY_BYTES: usize = 1 << 20;

struct Spool {
    text: SpooledTempFile,
    /// Each block without its text, and the length of that.
    blocks: VecDeque<(Block, usize)>,
}

/// Gives the blocks that it was asked to hold, and then goes on with its source.
pub struct Held<'h> {
    source: &'h dyn Source,
    ends: LineEnds,
    spool: Mutex<Spool>,
}

impl<'h> Held<'h> {
    pub fn new(source: &'h dyn Source, ends: LineEnds) -> Self {
        let text = SpooledTempFile::new(IN_MEMORY_BYTES);
        let blocks = VecDeque::new();
        let spool = Mutex::new(Spool { text, blocks });
        Self {
            source,
            ends,
            spool,
        }
    }

    /// Keeps the next block. A source that can be read in any order needs none kept.
    pub fn hold(&self, block: &mut Block) -> io::Result<()> {
        if self.source.random_access_len().is_some() {
            return Ok(());
        }
        let mut spool = lock(&self.spool);
        spool.text.write_all(block.text())?;
        let mut kept = Block::default();
        kept.offset = block.offset;
        kept.lines_skipped = block.lines_skipped;
        kept.take_ending(block);
        spool.blocks.push_back((kept, block.len()));
        Ok(())
    }
}

impl Source for Held<'_> {
    fn fill(&self, index: u64, block: &mut Block, before_wait: BeforeWait) {
        let mut spool = lock(&self.spool);
        let Some((mut kept, len)) = spool.blocks.pop_front() else {
            drop(spool);
            return self.source.fill(index, block, before_wait);
        };
        block.reset(kept.offset, len);
        let rewound = if index == 0 {
            spool.text.rewind()
        } else {
            Ok(())
        };
        let read = |room: &mut [u8]| spool.text.read_exact(room).map(|()| len);
        match rewound.and_then(|()| block.append(len, read)) {
            Ok(_) => block.take_ending(&mut kept),
            Err(error) => block.finish(Err(error), self.ends),
        }
        block.lines_skipped = kept.lines_skipped;
    }

    fn random_access_len(&self) -> Option<u64> {
        self.source.random_access_len()
    }

    fn release(&self, offset: u64) {
        self.source.release(offset);
    }
}
