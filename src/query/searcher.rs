//! One thread's use of a query. Each condition reads only the passages that passed those before it.

use super::conditions::{Query, Scope};
use super::exceptions::Exceptions;
use super::naming::{Named, Namer, Naming, Text};
use super::narrowing::Narrowing;
use super::records::RecordFinder;
use crate::bytes::{Span, line_end};
use crate::matcher::{
    Failure, Found, Goal, Haystack, Lines, Matcher, Matches, Overrun, SearchResult, Searcher,
};

/// The required patterns are put in order of rarity on this much text, at ever longer intervals.
const SAMPLE_BYTES: usize = 32 << 10;
const SAMPLING_GROWTH: usize = 4;

pub struct QuerySearcher<'q> {
    required: Vec<Searcher<'q>>,
    forbidden: Vec<Searcher<'q>>,
    shown: Vec<Searcher<'q>>,
    candidates: Vec<Searcher<'q>>,
    value_searchers: Vec<Option<Searcher<'q>>>,
    /// The value that one of those is asked about, as a line.
    value: Vec<u8>,
    query: &'q Query<'q>,
    /// Indexes into `required`, the rarest first. Those that may be too much for the backtracker
    /// come last and as given, so that the lines which they see never depend on a sample.
    order: Vec<usize>,
    seen: usize,
    next_sampling: usize,
    restrictions: Restrictions<'q>,
    /// Made for the first passage that is named.
    namer: Option<Namer<'q>>,
    scratch: Found,
    /// The failures that the patterns have had in the current text.
    failures: Vec<Failure>,
}

/// What restricts a searcher: to some passages, to one record at a time, or to what is not excepted.
struct Restrictions<'q> {
    narrowing: Narrowing,
    records: Option<RecordFinder<'q>>,
    exceptions: Option<Exceptions<'q>>,
}

impl Restrictions<'_> {
    /// Searches all of `text` for the list of this `number`, of which 0 is the main one. A match across
    /// lines sees one record at a time.
    fn search(
        &mut self,
        searcher: &mut Searcher,
        number: usize,
        text: Haystack,
        goal: Goal,
        found: &mut Found,
    ) -> SearchResult {
        let result = match &self.records {
            Some(records) if searcher.crosses_lines() => {
                self.narrowing.search(searcher, text, &records.all(), found)
            }
            None if self.exceptions.is_none() => {
                return searcher.search(text, goal, found);
            }
            _ => searcher.search(text, Goal::ALL, found),
        };
        self.except(number, text, found).and(result)
    }

    fn except(&mut self, number: usize, text: Haystack, found: &mut Found) -> SearchResult {
        let Some(exceptions) = self.exceptions.as_mut().filter(|_| number == 0) else {
            return Ok(());
        };
        let records = || self.records.as_ref().map(RecordFinder::all);
        let result = exceptions.find(text, &found.lines, records);
        exceptions.drop_from(found, &text, 0);
        result
    }
}

/// What a text has shown about one condition of `--scope=file`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Condition {
    Unseen,
    Seen,
    /// A line was too much for the backtracker before it was seen.
    Failed(Overrun),
}

impl<'q> QuerySearcher<'q> {
    pub fn new(query: &'q Query) -> Self {
        let searchers = |matchers: &'q [Matcher]| matchers.iter().map(Matcher::searcher).collect();
        let mut order: Vec<usize> = (0..query.required.len()).collect();
        if query.may_reorder() {
            order.sort_by_key(|&index| query.required[index].summary.may_overrun);
        }
        Self {
            required: searchers(&query.required),
            forbidden: searchers(&query.forbidden),
            shown: searchers(&query.shown),
            candidates: searchers(&query.candidates),
            value_searchers: query
                .value_patterns
                .iter()
                .map(|own| own.as_ref().map(Matcher::searcher))
                .collect(),
            value: Vec::new(),
            query,
            order,
            seen: 0,
            next_sampling: 2 * SAMPLE_BYTES,
            restrictions: Restrictions {
                narrowing: Narrowing::default(),
                records: query.record_finder(),
                exceptions: query.excepted.as_ref().map(Exceptions::new),
            },
            namer: None,
            scratch: Found::default(),
            failures: Vec::new(),
        }
    }

    /// Does what `Searcher::search` does. Under `Scope::File`, the input is taken to have passed.
    pub fn search(&mut self, text: Haystack, goal: Goal, found: &mut Found) -> SearchResult {
        let listing = self.start_text(text);
        let part = 0..listing.map_or_else(|failure| failure.at, |()| text.len());
        let text = text.part(part);
        let result = self.find(text, goal, found);
        self.conditions(text, found, result).and(listing)
    }

    /// Lists the records of `text`, if they will all be needed.
    pub fn start_text(&mut self, text: Haystack) -> SearchResult {
        let records = self.restrictions.records.as_mut();
        records.map_or(Ok(()), |records| records.start_text(text))
    }

