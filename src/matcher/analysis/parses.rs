//! Says when POSIX's groups can be had from a plain backtracking parse.

use crate::syntax::Node;

/// Whether the first parse of a given match that a greedy search finds is the one that POSIX prefers.
///
/// That holds for a row of single characters and repeats of them, such as `([a-z]+)->([a-z]+)`: each
/// takes all that it can, from left to right. A group must hold only one repeat, or else taking the most
/// for its first would not always make the group longest.
pub fn is_greedy_parse_posix(node: &Node) -> bool {
    match node {
        Node::Alt(_) => false,
        Node::Repeat(repeat) => repeat.body.is_one_char(),
        Node::Group(_, body) => {
            let mut repeats = 0;
            body.visit(&mut |inner| {
                repeats +=
                    usize::from(matches!(inner, Node::Repeat(repeat) if repeat.min != repeat.max))
            });
            repeats <= 1 && is_greedy_parse_posix(body)
        }
        _ => node.children().all(is_greedy_parse_posix),
    }
}
