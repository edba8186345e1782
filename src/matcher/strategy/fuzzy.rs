//! The engine for approximate matching: automata that allow edits, on the lines that have an intact
//! piece of a pattern.
//!
//! Matches are chosen by fewest edits, then leftmost, then longest. So there is one round for each
//! number of edits, which takes the leftmost-longest matches in the gaps that earlier rounds left:
//!
//! ```text
//! abcd in    abxd abcde    no edit takes `abcd`, and leaves the gaps `abxd ` and `e`
//!                          one edit takes `abxd` from the first
//! ```

use std::sync::Arc;

use super::finder::Finders;
use super::lines::{LinesEngine, add_marked_lines};
use crate::bytes::Span;
use crate::matcher::analysis::Order;
use crate::matcher::automata::{AnchoredDfa, Direction, Nfa, UnanchoredDfa, Want};
use crate::matcher::plan::FuzzyPlan;
use crate::matcher::results::{Found, Goal, Lines, Positions};
use crate::matcher::setup::{Marking, Setup, Target};

/// A DFA reads all of a text in lanes about as soon as it reads one line in so many singly.
const LANES_GAIN: usize = 8;
/// Pieces that have passed more than that are not sought in so many times as much text.
const REST_FACTOR: usize = 16;

/// The automata for one number of edits.
struct Round<'e> {
    starts: UnanchoredDfa<'e>,
    ends: AnchoredDfa,
}

pub struct FuzzyEngine<'e> {
    plan: &'e FuzzyPlan,
    setup: &'e Setup,
    hashed: Finders<'e>,
    pieces: Option<LinesEngine<'e>>,
    /// How much text is still to be read without seeking the pieces.
    unfiltered_bytes: usize,
    candidates: Lines,
    dfa: UnanchoredDfa<'e>,
    marks: Positions,
    /// Each is built when a line first needs it.
    rounds: Vec<Round<'e>>,
}

impl FuzzyPlan {
    pub fn start<'e>(&'e self, setup: &'e Setup) -> FuzzyEngine<'e> {
        FuzzyEngine {
            plan: self,
            setup,
            hashed: Finders::new(self.hashed.as_slice(), setup),
            pieces: self
                .pieces
                .as_ref()
                .map(|pieces| LinesEngine::new(pieces, setup)),
            unfiltered_bytes: 0,
            candidates: Lines::default(),
            dfa: UnanchoredDfa::new(&self.for_lines, Direction::Forward, self.edits, setup),
            marks: Positions::default(),
            rounds: Vec::new(),
        }
    }

    fn round<'e>(&self, edits: usize, setup: &'e Setup) -> Round<'e> {
        let nfa = Nfa::of(&self.for_ends, Direction::Forward, Order::Free).with_edits(edits);
        Round {
            starts: UnanchoredDfa::new(&self.for_starts, Direction::Reverse, edits, setup),
            ends: AnchoredDfa::new(Arc::new(nfa), Order::Free, setup),
        }
    }
}

/// From the first position of some lines to the last.
fn positions(run: &Span) -> Span {
    run.start..run.end - 1
}

impl FuzzyEngine<'_> {
    /// Fills the empty `found` from a text that is whole lines.
    pub fn search(&mut self, text: &[u8], goal: Goal, found: &mut Found) {
        self.find_candidates(text);
        self.marks.reset(text.len());
        self.hashed.add_marks(text, goal.target(), &mut self.marks);
        let mut marking = Marking::new(text, goal.target(), &mut self.marks);
        for run in &self.candidates.runs {
            self.dfa.mark(positions(run), &mut marking);
        }
        let terminator = self.setup.terminator;
        add_marked_lines(&self.marks, text, terminator, goal, &mut found.lines);
        if self.setup.needs_matches() && found.lines.count > 0 {
            for (span, edits) in self.choose_matches(text, &found.lines) {
                found.matches.push_with_edits(span, edits);
            }
        }
    }

    fn find_candidates(&mut self, text: &[u8]) {
        self.candidates.clear();
        if let Some(pieces) = self.pieces.as_mut().filter(|_| self.unfiltered_bytes == 0) {
            pieces.find_lines(text, Goal::ALL, &mut self.candidates);
            let passed: usize = self.candidates.runs.iter().map(Span::len).sum();
            if passed * LANES_GAIN < text.len() || text.len() < self.setup.tuning.trial_bytes {
                return;
            }
            self.unfiltered_bytes = REST_FACTOR * text.len();
        }
        self.unfiltered_bytes = self.unfiltered_bytes.saturating_sub(text.len());
        self.candidates.clear();
        self.candidates.push(0..text.len());
    }

    /// The matches in order, each with its number of edits.
    fn choose_matches(&mut self, text: &[u8], lines: &Lines) -> Vec<(Span, usize)> {
        let mut chosen: Vec<(Span, usize)> = Vec::new();
        let mut gaps: Vec<Span> = lines.runs.iter().map(positions).collect();
        for edits in 0..=self.plan.edits {
            if self.rounds.len() == edits {
                self.rounds.push(self.plan.round(edits, self.setup));
            }
            let Round { starts, ends } = &mut self.rounds[edits];
            self.marks.reset(text.len());
            ends.start_text();
            gaps.retain(|gap| !gap.is_empty());
            for mut gap in std::mem::take(&mut gaps) {
                let mut marking = Marking::new(text, Target::Starts, &mut self.marks);
                starts.mark(gap.clone(), &mut marking);
                let mut from = gap.start;
                while from < gap.end
                    && let Some(start) = self.marks.next_within(from, gap.end - 1)
                {
                    from = start + 1;
                    let end = ends.forward_within(text, start..gap.end, Want::Last);
                    if let Some(end) = end.filter(|&end| end > start) {
                        chosen.push((start..end, edits));
                        gaps.push(gap.start..start);
                        gap.start = end;
                        from = end;
                    }
                }
                gaps.push(gap);
            }
        }
        // Each round's matches are in order, which this sort makes use of.
        chosen.sort_by_key(|(span, _)| span.start);
        chosen
    }
}
