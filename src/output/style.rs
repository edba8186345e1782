//! How output looks, and the prefixes that go before lines.

use super::Colors;
use super::decimal::push_decimal;
use super::shorten::Width;
use super::template::Template;

/// The unit of `-b` without `-o`.
const DISK_BLOCK: u64 = 512;

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Offsets {
    #[default]
    None,
    Blocks,
    Bytes,
}

#[derive(Default)]
pub struct Style {
    pub line_numbers: bool,
    pub columns: bool,
    pub offsets: Offsets,
    /// A name stands once above its lines.
    pub headings: bool,
    pub width: Option<Width>,
    pub only_matching: bool,
    /// Lines that are not selected are printed whole, even under `-o`.
    pub passes_through: bool,
    /// A match or a replacement may be printed as several lines, each with its prefix.
    pub multiline: bool,
    /// JSON gives each match its number of edits.
    pub shows_edits: bool,
    pub is_inverted: bool,
    pub initial_tab: bool,
    pub nul_after_name: bool,
    pub flushes_each_line: bool,
    pub terminator: u8,
    /// Goes between groups of lines, with its colour and newline. Empty for none.
    pub group_separator: Vec<u8>,
    pub colors: Colors,
    pub template: Option<Template>,
}

/// Where a line or a match is in its input.
#[derive(Clone, Copy)]
pub struct Place {
    pub line_number: u64,
    /// That of a match, in bytes from 1.
    pub column: Option<usize>,
    pub offset: u64,
}

impl Style {
    #[inline(always)]
    fn push_separator(&self, separator: u8, out: &mut Vec<u8>) {
        self.colors.separator.around(out, |out| out.push(separator));
    }

    /// Appends a name, and `separator` or the NUL that stands for it.
    #[inline(always)]
    pub fn push_name(&self, name: &[u8], separator: u8, out: &mut Vec<u8>) {
        self.colors.name.write(name, out);
        match separator {
            _ if self.nul_after_name => out.push(0),
            b'\n' => out.push(separator),
            _ => self.push_separator(separator, out),
        }
    }

    /// Appends the numbers that are asked for, each at least `width` wide and followed by
    /// `separator`.
    #[inline(always)]
    pub fn push_numbers(&self, place: Place, width: usize, separator: u8, out: &mut Vec<u8>) {
        if self.line_numbers {
            self.colors
                .line_number
                .around(out, |out| push_decimal(place.line_number, width, out));
            self.push_separator(separator, out);
        }
        if let Some(column) = place.column.filter(|_| self.columns) {
            self.colors
                .line_number
                .around(out, |out| push_decimal(column as u64, width, out));
            self.push_separator(separator, out);
        }
        let offset = match self.offsets {
            Offsets::None => return,
            Offsets::Blocks => place.offset / DISK_BLOCK,
            Offsets::Bytes => place.offset,
        };
        self.colors
            .offset
            .around(out, |out| push_decimal(offset, width, out));
        self.push_separator(separator, out);
    }
}