    /// The runs of lines in `text` in which a region could match.
    pub fn candidate_lines(&mut self, text: Haystack) -> Vec<Span> {
        let raw = Haystack::from(text.bytes);
        let Some((first, others)) = self.candidates.split_first_mut() else {
            return Vec::from_iter((!text.is_empty()).then_some(0..text.len()));
        };
        // Plain strings are never too much for the backtracker.
        let _ = first.search(raw, Goal::ALL, &mut self.scratch);
        for searcher in others {
            let among = std::mem::take(&mut self.scratch.lines);
            let _ = self
                .restrictions
                .narrowing
                .search(searcher, raw, &among, &mut self.scratch);
        }
        self.scratch.lines.runs.clone()
    }

    /// `None` unless the user has asked for records.
    pub fn all_records(&mut self, text: Haystack) -> Option<Vec<Span>> {
        self.restrictions.records.as_mut()?.spans(text)
    }

    /// Whether the pattern of this `condition` of `--where` matches in `value`.
    pub fn value_matches(&mut self, condition: usize, value: &[u8]) -> Result<bool, Overrun> {
        let Some(searcher) = &mut self.value_searchers[condition] else {
            return Ok(false);
        };
        value.clone_into(&mut self.value);
        self.value.push(self.query.terminator);
        let result = searcher.search(
            Haystack::from(&self.value[..]),
            Goal::FIRST,
            &mut self.scratch,
        );
        result
            .map(|()| self.scratch.lines.count > 0)
            .map_err(|failure| failure.overrun)
    }

    pub fn ignores_case(&self) -> bool {
        self.query.ignores_case
    }

    /// Where the records of the last text end. It is empty unless they were listed.
    pub fn record_ends(&mut self) -> Option<&mut Vec<usize>> {
        self.restrictions
            .records
            .as_mut()
            .map(|records| &mut records.ends)
    }

    /// Says which main patterns match in the `selected` passages of `text`, if the output names them.
    pub fn name(
        &mut self,
        text: Haystack,
        selected: &Lines,
        matches: &Matches,
        naming: &mut Naming,
    ) {
        let query = self.query;
        naming.clear();
        let Some(patterns) = query.attribution.as_deref().filter(|_| selected.count > 0) else {
            return;
        };
        let namer = self.namer.get_or_insert_with(|| Namer::new(patterns));
        let crosses_lines = self.required[0].crosses_lines();
        // Alone, a pattern may then have a match that reaches beyond the selected lines.
        let sees_whole_text = crosses_lines && query.records.is_none();
        if let Some(exceptions) = &mut self.restrictions.exceptions {
            let mut seen = selected.clone();
            if sees_whole_text {
                seen.clear();
                seen.push_passage(0..text.len(), &text, query.terminator);
            }
            let records = || query.records.is_some().then(|| selected.clone());
            // A failure has been reported by the search.
            let _ = exceptions.find(text, &seen, records);
        }
        let named_text = Text {
            lines: text,
            exceptions: self.restrictions.exceptions.as_ref(),
            // A record counts as one, however many of its lines match.
            long_passages: match query.records {
                Some(_) => &[],
                None => &selected.long_passages,
            },
        };
        namer.start_block(named_text, selected, crosses_lines);
        let mut matches = matches.reader();
        let mut name = |scope: Span, passages: &[Span]| {
            namer.name_passages(named_text, scope.clone(), passages, naming);
            if query.named == Named::Matches {
                let are_all_main = query.required.len() == 1;
                namer.name_matches(named_text, scope, &mut matches, are_all_main, naming);
            }
        };
        let passages = selected.passages(&text, query.terminator);
        if sees_whole_text {
            return name(0..text.len(), &Vec::from_iter(passages));
        }
        for passage in passages.take_while(|_| !crate::cancel::is_requested()) {
            name(passage.clone(), &[passage]);
        }
    }

    fn has_conditions(&self) -> bool {
        self.required.len() + self.forbidden.len() > 1
    }

    /// The first step: the lines of one required pattern, or under `Scope::File` of the main ones.
    fn find(&mut self, text: Haystack, goal: Goal, found: &mut Found) -> SearchResult {
        let goal = if self.has_conditions() {
            Goal::ALL
        } else {
            goal
        };
        let mut first = 0;
        if self.required.len() > 1 && self.query.scope == Scope::Line {
            self.seen += text.len();
            if self.seen >= self.next_sampling && self.query.may_reorder() {
                self.next_sampling = self.seen.saturating_mul(SAMPLING_GROWTH);
                self.sort_by_rarity(text);
            }
            first = self.order[0];
        }
        let searcher = &mut self.required[first];
        self.restrictions.search(searcher, first, text, goal, found)
    }

