//! Cuts from the edges of a tree what makes no difference to whether, or where, it matches.

use crate::syntax::Node;

/// Whether nothing in the pattern comes before, or after, a node.
#[derive(Clone, Copy)]
pub struct Edges {
    pub left: bool,
    pub right: bool,
}

impl Edges {
    pub const BOTH: Self = Self {
        left: true,
        right: true,
    };
    pub const NONE: Self = Self {
        left: false,
        right: false,
    };

    pub const LEFT: Self = Self {
        left: true,
        right: false,
    };
    pub const RIGHT: Self = Self {
        left: false,
        right: true,
    };

    /// The edges of item `index` of `count` in a concatenation.
    pub fn of_item(self, index: usize, count: usize) -> Self {
        Self {
            left: self.left && index == 0,
            right: self.right && index + 1 == count,
        }
    }
}

/// Cuts repeats at the edges to their minimum: a line matches `.*x+` exactly if it matches `x`.
pub fn trim(node: Node, edges: Edges) -> Node {
    match node {
        node if !edges.left && !edges.right => node,
        Node::Repeat(repeat) => match repeat.min {
            0 => Node::Empty,
            1 => trim(repeat.body, edges),
            min => Node::repeat(repeat.body, min, min),
        },
        Node::Alt(branches) => Node::Alt(
            branches
                .into_iter()
                .map(|branch| trim(branch, edges))
                .collect(),
        ),
        Node::Concat(mut items) => {
            if edges.left {
                trim_until_solid(items.iter_mut(), Edges::LEFT);
            }
            if edges.right {
                trim_until_solid(items.iter_mut().rev(), Edges::RIGHT);
            }
            // What is left of `(ab)+c` is `abc`.
            Node::flat_concat(items)
        }
        node => node,
    }
}

fn trim_until_solid<'n>(items: impl Iterator<Item = &'n mut Node>, edges: Edges) {
    for item in items {
        *item = trim(std::mem::replace(item, Node::Empty), edges);
        if *item != Node::Empty {
            break;
        }
    }
}
