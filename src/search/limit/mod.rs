//! All the rules about `-m`, and about the other reasons to stop before an input ends.
//!
//! `policy` is what the options chose. `scan` marks the places in a block where the limit could run
//! out, and `report` counts from block to block and finds where it does.

mod policy;
mod report;
mod scan;

pub use policy::{LimitPolicy, LimitRule, Quota};
pub use report::{Ending, Tally};
pub use scan::mark_limits;
