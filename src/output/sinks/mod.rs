//! Sinks: what the driver tells about each input, in order. Each kind of output is one sink.

mod sink;
mod tally;
mod text;

pub use sink::{Beginning, Needs, Outcome, Passage, Role, Sink};
pub use tally::Listing;

use super::Style;
use tally::{Tally, TallySink};
use text::TextSink;

/// The kind of output.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Format {
    Lines,
    Count,
    Names(Listing),
    /// Nothing, since the output is /dev/null. Every input is still tried.
    Discarded,
    /// Nothing, and the first selected line ends the run.
    Quiet,
}

impl Format {
    /// A sink for one thread.
    pub fn sink<'s>(self, style: &'s Style) -> Box<dyn Sink + 's> {
        match self {
            Self::Lines => Box::new(TextSink::new(style)),
            Self::Count => Box::new(TallySink::new(style, Tally::Count)),
            Self::Names(listing) => Box::new(TallySink::new(style, Tally::Names(listing))),
            Self::Discarded | Self::Quiet => Box::new(TallySink::new(style, Tally::Nothing)),
        }
    }
}
