//! Splits a match of a regular pattern into groups by the POSIX rule.
//!
//! From the top down, each subpattern gets the longest text after which the rest can still finish.
//! One backward pass over a node's text finds, at each offset, the steps from which it can finish.
//! A forward run that keeps to those steps ends exactly at its answer, so each level of nesting is
//! linear.
//!
//! ```text
//! (a|ab)(c|bcd)(d*) on abcd    after `a` and after `ab` the rest can still finish
//! group 1 takes `ab`           the longer; then only `c` is viable for group 2
//! ```

use std::sync::Arc;

use super::nfa::{Nfa, Shape, ShapeKind, Step};
use crate::bytes::{FastMap, Span};
use crate::locale::{Char, Locale};
use crate::syntax::{Assertion, Node, Side};

/// What is learned on one match is kept for the next, up to this many steps and moves.
const KEPT_ENTRIES: usize = 1 << 17;

pub struct CaptureNfa {
    nfa: Nfa,
    shape: Shape,
    /// For each step, those that lead to it without taking a character.
    predecessors: Vec<Vec<u32>>,
}

impl CaptureNfa {
    pub fn new(tree: &Node) -> Self {
        let (nfa, shape) = Nfa::with_shape(tree);
        let mut predecessors = vec![Vec::new(); nfa.steps.len()];
        for (at, step) in (0..).zip(&nfa.steps) {
            step.successors(at, |_| true)
                .for_each(|to| predecessors[to as usize].push(at));
        }
        Self {
            nfa,
            shape,
            predecessors,
        }
    }
}

/// An index into `PosixCaptures::sets`.
type SetId = u32;

/// A backward move inside a node's steps: the set after a character, and what is around it.
#[derive(PartialEq, Eq, Hash)]
struct Move {
    steps: (u32, u32),
    after: Option<(SetId, Char)>,
    sides: (Side, Side),
}

pub struct PosixCaptures<'n> {
    automaton: &'n CaptureNfa,
    locale: &'n Locale,
    /// Sorted sets of steps.
    sets: Vec<Arc<[u32]>>,
    set_ids: FastMap<Arc<[u32]>, SetId>,
    moves: FastMap<Move, SetId>,
    entries: usize,
    /// For each offset from `origin`, the steps from which the current node can finish.
    viable: Vec<SetId>,
    origin: usize,
    /// A step is visited in the current closure if its stamp is `stamp`.
    stamps: Vec<u64>,
    stamp: u64,
    pending: Vec<u32>,
    threads: Vec<u32>,
}

impl<'n> PosixCaptures<'n> {
    pub fn new(automaton: &'n CaptureNfa, locale: &'n Locale) -> Self {
        Self {
            automaton,
            locale,
            sets: Vec::new(),
            set_ids: FastMap::default(),
            moves: FastMap::default(),
            entries: 0,
            viable: Vec::new(),
            origin: 0,
            stamps: vec![0; automaton.nfa.steps.len()],
            stamp: 0,
            pending: Vec::new(),
            threads: Vec::new(),
        }
    }

    /// Sets the groups of the match `span` from 1 on, as far as `groups` has room.
    pub fn split(&mut self, line: &[u8], span: Span, groups: &mut [Option<Span>]) {
        let mut work = vec![(&self.automaton.shape, span)];
        while let Some((shape, span)) = work.pop() {
            match &shape.kind {
                ShapeKind::Groupless => {}
                ShapeKind::Group(number, body) => {
                    if let Some(group) = groups.get_mut(*number as usize - 1) {
                        *group = Some(span.clone());
                        work.push((body, span));
                    }
                }
                ShapeKind::Concat(items) => {
                    self.find_viable(line, shape, span.clone());
                    let mut at = span.start;
                    for item in items {
                        let end = self.longest(line, item, at);
                        work.push((item, at..end));
                        at = end;
                    }
                }
                ShapeKind::Alt(branches) => {
                    self.find_viable(line, shape, span.clone());
                    let is_viable = |branch: &&Shape| self.is_viable(branch.start, span.start);
                    let first = branches.iter().find(is_viable);
                    work.extend(first.map(|branch| (branch, span)));
                }
                ShapeKind::Repeat { copies, min } => {
                    self.find_viable(line, shape, span.clone());
                    work.extend(self.last_pass(line, copies, *min, span));
                }
            }
        }
    }

