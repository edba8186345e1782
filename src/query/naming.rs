//! Says which of the main patterns match in each selected passage, and which gives each match.

use super::exceptions::Exceptions;
use crate::bytes::spans::unit_at;
use crate::bytes::{FastMap, Span, count_lines, each_line};
use crate::matcher::{
    Attribution, Candidate, CandidateFinder, Certainty, Found, Goal, Haystack, Lines, MatchReader,
    Searcher, View,
};

/// A thread starts afresh once it has searchers for so many patterns.
const MAX_SEARCHERS: usize = 4096;
/// Keyless patterns are sought in a whole block if it has so many selected lines, and those are one
/// part in so many of it.
const MANY_LINES: usize = 16;
const SELECTED_SHARE: usize = 8;
/// How much of the first such block shows which keys are common.
const SAMPLE_BYTES: usize = 32 << 10;

/// What the output says the patterns of.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Named {
    #[default]
    Nothing,
    Passages,
    /// And each match in them.
    Matches,
}

/// Offsets are in the block, and patterns are numbered from 0.
#[derive(Default)]
pub struct Naming {
    /// In the order of the passages, and then of the patterns.
    hits: Vec<Hit>,
    /// In order.
    matches: Vec<NamedMatch>,
}

/// One pattern's matches in one passage.
pub struct Hit {
    passage_end: usize,
    pub pattern: u32,
    /// How many lines they hold. In a record this is only known not to be zero.
    pub lines: usize,
}

struct NamedMatch {
    start: usize,
    /// The first pattern that gives the match. `None` for a match of `--and`.
    pattern: Option<u32>,
}

impl Naming {
    pub fn clear(&mut self) {
        self.hits.clear();
        self.matches.clear();
    }

    fn add_hit(&mut self, passage_end: usize, pattern: u32, lines: usize) {
        match self.hits.last_mut() {
            Some(last) if last.passage_end == passage_end && last.pattern == pattern => {
                last.lines += lines
            }
            _ => self.hits.push(Hit {
                passage_end,
                pattern,
                lines,
            }),
        }
    }

    pub fn hits_in(&self, passage: Span) -> &[Hit] {
        let until = |end: usize| self.hits.partition_point(|hit| hit.passage_end <= end);
        &self.hits[until(passage.start)..until(passage.end)]
    }

    /// The first pattern that gives the match at `start`.
    pub fn pattern_of_match(&self, start: usize) -> Option<u32> {
        let index = self.matches.partition_point(|own| own.start < start);
        self.matches
            .get(index)
            .filter(|own| own.start == start)?
            .pattern
    }
}

/// Searches for one pattern at a time.
struct SingleSearchers<'q> {
    patterns: &'q dyn Attribution,
    searchers: FastMap<u32, Option<Searcher<'q>>>,
    found: Found,
}

struct SingleResult<'s> {
    found: &'s Found,
    /// The search came to its end. What is too much for the backtracker has been reported for the
    /// whole list.
    is_complete: bool,
}

impl SingleSearchers<'_> {
    /// What `pattern` finds in the `part` of `text`, with offsets from the start of that.
    fn search(&mut self, pattern: u32, text: Text, part: Span) -> SingleResult<'_> {
        if self.searchers.len() >= MAX_SEARCHERS {
            self.searchers.clear();
        }
        let patterns = self.patterns;
        let start = || patterns.single(pattern).map(|matcher| matcher.searcher());
        let lines = text.lines.part(part.clone());
        self.found.clear();
        let is_complete = match self.searchers.entry(pattern).or_insert_with(start) {
            Some(searcher) => searcher.search(lines, Goal::ALL, &mut self.found).is_ok(),
            None => true,
        };
        if let Some(exceptions) = text.exceptions {
            exceptions.drop_from(&mut self.found, &lines, part.start);
        }
        SingleResult {
            found: &self.found,
            is_complete,
        }
    }
}

/// A block, with the matches of the allow-list in it.
#[derive(Clone, Copy)]
pub struct Text<'t> {
    pub lines: Haystack<'t>,
    pub exceptions: Option<&'t Exceptions<'t>>,
    /// The passages of several lines, in which a pattern's lines must be counted.
    pub long_passages: &'t [Span],
}

pub struct Namer<'q> {
    finder: CandidateFinder<'q>,
    singles: SingleSearchers<'q>,
    /// The patterns that match in the scope that `name_passages` was last given.
    matching: Vec<Candidate>,
    regions: View,
    has_sampled: bool,
    /// The keyless patterns that must be tried on each passage of this block.
    untried: Vec<u32>,
    /// For the others, the start of each line that one matches, in order.
    line_hits: Vec<(usize, u32)>,
}

impl<'q> Namer<'q> {
    pub fn new(patterns: &'q dyn Attribution) -> Self {
        Self {
            finder: patterns.candidate_finder(),
            singles: SingleSearchers {
                patterns,
                searchers: FastMap::default(),
                found: Found::default(),
            },
            matching: Vec::new(),
            regions: View::default(),
            has_sampled: false,
            untried: Vec::new(),
            line_hits: Vec::new(),
        }
    }

