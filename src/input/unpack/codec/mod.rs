//! The formats that only compress. Streams may follow one another, in any mix of formats.

mod bzip2;
mod lz4;
mod lzma;
mod lzw;
mod stream;
mod zstd;

use std::io::{self, Read};

use super::errors::{cut_short, explain};
use super::lookahead::Lookahead;
use super::member::little_endian;
use crate::message::{Message, message};
use stream::StreamDecoder;

type Decoder<'r> = Box<dyn StreamDecoder<'r> + 'r>;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Codec {
    Gzip,
    Bzip2,
    Xz,
    Lzma,
    Lzip,
    Compress,
    Zstd,
    Lz4,
    LegacyLz4,
    /// A frame of zstd or lz4 that holds no text.
    Skippable,
}

impl Codec {
    /// Enough to recognise any of them.
    pub const SIGNATURE_BYTES: usize = 14;

    /// `head` may be all that is left of a stream that was cut inside its signature.
    pub fn recognise(head: &[u8]) -> Option<Self> {
        let may_start =
            |rest: &[u8], mark: &[u8]| rest.iter().zip(mark).all(|(one, other)| one == other);
        Some(match head {
            [0x1F, 0x8B] | [0x1F, 0x8B, 8, ..] => Self::Gzip,
            [0x1F, 0x9D, ..] => Self::Compress,
            [b'B', b'Z', b'h', b'1'..=b'9', rest @ ..]
                if may_start(rest, b"1AY&SY") || may_start(rest, b"\x17rE8P\x90") =>
            {
                Self::Bzip2
            }
            [0xFD, b'7', b'z', b'X', b'Z', 0, ..] => Self::Xz,
            [b'L', b'Z', b'I', b'P', 0 | 1, ..] => Self::Lzip,
            [0x28, 0xB5, 0x2F, 0xFD, ..] => Self::Zstd,
            [0x04, 0x22, 0x4D, 0x18, ..] => Self::Lz4,
            [0x02, 0x21, 0x4C, 0x18, ..] => Self::LegacyLz4,
            [0x50..=0x5F, 0x2A, 0x4D, 0x18, ..] => Self::Skippable,
            _ if lzma::is_header(head) => Self::Lzma,
            _ => return None,
        })
    }

    fn name(self) -> &'static str {
        match self {
            Self::Gzip => "gzip",
            Self::Bzip2 => "bzip2",
            Self::Xz => "xz",
            Self::Lzma => "lzma",
            Self::Lzip => "lzip",
            Self::Compress => "compress",
            Self::Zstd | Self::Skippable => "zstd",
            Self::Lz4 | Self::LegacyLz4 => "lz4",
        }
    }

    /// A decoder for the stream that `input` starts with.
    fn open(self, mut input: Lookahead<'_>, threads: usize) -> io::Result<Decoder<'_>> {
        Ok(match self {
            Self::Gzip => Box::new(flate2::bufread::GzDecoder::new(input)),
            Self::Bzip2 => Box::new(bzip2::Bzip2Decoder::open(input, threads)?),
            Self::Xz | Self::Lzma | Self::Lzip => {
                Box::new(lzma::LzmaDecoder::open(self, input, threads)?)
            }
            Self::Compress => Box::new(lzw::LzwDecoder::open(input)?),
            Self::Zstd => Box::new(zstd::Frames::open(input)?),
            Self::Lz4 => Box::new(lz4::open_frame(input)),
            Self::LegacyLz4 => Box::new(lz4::LegacyFrame::open(input)?),
            Self::Skippable => {
                let header = input.take_array::<8>(self.name())?;
                input.skip(little_endian(&header[4..]), self.name())?;
                Box::new(input.take(0))
            }
        })
    }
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
        let stream = codec.open(input, threads);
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
