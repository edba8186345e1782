//! Sets of lines in a buffer, and the passages that they form.
//!
//! A passage is the lines that hold a match, joined with those of any match that shares a line with
//! them. It is selected whole or not at all. Only under `--multiline` can it be several lines:
//!
//! ```text
//! a\nb in    a⏎ b a⏎ b⏎ a⏎ b⏎    runs: lines 1-5    long passages: lines 1-3 and 4-5
//! ```

use crate::bytes::spans::{push_joined, unit_at};
use crate::bytes::{Span, count_lines, line_end};

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Lines {
    /// Whole lines with their terminators, in order. Neighbours are merged, so dense results stay
    /// small.
    pub runs: Vec<Span>,
    pub count: usize,
    /// The passages of more than one line. Each other line is a passage by itself.
    pub long_passages: Vec<Span>,
}

impl Lines {
    pub fn clear(&mut self) {
        self.runs.clear();
        self.count = 0;
        self.long_passages.clear();
    }

    /// Adds a line that comes after all the others.
    #[inline]
    pub fn push(&mut self, line: Span) {
        self.count += 1;
        self.join(line);
    }

    #[inline]
    fn join(&mut self, run: Span) {
        push_joined(&mut self.runs, run);
    }

    /// Gives each run a later end, and joins those that then meet.
    pub fn widen_runs(&mut self, new_end: impl Fn(usize) -> usize) {
        for run in &mut self.runs {
            run.end = new_end(run.end);
        }
        self.runs.dedup_by(|next, last| {
            let meets = last.end == next.start;
            last.end = if meets { next.end } else { last.end };
            meets
        });
    }

    /// Makes one passage of `lines` and of the last passage, if the two share a line.
    pub fn join_passage(&mut self, lines: Span) {
        match self.long_passages.last_mut() {
            Some(last) if last.end > lines.start => last.end = last.end.max(lines.end),
            _ => self.long_passages.push(lines),
        }
    }

    /// The passage of several lines that holds the byte at `at`.
    #[inline]
    pub fn long_passage_at(&self, at: usize) -> Option<&Span> {
        unit_at(&self.long_passages, at)
    }

    /// The start of the passage that holds the line at `line_start`.
    pub fn passage_start(&self, line_start: usize) -> usize {
        self.long_passage_at(line_start)
            .map_or(line_start, |long| long.start)
    }

    pub fn passages<'l>(&'l self, text: &'l [u8], terminator: u8) -> impl Iterator<Item = Span> {
        self.runs.iter().flat_map(move |run| {
            let passage_at = move |start: usize| {
                (start < run.end).then(|| match self.long_passage_at(start) {
                    Some(long) => long.clone(),
                    None => start..line_end(text, start, terminator),
                })
            };
            std::iter::successors(passage_at(run.start), move |last| passage_at(last.end))
        })
    }

    /// Adds a passage that comes after all the others.
    pub fn push_passage(&mut self, passage: Span, text: &[u8], terminator: u8) {
        let count = count_lines(&text[passage.clone()], terminator);
        if count > 1 {
            self.long_passages.push(passage.clone());
        }
        self.count += count;
        self.join(passage);
    }

    /// Adds a passage that counts as one, however many lines it has.
    #[inline]
    pub fn push_record(&mut self, record: Span) {
        self.long_passages.push(record.clone());
        self.push(record);
    }

    /// Whether some byte of `span` is in these lines.
    pub fn overlaps(&self, span: &Span) -> bool {
        let passed = self.runs.partition_point(|run| run.end <= span.start);
        let next = self.runs.get(passed);
        next.is_some_and(|run| run.start < span.end)
    }

    /// Adds the lines of `other`, which come after these once their offsets are put through
    /// `place`.
    pub fn append(&mut self, other: &Self, place: impl Fn(usize) -> usize) {
        self.count += other.count;
        for run in &other.runs {
            self.join(place(run.start)..place(run.end));
        }
        let long = other.long_passages.iter();
        self.long_passages
            .extend(long.map(|long| place(long.start)..place(long.end)));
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
        let mut long = std::mem::take(&mut self.long_passages);
        long.extend_from_slice(&other.long_passages);
        long.sort_by_key(|long| long.start);
        long.into_iter().for_each(|long| self.join_passage(long));
        self.recount(text, terminator);
    }

    /// Drops the lines from offset `end` on, which is between passages.
    pub fn truncate(&mut self, end: usize, text: &[u8], terminator: u8) {
        self.long_passages.retain(|long| long.start < end);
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
        self.clear();
        let gaps = starts.zip(ends).map(|(start, end)| start..end);
        self.runs.extend(gaps.filter(|run| !run.is_empty()));
        self.count = count.saturating_sub(other.count);
    }

    /// The start of the first line here that `other` lacks.
    pub fn first_outside(&self, other: &Self) -> Option<usize> {
        self.runs.iter().find_map(|run| {
            let passed = other.runs.partition_point(|own| own.end <= run.start);
            let covering = other.runs.get(passed).filter(|own| own.start <= run.start);
            let covered_until = covering.map_or(run.start, |own| own.end);
            (covered_until < run.end).then_some(covered_until)
        })
    }

    fn recount(&mut self, text: &[u8], terminator: u8) {
        let count = |run: &Span| count_lines(&text[run.clone()], terminator);
        self.count = self.runs.iter().map(count).sum();
    }
}
