//! The bytes of one unpacked text.

use std::io::{self, Read};
use std::time::Duration;

use super::errors::drain;
use crate::input::source::Bytes;
use crate::message::Message;

pub struct UnpackedText<'t> {
    bytes: &'t mut (dyn Read + Send),
    /// The packed bytes come from a pipe.
    is_live: bool,
    /// A decoder gives its error only once, and the reader may have had no use for it.
    failure: Option<Message>,
}

impl<'t> UnpackedText<'t> {
    pub(super) fn new(bytes: &'t mut (dyn Read + Send), is_live: bool) -> Self {
        Self {
            bytes,
            is_live,
            failure: None,
        }
    }

    /// Passes over the rest, and returns why the text was cut short if it was.
    pub fn finish(mut self) -> Option<Message> {
        if self.failure.is_none() {
            let _ = drain(&mut self);
        }
        self.failure
    }
}

impl Read for UnpackedText<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let result = self.bytes.read(buffer);
        result.inspect_err(|error| self.failure = Some(error.into()))
    }
}

impl Bytes for UnpackedText<'_> {
    /// No one can tell how many bytes a decoder needs, so on a pipe any read may wait.
    fn is_ready(&mut self, _patience: Duration) -> bool {
        !self.is_live
    }
}
