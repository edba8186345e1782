//! Rewrites of a tree that keep, or only widen, the set of lines that it matches.

use super::hash::FastMap;
use crate::locale::Case;
use crate::syntax::{CharSet, Node, UNBOUNDED, Verb};

/// A back-reference is widened to a copy of its group only if the group is this small.
const MAX_COPIED: u64 = 64;

/// A regular tree that matches every line that the patterns match.
pub struct Selector {
    pub tree: Node,
    /// It matches no other line.
    pub is_exact: bool,
}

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

    /// The edges of item `index` of `count` in a concatenation.
    pub fn of_item(self, index: usize, count: usize) -> Self {
        Self {
            left: self.left && index == 0,
            right: self.right && index + 1 == count,
        }
    }
}

/// `one_case_rule` says that a back-reference treats case as its group does.
pub fn selector(patterns: &[Node], one_case_rule: bool) -> Selector {
    let mut is_exact = true;
    let mut widen = |pattern: &Node| {
        let mut widener = Widener::new(pattern, one_case_rule);
        let may_stop_anywhere = pattern.any(&|node| *node == Node::Verb(Verb::Accept));
        let tree = if may_stop_anywhere {
            widener.inexact(Node::Empty)
        } else {
            widener.widen(pattern, Edges::BOTH)
        };
        is_exact &= widener.is_exact;
        trim(tree, Edges::BOTH)
    };
    let tree = Node::alt(patterns.iter().map(&mut widen).collect());
    Selector { tree, is_exact }
}

/// Regular patterns as one tree without groups, which has the same matches.
pub fn ungrouped(patterns: &[Node]) -> Node {
    let widen = |pattern| Widener::new(pattern, true).widen(pattern, Edges::NONE);
    Node::alt(patterns.iter().map(widen).collect())
}

struct Widener<'n> {
    pattern: &'n Node,
    one_case_rule: bool,
    is_exact: bool,
    /// Copying a group for a back-reference, where the group's assertions need not hold.
    is_copying: bool,
    /// The groups that may be copied: those that are small and share their number with no other.
    small_groups: Option<FastMap<u32, Option<&'n Node>>>,
}

impl<'n> Widener<'n> {
    fn new(pattern: &'n Node, one_case_rule: bool) -> Self {
        Self {
            pattern,
            one_case_rule,
            is_exact: true,
            is_copying: false,
            small_groups: None,
        }
    }

    fn inexact(&mut self, node: Node) -> Node {
        self.is_exact = false;
        node
    }

    fn any_text(&mut self, min: u32) -> Node {
        self.inexact(Node::repeat(Node::set(CharSet::anything()), min, UNBOUNDED))
    }

    fn widen(&mut self, node: &Node, edges: Edges) -> Node {
        match node {
            Node::Assert(_) if self.is_copying => Node::Empty,
            Node::Empty | Node::Char(_) | Node::Set(_) | Node::Assert(_) => node.clone(),
            Node::Keep => Node::Empty,
            Node::Concat(items) => {
                // A step back starts a branch of a look-behind, whose text is simply matched.
                let items = if let [Node::Back(_), rest @ ..] = &items[..] {
                    rest
                } else {
                    items
                };
                let mut flat = Vec::with_capacity(items.len());
                for (index, item) in items.iter().enumerate() {
                    match self.widen(item, edges.of_item(index, items.len())) {
                        Node::Concat(inner) => flat.extend(inner),
                        Node::Empty => {}
                        item => flat.push(item),
                    }
                }
                Node::concat(flat)
            }
            Node::Alt(branches) => Node::Alt(
                branches
                    .iter()
                    .map(|branch| self.widen(branch, edges))
                    .collect(),
            ),
            Node::Repeat(repeat) => Node::repeat(
                self.widen(&repeat.body, Edges::NONE),
                repeat.min,
                repeat.max,
            ),
            Node::Group(_, body) => self.widen(body, edges),
            // Look-around that faces away from the rest of the pattern might as well be part of it.
            Node::Look(look)
                if !look.negated && if look.behind { edges.left } else { edges.right } =>
            {
                self.widen(
                    &look.body,
                    Edges {
                        left: look.behind,
                        right: !look.behind,
                    },
                )
            }
            Node::Atomic(body) => {
                self.is_exact = false;
                self.widen(body, edges)
            }
            Node::Conditional(conditional) => {
                self.is_exact = false;
                Node::Alt(vec![
                    self.widen(&conditional.yes, edges),
                    self.widen(&conditional.no, edges),
                ])
            }
            Node::Backref(numbers, case)
                if !self.is_copying && (self.one_case_rule || *case == Case::Exact) =>
            {
                self.copy_of(numbers)
            }
            Node::Backref(..) | Node::Call(_) => self.any_text(0),
            Node::Grapheme => self.any_text(1),
            Node::Look(_) | Node::Back(_) | Node::SearchStart | Node::Verb(_) => {
                self.inexact(Node::Empty)
            }
        }
    }

