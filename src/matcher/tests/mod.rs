//! The oracle, which the fuzz targets use too, and the tests that hold everything against it.

#[cfg(test)]
mod across_lines;
#[cfg(test)]
mod engines;
#[cfg(test)]
mod fuzzy;
#[cfg(test)]
mod groups;
#[cfg(test)]
mod harness;
#[cfg(test)]
mod helpers;
#[cfg(test)]
mod looks;
pub mod oracle;
#[cfg(test)]
mod plans;
mod tiny;

pub use super::tuning::StrategyKind;
pub use tiny::TINY;