    /// Prepares for the `selected` lines of a block.
    pub fn start_block(&mut self, text: Text, selected: &Lines, crosses_lines: bool) {
        let block = text.lines;
        let selected_len: usize = selected.runs.iter().map(Span::len).sum();
        let is_dense = selected.count >= MANY_LINES && selected_len >= block.len() / SELECTED_SHARE;
        self.untried.clear();
        self.line_hits.clear();
        if crosses_lines || !is_dense {
            return self.untried.extend(self.finder.keyless());
        }
        if !self.has_sampled && block.len() >= SAMPLE_BYTES {
            self.has_sampled = true;
            self.finder = self
                .singles
                .patterns
                .candidate_finder_for(&block[..SAMPLE_BYTES]);
        }
        let terminator = block[block.len() - 1];
        for &pattern in self.finder.keyless() {
            let result = self.singles.search(pattern, text, 0..block.len());
            let runs = result.found.lines.runs.iter();
            let lines = runs.flat_map(|run| each_line(&block, run.clone(), terminator));
            self.line_hits
                .extend(lines.map(|line| (line.start, pattern)));
            if !result.is_complete {
                self.untried.push(pattern);
            }
        }
        self.line_hits.sort_by_key(|&(start, _)| start);
    }

    fn find_candidates(&mut self, block: Haystack, scope: Span) {
        let until = |end: usize| self.line_hits.partition_point(|&(start, _)| start < end);
        let line_hits = self.line_hits[until(scope.start)..until(scope.end)].iter();
        let candidate = |pattern: u32, certainty: Certainty| Candidate { pattern, certainty };
        self.matching.clear();
        self.matching
            .extend(line_hits.map(|&(_, pattern)| candidate(pattern, Certainty::Matches)));
        self.matching.extend(
            self.untried
                .iter()
                .map(|&pattern| candidate(pattern, Certainty::MayMatch)),
        );
        let lines = block.part(scope);
        let Some(regions) = lines.regions else {
            return self.finder.find(lines, &mut self.matching);
        };
        let terminator = lines[lines.len() - 1];
        self.regions
            .gather_regions(&lines, regions.within(0..lines.len()), terminator);
        if self.regions.text.is_empty() {
            return self.matching.clear();
        }
        self.finder
            .find(lines.with_bytes(&self.regions.text), &mut self.matching);
        // What the finder knows of a match is about the copy.
        for candidate in &mut self.matching {
            candidate.certainty = Certainty::MayMatch;
        }
    }

    /// Adds the hits in some `passages`, which lie in `scope`: all that the patterns may see. Where
    /// no match crosses lines, that is just one passage.
    pub fn name_passages(
        &mut self,
        text: Text,
        scope: Span,
        passages: &[Span],
        naming: &mut Naming,
    ) {
        self.find_candidates(text.lines, scope.clone());
        let has_exception = text
            .exceptions
            .is_some_and(|own| own.overlap(scope.clone()));
        let is_key_enough = !has_exception && unit_at(text.long_passages, scope.start).is_none();
        let terminator = text.lines[text.lines.len() - 1];
        let first_hit = naming.hits.len();
        self.matching.retain(|candidate| {
            if candidate.certainty > Certainty::MayMatch && is_key_enough {
                naming.add_hit(scope.end, candidate.pattern, 1);
                return true;
            }
            let found = self
                .singles
                .search(candidate.pattern, text, scope.clone())
                .found;
            for run in &found.lines.runs {
                let run = scope.start + run.start..scope.start + run.end;
                let passed = passages.partition_point(|passage| passage.end <= run.start);
                for passage in passages[passed..]
                    .iter()
                    .take_while(|own| own.start < run.end)
                {
                    let shared =
                        &text.lines[run.start.max(passage.start)..run.end.min(passage.end)];
                    naming.add_hit(
                        passage.end,
                        candidate.pattern,
                        count_lines(shared, terminator),
                    );
                }
            }
            found.lines.count > 0
        });
        naming.hits[first_hit..].sort_by_key(|hit| hit.passage_end);
    }

    /// Names the `matches` in the `scope` that `name_passages` was just given. `are_all_main` says that
    /// none of them is of `--and`.
    pub fn name_matches(
        &mut self,
        text: Text,
        scope: Span,
        matches: &mut MatchReader,
        are_all_main: bool,
        naming: &mut Naming,
    ) {
        matches.focus(scope.clone());
        let spans = || matches.clone().map(|found| found.span);
        let only = match self.matching[..] {
            [only] if are_all_main => Some(only.pattern),
            _ => None,
        };
        let is_string = |own: &Candidate| own.certainty == Certainty::StringMatches;
        let has_strings = self.matching.iter().any(is_string);
        let first = naming.matches.len();
        naming.matches.extend(spans().map(|span| {
            let span = scope.start + span.start..scope.start + span.end;
            let string = || self.finder.string_equal_to(&text.lines[span.clone()]);
            NamedMatch {
                start: span.start,
                pattern: only.or_else(|| has_strings.then(string)?),
            }
        }));
        if only.is_some() {
            return;
        }
        let named = &mut naming.matches[first..];
        let others = self.matching.iter().filter(|own| !is_string(own));
        let others = others.map(|own| own.pattern);
        for pattern in others.clone() {
            let found = self.singles.search(pattern, text, scope.clone()).found;
            let mut own = found.matches.reader().map(|found| found.span).peekable();
            for (span, named) in spans().zip(&mut *named) {
                while own.next_if(|own| own.start < span.start).is_some() {}
                if own.peek() == Some(&span) && named.pattern.is_none_or(|known| known > pattern) {
                    named.pattern = Some(pattern);
                }
            }
        }
        // Alone, a pattern may pass over a match for an earlier one that overlaps it: `a.` in `xaab`,
        // beside `xa`.
        for (span, named) in spans()
            .zip(named)
            .filter(|(_, named)| named.pattern.is_none())
        {
            named.pattern = others.clone().find(|&pattern| {
                let found = self
                    .singles
                    .search(pattern, text, named.start..scope.end)
                    .found;
                let first = found.matches.reader().next();
                first.is_some_and(|first| first.span == (0..span.len()))
            });
        }
    }
}