    fn last_pass(
        &mut self,
        line: &[u8],
        copies: &'n [Shape],
        min: usize,
        span: Span,
    ) -> Option<(&'n Shape, Span)> {
        let mut at = span.start;
        let mut last = None;
        for pass in 0.. {
            let copy = &copies[pass.min(copies.len() - 1)];
            // One empty pass counts as longer than none.
            if pass >= min && at == span.end && !(pass == 0 && self.is_viable(copy.start, at)) {
                break;
            }
            let end = self.longest(line, copy, at);
            last = Some((copy, at..end));
            at = end;
        }
        last
    }

    fn is_viable(&self, step: u32, at: usize) -> bool {
        let viable = &self.sets[self.viable[at - self.origin] as usize];
        viable.binary_search(&step).is_ok()
    }

    fn is_first_visit(&mut self, step: u32) -> bool {
        std::mem::replace(&mut self.stamps[step as usize], self.stamp) != self.stamp
    }

    fn find_viable(&mut self, line: &[u8], shape: &Shape, span: Span) {
        if self.entries > KEPT_ENTRIES {
            *self = Self::new(self.automaton, self.locale);
        }
        self.origin = span.start;
        self.viable.clear();
        self.viable.resize(span.len() + 1, 0);
        let wants = self.automaton.nfa.wants;
        let locale = self.locale;
        let mut at = span.end;
        let mut after = None;
        loop {
            let sides = [Side::before, Side::after]
                .map(|side| side(line, at, wants, locale))
                .into();
            let step = Move {
                steps: (shape.start, shape.end),
                after,
                sides,
            };
            let known = self.moves.get(&step).copied();
            let set = known.unwrap_or_else(|| self.move_back(step));
            self.viable[at - span.start] = set;
            if at == span.start {
                return;
            }
            let (c, len) = locale.encoding().decode_before(line, at);
            at -= len;
            after = Some((set, c));
        }
    }

    fn move_back(&mut self, step: Move) -> SetId {
        let nfa = &self.automaton.nfa;
        let predecessors = &self.automaton.predecessors;
        let (start, end) = step.steps;
        match step.after {
            None => self.pending.push(end),
            Some((set, c)) => {
                let takes = |&from: &u32| nfa.takes(from, c, self.locale);
                let later = self.sets[set as usize].iter().filter(|&&to| to > start);
                self.pending.extend(later.map(|to| to - 1).filter(takes));
            }
        }
        self.stamp += 1;
        let mut set = Vec::new();
        while let Some(to) = self.pending.pop() {
            if self.is_first_visit(to) {
                set.push(to);
                let leads_on = |&from: &u32| {
                    let holds = |assertion: Assertion| assertion.holds(step.sides.0, step.sides.1);
                    let mut successors = nfa.steps[from as usize].successors(from, holds);
                    (start..end).contains(&from) && successors.next().is_some()
                };
                self.pending
                    .extend(predecessors[to as usize].iter().copied().filter(leads_on));
            }
        }
        set.sort_unstable();
        let id = *self.set_ids.entry(set.into()).or_insert_with_key(|set| {
            self.entries += set.len();
            self.sets.push(Arc::clone(set));
            self.sets.len() as SetId - 1
        });
        self.entries += 1;
        self.moves.insert(step, id);
        id
    }

    /// The furthest end of `shape`, begun at `at`, from which its parent can still finish.
    fn longest(&mut self, line: &[u8], shape: &Shape, mut at: usize) -> usize {
        let steps = &self.automaton.nfa.steps;
        let mut end = at;
        self.pending.push(shape.start);
        loop {
            self.stamp += 1;
            while let Some(step) = self.pending.pop() {
                if !self.is_first_visit(step) || !self.is_viable(step, at) {
                    continue;
                }
                if step == shape.end {
                    end = at;
                    continue;
                }
                // A viable assertion holds.
                self.pending
                    .extend(steps[step as usize].successors(step, |_| true));
                self.threads
                    .extend(steps[step as usize].atom().map(|_| step));
            }
            if self.threads.is_empty() || at + 1 == self.origin + self.viable.len() {
                self.threads.clear();
                return end;
            }
            let (c, len) = self.locale.encoding().decode(line, at);
            // A viable step takes this character, unless it is viable only by leaving.
            let takes = |&step: &u32| {
                matches!(steps[step as usize], Step::Take(_))
                    || self.automaton.nfa.takes(step, c, self.locale)
            };
            self.pending
                .extend(self.threads.drain(..).filter(takes).map(|step| step + 1));
            at += len;
        }
    }
}
