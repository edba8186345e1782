//! Finds the comments and the strings of source code, and the code inside those strings.
//!
//! A language's `Lexis` lists how each of them opens. `scanner` skips to the next byte that could be
//! such a place, and has the rule that fits read on from there. A rule that a table cannot say is a
//! function in one of the other files. Any bytes take linear time.

mod c_family;
mod javascript;
mod lexis;
mod markup;
mod python;
mod ruby;
mod rules;
mod scanner;
mod scripts;
mod shell;
#[cfg(any(test, fuzzing))]
pub mod tests;

pub use lexis::*;
pub use scanner::{Kind, Lexed, Lexis, Piece, lex};
