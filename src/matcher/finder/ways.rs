//! Runs the way that the chooser picks, and times it.

use std::fmt;

use super::filtered;
use super::tools::{Shared, Tools};
use crate::bytes::Span;
use crate::matcher::analysis::Reach;
use crate::matcher::automata::Direction;
use crate::matcher::plan::{Chooser, Estimate};
use crate::matcher::prefilter::{self, Filter, Sample};
use crate::matcher::results::Positions;
use crate::matcher::setup::{Setup, Target, WayKind};

/// Filters are chosen anew each time that the text seen has grown this many times.
const PLANNING_GROWTH: usize = 8;
/// Of short texts, one in so many is timed.
const TIMED_SHARE: usize = 4;
/// Nanoseconds for a cycle, and for building one transition.
const CYCLE: f32 = 0.3;
const BUILDING: f32 = 400.0;

struct Way {
    kind: WayKind,
    filter: Option<Box<Filter>>,
}

impl fmt::Display for Way {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        match &self.filter {
            Some(filter) => filter.fmt(formatter),
            None => write!(formatter, "{:?}", self.kind),
        }
    }
}

/// One thread's finders for a part, and the marks that they make together.
pub struct Finders<'f> {
    finders: Vec<Finder<'f>>,
    marks: Positions,
}

impl<'f> Finders<'f> {
    pub fn new(shared: &'f [Shared], setup: &'f Setup) -> Self {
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
        self.marks.reset(text.len());
        for finder in &mut self.finders {
            finder.mark(text, target, &mut self.marks);
        }
        &self.marks
    }

    #[inline(always)]
    pub fn marks(&self) -> &Positions {
        &self.marks
    }
}

struct Finder<'f> {
    tools: Tools<'f>,
    chooser: Chooser<'f, Way>,
    sample: Sample,
    /// The bytes seen, and the texts since the first planning.
    seen: usize,
    texts: usize,
    next_planning: usize,
    is_planned: bool,
}

impl<'f> Finder<'f> {
    fn new(shared: &'f Shared, setup: &'f Setup) -> Self {
        let sought = &shared.sought;
        let tuning = &setup.tuning;
        let mut nodes = 0;
        if !sought.has_pivots {
            sought.tree.visit(&mut |_| nodes += 1);
        }
        Self {
            tools: Tools::new(shared, setup),
            chooser: Chooser::new(tuning),
            sample: Sample::new(),
            seen: 0,
            texts: 0,
            next_planning: tuning.planning_bytes + tuning.bytes_per_node * nodes,
            is_planned: false,
        }
    }

    fn mark(&mut self, text: &[u8], target: Target, marks: &mut Positions) {
        let setup = self.tools.setup;
        let whole = 0..setup.last_position(text);
        self.seen += text.len();
        if self.seen >= self.next_planning {
            // A text that is one huge line gets no trials, so it rests on its sample.
            self.sample.take(text, (text.len() >> 16).max(16));
            self.plan(target);
        } else if !self.is_planned {
            let way = Way {
                kind: self.tools.shared.sought.ways[0].0,
                filter: None,
            };
            return run(&mut self.tools, &way, text, whole, target, marks);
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
                    &mut self.tools,
                    self.chooser.way(best),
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

    fn plan(&mut self, target: Target) {
        let setup = self.tools.setup;
        let sought = &self.tools.shared.sought;
        self.next_planning = self.seen.saturating_mul(PLANNING_GROWTH);
        if !std::mem::replace(&mut self.is_planned, true) {
            for &(kind, estimate) in &sought.ways {
                self.chooser.enter(Way { kind, filter: None }, estimate);
            }
        }
        if !sought.has_pivots {
            let filters = prefilter::candidates(&sought.tree, target, &mut self.sample, setup);
            if !filters.is_empty() {
                self.chooser.retain(|way| way.filter.is_none());
                self.tools
                    .reach
                    .get_or_insert_with(|| Reach::of(&sought.tree, setup));
            }
            for (filter, cycles) in filters {
                let way = Way {
                    kind: WayKind::Filter,
                    filter: Some(Box::new(filter)),
                };
                self.chooser.enter(
                    way,
                    Estimate {
                        time: CYCLE * cycles,
                        floor: 0.12,
                        entry_fee: 0.0,
                    },
                );
            }
        }
        if let Some(forced) = setup.tuning.forced_way
            && self.chooser.ways().any(|way| way.kind == forced)
        {
            self.chooser.retain(|way| way.kind == forced);
        }
    }

    /// Returns the time a byte, or `None` if the way may have stopped early.
    fn run_timed(
        &mut self,
        index: usize,
        text: &[u8],
        lines: Span,
        target: Target,
        marks: &mut Positions,
    ) -> Option<f32> {
        let clock = self.tools.setup.tuning.clock;
        let (transitions_before, explosions_before) = self.tools.investment();
        let started = clock();
        run(
            &mut self.tools,
            self.chooser.way(index),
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
        let (transitions, explosions) = self.tools.investment();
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
    tools: &mut Tools,
    way: &Way,
    text: &[u8],
    lines: Span,
    target: Target,
    marks: &mut Positions,
) {
    tools.start_text();
    match (&way.filter, way.kind) {
        (Some(filter), _) => filtered::mark(tools, filter, text, lines, target, marks),
        (None, WayKind::Forward) if target == Target::Starts => {
            tools.mark_starts_in_matching_lines(text, lines, marks)
        }
        (None, WayKind::Forward) => tools
            .marker(Direction::Forward)
            .mark(text, lines, target, marks),
        (None, WayKind::Backward | WayKind::Filter) => tools
            .marker(Direction::Backward)
            .mark(text, lines, target, marks),
        (None, WayKind::EachLine) => tools
            .marker(Direction::Forward)
            .mark_each_line(text, lines, target, marks),
        (None, WayKind::LineStarts) => tools.try_line_starts(text, lines, target, marks),
        (None, WayKind::Pivots) => tools.mark_by_pivots(text, lines, target, marks),
    }
}
