//! Sinks: what the driver tells about each input, in order. Each kind of output is one sink.

mod edit;
mod json;
mod pair;
mod sink;
mod tally;
mod text;

use std::time::Duration;

pub use sink::{Beginning, Needs, Outcome, Passage, Role, Sink};
pub use tally::Listing;

use super::Style;
use super::console::write_output;
use edit::{DiffSink, InPlaceSink};
use json::JsonSink;
use pair::Pair;
use tally::{Tally, TallySink};
use text::TextSink;

/// What is printed.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Format {
    Lines,
    Json,
    /// With so many unchanged lines around each change.
    Diff(usize),
    Count,
    Names(Listing),
    /// Nothing, though every input is still tried.
    Discarded,
    /// Nothing, and the first selected line ends the run.
    Quiet,
}

/// All that becomes of the results.
pub struct Output {
    pub format: Format,
    pub style: Style,
    pub edits_in_place: bool,
}

impl Format {
    /// Whether what is printed grows with the input.
    pub fn prints_text(self) -> bool {
        matches!(self, Self::Lines | Self::Json | Self::Diff(_))
    }
}

impl Output {
    /// A sink for one thread.
    pub fn sink(&self) -> Box<dyn Sink + '_> {
        let style = &self.style;
        let printer: Box<dyn Sink> = match (self.format, &style.template) {
            (Format::Lines, _) => Box::new(TextSink::new(style)),
            (Format::Json, _) => Box::new(JsonSink::new(style)),
            (Format::Diff(context), Some(template)) => Box::new(DiffSink::new(template, context)),
            (Format::Count, _) => Box::new(TallySink::new(style, Tally::Count)),
            (Format::Names(listing), _) => Box::new(TallySink::new(style, Tally::Names(listing))),
            (Format::Diff(_) | Format::Discarded | Format::Quiet, _) => {
                Box::new(TallySink::new(style, Tally::Nothing))
            }
        };
        match &style.template {
            Some(template) if self.edits_in_place => {
                Box::new(Pair(Box::new(InPlaceSink::new(template)), printer))
            }
            _ => printer,
        }
    }

    /// Prints what follows the last input of a run that took `elapsed`.
    pub fn conclude(&self, elapsed: Duration) {
        if self.format == Format::Json {
            write_output(json::summary(elapsed).as_bytes());
        }
    }
}
