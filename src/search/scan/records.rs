//! Records: counts the selected ones, and notes where they end.

use super::findings::Findings;
use crate::search::run::Run;

/// `findings.record_ends` is empty unless all records have been listed. Until now each selected record
/// has been a passage.
pub fn records(run: &Run, text: &[u8], findings: &mut Findings) {
    let Some(ends) = &mut findings.record_ends else {
        return;
    };
    let selected = &mut findings.selected;
    if ends.is_empty() {
        let records = selected.passages(text, run.ends.terminator);
        ends.extend(records.map(|record| record.end));
        selected.count = ends.len();
    } else {
        let mut rest = &ends[..];
        selected.count = 0;
        for run in &selected.runs {
            let mut pass = |limit: usize| {
                let count = rest.iter().take_while(|&&end| end <= limit).count();
                rest = &rest[count..];
                count
            };
            pass(run.start);
            selected.count += pass(run.end);
        }
    }
    // A sink takes a passage for what matches join, and edits one as a whole.
    if !run.summary.crosses_lines {
        selected.long_passages.clear();
    }
}
