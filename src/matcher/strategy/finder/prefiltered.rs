//! Confirms what a filter finds, around the place where it found it.

use super::cache::FinderCache;
use crate::bytes::{MAX_REACH, Span};
use crate::matcher::accelerators::Accelerator;
use crate::matcher::automata::Want;
use crate::matcher::literal::prefilter::{Evidence, Hit, Prefilter};
use crate::matcher::results::Positions;
use crate::matcher::setup::{Marking, Target};

/// Windows closer than this are read as one.
const NEAR: usize = 8;
/// When lines are wanted, a window this long is read before it grows further: one match may settle
/// the line. The next window overlaps it by a match, so it must be several matches long too.
const LONG_WINDOW: usize = 2 << 10;
const MATCHES_PER_WINDOW: usize = 4;
/// Hits closer than this suggest that more follow in the line.
const CROWDED: usize = 96;
/// The steps for each byte passed that tries at a prefix may take.
const STEPS_PER_BYTE: usize = 4;
/// Where marks are confirmed later, at most so many prefixes in a row are marked without a try.
const MAX_UNTRIED: usize = 15;

struct Confirmer<'c, 'f> {
    cache: &'c mut FinderCache<'f>,
    text: &'c [u8],
    lines: Span,
    target: Target,
    marks: &'c mut Positions,
    /// Text around the latest hits that is still to be read.
    window: Option<Span>,
    /// Hits before this add nothing to the window.
    covered: usize,
    last_hit: usize,
    steps_before: usize,
    /// How many tries in a row have succeeded, and how many of the next prefixes need none.
    successes: usize,
    untried: usize,
    max_untried: usize,
}

/// Adds the marks for `lines`, which run from the first position of one line to the last of
/// another.
pub fn mark(cache: &mut FinderCache, filter: &Prefilter, lines: Span, marking: &mut Marking) {
    let text = marking.text;
    let target = marking.target;
    let marks = &mut *marking.marks;
    let tries = filter.evidence == Evidence::Prefix;
    let steps_before = if tries { cache.anchored().steps } else { 0 };
    let setup = cache.setup;
    let may_leave_untried =
        cache.plan.is_confirmed_later && setup.tuning.uses(Accelerator::UntriedPrefixes);
    let mut own = Confirmer {
        cache,
        text,
        lines: lines.clone(),
        target,
        marks,
        window: None,
        covered: 0,
        last_hit: 0,
        steps_before,
        successes: 0,
        untried: 0,
        max_untried: if may_leave_untried { MAX_UNTRIED } else { 0 },
    };
    let searched = lines.start..text.len().min(lines.end + 1);
    match (filter.evidence, target) {
        (Evidence::Match, Target::Starts) => {
            filter.scan(text, searched, setup, |hit| own.take_start(hit))
        }
        (Evidence::Match, _) => filter.scan(text, searched, setup, |hit| own.take_line(hit)),
        (Evidence::Prefix, _) => filter.scan(text, searched, setup, |hit| own.try_prefix(hit)),
        (Evidence::Part, _) => filter.scan(text, searched, setup, |hit| own.widen(hit.inside)),
    }
    own.read_window();
}

/// Each method that takes a hit returns where the search goes on, or `None` to end it.
impl Confirmer<'_, '_> {
    #[inline(always)]
    fn take_start(&mut self, hit: Hit) -> Option<usize> {
        match hit.start {
            Some(start) => self.marks.insert(start),
            // Other matches may start in the window too, so no hit is skipped.
            None => _ = self.widen(hit.inside),
        }
        Some(0)
    }

    #[inline(always)]
    fn take_line(&mut self, hit: Hit) -> Option<usize> {
        if hit.start.is_none() {
            return self.widen(hit.inside);
        }
        self.marks.insert(hit.inside);
        // Finding the end of the line pays only where that is likely to skip other hits.
        let last_hit = std::mem::replace(&mut self.last_hit, hit.inside);
        let is_crowded = hit.inside.abs_diff(last_hit) < CROWDED;
        if is_crowded || self.target == Target::FirstLine {
            self.after_line(hit.inside)
        } else {
            Some(0)
        }
    }

    #[inline(always)]
    fn after_line(&self, at: usize) -> Option<usize> {
        (self.target != Target::FirstLine).then(|| self.cache.setup.line_last(self.text, at) + 1)
    }

    #[inline(always)]
    fn try_prefix(&mut self, hit: Hit) -> Option<usize> {
        let start = hit.start?;
        let setup = self.cache.setup;
        if !setup.encoding.is_boundary(self.text, start) {
            return Some(0);
        }
        if self.untried > 0 {
            self.untried -= 1;
            self.marks.insert(start);
            return Some(0);
        }
        let anchored = self.cache.anchored();
        if anchored.steps - self.steps_before
            > setup.tuning.wasted_steps + STEPS_PER_BYTE * (hit.inside - self.lines.start)
        {
            // The tries cost more than reading all the rest would. Sequences are probed at
            // different places, so a start a little before this one may still be due.
            let earliest = start.saturating_sub(MAX_REACH).max(self.lines.start);
            let first = (0..=earliest).rfind(|&at| setup.encoding.is_boundary(self.text, at))?;
            self.window = Some(first..self.lines.end);
            return None;
        }
        if anchored.forward(self.text, start, Want::Any).is_none() {
            self.successes = 0;
            return Some(0);
        }
        // Where every `[` has started a match of `\[.*?\]`, more tries would rule little out.
        self.untried = self.successes.min(self.max_untried);
        self.successes += 1;
        self.marks.insert(start);
        match self.target {
            Target::Starts => Some(0),
            Target::Lines | Target::FirstLine => self.after_line(start),
        }
    }

    /// Makes the window take in every match that touches the byte at `at`.
    #[inline]
    fn widen(&mut self, at: usize) -> Option<usize> {
        if at < self.covered {
            return Some(self.covered);
        }
        let setup = self.cache.setup;
        let len = self.window.as_ref().map_or(0, Span::len);
        let reach = self.cache.reach.as_ref()?;
        let long_len = LONG_WINDOW.max(MATCHES_PER_WINDOW * reach.longest.unwrap_or(0));
        let is_long = self.target != Target::Starts && len > long_len;
        let known = self.window.clone().filter(|_| !is_long).unwrap_or(0..0);
        let start = reach.start(self.text, at, known.end, setup);
        let (end, covered) = reach.end(self.text, at, &known, setup);
        self.covered = covered;
        match &mut self.window {
            Some(window) if !is_long && start <= window.end + NEAR => {
                window.end = window.end.max(end)
            }
            _ => {
                let found = self.read_window().filter(|_| self.target != Target::Starts);
                if let Some(found) = found {
                    let next_line = self.after_line(found)?;
                    if at < next_line {
                        self.covered = next_line;
                        return Some(next_line);
                    }
                }
                self.window = Some(start..end);
            }
        }
        Some(self.covered)
    }

    /// Returns a mark in the window, if it has one.
    #[inline]
    fn read_window(&mut self) -> Option<usize> {
        let window = self.window.take()?;
        let mut marking = Marking::new(self.text, self.target, self.marks);
        self.cache.mark_window(window.clone(), &mut marking);
        self.marks.next_within(window.start, window.end)
    }
}
