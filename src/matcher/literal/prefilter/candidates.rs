//! The filters that are worth trying for a pattern, with a guess at the cost of each.

use super::choices;
use super::class_run::{Extent, RunExtractor};
use super::sample::Sample;
use super::scan::Prefilter;
use crate::matcher::setup::{Setup, Target};
use crate::syntax::Node;

/// A filter whose guess is this many times the best is not made.
const HOPELESS: f32 = 3.0;
/// The cycles a byte that it takes to seek a run of one class.
pub(super) const RUN_COST: f32 = 0.3;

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
        tried_on_sample(Prefilter::new(required, sample), guess, sample, setup)
    };
    choices.into_iter().map(make).collect()
}

/// The same for the runs of one class that every match of `tree` holds.
pub fn class_runs(tree: &Node, sample: &Sample, setup: &Setup) -> Vec<(Prefilter, f32)> {
    /// Beyond this a DFA reads all the text as soon.
    const MAX_COST: f32 = 2.0;
    let mut extractor = RunExtractor::new(setup.locale);
    let runs = [Extent::Repeat, Extent::Items].map(|extent| extractor.run(tree, extent));
    let mut runs = Vec::from_iter(runs.into_iter().flatten());
    runs.dedup();
    let make = |run| {
        tried_on_sample(
            Prefilter::for_run(run, setup.barrier),
            RUN_COST,
            sample,
            setup,
        )
    };
    let filters = runs.into_iter().map(make);
    filters.filter(|(_, cost)| *cost < MAX_COST).collect()
}

/// A guess knows only how common each byte is, and words such as `return` fool it.
pub(super) fn tried_on_sample(
    filter: Prefilter,
    guess: f32,
    sample: &Sample,
    setup: &Setup,
) -> (Prefilter, f32) {
    let text = sample.text();
    let mut hits = 0;
    filter.scan(text, 0..text.len(), setup, |hit| {
        hits += usize::from(hit.start.is_some());
        Some(0)
    });
    let seen = filter.evidence.cost() * hits as f32 / (text.len() + 1) as f32;
    (filter, guess + seen)
}
