//! Which lines a match across lines may go on from. After any other, an input can be cut.
//!
//! For `a.*\n\s*b` those are the lines that hold `a.*$`, where a match starts, or are `^\s*$`, which
//! it passes through.

use super::summary::takes;
use crate::locale::Locale;
use crate::syntax::{Assertion, Node, UNBOUNDED};

/// What a tree can match from its start to its first line end, between two, and from its last on. All
/// are for searching single lines, where the tree itself is what it can match with no line end.
#[derive(Default)]
struct Pieces {
    heads: Vec<Node>,
    middles: Vec<Node>,
    tails: Vec<Node>,
}

/// `None` if a match can depend on other text than its own lines.
pub fn continued_lines(tree: &Node, locale: &Locale) -> Option<Node> {
    let Pieces {
        mut heads, middles, ..
    } = pieces(tree, locale)?;
    let from_start = |middle: Node| Node::concat(vec![Node::Assert(Assertion::LineStart), middle]);
    heads.extend(middles.into_iter().map(from_start));
    Some(if heads.is_empty() {
        Node::fail()
    } else {
        Node::concat(vec![Node::alt(heads), Node::Assert(Assertion::LineEnd)])
    })
}

/// Each of `firsts` before each of `seconds`.
fn joined(firsts: &[Node], seconds: &[Node]) -> Vec<Node> {
    let both = || Node::concat(vec![Node::alt(firsts.into()), Node::alt(seconds.into())]);
    Vec::from_iter((!firsts.is_empty() && !seconds.is_empty()).then(both))
}

fn pieces(node: &Node, locale: &Locale) -> Option<Pieces> {
    let mut all = Pieces::default();
    match node {
        Node::Char(_) | Node::Set(_) if takes(node, b'\n', locale) => {
            all.heads = vec![Node::Empty];
            all.tails = vec![Node::Empty];
        }
        Node::Assert(Assertion::LineStart | Assertion::LineEnd) => return None,
        Node::Char(_) | Node::Set(_) | Node::Empty | Node::Assert(_) => {}
        Node::Alt(_) | Node::Group(..) => {
            for child in node.children() {
                let own = pieces(child, locale)?;
                all.heads.extend(own.heads);
                all.middles.extend(own.middles);
                all.tails.extend(own.tails);
            }
        }
        Node::Concat(items) => {
            for (index, item) in items.iter().enumerate() {
                let own = pieces(item, locale)?;
                all.heads
                    .extend(joined(&[Node::concat(items[..index].into())], &own.heads));
                let joints = joined(&all.tails, &own.heads);
                all.middles.extend(own.middles.into_iter().chain(joints));
                all.tails = [joined(&all.tails, std::slice::from_ref(item)), own.tails].concat();
            }
        }
        Node::Repeat(repeat) => {
            let own = pieces(&repeat.body, locale)?;
            let any = [Node::repeat(repeat.body.clone(), 0, UNBOUNDED)];
            all.heads = joined(&any, &own.heads);
            all.tails = joined(&own.tails, &any);
            all.middles = [own.middles, joined(&own.tails, &all.heads)].concat();
        }
        _ => return None,
    }
    // Nested repeats would make it grow without measure.
    let nodes = all.heads.iter().chain(&all.middles).chain(&all.tails);
    let size: u64 = nodes.map(Node::size).sum();
    (size < 4096).then_some(all)
}
