//! Prepares patterns for approximate matching.
//!
//! Edits apply to the text of a stretch, and assertions hold at its two ends. So a pattern is first
//! taken apart into branches that have assertions only there:
//!
//! ```text
//! (^|-)ab$    ^ [ab] $    and    [-ab] $
//! ```

use super::trim::{Edges, trim};
use crate::message::{Message, message};
use crate::syntax::{Assertion, Boundary, Node, Repeat};

/// Groups that hold assertions may multiply the branches by this much.
const MAX_PRODUCT: usize = 256;
/// A counted repeat of one character is written out up to this count, to be shared among pieces.
const MAX_WRITTEN_OUT: u32 = 64;

pub struct FuzzyBranch {
    before: Vec<Node>,
    /// The items of the pattern, which hold no assertion.
    items: Vec<Node>,
    after: Vec<Node>,
}

fn is_assertion(node: &Node) -> bool {
    matches!(node, Node::Assert(_))
}

fn misplaced_anchor() -> Message {
    message!("an anchor that is not at an end of the pattern")
}

/// An extra character in the text is passed while a thread waits at a step that takes one. So this
/// step, which takes nothing, is put at each end, for the extra characters there.
fn pad() -> Node {
    Node::repeat(Node::fail(), 0, 1)
}

/// The ways through `node`, each a row of assertions and of nodes that hold none.
fn expand(node: &Node) -> Result<Vec<Vec<Node>>, Message> {
    match node {
        Node::Alt(branches) => {
            let rows: Result<Vec<_>, _> = branches.iter().map(expand).collect();
            Ok(rows?.concat())
        }
        _ if is_assertion(node) || !node.any(&is_assertion) => Ok(vec![node.items().to_vec()]),
        Node::Repeat(repeat) if repeat.max == 1 => {
            let mut rows = expand(&repeat.body)?;
            rows.extend((repeat.min == 0).then(Vec::new));
            Ok(rows)
        }
        Node::Concat(items) => {
            // An alternation is taken apart only if it must be, or if it is all but the assertions.
            let is_alone = items.iter().filter(|item| !is_assertion(item)).count() == 1;
            let mut rows = vec![Vec::new()];
            for item in items {
                let ends = if item.any(&is_assertion) || is_alone {
                    expand(item)?
                } else {
                    vec![vec![item.clone()]]
                };
                if let [end] = &ends[..] {
                    rows.iter_mut().for_each(|row| row.extend_from_slice(end));
                } else if rows.len() > 1 && rows.len() * ends.len() > MAX_PRODUCT {
                    return Err(misplaced_anchor());
                } else {
                    let longer =
                        |row: Vec<Node>| ends.iter().map(move |end| [&row[..], end].concat());
                    rows = rows.into_iter().flat_map(longer).collect();
                }
            }
            Ok(rows)
        }
        _ => Err(misplaced_anchor()),
    }
}

impl FuzzyBranch {
    /// The error names what approximate matching cannot do.
    pub fn all_of(pattern: Node) -> Result<Vec<Self>, Message> {
        if let Some(construct) = pattern.irregular_construct() {
            return Err(construct);
        }
        let rows = expand(&super::superset::ungroup(pattern))?;
        rows.into_iter().map(Self::of_row).collect()
    }

    fn of_row(mut before: Vec<Node>) -> Result<Self, Message> {
        let marks_an_end = |node: &Node| {
            use Assertion::{BeforeNewline, LineEnd, Word};
            matches!(node, Node::Assert(LineEnd | BeforeNewline))
                || matches!(
                    node,
                    Node::Assert(Word(_, Boundary::End | Boundary::NoneAfter))
                )
        };
        // With nothing between them, as in `^$`, their kinds say which end each is for.
        let start = before.iter().position(|node| !is_assertion(node));
        let start = start.or_else(|| before.iter().position(marks_an_end));
        let mut items = before.split_off(start.unwrap_or(before.len()));
        let after = items.split_off(items.iter().take_while(|node| !is_assertion(node)).count());
        if !after.iter().all(is_assertion) {
            return Err(misplaced_anchor());
        }
        Ok(Self {
            before,
            items,
            after,
        })
    }

    /// The tree for an automaton that allows edits. What `edges` says is trimmed from it.
    pub fn padded(&self, edges: Edges) -> Node {
        let edges = Edges::new(
            edges.left && self.before.is_empty(),
            edges.right && self.after.is_empty(),
        );
        let body = trim(Node::concat(self.items.clone()), edges);
        let pad = |is_trimmed: bool| Vec::from_iter((!is_trimmed).then(pad));
        let left = pad(edges.left);
        let right = pad(edges.right);
        Node::concat([&self.before[..], &left, body.items(), &right, &self.after].concat())
    }

    /// A tree that matches exactly somewhere in every approximate match.
    ///
    /// The items are cut into one more piece than there are edits. An edit spoils only one piece,
    /// so one is intact: with one edit, `colour` needs `col` or `our`.
    pub fn pieces(&self, edits: usize) -> Node {
        Node::alt(self.cut(edits).into_iter().map(Node::concat).collect())
    }

    /// One copy of the branch for each of those pieces. What stands before and after the piece is one
    /// item each, so that a key can come only from the piece.
    pub fn pieces_in_place(&self, edits: usize) -> Vec<Node> {
        let pieces = self.cut(edits);
        let pad = |assertions: &[Node]| Vec::from_iter(assertions.first().map(|_| pad()));
        let before = [self.before.clone(), pad(&self.before)].concat();
        let after = [pad(&self.after), self.after.clone()].concat();
        let side =
            |items: Vec<Node>| Vec::from_iter((!items.is_empty()).then_some(Node::Concat(items)));
        let in_place = |at: usize| {
            let before = side([&before[..], &pieces[..at].concat()].concat());
            let after = side([&pieces[at + 1..].concat()[..], &after].concat());
            Node::Concat([before, pieces[at].clone(), after].concat())
        };
        (0..=edits).map(in_place).collect()
    }

    fn cut(&self, edits: usize) -> Vec<Vec<Node>> {
        let is_short = |run: &Repeat| run.min == run.max && run.min <= MAX_WRITTEN_OUT;
        let written_out = |item: &Node| match item {
            Node::Repeat(run) if run.body.is_one_char() && is_short(run) => {
                vec![run.body.clone(); run.min as usize]
            }
            _ => vec![item.clone()],
        };
        let items: Vec<Node> = self.items.iter().flat_map(written_out).collect();
        let total: usize = items.iter().map(rarity).sum();
        let mut pieces = vec![Vec::new(); edits + 1];
        let mut passed = 0;
        for item in items {
            let own = rarity(&item);
            pieces[((passed + own / 2) * (edits + 1) / total.max(1)).min(edits)].push(item);
            passed += own;
        }
        pieces
    }
}

/// A rough measure of how much text a node rules out.
fn rarity(node: &Node) -> usize {
    match node {
        Node::Set(set) if set.negated => 0,
        Node::Set(_) if node.listed_chars().is_none() => 2,
        Node::Char(_) | Node::Set(_) => 4,
        Node::Alt(branches) => branches.iter().map(rarity).min().unwrap_or(0),
        Node::Repeat(repeat) if repeat.min == 0 => 0,
        _ => node.children().map(rarity).sum(),
    }
}
