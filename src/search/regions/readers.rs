//! How the regions of one input are found. It is decided from the input's name and head.

use std::ops::Range;

use super::rules::{Header, RegionRules};
use crate::fields::{FieldLayout, MAX_ROW_BYTES, Separator, long_rows};
use crate::input::{Block, RecordStarts};
use crate::outline::Language;
use crate::search::plan::{Input, InputPlan};
use crate::search::run::Run;
use crate::time::{StampReader, moment_of};

pub struct Readers<'r> {
    pub rules: &'r RegionRules,
    pub terminator: u8,
    bom_len: usize,
    pub(super) language: Option<&'static Language>,
    /// Each user takes a copy.
    pub stamps: Option<StampReader<'r>>,
    pub fields: Option<FieldLayout<'r>>,
    /// The lines that are printed as the header. Lines are numbered from 0 here.
    pub header: Range<u64>,
    /// How many first lines have no regions.
    pub(super) unsearched_lines: u64,
    /// `None` if all lines count.
    pub(super) changed_lines: Option<&'r [Range<u64>]>,
}

impl<'r> Readers<'r> {
    pub fn new(
        run: &Run<'r>,
        rules: &'r RegionRules,
        input: &Input,
        plan: &InputPlan,
        head: &[u8],
    ) -> Self {
        let terminator = run.ends.terminator;
        let head = &head[plan.bom_len.min(head.len())..];
        let fields = rules
            .fields
            .is_used()
            .then(|| FieldLayout::new(&rules.fields, input.name, head, terminator));
        let table_header = fields
            .as_ref()
            .map_or(0, |layout| layout.header_lines as u64);
        let header = match rules.header {
            None => 0..0,
            Some(_) if table_header > 0 => table_header - 1..table_header,
            Some(Header::Usual) => 0..1,
            Some(Header::Lines(count)) => 0..count as u64,
        };
        let changes = run
            .settings
            .selection
            .changes
            .as_ref()
            .filter(|_| rules.only_changed_lines && input.is_named_file);
        let modified = input.modified.and_then(moment_of);
        Self {
            rules,
            terminator,
            bom_len: plan.bom_len,
            language: rules.within.map(|_| Language::of(input.name, head)),
            stamps: rules
                .calendar
                .as_deref()
                .map(|calendar| StampReader::new(calendar, modified)),
            fields,
            unsearched_lines: header.end.max(table_header),
            header,
            changed_lines: changes.and_then(|changes| changes.lines_of(input.name)),
        }
    }

    pub(super) fn separator(&self) -> Option<Separator> {
        self.fields.as_ref()?.separator
    }

    /// Whether blocks must be cut between rows, which only a reading from the start can tell.
    pub fn has_rows(&self) -> bool {
        self.separator().is_some()
    }

    /// Whether a block must be told the number of its first line.
    pub fn needs_line_numbers(&self) -> bool {
        self.unsearched_lines > 0 || self.changed_lines.is_some()
    }

    /// Whether a block must be told the time of the line before it.
    pub fn needs_times(&self) -> bool {
        self.rules.window.is_some() || self.rules.dates_selected
    }
}

/// A table is cut between rows. Any other file is cut before a stamp, so that no block needs the time of another.
impl RecordStarts for Readers<'_> {
    fn first(&self, block: &Block) -> Option<usize> {
        Some(
            self.stamps
                .clone()?
                .first_in(block.text(), self.terminator)?
                .0,
        )
    }

    fn last(&self, block: &Block, _floor: usize) -> Option<usize> {
        let first_cell = if block.offset == 0 {
            self.bom_len.min(block.len())
        } else {
            0
        };
        let open_row = long_rows(
            block.text(),
            first_cell,
            self.separator()?,
            self.terminator,
            &mut Vec::new(),
        );
        // The scan reports a quote that has stayed open for too long.
        open_row
            .filter(|start| block.len() - start <= MAX_ROW_BYTES)
            .or(Some(block.len()))
    }
}
