//! The bzip2 streams that follow one another, with their blocks decoded on several threads.
//!
//! A block starts with a 48-bit mark, at any bit, and needs nothing from the others. So the bits
//! between two marks are made a stream of their own for the library to decode. Nothing keeps a mark out
//! of a block's data, so where a piece fails, the library is asked how far its block really reaches.

use std::collections::VecDeque;
use std::io::{self, BufRead, Cursor, Read};
use std::ops::Range;

use bzip2::bufread::BzDecoder;

use super::signature::Codec;
use super::stream::StreamDecoder;
use crate::input::unpack::errors::damaged;
use crate::input::unpack::lookahead::Lookahead;
use crate::os;

const NAME: &str = "bzip2";
/// Each mark has a checksum after it: that of its block, or of all the blocks of its stream.
const BLOCK_MARK: u64 = 0x3141_5926_5359;
const END_MARK: u64 = 0x1772_4538_5090;
const MARK_BITS: usize = 48;
const CRC_BITS: usize = 32;
const HEADER: &[u8; 4] = b"BZh9";
/// 900,000 codes of 20 bits, and their tables.
const MAX_BLOCK_BYTES: usize = 2400 << 10;
/// How far the library may have read beyond the end of a block, and how many marks fit in that.
const READ_AHEAD_BITS: usize = 128;
const MAX_RETRIES: usize = 4;
/// A block has more text than this only if it is mostly runs. The rest is decoded as it is read.
const EARLY_BYTES: u64 = 2 << 20;

/// The bits from a mark up to the next.
struct Piece {
    bits: Range<usize>,
    is_block: bool,
    /// No mark follows, or no stream.
    is_last: bool,
}

pub struct Bzip2Decoder<'r> {
    input: Lookahead<'r>,
    /// The bit of the input's first byte at which the next mark starts.
    first_bit: usize,
    threads: usize,
    /// How many pieces are taken at once. It starts small, since the first may be all that is wanted.
    batch_len: usize,
    /// The marks in so many bits of the next block are known to be false.
    least_bits: usize,
    retries: usize,
    /// The checksum of the stream's blocks so far.
    crc: u32,
    texts: VecDeque<Box<dyn Read + Send>>,
    has_ended: bool,
    /// An error that is reported after the texts.
    error: Option<io::Error>,
}

/// `count` bits, at most 57, from bit `at`. There are zeroes after the end.
#[inline]
fn bits_at(bytes: &[u8], at: usize, count: usize) -> u64 {
    let rest = bytes.get(at / 8..).unwrap_or_default();
    let padded = || std::array::from_fn(|index| rest.get(index).copied().unwrap_or(0));
    let word = u64::from_be_bytes(rest.first_chunk().copied().unwrap_or_else(padded));
    word << (at % 8) >> (64 - count)
}

/// The first mark that starts among `bits`.
fn find_mark(bytes: &[u8], bits: Range<usize>) -> Option<usize> {
    let is_mark = |bits: u64| bits == BLOCK_MARK || bits == END_MARK;
    (bits.start / 8..bits.end.div_ceil(8)).find_map(|byte| {
        let word = bits_at(bytes, 8 * byte, 56) << 8;
        let marks = (0..8).filter(|shift| is_mark(word << shift >> (64 - MARK_BITS)));
        let mut starts = marks.map(|shift| 8 * byte + shift);
        starts.find(|at| bits.contains(at))
    })
}

/// About how many bits the block at bit `start` has. The library gives no text until it has read all
/// of a block. `None` if the block is damaged or cut.
fn measure_block(bytes: &[u8], start: usize) -> Option<usize> {
    let mut stream = HEADER.to_vec();
    let starts = (start..8 * bytes.len()).step_by(8);
    stream.extend(starts.map(|at| bits_at(bytes, at, 8) as u8));
    let mut decoder = bzip2::Decompress::new(false);
    decoder.decompress(&stream, &mut [0]).ok()?;
    (decoder.total_out() > 0).then(|| 8 * (decoder.total_in() as usize - HEADER.len()))
}

/// The text of one block, and why it is not whole.
fn decode(bytes: &[u8], piece: &Piece) -> (Box<dyn Read + Send>, io::Result<()>) {
    let Range { start, end } = piece.bits;
    let whole_end = end - (end - start) % 8;
    let mut stream = HEADER.to_vec();
    let starts = (start..whole_end).step_by(8);
    stream.extend(starts.map(|at| bits_at(bytes, at, 8) as u8));
    let mut rest = u128::from(bits_at(bytes, whole_end, 8)) >> (8 - (end - whole_end));
    let mut rest_bits = end - whole_end;
    if !piece.is_last {
        let crc = bits_at(bytes, start + MARK_BITS, CRC_BITS);
        rest = (rest << MARK_BITS | u128::from(END_MARK)) << CRC_BITS | u128::from(crc);
        rest_bits += MARK_BITS + CRC_BITS;
    }
    let rest = rest.unbounded_shl(128 - rest_bits as u32).to_be_bytes();
    stream.extend(&rest[..rest_bits.div_ceil(8)]);

    let mut decoder = BzDecoder::new(Cursor::new(stream));
    let mut text = Vec::new();
    let result = decoder.by_ref().take(EARLY_BYTES).read_to_end(&mut text);
    match result {
        Ok(len) if len as u64 == EARLY_BYTES => {
            (Box::new(Cursor::new(text).chain(decoder)), Ok(()))
        }
        _ => (Box::new(Cursor::new(text)), result.map(drop)),
    }
}

