//! Writes out the cases of a back-reference to one of a few characters.
//!
//! ```text
//! (["']).*?\1    (").*?"|(').*?'
//! ```

use crate::locale::{Case, Char, Locale};
use crate::syntax::{Look, Node};

const MAX_CASES: usize = 4;
const MAX_COPIED: u64 = 256;

/// `None` unless the pattern's first referenced group is such, and is passed exactly once.
pub fn spell_out_quotes(pattern: &Node, locale: &Locale) -> Option<Node> {
    let items = pattern.items();
    let (at, number, chars) = items.iter().enumerate().find_map(|(at, item)| match item {
        Node::Group(number, body) if pattern.any(&|node| refers_to(node, *number)) => {
            Some((at, *number, choices(body)))
        }
        _ => None,
    })?;
    let chars = chars.filter(|chars| chars.len() <= MAX_CASES && pattern.size() <= MAX_COPIED)?;
    let case = |c: Char| {
        let group = Node::Group(number, Box::new(Node::Char(c)));
        let substitute = |item: &Node| substitute(item, number, c, locale);
        let rest = items[at + 1..].iter().map(substitute);
        Node::Concat([group].into_iter().chain(rest).collect())
    };
    let cases = Node::alt(chars.into_iter().map(case).collect());
    Some(Node::concat([&items[..at], &[cases]].concat()))
}

fn refers_to(node: &Node, number: u32) -> bool {
    matches!(node, Node::Backref(numbers, _) if **numbers == [number])
}

fn choices(body: &Node) -> Option<Vec<Char>> {
    match body {
        Node::Alt(branches) => {
            let chars: Option<Vec<_>> = branches.iter().map(Node::listed_chars).collect();
            Some(chars?.concat())
        }
        Node::Set(set) if set.case != Case::Exact => {
            let chars: Vec<Char> = set.listed()?.collect();
            let is_caseless = |&c: &Char| c < Char::from(b'A') || c == Char::from(b'`');
            chars.iter().all(is_caseless).then_some(chars)
        }
        _ => body.listed_chars(),
    }
}

fn substitute(node: &Node, number: u32, c: Char, locale: &Locale) -> Node {
    let inside = |child: &Node| substitute(child, number, c, locale);
    match node {
        Node::Backref(_, case) if refers_to(node, number) => Node::literal(c, *case, locale),
        Node::Concat(items) => Node::Concat(items.iter().map(inside).collect()),
        Node::Alt(branches) => Node::Alt(branches.iter().map(inside).collect()),
        Node::Group(own, body) => Node::Group(*own, Box::new(inside(body))),
        Node::Repeat(repeat) => repeat.with_body(inside(&repeat.body)),
        Node::Look(look) => Node::Look(Box::new(Look {
            body: inside(&look.body),
            ..**look
        })),
        _ => node.clone(),
    }
}
