//! Makes look-around regular. Whether it holds is a fact about a position, so its body is hoisted
//! into a table, and the tree keeps only a test of that fact, which automata read as they read `\b`.
//!
//! ```text
//! (?<!\w)       a test of the character before
//! (?=\s*\()     a test of the character after, which must be [\s(], and then of the body
//! a++           a+(?!a)
//! (?:(?!ab).)*$ (?!.*ab).*$
//! ```

use super::factor::reverse;
use super::superset::ungroup;
use super::trim::{Edges, trim};
use crate::bytes::FastMap;
use crate::locale::{INVALID, LAST_CHAR};
use crate::matcher::look_table::{LookBody, LookTable};
use crate::syntax::{Assertion, CharSet, Look, LookTest, Member, Node, Repeat, Side, UNBOUNDED};

const MAX_GUARDS: usize = (u32::BITS - Side::FIRST_GUARD) as usize;
/// A guard before a body only saves time, so it leaves bits for those that stand alone.
const MAX_OPTIONAL_GUARDS: usize = 16;
const MAX_GUARD_MEMBERS: usize = 16;

#[derive(Default)]
pub struct Hoister {
    pub table: LookTable,
    numbers: FastMap<LookBody, u16>,
    groups_wanted: usize,
}

/// Whether all that is irregular in it is look-around, `\K` and possessive runs.
fn can_hoist(node: &Node) -> bool {
    match node {
        Node::Atomic(body) => possessive_run(body).is_some(),
        Node::Concat(_) | Node::Alt(_) | Node::Repeat(_) | Node::Group(..) | Node::Look(_) => {
            node.children().all(can_hoist)
        }
        Node::Empty | Node::Char(_) | Node::Set(_) | Node::Assert(_) => true,
        _ => matches!(node, Node::Keep | Node::Back { .. }),
    }
}

fn possessive_run(body: &Node) -> Option<&Repeat> {
    match body {
        Node::Repeat(run) if run.greedy && run.max == UNBOUNDED && run.body.is_one_char() => {
            Some(run)
        }
        _ => None,
    }
}

impl Hoister {
    pub fn new(groups_wanted: usize) -> Self {
        Self {
            groups_wanted,
            ..Self::default()
        }
    }

    /// A tree with the same matches, that is regular once `ungroup` has been applied to it. Until
    /// then it has `\K`, and the look-around whose groups are wanted, for the backtracker.
    pub fn hoist(&mut self, tree: &Node) -> Option<Node> {
        can_hoist(tree).then(|| self.node(tree))?
    }

    /// `None` if the table is full.
    fn node(&mut self, node: &Node) -> Option<Node> {
        Some(match node {
            Node::Concat(items) => {
                let untempered = self.untemper(items);
                let items = untempered.as_deref().unwrap_or(items);
                Node::flat_concat(self.nodes(items)?)
            }
            Node::Alt(branches) => Node::Alt(self.nodes(branches)?),
            Node::Repeat(repeat) => repeat.with_body(self.node(&repeat.body)?),
            Node::Group(number, body) => Node::Group(*number, Box::new(self.node(body)?)),
            Node::Atomic(body) => {
                let mut stop = Look::ahead(possessive_run(body)?.body.clone());
                stop.negated = true;
                Node::Concat(vec![Node::clone(body), self.look(&stop)?])
            }
            Node::Look(look) if !look.negated && self.has_wanted_group(node) => {
                Node::Concat(vec![self.look(look)?, node.clone()])
            }
            Node::Look(look) => self.look(look)?,
            Node::Back { .. } => Node::Empty,
            _ => node.clone(),
        })
    }

    fn nodes(&mut self, nodes: &[Node]) -> Option<Vec<Node>> {
        nodes.iter().map(|node| self.node(node)).collect()
    }

    fn has_wanted_group(&self, node: &Node) -> bool {
        node.any(&|node| matches!(node, Node::Group(number, _) if *number as usize <= self.groups_wanted))
    }

    fn look(&mut self, look: &Look) -> Option<Node> {
        let far_edge = Edges::far(look.behind);
        let body = trim(ungroup(self.node(&look.body)?), far_edge);
        // `(?=\s|$)` needs no body either.
        let is_near = |branch: &Node| {
            branch.is_one_char() || !look.negated && matches!(branch, Node::Assert(_))
        };
        match body {
            Node::Alt(branches) if branches.len() <= 4 && branches.iter().all(is_near) => {
                let tests = branches.into_iter().map(|branch| self.test(branch, look));
                let join = if look.negated {
                    Node::Concat
                } else {
                    Node::Alt
                };
                tests.collect::<Option<_>>().map(join)
            }
            body => self.test(body, look),
        }
    }

    fn test(&mut self, tree: Node, look: &Look) -> Option<Node> {
        let behind = look.behind;
        let negated = look.negated;
        let is_between_lines = !behind && starts_between_lines(&tree);
        let assert = |guard: Side, body: Option<u16>| {
            Node::Assert(Assertion::Look(LookTest {
                guard,
                is_between_lines,
                body,
                behind,
                negated,
            }))
        };
        if !negated && matches!(tree, Node::Empty | Node::Assert(_)) {
            return Some(tree);
        }
        if tree.is_one_char()
            && let Some(guard) = self.guard(&tree, MAX_GUARDS)
        {
            return Some(assert(guard, None));
        }
        let guard = if behind {
            self.guard_for(&reverse(&tree))
        } else if let Some(others) = without_end(&tree) {
            let or_at_end = |guard: Side| Side(guard.0 | Side::EDGE.0);
            self.guard_for(&others).map(or_at_end)
        } else {
            self.guard_for(&tree)
        };
        let next = u16::try_from(self.table.bodies.len()).ok()?;
        let known = self.numbers.entry(LookBody { tree, behind });
        let number = *known.or_insert_with_key(|body| {
            self.table.bodies.push(body.clone());
            next
        });
        Some(assert(guard.unwrap_or_default(), Some(number)))
    }

