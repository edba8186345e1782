//! Confirms what stands beside a key, outwards from it.
//!
//! Each side has a DFA of its own, which is made at its first hit. Most rules never have one. And
//! alone a side tells only a few kinds of character apart, so its table is small and soon complete.

use std::sync::{Arc, OnceLock};

use crate::matcher::accelerators::Accelerator;
use crate::matcher::analysis::Order;
use crate::matcher::automata::{AnchoredDfa, Direction, Nfa, Want};
use crate::matcher::literal::prefilter::NearbyRun;
use crate::matcher::results::Positions;
use crate::matcher::setup::Setup;
use crate::syntax::Node;

/// What a DFA takes before it has any state.
const EMPTY_DFA_BYTES: usize = 5 << 10;
/// All of a thread's DFAs together may take as much as so many of the largest caches.
const CACHES: usize = 4;

/// What threads share of one side.
pub struct SideTree {
    pub tree: Node,
    edits: usize,
    compiled: OnceLock<(Arc<Nfa>, Option<NearbyRun>)>,
}

impl SideTree {
    pub fn new(tree: Node, edits: usize) -> Self {
        Self {
            tree,
            edits,
            compiled: OnceLock::new(),
        }
    }
}

struct SideMatcher<'s> {
    dfa: AnchoredDfa,
    run: Option<&'s NearbyRun>,
    /// The text that it last read.
    text_number: u64,
}

pub struct SideMatchers<'s> {
    trees: &'s [SideTree],
    setup: &'s Setup,
    matchers: Vec<Option<Box<SideMatcher<'s>>>>,
    /// How much they have allocated.
    bytes_used: usize,
    text_number: u64,
}

impl<'s> SideMatchers<'s> {
    pub fn new(trees: &'s [SideTree], setup: &'s Setup) -> Self {
        let matchers = trees.iter().map(|_| None).collect();
        Self {
            trees,
            setup,
            matchers,
            bytes_used: 0,
            text_number: 0,
        }
    }

    pub fn start_text(&mut self) {
        self.text_number += 1;
    }

    /// Whether the side of this `number` matches from `start` on.
    #[inline]
    pub fn matches_after(&mut self, number: u32, text: &[u8], start: usize) -> bool {
        let barrier = self.setup.barrier;
        self.ask(number, Direction::Forward, |side| {
            let may_follow = |run: &NearbyRun| run.may_follow(&text[start..], barrier);
            side.run.is_none_or(may_follow) && side.dfa.forward(text, start, Want::Any).is_some()
        })
    }

    /// Whether it matches up to `end`. The starts that are wanted are then marked.
    #[inline]
    pub fn mark_before(
        &mut self,
        number: u32,
        text: &[u8],
        end: usize,
        want: Want,
        marks: &mut Positions,
    ) -> bool {
        self.ask(number, Direction::Reverse, |side| {
            side.dfa.backward(text, end, want, marks)
        })
    }

    #[inline(always)]
    fn ask(
        &mut self,
        number: u32,
        direction: Direction,
        question: impl FnOnce(&mut SideMatcher) -> bool,
    ) -> bool {
        if self.bytes_used > CACHES * self.setup.tuning.max_cache_bytes {
            *self = Self::new(self.trees, self.setup);
        }
        let side = self.matchers[number as usize].get_or_insert_with(|| {
            self.bytes_used += EMPTY_DFA_BYTES;
            SideMatcher::new(&self.trees[number as usize], direction, self.setup)
        });
        if std::mem::replace(&mut side.text_number, self.text_number) != self.text_number {
            side.dfa.start_text();
        }
        self.bytes_used -= side.dfa.bytes_used().min(self.bytes_used);
        let answer = question(side);
        self.bytes_used += side.dfa.bytes_used();
        answer
    }
}

impl<'s> SideMatcher<'s> {
    #[cold]
    fn new(side: &'s SideTree, direction: Direction, setup: &Setup) -> Box<Self> {
        let (nfa, run) = side.compiled.get_or_init(|| {
            let nfa = Nfa::of(&side.tree, direction, Order::Free).with_edits(side.edits);
            let seeks_run = side.edits == 0 && setup.tuning.uses(Accelerator::ClassRuns);
            let run = seeks_run.then(|| NearbyRun::of(&side.tree, setup.locale));
            (Arc::new(nfa), run.flatten())
        });
        Box::new(Self {
            dfa: AnchoredDfa::new(Arc::clone(nfa), Order::Free, setup),
            run: run.as_ref(),
            text_number: 0,
        })
    }
}
