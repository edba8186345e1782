//! Decides from the options and a BOM what an input is decoded from.

use super::decode::{Bom, InputEncoding};
use super::head::HEAD_BYTES;

/// What a byte-order mark does.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum BomPolicy {
    #[default]
    Ignore,
    /// A mark is obeyed if valid text follows it. That of UTF-8 stays in the text, and is not matched.
    Heed,
    /// A mark is obeyed whatever follows it, and that of UTF-8 is dropped. UTF-32 has none.
    Trust,
}

/// How inputs and pattern files are turned into text.
#[derive(Clone, Copy, Default)]
pub struct Decoding {
    /// The encoding of input that has no BOM to say otherwise.
    pub encoding: Option<InputEncoding>,
    pub boms: BomPolicy,
    /// UTF-16 and UTF-32 are left as bytes, unless `encoding` is given.
    pub leaves_wide_text: bool,
    pub drops_escapes: bool,
}

impl Decoding {
    /// The encoding to decode from, if any, and how many bytes of BOM to drop first.
    pub fn choose(self, head: &[u8]) -> Option<Bom> {
        let marked = if self.boms == BomPolicy::Trust {
            let wide = InputEncoding::by_bom(&head[..head.len().min(3)]);
            wide.and_then(|bom| {
                if bom.encoding.is_utf8() {
                    self.encoding.map(|encoding| Bom { encoding, ..bom })
                } else {
                    Some(bom)
                }
            })
        } else {
            InputEncoding::by_bom(head).filter(|&bom| self.obeys(bom, head))
        };
        marked.or(self.encoding.map(|encoding| Bom { encoding, len: 0 }))
    }

    fn obeys(self, bom: Bom, head: &[u8]) -> bool {
        let is_utf8 = bom.encoding.is_utf8();
        let is_heeded = self.boms == BomPolicy::Heed;
        let is_wide_text = || {
            let rest = &head[bom.len..head.len().min(HEAD_BYTES)];
            let chars = bom.encoding.wide_chars(rest);
            chars.is_empty() == rest.is_empty()
                && chars.iter().all(|c| c.is_some_and(|c| c != '\0'))
        };
        match self.encoding {
            Some(given) => given == bom.encoding || is_heeded && (is_utf8 || is_wide_text()),
            // UTF-8 needs no decoding, and keeps its BOM.
            None => is_heeded && !self.leaves_wide_text && !is_utf8 && is_wide_text(),
        }
    }
}
