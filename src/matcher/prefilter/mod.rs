//! Skips the lines that lack what every match needs. What to look for is chosen from what is rare in the input.

mod filter;
mod required;
mod sample;

pub use filter::{Candidate, Filter};
pub use sample::Sample;

use crate::locale::{Encoding, Locale};
use crate::syntax::Node;
use required::Analysis;

/// The filters worth trying for `tree`, each with a guess at its cycles a byte, cheapest first.
pub fn plan(tree: &Node, sample: &mut Sample, locale: &Locale, terminator: u8) -> Vec<(Filter, f32)> {
    /// A filter whose guess is this many times the best is not made.
    const HOPELESS: f32 = if cfg!(test) { f32::INFINITY } else { 3.0 };
    sample.count_bytes();
    let mut choices = Analysis::new(locale, terminator, sample, false).required(tree);
    let is_settled = choices.iter().any(|required| required.is_sufficient && required.sequences.len() == 1);
    if locale.encoding() == Encoding::Utf8 && !is_settled {
        for ascii in Analysis::new(locale, terminator, sample, true).required(tree) {
            if choices.iter().all(|general| general.sequences != ascii.sequences) {
                choices.push(ascii);
            }
        }
    }
    choices.sort_by(|one, other| one.cost.total_cmp(&other.cost));
    let limit = choices.first().map_or(0.0, |best| HOPELESS * best.cost);
    choices
        .into_iter()
        .filter(|required| required.cost <= limit)
        .map(|required| (required.cost, Filter::new(required, sample)))
        .map(|(cost, filter)| (filter, cost))
        .collect()
}
