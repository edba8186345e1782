//! The two kinds of lz4 frame that hold text.

use std::io::{self, BufRead, Cursor, Read};

use lz4_flex::frame::FrameDecoder;

use super::stream::StreamDecoder;
use crate::input::unpack::errors::{cut_short, damaged};
use crate::input::unpack::lookahead::Lookahead;
use crate::input::unpack::member::little_endian;

/// What a block of the legacy format holds at most, decoded and encoded.
const LEGACY_BLOCK_BYTES: usize = 8 << 20;
const MAX_ENCODED_BYTES: u64 = (LEGACY_BLOCK_BYTES + LEGACY_BLOCK_BYTES / 255 + 16) as u64;

/// Fails at the end of the input, which between blocks the decoder would take for the frame's end.
pub struct InsideFrame<'r>(Lookahead<'r>);

impl Read for InsideFrame<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        match self.0.read(buffer)? {
            0 if !buffer.is_empty() => Err(cut_short("lz4")),
            len => Ok(len),
        }
    }
}

pub fn open_frame(input: Lookahead) -> FrameDecoder<InsideFrame> {
    FrameDecoder::new(InsideFrame(input))
}

impl<'r> StreamDecoder<'r> for FrameDecoder<InsideFrame<'r>> {
    fn finish(self: Box<Self>) -> Lookahead<'r> {
        self.into_inner().0
    }
}

/// Blocks, each after its length. It has no end mark, and lasts until what follows is no length.
pub struct LegacyFrame<'r> {
    input: Lookahead<'r>,
    block: Cursor<Vec<u8>>,
}

impl<'r> LegacyFrame<'r> {
    pub fn open(mut input: Lookahead<'r>) -> io::Result<Self> {
        input.take_array::<4>("lz4")?;
        let block = Cursor::default();
        Ok(Self { input, block })
    }
}

impl Read for LegacyFrame<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while self.block.fill_buf()?.is_empty() {
            let next = self.input.peek(4);
            let len = little_endian(next);
            let is_gzip = next.starts_with(b"\x1F\x8B\x08");
            if !(1..=MAX_ENCODED_BYTES).contains(&len) || is_gzip && !self.holds_block(len) {
                return Ok(0);
            }
            let encoded = self.input.take_vec(4 + len as usize, "lz4")?;
            // No byte stands for more than 255.
            let mut text = vec![0; LEGACY_BLOCK_BYTES.min(255 * encoded.len())];
            let len = lz4_flex::block::decompress_into(&encoded[4..], &mut text);
            text.truncate(len.map_err(|_| damaged("lz4"))?);
            self.block = Cursor::new(text);
        }
        self.block.read(buffer)
    }
}

impl LegacyFrame<'_> {
    /// Whether a valid block of `len` bytes comes next. The start of gzip data reads as a length
    /// too.
    fn holds_block(&mut self, len: u64) -> bool {
        let encoded = &self.input.peek(4 + len as usize)[3..];
        encoded.len() > len as usize
            && lz4_flex::block::decompress_into(&encoded[1..], &mut vec![0; LEGACY_BLOCK_BYTES])
                .is_ok()
    }
}

impl<'r> StreamDecoder<'r> for LegacyFrame<'r> {
    fn finish(self: Box<Self>) -> Lookahead<'r> {
        self.input
    }
}
