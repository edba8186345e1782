//! Says which parts of an input the patterns may see: a kind of code, a window of time, a field, the
//! changed lines. Several options leave what they share.
//!
//! `readers` is made from the head of an input, and `read` applies it to a block. `carry` and `sorted`
//! stand between the source and the scan, for what depends on other blocks.

mod carry;
mod conditions;
mod read;
mod readers;
mod reading;
mod rules;
mod sorted;

pub use carry::{Carrying, InOrder};
pub use readers::Readers;
pub use reading::{Complaint, Reading};
pub use rules::{Header, RegionRules};
pub use sorted::Sorted;
