//! Finds many patterns at once, by a rare required literal from each: its key.
//!
//! A branch is cut into what comes before its key, the key itself, and what comes after. All keys
//! are found in one pass, and only the owner of a hit is confirmed, outwards from there. Branches of
//! a list mostly differ in their keys alone, so equal sides are one automaton:
//!
//! ```text
//! (^|\.)one\.com$    before: (^|\.)    key: one.com    after: $
//! (^|\.)two\.net$    before: the same  key: two.net    after: the same
//! ```
//!
//! Branches that share a key and one side become one: `key=\d` and `key:\w` are `key(=\d|:\w)`.
//!
//! With k edits, a pattern has k + 1 pieces, and for some i its piece i is intact while the pieces
//! before it have i edits: take the first i at which the pieces up to it have no more than i. So the
//! key of piece i gets i edits before it, and k - i after.

use super::sides::{SideMatchers, SideTree};
use crate::bytes::{FastMap, Span};
use crate::locale::Encoding;
use crate::matcher::automata::Want;
use crate::matcher::literal::LiteralExtractor;
use crate::matcher::literal::keys::{Cores, KeyLiterals, minds_case};
use crate::matcher::literal::list::{FoldedText, Spelling, Substrings, spans};
use crate::matcher::results::Positions;
use crate::matcher::setup::{Marking, Setup, Target};
use crate::matcher::view::View;
use crate::syntax::Node;

/// Sorting a longer list, to join the branches that share a key, would take longer than it saves.
const MAX_JOINED: usize = 20_000;

/// Indexes into `Cut::sides`.
const BEFORE: usize = 0;
const AFTER: usize = 1;

/// Branches that each have a key literal. The fields are those of `FinderPlan`.
#[derive(Clone, Copy)]
pub struct KeyedList<'l> {
    pub tree: &'l Node,
    pub edits: usize,
    pub cores: Option<&'l Cores>,
}

/// A branch without its key.
#[derive(Clone, Copy)]
struct Cut {
    /// Indexes into `HashedLiterals::sides`. `None` for a side that is empty.
    sides: [Option<u32>; 2],
    edits: [u8; 2],
    /// The key was sought in either case though the branch wants one, so the side after starts
    /// with it.
    repeats_key: bool,
}

pub struct HashedLiterals {
    /// A string's number is that of its cut.
    literals: Substrings<'static>,
    cuts: Vec<Cut>,
    sides: Vec<SideTree>,
    /// The literals are in upper case, and so must the text be.
    is_folded: bool,
}

