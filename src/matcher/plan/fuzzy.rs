//! Plans approximate matching.

use super::finder::{self, FinderPlan};
use crate::matcher::analysis::{Edges, FuzzyBranch};
use crate::matcher::setup::{Setup, Target};
use crate::syntax::Node;

pub struct FuzzyPlan {
    pub edits: usize,
    /// Finders for the lines that have an intact piece. `None` if every line would.
    pub pieces: Option<Vec<FinderPlan>>,
    /// The trees for the automata that find lines, starts and ends. Each is trimmed as far as it
    /// can be.
    pub for_lines: Node,
    pub for_starts: Node,
    pub for_ends: Node,
}

impl FuzzyPlan {
    pub fn new(branches: &[FuzzyBranch], edits: usize, setup: &Setup) -> Self {
        let pieces: Vec<Node> = branches.iter().map(|branch| branch.pieces(edits)).collect();
        let has_filter = !pieces.iter().any(Node::may_be_empty);
        let tree =
            |edges: Edges| Node::alt(branches.iter().map(|branch| branch.padded(edges)).collect());
        let for_matches = |edges: Edges| {
            if setup.needs_matches() {
                tree(edges)
            } else {
                Node::fail()
            }
        };
        Self {
            edits,
            pieces: has_filter.then(|| finder::plan(pieces.into_iter(), Target::Lines, setup)),
            for_lines: tree(Edges::BOTH),
            for_starts: for_matches(Edges::RIGHT),
            for_ends: for_matches(Edges::NONE),
        }
    }
}
