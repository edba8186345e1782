//! Plans how the places where regular trees match are found.

use std::sync::{Arc, OnceLock};

use crate::bytes::FastSet;
use crate::matcher::accelerators::Accelerator;
use crate::matcher::analysis::{self, Edges, LineLengths};
use crate::matcher::literal::keys::{Cores, has_key};
use crate::matcher::literal::prefilter::{self, Prefilter, Sample};
use crate::matcher::literal::{KeySplitter, LiteralExtractor};
use crate::matcher::setup::{Setup, Target};
use crate::matcher::strategy::{HashedLiterals, KeyedList};
use crate::matcher::tuning::StrategyKind;
use crate::syntax::Node;

/// A DFA for more steps than this is expected to be slow.
const LARGE: u64 = 4096;
const WARM_UP: u64 = 10;
const SAMPLED_BRANCHES: usize = 1000;
/// Up to this many branches are looked at together. A longer list could not repay that.
const COMPARED_BRANCHES: usize = 4096;

/// Beside a prefilter that takes fewer cycles a byte, a search for runs is not worth its trials.
const RARE_LITERAL_COST: f32 = 0.5;

/// What is expected of a strategy, in nanoseconds a byte.
#[derive(Clone, Copy)]
pub struct Estimate {
    pub time: f32,
    /// The best time that this strategy can reach. No trial is run while the current strategy is
    /// already faster than that.
    pub floor: f32,
    /// The nanoseconds that other strategies must have taken before this one is worth setting up.
    pub setup_cost: f32,
}

const HASHING: Estimate = Estimate {
    time: 0.6,
    floor: 0.1,
    setup_cost: 0.0,
};

const BY_LENGTH: Estimate = Estimate {
    time: 0.15,
    floor: 0.05,
    setup_cost: 0.0,
};

type Strategies = Vec<(StrategyKind, Estimate)>;

/// Alternatives that are sought together. Threads share it.
pub struct FinderPlan {
    /// Regular, without groups, and trimmed as far as the target allows.
    pub tree: Arc<Node>,
    /// The tree is a list of branches that each have a key literal.
    pub is_hashed: bool,
    /// The first is used until there is enough text to choose. The prefilters join them then.
    pub strategies: Strategies,
    /// With edits, each pattern is one more branch than that, in the order of its intact pieces.
    pub edits: usize,
    /// If set, the branches are frames for these, whose keys only hold a place.
    pub cores: Option<Cores>,
    /// Set if a match is a whole line.
    pub line_lengths: Option<LineLengths>,
    /// A DFA will run from each mark anyway, so a mark where no match starts only costs time.
    pub is_confirmed_later: bool,
    /// Made by the first thread that needs them.
    pub keys: OnceLock<HashedLiterals>,
    target: Target,
}

/// Divides trees into those found by key literals and the rest.
pub fn plan(trees: impl Iterator<Item = Node>, target: Target, setup: &Setup) -> Vec<FinderPlan> {
    let few = setup.tuning.few_branches;
    let hashes = setup.tuning.uses(Accelerator::HashedLiterals);
    // Where a match starts depends on all of its left side.
    let trims = setup.tuning.uses(Accelerator::Trimming);
    let edges = Edges::new(trims && target != Target::Starts, trims);
    let mut branches = Vec::new();
    let mut keyed = Vec::new();
    let mut extractor = LiteralExtractor::new(setup);
    // A long list does not fit the cache, so each tree is dealt with at one go.
    let mut unexamined = 0;
    for tree in trees {
        analysis::branches(analysis::trim(tree, edges), few, &mut branches);
        if hashes && branches.len() + keyed.len() > COMPARED_BRANCHES {
            let is_keyed = |branch: &mut Node| has_key(branch, &mut extractor);
            keyed.extend(branches.extract_if(unexamined.., is_keyed));
            unexamined = branches.len();
        }
    }
    if keyed.is_empty() && (4..=COMPARED_BRANCHES).contains(&branches.len()) {
        drop_repeats(&mut branches);
        if setup.tuning.uses(Accelerator::JoinedSpellings) {
            analysis::join_spellings(&mut branches, setup.locale);
        }
    }
    if hashes && branches.len() + keyed.len() > few {
        keyed.extend(take_keyed(&mut branches, &mut extractor));
    }
    if keyed.len() <= few {
        branches.append(&mut keyed);
    }
    let hashed = (!keyed.is_empty()).then(|| FinderPlan::hashed(keyed, 0, target, setup));
    let others =
        (!branches.is_empty()).then(|| FinderPlan::plain(Node::alt(branches), target, setup));
    hashed.into_iter().chain(others).collect()
}

/// Rules that differ only in their groups, or in what trimming takes off, are the same branch here.
fn drop_repeats(branches: &mut Vec<Node>) {
    let mut seen = FastSet::default();
    let are_new = Vec::from_iter(branches.iter().map(|branch| seen.insert(branch)));
    let mut are_new = are_new.into_iter();
    branches.retain(|_| are_new.next() == Some(true));
}

