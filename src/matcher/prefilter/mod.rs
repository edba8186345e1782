//! Skips the text that lacks what every match needs. What to look for is chosen from what is rare in the input.

mod design;
mod facts;
mod filter;
mod required;
mod sample;

pub use filter::{Filter, Hit};
pub use required::Evidence;
pub use sample::Sample;

use super::setup::{Setup, Target};
use crate::syntax::Node;

/// A filter whose guess is this many times the best is not made.
const HOPELESS: f32 = 3.0;

/// The filters worth trying for `tree`, each with a guess at its cycles a byte, cheapest first.
pub fn candidates(
    tree: &Node,
    target: Target,
    sample: &mut Sample,
    setup: &Setup,
) -> Vec<(Filter, f32)> {
    sample.count_bytes();
    let mut choices = required::choices(tree, target, sample, setup);
    choices.sort_by(|one, other| one.cost.total_cmp(&other.cost));
    let limit = choices.first().map_or(0.0, |best| HOPELESS * best.cost);
    choices.retain(|required| required.cost <= limit);
    let make = |required: required::Required| {
        let cost = required.cost;
        (Filter::new(required, sample), cost)
    };
    choices.into_iter().map(make).collect()
}
