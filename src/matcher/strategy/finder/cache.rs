//! The automata that a finder's strategies use, and the strategies that need nothing else.

use std::sync::Arc;

use super::hashed::{HashedLiterals, HashedSearch};
use crate::bytes::Span;
use crate::matcher::analysis::{Order, Reach};
use crate::matcher::automata::{AnchoredDfa, Direction, Nfa, UnanchoredDfa};
use crate::matcher::plan::FinderPlan;
use crate::matcher::results::Positions;
use crate::matcher::setup::{Marking, Setup, Target};

/// One thread's automata, each built when a strategy first needs it.
pub struct FinderCache<'f> {
    pub plan: &'f FinderPlan,
    pub setup: &'f Setup,
    forward: Option<UnanchoredDfa<'f>>,
    backward: Option<UnanchoredDfa<'f>>,
    anchored: Option<AnchoredDfa>,
    keys: Option<HashedSearch<'f>>,
    pub reach: Option<Reach>,
    lines: Positions,
}

impl<'f> FinderCache<'f> {
    pub fn new(plan: &'f FinderPlan, setup: &'f Setup) -> Self {
        Self {
            plan,
            setup,
            forward: None,
            backward: None,
            anchored: None,
            keys: None,
            reach: None,
            lines: Positions::default(),
        }
    }

    pub fn unanchored(&mut self, direction: Direction) -> &mut UnanchoredDfa<'f> {
        let unanchored = match direction {
            Direction::Forward => &mut self.forward,
            Direction::Reverse => &mut self.backward,
        };
        let tree = &self.plan.tree;
        unanchored.get_or_insert_with(|| UnanchoredDfa::new(tree, direction, 0, self.setup))
    }

    pub fn anchored(&mut self) -> &mut AnchoredDfa {
        let nfa = || Arc::new(Nfa::of(&self.plan.tree, Direction::Forward, Order::Free));
        let new = || AnchoredDfa::new(nfa(), Order::Free, self.setup);
        self.anchored.get_or_insert_with(new)
    }

    #[inline]
    pub fn mark_window(&mut self, window: Span, marking: &mut Marking) {
        if self.plan.is_hashed {
            return self.mark_by_hashing(window, marking);
        }
        let direction = Direction::reverse_if(marking.target == Target::Starts);
        self.unanchored(direction).mark(window, marking);
    }

    /// How many transitions are built and kept, and how often work on them was thrown away.
    pub fn dfa_work(&self) -> (u64, u64) {
        let mut transitions = self.anchored.as_ref().map_or(0, AnchoredDfa::transitions);
        let mut explosions = 0;
        for unanchored in self.forward.iter().chain(&self.backward) {
            let (own_transitions, own_explosions) = unanchored.dfa_work();
            transitions += own_transitions;
            explosions += own_explosions;
        }
        (transitions, explosions)
    }

    pub fn start_text(&mut self) {
        if let Some(anchored) = &mut self.anchored {
            anchored.start_text();
        }
    }

    pub fn mark_by_hashing(&mut self, lines: Span, marking: &mut Marking) {
        let Self { plan, setup, .. } = *self;
        let keys = || HashedLiterals::new(plan.keyed_list(), setup);
        let search = || HashedSearch::new(plan.keys.get_or_init(keys), setup);
        self.keys.get_or_insert_with(search).mark(lines, marking);
    }

    pub fn mark_starts_in_matching_lines(&mut self, lines: Span, marking: &mut Marking) {
        let mut ends = std::mem::take(&mut self.lines);
        ends.reset(marking.text.len());
        let mut for_ends = Marking::new(marking.text, Target::Lines, &mut ends);
        self.unanchored(Direction::Forward)
            .mark(lines, &mut for_ends);
        let mut from = 0;
        while let Some(end) = ends.next(from) {
            let line = self.setup.line_around(marking.text, end);
            from = line.end + 1;
            self.unanchored(Direction::Reverse).mark(line, marking);
        }
        self.lines = ends;
    }
}
