//! Finds where records start, and the records around some lines.
//!
//! A rare match costs only a look outwards from its line. All records of a text are listed only
//! where matches are dense, or the others matter too.

use super::patterns::Patterns;
use crate::bytes::{Span, WIDTH, each_line, first_positions, line_end, line_start};
use crate::matcher::{Failure, Found, Goal, Lines, Matcher, Reading, Searcher};

/// The first look for the end of a record covers this much, and each further one four times more.
const FIRST_LOOK: usize = 512;
/// With a matching line in every so many bytes, one pass over the text is quicker than looks.
const DENSE_BYTES: usize = 2048;

/// What divides an input into records.
pub struct RecordRule {
    /// `None` for paragraphs.
    pub patterns: Option<Patterns>,
    /// Records that do not match may be shown or counted too.
    pub needs_all: bool,
}

/// Where a record starts.
pub enum Starts<P> {
    AtMatch(P),
    AfterBlanks,
    /// After each line that does not match.
    AfterOthers(P),
}

pub struct RecordFinder<'q> {
    rule: Starts<Searcher<'q>>,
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
        Self {
            rule: match rule {
                Starts::AtMatch(matcher) => Starts::AtMatch(matcher.searcher()),
                Starts::AfterBlanks => Starts::AfterBlanks,
                Starts::AfterOthers(matcher) => Starts::AfterOthers(matcher.searcher()),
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
    fn look(
        &mut self,
        text: &[u8],
        window: Span,
        reading: Reading,
        goal: Goal,
    ) -> Result<(), Failure> {
        let lines = &text[window.clone()];
        let reading = reading.of_part(&window, text.len());
        let (found, terminator) = (&mut self.found, self.terminator);
        let result = match &mut self.rule {
            Starts::AfterBlanks => {
                found.lines = blank_lines(lines, reading.bom_len, terminator);
                Ok(())
            }
            Starts::AtMatch(searcher) | Starts::AfterOthers(searcher) => {
                searcher.search(lines, reading, goal, found)
            }
        };
        if let Starts::AfterOthers(_) = self.rule {
            let matching = std::mem::take(&mut found.lines);
            found.lines.set_to_complement(&matching, lines.len(), 0);
        }
        self.starts.clear();
        for run in &found.lines.runs {
            if let Starts::AtMatch(_) = self.rule {
                let own = each_line(lines, run.clone(), terminator);
                self.starts
                    .extend(own.map(|line| window.start + line.start));
            } else if let Starts::AfterOthers(_) = self.rule {
                let start =
                    Some(line_end(lines, run.start, terminator)).filter(|&end| end < lines.len());
                self.starts.extend(start.map(|start| window.start + start));
            } else if run.start > 0 && run.end < lines.len() {
                self.starts.push(window.start + run.end);
            }
        }
        result
    }

    /// The first start from `least` on. It looks from the line at `from`.
    pub fn next_start(
        &mut self,
        text: &[u8],
        from: usize,
        least: usize,
        reading: Reading,
    ) -> Option<usize> {
        let (from, goal) = match self.rule {
            Starts::AtMatch(_) => (least, Goal::FIRST),
            _ => (from, Goal::ALL),
        };
        let (mut end, mut reach) = (least, FIRST_LOOK);
        while end < text.len() {
            end = line_end(text, text.len().min(end + reach), self.terminator);
            let _ = self.look(text, from..end, reading, goal);
            if let Some(&start) = self.starts.iter().find(|&&start| start >= least) {
                return Some(start);
            }
            reach = 3 * (end - from);
        }
        None
    }

    /// The last start among `lines`.
    pub fn last_start(&mut self, text: &[u8], lines: Span, reading: Reading) -> Option<usize> {
        let (mut start, mut reach) = (
            lines.end,
            if let Starts::AtMatch(_) = self.rule {
                1
            } else {
                FIRST_LOOK
            },
        );
        while start > lines.start {
            let at = start.saturating_sub(reach).max(lines.start);
            start = line_start(text, at, self.terminator);
            let _ = self.look(text, start..lines.end, reading, Goal::ALL);
            if let Some(&last) = self.starts.last() {
                return Some(last);
            }
            reach = 3 * (lines.end - start);
        }
        None
    }

    /// Begins with a text that is whole records. A failure is at the start of one.
    pub(super) fn start_text(&mut self, text: &[u8], reading: Reading) -> Result<(), Failure> {
        self.ends.clear();
        if self.needs_all {
            self.list(text, reading)
        } else {
            Ok(())
        }
    }

    fn list(&mut self, text: &[u8], reading: Reading) -> Result<(), Failure> {
        let result = self.look(text, 0..text.len(), reading, Goal::ALL);
        self.ends
            .extend(self.starts.iter().filter(|&&start| start > 0));
        result.map_err(|failure| {
            failure
                .overrun
                .on_line(self.ends.last().copied().unwrap_or(0))
        })?;
        self.ends.extend(Some(text.len()).filter(|&len| len > 0));
        Ok(())
    }

    /// The records that have been listed, each as a passage.
    pub(super) fn all(&self) -> Lines {
        let mut records = Lines::default();
        let starts = [&0].into_iter().chain(&self.ends);
        starts
            .zip(&self.ends)
            .for_each(|(&start, &end)| records.push_record(start..end));
        records
    }

    /// The record that holds the line at `at`. An earlier one ends at `floor`.
    pub(super) fn around(
        &mut self,
        text: &[u8],
        at: usize,
        floor: usize,
        reading: Reading,
    ) -> Span {
        let line_end = line_end(text, at, self.terminator);
        let start = self
            .last_start(text, floor..line_end, reading)
            .unwrap_or(floor);
        start
            ..self
                .next_start(text, start, line_end, reading)
                .unwrap_or(text.len())
    }

    /// Turns `lines` into the records that hold them, each a passage.
    pub(super) fn widen(&mut self, text: &[u8], reading: Reading, lines: &mut Lines) {
        if self.ends.is_empty() && lines.count * DENSE_BYTES > text.len() {
            // It cannot fail, or it would have been listed already.
            let _ = self.list(text, reading);
        }
        let runs = std::mem::take(&mut lines.runs);
        lines.clear();
        let (mut end, mut passed) = (0, 0);
        for run in runs {
            while let at = run.start.max(end)
                && at < run.end
            {
                passed += self.ends[passed..]
                    .iter()
                    .take_while(|&&end| end <= at)
                    .count();
                let record = match self.ends.get(passed) {
                    Some(&next) => self.ends[..passed].last().copied().unwrap_or(0)..next,
                    None => self.around(text, at, end, reading),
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
