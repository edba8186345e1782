//! Counts the selected lines of an input, and ends it when `-m`, `-l` or `-q` has enough.

use super::policy::Quota;
use crate::bytes::Span;
use crate::search::run::Run;
use crate::search::scan::{Gaps, Scanned};

/// Why the search of an input stopped.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Ending {
    /// The input ended, at this offset.
    Exhausted(u64),
    /// The last selected line that `-m` allows ends at this offset.
    Limit(u64),
    /// The rest of the input could not change the result, or could not be searched.
    Settled { is_at_end: bool },
}

#[derive(Default)]
pub struct Tally {
    quota: Quota,
    /// No line from this offset of the last block on is shown, even as context.
    pub last_end: Option<usize>,
    /// The selected lines so far.
    pub lines: u64,
    /// How many of those came before the last block.
    earlier_lines: u64,
    /// The matches in those lines, if the sink needs that number.
    pub matches: u64,
    /// Known early when context is still owed after the limit.
    pub ending: Option<Ending>,
}

impl Tally {
    pub fn new(quota: Quota) -> Self {
        Self {
            quota,
            ..Self::default()
        }
    }

    /// Forgets what has been counted: the input has so many selected `lines`, and no more count.
    pub fn reset(&mut self, lines: u64) {
        *self = Self {
            lines,
            ..Self::default()
        };
    }

    /// Whether a line was selected before the last block.
    pub fn had_lines(&self) -> bool {
        self.earlier_lines > 0
    }

    /// Counts the selected lines that are still wanted, and returns the offset in the block that
    /// they are before.
    pub fn apply(&mut self, run: &Run, scanned: &Scanned) -> usize {
        self.earlier_lines = self.lines;
        let gaps = scanned.findings.first_gap.as_ref();
        let gap_start = gaps.and_then(|gaps| self.count_to_gap(scanned, gaps));
        let end = gap_start.unwrap_or_else(|| self.count_lines(scanned));
        if run.needs.match_count {
            self.matches += self.count_matches(run, scanned, end);
        }
        end
    }

    fn room(&self) -> u64 {
        self.quota.lines.saturating_sub(self.lines)
    }

    /// Returns the start of the gap, if the input ends there before the quota is used up.
    fn count_to_gap(&mut self, scanned: &Scanned, gaps: &Gaps) -> Option<usize> {
        let (gap, lines_before) = if self.lines > 0 && gaps.leading > 0 {
            (0..gaps.leading, 0)
        } else {
            (gaps.after_first.clone(), gaps.lines_before as u64)
        };
        if gap.is_empty() || lines_before > self.room() {
            return None;
        }
        self.last_end = Some(gap.end);
        if lines_before == self.room() {
            return None;
        }
        self.lines += lines_before;
        self.ending = Some(limit_at(scanned, gap.end));
        Some(gap.start)
    }

    fn count_lines(&mut self, scanned: &Scanned) -> usize {
        let Scanned { block, findings } = scanned;
        let room = self.room();
        if (findings.selected.count as u64) < room {
            self.lines += findings.selected.count as u64;
            return block.len();
        }
        if !self.quota.is_exact {
            self.lines += room;
            self.ending.get_or_insert(Ending::Settled {
                is_at_end: block.is_last,
            });
            return block.len();
        }
        let ends = &findings.line_ends;
        let counted = &ends[..ends.len().min(room as usize)];
        let mut end = counted.last().copied().unwrap_or(0);
        // The passage in which the limit runs out is finished.
        let last_byte = end.checked_sub(1);
        if let Some(passage) = last_byte.and_then(|last| findings.selected.long_passage_at(last)) {
            end = passage.end;
        }
        self.lines += room.max(ends.partition_point(|&line_end| line_end <= end) as u64);
        self.ending.get_or_insert(limit_at(scanned, end));
        end
    }

    /// The number of matches in the lines that have just been counted, up to `end`.
    fn count_matches(&self, run: &Run, scanned: &Scanned, end: usize) -> u64 {
        let Scanned { block, findings } = scanned;
        let new_lines = self.lines - self.earlier_lines;
        let counts_empty = run.needs.empty_matches;
        // In a count, every selected line stands for a match at least.
        let least = if counts_empty && !run.needs.text {
            new_lines
        } else {
            0
        };
        if !run.settings.polarity.selects_matches() {
            return least;
        }
        let end = if run.limits_matches() {
            findings.selected.runs.last().map_or(0, |run| run.end)
        } else {
            end
        };
        let own_len = (block.end_offset() - block.offset) as usize;
        let counts = |span: &Span| !span.is_empty() || (counts_empty && span.start < own_len);
        let spans = findings.matches.reader().map(|found| found.span);
        let count = spans
            .take_while(|span| span.start < end)
            .filter(counts)
            .count() as u64;
        // Across lines, all of the lines may share one match.
        count.max(if run.summary.crosses_lines {
            least.min(1)
        } else {
            least
        })
    }
}

fn limit_at(scanned: &Scanned, end: usize) -> Ending {
    let block = &scanned.block;
    Ending::Limit(block.end_offset().min(block.offset + end as u64))
}
