//! Binary: what a NUL does to the lines from its own on.

use crate::search::run::Run;
use crate::search::scan::Scanned;
use crate::search::settings::Binary;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Content {
    Text,
    /// The NUL at this offset has made the rest binary.
    Binary(u64),
    /// And a line of that rest has been selected.
    BinaryWithMatch(u64),
}

/// How one block divides.
pub struct Division {
    /// The lines before this offset are text.
    pub text_end: usize,
    /// The input's first selected line that is binary is in this block.
    pub has_first_match: bool,
}

impl Content {
    pub fn first_nul(self) -> Option<u64> {
        match self {
            Self::Text => None,
            Self::Binary(nul) | Self::BinaryWithMatch(nul) => Some(nul),
        }
    }

    /// Takes the next block, whose selected lines count if they are before `counted_end`.
    pub fn binary(&mut self, run: &Run, scanned: &Scanned, counted_end: usize) -> Division {
        let Scanned { block, findings } = scanned;
        let mut text_end = 0;
        if *self == Self::Text {
            text_end = findings.binary_from.unwrap_or(block.len());
            *self = findings.first_nul.map_or(Self::Text, Self::Binary);
        }
        if run.needs.binary_text {
            return Division {
                text_end: block.len(),
                has_first_match: false,
            };
        }
        let mut has_first_match = false;
        if let Self::Binary(nul) = *self
            && run.needs.text
            && text_end < counted_end
            && findings.selected.overlaps(&(text_end..counted_end))
        {
            *self = Self::BinaryWithMatch(nul);
            has_first_match = true;
        }
        Division {
            text_end,
            has_first_match,
        }
    }

    /// Whether the input counts as having no selected line, as under `-I`.
    pub fn is_skipped(self, run: &Run) -> bool {
        self != Self::Text && run.settings.binary == Binary::Skip
    }
}

/// Whether the sink must know of a NUL even beyond where `-m` stops.
pub fn seeks_nul(run: &Run) -> bool {
    run.needs.any_nul && run.settings.binary != Binary::Text
}
