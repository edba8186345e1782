//! Limit: counts the selected lines, and ends an input when `-m`, `-l` or `-q` has enough.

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

pub struct Tally {
    /// How many selected lines settle the input.
    wanted: u64,
    pub lines: u64,
    /// Their matches that are not empty, if the sink needs that number.
    pub matches: u64,
    /// Known early when context is still owed after the limit.
    pub ending: Option<Ending>,
}

impl Tally {
    pub fn new(wanted: u64) -> Self {
        Self {
            wanted,
            lines: 0,
            matches: 0,
            ending: None,
        }
    }

    /// Counts the selected lines that are still wanted, and returns the offset in the block that
    /// they are before.
    pub fn limit(&mut self, run: &Run, scanned: &Scanned) -> usize {
        let end = self.count_lines(run, scanned);
        if run.needs.match_count && !run.settings.is_inverted {
            let counted = scanned
                .findings
                .matches
                .reader()
                .take_while(|found| found.span.start < end);
            self.matches += counted.filter(|found| !found.span.is_empty()).count() as u64;
        }
        end
    }

    fn count_lines(&mut self, run: &Run, scanned: &Scanned) -> usize {
        let Scanned { block, findings } = scanned;
        let room = self.wanted.saturating_sub(self.lines);
        if (findings.selected.count as u64) < room {
            self.lines += findings.selected.count as u64;
            return block.len();
        }
        if run.settings.max_count != Some(self.wanted) {
            self.lines += room;
            self.ending.get_or_insert(Ending::Settled {
                is_at_end: block.is_last,
            });
            return block.len();
        }
        let ends = &findings.line_ends;
        let mut end = ends[..ends.len().min(room as usize)]
            .last()
            .copied()
            .unwrap_or(0);
        // The passage in which the limit runs out is finished.
        if let Some(passage) = end
            .checked_sub(1)
            .and_then(|last| findings.selected.long_passage_at(last))
        {
            end = passage.end;
        }
        self.lines += room.max(ends.partition_point(|&line_end| line_end <= end) as u64);
        let offset = block.end_offset().min(block.offset + end as u64);
        self.ending.get_or_insert(Ending::Limit(offset));
        end
    }
}
