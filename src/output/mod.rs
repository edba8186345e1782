//! Everything that is written: the sinks that give results their shape, and the writers that keep
//! them in order.

mod bound;
mod colors;
mod console;
mod decimal;
mod hyperlink;
mod merge;
mod polarity;
pub mod progress;
mod relay;
mod shorten;
mod sinks;
mod style;
mod template;
mod totals;
mod writer;

pub use bound::Limits;
pub use colors::{ColorCodes, Colors, Paint};
pub use console::{Console, complain, debug_note, debug_reason, print};
pub use hyperlink::{LINK_ALIASES, LinkFormat};
pub use polarity::Polarity;
pub use relay::{Event, NONE_SELECTED, Outlet, Relay, SELECTED, Transcript};
pub use shorten::Width;
pub use sinks::{
    Beginning, BinaryNotice, Choices, Chosen, Completion, Counted, Format, InputSink, Key,
    KeyCounts, Listing, Needs, OpenFile, Outcome, Output, Passages, Role, Sink, json_summary,
};
pub use style::{Layout, Name, Offsets, Omission, PatternNames, Separators, Style};
pub use template::{Expansion, GroupRef, GroupText, Template, TemplateOptions, TemplateSyntax};
pub use totals::{Counters, Totals};
pub use writer::{Turn, Writer};