    fn guard_for(&mut self, body: &Node) -> Option<Side> {
        self.guard(&first_chars(body)?, MAX_OPTIONAL_GUARDS)
    }

    fn guard(&mut self, chars: &Node, most: usize) -> Option<Side> {
        let guards = &mut self.table.guards;
        if !guards.contains(chars) && guards.len() < most {
            guards.push(chars.clone());
        }
        let index = guards.iter().position(|guard| guard == chars)?;
        Some(Side(1 << Side::FIRST_GUARD << index))
    }

    /// Rewrites `(?:(?!a).)*$`, which asks at every character, to ask once.
    fn untemper(&self, items: &[Node]) -> Option<Vec<Node>> {
        let [before @ .., run, end @ Node::Assert(Assertion::LineEnd)] = items else {
            return None;
        };
        let Node::Repeat(repeat) = run else {
            return None;
        };
        let pass = match &repeat.body {
            Node::Group(_, pass) => pass,
            pass => pass,
        };
        let [Node::Look(look), any] = pass.items() else {
            return None;
        };
        let is_tempered =
            look.negated && !look.behind && any.is_one_char() && !look.body.may_be_empty();
        (is_tempered && repeat.max == UNBOUNDED && !self.has_wanted_group(run)).then(|| {
            let run = |min: u32| Node::repeat(any.clone(), min, UNBOUNDED);
            let body = Node::Concat(vec![run(0), look.body.clone()]);
            let nowhere = Node::Look(Box::new(Look { body, ..**look }));
            [before, &[nowhere, run(repeat.min), end.clone()]].concat()
        })
    }
}

/// Whether each match starts at the start of a line, or at the end of the text.
fn starts_between_lines(tree: &Node) -> bool {
    match tree {
        Node::Alt(branches) => branches.iter().all(starts_between_lines),
        Node::Concat(items) => items.first().is_some_and(starts_between_lines),
        _ => matches!(
            tree,
            Node::Assert(Assertion::AfterNewline | Assertion::LineEnd)
        ),
    }
}

/// The other branches of an alternation that has the end as one, such as `\n\S|\z`.
fn without_end(tree: &Node) -> Option<Node> {
    let end = Node::Assert(Assertion::LineEnd);
    match tree {
        Node::Alt(branches) if branches.contains(&end) => {
            let others = branches.iter().filter(|&branch| *branch != end);
            Some(Node::Alt(others.cloned().collect()))
        }
        _ => None,
    }
}

/// At least the characters that a match starts with, if it has one and they are not nearly all.
fn first_chars(tree: &Node) -> Option<Node> {
    let mut set = CharSet::of([(INVALID, LAST_CHAR)]);
    let may_be_empty = add_first_chars(tree, &mut set);
    let is_wide = |member: &Member| matches!(member, Member::Set(set) if set.negated);
    let is_useful =
        !may_be_empty && set.members.len() <= MAX_GUARD_MEMBERS && !set.members.iter().any(is_wide);
    is_useful.then(|| Node::set(set))
}

/// Returns whether the first character may also come from what follows `node`.
fn add_first_chars(node: &Node, chars: &mut CharSet) -> bool {
    match node {
        Node::Char(c) => chars.ranges.push((*c, *c)),
        Node::Set(set) => chars.members.push(Member::Set(CharSet::clone(set))),
        Node::Concat(items) => return items.iter().all(|item| add_first_chars(item, chars)),
        Node::Alt(all) => {
            return all
                .iter()
                .fold(false, |any, own| any | add_first_chars(own, chars));
        }
        Node::Repeat(repeat) => return add_first_chars(&repeat.body, chars) || repeat.min == 0,
        _ => return true,
    }
    false
}

/// Trims a hoisted tree without groups, and makes the look-around that faces out from its edges
/// part of it: `a(?=b)` starts where `ab` does.
pub fn absorb_looks(node: Node, edges: Edges, table: &LookTable) -> Node {
    match trim(node, edges) {
        Node::Assert(Assertion::Look(test))
            if !test.negated && if test.behind { edges.left } else { edges.right } =>
        {
            let far_edge = Edges::far(test.behind);
            absorb_looks(table.tree_of(test).clone(), far_edge, table)
        }
        Node::Alt(branches) => {
            let absorb = |branch: Node| absorb_looks(branch, edges, table);
            Node::Alt(branches.into_iter().map(absorb).collect())
        }
        Node::Concat(items) if edges.left || edges.right => {
            let count = items.len();
            let absorb = |(index, item): (usize, Node)| {
                absorb_looks(item, edges.of_item(index, count), table)
            };
            Node::flat_concat(items.into_iter().enumerate().map(absorb).collect())
        }
        node => node,
    }
}

/// A tree that asks about no body, and matches wherever `node` does.
pub fn without_bodies(node: &Node) -> Node {
    match node {
        &Node::Assert(Assertion::Look(test)) if test.body.is_some() => {
            if test.negated || test.guard == Side::default() {
                Node::Empty
            } else {
                Node::Assert(Assertion::Look(LookTest { body: None, ..test }))
            }
        }
        Node::Concat(items) => Node::flat_concat(items.iter().map(without_bodies).collect()),
        Node::Alt(branches) => Node::Alt(branches.iter().map(without_bodies).collect()),
        Node::Repeat(repeat) => Node::repeat(without_bodies(&repeat.body), repeat.min, repeat.max),
        _ => node.clone(),
    }
}
