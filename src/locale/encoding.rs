//! The two encodings that the parsers and engines read.

/// A byte in a single-byte encoding; in UTF-8 a code point, or `INVALID` plus a stray byte.
pub type Char = u32;

/// Stray bytes are numbered from here, so that each matches only itself.
pub const INVALID: Char = 0x11_0000;
pub const LAST_CHAR: Char = INVALID + 0xFF;

/// Other multibyte encodings are rewritten as UTF-8 before a parser or an engine sees them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Encoding {
    SingleByte,
    Utf8,
}

impl Encoding {
    /// The character that starts at `at`, and its length.
    #[inline(always)]
    pub fn decode(self, text: &[u8], at: usize) -> (Char, usize) {
        let byte = text[at];
        if self.is_whole_char(byte) {
            (Char::from(byte), 1)
        } else {
            decode_utf8(&text[at..])
        }
    }

    /// The character that ends at the character boundary `end`, and its length.
    #[inline]
    pub fn decode_before(self, text: &[u8], end: usize) -> (Char, usize) {
        let byte = text[end - 1];
        if self.is_whole_char(byte) {
            return (Char::from(byte), 1);
        }
        // Most alphabets have two bytes to a letter.
        if let [.., 0xC2..=0xDF, 0x80..=0xBF] = text[..end] {
            return decode_utf8(&text[end - 2..]);
        }
        match self.char_around(text, end - 1) {
            Some((start, c)) => (c, end - start),
            None => (INVALID + Char::from(byte), 1),
        }
    }

    #[inline(always)]
    pub fn is_whole_char(self, byte: u8) -> bool {
        byte < 0x80 || self == Self::SingleByte
    }

    /// Whether a character, valid or not, starts at `at`.
    #[inline]
    pub fn is_boundary(self, text: &[u8], at: usize) -> bool {
        self == Self::SingleByte
            || text.get(at).is_none_or(|&byte| !is_continuation(byte))
            || self.char_around(text, at).is_none()
    }

    /// The start and value of the valid character in which `at` is a continuation byte.
    #[inline]
    fn char_around(self, text: &[u8], at: usize) -> Option<(usize, Char)> {
        if !is_continuation(text[at]) {
            return None;
        }
        let start = (at.saturating_sub(3)..at).rfind(|&i| !is_continuation(text[i]))?;
        let (c, len) = self.decode(text, start);
        (start + len > at).then_some((start, c))
    }

    #[inline]
    pub fn encode(self, c: Char, out: &mut Vec<u8>) {
        match char::from_u32(c) {
            Some(c) if self == Self::Utf8 && !c.is_ascii() => {
                out.extend_from_slice(c.encode_utf8(&mut [0; 4]).as_bytes())
            }
            _ => out.push(c as u8),
        }
    }

    /// How many bytes `encode` gives.
    pub fn len_of(self, c: Char) -> usize {
        char::from_u32(c)
            .filter(|_| self == Self::Utf8)
            .map_or(1, char::len_utf8)
    }

    /// Characters below this take one byte.
    pub fn one_byte_chars(self) -> Char {
        match self {
            Self::SingleByte => 0x100,
            Self::Utf8 => 0x80,
        }
    }
}

#[inline(always)]
pub fn is_continuation(byte: u8) -> bool {
    byte & 0xC0 == 0x80
}

#[inline(always)]
fn decode_utf8(text: &[u8]) -> (Char, usize) {
    match *text {
        [first @ 0xC2..=0xDF, second @ 0x80..=0xBF, ..] => {
            (Char::from(first & 0x1F) << 6 | Char::from(second & 0x3F), 2)
        }
        // The listed first bytes allow no overlong form and no surrogate.
        [
            first @ (0xE1..=0xEC | 0xEE | 0xEF),
            second @ 0x80..=0xBF,
            third @ 0x80..=0xBF,
            ..,
        ] => (
            Char::from(first & 0x0F) << 12
                | Char::from(second & 0x3F) << 6
                | Char::from(third & 0x3F),
            3,
        ),
        _ => decode_long(text),
    }
}

fn decode_long(text: &[u8]) -> (Char, usize) {
    let stray = (INVALID + Char::from(text[0]), 1);
    let (len, least) = match text[0] {
        0xE0..=0xEF => (3, 0x800),
        0xF0..=0xF4 => (4, 0x1_0000),
        _ => return stray,
    };
    let Some(rest) = text.get(1..len) else {
        return stray;
    };
    let mut c = Char::from(text[0] & (0x7F >> len));
    for &byte in rest {
        if !is_continuation(byte) {
            return stray;
        }
        c = c << 6 | Char::from(byte & 0x3F);
    }
    if c >= least && char::from_u32(c).is_some() {
        (c, len)
    } else {
        stray
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::Random;

    #[test]
    fn utf8_reads_the_same_in_both_directions_and_as_the_standard_library_does() {
        let bytes = [
            b'a', 0x80, 0x90, 0x9F, 0xA0, 0xBF, 0xC0, 0xC3, 0xE0, 0xE1, 0xED, 0xF0, 0xF4, 0xFF,
        ];
        for mut random in Random::cases(20_000) {
            let text: Vec<u8> = (0..random.below(8)).map(|_| *random.pick(&bytes)).collect();
            let mut at = 0;
            for chunk in text.utf8_chunks() {
                let valid = chunk.valid().chars().map(|c| (Char::from(c), c.len_utf8()));
                let stray = chunk
                    .invalid()
                    .iter()
                    .map(|&byte| (INVALID + Char::from(byte), 1));
                for (c, len) in valid.chain(stray) {
                    assert_eq!(Encoding::Utf8.decode(&text, at), (c, len), "{text:x?}");
                    assert_eq!(
                        Encoding::Utf8.decode_before(&text, at + len),
                        (c, len),
                        "{text:x?}"
                    );
                    assert!(
                        (0..len).all(|i| Encoding::Utf8.is_boundary(&text, at + i) == (i == 0))
                    );
                    at += len;
                }
            }
        }
    }
}