impl<'r> Bzip2Decoder<'r> {
    pub fn open(mut input: Lookahead<'r>, threads: usize) -> io::Result<Self> {
        input.take_array::<4>(NAME)?;
        Ok(Self {
            input,
            first_bit: 0,
            threads,
            batch_len: 1,
            least_bits: 0,
            retries: 0,
            crc: 0,
            texts: VecDeque::new(),
            has_ended: false,
            error: None,
        })
    }

    /// The piece at bit `start`, which has at least so many bits.
    fn piece_at(&mut self, start: usize, least_bits: usize) -> Piece {
        let mut from = start + MARK_BITS + CRC_BITS;
        if bits_at(self.input.peek(from.div_ceil(8)), start, MARK_BITS) == END_MARK {
            let end = from.div_ceil(8);
            let next = self.input.peek(end + Codec::SIGNATURE_BYTES).get(end..);
            let is_last = next.and_then(Codec::recognise) != Some(Codec::Bzip2)
                || next.is_some_and(|next| next.len() < Codec::SIGNATURE_BYTES);
            let end = if is_last { end } else { end + HEADER.len() };
            return Piece {
                bits: start..8 * end,
                is_block: false,
                is_last,
            };
        }
        from = from.max(start + least_bits);
        loop {
            let has_more = |bytes: &[u8]| 8 * bytes.len() >= from + MARK_BITS;
            let bytes = self.input.peek_until(start / 8 + MAX_BLOCK_BYTES, has_more);
            if !has_more(bytes) {
                return Piece {
                    bits: start..start.max(8 * bytes.len()),
                    is_block: true,
                    is_last: true,
                };
            }
            let searched_end = 8 * bytes.len() + 1 - MARK_BITS;
            match find_mark(bytes, from..searched_end) {
                Some(end) => {
                    return Piece {
                        bits: start..end,
                        is_block: true,
                        is_last: false,
                    };
                }
                None => from = searched_end,
            }
        }
    }

    fn decode_batch(&mut self) -> io::Result<()> {
        let mut pieces = vec![self.piece_at(self.first_bit, self.least_bits)];
        while let Some(last) = pieces.last()
            && !last.is_last
            && pieces.len() < self.batch_len
        {
            pieces.push(self.piece_at(last.bits.end, 0));
        }
        if self.threads > 1 {
            self.batch_len = (2 * self.batch_len).min(4 * self.threads);
        }
        let end = pieces[pieces.len() - 1].bits.end;
        let bytes = self.input.peek(end.div_ceil(8));
        let decoded = os::map_in_parallel(&pieces, self.threads, |piece| {
            piece.is_block.then(|| decode(bytes, piece))
        });

        let mut done = self.first_bit;
        for (piece, decoded) in pieces.into_iter().zip(decoded) {
            let stated_crc = bits_at(bytes, piece.bits.start + MARK_BITS, CRC_BITS) as u32;
            match decoded {
                Some((_, Err(_))) if !piece.is_last && self.retries < MAX_RETRIES => {
                    self.retries += 1;
                    self.least_bits = piece.bits.len() + 1;
                    break;
                }
                Some((text, result)) => {
                    self.texts.push_back(text);
                    match result {
                        Err(error) if error.kind() != io::ErrorKind::UnexpectedEof => {
                            return Err(error);
                        }
                        _ if piece.is_last && piece.bits.len() < 8 * (MAX_BLOCK_BYTES - 1) => {
                            return Err(self.input.shortage(NAME));
                        }
                        _ if piece.is_last || result.is_err() => return Err(damaged(NAME)),
                        _ => self.crc = self.crc.rotate_left(1) ^ stated_crc,
                    }
                }
                None if piece.bits.end > 8 * bytes.len() => return Err(self.input.shortage(NAME)),
                None if std::mem::take(&mut self.crc) != stated_crc => return Err(damaged(NAME)),
                None => self.has_ended = piece.is_last,
            }
            done = piece.bits.end;
            self.least_bits = 0;
            self.retries = 0;
        }
        self.input.consume(done / 8);
        self.first_bit = done % 8;
        if self.retries == 1
            && let Some(bits) = measure_block(self.input.peek(MAX_BLOCK_BYTES), self.first_bit)
        {
            self.least_bits = self.least_bits.max(bits.saturating_sub(READ_AHEAD_BITS));
        }
        Ok(())
    }
}

impl Read for Bzip2Decoder<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        loop {
            match self.texts.front_mut() {
                Some(text) => match text.read(buffer)? {
                    0 if !buffer.is_empty() => _ = self.texts.pop_front(),
                    len => return Ok(len),
                },
                None if self.has_ended => return self.error.take().map_or(Ok(0), Err),
                None => {
                    self.error = os::check_cancel().and_then(|()| self.decode_batch()).err();
                    self.has_ended |= self.error.is_some();
                }
            }
        }
    }
}

impl<'r> StreamDecoder<'r> for Bzip2Decoder<'r> {
    fn finish(self: Box<Self>) -> Lookahead<'r> {
        self.input
    }
}
