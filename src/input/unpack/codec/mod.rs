//! The formats that only compress. Streams may follow one another, in any mix of formats.

mod bzip2;
mod lz4;
mod lzma;
mod lzw;
mod signature;
mod stream;
mod zstd;

use std::io::{self, Read};

use super::errors::{cut_short, explain};
use super::lookahead::Lookahead;
use super::member::little_endian;
use crate::message::{Message, message};
pub use signature::Codec;
use stream::StreamDecoder;

type Decoder<'r> = Box<dyn StreamDecoder<'r> + 'r>;

/// A decoder for the stream that `input` starts with.
fn open(codec: Codec, mut input: Lookahead<'_>, threads: usize) -> io::Result<Decoder<'_>> {
    Ok(match codec {
        Codec::Gzip => Box::new(flate2::bufread::GzDecoder::new(input)),
        Codec::Bzip2 => Box::new(bzip2::Bzip2Decoder::open(input, threads)?),
        Codec::Xz | Codec::Lzma | Codec::Lzip => {
            Box::new(lzma::LzmaDecoder::open(codec, input, threads)?)
        }
        Codec::Compress => Box::new(lzw::LzwDecoder::open(input)?),
        Codec::Zstd => Box::new(zstd::Frames::open(input)?),
        Codec::Lz4 => Box::new(lz4::open_frame(input)),
        Codec::LegacyLz4 => Box::new(lz4::LegacyFrame::open(input)?),
        Codec::Skippable => {
            let header = input.take_array::<8>(codec.name())?;
            input.skip(little_endian(&header[4..]), codec.name())?;
            Box::new(input.take(0))
        }
    })
}

/// The text of all the streams in an input.
pub struct Decompressed<'r> {
    codec: Codec,
    /// `None` after the last stream, or an error.
    stream: Option<Decoder<'r>>,
    /// How that stream began.
    start: Vec<u8>,
    has_trailing_bytes: bool,
    threads: usize,
}

impl<'r> Decompressed<'r> {
    pub fn new(codec: Codec, mut input: Lookahead<'r>, threads: usize) -> io::Result<Self> {
        let start = input.peek(Codec::SIGNATURE_BYTES).to_vec();
        let stream = open(codec, input, threads);
        let stream = stream.map_err(|error| explain(error, codec.name()))?;
        Ok(Self {
            codec,
            stream: Some(stream),
            start,
            has_trailing_bytes: false,
            threads,
        })
    }

    /// What is to be said once the text has been read.
    pub fn warning(&self) -> Option<Message> {
        let format = self.codec.name();
        let warning = || {
            message!(
                "warning: the bytes after the {format} data were not searched",
                format
            )
        };
        self.has_trailing_bytes.then(warning)
    }

    /// Goes on to what follows the stream that has just ended.
    fn advance(&mut self, ended: Decoder<'r>) -> io::Result<()> {
        let mut input = ended.finish();
        if !input.skip_zeroes()? {
            return Ok(());
        }
        let head = input.peek(Codec::SIGNATURE_BYTES);
        match Codec::recognise(head) {
            Some(codec) => *self = Self::new(codec, input, self.threads)?,
            None if self.codec == Codec::Lzip && lzma::is_lzip_trailing_data(head) => {}
            None if self.start.starts_with(head) => return Err(cut_short(self.codec.name())),
            None => self.has_trailing_bytes = true,
        }
        Ok(())
    }
}

impl Read for Decompressed<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while !buffer.is_empty()
            && let Some(mut stream) = self.stream.take()
        {
            let name = self.codec.name();
            let len = stream.read(buffer).map_err(|error| explain(error, name))?;
            if len > 0 {
                self.stream = Some(stream);
                return Ok(len);
            }
            self.advance(stream)?;
        }
        Ok(0)
    }
}
