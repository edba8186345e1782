//! Finds where regular patterns match in a buffer: in which lines, or from which positions.
//!
//! Several strategies do that, and all mark the same positions. `run` runs the one that `chooser`
//! has timed as the quickest, with the automata in `cache`.

mod cache;
mod chooser;
mod hashed;
mod lengths;
mod prefiltered;
mod run;
mod sides;

pub use hashed::{HashedLiterals, HashedSearch, KeyedList};
pub use run::Finders;
