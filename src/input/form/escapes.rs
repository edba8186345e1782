//! Drops terminal escape sequences, as ECMA-48 defines them.

use std::io;

use super::Rewrite;
use crate::bytes::far::memchr;

pub const ESCAPE: u8 = 0x1B;
const BELL: u8 = 0x07;

#[derive(Clone, Copy, PartialEq, Eq)]
enum SequencePart {
    Text,
    /// Just after the escape byte.
    Escape,
    /// Among the bytes between the escape and its final one, as in `ESC ( B`.
    Intermediate,
    /// After `ESC [`, as for colours.
    Control,
    /// In a string such as a title or a link, which a bell or `ESC \` ends.
    String,
}

/// No sequence outlasts its line, so a damaged one never takes a line end with it.
pub struct EscapeStripper {
    state: SequencePart,
    terminator: u8,
}

impl EscapeStripper {
    pub fn new(terminator: u8) -> Self {
        let state = SequencePart::Text;
        Self { state, terminator }
    }

    /// The state after a byte inside a sequence, or `None` if the byte is text that cuts it short.
    fn after(&self, byte: u8) -> Option<SequencePart> {
        Some(match (self.state, byte) {
            _ if byte == self.terminator || byte == b'\n' => return None,
            (_, ESCAPE) => SequencePart::Escape,
            (SequencePart::String, BELL) => SequencePart::Text,
            (SequencePart::String, _) => SequencePart::String,
            (SequencePart::Escape, b'[') => SequencePart::Control,
            (SequencePart::Escape, b']' | b'P' | b'X' | b'^' | b'_') => SequencePart::String,
            (SequencePart::Control, 0x20..=0x3F) => SequencePart::Control,
            (_, 0x20..=0x2F) => SequencePart::Intermediate,
            (_, 0x30..=0x7E) => SequencePart::Text,
            _ => return None,
        })
    }
}

impl Rewrite for EscapeStripper {
    fn rewrite(&mut self, mut bytes: &[u8], out: &mut Vec<u8>) -> io::Result<()> {
        while let Some(&byte) = bytes.first() {
            if self.state == SequencePart::Text && byte != ESCAPE {
                let (text, rest) = bytes.split_at(memchr(ESCAPE, bytes).unwrap_or(bytes.len()));
                out.extend_from_slice(text);
                bytes = rest;
            } else if let Some(state) = self.after(byte) {
                self.state = state;
                bytes = &bytes[1..];
            } else {
                self.state = SequencePart::Text;
            }
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::Random;

    fn strip<'p>(pieces: impl Iterator<Item = &'p [u8]>) -> Vec<u8> {
        let mut stripper = EscapeStripper::new(b'\n');
        let mut out = Vec::new();
        pieces.for_each(|piece| stripper.rewrite(piece, &mut out).unwrap());
        out
    }

    #[test]
    fn drops_each_kind_of_sequence() {
        let text = b"\x1B[1;31ma\x1B[m\x1B(Bb\x1B]0;title\x07c\x1B]8;;x\x1B\\d\x1B=e\x1B[3\xC3\xA9\x1B]cut\nf";
        assert_eq!(strip(text.chunks(100)), "abcdeé\nf".as_bytes());
    }

    #[test]
    fn keeps_every_line_however_the_bytes_are_cut() {
        for mut random in Random::cases(5000) {
            let text: Vec<u8> = (0..random.below(40))
                .map(|_| *random.pick(b"\x1B\x1B[]m1;\\\x07(a\n\xFF"))
                .collect();
            let whole = strip(text.chunks(100));
            let lines = |text: &[u8]| text.iter().filter(|&&byte| byte == b'\n').count();
            assert_eq!(lines(&whole), lines(&text), "{text:x?}");
            assert!(!whole.contains(&ESCAPE), "{text:x?}");
            assert_eq!(strip(text.chunks(1 + random.below(4))), whole, "{text:x?}");
        }
    }
}
