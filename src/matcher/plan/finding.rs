//! Plans how the places where regular trees match are found.

use std::sync::Arc;

use super::chooser::Estimate;
use crate::matcher::analysis::{self, Edges, Speller};
use crate::matcher::setup::{Setup, Target, WayKind};
use crate::syntax::{Assertion, Node};

/// A DFA for more steps than this is expected to be slow.
const LARGE: u64 = 4096;
const SAMPLED_BRANCHES: usize = 1000;

/// Alternatives that are sought together.
pub struct Sought {
    /// Regular, without groups, and trimmed as far as the target allows.
    pub tree: Arc<Node>,
    /// The tree is a list of branches that each have a pivot.
    pub has_pivots: bool,
    /// The first is used until there is enough text to choose. Filters join them then, unless there
    /// are pivots.
    pub ways: Vec<(WayKind, Estimate)>,
}

/// Divides trees into those found by pivots and the rest.
pub fn plan(trees: impl Iterator<Item = Node>, target: Target, setup: &Setup) -> Vec<Sought> {
    let few = setup.tuning.few_branches;
    // Where a match starts depends on all of its left side.
    let edges = if target == Target::Starts {
        Edges::RIGHT
    } else {
        Edges::BOTH
    };
    let mut branches = Vec::new();
    let mut pivoted = Vec::new();
    let mut speller = Speller::new(setup);
    // A long list does not fit the cache, so each tree is dealt with at one go.
    let mut unexamined = 0;
    for tree in trees {
        analysis::branches(analysis::trim(tree, edges), few, &mut branches);
        if branches.len() + pivoted.len() > few {
            pivoted.extend(branches.extract_if(unexamined.., |branch| speller.has_pivot(branch)));
            unexamined = branches.len();
        }
    }
    if pivoted.len() <= few {
        branches.append(&mut pivoted);
    }
    let mut sought = Vec::new();
    if !pivoted.is_empty() {
        sought.push(Sought::new(
            Node::Alt(pivoted),
            Some(WayKind::Pivots),
            target,
            setup,
        ));
    }
    if !branches.is_empty() {
        let tree = Node::alt(branches);
        let is_anchored = setup.barrier.is_some() && is_anchored(&tree);
        sought.push(Sought::new(
            tree,
            is_anchored.then_some(WayKind::LineStarts),
            target,
            setup,
        ));
    }
    sought
}

impl Sought {
    /// `special` is a way that only some trees allow. Times are in nanoseconds a byte.
    fn new(tree: Node, special: Option<WayKind>, target: Target, setup: &Setup) -> Self {
        let has_pivots = special == Some(WayKind::Pivots);
        let size = if has_pivots {
            sampled_size(&tree)
        } else {
            tree.size()
        };
        let entry_fee = setup.tuning.fee_per_step * size as f32;
        let (natural, opposite) = match target {
            Target::Starts => (WayKind::Backward, WayKind::Forward),
            Target::Lines | Target::FirstLine => (WayKind::Forward, WayKind::Backward),
        };
        let mut ways = Vec::with_capacity(3);
        if let Some(way) = special {
            let time = if has_pivots { 0.6 } else { 0.3 };
            ways.push((
                way,
                Estimate {
                    time,
                    floor: 0.1,
                    entry_fee: 0.0,
                },
            ));
        }
        let time = if size > LARGE || has_pivots { 8.0 } else { 0.4 };
        ways.push((
            natural,
            Estimate {
                time,
                floor: 0.3,
                entry_fee,
            },
        ));
        // A DFA that explodes in one direction is often small in the other.
        ways.push((
            opposite,
            Estimate {
                time: 16.0,
                floor: 1.2,
                entry_fee,
            },
        ));
        if target != Target::Starts {
            ways.push((
                WayKind::EachLine,
                Estimate {
                    time: 16.0,
                    floor: 0.25,
                    entry_fee,
                },
            ));
        }
        if let Some(forced) = ways
            .iter()
            .position(|&(way, _)| Some(way) == setup.tuning.forced_way)
        {
            ways.swap(0, forced);
        }
        ways[0].1.entry_fee = 0.0;
        Self {
            tree: Arc::new(tree),
            has_pivots,
            ways,
        }
    }
}

/// About the size of a long list, from one branch in every few.
fn sampled_size(list: &Node) -> u64 {
    let step = list.children().count().div_ceil(SAMPLED_BRANCHES);
    step as u64 * list.children().step_by(step).map(Node::size).sum::<u64>()
}

/// Whether every match begins at the start of a line.
fn is_anchored(node: &Node) -> bool {
    match node {
        Node::Assert(assertion) => *assertion == Assertion::LineStart,
        Node::Concat(items) => items.first().is_some_and(is_anchored),
        Node::Alt(branches) => branches.iter().all(is_anchored),
        _ => false,
    }
}