    fn copy_of(&mut self, numbers: &[u32]) -> Node {
        let groups = self.small_groups.get_or_insert_with(|| {
            let mut groups = FastMap::default();
            self.pattern.visit(&mut |node| {
                if let Node::Group(number, _) = node {
                    groups
                        .entry(*number)
                        .and_modify(|shared| *shared = None)
                        .or_insert((node.size() <= MAX_COPIED).then_some(node));
                }
            });
            groups
        });
        let (Some(&Some(group)), 1) = (groups.get(&numbers[0]), numbers.len()) else {
            return self.any_text(0);
        };
        self.is_copying = true;
        let copy = self.widen(group, Edges::NONE);
        self.is_copying = false;
        self.inexact(copy)
    }
}

/// Cuts repeats at the edges to their minimum: a line matches `.*x+` exactly if it matches `x`.
fn trim(node: Node, edges: Edges) -> Node {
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
                trim_until_solid(
                    items.iter_mut(),
                    Edges {
                        left: true,
                        right: false,
                    },
                );
            }
            if edges.right {
                trim_until_solid(
                    items.iter_mut().rev(),
                    Edges {
                        left: false,
                        right: true,
                    },
                );
            }
            items.retain(|item| *item != Node::Empty);
            Node::concat(items)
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

/// Makes alternatives share their common starts, so that a long list keeps few threads alive.
pub fn factor(node: &Node) -> Node {
    /// Each shared start adds a level to the tree.
    const MAX_LEVELS: usize = 32;
    factor_within(node, MAX_LEVELS)
}

fn factor_within(node: &Node, levels: usize) -> Node {
    match node {
        Node::Alt(branches) => share_starts(branches.iter().map(Node::items).collect(), levels),
        Node::Concat(items) => Node::Concat(
            items
                .iter()
                .map(|item| factor_within(item, levels))
                .collect(),
        ),
        Node::Repeat(repeat) => {
            Node::repeat(factor_within(&repeat.body, levels), repeat.min, repeat.max)
        }
        node => node.clone(),
    }
}

fn share_starts(branches: Vec<&[Node]>, levels: usize) -> Node {
    let is_simple = |node: &&Node| levels > 0 && node.children().all(Node::is_one_char);
    let mut families: Vec<Vec<&[Node]>> = Vec::new();
    let mut by_start: FastMap<&Node, usize> = FastMap::default();
    for branch in branches {
        let index = branch
            .first()
            .filter(is_simple)
            .map_or(families.len(), |start| {
                *by_start.entry(start).or_insert(families.len())
            });
        match families.get_mut(index) {
            Some(family) => family.push(branch),
            None => families.push(vec![branch]),
        }
    }
    let join = |family: Vec<&[Node]>| {
        let first = family[0];
        let shared = (0..first.len())
            .take_while(|&at| {
                family[1..]
                    .iter()
                    .all(|branch| branch.get(at) == Some(&first[at]))
            })
            .count();
        let mut items: Vec<Node> = first[..shared]
            .iter()
            .map(|item| factor_within(item, levels))
            .collect();
        if family.iter().any(|branch| branch.len() > shared) {
            items.push(share_starts(
                family.iter().map(|branch| &branch[shared..]).collect(),
                levels - 1,
            ));
        }
        Node::concat(items)
    };
    Node::alt(families.into_iter().map(join).collect())
}
