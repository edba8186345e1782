//! Output that is one line for an input, or none: its count, its name, or nothing.

use super::format::{Counted, Format, Listing};
use super::sink::{Beginning, Completion, InputSink, Needs, Outcome};
use crate::output::decimal::push_decimal;
use crate::output::{Layout, Name, Style, Writer};

pub struct TallySink<'s> {
    style: &'s Style,
    format: Format,
    name: Name,
    crosses_lines: bool,
    shows_name: bool,
}

impl<'s> TallySink<'s> {
    pub fn new(style: &'s Style, format: Format) -> Self {
        Self {
            style,
            format,
            name: Name::default(),
            crosses_lines: false,
            shows_name: false,
        }
    }
}

impl InputSink for TallySink<'_> {
    fn needs(&self) -> Needs {
        let is_grouped = self.style.layout == Layout::Grouped;
        let match_count = match self.format {
            Format::Count(Counted::Lines) => is_grouped && self.style.multiline,
            format => format == Format::Count(Counted::Matches),
        };
        Needs {
            count: matches!(self.format, Format::Count(_)),
            match_count,
            empty_matches: is_grouped,
            matches: match_count,
            ..Needs::default()
        }
    }

    fn begin(&mut self, input: &Beginning) {
        self.style.set_name(&mut self.name, input.name);
        self.crosses_lines = input.crosses_lines;
        self.shows_name = input.shows_name;
    }

    fn end(&mut self, outcome: &Outcome, writer: &mut Writer) {
        let has_selected = outcome.selected_lines > 0;
        let is_grouped = self.style.layout == Layout::Grouped;
        let out = writer.buffer();
        match self.format {
            _ if outcome.completion == Completion::Abandoned || outcome.is_given_up => return,
            Format::Count(_) if self.style.hides_zeros && outcome.selected_lines == 0 => return,
            Format::Count(counted) => {
                if self.shows_name {
                    let separator = &self.style.separators.selected[..];
                    let end = if is_grouped { b":" } else { separator };
                    self.style.push_name(&self.name, end, out);
                }
                let count = match counted {
                    Counted::Lines
                        if is_grouped
                            && self.crosses_lines
                            && self.style.polarity.selects_matches() =>
                    {
                        outcome.matches
                    }
                    Counted::Lines => outcome.selected_lines,
                    Counted::Matches => outcome.matches,
                };
                push_decimal(count, 0, out);
                out.extend_from_slice(self.style.line_end);
            }
            Format::Names(listing) if (listing == Listing::Selected) == has_selected => {
                self.style.push_name(&self.name, self.style.line_end, out)
            }
            _ => return,
        }
        if self.style.flushes_each_line {
            writer.flush_if_in_turn();
        }
        writer.relieve();
    }
}
