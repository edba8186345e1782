//! Decodes other encodings to UTF-8, as a stream.

use std::fs::File;
use std::io;

use encoding_rs::{CoderResult, Encoding, UTF_8, UTF_16BE, UTF_16LE};

use super::code_page::{CP437, CP850, CP852, CodePage};
use super::labels::{squeeze, usual_label};
use super::rewrite::Rewrite;
use crate::os;

pub const UTF8_BOM: &[u8] = b"\xEF\xBB\xBF";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum InputEncoding {
    Whatwg(&'static Encoding),
    Utf32 { big_endian: bool },
    Dos(&'static CodePage),
}

/// A byte-order mark: the encoding that it names, and its length.
#[derive(Clone, Copy)]
pub struct Bom {
    pub encoding: InputEncoding,
    pub len: usize,
}

/// The byte-order marks. UTF-32's come first, since one of them starts like one of UTF-16's.
const BOMS: [(&[u8], InputEncoding); 5] = [
    (b"\xFF\xFE\0\0", InputEncoding::Utf32 { big_endian: false }),
    (b"\0\0\xFE\xFF", InputEncoding::Utf32 { big_endian: true }),
    (b"\xFF\xFE", InputEncoding::Whatwg(UTF_16LE)),
    (b"\xFE\xFF", InputEncoding::Whatwg(UTF_16BE)),
    (UTF8_BOM, InputEncoding::Whatwg(UTF_8)),
];

impl InputEncoding {
    pub fn named(name: &[u8]) -> Option<Self> {
        match usual_label(name) {
            // WHATWG lacks these.
            Some("cp437") => Some(Self::Dos(&CP437)),
            Some("cp850") => Some(Self::Dos(&CP850)),
            Some("cp852") => Some(Self::Dos(&CP852)),
            Some("utf-32le") => Some(Self::Utf32 { big_endian: false }),
            Some("utf-32be") => Some(Self::Utf32 { big_endian: true }),
            usual => Encoding::for_label_no_replacement(usual.map_or(name, str::as_bytes))
                .or_else(|| Encoding::for_label_no_replacement(&squeeze(name)))
                .map(Self::Whatwg),
        }
    }

    /// The BOM that `head` starts with.
    pub fn by_bom(head: &[u8]) -> Option<Bom> {
        let &(bom, encoding) = BOMS.iter().find(|(bom, _)| head.starts_with(bom))?;
        let len = bom.len();
        Some(Bom { encoding, len })
    }

    /// Whether more bytes could change what `by_bom` says.
    pub fn may_become_bom(head: &[u8]) -> bool {
        BOMS.iter()
            .any(|(bom, _)| bom.len() > head.len() && bom.starts_with(head))
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Whatwg(encoding) => encoding.name(),
            Self::Utf32 { .. } => "UTF-32",
            Self::Dos(page) => page.name,
        }
    }

    pub fn is_utf8(self) -> bool {
        self == Self::Whatwg(UTF_8)
    }

    /// The characters of UTF-16 or UTF-32 text that may stop in mid-character. `None` stands for an
    /// error.
    pub fn wide_chars(self, bytes: &[u8]) -> Vec<Option<char>> {
        if let Self::Utf32 { big_endian } = self {
            let units = bytes.as_chunks().0.iter();
            return units.map(|unit| utf32_char(*unit, big_endian)).collect();
        }
        let read = if self == Self::Whatwg(UTF_16BE) {
            u16::from_be_bytes
        } else {
            u16::from_le_bytes
        };
        let mut units: Vec<u16> = bytes.as_chunks().0.iter().map(|unit| read(*unit)).collect();
        units.pop_if(|last| (0xD800..0xDC00).contains(last));
        char::decode_utf16(units).map(Result::ok).collect()
    }
}

fn utf32_char(unit: [u8; 4], big_endian: bool) -> Option<char> {
    let code = u32::from_le_bytes(unit);
    let code = if big_endian { code.swap_bytes() } else { code };
    char::from_u32(code)
}

/// Malformed input becomes U+FFFD.
pub enum Decoder {
    Whatwg(encoding_rs::Decoder),
    Dos(&'static CodePage),
    /// `partial` is the start of a character whose rest has not come yet.
    Wide {
        encoding: InputEncoding,
        partial: Vec<u8>,
    },
}

impl Decoder {
    pub fn new(encoding: InputEncoding) -> Self {
        match encoding {
            InputEncoding::Whatwg(whatwg) if whatwg != UTF_16LE && whatwg != UTF_16BE => {
                Self::Whatwg(whatwg.new_decoder_without_bom_handling())
            }
            InputEncoding::Dos(page) => Self::Dos(page),
            _ => Self::Wide {
                encoding,
                partial: Vec::new(),
            },
        }
    }
}

impl Rewrite for Decoder {
    fn rewrite(&mut self, mut bytes: &[u8], out: &mut Vec<u8>) -> io::Result<()> {
        let is_end = bytes.is_empty();
        match self {
            Self::Whatwg(decoder) => loop {
                let start = out.len();
                os::try_grow(out, start + bytes.len() + 16)?;
                let (result, read, written, _) =
                    decoder.decode_to_utf8(bytes, &mut out[start..], is_end);
                out.truncate(start + written);
                bytes = &bytes[read..];
                if result == CoderResult::InputEmpty {
                    break;
                }
            },
            Self::Dos(page) => out.extend(page.decode(bytes).into_bytes()),
            Self::Wide { encoding, partial } => {
                let joined = (!partial.is_empty()).then(|| [partial, bytes].concat());
                let bytes = joined.as_deref().unwrap_or(bytes);

                let len = match *encoding {
                    InputEncoding::Utf32 { big_endian } => decode_utf32(bytes, big_endian, out),
                    InputEncoding::Whatwg(whatwg) if whatwg == UTF_16BE => {
                        decode_utf16(bytes, u16::from_be_bytes, out)
                    }
                    _ => decode_utf16(bytes, u16::from_le_bytes, out),
                };
                bytes[len..].clone_into(partial);
                if is_end && !std::mem::take(partial).is_empty() {
                    out.extend("\u{FFFD}".bytes());
                }
            }
        }
        Ok(())
    }
}

/// Appends the whole characters of `bytes`, and returns how many bytes they were.
fn decode_utf32(bytes: &[u8], big_endian: bool, out: &mut Vec<u8>) -> usize {
    let (units, rest) = bytes.as_chunks();
    for &unit in units {
        let c = utf32_char(unit, big_endian).unwrap_or(char::REPLACEMENT_CHARACTER);
        out.extend_from_slice(c.encode_utf8(&mut [0; 4]).as_bytes());
    }
    bytes.len() - rest.len()
}

/// The same for UTF-16. Most of it is ASCII, for which the compiler makes vector code of these loops.
fn decode_utf16(bytes: &[u8], read: impl Fn([u8; 2]) -> u16, out: &mut Vec<u8>) -> usize {
    const STRETCH: usize = 1024;
    let mut pending = bytes.as_chunks::<2>().0;
    let mut units = Vec::new();
    loop {
        let mut stretch = &pending[..pending.len().min(STRETCH)];
        // A leading surrogate waits for the other half.
        if let [before @ .., last] = stretch
            && (0xD800..0xDC00).contains(&read(*last))
        {
            stretch = before;
        }
        if stretch.is_empty() {
            return bytes.len() / 2 * 2 - 2 * pending.len();
        }
        pending = &pending[stretch.len()..];
        if stretch.iter().fold(0, |bits, &unit| bits | read(unit)) < 0x80 {
            out.extend(stretch.iter().map(|&unit| read(unit) as u8));
            continue;
        }
        units.splice(.., stretch.iter().map(|&unit| read(unit)));
        let mut text = [0; 3 * STRETCH];
        let len = encoding_rs::mem::convert_utf16_to_utf8(&units, &mut text);
        out.extend_from_slice(&text[..len]);
    }
}

/// How many bytes of `file`, from `start`, decode to the first `len` bytes of text.
pub fn undecoded_len(
    file: &File,
    start: u64,
    encoding: InputEncoding,
    mut len: u64,
) -> io::Result<u64> {
    let mut decoder = Decoder::new(encoding);
    let mut raw = [0; 4096];
    let mut text = Vec::new();
    let mut read = 0;
    while len > 0 {
        // No byte decodes to more than three, so this cannot overshoot by more than a character.
        let room = (len / 4).clamp(1, raw.len() as u64) as usize;
        let got = os::read_at(file, &mut raw[..room], start + read)?;
        if got == 0 {
            break;
        }
        text.clear();
        decoder.rewrite(&raw[..got], &mut text)?;
        read += got as u64;
        len = len.saturating_sub(text.len() as u64);
    }
    Ok(read)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::Random;

    fn decode(encoding: InputEncoding, pieces: impl Iterator<Item = impl AsRef<[u8]>>) -> Vec<u8> {
        let mut decoder = Decoder::new(encoding);
        let mut out = Vec::new();
        pieces.for_each(|piece| decoder.rewrite(piece.as_ref(), &mut out).unwrap());
        decoder.rewrite(&[], &mut out).unwrap();
        out
    }

    #[test]
    fn any_bytes_decode_to_the_same_valid_text_however_they_are_cut() {
        let labels = [
            "utf-8",
            "utf-16le",
            "utf-16be",
            "utf-32le",
            "utf-32be",
            "shift_jis",
            "gb18030",
            "iso-2022-jp",
            "windows-1252",
        ];
        for mut random in Random::cases(5000) {
            let encoding = InputEncoding::named(random.pick(&labels).as_bytes()).unwrap();
            let bytes: Vec<u8> = (0..random.below(60))
                .map(|_| *random.pick(b"\0\0\0\x01\na0\x1B$B\x81\xD8\xDC\xE9\xFE\xFF"))
                .collect();
            let whole = decode(encoding, bytes.chunks(100));
            assert!(str::from_utf8(&whole).is_ok(), "{encoding:?} {bytes:x?}");
            assert_eq!(
                decode(encoding, bytes.chunks(1 + random.below(5))),
                whole,
                "{encoding:?} {bytes:x?}"
            );
        }
    }

    #[test]
    fn wide_text_comes_back_as_it_was() {
        let text = "aé中😀\n";
        let utf16: Vec<u8> = text.encode_utf16().flat_map(u16::to_be_bytes).collect();
        let utf32: Vec<u8> = text
            .chars()
            .flat_map(|c| u32::from(c).to_le_bytes())
            .collect();
        assert_eq!(
            decode(InputEncoding::Whatwg(UTF_16BE), utf16.chunks(1)),
            text.as_bytes()
        );
        assert_eq!(
            decode(InputEncoding::Utf32 { big_endian: false }, utf32.chunks(3)),
            text.as_bytes()
        );
    }
}
