//! Sets of lines in a buffer.

use crate::bytes::{Span, count_lines};

/// Whole lines with their terminators, in order. Neighbours are merged, so dense results stay
/// small.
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

    /// Adds the lines of `other`, which come after these once their offsets are put through
    /// `place`.
    pub fn append(&mut self, other: &Self, place: impl Fn(usize) -> usize) {
        self.count += other.count;
        for run in &other.runs {
            self.join(place(run.start)..place(run.end));
        }
    }

    /// Adds the lines of `other`, wherever they fall in `text`.
    pub fn merge(&mut self, other: &Self, text: &[u8], terminator: u8) {
        if other.count == 0 {
            return;
        }
        if self.count == 0 {
            return self.clone_from(other);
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

    /// Becomes the lines that `other` lacks, of a text with `len` bytes and `count` lines.
    pub fn set_to_complement(&mut self, other: &Self, len: usize, count: usize) {
        let starts = [0].into_iter().chain(other.runs.iter().map(|run| run.end));
        let ends = other.runs.iter().map(|run| run.start).chain([len]);
        self.runs.clear();
        self.runs.extend(
            starts
                .zip(ends)
                .map(|(start, end)| start..end)
                .filter(|run| !run.is_empty()),
        );
        self.count = count.saturating_sub(other.count);
    }

    /// The lines here that `other` lacks.
    pub fn without(&self, other: &Self, text: &[u8], terminator: u8) -> Self {
        let mut left = Self::default();
        let mut removed = other.runs.iter().peekable();
        for run in &self.runs {
            let mut start = run.start;
            while let Some(gap) = removed.peek().filter(|gap| gap.start < run.end) {
                left.runs
                    .extend(Some(start..gap.start).filter(|part| !part.is_empty()));
                start = start.max(gap.end);
                if gap.end > run.end {
                    break;
                }
                removed.next();
            }
            left.runs
                .extend(Some(start..run.end).filter(|part| !part.is_empty()));
        }
        left.recount(text, terminator);
        left
    }

    /// The start of the first line here that `other` lacks.
    pub fn first_outside(&self, other: &Self) -> Option<usize> {
        self.runs.iter().find_map(|run| {
            let covering = other
                .runs
                .get(other.runs.partition_point(|other| other.end <= run.start));
            let covered_until = covering
                .filter(|covering| covering.start <= run.start)
                .map_or(run.start, |covering| covering.end);
            (covered_until < run.end).then_some(covered_until)
        })
    }

    fn recount(&mut self, text: &[u8], terminator: u8) {
        self.count = self
            .runs
            .iter()
            .map(|run| count_lines(&text[run.clone()], terminator))
            .sum();
    }
}
