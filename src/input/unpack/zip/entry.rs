//! What a local header or the central directory says about a member.

use std::io;

use crate::input::form::CP437;
use crate::input::unpack::errors::damaged;
use crate::input::unpack::lookahead::Lookahead;
use crate::input::unpack::member::little_endian;

pub const NAME: &str = "zip";
pub const LOCAL_SIGNATURE: &[u8; 4] = b"PK\x03\x04";
pub const CENTRAL_SIGNATURE: &[u8; 4] = b"PK\x01\x02";
pub const END_SIGNATURE: &[u8; 4] = b"PK\x05\x06";
pub const DESCRIPTOR_SIGNATURE: &[u8; 4] = b"PK\x07\x08";

/// Bits of a member's flags.
pub const ENCRYPTED: u64 = 1;
pub const LZMA_HAS_END_MARK: u64 = 1 << 1;
const HAS_DESCRIPTOR: u64 = 1 << 3;
const NAME_IS_UTF8: u64 = 1 << 11;

/// The extra fields that hold large numbers, and a name in UTF-8.
const ZIP64_FIELD: u64 = 1;
const UNICODE_NAME_FIELD: u64 = 0x7075;
/// Unix archivers add this one, and store a name in whatever bytes the file had.
const UNIX_OWNER_FIELD: u64 = 0x7875;
/// Stands in a header for a number that is in the zip64 field.
pub const IN_ZIP64: u64 = u32::MAX as u64;
/// The system whose modes are in a member's attributes.
const UNIX: u8 = 3;

pub struct ZipEntry {
    pub name: Vec<u8>,
    pub flags: u64,
    pub method: u64,
    pub crc: u32,
    pub stored_len: u64,
    pub text_len: u64,
    /// The checksum and both sizes are not known yet: a descriptor after the data gives them.
    pub awaits_descriptor: bool,
    pub is_zip64: bool,
    pub is_regular: bool,
    /// Where its local header is, if the directory is what was read.
    pub offset: u64,
}

impl ZipEntry {
    pub fn read_local(input: &mut Lookahead) -> io::Result<Self> {
        let header = input.take_array::<30>(NAME)?;
        if !header.starts_with(LOCAL_SIGNATURE) {
            return Err(damaged(NAME));
        }
        let mut entry = Self::read(input, &header[6..], 0)?;
        entry.awaits_descriptor = entry.flags & HAS_DESCRIPTOR != 0;
        Ok(entry)
    }

    pub fn read_central(input: &mut Lookahead) -> io::Result<Self> {
        let header = input.take_array::<46>(NAME)?;
        if !header.starts_with(CENTRAL_SIGNATURE) {
            return Err(damaged(NAME));
        }
        let mut entry = Self::read(input, &header[8..32], little_endian(&header[42..]))?;
        let comment_len = little_endian(&header[32..34]);
        input.skip(comment_len, NAME)?;
        // zip gives a member that it read from a pipe the mode of a FIFO, so only these are left
        // out.
        let is_link_or_directory = matches!(header[41] >> 4, 0o12 | 0o04);
        entry.is_regular &= !(header[5] == UNIX && is_link_or_directory);
        Ok(entry)
    }

    /// `shared` is the 24 bytes that both kinds of header have. The name and extra fields come
    /// next.
    fn read(input: &mut Lookahead, shared: &[u8], offset: u64) -> io::Result<Self> {
        let number = |start: usize, len: usize| little_endian(&shared[start..start + len]);
        let name = input.take_vec(number(20, 2) as usize, NAME)?;
        let extra = input.take_vec(number(22, 2) as usize, NAME)?;
        let flags = number(0, 2);
        let zip64 = extra_field(&extra, ZIP64_FIELD);
        let mut large = zip64.unwrap_or_default().chunks_exact(8).map(little_endian);
        let [text_len, stored_len, offset] =
            [number(16, 4), number(12, 4), offset].map(|small| match small {
                IN_ZIP64 => large.next().unwrap_or(small),
                _ => small,
            });
        Ok(Self {
            is_regular: !name.ends_with(b"/"),
            name: decode_name(name, flags, &extra),
            flags,
            method: number(2, 2),
            crc: number(8, 4) as u32,
            stored_len,
            text_len,
            awaits_descriptor: false,
            is_zip64: zip64.is_some(),
            offset,
        })
    }
}

/// Each field is two bytes for its kind, two for its length, and its data.
fn extra_field(mut fields: &[u8], wanted: u64) -> Option<&[u8]> {
    loop {
        let (header, rest) = fields.split_first_chunk::<4>()?;
        let (data, rest) = rest.split_at_checked(little_endian(&header[2..]) as usize)?;
        if little_endian(&header[..2]) == wanted {
            return Some(data);
        }
        fields = rest;
    }
}

/// A name without the flag is meant to be in code page 437, but many programs write UTF-8 there.
fn decode_name(name: Vec<u8>, flags: u64, extra: &[u8]) -> Vec<u8> {
    if flags & NAME_IS_UTF8 != 0 {
        return name;
    }
    // The field is out of date unless it has the checksum of the plain name.
    if let Some([1, field @ ..]) = extra_field(extra, UNICODE_NAME_FIELD) {
        let mut crc = flate2::Crc::new();
        crc.update(&name);
        if let Some(unicode @ [_, ..]) = field.strip_prefix(&crc.sum().to_le_bytes()) {
            return unicode.into();
        }
    }
    if str::from_utf8(&name).is_ok() || extra_field(extra, UNIX_OWNER_FIELD).is_some() {
        return name;
    }
    CP437.decode(&name).into()
}
