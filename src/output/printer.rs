//! Prints lines with their prefixes, colours and replacements, and the names and counts of inputs.

use super::marks::MarkReader;
use super::{Colors, Template, Writer};

/// The unit of `-b` without `-o`.
const DISK_BLOCK: u64 = 512;

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Offsets {
    #[default]
    None,
    Blocks,
    Bytes,
}

/// How output looks.
#[derive(Default)]
pub struct Style {
    pub line_numbers: bool,
    pub offsets: Offsets,
    pub only_matching: bool,
    pub initial_tab: bool,
    pub nul_after_name: bool,
    pub flushes_each_line: bool,
    pub terminator: u8,
    /// Goes between groups of lines, with its colour and newline. Empty for none.
    pub group_separator: Vec<u8>,
    pub colors: Colors,
    pub template: Option<Template>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Role {
    Selected,
    Context,
    /// Not selected, but printed whole even under `-o`.
    PassedThrough,
}

/// A line with its terminator, and where it is in its input.
#[derive(Clone, Copy)]
pub struct Line<'l> {
    pub text: &'l [u8],
    pub number: u64,
    pub offset: u64,
    pub role: Role,
}

/// Prints for one input.
pub struct Printer<'p> {
    style: &'p Style,
    /// The input's name, if it goes before each line.
    name: Option<&'p [u8]>,
    /// The least width of a number.
    width: usize,
}

impl Style {
    /// Whether printing needs to know where the matches in a line are.
    pub fn needs_marks(&self) -> bool {
        self.only_matching
            || self.template.is_some()
            || !self.colors.selected_match.is_plain()
            || !self.colors.context_match.is_plain()
    }
}

impl<'p> Printer<'p> {
    /// `size` is the input's, if it is known.
    pub fn new(style: &'p Style, name: Option<&'p [u8]>, size: Option<u64>) -> Self {
        let largest = size.map_or(i64::MAX as u64, |size| size + u64::from(style.line_numbers));
        Self {
            style,
            name,
            width: if style.initial_tab {
                largest.max(1).ilog10() as usize + 1
            } else {
                0
            },
        }
    }

    #[inline]
    fn has_prefix(&self) -> bool {
        self.name.is_some() || self.style.line_numbers || self.style.offsets != Offsets::None
    }

    /// Whether selected lines are printed just as they are, so that a run of them can go out in one piece.
    pub fn is_verbatim(&self) -> bool {
        !self.has_prefix()
            && !self.style.needs_marks()
            && self.style.colors.selected_line.is_plain()
            && !self.style.flushes_each_line
    }

    #[inline(always)]
    fn separator(&self, separator: u8, out: &mut Vec<u8>) {
        self.style
            .colors
            .separator
            .around(out, |out| out.push(separator));
    }

    #[inline(always)]
    fn name(&self, separator: u8, out: &mut Vec<u8>) {
        if let Some(name) = self.name {
            self.style.colors.name.write(name, out);
            if self.style.nul_after_name {
                out.push(0)
            } else {
                self.separator(separator, out)
            }
        }
    }

    #[inline(always)]
    fn prefix(&self, line: Line, offset: usize, is_empty: bool, out: &mut Vec<u8>) {
        let Style {
            colors,
            line_numbers,
            offsets,
            initial_tab,
            ..
        } = self.style;
        let separator = if line.role == Role::Selected {
            b':'
        } else {
            b'-'
        };
        self.name(separator, out);
        if *line_numbers {
            colors
                .line_number
                .around(out, |out| push_decimal(line.number, self.width, out));
            self.separator(separator, out);
        }
        if *offsets != Offsets::None {
            let offset = (line.offset + offset as u64)
                / if *offsets == Offsets::Blocks {
                    DISK_BLOCK
                } else {
                    1
                };
            colors
                .offset
                .around(out, |out| push_decimal(offset, self.width, out));
            self.separator(separator, out);
        }
        if *initial_tab && self.has_prefix() && !is_empty {
            out.push(b'\t');
        }
    }

