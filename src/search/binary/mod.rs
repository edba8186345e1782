//! All the rules about NUL, which marks an input as binary.
//!
//! `policy` is what the options chose. `scan` is that choice made exact for one input, and divides
//! each block into text and binary lines. `report` follows the input from block to block.

mod policy;
mod report;
mod scan;

pub use policy::BinaryPolicy;
pub use report::{BinaryMatch, BinaryTracker};
pub use scan::{BinaryPlan, InputKind};