/// Gives equal sides one number.
#[derive(Default)]
struct Interner<'n> {
    numbers: FastMap<(usize, usize, &'n [Node]), u32>,
    trees: Vec<SideTree>,
    /// The last that was asked about on each side: its edits, its items and its number.
    latest: [(usize, &'n [Node], Option<u32>); 2],
}

impl<'n> Interner<'n> {
    fn number(&mut self, side: usize, edits: usize, items: &'n [Node]) -> Option<u32> {
        // Neighbours in a list are mostly alike, and comparing is quicker than hashing.
        let (latest_edits, latest_items, mut number) = self.latest[side];
        if (latest_edits, latest_items) != (edits, items) {
            let add = || {
                self.trees
                    .push(SideTree::new(Node::concat(items.to_vec()), edits));
                self.trees.len() as u32 - 1
            };
            number = (!items.is_empty())
                .then(|| *self.numbers.entry((side, edits, items)).or_insert_with(add));
            self.latest[side] = (edits, items, number);
        }
        number
    }

    /// Makes one cut of those that have the same key, and differ in this `side` alone.
    fn join(&mut self, cuts: &mut Vec<(&[u8], Cut)>, side: usize) {
        let rest = |cut: &Cut| (cut.sides[1 - side], cut.edits, cut.repeats_key);
        cuts.sort_unstable_by_key(|(key, cut)| (*key, rest(cut), cut.sides[side]));
        let families =
            cuts.chunk_by(|one, other| one.0 == other.0 && rest(&one.1) == rest(&other.1));
        let mut joined = Vec::new();
        for family in families {
            let (key, mut cut) = family[0];

            if family[family.len() - 1].1.sides[side] != cut.sides[side] {
                let tree_of = |number: u32| self.trees[number as usize].tree.clone();
                let tree = |(_, own): &(&[u8], Cut)| own.sides[side].map_or(Node::Empty, tree_of);
                let either = Node::Alt(family.iter().map(tree).collect());
                cut.sides[side] = Some(self.trees.len() as u32);
                self.trees
                    .push(SideTree::new(either, cut.edits[side].into()));
            }
            joined.push((key, cut));
        }
        *cuts = joined;
    }
}

impl HashedLiterals {
    /// Every branch of the plan's tree must have a key literal.
    pub fn new(list: KeyedList, setup: &Setup) -> Self {
        Self::build(list, setup, MAX_JOINED)
    }

    /// The same, but no branches are joined, so each keeps its number: that of its core, if the plan has
    /// cores.
    pub fn numbered(list: KeyedList, setup: &Setup) -> Self {
        Self::build(list, setup, 0)
    }

    fn build(list: KeyedList, setup: &Setup, most_joined: usize) -> Self {
        let mut extractor = LiteralExtractor::new(setup);
        let key_literals = KeyLiterals::of(list.tree, &mut extractor);
        let is_folded = key_literals.is_folded;
        let mut interner = Interner::default();
        let mut cuts = Vec::with_capacity(list.tree.children().count());
        let branches = list.tree.children().map(Node::items);
        for (items, (key, spelling)) in branches.zip(key_literals.keys()) {
            let repeats_key = is_folded && minds_case(&items[key.clone()], &mut extractor);
            let after_start = if repeats_key { key.start } else { key.end };
            let piece = cuts.len() % (list.edits + 1);
            let edits = [piece, list.edits - piece];
            let before = interner.number(BEFORE, edits[BEFORE], &items[..key.start]);
            let after = interner.number(AFTER, edits[AFTER], &items[after_start..]);
            let edits = edits.map(|count| count as u8);
            let cut = Cut {
                sides: [before, after],
                edits,
                repeats_key,
            };
            cuts.push((spelling, cut));
        }
        if let Some(cores) = list.cores {
            let framed =
                |(core, &frame): (Span, &u8)| (&cores.strings[core], cuts[usize::from(frame)].1);
            let all = spans(&cores.strings).zip(&cores.frames);
            cuts = all.map(framed).collect();
        }
        if cuts.len() <= most_joined {
            interner.join(&mut cuts, AFTER);
            interner.join(&mut cuts, BEFORE);
        }
        let mut literals = Vec::new();
        for (spelling, _) in &cuts {
            literals.extend_from_slice(spelling);
            literals.push(b'\n');
        }

        let mut literals = Substrings::new(literals.into(), None, &setup.tuning);
        if list.cores.is_none() && cuts.iter().any(|(_, cut)| cut.repeats_key) {
            let keys = list.tree.children().zip(key_literals.keys());
            let spellings =
                keys.map(|(branch, (key, folded))| spelling(&branch.items()[key], folded));
            literals.respell(|| spellings.collect());
        }
        Self {
            literals,
            cuts: cuts.iter().map(|&(_, cut)| cut).collect(),
            sides: interner.trees,
            is_folded,
        }
    }

    fn fold_if_needed(&self, text: &[u8], folded: &mut View, setup: &Setup) {
        if self.is_folded {
            folded.fold(text, setup.case_rule(), setup.locale);
        }
    }

    /// What the keys are sought in.
    fn probed<'t>(&self, text: &'t [u8], folded: &'t View, setup: &Setup) -> FoldedText<'t> {
        if !self.is_folded {
            return FoldedText::plain(text);
        }
        // In UTF-8, whatever else folds to ASCII changes its length.
        let keeps_ascii =
            setup.encoding == Encoding::Utf8 && folded.keeps_offsets() || text.is_ascii();
        FoldedText {
            text: &folded.text,
            unfolded: keeps_ascii.then_some(text),
        }
    }
}

impl Cut {
    /// Whether the branch matches around the `key` in `text`. The starts that are wanted are then marked.
    #[inline(always)]
    fn confirm(
        self,
        text: &[u8],
        key: Span,
        want: Want,
        sides: &mut SideMatchers,
        marks: &mut Positions,
    ) -> bool {
        let after_start = if self.repeats_key { key.start } else { key.end };
        if self.sides[AFTER].is_some_and(|side| !sides.matches_after(side, text, after_start)) {
            return false;
        }
        match self.sides[BEFORE] {
            Some(side) => sides.mark_before(side, text, key.start, want, marks),
            None => {
                marks.insert(key.start);
                true
            }
        }
    }
}

/// How the `items` of a key are written, if that is in ASCII.
fn spelling(items: &[Node], folded: &[u8]) -> Option<Spelling> {
    let byte = |item: &Node| match item {
        Node::Char(c) => u8::try_from(*c).ok(),
        _ => None,
    };
    let exact: Option<Vec<u8>> = items.iter().map(byte).collect();
    let exact = exact.filter(|exact| exact.eq_ignore_ascii_case(folded));
    folded.is_ascii().then(|| Spelling {
        ignores_case: exact.is_none(),
        text: exact.unwrap_or_else(|| folded.into()),
    })
}

/// One thread's use of the key literals.
pub struct HashedSearch<'p> {
    hashed: &'p HashedLiterals,
    setup: &'p Setup,
    sides: SideMatchers<'p>,
    folded: View,
}

impl<'p> HashedSearch<'p> {
    pub fn new(hashed: &'p HashedLiterals, setup: &'p Setup) -> Self {
        let sides = SideMatchers::new(&hashed.sides, setup);
        Self {
            hashed,
            setup,
            sides,
            folded: View::default(),
        }
    }

    /// Calls `each` wherever a key occurs, with the number of its branch and a function that says whether
    /// the branch matches there. `marks` is scratch space with room for the text.
    pub fn each_key(
        &mut self,
        text: &[u8],
        marks: &mut Positions,
        mut each: impl FnMut(usize, &mut dyn FnMut() -> bool),
    ) {
        let hashed = self.hashed;
        let sides = &mut self.sides;
        let folded = &mut self.folded;
        sides.start_text();
        hashed.fold_if_needed(text, folded, self.setup);
        let searched = hashed.probed(text, folded, self.setup);
        hashed.literals.each_as_spelled(searched, |number, found| {
            let key = folded.original_span(found);
            let cut = hashed.cuts[number];
            each(number, &mut || {
                cut.confirm(text, key.clone(), Want::Any, sides, marks)
            });
            None
        });
    }

    pub fn mark(&mut self, lines: Span, marking: &mut Marking) {
        let text = marking.text;
        let target = marking.target;
        let marks = &mut *marking.marks;
        let Self { hashed, setup, .. } = *self;
        let sides = &mut self.sides;
        let folded = &mut self.folded;
        sides.start_text();
        let original = &text[lines.clone()];
        hashed.fold_if_needed(original, folded, setup);
        let searched = hashed.probed(original, folded, setup);
        let wants_all = target == Target::Starts;
        let want = if wants_all { Want::Last } else { Want::Any };
        hashed.literals.each_as_spelled(searched, |number, found| {
            // A view that was given no text maps each offset to itself.
            let found = folded.original_span(found);
            let key = lines.start + found.start..lines.start + found.end;
            if !hashed.cuts[number].confirm(text, key.clone(), want, sides, marks) {
                return None;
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
