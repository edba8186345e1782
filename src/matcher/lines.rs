//! Sets of lines in a buffer.

use std::ops::Range;

use memchr::{memchr, memchr_iter, memrchr};

/// A range of bytes in a buffer or a line.
pub type Span = Range<usize>;

/// Whole lines with their terminators, in order. Neighbours are merged, so dense results stay small.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Lines {
    pub runs: Vec<Span>,
    pub count: usize,
}

impl Lines {
    pub fn clear(&mut self) {
        self.runs.clear();
        self.count = 0;
    }

    /// Adds a line that comes after all the others.
    #[inline]
    pub fn push(&mut self, line: Span) {
        self.count += 1;
        self.join(line);
    }

    #[inline]
    fn join(&mut self, run: Span) {
        match self.runs.last_mut() {
            Some(last) if last.end >= run.start => last.end = last.end.max(run.end),
            _ => self.runs.push(run),
        }
    }

    /// Adds the lines of `other`, wherever they fall in `text`.
    pub fn merge(&mut self, other: &Self, text: &[u8], terminator: u8) {
        if other.count == 0 {
            return;
        }
        let mut runs = std::mem::take(&mut self.runs);
        runs.extend_from_slice(&other.runs);
        runs.sort_by_key(|run| run.start);
        runs.into_iter().for_each(|run| self.join(run));
        self.recount(text, terminator);
    }

    /// Drops the lines from offset `end` on.
    pub fn truncate(&mut self, end: usize, text: &[u8], terminator: u8) {
        self.runs.retain_mut(|run| {
            run.end = run.end.min(end);
            run.start < end
        });
        self.recount(text, terminator);
    }

    /// Becomes the lines of `text` that `other` lacks.
    pub fn set_to_complement(&mut self, other: &Self, text: &[u8], terminator: u8) {
        let starts = [0].into_iter().chain(other.runs.iter().map(|run| run.end));
        let ends = other.runs.iter().map(|run| run.start).chain([text.len()]);
        self.runs.clear();
        self.runs
            .extend(starts.zip(ends).map(|(start, end)| start..end).filter(|run| !run.is_empty()));
        self.count = count_lines(text, terminator) - other.count;
    }

    /// The start of the first line here that `other` lacks.
    pub fn first_outside(&self, other: &Self) -> Option<usize> {
        self.runs.iter().find_map(|run| {
            let covering =
                other.runs.get(other.runs.partition_point(|other| other.end <= run.start));
            let covered_until = covering
                .filter(|covering| covering.start <= run.start)
                .map_or(run.start, |covering| covering.end);
            (covered_until < run.end).then_some(covered_until)
        })
    }

    fn recount(&mut self, text: &[u8], terminator: u8) {
        self.count = self.runs.iter().map(|run| count_lines(&text[run.clone()], terminator)).sum();
    }
}

#[inline]
pub fn count_lines(text: &[u8], terminator: u8) -> usize {
    memchr_iter(terminator, text).count()
}

/// The start of the line that holds the byte at `at`.
#[inline]
pub fn line_start(text: &[u8], at: usize, terminator: u8) -> usize {
    memrchr(terminator, &text[..at]).map_or(0, |found| found + 1)
}

/// The offset after the terminator of the line that holds the byte at `at`.
#[inline]
pub fn line_end(text: &[u8], at: usize, terminator: u8) -> usize {
    memchr(terminator, &text[at..]).map_or(text.len(), |found| at + found + 1)
}

#[inline]
pub fn line_around(text: &[u8], at: usize, terminator: u8) -> Span {
    line_start(text, at, terminator)..line_end(text, at, terminator)
}

/// The lines of `run`, one by one.
pub fn each_line(text: &[u8], run: Span, terminator: u8) -> impl Iterator<Item = Span> {
    let mut at = run.start;
    std::iter::from_fn(move || {
        let start = at;
        (start < run.end).then(|| {
            at = line_end(text, start, terminator);
            start..at
        })
    })
}
