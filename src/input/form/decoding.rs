//! Decides from the options and a BOM what an input is decoded from.

use super::decode::{Bom, InputEncoding};
use super::head::HEAD_BYTES;

/// How inputs and pattern files are turned into text.
#[derive(Clone, Copy, Default)]
pub struct Decoding {
    /// The encoding of input that has no BOM to say otherwise.
    pub encoding: Option<InputEncoding>,
    /// Byte-order marks are obeyed.
    pub heeds_boms: bool,
    /// UTF-16 and UTF-32 are left as bytes, unless `encoding` is given.
    pub leaves_wide_text: bool,
    /// A byte-order mark is obeyed whatever follows it, but that of UTF-8 is only dropped.
    /// UTF-32 has none.
    pub trusts_boms: bool,
    pub drops_escapes: bool,
}

impl Decoding {
    /// The encoding to decode from, if any, and how many bytes of BOM to drop first.
    pub fn choose(self, head: &[u8]) -> Option<Bom> {
        let marked = if self.trusts_boms {
            let wide = InputEncoding::by_bom(&head[..head.len().min(3)]);
            wide.and_then(|bom| match bom.encoding.is_utf8() {
                true => self.encoding.map(|encoding| Bom { encoding, ..bom }),
                false => Some(bom),
            })
        } else {
            InputEncoding::by_bom(head).filter(|&bom| self.obeys(bom, head))
        };
        marked.or(self.encoding.map(|encoding| Bom { encoding, len: 0 }))
    }

    fn obeys(self, bom: Bom, head: &[u8]) -> bool {
        let is_utf8 = bom.encoding.is_utf8();
        let is_wide_text = || {
            let rest = &head[bom.len..head.len().min(HEAD_BYTES)];
            let chars = bom.encoding.wide_chars(rest);
            chars.is_empty() == rest.is_empty()
                && chars.iter().all(|c| c.is_some_and(|c| c != '\0'))
        };
        match self.encoding {
            Some(given) => given == bom.encoding || self.heeds_boms && (is_utf8 || is_wide_text()),
            // UTF-8 needs no decoding, and keeps its BOM.
            None => self.heeds_boms && !self.leaves_wide_text && !is_utf8 && is_wide_text(),
        }
    }
}
