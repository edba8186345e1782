//! The parts of a block that a sink may be shown: the selected lines, and those
//! near enough to be context.
//!
//! They are picked by the thread that scans the block. If its text is volatile they are copied too,
//! so a file that shrinks can spoil nothing but the scan, which is then done again.

use crate::search::settings::Context;

use crate::bytes::{LineCounts, Span, count_lines, line_end, line_start};
use crate::input::Block;
use crate::matcher::Matches;
use crate::os;
use crate::output::Role;

/// Matches closer together than this share an excerpt.
const NEAR_BYTES: usize = 512;

const MANY_LINES: usize = 128;

pub struct Excerpt {
    /// Where it is in the block.
    pub span: Span,
    /// `Context` is only for lines that may be; the lines before the block decide.
    pub role: Role,
    /// How many lines of the block end before it, if they are counted.
    pub lines_before: usize,
    /// Where its text is, if that was copied.
    copied: Span,
}

#[derive(Default)]
pub struct Excerpts {
    pub list: Vec<Excerpt>,
    copy: Vec<u8>,
    is_copied: bool,
}

impl Excerpts {
    pub fn clear(&mut self) {
        self.list.clear();
        self.copy.clear();
        self.is_copied = false;
    }

    #[inline]
    pub fn push(&mut self, span: Span, role: Role) {
        if span.start < span.end {
            self.list.push(Excerpt {
                span,
                role,
                lines_before: 0,
                copied: 0..0,
            });
        }
    }

    /// Picks the `selected` runs of lines, as far as they are in `text`, and their possible
    /// context.
    pub fn pick_lines(
        &mut self,
        text: &[u8],
        selected: &[Span],
        record_ends: Option<&[usize]>,
        context: Context,
        terminator: u8,
    ) {
        let pick_context = |this: &mut Self, gap: Span| match (record_ends, context) {
            (Some(ends), Context::Around { before, after }) => {
                this.pick_records(gap, ends, before, after)
            }
            _ => this.pick_context(text, gap, context, terminator),
        };
        let mut gap_start = 0;
        for run in selected.iter().take_while(|run| run.start < text.len()) {
            pick_context(self, gap_start..run.start);
            gap_start = run.end.min(text.len());
            self.push(run.start..gap_start, Role::Selected);
        }
        pick_context(self, gap_start..text.len());
    }

    /// Picks the records at both ends of a gap between selected ones.
    fn pick_records(&mut self, gap: Span, ends: &[usize], before: usize, after: usize) {
        let until = |at: usize| ends.partition_point(|&end| end <= at);
        let ends = &ends[until(gap.start)..until(gap.end)];
        let end_of = |index: usize| ends.get(index).copied().unwrap_or(gap.end);
        let end_of_first = |count: usize| count.checked_sub(1).map_or(gap.start, end_of);
        let head_end = end_of_first(after);
        self.push(gap.start..head_end, Role::Context);
        let tail_start = end_of_first(ends.len().saturating_sub(before));
        self.push(tail_start.max(head_end)..gap.end, Role::Context);
    }

    /// Picks the lines at both ends of a gap between selected lines.
    #[inline]
    fn pick_context(&mut self, text: &[u8], gap: Span, context: Context, terminator: u8) {
        let Context::Around { before, after } = context else {
            if context == Context::Everything {
                self.push(gap, Role::Context);
            }
            return;
        };
        let mut rest = gap.clone();
        for _ in 0..after {
            if rest.is_empty() {
                break;
            }
            rest.start = line_end(text, rest.start, terminator);
        }
        // Counting lines is far quicker than stepping over them.
        if before >= MANY_LINES
            && rest.len() / before < MANY_LINES
            && count_lines(&text[rest.clone()], terminator) <= before
        {
            rest.end = rest.start;
        }
        for _ in 0..before {
            if rest.is_empty() {
                break;
            }
            rest.end = line_start(text, rest.end - 1, terminator).max(rest.start);
        }
        self.push(gap.start..rest.start, Role::Context);
        self.push(rest.end..gap.end, Role::Context);
    }

    /// Copies the `selected` lines into one excerpt, for a sink that does not mind where they were.
    pub fn join_lines(&mut self, text: &[u8], selected: &[Span]) {
        let mut end = 0;
        for run in selected.iter().take_while(|run| run.start < text.len()) {
            end = run.end.min(text.len());
            self.copy.extend_from_slice(&text[run.start..end]);
        }
        self.is_copied = true;
        self.push(0..end, Role::Selected);
        if let Some(excerpt) = self.list.last_mut() {
            excerpt.copied = 0..self.copy.len();
        }
    }

    /// Picks only the text of the matches before `end`, which may be far less than their lines.
    pub fn pick_matches(&mut self, matches: &Matches, end: usize) {
        let mut reader = matches.reader();
        reader.focus(0..end);
        let mut cluster = 0..0;
        for found in reader {
            if found.span.start > cluster.end + NEAR_BYTES {
                self.push(cluster, Role::Selected);
                cluster = found.span.start..found.span.start;
            }
            cluster.end = found.span.end;
        }
        self.push(cluster, Role::Selected);
    }

    pub fn number(&mut self, text: &[u8], line_counts: &LineCounts, terminator: u8) {
        let mut counter = line_counts.counter(text, terminator);
        // The head of a function may come again, out of order.
        let is_in_order = self.list.is_sorted_by_key(|excerpt| excerpt.span.start);
        let number =
            |excerpt: &mut Excerpt| excerpt.lines_before = counter.lines_before(excerpt.span.start);
        if is_in_order {
            return self.list.iter_mut().for_each(number);
        }
        let mut sorted = Vec::from_iter(&mut self.list);
        sorted.sort_by_key(|excerpt| excerpt.span.start);
        sorted.into_iter().for_each(number);
    }

    pub fn copy_from(&mut self, text: &[u8]) {
        self.is_copied = true;
        self.copy
            .reserve(self.list.iter().map(|excerpt| excerpt.span.len()).sum());
        os::prefer_huge_pages(self.copy.spare_capacity_mut());
        for excerpt in &mut self.list {
            excerpt.copied = self.copy.len()..self.copy.len() + excerpt.span.len();
            self.copy.extend_from_slice(&text[excerpt.span.clone()]);
        }
    }

    #[inline]
    pub fn text<'t>(&'t self, excerpt: &Excerpt, block: &'t Block) -> &'t [u8] {
        if self.is_copied {
            &self.copy[excerpt.copied.clone()]
        } else {
            &block.text()[excerpt.span.clone()]
        }
    }
}
