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
pub fn plan(
    tree: &Node,
    sample: &mut Sample,
    locale: &Locale,
    terminator: u8,
) -> Vec<(Filter, f32)> {
    /// A filter whose guess is this many times the best is not made.
    const HOPELESS: f32 = if cfg!(test) { f32::INFINITY } else { 3.0 };
    sample.count_bytes();
    let mut choices = Analysis::new(locale, terminator, sample, false).required(tree);
    let is_settled = choices
        .iter()
        .any(|required| required.is_sufficient && required.sequences.len() == 1);
    if locale.encoding() == Encoding::Utf8 && !is_settled {
        for ascii in Analysis::new(locale, terminator, sample, true).required(tree) {
            if choices
                .iter()
                .all(|general| general.sequences != ascii.sequences)
            {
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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::syntax::CharSet;
    use crate::testing;

    #[test]
    fn every_filter_passes_a_match_that_is_not_ascii() {
        let Some(locale) = testing::locale(c"C.UTF-8") else {
            return;
        };
        let letters = |text: String| {
            text.chars()
                .map(|c| Node::Char(c.into()))
                .collect::<Vec<_>>()
        };
        let any_s = Node::set(CharSet::of(['s', 'ſ'].map(|c| (c.into(), c.into()))));
        let pattern = |number: usize| {
            Node::Concat(
                [
                    letters("ab".into()),
                    vec![any_s.clone()],
                    letters(format!("{number}x")),
                ]
                .concat(),
            )
        };
        // Few sequences are sieved, and many are hashed.
        for count in [1, 5, 50] {
            let mut sample = Sample::new();
            sample.take(b"some text\n", 1);
            let filters = plan(
                &Node::alt((0..count).map(pattern).collect()),
                &mut sample,
                locale,
                b'\n',
            );
            assert!(filters.len() > 1);
            for (mut filter, _) in filters {
                let mut lines = Vec::new();
                filter.scan("no\nabſ0x\n".as_bytes(), b'\n', |candidate| {
                    lines.push(candidate.line);
                    true
                });
                assert_eq!(lines.last(), Some(&(3..10)), "{count} patterns");
            }
        }
    }
}
