//! Makes alternatives share what they have in common, so that a long list keeps few threads alive.

use crate::bytes::FastMap;
use crate::locale::Char;
use crate::syntax::Node;

/// Each shared start adds a level to the tree.
const MAX_LEVELS: usize = 32;
/// What stands around an alternation is copied for each branch only if it is this small.
const MAX_COPIED: u64 = 64;

/// Whether it matters which of two ways to match is tried first.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Order {
    Free,
    Kept,
}

/// A regular tree without groups, with the same matches.
pub fn factor(node: &Node, order: Order) -> Node {
    let levels = MAX_LEVELS;
    Factorer { order, levels }.node(node)
}

/// The tree that matches the same texts read backwards. Its assertions keep their meaning.
pub fn reverse(node: &Node) -> Node {
    match node {
        Node::Concat(items) => Node::Concat(items.iter().rev().map(reverse).collect()),
        Node::Alt(branches) => Node::Alt(branches.iter().map(reverse).collect()),
        Node::Repeat(repeat) => Node::repeat(reverse(&repeat.body), repeat.min, repeat.max),
        _ => node.clone(),
    }
}

/// Adds the alternatives that `node` amounts to. An alternation inside it counts too if it has more
/// than `few` branches: `x(a|b)` gives `xa` and `xb`.
pub fn branches(node: Node, few: usize, out: &mut Vec<Node>) {
    let width = |item: &Node| match item {
        Node::Alt(inner) => inner.len(),
        _ => 0,
    };
    match node {
        Node::Alt(all) => all.into_iter().for_each(|own| branches(own, few, out)),
        Node::Concat(items) => {
            let widest = (0..items.len()).max_by_key(|&at| width(&items[at]));
            let widest = widest.filter(|&at| width(&items[at]) > few);
            let others = |at: usize| items[..at].iter().chain(&items[at + 1..]);
            let is_alone = |&at: &usize| others(at).map(Node::size).sum::<u64>() <= MAX_COPIED;
            let Some(at) = widest.filter(is_alone) else {
                return out.push(Node::Concat(items));
            };
            let copy = |branch: &Node| {
                Node::concat([&items[..at], branch.items(), &items[at + 1..]].concat())
            };
            out.extend(items[at].children().map(copy));
        }
        node => out.push(node),
    }
}

#[derive(Clone, Copy)]
struct Factorer {
    order: Order,
    levels: usize,
}

type Branch<'n> = &'n [Node];

impl Factorer {
    fn node(self, node: &Node) -> Node {
        match node {
            Node::Alt(inner) => {
                let mut flat = Vec::with_capacity(inner.len());
                flatten(inner, &mut flat);
                match self.order {
                    Order::Free => self.share_tails(flat),
                    Order::Kept => self.share_starts(flat),
                }
            }
            Node::Concat(items) => Node::Concat(items.iter().map(|item| self.node(item)).collect()),
            Node::Repeat(repeat) if self.order == Order::Free => {
                join_repeats(self.node(&repeat.body), repeat.min, repeat.max)
            }
            Node::Repeat(repeat) => repeat.with_body(self.node(&repeat.body)),
            _ => node.clone(),
        }
    }

    /// Turns `a.*x|b.*x` into `(a|b).*x`, in which a DFA need not remember which of the starts it
    /// has seen.
    fn share_tails(self, all: Vec<Branch>) -> Node {
        let mut tails: Vec<(Branch, Vec<Branch>)> = Vec::new();
        let mut by_tail: FastMap<Branch, usize> = FastMap::default();
        let mut others = Vec::new();
        let is_long = |item: &Node| matches!(item, Node::Repeat(repeat) if repeat.max > 4);
        for &branch in &all {
            match branch.iter().position(is_long) {
                Some(at @ 1..) => {
                    let (head, tail) = branch.split_at(at);
                    let index = *by_tail.entry(tail).or_insert(tails.len());
                    if index == tails.len() {
                        tails.push((tail, Vec::new()));
                    }
                    tails[index].1.push(head);
                }
                _ => others.push(branch),
            }
        }
        if tails.iter().all(|(_, heads)| heads.len() == 1) {
            return self.share_starts(all);
        }
        let join = |(tail, heads): (Branch, Vec<Branch>)| {
            let tail = tail.iter().map(|item| self.node(item));
            Node::Concat([self.share_starts(heads)].into_iter().chain(tail).collect())
        };
        let mut joined: Vec<Node> = tails.into_iter().map(join).collect();
        joined.extend((!others.is_empty()).then(|| self.share_starts(others)));
        Node::alt(joined)
    }

