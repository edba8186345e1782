//! Recognises formats by their first bytes.

use super::codec::Codec;
use super::lookahead::Lookahead;
use super::tar;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Container {
    Compressed(Codec),
    Tar,
    Zip,
}

impl Container {
    /// Enough to recognise any format.
    pub const SIGNATURE_BYTES: usize = 512;

    pub fn recognise(head: &[u8]) -> Option<Self> {
        match head {
            // A member's name comes first in a tar archive, and could look like anything.
            _ if tar::is_header(head) => Some(Self::Tar),
            [b'P', b'K', 3, 4, ..] | [b'P', b'K', 5, 6, ..] => Some(Self::Zip),
            // An archive that was to be split, and fitted in one piece.
            [b'P', b'K', 7, 8, b'P', b'K', ..] | [b'P', b'K', b'0', b'0', b'P', b'K', 3, 4, ..] => {
                Some(Self::Zip)
            }
            _ => Codec::recognise(head).map(Self::Compressed),
        }
    }

    /// The first bytes of `input`. A line of plain text is enough, so that a live pipe is not kept
    /// waiting.
    pub fn head<'i>(input: &'i mut Lookahead) -> &'i [u8] {
        input.peek_until(Self::SIGNATURE_BYTES, |head| {
            let has_line = head.contains(&b'\n') && !head.contains(&0);
            has_line || head.len() >= Codec::SIGNATURE_BYTES && Self::recognise(head).is_some()
        })
    }
}

/// The name of a format that hides its text and that only another program can read.
pub fn foreign_format(head: &[u8]) -> Option<&'static str> {
    const SIGNATURES: [(&[u8], &str); 5] = [
        (b"%PDF-", "PDF"),
        (b"7z\xBC\xAF\x27\x1C", "7z"),
        (b"Rar!\x1A\x07", "rar"),
        (b"!<arch>\n", "ar"),
        (b"!<thin>\n", "ar"),
    ];
    let is_cpio = match head {
        // The portable forms have a header of at least 76 digits.
        [b'0', b'7', b'0', b'7', b'0', b'1' | b'2' | b'7', ..] if head.len() >= 76 => {
            head[..76].iter().all(u8::is_ascii_hexdigit)
        }
        [0xC7, 0x71, ..] | [0x71, 0xC7, ..] => head.iter().take(26).any(|&byte| byte == 0),
        _ => false,
    };
    let signed = SIGNATURES.iter().find(|own| head.starts_with(own.0));
    signed.map(|&(_, name)| name).or(is_cpio.then_some("cpio"))
}
