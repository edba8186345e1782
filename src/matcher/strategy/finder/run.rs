//! Runs the strategy that the chooser picks, and times it.

use std::fmt;

use super::cache::FinderCache;
use super::chooser::StrategyChooser;
use super::{lengths, prefiltered};
use crate::bytes::Span;
use crate::matcher::analysis::Reach;
use crate::matcher::automata::Direction;
use crate::matcher::literal::prefilter::{Prefilter, Sample};
use crate::matcher::plan::{Estimate, FinderPlan};
use crate::matcher::results::Positions;
use crate::matcher::setup::{Marking, Setup, Target};
use crate::matcher::tuning::StrategyKind;

/// Prefilters are chosen anew each time that the text seen has grown this many times.
const PLANNING_GROWTH: usize = 8;
const COUNTED_BRANCHES: usize = 4096;
/// Of short texts, one in so many is timed.
const TIMED_SHARE: usize = 4;
/// Nanoseconds for a cycle, and for building one transition.
const CYCLE: f32 = 0.3;
const BUILDING: f32 = 400.0;

enum Strategy {
    Planned(StrategyKind),
    /// Vector searches, mostly just one, find what every match must hold, and each hit is confirmed.
    Prefilters(Vec<Prefilter>),
}

impl fmt::Display for Strategy {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Planned(kind) => kind.fmt(formatter),
            Self::Prefilters(filters) => formatter.write_str(&Prefilter::describe_all(filters)),
        }
    }
}

/// One thread's finders for a part, and the marks that they make together.
pub struct Finders<'f> {
    finders: Vec<Finder<'f>>,
    marks: Positions,
}

impl<'f> Finders<'f> {
    pub fn new(plans: &'f [FinderPlan], setup: &'f Setup) -> Self {
        let finders = plans.iter().map(|own| Finder::new(own, setup)).collect();
        let marks = Positions::default();
        Self { finders, marks }
    }

    /// Starts must be asked for always or never.
    pub fn mark(&mut self, text: &[u8], target: Target) -> &Positions {
        let mut marks = std::mem::take(&mut self.marks);
        marks.reset(text.len());
        self.add_marks(text, target, &mut marks);
        self.marks = marks;
        &self.marks
    }

    pub fn add_marks(&mut self, text: &[u8], target: Target, marks: &mut Positions) {
        for finder in &mut self.finders {
            finder.mark(&mut Marking::new(text, target, marks));
        }
    }

    #[inline(always)]
    pub fn marks(&self) -> &Positions {
        &self.marks
    }
}

struct Finder<'f> {
    cache: FinderCache<'f>,
    chooser: StrategyChooser<'f, Strategy>,
    sample: Sample,
    /// The bytes seen, and the texts since the first planning.
    seen: usize,
    texts: usize,
    next_planning: usize,
    is_planned: bool,
}

impl<'f> Finder<'f> {
    fn new(plan: &'f FinderPlan, setup: &'f Setup) -> Self {
        let tuning = &setup.tuning;
        // A long list gets no prefilter, however many nodes it has.
        let mut nodes = 0;
        for child in plan.tree.children().take(COUNTED_BRANCHES) {
            child.visit(&mut |_| nodes += 1);
        }
        Self {
            cache: FinderCache::new(plan, setup),
            chooser: StrategyChooser::new(tuning),
            sample: Sample::new(),
            seen: 0,
            texts: 0,
            next_planning: tuning.planning_bytes + tuning.bytes_per_node * nodes,
            is_planned: false,
        }
    }