    /// Prints a line. `marks` is given if it is of the kind that has matches.
    #[inline]
    pub fn line(&self, line: Line, marks: Option<&mut MarkReader>, writer: &mut Writer) {
        let colors = &self.style.colors;
        let is_selected = line.role == Role::Selected;
        let (line_paint, match_paint) = if is_selected {
            (&colors.selected_line, &colors.selected_match)
        } else {
            (&colors.context_line, &colors.context_match)
        };
        let only_matching = self.style.only_matching && line.role != Role::PassedThrough;
        if !only_matching {
            self.prefix(line, 0, line.text.len() == 1, writer.buffer());
        }
        let mut printed = 0;
        for (span, replacement) in marks.into_iter().flatten() {
            let replacement = replacement.filter(|_| is_selected);
            let text = replacement.unwrap_or(&line.text[span.clone()]);
            if only_matching && !span.is_empty() {
                self.prefix(line, span.start, false, writer.buffer());
                match_paint.write(text, writer.buffer());
                writer.buffer().push(self.style.terminator);
            } else if !only_matching
                && (replacement.is_some() || !span.is_empty() && !match_paint.is_plain())
            {
                writer.buffer().extend_from_slice(&line_paint.on);
                writer.write(&line.text[printed..span.start]);
                if !text.is_empty() {
                    match_paint.write(text, writer.buffer());
                }
                printed = span.end;
            }
            writer.relieve();
        }
        if !only_matching {
            let mut rest = &line.text[printed..];
            if !line_paint.is_plain() {
                let body = &rest[..rest.len() - 1];
                let body = body.strip_suffix(b"\r").unwrap_or(body);
                if !body.is_empty() {
                    line_paint.write(body, writer.buffer());
                }
                rest = &rest[body.len()..];
            }
            writer.write(rest);
        }
        self.end_record(writer);
    }

    pub fn count(&self, count: u64, writer: &mut Writer) {
        self.name(b':', writer.buffer());
        push_decimal(count, 0, writer.buffer());
        writer.write(b"\n");
        self.end_record(writer);
    }

    /// Prints a name for `-l` or `-L`.
    pub fn listed_name(&self, name: &[u8], writer: &mut Writer) {
        self.style.colors.name.write(name, writer.buffer());
        writer.write(if self.style.nul_after_name {
            b"\0"
        } else {
            b"\n"
        });
        self.end_record(writer);
    }

    #[inline]
    fn end_record(&self, writer: &mut Writer) {
        if self.style.flushes_each_line {
            writer.flush_if_in_turn();
        }
        writer.relieve();
    }
}

/// Appends `number`, padded on the left to `width`.
#[inline(always)]
fn push_decimal(number: u64, width: usize, out: &mut Vec<u8>) {
    if width > 0 || number >= 100_000_000 {
        return out.extend_from_slice(format!("{number:width$}").as_bytes());
    }
    // Splits the number in halves three times over, in the lanes of one word, with the first digit lowest.
    let fours = (number / 10_000) | (number % 10_000) << 32;
    let hundreds = (fours * 10_486) >> 20 & 0x7F_0000_007F;
    let twos = hundreds | (fours - 100 * hundreds) << 16;
    let tens = (twos * 103) >> 10 & 0x000F_000F_000F_000F;
    let digits = tens | (twos - 10 * tens) << 8;
    let zeroes = (digits.trailing_zeros() as usize / 8).min(7);
    out.extend_from_slice(
        &((digits | u64::from_le_bytes(*b"00000000")) >> (8 * zeroes)).to_le_bytes(),
    );
    out.truncate(out.len() - zeroes);
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn decimals_agree_with_the_standard_library() {
        // Each half of the digits is worked out by itself, so this covers every value of each.
        for number in (0..10_000)
            .flat_map(|half| [half, half * 10_001])
            .chain([100_000_000, u64::MAX])
        {
            let mut out = Vec::new();
            push_decimal(number, 0, &mut out);
            assert_eq!(out, number.to_string().as_bytes());
        }
    }
}
