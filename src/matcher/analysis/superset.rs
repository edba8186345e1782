//! Makes regular trees without groups: one with the same matches, or one that matches at least the
//! same lines.

use super::trim::Edges;
use crate::bytes::FastMap;
use crate::locale::Case;
use crate::matcher::setup::MatchKind;
use crate::syntax::{CharSet, Node, UNBOUNDED, Verb};

/// A back-reference is widened to a copy of its group only if the group is this small.
const MAX_COPIED: u64 = 64;

/// A regular tree that matches every line that a pattern matches.
pub fn widen(pattern: &Node, match_kind: MatchKind) -> Node {
    // The constructs below can stop anywhere, or inside a character.
    if pattern.any(&|node| matches!(node, Node::Verb(Verb::Accept) | Node::Byte)) {
        return Node::Empty;
    }
    let mut widener = SupersetBuilder {
        pattern,
        one_case_rule: match_kind == MatchKind::LeftmostLongest,

        is_copying: false,
        small_groups: None,
    };
    widener.widen(pattern, Edges::BOTH)
}

/// A regular or hoisted pattern without what only captures, and with nested concatenations made
/// one.
pub fn ungroup(node: Node) -> Node {
    match node {
        Node::Group(_, body) => ungroup(*body),
        Node::Keep | Node::Look(_) => Node::Empty,
        Node::Concat(mut items) => {
            for item in items.iter_mut().filter(|item| !item.is_one_char()) {
                *item = ungroup(std::mem::replace(item, Node::Empty));
            }
            Node::flat_concat(items)
        }
        Node::Alt(branches) => Node::Alt(branches.into_iter().map(ungroup).collect()),
        Node::Repeat(mut repeat) => {
            repeat.body = ungroup(repeat.body);
            Node::Repeat(repeat)
        }
        node => node,
    }
}

struct SupersetBuilder<'n> {
    pattern: &'n Node,
    /// A back-reference treats case as its group does.
    one_case_rule: bool,
    /// Copying a group for a back-reference, where the group's assertions need not hold.
    is_copying: bool,
    /// The groups that may be copied: those that are small and share their number with no other.
    small_groups: Option<FastMap<u32, Option<&'n Node>>>,
}

impl<'n> SupersetBuilder<'n> {
    fn any_text(min: u32) -> Node {
        Node::repeat(Node::set(CharSet::anything()), min, UNBOUNDED)
    }

    fn widen(&mut self, node: &Node, edges: Edges) -> Node {
        match node {
            Node::Assert(_) if self.is_copying => Node::Empty,
            Node::Empty | Node::Char(_) | Node::Set(_) | Node::Assert(_) => node.clone(),
            Node::Concat(items) => {
                // A step back starts a branch of a look-behind, whose text is simply matched.
                let items = match &items[..] {
                    [Node::Back { .. }, rest @ ..] | rest => rest,
                };
                let widened = (items.iter().enumerate())
                    .map(|(index, item)| self.widen(item, edges.of_item(index, items.len())));
                Node::flat_concat(widened.collect())
            }
            Node::Alt(all) => Node::Alt(all.iter().map(|own| self.widen(own, edges)).collect()),
            Node::Repeat(repeat) => {
                let body = self.widen(&repeat.body, Edges::NONE);
                Node::repeat(body, repeat.min, repeat.max)
            }
            Node::Group(_, body) => self.widen(body, edges),
            // Look-around that faces away from the rest of the pattern might as well be part of it.
            Node::Look(look) if !look.negated && look.behind && edges.left => {
                self.widen(&look.body, Edges::LEFT)
            }
            Node::Look(look) if !look.negated && !look.behind && edges.right => {
                self.widen(&look.body, Edges::RIGHT)
            }
            Node::Atomic(body) | Node::ScriptRun(body) => self.widen(body, edges),
            Node::Conditional(own) => {
                Node::Alt([&own.yes, &own.no].map(|own| self.widen(own, edges)).into())
            }
            Node::Backref(numbers, case)
                if !self.is_copying && (self.one_case_rule || *case == Case::Exact) =>
            {
                self.copy_of(numbers)
            }
            Node::Backref(..) | Node::Call(..) => Self::any_text(0),
            Node::Grapheme => Self::any_text(1),
            Node::Look(_) | Node::Back { .. } | Node::Scan(..) | Node::Keep => Node::Empty,
            Node::SearchStart | Node::MatchStart | Node::Byte | Node::Verb(_) => Node::Empty,
        }
    }

    fn copy_of(&mut self, numbers: &[u32]) -> Node {
        let groups = self.small_groups.get_or_insert_with(|| {
            let mut groups = FastMap::default();
            self.pattern.visit(&mut |node| {
                if let Node::Group(number, _) = node {
                    let entry = groups.entry(*number).and_modify(|shared| *shared = None);
                    entry.or_insert((node.size() <= MAX_COPIED).then_some(node));
                }
            });
            groups
        });
        let (Some(&Some(group)), 1) = (groups.get(&numbers[0]), numbers.len()) else {
            return Self::any_text(0);
        };
        self.is_copying = true;
        let copy = self.widen(group, Edges::NONE);
        self.is_copying = false;
        copy
    }
}
