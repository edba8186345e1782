//! Lets the first blocks of a stream be read twice, without holding many of them in memory.

use std::io::{self, Read, Seek, Write};
use std::sync::Mutex;

use tempfile::SpooledTempFile;

use super::{BeforeWait, Block, LineEnds, Source};
use crate::os::lock;

/// Beyond this much, the text goes to a temporary file that has no name.
const IN_MEMORY_BYTES: usize = 1 << 20;

/// A block without its text.
struct Record {
    len: usize,
    offset: u64,
    lines_skipped: u64,
    is_last: bool,
    lacks_terminator: bool,
    error: Option<io::Error>,
}

struct Spool {
    text: SpooledTempFile,
    records: std::collections::VecDeque<Record>,
}

/// Gives the blocks that it was asked to hold, and then goes on with its source.
pub struct Held<'h> {
    source: &'h dyn Source,
    ends: LineEnds,
    spool: Mutex<Spool>,
}

impl<'h> Held<'h> {
    pub fn new(source: &'h dyn Source, ends: LineEnds) -> Self {
        let spool = Spool {
            text: SpooledTempFile::new(IN_MEMORY_BYTES),
            records: Default::default(),
        };
        Self {
            source,
            ends,
            spool: Mutex::new(spool),
        }
    }

    /// Keeps the next block. A source that can be read in any order needs none kept.
    pub fn hold(&self, block: &mut Block) -> io::Result<()> {
        if self.source.random_access_len().is_some() {
            return Ok(());
        }
        let mut spool = lock(&self.spool);
        spool.text.write_all(block.text())?;
        spool.records.push_back(Record {
            len: block.len(),
            offset: block.offset,
            lines_skipped: block.lines_skipped,
            is_last: block.is_last,
            lacks_terminator: block.lacks_terminator,
            error: block.error.take(),
        });
        Ok(())
    }
}

impl Source for Held<'_> {
    fn fill(&self, index: u64, block: &mut Block, before_wait: BeforeWait) {
        let mut spool = lock(&self.spool);
        let Some(record) = spool.records.pop_front() else {
            drop(spool);
            return self.source.fill(index, block, before_wait);
        };
        block.reset(record.offset, record.len);
        let rewound = if index == 0 {
            spool.text.rewind()
        } else {
            Ok(())
        };
        match rewound.and_then(|()| {
            block.append(record.len, |room| {
                spool.text.read_exact(room).map(|()| record.len)
            })
        }) {
            Ok(_) => {
                block.lines_skipped = record.lines_skipped;
                block.is_last = record.is_last;
                block.lacks_terminator = record.lacks_terminator;
                block.error = record.error;
            }
            Err(error) => block.finish(Err(error), self.ends),
        }
    }

    fn random_access_len(&self) -> Option<u64> {
        self.source.random_access_len()
    }

    fn release(&self, offset: u64) {
        self.source.release(offset);
    }
}
