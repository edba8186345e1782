//! Skips the text that lacks what every match needs. What to look for is chosen from what is rare
//! in the input.

mod candidates;
mod choices;
mod class_run;
mod cover;
mod design;
mod sample;
mod scan;
mod sequences;
mod shared;
mod verifier;

pub use candidates::{candidates, class_runs};
pub use choices::Evidence;
pub use class_run::NearbyRun;
pub use cover::cover;
pub use sample::Sample;
pub use scan::{Hit, Prefilter};
