//! Asks the C library what a range or an equivalence class holds.
//!
//! Only `fnmatch` tells, and it has two traps. Its escape, the backslash, is another character in
//! some charsets, so nothing is escaped. And after a mismatch glibc tries again byte by byte, so
//! both the bracket and the text are given a prefix that can match only character by character.

use std::ffi::CString;

use super::sys::Handle;

/// Wide characters of which every multibyte charset has one in several bytes.
const LONG_CHARS: [u32; 4] = [0x4E00, 0x3042, 0x3B1, 0xE9];
/// Read as bytes, the prefix leaves more of them over than any bracket takes.
const PREFIX_CHARS: usize = 8;

/// A bracket expression that only the locale's collation can decide.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Bracket(Vec<u8>);

/// A collating element in the locale's charset.
pub struct Element {
    pub(super) bytes: Vec<u8>,
    pub(super) is_one_char: bool,
}

impl Element {
    /// As it stands first in a bracket.
    fn symbol(&self) -> Vec<u8> {
        let is_special = matches!(self.bytes[..], [b'[' | b']' | b'!' | b'^' | b'-']);
        if self.is_one_char && !is_special {
            self.bytes.clone()
        } else {
            [b"[.", &self.bytes[..], b".]"].concat()
        }
    }
}

impl Bracket {
    /// Holds the element, if the locale knows it as one.
    pub fn single(element: &Element) -> Self {
        Self(element.symbol())
    }

    pub fn range(low: &Element, high: &Element) -> Self {
        let end = match (&low.bytes[..], &high.bytes[..]) {
            (b"]", b"]") => return Self::single(low),
            // glibc swallows the character after a one-character symbol that ends a range. So it is
            // given one that the range holds anyway.
            (_, b"]") => [&high.symbol()[..], &low.bytes].concat(),
            _ if high.is_one_char => high.bytes.clone(),
            _ => high.symbol(),
        };
        Self([&low.symbol()[..], b"-", &end].concat())
    }

    pub fn equivalents(element: &Element) -> Self {
        Self([b"[=", &element.bytes[..], b"=]"].concat())
    }
}

pub struct Collation {
    pub(super) handle: Handle,
    glob_prefix: Vec<u8>,
    text_prefix: Vec<u8>,
}

impl Collation {
    pub(super) fn new(handle: Handle) -> Self {
        let mut spellings = LONG_CHARS.iter().filter_map(|&wide| handle.encode(wide));
        let long_char = spellings.find(|bytes| bytes.len() > 1).unwrap_or_default();
        let count = if long_char.is_empty() {
            0
        } else {
            PREFIX_CHARS
        };
        Self {
            glob_prefix: vec![b'?'; count],
            text_prefix: long_char.repeat(count),
            handle,
        }
    }

    pub(super) fn holds(&self, bracket: &Bracket, element: &Element) -> bool {
        let glob = CString::new([&self.glob_prefix[..], b"[", &bracket.0, b"]"].concat());
        let text = CString::new([&self.text_prefix[..], &element.bytes].concat());
        match (glob, text) {
            (Ok(glob), Ok(text)) => self.handle.glob_matches(&glob, &text, libc::FNM_NOESCAPE),
            _ => false,
        }
    }
}