    fn mark(&mut self, marking: &mut Marking) {
        let setup = self.cache.setup;
        let text = marking.text;
        let whole = 0..setup.last_position(text);
        self.seen += text.len();
        if self.seen >= self.next_planning {
            // A text that is one huge line gets no trials, so it rests on its sample.
            self.sample.take(text, (text.len() >> 16).max(16));
            self.plan();
        } else if !self.is_planned {
            let strategy = Strategy::Planned(self.cache.plan.strategies[0].0);
            return run(&mut self.cache, &strategy, whole, marking);
        } else if text.len() >= setup.tuning.trial_bytes {
            self.sample.take(text, 1);
        }

        let mut from = 0;
        if let Some(challenger) = self.chooser.challenger(self.seen, text.len()) {
            // A trial cannot stop inside a line, and must stay short.
            let most = 4 * setup.tuning.trial_bytes;
            let near = &text[..text.len().min(most + 1)];
            let end = setup.line_last(near, setup.tuning.trial_bytes.min(whole.end));
            if end < most {
                let time = self.run_timed(challenger, 0..end, marking);
                self.chooser
                    .record_trial(challenger, time, end + 1, self.seen);
                from = end + 1;
            }
        }
        let is_settled = marking.target == Target::FirstLine
            && marking.marks.next(0).is_some_and(|first| first < from);
        if from <= whole.end && !is_settled {
            let best = self.chooser.best();
            // Timing every small file of a tree would cost more than it could save.
            self.texts += 1;
            if text.len() < setup.tuning.trial_bytes && !self.texts.is_multiple_of(TIMED_SHARE) {
                let strategy = self.chooser.strategy(best);
                return run(&mut self.cache, strategy, from..whole.end, marking);
            }
            let time = self.run_timed(best, from..whole.end, marking);
            self.chooser.record(best, time, text.len() - from);
        }
    }

    fn plan(&mut self) {
        let setup = self.cache.setup;
        let plan = self.cache.plan;
        self.next_planning = self.seen.saturating_mul(PLANNING_GROWTH);
        if !std::mem::replace(&mut self.is_planned, true) {
            for &(kind, estimate) in &plan.strategies {
                self.chooser.enter(Strategy::Planned(kind), estimate);
            }
        }
        let tuning = &setup.tuning;
        if tuning.forced_strategy == Some(plan.strategies[0].0) {
            return;
        }
        let filters = plan.prefilters(&mut self.sample, setup);
        if filters.is_empty() {
            return;
        }
        self.chooser.retain(|strategy| {
            matches!(strategy, Strategy::Planned(_)) && !tuning.forces_prefilter
        });
        let reach = || Reach::of(&plan.tree, setup);
        self.cache.reach.get_or_insert_with(reach);
        for (filter, cycles) in filters {
            let estimate = Estimate {
                time: CYCLE * cycles,
                floor: 0.12,
                setup_cost: 0.0,
            };
            self.chooser.enter(Strategy::Prefilters(filter), estimate);
        }
    }

    /// Returns the time a byte, or `None` if the strategy may have stopped early.
    fn run_timed(&mut self, index: usize, lines: Span, marking: &mut Marking) -> Option<f32> {
        let clock = self.cache.setup.tuning.clock;
        let (transitions_before, explosions_before) = self.cache.dfa_work();
        let started = clock();
        let strategy = self.chooser.strategy(index);
        run(&mut self.cache, strategy, lines.clone(), marking);
        let time = (clock() - started).as_nanos() as f32;
        if marking.target == Target::FirstLine && !marking.marks.is_empty() {
            return None;
        }
        // Transitions that stay in the cache are paid for only once.
        let (transitions, explosions) = self.cache.dfa_work();
        let built = transitions.saturating_sub(transitions_before);
        let kept = if explosions == explosions_before {
            built
        } else {
            0
        };
        Some((time - BUILDING * kept as f32).max(time / 16.0) / (lines.len() + 1) as f32)
    }
}

/// `lines` runs from the first position of one line to the last of another.
fn run(cache: &mut FinderCache, strategy: &Strategy, lines: Span, marking: &mut Marking) {
    cache.start_text();
    match strategy {
        Strategy::Prefilters(filters) => {
            for filter in filters {
                prefiltered::mark(cache, filter, lines.clone(), marking);
            }
        }
        Strategy::Planned(StrategyKind::HashedLiterals) => cache.mark_by_hashing(lines, marking),
        Strategy::Planned(StrategyKind::LineLengths)
            if let Some(own) = &cache.plan.line_lengths =>
        {
            lengths::mark(cache, own, lines, marking)
        }
        Strategy::Planned(StrategyKind::ForwardDfa) if marking.target == Target::Starts => {
            cache.mark_starts_in_matching_lines(lines, marking)
        }
        Strategy::Planned(kind) => {
            let direction = Direction::reverse_if(*kind == StrategyKind::ReverseDfa);
            cache.unanchored(direction).mark(lines, marking)
        }
    }
}
