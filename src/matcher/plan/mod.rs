//! Decides which engines run. The result is a plain value, which `--debug` prints.
//!
//! The patterns are divided into parts, each with one engine. Which way finds a part's matches
//! soonest depends on the text too, so the plan lists the ways and leaves the last word to a
//! `Chooser`.

mod chooser;
mod describe;
mod finding;
mod parts;
mod strings;

pub use chooser::{Chooser, Estimate};
pub use finding::Sought;
pub use parts::{Ends, Groups, PartPlan, Plan};
