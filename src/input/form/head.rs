//! What the first bytes of an input show about it.

use encoding_rs::{UTF_16BE, UTF_16LE};
use memchr::{memchr, memchr_iter, memmem};

use super::decode::InputEncoding;
use super::escapes::ESCAPE;
use crate::bytes::has_nul_or;

/// How much of an input's start is examined.
pub const HEAD_BYTES: usize = 32 << 10;

/// The first bytes of an input, after decoding.
#[derive(Clone, Copy)]
pub struct Head<'h>(pub &'h [u8]);

impl<'h> Head<'h> {
    pub fn of(text: &'h [u8]) -> Self {
        Self(&text[..text.len().min(HEAD_BYTES)])
    }

    pub fn has_nul(self) -> bool {
        memchr(0, self.0).is_some()
    }

    /// Where its first NUL is, and whether an escape byte comes before that. One pass serves both.
    pub fn survey(self) -> (Option<usize>, bool) {
        if !has_nul_or(ESCAPE, self.0) {
            return (None, false);
        }
        (memchr(0, self.0), memchr(ESCAPE, self.0).is_some())
    }

    pub fn has_crlf(self) -> bool {
        memmem::find(self.0, b"\r\n").is_some()
    }

    pub fn has_only_returns(self) -> bool {
        memchr(b'\n', self.0).is_none() && memchr_iter(b'\r', self.0).nth(1).is_some()
    }

    /// The label of the UTF-16 that it looks like: clean text that is mostly ASCII, or that has
    /// lines.
    pub fn resembles_utf16(self) -> Option<&'static str> {
        let sample = &self.0[..self.0.len().min(1024)];
        let resembles = |encoding: InputEncoding| {
            let chars = encoding.wide_chars(sample);
            let ascii = chars.iter().flatten().filter(|c| c.is_ascii()).count();
            let has_line = chars.contains(&Some('\n'));
            let is_text = |c: char| !c.is_control() || c.is_ascii_whitespace();
            let is_clean = chars.iter().all(|c| c.is_some_and(is_text));
            let least_ascii = if has_line { 2 } else { 4 };
            let is_mostly_ascii = ascii >= least_ascii && 2 * ascii > chars.len();
            is_clean && (is_mostly_ascii || has_line && chars.len() >= 6)
        };
        let labels = [(UTF_16LE, "utf-16le"), (UTF_16BE, "utf-16be")];
        let found = labels
            .iter()
            .find(|own| resembles(InputEncoding::Whatwg(own.0)));
        found.map(|own| own.1)
    }
}
