//! What every decoder has in common.

use std::io::{self, Read, Take};

use crate::input::unpack::lookahead::Lookahead;

/// The most that a decoder may use for its window or dictionary.
pub const MAX_WINDOW_BYTES: u32 = 256 << 20;

/// Decodes one stream, and reads as ended after it.
pub trait StreamDecoder<'r>: Read + Send {
    /// Checks any trailer, and returns the input just after the stream.
    fn finish(self: Box<Self>) -> io::Result<Lookahead<'r>>;
}

/// For the decoders that take no more input than their stream.
macro_rules! stream_by {
    ($decoder:ty, $into_input:ident) => {
        impl<'r> StreamDecoder<'r> for $decoder {
            fn finish(self: Box<Self>) -> io::Result<Lookahead<'r>> {
                Ok(<$decoder>::$into_input(*self))
            }
        }
    };
}

stream_by!(flate2::bufread::GzDecoder<Lookahead<'r>>, into_inner);
stream_by!(bzip2::bufread::BzDecoder<Lookahead<'r>>, into_inner);
stream_by!(lzma_rust2::XzReader<Lookahead<'r>>, into_inner);
stream_by!(Take<Lookahead<'r>>, into_inner);
