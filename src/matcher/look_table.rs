//! What the `LookTest`s of a matcher's trees refer to.

use crate::locale::{Char, Locale};
use crate::syntax::{Assertion, LookTest, Node, Side};

#[derive(Default)]
pub struct LookTable {
    /// A tree of one character for each bit of a `Side`, from `Side::FIRST_GUARD` on.
    pub guards: Vec<Node>,
    /// The look-around inside a body comes before it.
    pub bodies: Vec<LookBody>,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub struct LookBody {
    /// Regular, and without groups.
    pub tree: Node,
    pub behind: bool,
}

impl LookTable {
    fn guard(&self, bit: Side) -> &Node {
        &self.guards[(bit.0.ilog2() - Side::FIRST_GUARD) as usize]
    }

    /// All that must match on one side of the position.
    pub fn tree_of(&self, test: LookTest) -> &Node {
        match test.body {
            Some(body) => &self.bodies[usize::from(body)].tree,
            None => self.guard(test.guard),
        }
    }

    /// Describes `c`, as far as `wanted` asks.
    pub fn side_of(&self, c: Char, wanted: Side, locale: &Locale) -> Side {
        let mut side = Side::of(c, wanted, locale);
        let mut guards = wanted.0 >> Side::FIRST_GUARD << Side::FIRST_GUARD;
        while guards != 0 {
            let bit = guards & guards.wrapping_neg();
            guards ^= bit;
            let passes = match self.guard(Side(bit)) {
                Node::Set(set) => set.contains(c, locale),
                other => *other == Node::Char(c),
            };
            side.0 |= if passes { bit } else { 0 };
        }
        side
    }
}

/// The test that `node` is, if its body must be asked about.
pub fn test_with_body(node: &Node) -> Option<LookTest> {
    match *node {
        Node::Assert(Assertion::Look(test)) => test.body.map(|_| test),
        _ => None,
    }
}

pub fn asks_about_bodies(tree: &Node) -> bool {
    tree.any(&|node| test_with_body(node).is_some())
}
