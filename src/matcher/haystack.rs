//! The text that a searcher is given.

use super::regions::RegionsFrom;
use crate::bytes::Span;

/// Whole lines to search, and what in them is not to be matched.
#[derive(Clone, Copy, Default)]
pub struct Haystack<'t> {
    pub bytes: &'t [u8],
    /// The bytes start with a UTF-8 byte-order mark (BOM) of this length.
    pub bom_len: usize,
    /// A carriage return before a terminator is part of it.
    pub crlf: bool,
    /// The last terminator is not the input's own, which only a match across lines could notice.
    pub lacks_terminator: bool,
    /// If set, only these parts are searched.
    pub regions: Option<RegionsFrom<'t>>,
}

impl Haystack<'_> {
    /// Other lines, all of which are read in the same way.
    pub fn with_bytes(self, bytes: &[u8]) -> Haystack<'_> {
        Haystack {
            bytes,
            bom_len: self.bom_len,
            crlf: self.crlf,
            lacks_terminator: self.lacks_terminator,
            regions: None,
        }
    }

    /// Some of the lines, to be searched by themselves.
    pub fn part(mut self, part: Span) -> Self {
        self.bom_len = if part.start == 0 { self.bom_len } else { 0 };
        self.lacks_terminator &= part.end == self.bytes.len();
        if let Some(regions) = &mut self.regions {
            regions.origin += part.start;
        }
        self.bytes = &self.bytes[part];
        self
    }
}

impl<'t> From<&'t [u8]> for Haystack<'t> {
    fn from(bytes: &'t [u8]) -> Self {
        Self::default().with_bytes(bytes)
    }
}

impl std::ops::Deref for Haystack<'_> {
    type Target = [u8];

    fn deref(&self) -> &[u8] {
        self.bytes
    }
}
