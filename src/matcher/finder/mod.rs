//! Finds where regular patterns match in a buffer: in which lines, or from which positions.
//!
//! There are several ways to do that, which all give the same marks. `Finders` runs them, and
//! `plan::Chooser` says which.

mod filtered;
mod pivots;
mod runs;
mod tools;
mod ways;

pub use tools::Shared;
pub use ways::Finders;
