//! A file in which every page ends in a checksum, so that any part can be read and trusted alone.

use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::ops::Range;
use std::os::unix::fs::FileExt;

use flate2::Crc;

use crate::os;

const PAGE_BYTES: usize = 4096;
const CHECKSUM_BYTES: usize = 4;
const CONTENT_BYTES: usize = PAGE_BYTES - CHECKSUM_BYTES;
/// Pages are read this many at a time.
const BATCH_PAGES: usize = 64;

/// A page's checksum covers the page's number and a salt from the file's name, so that no page passes
/// for another.
fn checksum(content: &[u8], number: usize, salt: u64) -> [u8; CHECKSUM_BYTES] {
    let mut crc = Crc::new();
    crc.update([salt, number as u64].map(u64::to_le_bytes).as_flattened());
    crc.update(content);
    crc.sum().to_le_bytes()
}

/// The size of a file that holds so many bytes.
pub fn stored_len(content_len: usize) -> usize {
    content_len + CHECKSUM_BYTES * content_len.div_ceil(CONTENT_BYTES)
}

pub fn write(file: &File, content: &[u8], salt: u64) -> io::Result<()> {
    // Going past the limit would raise a signal, which ends the search.
    if stored_len(content.len()) > os::file_size_limit() {
        return Err(io::Error::from_raw_os_error(libc::EFBIG));
    }
    let mut out = BufWriter::with_capacity(BATCH_PAGES * PAGE_BYTES, file);
    for (number, page) in content.chunks(CONTENT_BYTES).enumerate() {
        out.write_all(page)?;
        out.write_all(&checksum(page, number, salt))?;
    }
    out.flush()
}

pub struct Pages {
    pub file: File,
    pub file_len: usize,
    pub salt: u64,
}

impl Pages {
    /// The part of the file that holds `range` of the content.
    fn stored_range(&self, range: &Range<usize>) -> Range<usize> {
        let end = range.end.div_ceil(CONTENT_BYTES) * PAGE_BYTES;
        range.start / CONTENT_BYTES * PAGE_BYTES..end.min(self.file_len)
    }

    /// Has the disk start on a range that will be read soon.
    pub fn read_ahead(&self, range: Range<usize>) {
        let stored = self.stored_range(&range);
        os::read_ahead(&self.file, stored.start as u64, stored.len() as u64);
    }

    /// `None` if any of it is missing or damaged.
    pub fn read(&self, range: Range<usize>) -> Option<Vec<u8>> {
        let stored = self.stored_range(&range);
        let mut content = Vec::with_capacity(stored.len());
        let mut batch = vec![0; stored.len().min(BATCH_PAGES * PAGE_BYTES)];
        for start in stored.clone().step_by(BATCH_PAGES * PAGE_BYTES) {
            let batch = &mut batch[..(stored.end - start).min(BATCH_PAGES * PAGE_BYTES)];
            self.file.read_exact_at(batch, start as u64).ok()?;
            for (number, page) in (start / PAGE_BYTES..).zip(batch.chunks(PAGE_BYTES)) {
                let (own, stated) = page.split_last_chunk()?;
                (checksum(own, number, self.salt) == *stated).then_some(())?;
                content.extend_from_slice(own);
            }
        }
        content.drain(..(range.start % CONTENT_BYTES).min(content.len()));
        content.truncate(range.len());
        (content.len() == range.len()).then_some(content)
    }
}
