//! Output that is one line for an input, or none: its count, its name, or nothing.

use super::sink::{Beginning, Completion, InputSink, Needs, Outcome};
use crate::output::decimal::push_decimal;
use crate::output::{Style, Writer};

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
    name: Vec<u8>,
    shows_name: bool,
}

impl<'s> TallySink<'s> {
    pub fn new(style: &'s Style, tally: Tally) -> Self {
        Self {
            style,
            tally,
            name: Vec::new(),
            shows_name: false,
        }
    }
}

impl InputSink for TallySink<'_> {
    fn needs(&self) -> Needs {
        let match_count = self.tally == Tally::Count(Counted::Matches);
        Needs {
            count: matches!(self.tally, Tally::Count(_)),
            match_count,
            matches: match_count,
            ..Needs::default()
        }
    }

    fn begin(&mut self, input: &Beginning) {
        input.name.clone_into(&mut self.name);
        self.shows_name = input.shows_name;
    }

    fn end(&mut self, outcome: &Outcome, writer: &mut Writer) {
        let listed_in = if outcome.selected_lines > 0 {
            Listing::Selected
        } else {
            Listing::Unselected
        };
        let out = writer.buffer();
        match self.tally {
            _ if outcome.completion == Completion::Abandoned => return,
            Tally::Count(counted) => {
                if self.shows_name {
                    self.style.push_name(&self.name, b':', out);
                }
                let count = match counted {
                    Counted::Lines => outcome.selected_lines,
                    Counted::Matches => outcome.matches,
                };
                push_decimal(count, 0, out);
                out.push(b'\n');
            }
            Tally::Names(listing) if listing == listed_in => {
                self.style.push_name(&self.name, b'\n', out)
            }
            Tally::Names(_) | Tally::Nothing => return,
        }
        if self.style.flushes_each_line {
            writer.flush_if_in_turn();
        }
        writer.relieve();
    }
}
