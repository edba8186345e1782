//! The three formats around LZMA data: xz, .lzma and lzip.

use std::io::{self, BufRead, Read};

use liblzma::stream::{Action, Error, MtStreamBuilder, Status, Stream};

use super::signature::Codec;
use super::stream::{MAX_WINDOW_BYTES, StreamDecoder};
use crate::input::unpack::lookahead::Lookahead;
use crate::message::message;
use crate::os;

/// The library's limit on memory, which counts the decoder's own tables too.
const MEMORY_LIMIT: u64 = MAX_WINDOW_BYTES as u64 + (1 << 20);

pub struct LzmaDecoder<'r> {
    input: Lookahead<'r>,
    stream: Stream,
    /// The last call filled its buffer, so there may be more text without more input.
    may_have_text: bool,
    has_ended: bool,
    /// An error that is reported after the text before it.
    error: Option<io::Error>,
}

impl<'r> LzmaDecoder<'r> {
    /// `threads` share the blocks of xz, as far as its headers give their sizes.
    pub fn open(codec: Codec, input: Lookahead<'r>, threads: usize) -> io::Result<Self> {
        let stream = match codec {
            Codec::Lzma => Stream::new_lzma_decoder(MEMORY_LIMIT),
            Codec::Lzip => Stream::new_lzip_decoder(MEMORY_LIMIT, 0),
            // The library gives up if one of its threads cannot start. It starts them late, so there
            // must be room for those that the search may add meanwhile too.
            _ if threads == 1 || !os::can_start_threads(3 * threads) => {
                Stream::new_stream_decoder(MEMORY_LIMIT, 0)
            }
            _ => MtStreamBuilder::new()
                .threads(threads as u32)
                .memlimit_threading(MEMORY_LIMIT)
                .memlimit_stop(MEMORY_LIMIT)
                .decoder(),
        };
        Ok(Self {
            input,
            stream: stream?,
            may_have_text: false,
            has_ended: false,
            error: None,
        })
    }
}

impl Read for LzmaDecoder<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while !self.has_ended && !buffer.is_empty() {
            // What has been decoded comes first, before any wait for more input.
            let bytes = if self.may_have_text {
                Ok(&[][..])
            } else {
                self.input.fill_buf()
            };
            let bytes = bytes.map_err(|error| self.error = Some(error));
            let bytes = bytes.unwrap_or_default();
            let is_last = bytes.is_empty() && !self.may_have_text;
            let action = if is_last { Action::Finish } else { Action::Run };
            let read = self.stream.total_in();
            let written = self.stream.total_out();
            let result = self.stream.process(bytes, buffer, action);
            self.input.consume((self.stream.total_in() - read) as usize);
            let len = (self.stream.total_out() - written) as usize;
            self.may_have_text = len == buffer.len() && !is_last;
            self.has_ended = true;
            match result {
                Ok(Status::StreamEnd) => {}
                Ok(Status::MemNeeded) if is_last => {
                    self.error
                        .get_or_insert(io::ErrorKind::UnexpectedEof.into());
                }
                Ok(_) => self.has_ended = false,
                Err(Error::MemLimit) => {
                    let limit = MAX_WINDOW_BYTES >> 20;
                    let reason = message!("decoding it would take more than {limit} MiB", limit);
                    self.error = Some(reason.into());
                }
                Err(error) => self.error = Some(error.into()),
            }
            if len > 0 {
                return Ok(len);
            }
        }
        self.error.take_if(|_| self.has_ended).map_or(Ok(0), Err)
    }
}

impl<'r> StreamDecoder<'r> for LzmaDecoder<'r> {
    fn finish(self: Box<Self>) -> Lookahead<'r> {
        self.input
    }
}

/// lzip allows any data after its last member, unless that looks like a cut or damaged header.
pub fn is_lzip_trailing_data(head: &[u8]) -> bool {
    let alike = head.iter().zip(b"LZIP").filter(|(a, b)| a == b).count();
    alike < head.len().min(2)
}
