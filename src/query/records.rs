//! Finds where records start, and the records around some lines.
//!
//! A rare match costs only a look outwards from its line. All records of a text are listed only
//! where matches are dense, or the others matter too.

use std::sync::Arc;

use super::patterns::Patterns;
use crate::bytes::{Span, WIDTH, each_line, first_positions, line_end, line_start};
use crate::matcher::{Found, Goal, Haystack, Lines, Matcher, SearchResult, Searcher};
use crate::time::{Calendar, StampReader};

/// The first look for the end of a record covers this much, and each further one four times more.
const FIRST_LOOK: usize = 512;
/// With a matching line in every so many bytes, one pass over the text is quicker than looks.
const DENSE_BYTES: usize = 2048;

/// What divides an input into records.
pub struct RecordRule {
    pub starts: Starts<Patterns>,
    /// Records that do not match may be shown or counted too.
    pub needs_all: bool,
}

/// Where a record starts.
pub enum Starts<P> {
    AtMatch(P),
    AfterBlanks,
    /// After each line that does not match.
    AfterOthers(P),
    AtStamp(Arc<Calendar>),
    /// At each line that does not go on with a row of a table. The regions of a text say which do.
    AtRow,
}

impl<P> Starts<P> {
    /// The same rule, with its patterns in another form.
    pub fn try_map<'p, Q, E>(
        &'p self,
        convert: impl FnOnce(&'p P) -> Result<Q, E>,
    ) -> Result<Starts<Q>, E> {
        Ok(match self {
            Self::AtMatch(patterns) => Starts::AtMatch(convert(patterns)?),
            Self::AfterBlanks => Starts::AfterBlanks,
            Self::AfterOthers(patterns) => Starts::AfterOthers(convert(patterns)?),
            Self::AtStamp(calendar) => Starts::AtStamp(Arc::clone(calendar)),
            Self::AtRow => Starts::AtRow,
        })
    }

    /// Whether a line by itself shows that it starts a record.
    fn is_told_by_one_line(&self) -> bool {
        matches!(self, Self::AtMatch(_) | Self::AtStamp(_) | Self::AtRow)
    }
}

pub struct RecordFinder<'q> {
    rule: Starts<Searcher<'q>>,
    stamps: Option<StampReader<'q>>,
    terminator: u8,
    needs_all: bool,
    found: Found,
    /// The starts that the latest look found.
    starts: Vec<usize>,
    /// Where each record of the current text ends, if they have been listed.
    pub ends: Vec<usize>,
}

impl<'q> RecordFinder<'q> {
    pub fn new(rule: &'q Starts<Matcher>, terminator: u8, needs_all: bool) -> Self {
        let Ok(own_rule) =
            rule.try_map(|matcher| Ok::<_, std::convert::Infallible>(matcher.searcher()));
        Self {
            rule: own_rule,
            stamps: match rule {
                Starts::AtStamp(calendar) => Some(StampReader::new(calendar, None)),
                _ => None,
            },
            terminator,
            needs_all,

            found: Found::default(),
            starts: Vec::new(),
            ends: Vec::new(),
        }
    }

    /// Finds the starts that the lines of `window` prove by themselves. Blank lines at its start
    /// prove none, since they may be the first of the input.
    fn look(&mut self, text: Haystack, window: Span, goal: Goal) -> SearchResult {
        let mut lines = text.part(window.clone());
        let regions = lines.regions.take();
        let found = &mut self.found;
        let terminator = self.terminator;
        let result = match &mut self.rule {
            Starts::AfterBlanks => {
                found.lines = blank_lines(&lines, lines.bom_len, terminator);
                Ok(())
            }
            Starts::AtMatch(searcher) | Starts::AfterOthers(searcher) => {
                searcher.search(lines, goal, found)
            }
            Starts::AtStamp(_) | Starts::AtRow => {
                let starts_record = |line: &Span| match &mut self.stamps {
                    Some(stamps) => stamps.stamp_of(&lines[line.clone()]).is_some(),
                    None => regions.is_none_or(|regions| !regions.continues_row(line.start)),
                };
                let starting = each_line(&lines, 0..lines.len(), terminator).filter(starts_record);
                self.starts.clear();
                self.starts
                    .extend(starting.take(goal.0).map(|line| window.start + line.start));
                return Ok(());
            }
        };
        if let Starts::AfterOthers(_) = self.rule {
            let matching = std::mem::take(&mut found.lines);
            found.lines.set_to_complement(&matching, lines.len(), 0);
        }
        self.starts.clear();
        let mut add = |start: usize| self.starts.push(window.start + start);
        for run in &found.lines.runs {
            let mut own = each_line(&lines, run.clone(), terminator);
            match self.rule {
                Starts::AtMatch(_) => own.for_each(|line| add(line.start)),
                Starts::AfterBlanks if run.start > 0 && run.end < lines.len() => add(run.end),
                Starts::AfterOthers(_)
                    if let Some(line) = own.next()
                        && line.end < lines.len() =>
                {
                    add(line.end)
                }
                _ => {}
            }
        }
        result
    }

