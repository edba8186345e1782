//! Literals: which ones a pattern requires, and how they are found quickly.
//!
//! `extract` reads them from a tree, for `required` and `keys`. `prefilter` finds a few
//! with vector instructions, and `list` finds many by hashing.

mod extract;
mod key_splitter;
pub mod keys;
pub mod list;
pub mod prefilter;
mod required;

pub use extract::LiteralExtractor;
pub use key_splitter::KeySplitter;
pub use required::RequiredLiterals;
