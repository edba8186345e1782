//! Says when POSIX's groups can be had from a plain backtracking parse.

use crate::locale::{Case, Char};
use crate::syntax::Node;

/// Comparing the starts of more branches than this would take too long.
const MAX_BRANCHES: usize = 16;

/// Whether the first parse of a given match that a greedy search finds is the one that POSIX
/// prefers.
///
/// That holds for a row of single characters and repeats of them, such as `([a-z]+)->([a-z]+)`:
/// each takes all that it can, from left to right. It still holds with alternatives of which the
/// next character picks one. A group must have only one part that varies in length, or else taking
/// the most for the first would not always make the group longest.
pub fn is_greedy_parse_posix(node: &Node) -> bool {
    match node {
        Node::Alt(branches) => {
            have_different_starts(branches) && branches.iter().all(is_greedy_parse_posix)
        }
        Node::Repeat(repeat) if repeat.max == 1 && !repeat.body.may_be_empty() => {
            is_greedy_parse_posix(&repeat.body)
        }
        Node::Repeat(repeat) => repeat.body.is_one_char(),
        Node::Group(_, body) => varying_parts(body) <= 1 && is_greedy_parse_posix(body),
        _ => node.children().all(is_greedy_parse_posix),
    }
}

/// The most parts that vary in length along one way through the node.
fn varying_parts(node: &Node) -> usize {
    let inside = node.children().map(varying_parts);
    match node {
        Node::Repeat(repeat) if repeat.min != repeat.max => inside.fold(1, usize::max),
        Node::Alt(_) => inside.fold(1, usize::max),
        _ => inside.sum(),
    }
}

fn have_different_starts(branches: &[Node]) -> bool {
    let mut ranges: Vec<(Char, Char)> = Vec::new();
    if branches.len() > MAX_BRANCHES
        || !branches.iter().all(|branch| add_start(branch, &mut ranges))
    {
        return false;
    }
    ranges.sort_unstable();
    ranges.windows(2).all(|pair| pair[0].1 < pair[1].0)
}

/// Adds the characters that every match starts with. Returns false if they are not plain to see.
fn add_start(node: &Node, ranges: &mut Vec<(Char, Char)>) -> bool {
    match node {
        Node::Char(c) => ranges.push((*c, *c)),
        Node::Set(set) if !set.negated && set.members.is_empty() && set.case == Case::Exact => {
            ranges.extend(&set.ranges)
        }
        Node::Repeat(repeat) if repeat.min > 0 => return add_start(&repeat.body, ranges),
        Node::Group(_, body) => return add_start(body, ranges),
        Node::Concat(items) => return items.first().is_some_and(|first| add_start(first, ranges)),
        _ => return false,
    }
    true
}
