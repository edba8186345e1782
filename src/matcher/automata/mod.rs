//! Finite automata, for patterns that are regular.

mod alphabet;
mod anchored;
mod dfa;
mod groups;
mod marker;
mod nfa;
mod simulate;
mod threads;

pub use anchored::{Runner, Want};
pub use groups::{GroupNfa, Splitter};
pub use marker::Marker;
pub use nfa::{Direction, Nfa};
