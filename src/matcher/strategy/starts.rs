//! Gives the positions at which matches of regular patterns start, in order.

use std::sync::Arc;

use super::finder::Finders;
use crate::bytes::Span;
use crate::cancel::Pace;
use crate::matcher::analysis::Order;
use crate::matcher::automata::{AnchoredDfa, Direction, ExactPass, Looks, Nfa, Want};
use crate::matcher::plan::{ConfirmationPlan, StartsPlan};
use crate::matcher::results::Positions;
use crate::matcher::setup::{Setup, Target};
use crate::syntax::LookTest;

/// What it costs to begin a try, in steps.
pub const TRY_STEPS: usize = 4;

pub struct StartFinder<'s> {
    finders: Finders<'s>,
    confirmer: Option<Box<Confirmer<'s>>>,
}

impl<'s> StartFinder<'s> {
    pub fn new(plan: &'s StartsPlan, setup: &'s Setup) -> Self {
        let confirmation = plan.confirmation.as_ref();
        Self {
            finders: Finders::new(&plan.finders, setup),
            confirmer: confirmation.map(|plan| Box::new(Confirmer::new(plan, setup))),
        }
    }

    /// Prepares for calls of `next`.
    pub fn mark(&mut self, text: &[u8]) {
        self.finders.mark(text, Target::Starts);
        if let Some(confirmer) = &mut self.confirmer {
            confirmer.start_text();
        }
    }

    /// The first start from `from` on, which is not before the last one given.
    #[inline(always)]
    pub fn next(&mut self, text: &[u8], from: usize) -> Option<usize> {
        let marks = self.finders.marks();
        match &mut self.confirmer {
            None => marks.next(from),
            Some(confirmer) => confirmer.next(marks, text, from),
        }
    }

    /// The end of the match from the last start given, if confirming that has found it.
    #[inline(always)]
    pub fn take_end(&mut self) -> Option<usize> {
        self.confirmer.as_mut()?.end.take()
    }

    /// The oracle for the current text, if the patterns may need one.
    #[inline(always)]
    pub fn looks(&mut self) -> Option<&mut Looks<'s>> {
        Some(&mut self.confirmer.as_mut()?.looks)
    }
}

/// Tries that fail could read a line again and again. Once they have cost as much as reading all of it
/// from the first of them on, one pass marks the true starts in the rest.
struct Confirmer<'s> {
    plan: &'s ConfirmationPlan,
    setup: &'s Setup,
    looks: Looks<'s>,
    anchored: Option<AnchoredDfa>,
    end: Option<usize>,
    /// From the first try that failed in the latest such line to its last position, and what tries
    /// have cost there.
    tried: Option<Span>,
    wasted_steps: usize,
    pass: Option<ExactPass>,
    true_starts: Positions,
    /// The starts are known for the positions before this.
    known_until: usize,
}

impl<'s> Confirmer<'s> {
    fn new(plan: &'s ConfirmationPlan, setup: &'s Setup) -> Self {
        let mut looks = Looks::new(setup);
        for (body, finders) in &plan.quick_passes {
            let mut finders = Finders::new(finders, setup);
            looks.set_quick_pass(
                *body,
                Box::new(move |text, marks| finders.add_marks(text, Target::Starts, marks)),
            );
        }
        Self {
            plan,
            setup,
            looks,
            anchored: None,
            end: None,
            tried: None,
            wasted_steps: 0,
            pass: None,
            true_starts: Positions::default(),
            known_until: 0,
        }
    }

    fn start_text(&mut self) {
        self.looks.start_text();
        self.anchored.iter_mut().for_each(AnchoredDfa::start_text);
        self.tried = None;
        self.known_until = 0;
    }

    fn next(&mut self, marks: &Positions, text: &[u8], mut from: usize) -> Option<usize> {
        let (least, most) = self.plan.shift.clone().into_inner();
        let mut pace = Pace::from(from);
        while !pace.is_cancelled_at(from) {
            if from < self.known_until {
                if let Some(start) = self.true_starts.next(from) {
                    return Some(start);
                }
                from = self.known_until;
            }
            let start = from.max(marks.next(from.saturating_sub(most))? + least);
            if start > self.setup.last_position(text) {
                break;
            }
            if self.setup.encoding.is_boundary(text, start) && self.is_start(text, start) {
                return Some(start);
            }
            from = start + 1;
        }
        None
    }

    #[inline]
    fn is_start(&mut self, text: &[u8], start: usize) -> bool {
        let Self { plan, setup, .. } = *self;
        let holds = |&test: &LookTest| self.looks.holds(test, text, start);
        if !plan.tests.iter().all(holds) {
            return false;
        }
        let Some(tree) = &plan.tree else {
            return true;
        };
        let anchored = self.anchored.get_or_insert_with(|| {
            let nfa = Nfa::of(tree, Direction::Forward, plan.order);
            AnchoredDfa::new(Arc::new(nfa), plan.order, setup)
        });
        let steps_before = anchored.steps;
        let finds_end = plan.order == Order::Kept;
        let want = if finds_end { Want::Last } else { Want::Any };
        if let Some(end) = anchored.forward_asking(text, start, want, &mut self.looks) {
            self.end = (want == Want::Last).then_some(end);
            return true;
        }
        let known = self.tried.take().filter(|tried| start <= tried.end);
        let tried = self.tried.insert(known.unwrap_or_else(|| {
            self.wasted_steps = 0;
            start..setup.line_last(text, start)
        }));
        let line_last = tried.end;
        // The first try in a line may be the only one.
        let is_first = self.wasted_steps == 0;
        self.wasted_steps += TRY_STEPS + anchored.steps - steps_before;
        if !is_first && self.wasted_steps > tried.len() + setup.tuning.look_steps / 16 {
            if self.known_until == 0 {
                self.true_starts.reset(text.len());
            }
            let new = || ExactPass::new(tree, Direction::Reverse, setup);
            let pass = self.pass.get_or_insert_with(new);
            let marks = &mut self.true_starts;
            pass.mark(text, start..line_last, &mut self.looks, marks);
            self.known_until = line_last + 1;
        }
        false
    }
}
