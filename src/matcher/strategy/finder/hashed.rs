//! Finds many patterns at once, by a rare required literal from each: its key.
//!
//! A branch is cut into what comes before its key, the key itself, and what comes after. All keys
//! are found by hashing, and only the owner of a hit is confirmed, outwards from there. Branches of
//! a list mostly differ in their keys alone, so equal sides are compiled once:
//!
//! ```text
//! (^|\.)one\.com$    before: (^|\.)    key: one.com    after: $
//! (^|\.)two\.net$    before: the same  key: two.net    after: the same
//! ```

use std::sync::Arc;

use crate::bytes::{FastMap, Span};
use crate::matcher::analysis::Order;
use crate::matcher::automata::{AnchoredDfa, Direction, Nfa, Want};
use crate::matcher::literal::LiteralExtractor;
use crate::matcher::literal::keys::{KeyLiterals, minds_case};
use crate::matcher::literal::list::Substrings;
use crate::matcher::results::Positions;
use crate::matcher::setup::{Setup, Target};
use crate::matcher::view::View;
use crate::syntax::Node;

/// The steps at which a branch's two sides begin. `None` for a side that is empty.
#[derive(Clone, Copy)]
struct Sides {
    before: Option<u32>,
    after: Option<u32>,
    /// The key literal was sought in either case though the branch wants one, so `after` starts
    /// with it.
    repeats_key: bool,
}

pub struct HashedLiterals {
    /// A string's number is that of its branch.
    literals: Substrings<'static>,
    sides: Vec<Sides>,
    before: Arc<Nfa>,
    after: Arc<Nfa>,
    /// The literals are in upper case, and so must the text be.
    is_folded: bool,
}

/// Gives equal sides one number.
#[derive(Default)]
struct Interner<'n> {
    numbers: FastMap<&'n [Node], u32>,
    sides: Vec<&'n [Node]>,
    latest: usize,
}

impl<'n> Interner<'n> {
    fn number(&mut self, items: &'n [Node]) -> Option<u32> {
        if items.is_empty() {
            return None;
        }
        // Neighbours in a list are mostly alike, and comparing is quicker than hashing.
        if self.sides.get(self.latest) != Some(&items) {
            let add = || {
                self.sides.push(items);
                self.sides.len() as u32 - 1
            };
            self.latest = *self.numbers.entry(items).or_insert_with(add) as usize;
        }
        Some(self.latest as u32)
    }

    fn compile(&self, direction: Direction) -> (Nfa, Vec<u32>) {
        Nfa::of_each(
            self.sides.iter().map(|items| Node::concat(items.to_vec())),
            direction,
        )
    }
}

impl HashedLiterals {
    /// Every branch of `tree` must have a key literal.
    pub fn new(tree: &Node, setup: &Setup) -> Self {
        let mut extractor = LiteralExtractor::new(setup);
        let key_literals = KeyLiterals::of(tree, &mut extractor);
        let is_folded = key_literals.is_folded;
        let mut literals = Vec::new();
        let mut sides = Vec::new();
        let mut before = Interner::default();
        let mut after = Interner::default();
        for (items, (key, spelling)) in tree.children().map(Node::items).zip(key_literals.keys()) {
            literals.extend_from_slice(spelling);
            literals.push(b'\n');
            let repeats_key = is_folded && minds_case(&items[key.clone()], &mut extractor);
            let after_start = if repeats_key { key.start } else { key.end };
            sides.push(Sides {
                before: before.number(&items[..key.start]),
                after: after.number(&items[after_start..]),
                repeats_key,
            });
        }

        // A long list has many, and they need not add to the peak of memory.
        drop(key_literals);

        let (before, before_entries) = before.compile(Direction::Reverse);
        let (after, after_entries) = after.compile(Direction::Forward);
        for own in &mut sides {
            own.before = own.before.map(|number| before_entries[number as usize]);
            own.after = own.after.map(|number| after_entries[number as usize]);
        }
        Self {
            literals: Substrings::new(literals.into(), None, &setup.tuning),
            sides,
            before: Arc::new(before),
            after: Arc::new(after),
            is_folded,
        }
    }
}

/// One thread's use of the key literals.
pub struct HashedSearch<'p> {
    hashed: &'p HashedLiterals,
    setup: &'p Setup,
    before: AnchoredDfa,
    after: AnchoredDfa,
    folded: View,
}

impl<'p> HashedSearch<'p> {
    pub fn new(hashed: &'p HashedLiterals, setup: &'p Setup) -> Self {
        let anchored = |nfa: &Arc<Nfa>| AnchoredDfa::new(Arc::clone(nfa), Order::Free, setup);
        Self {
            hashed,
            setup,
            before: anchored(&hashed.before),
            after: anchored(&hashed.after),
            folded: View::default(),
        }
    }

    pub fn mark(&mut self, text: &[u8], lines: Span, target: Target, marks: &mut Positions) {
        let Self {
            hashed,
            setup,
            before,
            after,
            folded,
        } = self;
        before.start_text();
        after.start_text();
        let mut searched = &text[lines.clone()];
        if hashed.is_folded {
            folded.fold(searched, setup.case_rule(), setup.locale);
            searched = &folded.text;
        }
        let want = if target == Target::Starts {
            Want::Last
        } else {
            Want::Any
        };
        hashed.literals.each_occurrence(searched, |number, found| {
            // A view that was given no text maps each offset to itself.
            let found = folded.original_span(found);
            let key = lines.start + found.start..lines.start + found.end;
            let sides = hashed.sides[number];
            let after_start = if sides.repeats_key {
                key.start
            } else {
                key.end
            };
            if sides
                .after
                .is_some_and(|entry| after.forward(entry, text, after_start, Want::Any).is_none())
            {
                return None;
            }
            match sides.before {
                Some(entry) if !before.backward(entry, text, key.start, want, marks) => {
                    return None;
                }
                Some(_) => {}
                None => marks.insert(key.start),
            }
            match target {
                Target::FirstLine => Some(usize::MAX),
                Target::Starts => None,
                Target::Lines => {
                    let line_last = setup.line_last(text, key.start) - lines.start;
                    Some(folded.rewritten(line_last))
                }
            }
        });
    }
}
