//! Marks the places in a block at which the search of its input could end. Only the report, which
//! knows the earlier blocks, can tell which it will be.

use super::policy::Quota;
use crate::bytes::{count_lines, line_end};
use crate::search::run::Run;
use crate::search::scan::{Findings, Gaps};

pub fn mark_limits(run: &Run, quota: Quota, text: &[u8], findings: &mut Findings) {
    let policy = run.settings.limit;
    let terminator = run.ends.terminator;
    if let Some(limit) = policy.max_count.filter(|_| run.limits_matches()) {
        drop_lines_after_match(limit, text, terminator, findings);
    }
    findings.first_gap = policy
        .stops_at_gap
        .then(|| gaps(text, terminator, findings));
    findings.line_ends.clear();
    if quota.is_exact {
        let wanted = usize::try_from(quota.lines).unwrap_or(usize::MAX);
        note_line_ends(wanted, text, terminator, findings);
    }
}

/// Matches across lines are sought in the input as one block, so the scan can count them itself.
fn drop_lines_after_match(limit: u64, text: &[u8], terminator: u8, findings: &mut Findings) {
    let Some(last) = findings
        .matches
        .reader()
        .nth(limit.saturating_sub(1) as usize)
    else {
        return;
    };
    let last_byte = last.span.start.max(last.span.end.saturating_sub(1));
    let end = line_end(text, last_byte, terminator);
    findings.selected.truncate(end, text, terminator);
}

fn gaps(text: &[u8], terminator: u8, findings: &Findings) -> Gaps {
    let first = findings.selected.runs.first().cloned();
    let first = first.unwrap_or(text.len()..text.len());
    let line_at = |at: usize| at..line_end(text, at, terminator);
    Gaps {
        leading: line_at(0).end.min(first.start),
        after_first: line_at(first.end),
        lines_before: count_lines(&text[first], terminator),
    }
}

/// Notes where each of the first `wanted` selected lines or records ends.
fn note_line_ends(wanted: usize, text: &[u8], terminator: u8, findings: &mut Findings) {
    let Findings {
        selected,
        line_ends,
        record_ends,
        ..
    } = findings;
    if let Some(ends) = record_ends {
        let is_selected = |&&end: &&usize| selected.overlaps(&(end - 1..end));
        return line_ends.extend(ends.iter().filter(is_selected).take(wanted));
    }
    // The passage in which the limit runs out is finished.
    let is_inside_passage = |at: usize| selected.passage_start(at) < at;
    for lines in &selected.runs {
        let mut at = lines.start;
        while at < lines.end && (line_ends.len() < wanted || is_inside_passage(at)) {
            at = line_end(text, at, terminator);
            line_ends.push(at);
        }
        if at < lines.end {
            return;
        }
    }
}
