//! Runs the strategy that the chooser picks, and times it.

use std::fmt;

use super::cache::{FinderCache, SharedFinder};
use super::chooser::StrategyChooser;
use super::prefiltered;
use crate::bytes::Span;
use crate::matcher::analysis::Reach;
use crate::matcher::automata::Direction;
use crate::matcher::literal::prefilter::{Prefilter, Sample};
use crate::matcher::plan::Estimate;
use crate::matcher::results::Positions;
use crate::matcher::setup::{Setup, Target};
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
    pub fn new(shared: &'f [SharedFinder], setup: &'f Setup) -> Self {
        Self {
            finders: shared
                .iter()
                .map(|shared| Finder::new(shared, setup))
                .collect(),
            marks: Positions::default(),
        }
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
            finder.mark(text, target, marks);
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
    fn new(shared: &'f SharedFinder, setup: &'f Setup) -> Self {
        let plan = &shared.plan;
        let tuning = &setup.tuning;
        // A long list gets no prefilter, however many nodes it has.
        let mut nodes = 0;
        plan.tree
            .children()
            .take(COUNTED_BRANCHES)
            .for_each(|child| child.visit(&mut |_| nodes += 1));
        Self {
            cache: FinderCache::new(shared, setup),
            chooser: StrategyChooser::new(tuning),
            sample: Sample::new(),
            seen: 0,
            texts: 0,
            next_planning: tuning.planning_bytes + tuning.bytes_per_node * nodes,
            is_planned: false,
        }
    }

    fn mark(&mut self, text: &[u8], target: Target, marks: &mut Positions) {
        let setup = self.cache.setup;
        let whole = 0..setup.last_position(text);
        self.seen += text.len();
        if self.seen >= self.next_planning {
            // A text that is one huge line gets no trials, so it rests on its sample.
            self.sample.take(text, (text.len() >> 16).max(16));
            self.plan();
        } else if !self.is_planned {
            let strategy = Strategy::Planned(self.cache.shared.plan.strategies[0].0);
            return run(&mut self.cache, &strategy, text, whole, target, marks);
        } else if text.len() >= setup.tuning.trial_bytes {
            self.sample.take(text, 1);
        }

        let mut from = 0;
        if let Some(challenger) = self.chooser.challenger(self.seen, text.len()) {
            // A trial cannot stop inside a line, and must stay short.
            let most = 4 * setup.tuning.trial_bytes;
            let end = setup.line_last(
                &text[..text.len().min(most + 1)],
                setup.tuning.trial_bytes.min(whole.end),
            );
            if end < most {
                let time = self.run_timed(challenger, text, 0..end, target, marks);
                self.chooser
                    .record_trial(challenger, time, end + 1, self.seen);
                from = end + 1;
            }
        }
        if from <= whole.end
            && (target != Target::FirstLine || marks.next(0).is_none_or(|first| first >= from))
        {
            let best = self.chooser.best();
            // Timing every small file of a tree would cost more than it could save.
            self.texts += 1;
            if text.len() < setup.tuning.trial_bytes && !self.texts.is_multiple_of(TIMED_SHARE) {
                return run(
                    &mut self.cache,
                    self.chooser.strategy(best),
                    text,
                    from..whole.end,
                    target,
                    marks,
                );
            }
            let time = self.run_timed(best, text, from..whole.end, target, marks);
            self.chooser.record(best, time, text.len() - from);
        }
    }

    fn plan(&mut self) {
        let setup = self.cache.setup;
        let plan = &self.cache.shared.plan;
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
        self.cache
            .reach
            .get_or_insert_with(|| Reach::of(&plan.tree, setup));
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
    fn run_timed(
        &mut self,
        index: usize,
        text: &[u8],
        lines: Span,
        target: Target,
        marks: &mut Positions,
    ) -> Option<f32> {
        let clock = self.cache.setup.tuning.clock;
        let (transitions_before, explosions_before) = self.cache.dfa_work();
        let started = clock();
        run(
            &mut self.cache,
            self.chooser.strategy(index),
            text,
            lines.clone(),
            target,
            marks,
        );
        let time = (clock() - started).as_nanos() as f32;
        if target == Target::FirstLine && !marks.is_empty() {
            return None;
        }
        // Transitions that stay in the cache are paid for only once.
        let (transitions, explosions) = self.cache.dfa_work();
        let kept = if explosions == explosions_before {
            transitions.saturating_sub(transitions_before)
        } else {
            0
        };
        Some((time - BUILDING * kept as f32).max(time / 16.0) / (lines.len() + 1) as f32)
    }
}

/// `lines` runs from the first position of one line to the last of another.
fn run(
    cache: &mut FinderCache,
    strategy: &Strategy,
    text: &[u8],
    lines: Span,
    target: Target,
    marks: &mut Positions,
) {
    cache.start_text();
    let kind = match strategy {
        Strategy::Prefilters(filters) => {
            for filter in filters {
                prefiltered::mark(cache, filter, text, lines.clone(), target, marks);
            }
            return;
        }
        Strategy::Planned(kind) => kind,
    };
    match kind {
        StrategyKind::ForwardDfa if target == Target::Starts => {
            cache.mark_starts_in_matching_lines(text, lines, marks)
        }
        StrategyKind::ForwardDfa => cache
            .unanchored(Direction::Forward)
            .mark(text, lines, target, marks),
        StrategyKind::ReverseDfa => cache
            .unanchored(Direction::Reverse)
            .mark(text, lines, target, marks),
        StrategyKind::HashedLiterals => cache.mark_by_hashing(text, lines, target, marks),
    }
}
