//! Literals: which ones a pattern requires, and how they are found quickly.
//!
//! `required` works them out. `prefilter` finds a few with vector instructions, and `list` finds
//! many by hashing.

mod extract;
mod keys;
pub mod list;
pub mod prefilter;
mod required;

pub use extract::LiteralExtractor;
pub use keys::KeyLiterals;
pub use required::RequiredLiterals;
