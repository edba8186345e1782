//! Decodes and checks the data of one member.

use std::io::{self, BufRead, Read};

use flate2::Crc;

use super::entry::{DESCRIPTOR_SIGNATURE, ENCRYPTED, IN_ZIP64, LZMA_HAS_END_MARK, NAME, ZipEntry};
use crate::input::unpack::codec::{self, Codec};
use crate::input::unpack::errors::{Exactly, damaged, drain, explain};
use crate::input::unpack::lookahead::Lookahead;
use crate::input::unpack::member::{Interruption, Visit, little_endian};
use crate::message::message;

/// The start of a descriptor: its signature, the checksum, and the low half of the stored length.
const DESCRIPTOR_START_BYTES: usize = 12;
/// How much data is searched for a descriptor at a time.
const SEARCHED_BYTES: usize = 64 << 10;

/// Takes all the data of `entry`, which comes next in `input`.
pub fn visit_member(
    input: &mut Lookahead,
    entry: &ZipEntry,
    visit: Visit,
) -> Result<(), Interruption> {
    let mut stored = Stored {
        input,
        entry,
        len: 0,
        crc: entry.crc,
        has_ended: false,
    };
    let name = &entry.name;
    let mut crc = None;
    if entry.is_regular {
        match decoder(&mut stored, entry) {
            Ok(decoder) => {
                let mut text = Checksummed {
                    decoder,
                    crc: Crc::new(),
                    has_ended: false,
                };
                visit(name, Ok(&mut text))?;
                crc = text.has_ended.then(|| text.crc.sum());
            }
            Err(error) => visit(name, Err(explain(error, NAME)))?,
        }
    }
    drain(&mut stored)?;
    if crc.is_some_and(|crc| crc != stored.crc) {
        visit(name, Err(damaged(NAME)))?;
    }
    Ok(())
}

fn decoder<'r>(
    stored: impl Read + Send + 'r,
    entry: &ZipEntry,
) -> io::Result<Box<dyn Read + Send + 'r>> {
    if entry.flags & ENCRYPTED != 0 {
        return Err(message!("the member is encrypted").into());
    }
    let mut input = Lookahead::new(stored);
    let codec = match entry.method {
        0 => return Ok(Box::new(input)),
        8 => return Ok(Box::new(flate2::bufread::DeflateDecoder::new(input))),
        9 => return Ok(Box::new(deflate64::Deflate64Decoder::with_buffer(input))),
        12 => Codec::Bzip2,
        14 => {
            // The version of the encoder, and the length of the properties.
            input.skip(4, NAME)?;
            let properties: [u8; 5] = input.take_array(NAME)?;
            let has_len = entry.flags & LZMA_HAS_END_MARK == 0 && !entry.awaits_descriptor;
            let len = if has_len { entry.text_len } else { u64::MAX };
            input.put_back(&[&properties[..], &len.to_le_bytes()].concat());
            Codec::Lzma
        }
        93 => Codec::Zstd,
        95 => Codec::Xz,
        method => {
            return Err(message!(
                "the member is compressed by method {method}, which is not supported",
                method
            )
            .into());
        }
    };
    Ok(Box::new(codec::Decompressed::new(codec, input, 1)?))
}

/// A member's data as it is stored.
struct Stored<'s, 'r> {
    input: &'s mut Lookahead<'r>,
    entry: &'s ZipEntry,
    /// How many bytes have been taken.
    len: u64,
    /// The checksum that the archive states. A descriptor gives it only at the end.
    crc: u32,
    has_ended: bool,
}

impl Read for Stored<'_, '_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let left = match self.entry.awaits_descriptor {
            _ if self.has_ended => 0,
            true => self.len_before_descriptor()?,
            false => self.entry.stored_len - self.len,
        };
        let len = Exactly::new(&mut *self.input, left, NAME).read(buffer)?;
        self.len += len as u64;
        Ok(len)
    }
}

impl Stored<'_, '_> {
    /// How many more bytes are surely data. If the descriptor comes next, it is taken.
    ///
    /// Its signature could also be in the data, but hardly with the right length after it.
    fn len_before_descriptor(&mut self) -> io::Result<u64> {
        let ahead = self.input.peek_until(SEARCHED_BYTES, |ahead| {
            ahead.len() >= 2 * DESCRIPTOR_START_BYTES
        });
        let states_its_place = |&at: &usize| {
            let stated = ahead.get(at + 8..at + DESCRIPTOR_START_BYTES);
            stated
                .is_some_and(|stated| little_endian(stated) as u32 == (self.len + at as u64) as u32)
        };
        match memchr::memmem::find_iter(ahead, DESCRIPTOR_SIGNATURE).find(states_its_place) {
            Some(0) => {}
            Some(len) => return Ok(len as u64),
            // One may start in the last few bytes, unless the input ends there.
            None => return Ok(ahead.len().saturating_sub(DESCRIPTOR_START_BYTES).max(1) as u64),
        }
        self.crc = little_endian(&ahead[4..8]) as u32;
        self.has_ended = true;
        // Some writers use long lengths without having said so. Then no signature follows short
        // ones.
        let is_long = self.entry.is_zip64 || self.len >= IN_ZIP64;
        let is_signature = |next: &[u8]| b"PK".starts_with(next);
        let is_short = !is_long && self.input.peek(18).get(16..).is_none_or(is_signature);
        let len = self.input.peek(if is_short { 16 } else { 24 }).len();
        self.input.consume(len);
        Ok(0)
    }
}

struct Checksummed<'r> {
    decoder: Box<dyn Read + Send + 'r>,
    crc: Crc,
    has_ended: bool,
}

impl Read for Checksummed<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let len = self.decoder.read(buffer);
        let len = len.map_err(|error| explain(error, NAME))?;
        self.crc.update(&buffer[..len]);
        self.has_ended |= len == 0 && !buffer.is_empty();
        Ok(len)
    }
}
