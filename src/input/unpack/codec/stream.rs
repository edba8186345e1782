//! What every decoder has in common.

use std::io::{Read, Take};

use crate::input::unpack::lookahead::Lookahead;

/// The most that a decoder may use for its window or dictionary.
pub const MAX_WINDOW_BYTES: u32 = 256 << 20;

/// Decodes one stream, and reads as ended after it.
pub trait StreamDecoder<'r>: Read + Send {
    /// Returns the input just after the stream.
    fn finish(self: Box<Self>) -> Lookahead<'r>;
}

impl<'r> StreamDecoder<'r> for flate2::bufread::GzDecoder<Lookahead<'r>> {
    fn finish(self: Box<Self>) -> Lookahead<'r> {
        self.into_inner()
    }
}

impl<'r> StreamDecoder<'r> for Take<Lookahead<'r>> {
    fn finish(self: Box<Self>) -> Lookahead<'r> {
        self.into_inner()
    }
}
