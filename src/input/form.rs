//! What the start of an input says about how it was saved.

use encoding_rs::{UTF_16BE, UTF_16LE};
use memchr::{memchr, memchr_iter, memmem};

use super::Charset;

/// How much of an input's start is examined.
pub const HEAD_BYTES: usize = 32 << 10;

/// How inputs and pattern files are turned into text.
#[derive(Clone, Copy, Default)]
pub struct Decoding {
    /// The charset of input that has no mark to say otherwise.
    pub charset: Option<Charset>,
    /// Byte-order marks are obeyed.
    pub heeds_marks: bool,
    /// UTF-16 and UTF-32 are left as they are, to be found binary, unless `charset` is given.
    pub leaves_wide_text: bool,
}

impl Decoding {
    /// The charset to decode from, if any, and how many bytes of mark to drop first.
    pub(super) fn choose(self, head: &[u8]) -> Option<(Charset, usize)> {
        let is_text = |charset: Charset, len: usize| {
            let chars = charset.wide_chars(&head[len..head.len().min(HEAD_BYTES)]);
            (!chars.is_empty() || head.len() == len)
                && chars.iter().all(|c| c.is_some_and(|c| c != '\0'))
        };
        let is_obeyed = |&(marked, len): &(Charset, usize)| match self.charset {
            Some(given) => {
                given == marked || self.heeds_marks && (marked.is_utf8() || is_text(marked, len))
            }
            // UTF-8 needs no decoding, and keeps its mark.
            None => {
                self.heeds_marks
                    && !self.leaves_wide_text
                    && !marked.is_utf8()
                    && is_text(marked, len)
            }
        };
        Charset::marked(head)
            .filter(is_obeyed)
            .or(self.charset.map(|given| (given, 0)))
    }
}

/// The first bytes of an input, after decoding.
#[derive(Clone, Copy)]
pub struct Head<'h>(pub &'h [u8]);

impl Head<'_> {
    pub fn has_nul(self) -> bool {
        memchr(0, self.0).is_some()
    }

    pub fn has_crlf(self) -> bool {
        memmem::find(self.0, b"\r\n").is_some()
    }

    pub fn has_only_returns(self) -> bool {
        memchr(b'\n', self.0).is_none() && memchr_iter(b'\r', self.0).nth(1).is_some()
    }

    /// The label of the UTF-16 that it looks like: clean text that is mostly ASCII, or that has lines.
    pub fn resembles_utf16(self) -> Option<&'static str> {
        let sample = &self.0[..self.0.len().min(1024)];
        let resembles = |charset: Charset| {
            let chars = charset.wide_chars(sample);
            let ascii = chars.iter().flatten().filter(|c| c.is_ascii()).count();
            let has_line = chars.contains(&Some('\n'));
            chars
                .iter()
                .all(|c| c.is_some_and(|c| !c.is_control() || c.is_ascii_whitespace()))
                && (ascii >= if has_line { 2 } else { 4 } && 2 * ascii > chars.len()
                    || has_line && chars.len() >= 6)
        };
        [(UTF_16LE, "utf-16le"), (UTF_16BE, "utf-16be")]
            .into_iter()
            .find(|&(encoding, _)| resembles(Charset::Whatwg(encoding)))
            .map(|(_, label)| label)
    }
}
