//! The decompressors, and the readers of tar and zip.

#![no_main]

use std::io::{self, Read, Seek, Write};
use std::sync::Arc;

use program::input::{
    Admission, Content, RawFile, Stopped, TextReceiver, UnpackedText, Unpacking, each_text,
};

/// A few bytes can stand for gigabytes.
const MOST_BYTES: u64 = 1 << 20;

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let mut file = tempfile::tempfile().unwrap();
    file.write_all(data).unwrap();
    file.rewind().unwrap();
    let metadata = file.metadata().unwrap();
    let raw = RawFile::new(Arc::new(file), &metadata);
    let _ = each_text(
        Content::File(raw),
        Admission::Taken,
        Unpacking::EVERYTHING,
        &mut Discarder,
    );
});

struct Discarder;

impl TextReceiver for Discarder {
    fn warning(
        &mut self,
        _suffix: &[u8],
        _warning: program::message::Message,
    ) -> Result<(), Stopped> {
        Ok(())
    }

    fn text(&mut self, _suffix: &[u8], bytes: UnpackedText) -> Result<(), Stopped> {
        match io::copy(&mut bytes.take(MOST_BYTES), &mut io::sink()) {
            Ok(MOST_BYTES) => Err(Stopped),
            _ => Ok(()),
        }
    }

    fn error(&mut self, _suffix: &[u8], _error: io::Error) -> Result<(), Stopped> {
        Ok(())
    }
}
