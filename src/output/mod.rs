//! Everything that is written: the sinks that give results their shape, and the writers that keep
//! them in order.

mod colors;
mod console;
mod decimal;
pub mod progress;
mod shorten;
mod sinks;
mod stats;
mod style;
mod template;
mod totals;
mod writer;

pub use colors::{ColorCodes, Colors};
pub use console::{
    Console, Event, NONE_SELECTED, Transcript, close_output, complain, debug_note, debug_reason,
    outlive_reader, write_output,
};
pub use shorten::Width;
pub use sinks::{
    Beginning, Counted, Format, Listing, Needs, OpenFile, Outcome, Output, Passages, Role, Sink,
};
pub use style::{Offsets, Style};
pub use template::{Expansion, GroupRef, GroupText, Template, TemplateOptions, TemplateSyntax};
pub use totals::Totals;
pub use writer::Writer;
