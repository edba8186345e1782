//! One thread's use of a query. Each condition reads only the passages that passed those before it.

use super::exceptions::Exceptions;
use super::naming::{Namer, Naming};
use super::narrowing::Narrowing;
use super::records::RecordFinder;
use super::{Query, Scope};
use crate::bytes::line_end;
use crate::matcher::{Failure, Found, Goal, Lines, Matcher, Matches, Overrun, Reading, Searcher};

/// The required patterns are put in order of rarity on this much text, at ever longer intervals.
const SAMPLE_BYTES: usize = 32 << 10;
const SAMPLING_GROWTH: usize = 4;

pub struct QuerySearcher<'q> {
    required: Vec<Searcher<'q>>,
    forbidden: Vec<Searcher<'q>>,
    shown: Vec<Searcher<'q>>,
    query: &'q Query<'q>,
    /// Indexes into `required`, the rarest first. Those that may be too much for the backtracker
    /// come last and as given, so that the lines which they see never depend on a sample.
    order: Vec<usize>,
    seen: usize,
    next_sampling: usize,
    lens: Lens<'q>,
    namer: Option<Namer<'q>>,
    scratch: Found,
}

/// What comes between a searcher and the text.
struct Lens<'q> {
    narrowing: Narrowing,
    records: Option<RecordFinder<'q>>,
    exceptions: Option<Exceptions<'q>>,
}

