//! Plans how the places where regular trees match are found.

use std::sync::Arc;

use crate::matcher::accelerators::Accelerator;
use crate::matcher::analysis::{self, Edges};
use crate::matcher::literal::LiteralExtractor;
use crate::matcher::literal::keys::has_key;
use crate::matcher::literal::prefilter::{self, Prefilter, Sample};
use crate::matcher::setup::{Setup, Target};
use crate::matcher::tuning::StrategyKind;
use crate::syntax::Node;

/// A DFA for more steps than this is expected to be slow.
const LARGE: u64 = 4096;
const SAMPLED_BRANCHES: usize = 1000;
/// Up to this many branches are looked at together. A longer list could not repay that.
const COMPARED_BRANCHES: usize = 4096;

/// What is expected of a strategy, in nanoseconds a byte.
#[derive(Clone, Copy)]
pub struct Estimate {
    pub time: f32,
    /// It cannot beat this, so it never challenges a strategy that does.
    pub floor: f32,
    /// The nanoseconds that other strategies must have taken before this one is worth setting up.
    pub setup_cost: f32,
}

/// Alternatives that are sought together.
pub struct FinderPlan {
    /// Regular, without groups, and trimmed as far as the target allows.
    pub tree: Arc<Node>,
    /// The tree is a list of branches that each have a key literal.
    pub is_hashed: bool,
    /// The first is used until there is enough text to choose. The prefilters join them then.
    pub strategies: Vec<(StrategyKind, Estimate)>,
    target: Target,
}

/// Divides trees into those found by key literals and the rest.
pub fn plan(trees: impl Iterator<Item = Node>, target: Target, setup: &Setup) -> Vec<FinderPlan> {
    let few = setup.tuning.few_branches;
    let hashes = setup.tuning.uses(Accelerator::HashedLiterals);
    // Where a match starts depends on all of its left side.
    let edges = if !setup.tuning.uses(Accelerator::Trimming) {
        Edges::NONE
    } else if target == Target::Starts {
        Edges::RIGHT
    } else {
        Edges::BOTH
    };
    let mut branches = Vec::new();
    let mut keyed = Vec::new();
    let mut extractor = LiteralExtractor::new(setup);
    // A long list does not fit the cache, so each tree is dealt with at one go.
    let mut unexamined = 0;
    for tree in trees {
        analysis::branches(analysis::trim(tree, edges), few, &mut branches);
        if hashes && branches.len() + keyed.len() > COMPARED_BRANCHES {
            keyed.extend(
                branches.extract_if(unexamined.., |branch| has_key(branch, &mut extractor)),
            );
            unexamined = branches.len();
        }
    }
    if keyed.is_empty()
        && (4..=COMPARED_BRANCHES).contains(&branches.len())
        && setup.tuning.uses(Accelerator::JoinedSpellings)
    {
        analysis::join_spellings(&mut branches, setup.locale);
    }
    if hashes && branches.len() + keyed.len() > few {
        keyed.extend(branches.extract_if(unexamined.., |branch| has_key(branch, &mut extractor)));
        // Each alternative of `(key|token).{0,9}=` has a key, and a list in which all have one takes one pass.
        branches.retain(|branch| {
let items = branch.items();
let has_keys = |item: &Node| matches!(item, Node::Alt(inner) if inner.len() <= few && inner.iter().all(|own| has_key(own, &mut extractor)));
let Some(at) = items.iter().position(has_keys) else { return true };
let copy = |own: &Node| Node::concat([&items[..at], own.items(), &items[at + 1..]].concat());
keyed.extend(items[at].children().map(copy));
false
});
    }
    if keyed.len() <= few {
        branches.append(&mut keyed);
    }
    let mut finders = Vec::new();
    if !keyed.is_empty() {
        finders.push(FinderPlan::new(
            Node::Alt(keyed),
            Keys::Hashed,
            target,
            setup,
        ));
    }
    if !branches.is_empty() {
        finders.push(FinderPlan::new(
            Node::alt(branches),
            Keys::None,
            target,
            setup,
        ));
    }
    finders
}

/// Whether a finder's tree is a list of branches that each have a key literal.
#[derive(PartialEq, Eq)]
enum Keys {
    None,
    Hashed,
}

impl FinderPlan {
    /// Times are in nanoseconds a byte.
    fn new(tree: Node, keys: Keys, target: Target, setup: &Setup) -> Self {
        let is_hashed = keys == Keys::Hashed;
        let size = if is_hashed {
            sampled_size(&tree)
        } else {
            tree.size()
        };
        let setup_cost = setup.tuning.setup_cost_per_step * size as f32;
        let (natural, opposite) = match target {
            Target::Starts => (StrategyKind::ReverseDfa, StrategyKind::ForwardDfa),
            Target::Lines | Target::FirstLine => {
                (StrategyKind::ForwardDfa, StrategyKind::ReverseDfa)
            }
        };
        let mut strategies = Vec::with_capacity(3);
        let mut add = |kind: StrategyKind, time: f32, floor: f32| {
            strategies.push((
                kind,
                Estimate {
                    time,
                    floor,
                    setup_cost,
                },
            ));
        };
        if is_hashed {
            add(StrategyKind::HashedLiterals, 0.6, 0.1);
        }
        add(
            natural,
            if size > LARGE || is_hashed { 8.0 } else { 0.4 },
            0.3,
        );
        // A DFA that explodes in one direction is often small in the other.
        if setup.tuning.uses(Accelerator::OppositeDfa) {
            add(opposite, 16.0, 1.2);
        }
        let forced = setup.tuning.forced_strategy;
        if strategies.iter().any(|&(kind, _)| Some(kind) == forced) {
            strategies.retain(|&(kind, _)| Some(kind) == forced);
        }
        strategies[0].1.setup_cost = 0.0;
        Self {
            tree: Arc::new(tree),
            is_hashed,
            strategies,
            target,
        }
    }

    /// The prefilters worth trying on text like `sample`, each with a guess at its cycles a byte.
    /// They are made only on demand, since a short search would not repay them.
    pub fn prefilters(&self, sample: &mut Sample, setup: &Setup) -> Vec<(Prefilter, f32)> {
        let mut prefilters = Vec::new();
        if !self.is_hashed && setup.tuning.uses(Accelerator::Prefilters) {
            prefilters = prefilter::candidates(&self.tree, self.target, sample, setup);
        }
        if self.tree.children().count() <= COMPARED_BRANCHES
            && setup.tuning.uses(Accelerator::ClassRuns)
        {
            prefilters.extend(prefilter::class_runs(&self.tree, sample, setup));
        }
        prefilters
    }
}

/// About the size of a long list, from one branch in every few.
fn sampled_size(list: &Node) -> u64 {
    let step = list.children().count().div_ceil(SAMPLED_BRANCHES);
    step as u64 * list.children().step_by(step).map(Node::size).sum::<u64>()
}