/// Takes the branches that have a key, after splitting those that gain by it.
fn take_keyed(branches: &mut Vec<Node>, extractor: &mut LiteralExtractor) -> Vec<Node> {
    KeySplitter::new(branches.iter(), extractor).split_all(branches, extractor);
    let is_keyed = |branch: &mut Node| has_key(branch, extractor);
    branches.extract_if(.., is_keyed).collect()
}

impl FinderPlan {
    fn plain(tree: Node, target: Target, setup: &Setup) -> Self {
        let size = tree.size();
        let time = if size > LARGE { 8.0 } else { 0.4 };
        let mut strategies = dfa_strategies(size, time, 0.3, target, setup);
        let line_lengths =
            LineLengths::of(&tree, setup).filter(|_| setup.tuning.uses(Accelerator::LineLengths));
        strategies.extend(
            line_lengths
                .as_ref()
                .map(|_| (StrategyKind::LineLengths, BY_LENGTH)),
        );
        Self {
            line_lengths,
            ..Self::new(tree, strategies, target, setup)
        }
    }

    /// With `edits`, the tree says only which keys have which sides, so nothing else can search for it.
    pub fn hashed(branches: Vec<Node>, edits: usize, target: Target, setup: &Setup) -> Self {
        let tree = Node::Alt(branches);
        let mut strategies = vec![(StrategyKind::HashedLiterals, HASHING)];
        if edits == 0 {
            // The DFA of a list must build thousands of states before a trial shows its speed.
            let size = WARM_UP * sampled_size(&tree);
            strategies.extend(dfa_strategies(size, 8.0, 1.0, target, setup));
        }
        let mut plan = Self::new(tree, strategies, target, setup);
        plan.is_hashed = true;
        plan.edits = edits;
        plan
    }

    pub fn framed(frames: Vec<Node>, cores: Cores, setup: &Setup) -> Self {
        let mut plan = Self::hashed(frames, 0, Target::Lines, setup);
        plan.strategies = vec![(StrategyKind::HashedLiterals, HASHING)];
        plan.cores = Some(cores);
        plan
    }

    fn new(tree: Node, mut strategies: Strategies, target: Target, setup: &Setup) -> Self {
        let forced = setup.tuning.forced_strategy;
        if strategies.iter().any(|&(kind, _)| Some(kind) == forced) {
            strategies.retain(|&(kind, _)| Some(kind) == forced);
        }
        strategies[0].1.setup_cost = 0.0;
        Self {
            tree: Arc::new(tree),
            is_hashed: false,
            strategies,
            edits: 0,
            cores: None,
            line_lengths: None,
            is_confirmed_later: false,
            keys: OnceLock::new(),
            target,
        }
    }

    /// The sets of prefilters worth trying on text like `sample`, each with a guess at its cycles a byte.
    /// They are made only on demand, since a short search would not repay them.
    pub fn prefilters(&self, sample: &mut Sample, setup: &Setup) -> Vec<(Vec<Prefilter>, f32)> {
        let mut prefilters = Vec::new();
        if !self.is_hashed && setup.tuning.uses(Accelerator::Prefilters) {
            prefilters = prefilter::candidates(&self.tree, self.target, sample, setup);
        }
        let mut cover = None;
        let is_short = self.is_whole() && self.tree.children().count() <= COMPARED_BRANCHES;
        let has_rare_literal = prefilters.iter().any(|&(_, cost)| cost < RARE_LITERAL_COST);
        if is_short && !has_rare_literal && setup.tuning.uses(Accelerator::ClassRuns) {
            prefilters.extend(prefilter::class_runs(&self.tree, sample, setup));
            if self.is_hashed {
                cover = prefilter::cover(&self.tree, sample, setup);
            }
        }
        let alone = |(filter, cost): (Prefilter, f32)| (vec![filter], cost);
        prefilters.into_iter().map(alone).chain(cover).collect()
    }

    /// What the hashed search is made from.
    pub fn keyed_list(&self) -> KeyedList<'_> {
        KeyedList {
            tree: &self.tree,
            edits: self.edits,
            cores: self.cores.as_ref(),
        }
    }

    /// Whether the tree has all that is sought, so that any strategy can search for it.
    fn is_whole(&self) -> bool {
        self.edits == 0 && self.cores.is_none()
    }
}

/// About the size of a long list, from one branch in every few.
fn sampled_size(list: &Node) -> u64 {
    let step = list.children().count().div_ceil(SAMPLED_BRANCHES);
    step as u64 * list.children().step_by(step).map(Node::size).sum::<u64>()
}

/// The DFAs for a tree of this `size`. `time` and `floor` are for the one that reads the natural way.
fn dfa_strategies(size: u64, time: f32, floor: f32, target: Target, setup: &Setup) -> Strategies {
    let setup_cost = setup.tuning.setup_cost_per_step * size as f32;
    let estimate = |time: f32, floor: f32| Estimate {
        time,
        floor,
        setup_cost,
    };
    let mut kinds = [StrategyKind::ForwardDfa, StrategyKind::ReverseDfa];
    if target == Target::Starts {
        kinds.reverse();
    }
    let mut strategies = vec![(kinds[0], estimate(time, floor))];
    // A DFA that explodes in one direction is often small in the other.
    if setup.tuning.uses(Accelerator::OppositeDfa) {
        strategies.push((kinds[1], estimate(16.0, 1.2)));
    }
    strategies
}
