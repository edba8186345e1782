//! Cuts from the edges of a tree what makes no difference to whether, or where, it matches.

use crate::syntax::Node;

/// Whether nothing in the pattern comes before, or after, a node.
#[derive(Clone, Copy)]
pub struct Edges {
    pub left: bool,
    pub right: bool,
}

impl Edges {
    pub const BOTH: Self = Self::new(true, true);
    pub const NONE: Self = Self::new(false, false);
    pub const LEFT: Self = Self::new(true, false);
    pub const RIGHT: Self = Self::new(false, true);

    pub const fn new(left: bool, right: bool) -> Self {
        Self { left, right }
    }

    /// The edge of a look-around's body that faces away from its position.
    pub fn far(behind: bool) -> Self {
        Self::new(behind, !behind)
    }

    /// The edges of item `index` of `count` in a concatenation.
    pub fn of_item(self, index: usize, count: usize) -> Self {
        Self::new(self.left && index == 0, self.right && index + 1 == count)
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
        Node::Alt(all) => Node::Alt(all.into_iter().map(|own| trim(own, edges)).collect()),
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
