//! Decides which engines run. The result is a plain value, which `--debug` prints.
//!
//! The patterns are divided into parts, each with one engine. Which strategy finds a part's matches
//! soonest depends on the text too, so the plan lists the strategies and leaves the last word to a
//! `StrategyChooser`.

mod describe;
mod finder;
mod frames;
mod fuzzy;
mod parts;
mod starts;
mod strings;

pub use finder::{Estimate, FinderPlan};
pub use frames::extract as extract_framed;
pub use fuzzy::FuzzyPlan;
pub use parts::{EndsPlan, GroupsPlan, PartPlan, Plan, RegularPlan};
pub use starts::{ConfirmationPlan, StartsPlan};
pub use strings::can_hash;
