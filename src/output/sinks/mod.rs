//! Sinks: what the driver tells about each input, in order. Each kind of output is one sink.

mod by_key;
mod edit;
mod format;
mod json;
mod json_ending;
mod json_stats;
mod key_counts;
mod passages;
mod sink;
mod tally;
mod text;

pub use format::{Choices, Chosen, Counted, Format, Key, Listing, Output};
pub use json_ending::JsonEnding;
pub use json_stats::json_summary;
pub use key_counts::KeyCounts;
pub use passages::{Passages, Role};
pub use sink::{Beginning, BinaryNotice, Completion, InputSink, Needs, OpenFile, Outcome, Sink};

use edit::EditSink;
use json::JsonSink;
use tally::TallySink;
use text::TextSink;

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
