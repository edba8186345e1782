//! Skips the text that lacks what every match needs. What to look for is chosen from what is rare
//! in the input.

mod choices;
mod design;
mod sample;
mod scan;
mod sequences;
mod verifier;

pub use choices::Evidence;
pub use sample::Sample;
pub use scan::{Hit, Prefilter};

use crate::matcher::setup::{Setup, Target};
use crate::syntax::Node;

/// A filter whose guess is this many times the best is not made.
const HOPELESS: f32 = 3.0;

/// The filters worth trying for `tree`, each with a guess at its cycles a byte.
pub fn candidates(
    tree: &Node,
    target: Target,
    sample: &mut Sample,
    setup: &Setup,
) -> Vec<(Prefilter, f32)> {
    sample.count_bytes();
    let mut choices = choices::choices(tree, target, sample, setup);
    choices.sort_by(|one, other| one.cost.total_cmp(&other.cost));
    let limit = choices.first().map_or(0.0, |best| HOPELESS * best.cost);
    choices.retain(|required| required.cost <= limit);
    let make = |required: choices::PrefilterChoice| {
        let guess = required.cost;
        let filter = Prefilter::new(required, sample);
        // The guess knows only how common each byte is, and words such as `return` fool it.
        let text = sample.text();
        let mut hits = 0;
        filter.scan(text, 0..text.len(), None, |hit| {
            hits += usize::from(hit.start.is_some());
            Some(0)
        });
        let seen = filter.evidence.cost() * hits as f32 / (text.len() + 1) as f32;
        (filter, guess + seen)
    };
    choices.into_iter().map(make).collect()
}
