//! Long lists of plain strings, which are hashed rather than compiled.

mod length_class;
mod set;
mod shift_or;
mod substrings;
mod tokens;
mod trie;

pub use set::{StringSet, Unit, spans};
pub use shift_or::Spelling;
pub use substrings::{FoldedText, ScanState, Substrings};
pub use tokens::Tokens;
