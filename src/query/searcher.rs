//! One thread's use of a query. Each condition reads only the passages that passed those before it.

use super::narrowing::Narrowing;
use super::{Query, Scope};
use crate::bytes::line_end;
use crate::matcher::{Failure, Found, Goal, Lines, Matcher, Overrun, Reading, Searcher};

/// The required patterns are put in order of rarity on this much text, at ever longer intervals.
const SAMPLE_BYTES: usize = 32 << 10;
const SAMPLING_GROWTH: usize = 4;

pub struct QuerySearcher<'q> {
    required: Vec<Searcher<'q>>,
    forbidden: Vec<Searcher<'q>>,
    shown: Vec<Searcher<'q>>,
    query: &'q Query<'q>,
    /// Indexes into `required`, the rarest first. Those that may be too much for the backtracker
    /// come last and as given, so that the lines which they see never depend on a sample. If
    /// matches cross lines the main patterns stay first, since theirs make the passages.
    order: Vec<usize>,
    seen: usize,
    next_sampling: usize,
    narrowing: Narrowing,
    scratch: Found,
}

/// What a text has shown about one condition of `--scope=file`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Condition {
    Unseen,
    Seen,
    /// It was too much for the backtracker before it was seen.
    Failed(Overrun),
}

impl<'q> QuerySearcher<'q> {
    pub fn new(query: &'q Query) -> Self {
        let searchers = |matchers: &'q [Matcher]| matchers.iter().map(Matcher::searcher).collect();
        let mut order: Vec<usize> = (0..query.required.len()).collect();
        if !query.summary().crosses_lines {
            order.sort_by_key(|&index| query.required[index].summary.may_overrun);
        }
        Self {
            required: searchers(&query.required),
            forbidden: searchers(&query.forbidden),
            shown: searchers(&query.shown),
            query,
            order,
            seen: 0,
            next_sampling: 2 * SAMPLE_BYTES,
            narrowing: Narrowing::default(),
            scratch: Found::default(),
        }
    }

    /// Does what `Searcher::search` does. Under `Scope::File`, the input is taken to have passed.
    pub fn search(
        &mut self,
        text: &[u8],
        reading: Reading,
        goal: Goal,
        found: &mut Found,
    ) -> Result<(), Failure> {
        let result = self.find(text, reading, goal, found);
        self.conditions(text, reading, found, result)
    }

    fn has_conditions(&self) -> bool {
        self.required.len() + self.forbidden.len() > 1
    }

    /// The first step: the lines of one required pattern, or under `Scope::File` of the main ones.
    pub fn find(
        &mut self,
        text: &[u8],
        reading: Reading,
        goal: Goal,
        found: &mut Found,
    ) -> Result<(), Failure> {
        if !self.has_conditions() {
            return self.required[0].search(text, reading, goal, found);
        }
        if self.query.scope == Scope::File {
            return self.required[0].search(text, reading, Goal::ALL, found);
        }
        self.seen += text.len();
        if self.seen >= self.next_sampling && self.required.len() > 1 {
            self.next_sampling = self.seen.saturating_mul(SAMPLING_GROWTH);
            if !self.query.summary().crosses_lines {
                self.sort_by_rarity(text, reading);
            }
        }
        self.required[self.order[0]].search(text, reading, Goal::ALL, found)
    }

    /// The second step: has the other patterns their say on what `find` gave, with this `result`.
    pub fn conditions(
        &mut self,
        text: &[u8],
        reading: Reading,
        found: &mut Found,
        result: Result<(), Failure>,
    ) -> Result<(), Failure> {
        if !self.has_conditions() {
            return result;
        }
        let terminator = self.required[0].terminator();
        let mut failures = Vec::from_iter(result.err());
        match self.query.scope {
            Scope::Line => self.select_by_all(text, reading, found, &mut failures),
            Scope::File => self.select_by_any(text, reading, found, &mut failures),
        }
        self.find_shown(text, reading, found, &mut failures);
        let Some(first) = failures.into_iter().min_by_key(|failure| failure.at) else {
            return Ok(());
        };
        let end = found.lines.passage_start(first.at);
        found.lines.truncate(end, text, terminator);
        Err(first.overrun.on_line(end))
    }

