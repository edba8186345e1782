//! The parts of a text that the patterns may see, each as if it were a line.

use crate::bytes::spans::unit_at;
use crate::bytes::{Escapes, Span};

/// A comment, the value of a field, or some whole lines.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Region {
    pub span: Span,
    pub escapes: Escapes,
}

impl From<Span> for Region {
    fn from(span: Span) -> Self {
        Self {
            span,
            escapes: Escapes::None,
        }
    }
}

impl Region {
    /// The last byte, or for an empty region the one that follows it on its line.
    pub fn last_byte(&self) -> usize {
        self.span.end.saturating_sub(1).max(self.span.start)
    }
}

/// The regions of one block.
#[derive(Default)]
pub struct Regions {
    /// In order, and with no byte in common.
    pub list: Vec<Region>,
    /// Each is whole lines, with their terminators.
    pub are_lines: bool,
    /// The rows of a table that have a line end in quotes.
    pub long_rows: Vec<Span>,
}

/// The regions of a block, for a text that starts at `origin` in it.
#[derive(Clone, Copy)]
pub struct RegionsFrom<'r> {
    pub all: &'r Regions,
    pub origin: usize,
}

impl<'r> RegionsFrom<'r> {
    /// What `part` of the text has of each region, with offsets in the text.
    pub fn within(self, part: Span) -> impl Iterator<Item = Region> + 'r {
        let start = self.origin + part.start;
        let end = self.origin + part.end;
        let passed = self
            .all
            .list
            .partition_point(|region| region.last_byte() < start);
        let own = self.all.list[passed..]
            .iter()
            .take_while(move |region| region.span.start < end);
        own.map(move |region| Region {
            span: region.span.start.max(start) - self.origin
                ..region.span.end.min(end) - self.origin,
            escapes: region.escapes,
        })
    }

    /// Whether the line at `start` goes on with the row of the line before.
    pub fn continues_row(self, start: usize) -> bool {
        let start = self.origin + start;
        unit_at(&self.all.long_rows, start).is_some_and(|row| row.start < start)
    }
}