    /// The first start from `least` on. It looks from the line at `from`.
    pub fn next_start(&mut self, text: Haystack, from: usize, least: usize) -> Option<usize> {
        let (from, goal) = if self.rule.is_told_by_one_line() {
            (least, Goal::FIRST)
        } else {
            (from, Goal::ALL)
        };
        let mut end = least;
        let mut reach = FIRST_LOOK;
        while end < text.len() {
            end = line_end(&text, text.len().min(end + reach), self.terminator);
            let _ = self.look(text, from..end, goal);
            if let Some(&start) = self.starts.iter().find(|&&start| start >= least) {
                return Some(start);
            }
            reach = 3 * (end - from);
        }
        None
    }

    /// The last start among `lines`.
    pub fn last_start(&mut self, text: Haystack, lines: Span) -> Option<usize> {
        let is_one_line = self.rule.is_told_by_one_line();
        let mut start = lines.end;
        let mut reach = if is_one_line { 1 } else { FIRST_LOOK };
        while start > lines.start {
            let at = start.saturating_sub(reach).max(lines.start);
            start = line_start(&text, at, self.terminator);
            let _ = self.look(text, start..lines.end, Goal::ALL);
            if let Some(&last) = self.starts.last() {
                return Some(last);
            }
            reach = 3 * (lines.end - start);
        }
        None
    }

    /// Begins with a text that is whole records. A failure is at the start of one.
    pub(super) fn start_text(&mut self, text: Haystack) -> SearchResult {
        self.ends.clear();
        if self.needs_all {
            self.list(text)
        } else {
            Ok(())
        }
    }

    fn list(&mut self, text: Haystack) -> SearchResult {
        let result = self.look(text, 0..text.len(), Goal::ALL);
        self.ends.extend(self.starts.iter().filter(|&&at| at > 0));
        let last_end = self.ends.last().copied().unwrap_or(0);
        result.map_err(|failure| failure.overrun.on_line(last_end))?;
        self.ends.extend(Some(text.len()).filter(|&len| len > 0));
        Ok(())
    }

    /// All records of `text`, unless they are rows. What is too much for the backtracker is left to the search.
    pub(super) fn spans(&mut self, text: Haystack) -> Option<Vec<Span>> {
        if matches!(self.rule, Starts::AtRow) {
            return None;
        }
        self.ends.clear();
        let _ = self.list(text);
        Some(self.all().long_passages)
    }

    /// The records that have been listed, each as a passage.
    pub(super) fn all(&self) -> Lines {
        let mut records = Lines::default();
        let starts = [&0].into_iter().chain(&self.ends);
        for (&start, &end) in starts.zip(&self.ends) {
            records.push_record(start..end);
        }
        records
    }

    /// The record that holds the line at `at`. An earlier one ends at `floor`.
    pub(super) fn around(&mut self, text: Haystack, at: usize, floor: usize) -> Span {
        let line_end = line_end(&text, at, self.terminator);
        let start = self.last_start(text, floor..line_end).unwrap_or(floor);
        start..self.next_start(text, start, line_end).unwrap_or(text.len())
    }

    /// Turns `lines` into the records that hold them, each a passage.
    pub(super) fn widen(&mut self, text: Haystack, lines: &mut Lines) {
        if self.ends.is_empty() && lines.count * DENSE_BYTES > text.len() {
            // Listing this text cannot fail, or it would have been listed already.
            let _ = self.list(text);
        }
        let runs = std::mem::take(&mut lines.runs);
        lines.clear();
        let mut end = 0;
        let mut passed = 0;
        for run in runs {
            while let at = run.start.max(end)
                && at < run.end
            {
                let later = self.ends[passed..].iter();
                passed += later.take_while(|&&end| end <= at).count();
                let record = match self.ends.get(passed) {
                    Some(&next) => self.ends[..passed].last().copied().unwrap_or(0)..next,
                    None => self.around(text, at, end),
                };
                end = record.end;

                lines.push_record(record);
            }
        }
    }
}

/// The lines of white space only. A vector finds those that end in some, which few others do.
fn blank_lines(text: &[u8], bom_len: usize, terminator: u8) -> Lines {
    let mut lines = Lines::default();
    for base in (0..text.len()).step_by(WIDTH) {
        let find = |mask: u8, wanted: u8| first_positions(&text[base..], mask, wanted);
        let spaces =
            find(0xE0, 0) | find(0xFF, b' ') | if base == 0 { (1 << bom_len) - 1 } else { 0 };
        let mut ends = find(0xFF, terminator) & (spaces << 1 | 1);
        while let end = base + ends.trailing_zeros() as usize
            && ends != 0
            && end < text.len()
        {
            let is_space =
                |byte: &&u8| **byte != terminator && (byte.is_ascii_whitespace() || **byte == 0x0B);
            let start = end - text[..end].iter().rev().take_while(is_space).count();
            if start == bom_len || text[start - 1] == terminator {
                lines.push(if start == bom_len { 0 } else { start }..end + 1);
            }
            ends &= ends - 1;
        }
    }
    lines
}
