//! The zstd frames that follow one another. They share a decoder, which is costly to set up.

use std::io::{self, BufRead, Read};

use zstd::stream::raw::{DParameter, Decoder, Operation};

use super::signature::Codec;
use super::stream::{MAX_WINDOW_BYTES, StreamDecoder};
use crate::input::unpack::lookahead::Lookahead;

pub struct Frames<'r> {
    input: Lookahead<'r>,
    decoder: Decoder<'static>,
    is_between: bool,
    /// An error is put off until the text before it has been taken.
    error: Option<io::Error>,
}

impl<'r> Frames<'r> {
    pub fn open(input: Lookahead<'r>) -> io::Result<Self> {
        let mut decoder = Decoder::new()?;
        decoder.set_parameter(DParameter::WindowLogMax(MAX_WINDOW_BYTES.ilog2()))?;
        Ok(Self {
            input,
            decoder,
            is_between: false,
            error: None,
        })
    }

    /// Whether a whole frame can be decoded without a wait.
    fn has_next_frame(&self) -> bool {
        let held = self.input.held();
        self.is_between
            && Codec::recognise(held) == Some(Codec::Zstd)
            && zstd::zstd_safe::find_frame_compressed_size(held).is_ok()
    }

    /// Decodes no more than the rest of one frame that has text.
    fn read_frame(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let mut is_starved = false;
        while !self.is_between || Codec::recognise(self.input.peek(4)) == Some(Codec::Zstd) {
            // What has been decoded comes first, before any wait for more input.
            let bytes = if is_starved || self.is_between {
                self.input.fill_buf()?
            } else {
                &[]
            };
            if is_starved && bytes.is_empty() {
                return Err(io::ErrorKind::UnexpectedEof.into());
            }
            let status = self.decoder.run_on_buffers(bytes, buffer)?;
            self.input.consume(status.bytes_read);
            self.is_between = status.remaining == 0;
            is_starved = true;
            if status.bytes_written > 0 || buffer.is_empty() {
                return Ok(status.bytes_written);
            }
        }
        Ok(0)
    }
}

impl Read for Frames<'_> {
    /// A log may have a frame for each line, and each read becomes a block for the threads.
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.error.take().map_or(Ok(()), Err)?;
        let mut len = self.read_frame(buffer)?;
        while len < buffer.len() && self.error.is_none() && self.has_next_frame() {
            match self.read_frame(&mut buffer[len..]) {
                Ok(more) => len += more,
                Err(error) => self.error = Some(error),
            }
        }
        Ok(len)
    }
}

impl<'r> StreamDecoder<'r> for Frames<'r> {
    fn finish(self: Box<Self>) -> Lookahead<'r> {
        self.input
    }
}
