//! Recognises a compressed format by its first bytes.

use super::super::member::little_endian;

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
            _ if is_lzma_header(head) => Self::Lzma,
            _ => return None,
        })
    }

    pub(super) fn name(self) -> &'static str {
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
}

/// The length of a text that ends at a marker.
const UNKNOWN_LEN: u64 = u64::MAX;
/// The byte that packs the usual lc = 3, lp = 0 and pb = 2, and the highest such byte.
const USUAL_PROPERTIES: u8 = 0x5D;
const MAX_PROPERTIES: u8 = 224;

/// A .lzma file has no signature. Like xz, this takes a header whose values an encoder would write.
fn is_lzma_header(head: &[u8]) -> bool {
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
