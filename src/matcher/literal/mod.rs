//! Literals: which ones a pattern requires, and how they are found quickly.
//!
//! `extract` reads them from a tree, for `required`, `keys` and `leading`. `prefilter` finds a few
//! with vector instructions, and `list` finds many by hashing.

mod extract;
pub mod keys;
mod leading;
pub mod list;
pub mod prefilter;
mod required;

pub use extract::LiteralExtractor;
pub use leading::LeadingLiteral;
pub use required::RequiredLiterals;
