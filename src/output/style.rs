//! How output looks, and the prefixes that go before lines.

use super::colors::{Colors, Paint};
use super::decimal::push_decimal;
use super::hyperlink::{LINK_END, LinkFormat};
use super::polarity::Polarity;
use super::shorten::Width;
use super::template::Template;
use crate::bytes::Span;

/// The unit of `-b` without `-o`.
const DISK_BLOCK: u64 = 512;

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Offsets {
    #[default]
    None,
    Blocks,
    Bytes,
}

/// How selected lines are put on lines of output.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Layout {
    /// One line or match at a time. An empty match is passed over.
    #[default]
    Streamed,
    /// Neighbouring lines that matches cross are one group, in which columns run on. Empty matches
    /// count, and every line that has a colour gets a new `line_end`.
    Grouped,
}

/// What becomes of a line of more bytes than this.
#[derive(Clone, Copy)]
pub enum Omission {
    Whole(usize),
    End(usize),
}

/// What follows each prefix of a line, with its colour.
#[derive(Default)]
pub struct Separators {
    pub selected: Vec<u8>,
    pub context: Vec<u8>,
    /// For the line that names a function.
    pub head: Vec<u8>,
}

/// The name of each main pattern.
pub struct PatternNames {
    pub text: Vec<u8>,
    pub spans: Vec<Span>,
}

impl PatternNames {
    pub fn get(&self, pattern: u32) -> &[u8] {
        &self.text[self.spans[pattern as usize].clone()]
    }
}

#[derive(Default)]
pub struct Style {
    /// Set if the output says which patterns match.
    pub pattern_names: Option<PatternNames>,
    pub has_records: bool,
    pub paints_diffs: bool,
    pub layout: Layout,
    /// A line is printed once for each of its matches.
    pub repeats_lines: bool,
    pub omission: Option<Omission>,
    /// Leading white space is left out.
    pub trims: bool,
    pub separators: Separators,
    /// What ends a count, a name, and a line that is given an end.
    pub line_end: &'static [u8],
    /// A byte that stands for each slash in a name.
    pub path_separator: Option<u8>,
    pub links: LinkFormat,
    /// An input without a selected line gets no count.
    pub hides_zeros: bool,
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
    pub polarity: Polarity,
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
    /// The column of a match, in bytes from 1.
    pub column: Option<usize>,
    pub offset: u64,
}

/// The name of an input as it is printed, and where its link leads.
#[derive(Default)]
pub struct Name {
    pub text: Vec<u8>,
    pub target: Option<Vec<u8>>,
}

impl Style {
    /// The template in the charset of this input.
    pub fn template_for(&self, is_decoded: bool) -> Option<&Template> {
        Some(self.template.as_ref()?.for_text(is_decoded))
    }

    pub fn set_name(&self, name: &mut Name, text: &[u8]) {
        text.clone_into(&mut name.text);
        if let Some(separator) = self.path_separator {
            for slash in name.text.iter_mut().filter(|byte| **byte == b'/') {
                *slash = separator;
            }
        }
        name.target = self.links.target(&name.text);
    }

    /// Appends a name, and `end` or the NUL that stands for it.
    pub fn push_name(&self, name: &Name, end: &[u8], out: &mut Vec<u8>) {
        self.push_linked(name, out);
        out.extend_from_slice(if self.nul_after_name { b"\0" } else { end });
    }

    pub fn push_linked(&self, name: &Name, out: &mut Vec<u8>) {
        if let Some(target) = &name.target {
            self.links.push_start(target, 1, 1, out);
        }
        self.colors.name.write(&name.text, out);
        if name.target.is_some() {
            out.extend_from_slice(LINK_END);
        }
    }

    /// Appends `name` and the numbers that are asked for, each at least `width` wide, with
    /// `separator` between them. Returns what must follow the last.
    #[inline(always)]
    pub fn push_fields<'f>(
        &self,
        name: Option<&[u8]>,
        place: Place,
        width: usize,
        separator: &'f [u8],
        out: &mut Vec<u8>,
    ) -> &'f [u8] {
        let mut due: &[u8] = b"";
        if let Some(name) = name {
            self.colors.name.write(name, out);
            due = if self.nul_after_name {
                b"\0"
            } else {
                separator
            };
        }
        let mut push = |number: u64, paint: &Paint| {
            push_short(std::mem::replace(&mut due, separator), out);
            paint.around(out, |out| push_decimal(number, width, out));
        };
        if self.line_numbers {
            push(place.line_number, &self.colors.line_number);
        }
        if let Some(column) = place.column.filter(|_| self.columns) {
            push(column as u64, &self.colors.column);
        }
        match self.offsets {
            Offsets::None => {}
            Offsets::Blocks => push(place.offset / DISK_BLOCK, &self.colors.offset),
            Offsets::Bytes => push(place.offset, &self.colors.offset),
        }
        due
    }
}

/// Spares the usual separator, which is one byte, a call of `memcpy`.
#[inline(always)]
pub fn push_short(text: &[u8], out: &mut Vec<u8>) {
    match text {
        [] => {}
        [byte] => out.push(*byte),
        _ => out.extend_from_slice(text),
    }
}
