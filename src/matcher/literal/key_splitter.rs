//! Splits a branch of a list at an alternation, where the copies have better keys than it has.
//!
//! ```text
//! (api|app)_\w+           has no key, but api_\w+ and app_\w+ have
//! Mozilla.*(Edge|Opera)   has one, which rules little out if a hundred other branches have it too
//! ```

use std::collections::VecDeque;

use super::extract::LiteralExtractor;
use super::keys::{SHORTEST, chance_of_len, key_chars};
use crate::bytes::FastMap;
use crate::locale::Char;
use crate::syntax::Node;

/// A key of so many characters is rare enough.
const RARE: usize = 6;
/// How many nodes may be copied in the search for better keys.
const MAX_COPIED_NODES: usize = 4 << 20;
/// The keys that are shared are learned from so many branches.
const COUNTED_BRANCHES: usize = 4096;
/// A key that occurs more often than this in the list is shared.
const FEW_OWNERS: u32 = 16;
/// What a shared key counts as. It is worse than any key of a branch's own, and better than none.
const CHANCE_OF_SHARED: f32 = 0.1;

/// The first characters of a key, padded with zeros.
type KeyStart = [Char; RARE];

pub struct KeySplitter {
    owners: FastMap<KeyStart, u32>,
    nodes_left: usize,
}

/// The key at the start of `items`, and its length in bytes.
fn key_start(items: &[Node], extractor: &mut LiteralExtractor) -> (KeyStart, usize) {
    let encoding = extractor.setup.encoding;
    let mut start = [0; RARE];
    let mut len = 0;
    for (place, own) in start.iter_mut().zip(key_chars(items, extractor)) {
        *place = own.example;
        len += encoding.len_of(own.example);
    }
    (start, len)
}

fn is_alternation(item: &Node) -> bool {
    matches!(item, Node::Alt(_))
}

impl KeySplitter {
    pub fn new<'n>(list: impl Iterator<Item = &'n Node>, extractor: &mut LiteralExtractor) -> Self {
        let mut owners = FastMap::default();
        let can_split = |branch: &&Node| branch.items().iter().any(is_alternation);
        for branch in list.filter(can_split).take(COUNTED_BRANCHES) {
            branch.visit(&mut |node| {
                let Node::Concat(items) = node else { return };
                for at in 0..items.len() {
                    if let (start, SHORTEST..) = key_start(&items[at..], extractor) {
                        *owners.entry(start).or_default() += 1;
                    }
                }
            });
        }
        Self {
            owners,
            nodes_left: MAX_COPIED_NODES,
        }
    }

    /// Replaces each of `branches` that gains by it with its copies.
    pub fn split_all(&mut self, branches: &mut Vec<Node>, extractor: &mut LiteralExtractor) {
        let mut pending = VecDeque::from(std::mem::take(branches));
        while let Some(branch) = pending.pop_front() {
            let is_affordable = self.pay_for(&branch);
            match is_affordable
                .then(|| self.split(&branch, extractor))
                .flatten()
            {
                Some(copies) => pending.extend(copies),
                None => branches.push(branch),
            }
        }
    }

    /// Splitting tries every choice of every alternation, each in a copy of the whole branch.
    fn pay_for(&mut self, branch: &Node) -> bool {
        let alternations = branch.items().iter().filter(|item| is_alternation(item));
        let choices = alternations.flat_map(Node::children).count();
        let mut nodes = 0_usize;
        branch.visit(&mut |_| nodes += 1);
        let cost = nodes.saturating_mul(choices);
        let is_affordable = (1..=self.nodes_left).contains(&cost);
        if is_affordable {
            self.nodes_left -= cost;
        }
        is_affordable
    }

    /// One copy for each choice of the alternation that gives the best keys. `None` if none gains.
    fn split(&self, branch: &Node, extractor: &mut LiteralExtractor) -> Option<Vec<Node>> {
        let items = branch.items();
        let literals = items.split(is_alternation);
        let chances = literals.map(|part| self.key_chance(part, extractor));
        let own = chances.fold(1.0, f32::min);
        if own <= chance_of_len(RARE - 1) {
            return None;
        }
        let mut best = None;
        // Without a key of its own, it gains even if only some of the copies have one.
        let mut least = if own < 1.0 { own } else { f32::INFINITY };
        for (at, item) in items.iter().enumerate() {
            let Node::Alt(choices) = item else { continue };
            let copy = |choice: &Node| {
                Node::concat([&items[..at], choice.items(), &items[at + 1..]].concat())
            };
            let copies: Vec<Node> = choices.iter().map(copy).collect();
            let chances = copies
                .iter()
                .map(|own| self.key_chance(own.items(), extractor));
            let chance: f32 = chances.sum();
            if chance < least && chance < copies.len() as f32 {
                best = Some(copies);
                least = chance;
            }
        }
        best
    }

    /// A rough chance that a place in a text has the best key of `items`. It is 1 if they have none.
    fn key_chance(&self, items: &[Node], extractor: &mut LiteralExtractor) -> f32 {
        let chance_at = |at: usize| {
            if let Node::Alt(choices) = &items[at] {
                let chance = |choice: &Node| self.key_chance(choice.items(), extractor);
                return choices.iter().map(chance).sum();
            }
            match key_start(&items[at..], extractor) {
                (_, ..SHORTEST) => 1.0,
                (start, _) if self.owners.get(&start) > Some(&FEW_OWNERS) => CHANCE_OF_SHARED,
                (_, len) => chance_of_len(len),
            }
        };
        (0..items.len()).map(chance_at).fold(1.0, f32::min)
    }
}