    /// The second step: has the other patterns their say on what `find` gave, with this `result`.
    fn conditions(
        &mut self,
        text: Haystack,
        found: &mut Found,
        result: SearchResult,
    ) -> SearchResult {
        let has_conditions = self.has_conditions();
        if !has_conditions && self.restrictions.records.is_none() {
            return result;
        }
        let terminator = self.required[0].terminator();
        self.failures.extend(result.err());
        if has_conditions && self.query.scope == Scope::File {
            self.select_by_any(text, found);
        }
        if let Some(records) = &mut self.restrictions.records {
            records.widen(text, &mut found.lines);
        }
        if has_conditions && self.query.scope == Scope::Line {
            self.select_by_all(text, found);
        }
        self.find_shown(text, found);
        let Some(first) = self.failures.drain(..).min_by_key(|failure| failure.at) else {
            return Ok(());
        };
        let end = match &mut self.restrictions.records {
            Some(records) => records.around(text, first.at, 0).start,
            None => found.lines.passage_start(first.at),
        };
        found.lines.truncate(end, &text, terminator);
        Err(first.overrun.on_line(end))
    }

    fn find_shown(&mut self, text: Haystack, found: &mut Found) {
        let terminator = self.query.terminator;
        for (index, shown) in self.shown.iter_mut().enumerate() {
            let scratch = &mut self.scratch;
            let sees_whole_input =
                (index == 0 || self.query.scope == Scope::File) && self.query.records.is_none();
            let narrowing = &mut self.restrictions.narrowing;
            let result = if shown.crosses_lines() && sees_whole_input {
                shown.search(text, Goal::ALL, scratch)
            } else {
                narrowing.search(shown, text, &found.lines, scratch)
            };
            let excepting = self.restrictions.except(index, text, scratch);
            self.failures
                .extend(excepting.err().into_iter().chain(result.err()));
            if shown.crosses_lines() {
                scratch.matches.keep_within(&found.lines.runs);
            }
            if index == 0 {
                std::mem::swap(&mut found.matches, &mut scratch.matches);
            } else {
                found.matches.merge(&scratch.matches, &text, terminator);
            }
        }
    }

    /// A failure counts as no match.
    pub fn has_match(&mut self, text: Haystack) -> bool {
        let mut found = Found::default();
        let _ = self.search(text, Goal::FIRST, &mut found);
        found.lines.count > 0
    }

    fn select_by_all(&mut self, text: Haystack, found: &mut Found) {
        let narrowing = &mut self.restrictions.narrowing;
        let scratch = &mut self.scratch;
        let mut keep = |searcher: &mut Searcher, must_match: bool| {
            let result = narrowing.search(searcher, text, &found.lines, scratch);
            self.failures.extend(result.err());
            let terminator = searcher.terminator();
            let mut kept = Lines::default();
            for passage in found.lines.passages(&text, terminator) {
                if scratch.lines.overlaps(&passage) == must_match {
                    kept.push_passage(passage, &text, terminator);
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

    fn select_by_any(&mut self, text: Haystack, found: &mut Found) {
        found.matches.clear();
        let terminator = self.query.terminator;
        let scratch = &mut self.scratch;
        let count = if self.query.selects_main_only {
            1
        } else {
            self.required.len()
        };
        for number in 1..count {
            let searcher = &mut self.required[number];
            let result = self
                .restrictions
                .search(searcher, number, text, Goal::ALL, scratch);
            self.failures.extend(result.err());
            found.lines.merge(&scratch.lines, &text, terminator);
        }
    }

    fn sort_by_rarity(&mut self, text: Haystack) {
        let end = line_end(&text, SAMPLE_BYTES.min(text.len()), self.query.terminator);
        let mut sample = text.part(0..end);
        sample.lacks_terminator = false;
        self.order.sort_by_cached_key(|&index| {
            if self.query.required[index].summary.may_overrun {
                return usize::MAX;
            }
            let result = self.required[index].search(sample, Goal::ALL, &mut self.scratch);
            result.map_or(usize::MAX, |()| self.scratch.lines.count)
        });
    }

    /// Looks in `text` for the condition of this number, which counts the required ones first.
    pub fn judge(&mut self, number: usize, text: Haystack) -> Condition {
        if let Err(failure) = self.start_text(text) {
            return Condition::Failed(failure.overrun);
        }
        let searcher = match number.checked_sub(self.required.len()) {
            Some(index) => &mut self.forbidden[index],
            None => &mut self.required[number],
        };
        let restrictions = &mut self.restrictions;
        let found = &mut self.scratch;
        match restrictions.search(searcher, number, text, Goal::FIRST, found) {
            _ if found.lines.count > 0 => Condition::Seen,
            Ok(()) => Condition::Unseen,
            Err(failure) => Condition::Failed(failure.overrun),
        }
    }
}
