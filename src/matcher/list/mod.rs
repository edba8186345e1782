//! Long lists of plain strings, which are hashed rather than compiled.

mod set;
mod substrings;
mod tier;
mod tokens;

pub use set::{StringSet, Unit, spans};
pub use substrings::Substrings;
pub use tokens::Tokens;
