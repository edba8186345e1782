//! Finds many patterns at once, by a rare literal from each: its pivot.
//!
//! A branch is cut into what comes before its pivot, the pivot, and what comes after. All pivots
//! are found by hashing, and only the owner of a hit is confirmed, outwards from there. Branches of
//! a list mostly differ in their pivots alone, so equal sides are compiled once:
//!
//! ```text
//! (^|\.)one\.com$    before: (^|\.)    pivot: one.com    after: $
//! (^|\.)two\.net$    before: the same  pivot: two.net    after: the same
//! ```

use std::sync::Arc;

use super::runs::Runs;
use crate::bytes::{FastMap, Span};
use crate::locale::Case;
use crate::matcher::analysis::Order;
use crate::matcher::automata::{Direction, Nfa, Runner, Want};
use crate::matcher::list::Substrings;
use crate::matcher::results::Positions;
use crate::matcher::setup::{Setup, Target};
use crate::matcher::view::View;
use crate::syntax::Node;

/// The steps at which a branch's two sides begin. `None` for a side that is empty.
#[derive(Clone, Copy)]
struct Sides {
    before: Option<u32>,
    after: Option<u32>,
    /// The pivot was sought in either case though the branch wants one, so `after` starts with it.
    repeats_pivot: bool,
}

pub struct Pivots {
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
}

impl<'n> Interner<'n> {
    fn number(&mut self, items: &'n [Node]) -> Option<u32> {
        let add = || {
            self.sides.push(items);
            self.sides.len() as u32 - 1
        };
        (!items.is_empty()).then(|| *self.numbers.entry(items).or_insert_with(add))
    }

    fn compile(&self, direction: Direction) -> (Nfa, Vec<u32>) {
        Nfa::of_each(
            self.sides.iter().map(|items| Node::concat(items.to_vec())),
            direction,
        )
    }
}

impl Pivots {
    /// Every branch of `tree` must have a pivot.
    pub fn new(tree: &Node, setup: &Setup) -> Self {
        let runs = Runs::of(tree, setup);
        let is_folded = runs.is_folded;
        let mut literals = Vec::new();
        let mut sides = Vec::new();
        let mut before = Interner::default();
        let mut after = Interner::default();
        for (items, (pivot, spelling)) in tree.children().map(Node::items).zip(runs.pivots()) {
            literals.extend_from_slice(spelling);
            literals.push(b'\n');
            let is_cased = |item: &Node| matches!(item, Node::Char(c) if Case::Locale.variants(setup.locale, *c).len() > 1);
            let repeats_pivot = is_folded && items[pivot.clone()].iter().any(is_cased);
            let after_start = if repeats_pivot {
                pivot.start
            } else {
                pivot.end
            };
            sides.push(Sides {
                before: before.number(&items[..pivot.start]),
                after: after.number(&items[after_start..]),
                repeats_pivot,
            });
        }

        // A long list has many, and they need not add to the peak of memory.
        drop(runs);

        let (before, before_entries) = before.compile(Direction::Backward);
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

/// One thread's use of the pivots.
pub struct PivotSearch<'p> {
    pivots: &'p Pivots,
    setup: &'p Setup,
    before: Runner,
    after: Runner,
    folded: View,
}

impl<'p> PivotSearch<'p> {
    pub fn new(pivots: &'p Pivots, setup: &'p Setup) -> Self {
        let runner = |nfa: &Arc<Nfa>| Runner::new(Arc::clone(nfa), Order::Free, setup);
        Self {
            pivots,
            setup,
            before: runner(&pivots.before),
            after: runner(&pivots.after),
            folded: View::default(),
        }
    }

    pub fn mark(&mut self, text: &[u8], lines: Span, target: Target, marks: &mut Positions) {
        let Self {
            pivots,
            setup,
            before,
            after,
            folded,
        } = self;
        before.start_text();
        after.start_text();
        let mut searched = &text[lines.clone()];
        if pivots.is_folded {
            folded.fold(searched, setup.locale);
            searched = &folded.text;
        }
        let want = if target == Target::Starts {
            Want::Last
        } else {
            Want::Any
        };
        pivots.literals.each_occurrence(searched, |number, found| {
            let found = if pivots.is_folded {
                folded.original_span(found)
            } else {
                found
            };
            let pivot = lines.start + found.start..lines.start + found.end;
            let sides = pivots.sides[number];
            let after_start = if sides.repeats_pivot {
                pivot.start
            } else {
                pivot.end
            };
            if sides
                .after
                .is_some_and(|entry| after.forward(entry, text, after_start, Want::Any).is_none())
            {
                return Some(0);
            }
            match sides.before {
                Some(entry) if !before.backward(entry, text, pivot.start, want, marks) => {
                    return Some(0);
                }
                Some(_) => {}
                None => marks.insert(pivot.start),
            }
            match target {
                Target::FirstLine => None,
                Target::Starts => Some(0),
                Target::Lines => {
                    let line_last = setup.line_last(text, pivot.start) - lines.start;
                    let resume = if pivots.is_folded {
                        folded.rewritten(line_last)
                    } else {
                        line_last
                    };
                    Some(resume)
                }
            }
        });
    }
}
