//! Decides from the options and a mark what an input is decoded from.

use super::decode::{InputEncoding, Mark};
use super::head::HEAD_BYTES;

/// How inputs and pattern files are turned into text.
#[derive(Clone, Copy, Default)]
pub struct Decoding {
    /// The encoding of input that has no mark to say otherwise.
    pub encoding: Option<InputEncoding>,
    /// Byte-order marks are obeyed.
    pub heeds_marks: bool,
    /// UTF-16 and UTF-32 are left as bytes, unless `encoding` is given.
    pub leaves_wide_text: bool,
    pub drops_escapes: bool,
}

impl Decoding {
    /// The encoding to decode from, if any, and how many bytes of mark to drop first.
    pub fn choose(self, head: &[u8]) -> Option<Mark> {
        let marked = InputEncoding::marked(head).filter(|&mark| self.obeys(mark, head));
        marked.or(self.encoding.map(|encoding| Mark { encoding, len: 0 }))
    }

    fn obeys(self, mark: Mark, head: &[u8]) -> bool {
        let is_utf8 = mark.encoding.is_utf8();
        let is_wide_text = || {
            let rest = &head[mark.len..head.len().min(HEAD_BYTES)];
            let chars = mark.encoding.wide_chars(rest);
            chars.is_empty() == rest.is_empty()
                && chars.iter().all(|c| c.is_some_and(|c| c != '\0'))
        };
        match self.encoding {
            Some(given) => {
                given == mark.encoding || self.heeds_marks && (is_utf8 || is_wide_text())
            }
            // UTF-8 needs no decoding, and keeps its mark.
            None => self.heeds_marks && !self.leaves_wide_text && !is_utf8 && is_wide_text(),
        }
    }
}
