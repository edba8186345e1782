//! Limit: counts the selected lines, and ends an input when `-m`, `-l` or `-q` has enough.

use crate::bytes::Span;
use crate::search::run::Run;
use crate::search::scan::Scanned;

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
    /// How many selected lines settle the input.
    wanted: u64,
    is_limited: bool,
    /// No line from this offset of the last block on is shown, even as context.
    pub last_end: Option<usize>,
    pub lines: u64,
    /// Their matches that are not empty, if the sink needs that number.
    pub matches: u64,
    /// Known early when context is still owed after the limit.
    pub ending: Option<Ending>,
}

impl Tally {
    pub fn new(wanted: u64, is_limited: bool) -> Self {
        Self {
            wanted,
            is_limited,
            ..Self::default()
        }
    }

    /// Counts the selected lines that are still wanted, and returns the offset in the block that
    /// they are before.
    pub fn limit(&mut self, run: &Run, scanned: &Scanned) -> usize {
        let lines_before = self.lines;
        let end = self.count_lines(scanned);
        if run.needs.match_count {
            let Scanned { block, findings } = scanned;
            let counts_empty = run.needs.empty_matches;
            let own_len = (block.end_offset() - block.offset) as usize;
            let last_end = findings.selected.runs.last().map_or(0, |run| run.end);
            let limit = if run.limits_matches() { last_end } else { end };
            let spans = findings.matches.reader().map(|found| found.span);
            let counted = spans.take_while(|span| span.start < limit && !run.settings.is_inverted);
            let counts = |span: &Span| !span.is_empty() || counts_empty && span.start < own_len;
            let count = counted.filter(counts).count() as u64;
            // In a count, every selected line has a match; across lines, all may share one.
            let is_by_line = counts_empty && !run.needs.text;
            let new_lines = self.lines - lines_before;
            let may_share = run.summary.crosses_lines && !run.settings.is_inverted;
            let least = new_lines.min(if may_share { 1 } else { u64::MAX });
            self.matches += if is_by_line { count.max(least) } else { count };
        }
        end
    }

    fn count_lines(&mut self, scanned: &Scanned) -> usize {
        let Scanned { block, findings } = scanned;
        let limit_at =
            |end: usize| Ending::Limit(block.end_offset().min(block.offset + end as u64));
        let room = self.wanted.saturating_sub(self.lines);
        if let Some(gaps) = &findings.first_gap {
            let (gap, count) = match self.lines > 0 && gaps.leading > 0 {
                true => (0..gaps.leading, 0),
                false => (gaps.after_first.clone(), gaps.lines_before as u64),
            };
            if !gap.is_empty() && count <= room {
                self.last_end = Some(gap.end);
            }
            if !gap.is_empty() && count < room {
                self.lines += count;
                self.ending = Some(limit_at(gap.end));
                return gap.start;
            }
        }
        if (findings.selected.count as u64) < room {
            self.lines += findings.selected.count as u64;
            return block.len();
        }
        if !self.is_limited {
            self.lines += room;
            let is_at_end = block.is_last;
            self.ending.get_or_insert(Ending::Settled { is_at_end });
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
        self.ending.get_or_insert(limit_at(end));
        end
    }
}