    /// Turns `ab|ac` into `a(b|c)`.
    fn share_starts(self, all: Vec<Branch>) -> Node {
        let join = |family: Vec<Branch>| {
            let first = family[0];
            let is_shared = |&at: &usize| {
                let has_it = |branch: &Branch| branch.get(at) == Some(&first[at]);
                family[1..]
                    .iter()
                    .all(|own| has_it(own) && self.can_share(&first[at]))
            };
            let shared = (0..first.len()).take_while(is_shared).count();
            let mut items: Vec<Node> = first[..shared].iter().map(|item| self.node(item)).collect();
            if family.iter().any(|branch| branch.len() > shared) {
                let levels = self.levels - 1;
                let rests = family.iter().map(|branch| &branch[shared..]);
                items.push(Self { levels, ..self }.share_starts(rests.collect()));
            }
            Node::concat(items)
        };
        Node::alt(self.families(all).into_iter().map(join).collect())
    }

    /// Where order matters, only an item that matches in one way can be taken out of its branches.
    fn can_share(self, item: &Node) -> bool {
        match self.order {
            Order::Free => item.children().all(Node::is_one_char),
            Order::Kept => item.children().next().is_none(),
        }
    }

    /// Groups the branches by their first items. Where order matters, a branch moves up to its
    /// family only past branches that cannot start with the same character.
    fn families(self, all: Vec<Branch>) -> Vec<Vec<Branch>> {
        let mut families: Vec<Vec<Branch>> = Vec::new();
        let mut by_start: FastMap<&Node, usize> = FastMap::default();
        // The last family that can start with each character, and the last that might start with
        // any.
        let mut last_with: FastMap<Char, usize> = FastMap::default();
        let mut last_open = 0;
        for branch in all {
            let can_share = |start: &&Node| self.levels > 0 && self.can_share(start);
            let start = branch.first().filter(can_share);
            let mut family = start.and_then(|start| by_start.get(start).copied());
            if self.order == Order::Kept {
                let chars = start.and_then(Node::listed_chars);
                let last_of = |c: &Char| last_with.get(c).copied();
                let rival = match &chars {
                    Some(chars) => chars.iter().filter_map(last_of).fold(last_open, usize::max),
                    None => families.len().saturating_sub(1),
                };
                family = family.filter(|&family| family >= rival);
                let index = family.unwrap_or(families.len());
                match chars {
                    Some(chars) => last_with.extend(chars.into_iter().map(|c| (c, index))),
                    None => last_open = index,
                }
            }
            match family {
                Some(family) => families[family].push(branch),
                None => {
                    by_start.extend(start.map(|start| (start, families.len())));
                    families.push(vec![branch]);
                }
            }
        }
        families
    }
}

/// A repeat of `body`, which makes `(a{2,3}){4}` into `a{8,12}`. `(a{2}){1,2}` stays, as it skips
/// 3.
fn join_repeats(body: Node, min: u32, max: u32) -> Node {
    let inner = match &body {
        Node::Repeat(inner) if inner.body.is_one_char() => inner,
        _ => return Node::repeat(body, min, max),
    };
    let has_no_gap = min == max
        || inner.min.saturating_mul(min + 1) <= inner.max.saturating_mul(min).saturating_add(1);
    if !has_no_gap {
        return Node::repeat(body, min, max);
    }
    // The product saturates at `UNBOUNDED`, and the limit on size keeps any other far below that.
    let min = inner.min.saturating_mul(min);
    let max = inner.max.saturating_mul(max);
    Node::repeat(inner.body.clone(), min, max)
}

fn flatten<'n>(nested: &'n [Node], out: &mut Vec<Branch<'n>>) {
    for branch in nested {
        match branch {
            Node::Alt(inner) => flatten(inner, out),
            _ => out.push(branch.items()),
        }
    }
}
