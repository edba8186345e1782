//! The sinks that turn replacements into edits: one describes them, and one makes them.

mod claims;
mod diff;
mod hunks;
mod in_place;
mod rewriter;

pub use diff::DiffSink;
pub use in_place::InPlaceSink;
