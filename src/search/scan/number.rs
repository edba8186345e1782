//! Number: counts a block's lines, as far as the report will ask.

use std::sync::OnceLock;

use super::findings::{Findings, Gaps};
use crate::bytes::{LineCounts, count_lines, line_end};
use crate::input::Block;
use crate::os;
use crate::search::input::plan::InputPlan;
use crate::search::run::Run;
use crate::search::settings::Context;

/// Whether the lines of `block` must be counted, given whether one of them matches.
pub fn needs_counts(run: &Run, block: &Block, has_match: bool) -> bool {
    // A failure names its line. The lines of the last block need counting only if some are shown.
    let numbers_lines = run.needs.line_numbers || run.summary.may_overrun;
    let shows_lines = has_match || run.settings.context != Context::None;
    run.settings.is_inverted || numbers_lines && (shows_lines || !block.is_last)
}

/// An input that is searched whole has no blocks for threads to share, but it has two passes.
pub fn is_worth_a_helper(run: &Run, text: &[u8]) -> bool {
    run.summary.crosses_lines
        && !run.cuts_between_matches()
        && text.len() as u64 >= run.settings.pacing.least_mapped
        && run.threads() > 1
}

/// Counts the lines of `text` on another thread, while this one does `work`.
pub fn count_beside(text: &[u8], terminator: u8, work: impl FnOnce()) -> LineCounts {
    let line_counts = OnceLock::new();
    let count_once = || {
        line_counts.get_or_init(|| {
            let mut line_counts = LineCounts::default();
            line_counts.take(text, terminator);
            line_counts
        });
    };
    os::with_helpers(1, count_once, work);
    // The helper may not have been able to start.
    count_once();
    line_counts.into_inner().unwrap_or_default()
}

/// Notes where each line ends at which `-m` could run out. Only the report knows which it will be.
pub fn number(run: &Run, plan: &InputPlan, text: &[u8], findings: &mut Findings) {
    let (selected, line_ends) = (&mut findings.selected, &mut findings.line_ends);
    let terminator = run.ends.terminator;
    line_ends.clear();
    if let Some(limit) = run.settings.max_count.filter(|_| run.limits_matches())
        && let Some(last) = findings
            .matches
            .reader()
            .nth(limit.saturating_sub(1) as usize)
    {
        let last_byte = last.span.start.max(last.span.end.saturating_sub(1));
        let end = line_end(text, last_byte, terminator);
        selected.truncate(end, text, terminator);
    }
    findings.first_gap = None;
    if run.settings.limits.stops_at_gap {
        let first = selected.runs.first().cloned();
        let first = first.unwrap_or(text.len()..text.len());
        let line_at = |at: usize| at..line_end(text, at, terminator);
        findings.first_gap = Some(Gaps {
            leading: line_at(0).end.min(first.start),
            after_first: line_at(first.end),
            lines_before: count_lines(&text[first], terminator),
        });
    }
    if !plan.is_limited {
        return;
    }
    if let Some(ends) = &findings.record_ends {
        let is_selected = |&&end: &&usize| selected.overlaps(&(end - 1..end));
        let wanted = usize::try_from(plan.lines_wanted).unwrap_or(usize::MAX);
        return line_ends.extend(ends.iter().filter(is_selected).take(wanted));
    }
    for lines in &selected.runs {
        let mut at = lines.start;
        // The passage in which the limit runs out is finished.
        let is_inside = |at: usize| selected.passage_start(at) < at;
        while at < lines.end && ((line_ends.len() as u64) < plan.lines_wanted || is_inside(at)) {
            at = line_end(text, at, run.ends.terminator);
            line_ends.push(at);
        }
        if at < lines.end {
            return;
        }
    }
}