    fn find_shown(
        &mut self,
        text: &[u8],
        reading: Reading,
        found: &mut Found,
        failures: &mut Vec<Failure>,
    ) {
        for (index, shown) in self.shown.iter_mut().enumerate() {
            let scratch = &mut self.scratch;
            let sees_whole_input = index == 0 || self.query.scope == Scope::File;
            let result = if shown.crosses_lines() && sees_whole_input {
                let result = shown.search(text, reading, Goal::ALL, scratch);
                let all = std::mem::take(&mut scratch.matches);
                scratch.matches.append_within(&all, &found.lines.runs);
                result
            } else {
                self.narrowing
                    .search(shown, text, reading, &found.lines, scratch)
            };
            failures.extend(result.err());
            if index == 0 {
                std::mem::swap(&mut found.matches, &mut scratch.matches);
            } else {
                found
                    .matches
                    .merge(&scratch.matches, text, shown.terminator());
            }
        }
    }

    /// A failure counts as no match.
    pub fn has_match(&mut self, text: &[u8], reading: Reading) -> bool {
        let mut found = Found::default();
        let _ = self.search(text, reading, Goal::FIRST, &mut found);
        found.lines.count > 0
    }

    fn select_by_all(
        &mut self,
        text: &[u8],
        reading: Reading,
        found: &mut Found,
        failures: &mut Vec<Failure>,
    ) {
        let (narrowing, scratch) = (&mut self.narrowing, &mut self.scratch);
        let mut keep = |searcher: &mut Searcher, must_match: bool| {
            let result = narrowing.search(searcher, text, reading, &found.lines, scratch);
            failures.extend(result.err());
            let terminator = searcher.terminator();
            let mut kept = Lines::default();
            for passage in found.lines.passages(text, terminator) {
                if scratch.lines.overlaps(&passage) == must_match {
                    kept.push_passage(passage, text, terminator);
                }
            }
            found.lines = kept;
        };
        for &index in &self.order[1..] {
            keep(&mut self.required[index], true);
        }
        for searcher in &mut self.forbidden {
            keep(searcher, false);
        }
        found.matches.clear();
    }

    fn select_by_any(
        &mut self,
        text: &[u8],
        reading: Reading,
        found: &mut Found,
        failures: &mut Vec<Failure>,
    ) {
        found.matches.clear();
        let count = if self.query.selects_main_only {
            1
        } else {
            self.required.len()
        };
        for searcher in &mut self.required[1..count] {
            failures.extend(
                searcher
                    .search(text, reading, Goal::ALL, &mut self.scratch)
                    .err(),
            );
            found
                .lines
                .merge(&self.scratch.lines, text, searcher.terminator());
        }
    }

    fn sort_by_rarity(&mut self, text: &[u8], reading: Reading) {
        let end = line_end(
            text,
            SAMPLE_BYTES.min(text.len()),
            self.required[0].terminator(),
        );
        let reading = Reading {
            lacks_terminator: false,
            ..reading
        };
        self.order.sort_by_cached_key(|&index| {
            if self.query.required[index].summary.may_overrun {
                return usize::MAX;
            }
            let result =
                self.required[index].search(&text[..end], reading, Goal::ALL, &mut self.scratch);
            result.map_or(usize::MAX, |()| self.scratch.lines.count)
        });
    }

    /// Looks in `text` for the condition of this number, which counts the required ones first.
    pub fn judge(&mut self, number: usize, text: &[u8], reading: Reading) -> Condition {
        let searcher = match number.checked_sub(self.required.len()) {
            Some(index) => &mut self.forbidden[index],
            None => &mut self.required[number],
        };
        match searcher.search(text, reading, Goal::FIRST, &mut self.scratch) {
            _ if self.scratch.lines.count > 0 => Condition::Seen,
            Ok(()) => Condition::Unseen,
            Err(failure) => Condition::Failed(failure.overrun),
        }
    }
}
