//! Output that is one line for an input, or none: its count, its name, or nothing.

use super::sink::{Beginning, Completion, InputSink, Needs, Outcome};
use crate::output::decimal::push_decimal;
use crate::output::{Layout, Name, Style, Writer};

/// Which inputs are named.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Listing {
    Selected,
    Unselected,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Counted {
    Lines,
    Matches,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Tally {
    Count(Counted),
    Names(Listing),
    Nothing,
}

pub struct TallySink<'s> {
    style: &'s Style,
    tally: Tally,
    name: Name,
    crosses_lines: bool,
    shows_name: bool,
}

impl<'s> TallySink<'s> {
    pub fn new(style: &'s Style, tally: Tally) -> Self {
        Self {
            style,
            tally,
            name: Name::default(),
            crosses_lines: false,
            shows_name: false,
        }
    }
}

impl InputSink for TallySink<'_> {
    fn needs(&self) -> Needs {
        let is_grouped = self.style.layout == Layout::Grouped;
        let match_count = match self.tally {
            Tally::Count(Counted::Lines) => is_grouped && self.style.multiline,
            tally => tally == Tally::Count(Counted::Matches),
        };
        Needs {
            count: matches!(self.tally, Tally::Count(_)),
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
        let listed_in = if outcome.selected_lines > 0 {
            Listing::Selected
        } else {
            Listing::Unselected
        };
        let is_grouped = self.style.layout == Layout::Grouped;
        let out = writer.buffer();
        match self.tally {
            _ if outcome.completion == Completion::Abandoned || outcome.is_given_up => return,
            Tally::Count(_) if self.style.hides_zeros && outcome.selected_lines == 0 => return,
            Tally::Count(counted) => {
                if self.shows_name {
                    self.style.push_name(
                        &self.name,
                        if is_grouped {
                            b":"
                        } else {
                            &self.style.separators[0]
                        },
                        out,
                    );
                }
                let count = match counted {
                    Counted::Lines
                        if is_grouped && self.crosses_lines && !self.style.is_inverted =>
                    {
                        outcome.matches
                    }
                    Counted::Lines => outcome.selected_lines,
                    Counted::Matches => outcome.matches,
                };
                push_decimal(count, 0, out);
                out.extend_from_slice(self.style.line_end);
            }
            Tally::Names(listing) if listing == listed_in => {
                self.style.push_name(&self.name, self.style.line_end, out)
            }
            Tally::Names(_) | Tally::Nothing => return,
        }
        if self.style.flushes_each_line {
            writer.flush_if_in_turn();
        }
        writer.relieve();
    }
}
