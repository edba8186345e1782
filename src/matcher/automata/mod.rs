//! Finite automata, for patterns that are regular.

mod alphabet;
mod anchored;
mod captures;
mod counter;
mod dfa;
mod looks;
mod nfa;
mod simulate;
mod stepper;
mod unanchored;

pub use anchored::{AnchoredDfa, Want};
pub use captures::{CaptureNfa, PosixCaptures};
pub use looks::{ExactPass, Looks};
pub use nfa::{Direction, MAX_EDITS, Nfa};
pub use unanchored::UnanchoredDfa;
