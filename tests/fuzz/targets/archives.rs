//! The decompressors, and the readers of tar and zip.

#![no_main]

use std::io::{self, Read, Seek, Write};
use std::sync::Arc;

use program::input::{Admission, RawFile, Unpacking};

/// A few bytes can stand for gigabytes.
const MOST_BYTES: u64 = 1 << 20;

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let mut file = tempfile::tempfile().unwrap();
    file.write_all(data).unwrap();
    file.rewind().unwrap();
    let metadata = file.metadata().unwrap();
    let raw = RawFile::new(Arc::new(file), &metadata);
    let mut unpacking = Unpacking::of_file(raw, Admission::Taken, |_| Admission::Taken).unwrap();
    while unpacking.next_text().is_some() {
        let copied = io::copy(&mut (&mut unpacking).take(MOST_BYTES), &mut io::sink());
        if copied.is_ok_and(|len| len == MOST_BYTES) {
            break;
        }
    }
});
