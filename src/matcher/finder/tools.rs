//! The automata that a finder's ways use, and the ways that need nothing else.

use std::sync::{Arc, OnceLock};

use super::pivots::{PivotSearch, Pivots};
use crate::bytes::Span;
use crate::matcher::analysis::{Order, Reach};
use crate::matcher::automata::{Direction, Marker, Nfa, Runner, Want};
use crate::matcher::plan::Sought;
use crate::matcher::results::Positions;
use crate::matcher::setup::{Setup, Target};

/// What threads share of one search.
pub struct Shared {
    pub(super) sought: Sought,
    pivots: OnceLock<Pivots>,
}

impl Shared {
    pub fn new(sought: Sought) -> Self {
        Self {
            sought,
            pivots: OnceLock::new(),
        }
    }
}

/// One thread's automata, each built when a way first needs it.
pub struct Tools<'f> {
    pub shared: &'f Shared,
    pub setup: &'f Setup,
    forward: Option<Marker<'f>>,
    backward: Option<Marker<'f>>,
    anchored: Option<Runner>,
    pivots: Option<PivotSearch<'f>>,
    pub reach: Option<Reach>,
    lines: Positions,
}

impl<'f> Tools<'f> {
    pub fn new(shared: &'f Shared, setup: &'f Setup) -> Self {
        Self {
            shared,
            setup,
            forward: None,
            backward: None,
            anchored: None,
            pivots: None,
            reach: None,
            lines: Positions::default(),
        }
    }

    pub fn marker(&mut self, direction: Direction) -> &mut Marker<'f> {
        let marker = match direction {
            Direction::Forward => &mut self.forward,
            Direction::Backward => &mut self.backward,
        };
        marker.get_or_insert_with(|| Marker::new(&self.shared.sought.tree, direction, self.setup))
    }

    pub fn anchored(&mut self) -> &mut Runner {
        let nfa = || {
            Arc::new(Nfa::of(
                &self.shared.sought.tree,
                Direction::Forward,
                Order::Free,
            ))
        };
        self.anchored
            .get_or_insert_with(|| Runner::new(nfa(), Order::Free, self.setup))
    }

    #[inline]
    pub fn mark_window(
        &mut self,
        text: &[u8],
        window: Span,
        target: Target,
        marks: &mut Positions,
    ) {
        let direction = if target == Target::Starts {
            Direction::Backward
        } else {
            Direction::Forward
        };
        self.marker(direction).mark(text, window, target, marks);
    }

    /// How many transitions are built and kept, and how often work on them was thrown away.
    pub fn investment(&self) -> (u64, u64) {
        let mut transitions = self.anchored.as_ref().map_or(0, Runner::transitions);
        let mut explosions = 0;
        for marker in self.forward.iter().chain(&self.backward) {
            let (own_transitions, own_explosions) = marker.investment();
            transitions += own_transitions;
            explosions += own_explosions;
        }
        (transitions, explosions)
    }

    pub fn start_text(&mut self) {
        if let Some(runner) = &mut self.anchored {
            runner.start_text();
        }
    }

    pub fn mark_by_pivots(
        &mut self,
        text: &[u8],
        lines: Span,
        target: Target,
        marks: &mut Positions,
    ) {
        let Self { shared, setup, .. } = *self;
        let search = || {
            PivotSearch::new(
                shared
                    .pivots
                    .get_or_init(|| Pivots::new(&shared.sought.tree, setup)),
                setup,
            )
        };
        self.pivots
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
        self.marker(Direction::Forward)
            .mark(text, lines, Target::Lines, &mut ends);
        let mut from = 0;
        while let Some(end) = ends.next(from) {
            let line = self.setup.line_around(text, end);
            from = line.end + 1;
            self.mark_window(text, line, Target::Starts, marks);
        }
        self.lines = ends;
    }

    pub fn try_line_starts(
        &mut self,
        text: &[u8],
        lines: Span,
        target: Target,
        marks: &mut Positions,
    ) {
        let setup = self.setup;
        let runner = self.anchored();
        let mut start = lines.start;
        while start <= lines.end {
            if runner.forward(0, text, start, Want::Any).is_some() {
                marks.insert(start);
                if target == Target::FirstLine {
                    return;
                }
            }
            start = setup.line_last(text, start) + 1;
        }
    }
}
