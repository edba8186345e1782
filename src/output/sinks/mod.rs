//! Sinks: what the driver tells about each input, in order. Each kind of output is one sink.

mod by_key;
mod edit;
mod json;
mod passages;
mod sink;
mod tally;
mod text;

pub use by_key::{Key, KeyCounts};
pub use edit::{Choices, Chosen};
pub use json::json_summary;
pub use passages::{Passages, Role};
pub use sink::{Beginning, BinaryNotice, Completion, InputSink, Needs, OpenFile, Outcome, Sink};
pub use tally::{Counted, Listing};

use super::Style;
use crate::conventions::Conventions;
use edit::EditSink;
use json::JsonSink;
use tally::TallySink;
use text::TextSink;

/// What is printed.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Format {
    Lines,
    Json,
    /// With so many unchanged lines around each change.
    Diff(usize),
    Count(Counted),
    CountBy(Key),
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
    /// If set, only these matches are replaced.
    pub choices: Option<Choices>,
    pub conventions: Conventions,
}

impl Format {
    /// Whether what is printed grows with the input.
    pub fn prints_text(self) -> bool {
        matches!(self, Self::Lines | Self::Json | Self::Diff(_))
    }
}

impl Output {
    /// A sink for one thread.
    pub fn input_sink(&self) -> Box<dyn InputSink + '_> {
        let style = &self.style;
        let tally = TallySink::new(style, self.format);
        match (self.format, &style.template) {
            (Format::Lines, _) => Box::new(TextSink::new(style)),
            (Format::CountBy(key), _) => Box::new(by_key::KeySink::new(style, key)),
            (Format::Json, _) => Box::new(JsonSink::new(style)),
            (Format::Diff(context), Some(template)) => {
                Box::new(EditSink::new(self, template, Some(context), tally))
            }
            (_, Some(template)) if self.edits_in_place => {
                Box::new(EditSink::new(self, template, None, tally))
            }
            _ => Box::new(tally),
        }
    }
}
