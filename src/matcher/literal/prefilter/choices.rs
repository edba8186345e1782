//! Picks, from the facts about a tree, the sets of sequences that are worth searching for.

use super::sample::Sample;
use super::sequences::{CONFIRM_COST, Cover, Sequence, SequenceExtractor, TextKind};
use crate::bytes::ByteSet;
use crate::locale::Encoding;
use crate::matcher::accelerators::Accelerator;
use crate::matcher::analysis::Edges;
use crate::matcher::setup::{Setup, Target};
use crate::syntax::Node;

/// What it proves to find one of the sequences.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Evidence {
    /// A hit is a match.
    Match,
    /// A match may start where it does.
    Prefix,
    /// A hit may be some part of a match.
    Part,
}

impl Evidence {
    /// The cycles that one find costs.
    pub(super) fn cost(self) -> f32 {
        match self {
            Self::Match => 20.0,
            Self::Prefix => 90.0,
            Self::Part => CONFIRM_COST,
        }
    }
}

/// Alternatives, one of which every match holds, and what searching for them will cost a byte.
pub struct PrefilterChoice {
    pub sequences: Vec<Sequence>,
    pub evidence: Evidence,
    pub cost: f32,
    /// With `TextKind::Ascii`, any other byte is a candidate too.
    pub text_kind: TextKind,
}

pub fn choices(
    tree: &Node,
    target: Target,
    sample: &Sample,
    setup: &Setup,
) -> Vec<PrefilterChoice> {
    let mut choices = choices_within(TextKind::AllText, tree, target, sample, setup);
    let settles =
        |own: &PrefilterChoice| own.evidence == Evidence::Match && own.sequences.len() == 1;
    let may_try_ascii =
        setup.encoding == Encoding::Utf8 && setup.tuning.uses(Accelerator::AsciiPrefilters);
    if may_try_ascii && !choices.iter().any(settles) {
        for mut ascii in choices_within(TextKind::Ascii, tree, target, sample, setup) {
            ascii.cost += sample.chance(ByteSet::HIGH) * CONFIRM_COST / 4.0;
            let is_new = |general: &PrefilterChoice| {
                general.sequences != ascii.sequences
                    || general.evidence.cost() > ascii.evidence.cost()
            };
            if choices.iter().all(is_new) {
                choices.push(ascii);
            }
        }
    }
    choices
}

fn choices_within(
    text_kind: TextKind,
    tree: &Node,
    target: Target,
    sample: &Sample,
    setup: &Setup,
) -> Vec<PrefilterChoice> {
    let mut extractor = SequenceExtractor::new(text_kind, sample, setup);
    let mut found: Vec<(Vec<Sequence>, Evidence)> = Vec::new();
    let facts = extractor.facts(tree, Edges::BOTH);
    let are_lines_settled = target != Target::Starts && facts.cover == Cover::Exact;
    if are_lines_settled {
        found.push((facts.prefixes.clone(), Evidence::Match));
    } else {
        // Without the byte before a match, a sequence starts just where the match does.
        let starts = extractor.facts(tree, Edges::RIGHT);
        if starts.cover == Cover::Exact {
            found.push((starts.prefixes, Evidence::Match));
        } else if text_kind == TextKind::AllText && setup.tuning.uses(Accelerator::PrefixTries) {
            found.push((starts.prefixes, Evidence::Prefix));
        }
    }
    let best = extractor.best(facts);
    found.extend(best.map(|best| (best.sequences, Evidence::Part)));

    let mut choices: Vec<PrefilterChoice> = Vec::new();
    for (sequences, evidence) in found {
        let cost = extractor.cost(&sequences, evidence.cost());
        if cost.is_finite()
            && choices.iter().all(|earlier| {
                cost < earlier.cost
                    || earlier.evidence == Evidence::Prefix && earlier.sequences != sequences
            })
        {
            choices.push(PrefilterChoice {
                sequences,
                evidence,
                cost,
                text_kind,
            });
        }
    }
    choices
}
