//! The oracle for look-around: whether a body matches on one side of a position.
//!
//! At first each question is answered by a run from that position, since most are settled within a
//! few characters. Once those runs have cost as much as it would, one pass answers for all positions:
//! forwards for a look-behind and backwards for a look-ahead, as Mamouras and Chattopadhyay have it.
//! So the time is linear, and the memory a bit for each byte and body. A body's own automata ask
//! about the bodies inside it in the same way.

use std::sync::Arc;

use super::alphabet::EDGE;
use super::dfa::{Dfa, Mode, Oracle, follows_match};
use super::nfa::{Direction, Nfa};
use crate::bytes::Span;
use crate::cancel::Pace;
use crate::matcher::analysis::Order;
use crate::matcher::results::Positions;
use crate::matcher::setup::Setup;
use crate::syntax::{LookTest, Node, Side};

/// What it costs to begin a run, in steps.
const RUN_STEPS: usize = 5;
/// A quick pass reads this many bytes in the time of one step.
const QUICK_BYTES: usize = 6;

/// Marks the positions at which a body matches in a text, sooner than a plain DFA does.
pub type QuickPass<'q> = Box<dyn FnMut(&[u8], &mut Positions) + Send + 'q>;

pub struct Looks<'q> {
    setup: Setup,
    bodies: Vec<Option<Box<Body<'q>>>>,
    /// Counts the texts, from 1.
    text_number: u64,
}

#[derive(Default)]
struct Body<'q> {
    from_position: Option<Dfa>,
    over_text: Option<ExactPass>,
    quick_pass: Option<QuickPass<'q>>,
    /// The text that `steps` have been spent on, and the one that `marks` are for.
    asked_in: u64,
    steps: usize,
    marked_in: u64,
    marks: Positions,
}

impl<'q> Looks<'q> {
    pub fn new(setup: &Setup) -> Self {
        Self {
            setup: setup.clone(),
            bodies: setup.looks.bodies.iter().map(|_| None).collect(),
            text_number: 1,
        }
    }

    pub fn set_quick_pass(&mut self, body: u16, pass: QuickPass<'q>) {
        let body = self.bodies[usize::from(body)].get_or_insert_default();
        body.quick_pass = Some(pass);
    }

    pub fn start_text(&mut self) {
        self.text_number += 1;
    }

    #[inline]
    pub fn holds(&mut self, test: LookTest, text: &[u8], at: usize) -> bool {
        let is_match = match test.body {
            Some(body) => self.matches(body, text, at),
            None => self.passes_guard(test, text, at),
        };
        is_match != test.negated
    }

    fn passes_guard(&self, test: LookTest, text: &[u8], at: usize) -> bool {
        let encoding = self.setup.encoding;
        let setup = &self.setup;
        let neighbour = if test.behind {
            (at > 0).then(|| encoding.decode_before(text, at).0)
        } else {
            (at < text.len()).then(|| encoding.decode(text, at).0)
        };
        let in_line = neighbour.filter(|&c| Some(c) != setup.barrier.map(Into::into));
        let side = in_line.map_or(Side::EDGE, |c| {
            setup.looks.side_of(c, test.guard, setup.locale)
        });
        side.has(test.guard)
    }

    fn work_out(&mut self, number: usize, text: &[u8], at: usize) -> bool {
        // While it is out, its automata can ask about the others.
        let mut body = self.bodies[number].take().unwrap_or_default();
        if std::mem::replace(&mut body.asked_in, self.text_number) != self.text_number {
            body.steps = 0;
        }
        let is_quick = body.quick_pass.is_some();
        let bytes_per_step = if is_quick { QUICK_BYTES } else { 1 };
        let is_match = if body.steps <= self.setup.tuning.look_steps + at / bytes_per_step {
            let dfa = body.from_position.get_or_insert_with(|| {
                let own = &self.setup.looks.bodies[number];
                let nfa = Nfa::of(&own.tree, Direction::reverse_if(own.behind), Order::Free);
                Dfa::new(Arc::new(nfa), Mode::Anchored, &self.setup)
            });
            let is_forward = dfa.nfa.direction == Direction::Forward;
            let last = if is_forward { text.len() } else { 0 };
            let mut is_match = false;
            let steps = read(dfa, text, (at, last), self, |_| {
                is_match = true;
                false
            });
            body.steps += RUN_STEPS + steps;
            is_match
        } else {
            self.mark_all(&mut body, number, text);
            body.marks.contains(at)
        };
        self.bodies[number] = Some(body);
        is_match
    }

    #[cold]
    fn mark_all(&mut self, body: &mut Body, number: usize, text: &[u8]) {
        body.marks.reset(text.len());
        body.marked_in = self.text_number;
        if let Some(pass) = &mut body.quick_pass {
            return pass(text, &mut body.marks);
        }
        let pass = body.over_text.get_or_insert_with(|| {
            let own = &self.setup.looks.bodies[number];
            let direction = Direction::reverse_if(!own.behind);
            ExactPass::new(&own.tree, direction, &self.setup)
        });
        pass.mark(text, 0..text.len(), self, &mut body.marks);
    }
}

impl Oracle for Looks<'_> {
    #[inline]
    fn matches(&mut self, body: u16, text: &[u8], at: usize) -> bool {
        match &self.bodies[usize::from(body)] {
            Some(own) if own.marked_in == self.text_number => own.marks.contains(at),
            _ => self.work_out(body.into(), text, at),
        }
    }
}

/// Marks every end of a match by reading forwards, or every start by reading backwards.
pub struct ExactPass(Dfa);

impl ExactPass {
    pub fn new(tree: &Node, direction: Direction, setup: &Setup) -> Self {
        let nfa = Arc::new(Nfa::of(tree, direction, Order::Free));
        let mut dfa = Dfa::new(nfa, Mode::Unanchored, setup);
        dfa.is_last_resort = true;
        Self(dfa)
    }

    pub fn mark(&mut self, text: &[u8], window: Span, looks: &mut Looks, marks: &mut Positions) {
        let ends = match self.0.nfa.direction {
            Direction::Forward => (window.start, window.end),
            Direction::Reverse => (window.end, window.start),
        };
        read(&mut self.0, text, ends, looks, |at| {
            marks.insert(at);
            true
        });
    }
}

/// Runs `dfa` from position `first` to `last`, for as long as it lives and `on_match` returns true.
/// Returns how many bytes it read.
#[inline(always)]
fn read(
    dfa: &mut Dfa,
    text: &[u8],
    (first, last): (usize, usize),
    looks: &mut Looks,
    mut on_match: impl FnMut(usize) -> bool,
) -> usize {
    let is_forward = dfa.nfa.direction == Direction::Forward;
    let can_die = dfa.mode != Mode::Unanchored;
    let mut state = dfa.entry(text, first);
    let mut at = first;
    let mut pace = Pace::from(0);
    loop {
        let (next, after) = if is_forward && at < text.len() {
            let (next, len) = dfa.step_forward_asking(state, text, at, looks);
            (next, at + len)
        } else if !is_forward && at > 0 {
            let (next, len) = dfa.step_backward_asking(state, text, at, looks);
            (next, at - len)
        } else {
            (dfa.step_asking(state, EDGE, text, at, looks), at)
        };
        let is_at_last = if is_forward { at >= last } else { at <= last };
        let is_over = is_at_last || can_die && next == dfa.dead;
        if follows_match(next) && !on_match(at)
            || is_over
            || pace.is_cancelled_at(at.abs_diff(first))
        {
            dfa.scanned += at.abs_diff(first);
            return at.abs_diff(first);
        }
        state = next;
        at = after;
    }
}
