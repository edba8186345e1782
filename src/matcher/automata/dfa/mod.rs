//! A lazy DFA: states are built as the text calls for them, in a cache of bounded size.
//!
//! A match is seen one character late, when the assertions at its end can be decided.

mod asking;
mod cache;
mod lanes;
mod loops;
mod oracle;
mod strays;
mod table;

pub use cache::{Dfa, Mode};
pub use lanes::Lanes;
pub use loops::Loops;
pub use oracle::{NoOracle, Oracle};
pub use table::{State, follows_match};
