//! Plans how the starts of matches are found, where look-around may have a say.
//!
//! Finders ask about no body. They mark the starts of a wider pattern, and each is then confirmed.
//!
//! ```text
//! \w+(?=\s*\()         finders mark \w+\s*\(, which needs no confirming
//! (?<=id=)\d+          they mark id=\d, three bytes before the start
//! ^(?!.*a).{9}$        they mark ^.{9}$, and the look-ahead is asked about at each mark
//! \[(?:(?!ab).)*\]     they mark \[.*\], and a DFA is run from each mark
//! ```

use std::ops::RangeInclusive;

use super::finder::{self, FinderPlan};
use crate::matcher::analysis::{self, Edges, Order};
use crate::matcher::look_table::{asks_about_bodies, test_with_body};
use crate::matcher::setup::{Setup, Target};
use crate::syntax::{Assertion, LookTest, Node};

/// A leading look-behind is sought with the rest if its lengths differ by no more than this.
const MAX_SPREAD: usize = 16;

pub struct StartsPlan {
    pub finders: Vec<FinderPlan>,
    /// `None` if the marks are the starts.
    pub confirmation: Option<Box<ConfirmationPlan>>,
}

pub struct ConfirmationPlan {
    /// How many bytes after a mark a start may be.
    pub shift: RangeInclusive<usize>,
    /// What must hold there.
    pub tests: Vec<LookTest>,
    /// What must then match from there, unless that is settled.
    pub tree: Option<Node>,
    /// With `Order::Kept`, that run finds the end of the match too.
    pub order: Order,
    /// For each look-ahead that asks about no other, finders for the starts of its body.
    pub quick_passes: Vec<(u16, Vec<FinderPlan>)>,
}

/// The look-behind that `tree` starts with, if its body is worth seeking with the rest. Also
/// returns its index among the items.
pub fn leading_look_behind(tree: &Node, setup: &Setup) -> Option<(usize, LookTest)> {
    let is_assertion = |item: &&Node| matches!(item, Node::Assert(_));
    let mut leading = tree.items().iter().take_while(is_assertion).enumerate();
    leading.find_map(|(index, item)| match *item {
        Node::Assert(Assertion::Look(test)) if test.behind && !test.negated => {
            let body = setup.looks.tree_of(test);
            let lengths = analysis::byte_lengths(body, setup.locale);
            let is_telling = test.body.is_some() || body.listed_chars().is_some();
            (is_telling && lengths.end() - lengths.start() <= MAX_SPREAD).then_some((index, test))
        }
        _ => None,
    })
}

impl StartsPlan {
    /// The trees are hoisted, and have no groups. `Order::Kept` says that a DFA is to find their ends.
    pub fn new(trees: Vec<Node>, order: Order, setup: &Setup) -> Self {
        let has_look_behind =
            matches!(&trees[..], [only] if leading_look_behind(only, setup).is_some());
        let asks = !setup.looks.bodies.is_empty() && trees.iter().any(asks_about_bodies);
        let absorb = |tree: Node| analysis::absorb_looks(tree, Edges::RIGHT, &setup.looks);
        if !asks && !has_look_behind {
            let has_looks = !setup.looks.guards.is_empty();
            let absorb = |tree: Node| if has_looks { absorb(tree) } else { tree };
            let trees = trees.into_iter().map(absorb);
            return Self {
                finders: finder::plan(trees, Target::Starts, setup),
                confirmation: None,
            };
        }
        let whole = Node::alt(trees);
        let quick_passes = quick_passes(&whole, setup);
        let tree = absorb(whole.clone());
        let mut items = tree.items().to_vec();
        let mut shift = 0..=0;
        let mut body = Node::Empty;
        let mut is_exact = true;
        if let Some((index, test)) = leading_look_behind(&tree, setup) {
            body = setup.looks.tree_of(test).clone();
            shift = analysis::byte_lengths(&body, setup.locale);
            is_exact = shift.start() == shift.end() && !asks_about_bodies(&body);
            items.remove(index);
        }
        let first_text = items.iter().position(|own| !matches!(own, Node::Assert(_)));
        let (leading, rest) = items.split_at(first_text.unwrap_or(items.len()));
        is_exact &= !rest.iter().any(asks_about_bodies);
        let tests = leading.iter().filter_map(test_with_body).collect();
        items.insert(0, body);
        let wider = analysis::without_bodies(&Node::Concat(items));
        let mut finders = finder::plan([wider].into_iter(), Target::Starts, setup);
        for finder in &mut finders {
            finder.is_confirmed_later = !is_exact;
        }
        Self {
            finders,
            confirmation: Some(Box::new(ConfirmationPlan {
                shift,
                tests,
                tree: (!is_exact).then_some(if order == Order::Kept { whole } else { tree }),
                order,
                quick_passes,
            })),
        }
    }
}

fn quick_passes(tree: &Node, setup: &Setup) -> Vec<(u16, Vec<FinderPlan>)> {
    let mut numbers = Vec::new();
    let body_ahead = |node: &Node| test_with_body(node).filter(|test| !test.behind)?.body;
    tree.visit(&mut |node| numbers.extend(body_ahead(node)));
    numbers.sort_unstable();
    numbers.dedup();
    let plan = |number: u16| {
        let body = setup.looks.bodies[usize::from(number)].tree.clone();
        let body = analysis::absorb_looks(body, Edges::RIGHT, &setup.looks);
        let body = Some(body).filter(|body| !asks_about_bodies(body))?;
        let finders = finder::plan([body].into_iter(), Target::Starts, setup);
        Some((number, finders))
    };
    numbers.into_iter().filter_map(plan).collect()
}
