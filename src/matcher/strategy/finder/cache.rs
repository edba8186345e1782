//! The automata that a finder's strategies use, and the strategies that need nothing else.

use std::sync::{Arc, OnceLock};

use super::hashed::{HashedLiterals, HashedSearch};
use crate::bytes::Span;
use crate::matcher::analysis::{Order, Reach};
use crate::matcher::automata::{AnchoredDfa, Direction, Nfa, UnanchoredDfa};
use crate::matcher::plan::FinderPlan;
use crate::matcher::results::Positions;
use crate::matcher::setup::{Setup, Target};

/// What threads share of one search.
pub struct SharedFinder {
    pub(super) plan: FinderPlan,
    keys: OnceLock<HashedLiterals>,
}

impl SharedFinder {
    pub fn new(plan: FinderPlan) -> Self {
        Self {
            plan,
            keys: OnceLock::new(),
        }
    }
}

/// One thread's automata, each built when a strategy first needs it.
pub struct FinderCache<'f> {
    pub shared: &'f SharedFinder,
    pub setup: &'f Setup,
    forward: Option<UnanchoredDfa<'f>>,
    backward: Option<UnanchoredDfa<'f>>,
    anchored: Option<AnchoredDfa>,
    keys: Option<HashedSearch<'f>>,
    pub reach: Option<Reach>,
    lines: Positions,
}

impl<'f> FinderCache<'f> {
    pub fn new(shared: &'f SharedFinder, setup: &'f Setup) -> Self {
        Self {
            shared,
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
        unanchored.get_or_insert_with(|| {
            UnanchoredDfa::new(&self.shared.plan.tree, direction, 0, self.setup)
        })
    }

    pub fn anchored(&mut self) -> &mut AnchoredDfa {
        let nfa = || {
            Arc::new(Nfa::of(
                &self.shared.plan.tree,
                Direction::Forward,
                Order::Free,
            ))
        };
        self.anchored
            .get_or_insert_with(|| AnchoredDfa::new(nfa(), Order::Free, self.setup))
    }

    #[inline]
    pub fn mark_window(
        &mut self,
        text: &[u8],
        window: Span,
        target: Target,
        marks: &mut Positions,
    ) {
        if self.shared.plan.is_hashed {
            return self.mark_by_hashing(text, window, target, marks);
        }
        let direction = if target == Target::Starts {
            Direction::Reverse
        } else {
            Direction::Forward
        };
        self.unanchored(direction).mark(text, window, target, marks);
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

    pub fn mark_by_hashing(
        &mut self,
        text: &[u8],
        lines: Span,
        target: Target,
        marks: &mut Positions,
    ) {
        let Self { shared, setup, .. } = *self;
        let search = || {
            HashedSearch::new(
                shared
                    .keys
                    .get_or_init(|| HashedLiterals::new(&shared.plan, setup)),
                setup,
            )
        };
        self.keys
            .get_or_insert_with(search)
            .mark(text, lines, target, marks);
    }

    pub fn mark_starts_in_matching_lines(
        &mut self,
        text: &[u8],
        lines: Span,
        marks: &mut Positions,
    ) {
        let mut ends = std::mem::take(&mut self.lines);
        ends.reset(text.len());
        self.unanchored(Direction::Forward)
            .mark(text, lines, Target::Lines, &mut ends);
        let mut from = 0;
        while let Some(end) = ends.next(from) {
            let line = self.setup.line_around(text, end);
            from = line.end + 1;
            self.unanchored(Direction::Reverse)
                .mark(text, line, Target::Starts, marks);
        }
        self.lines = ends;
    }
}
