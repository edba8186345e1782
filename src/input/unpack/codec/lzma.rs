//! The two thin wrappers around raw LZMA data: .lzma and lzip.

use std::io::{self, Read};

use flate2::Crc;
use lzma_rust2::LzmaReader;

use super::stream::{MAX_WINDOW_BYTES, StreamDecoder};
use crate::input::unpack::errors::damaged;
use crate::input::unpack::lookahead::Lookahead;
use crate::input::unpack::member::little_endian;
use crate::message::message;

/// The length of a text that ends at a marker.
const UNKNOWN_LEN: u64 = u64::MAX;
/// The byte that packs the usual lc = 3, lp = 0 and pb = 2, and the highest such byte.
const USUAL_PROPERTIES: u8 = 0x5D;
const MAX_PROPERTIES: u8 = 224;

/// A .lzma file has no signature. Like xz, this takes a header whose values an encoder would write.
pub fn is_header(head: &[u8]) -> bool {
    // The range coder's first byte is always zero.
    let Some(header @ [..=MAX_PROPERTIES, .., 0]) = head.first_chunk::<14>() else {
        return false;
    };
    let dictionary = little_endian(&header[1..5]);
    let len = little_endian(&header[5..13]);
    let is_round = dictionary >= 4096 && matches!(dictionary >> dictionary.trailing_zeros(), 1 | 3);
    let is_usual = header[0] == USUAL_PROPERTIES;
    match len {
        UNKNOWN_LEN => is_round || is_usual && dictionary >= 4096,
        _ => is_round && is_usual && (1..1 << 38).contains(&len),
    }
}

/// `properties` are the byte for lc, lp and pb, and four for the size of the dictionary.
pub fn raw_decoder<R: Read>(input: R, properties: &[u8; 5], len: u64) -> io::Result<LzmaReader<R>> {
    let dictionary = little_endian(&properties[1..]).min(len);
    if dictionary > MAX_WINDOW_BYTES.into() {
        let limit = MAX_WINDOW_BYTES >> 20;
        return Err(message!("decoding it would take more than {limit} MiB", limit).into());
    }
    let dictionary = dictionary.max(4096) as u32;
    let mut decoder = LzmaReader::new_with_props(input, len, properties[0], dictionary, None)?;
    // The text before any damage comes first.
    decoder.set_defer_errors(true);
    Ok(decoder)
}

pub fn open(mut input: Lookahead) -> io::Result<LzmaReader<Lookahead>> {
    let properties = input.take_array("lzma")?;
    let len = u64::from_le_bytes(input.take_array("lzma")?);
    raw_decoder(input, &properties, len)
}

fn input_after(decoder: LzmaReader<Lookahead>) -> Lookahead {
    let (mut input, unused) = decoder.into_parts();
    input.put_back(&unused);
    input
}

impl<'r> StreamDecoder<'r> for LzmaReader<Lookahead<'r>> {
    fn finish(self: Box<Self>) -> io::Result<Lookahead<'r>> {
        Ok(input_after(*self))
    }
}

/// The crate's own reader of lzip has no limit on memory.
pub struct LzipMember<'r> {
    decoder: LzmaReader<Lookahead<'r>>,
    crc: Crc,
    version: u8,
}

impl<'r> LzipMember<'r> {
    pub fn open(mut input: Lookahead<'r>) -> io::Result<Self> {
        let [.., version, coded_size] = input.take_array::<6>("lzip")?;
        // A power of two, less up to seven sixteenths of it.
        let power = 1_u32 << (coded_size & 0x1F);
        let dictionary = power - power / 16 * u32::from(coded_size >> 5);
        let mut properties = [USUAL_PROPERTIES; 5];
        properties[1..].copy_from_slice(&dictionary.to_le_bytes());
        let decoder = raw_decoder(input, &properties, UNKNOWN_LEN)?;
        Ok(Self {
            decoder,
            crc: Crc::new(),
            version,
        })
    }
}

impl Read for LzipMember<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.decoder
            .read(buffer)
            .inspect(|&len| self.crc.update(&buffer[..len]))
    }
}

impl<'r> StreamDecoder<'r> for LzipMember<'r> {
    fn finish(self: Box<Self>) -> io::Result<Lookahead<'r>> {
        let mut input = input_after(self.decoder);
        // The text's checksum and length, and since version 1 the member's length.
        let trailer = input.take_vec(if self.version == 0 { 12 } else { 20 }, "lzip")?;
        let is_right = trailer[..4] == self.crc.sum().to_le_bytes()
            && trailer[4..8] == self.crc.amount().to_le_bytes();
        if is_right {
            Ok(input)
        } else {
            Err(damaged("lzip"))
        }
    }
}

/// lzip allows any data after its last member, unless that looks like a cut or damaged header.
pub fn is_lzip_trailing_data(head: &[u8]) -> bool {
    let alike = head
        .iter()
        .zip(b"LZIP")
        .filter(|(one, other)| one == other)
        .count();
    alike < head.len().min(2)
}