impl Lens<'_> {
    /// Searches all of `text` for the list of this `number`, of which 0 is the main one. A match across
    /// lines sees one record at a time.
    fn search(
        &mut self,
        searcher: &mut Searcher,
        number: usize,
        text: &[u8],
        reading: Reading,
        goal: Goal,
        found: &mut Found,
    ) -> Result<(), Failure> {
        let result = match &self.records {
            Some(records) if searcher.crosses_lines() => {
                self.narrowing
                    .search(searcher, text, reading, &records.all(), found)
            }
            None if self.exceptions.is_none() => {
                return searcher.search(text, reading, goal, found);
            }
            _ => searcher.search(text, reading, Goal::ALL, found),
        };
        self.except(number, text, reading, found).and(result)
    }

    fn except(
        &mut self,
        number: usize,
        text: &[u8],
        reading: Reading,
        found: &mut Found,
    ) -> Result<(), Failure> {
        match &mut self.exceptions {
            Some(exceptions) if number == 0 => exceptions.apply(text, reading, found),
            _ => Ok(()),
        }
    }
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
        let exceptions = || query.excepted.as_ref().map(Exceptions::new);
        if query.may_reorder() {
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
            lens: Lens {
                narrowing: Narrowing::default(),
                records: query.record_finder(),
                exceptions: exceptions(),
            },
            namer: query
                .attribution
                .as_deref()
                .map(|patterns| Namer::new(patterns, exceptions())),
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
        let listing = self.start_text(text, reading);
        let part = 0..listing.map_or_else(|failure| failure.at, |()| text.len());
        let reading = reading.of_part(&part, text.len());
        let result = self.find(&text[part.clone()], reading, goal, found);
        self.conditions(&text[part], reading, found, result)
            .and(listing)
    }

    /// Lists the records of `text`, if they will all be needed.
    pub fn start_text(&mut self, text: &[u8], reading: Reading) -> Result<(), Failure> {
        self.lens
            .records
            .as_mut()
            .map_or(Ok(()), |records| records.start_text(text, reading))
    }

    /// Where the records of the last text end. It is empty unless they were listed.
    pub fn record_ends(&mut self) -> Option<&mut Vec<usize>> {
        self.lens.records.as_mut().map(|records| &mut records.ends)
    }

    /// Says which main patterns match in the `selected` passages of `text`, if the output names them.
    pub fn name(
        &mut self,
        text: &[u8],
        reading: Reading,
        selected: &Lines,
        matches: &Matches,
        naming: &mut Naming,
    ) {
        let Some(namer) = &mut self.namer else { return };
        naming.clear();
        let mut matches = matches.reader();
        let passages = selected.passages(text, self.required[0].terminator());
        if self.required[0].crosses_lines() && self.query.records.is_none() && selected.count > 0 {
            return namer.name(
                text,
                0..text.len(),
                &Vec::from_iter(passages),
                reading,
                &mut matches,
                naming,
            );
        }
        for passage in passages.take_while(|_| !crate::cancel::is_requested()) {
            namer.name(
                text,
                passage.clone(),
                &[passage],
                reading,
                &mut matches,
                naming,
            );
        }
    }

    fn has_conditions(&self) -> bool {
        self.required.len() + self.forbidden.len() > 1
    }

    /// The first step: the lines of one required pattern, or under `Scope::File` of the main ones.
    fn find(
        &mut self,
        text: &[u8],
        reading: Reading,
        goal: Goal,
        found: &mut Found,
    ) -> Result<(), Failure> {
        if !self.has_conditions() {
            return self
                .lens
                .search(&mut self.required[0], 0, text, reading, goal, found);
        }
        if self.query.scope == Scope::File {
            return self
                .lens
                .search(&mut self.required[0], 0, text, reading, Goal::ALL, found);
        }
        self.seen += text.len();
        if self.seen >= self.next_sampling && self.required.len() > 1 {
            self.next_sampling = self.seen.saturating_mul(SAMPLING_GROWTH);
            if self.query.may_reorder() {
                self.sort_by_rarity(text, reading);
            }
        }
        self.lens.search(
            &mut self.required[self.order[0]],
            self.order[0],
            text,
            reading,
            Goal::ALL,
            found,
        )
    }

    /// The second step: has the other patterns their say on what `find` gave, with this `result`.
    fn conditions(
        &mut self,
        text: &[u8],
        reading: Reading,
        found: &mut Found,
        result: Result<(), Failure>,
    ) -> Result<(), Failure> {
        let has_conditions = self.has_conditions();
        if !has_conditions && self.lens.records.is_none() {
            return result;
        }
        let terminator = self.required[0].terminator();
        let mut failures = Vec::from_iter(result.err());
        if has_conditions && self.query.scope == Scope::File {
            self.select_by_any(text, reading, found, &mut failures);
        }
        if let Some(records) = &mut self.lens.records {
            records.widen(text, reading, &mut found.lines);
        }
        if has_conditions && self.query.scope == Scope::Line {
            self.select_by_all(text, reading, found, &mut failures);
        }
        self.find_shown(text, reading, found, &mut failures);
        let Some(first) = failures.into_iter().min_by_key(|failure| failure.at) else {
            return Ok(());
        };
        let end = match &mut self.lens.records {
            Some(records) => records.around(text, first.at, 0, reading).start,
            None => found.lines.passage_start(first.at),
        };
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
            let sees_whole_input =
                (index == 0 || self.query.scope == Scope::File) && self.query.records.is_none();
            let result = if shown.crosses_lines() && sees_whole_input {
                shown.search(text, reading, Goal::ALL, scratch)
            } else {
                self.lens
                    .narrowing
                    .search(shown, text, reading, &found.lines, scratch)
            };
            failures.extend(self.lens.except(index, text, reading, scratch).err());
            if shown.crosses_lines() {
                scratch.matches.keep_within(&found.lines.runs);
            }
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
        let (narrowing, scratch) = (&mut self.lens.narrowing, &mut self.scratch);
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
        for number in 1..count {
            let result = self.lens.search(
                &mut self.required[number],
                number,
                text,
                reading,
                Goal::ALL,
                &mut self.scratch,
            );
            failures.extend(result.err());
            found
                .lines
                .merge(&self.scratch.lines, text, self.required[0].terminator());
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
        if let Err(failure) = self.start_text(text, reading) {
            return Condition::Failed(failure.overrun);
        }
        let searcher = match number.checked_sub(self.required.len()) {
            Some(index) => &mut self.forbidden[index],
            None => &mut self.required[number],
        };
        match self.lens.search(
            searcher,
            number,
            text,
            reading,
            Goal::FIRST,
            &mut self.scratch,
        ) {
            _ if self.scratch.lines.count > 0 => Condition::Seen,
            Ok(()) => Condition::Unseen,
            Err(failure) => Condition::Failed(failure.overrun),
        }
    }
}
