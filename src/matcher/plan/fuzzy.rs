//! Plans approximate matching.

use std::sync::Arc;

use super::finder::{self, FinderPlan};
use crate::matcher::accelerators::Accelerator;
use crate::matcher::analysis::{Edges, FuzzyBranch};
use crate::matcher::literal::LiteralExtractor;
use crate::matcher::literal::keys::has_key;
use crate::matcher::setup::{Setup, Target};
use crate::syntax::Node;

pub struct FuzzyPlan {
    pub edits: usize,
    /// Finds the lines that the branches of a long list match, outwards from an intact piece.
    pub hashed: Option<FinderPlan>,
    /// Finders for the lines that have an intact piece of another branch. `None` if every line would.
    pub pieces: Option<Vec<FinderPlan>>,
    /// The trees for the automata that find the lines of those others, and the starts and ends of all.
    /// Each is trimmed as far as it can be.
    pub for_lines: Arc<Node>,
    pub for_starts: Arc<Node>,
    pub for_ends: Node,
}

impl FuzzyPlan {
    pub fn new(branches: &[FuzzyBranch], edits: usize, setup: &Setup) -> Self {
        // In a long list some piece is in most lines, and one DFA for all has too many states.
        let is_long = branches.len() * (edits + 1) > setup.tuning.few_branches
            && setup.tuning.uses(Accelerator::HashedLiterals);
        let mut extractor = LiteralExtractor::new(setup);
        let mut keyed = Vec::new();
        let mut others = Vec::new();
        for branch in branches {
            match is_long.then(|| branch.pieces_in_place(edits)) {
                Some(own) if own.iter().all(|piece| has_key(piece, &mut extractor)) => {
                    keyed.extend(own)
                }
                _ => others.push(branch),
            }
        }
        let pieces: Vec<Node> = others.iter().map(|branch| branch.pieces(edits)).collect();
        let has_filter =
            !pieces.iter().any(Node::may_be_empty) && setup.tuning.uses(Accelerator::FuzzyPieces);
        let for_matches = |edges: Edges| {
            let wanted = branches.iter().filter(|_| setup.needs_matches());
            Node::alt(wanted.map(|branch| branch.padded(edges)).collect())
        };
        let is_hashed = !keyed.is_empty();
        let hash = || FinderPlan::hashed(keyed, edits, Target::Lines, setup);
        Self {
            edits,
            hashed: is_hashed.then(hash),
            pieces: has_filter.then(|| finder::plan(pieces.into_iter(), Target::Lines, setup)),
            for_lines: Arc::new(Node::alt(
                others.iter().map(|own| own.padded(Edges::BOTH)).collect(),
            )),
            for_starts: Arc::new(for_matches(Edges::RIGHT)),
            for_ends: for_matches(Edges::NONE),
        }
    }
}
