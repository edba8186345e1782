//! Invert: turns matching lines into selected ones. All that `-v` does to a block happens here.

use super::findings::Findings;
use crate::bytes::spans::{intersect, widen};
use crate::bytes::{Span, count_lines, line_end, line_start};
use crate::matcher::{Found, Lines, Regions};
use crate::output::Polarity;
use crate::search::run::Run;

/// Moves what was `found` in `text` into `findings`, whose lines have been counted.
pub fn invert(
    run: &Run,
    text: &[u8],
    regions: Option<&Regions>,
    found: &mut Found,
    findings: &mut Findings,
) {
    let terminator = run.ends.terminator;
    let mut searched_len = text.len();
    let mut searched_lines = findings.line_count;
    if let Some(failure) = findings.failure {
        findings.lines_before_failure = count_lines(&text[..failure.at], terminator);
        searched_len = failure.at;
        searched_lines = findings.lines_before_failure;
    }
    if run.settings.polarity == Polarity::Inverted {
        let selected = &mut findings.selected;
        selected.set_to_complement(&found.lines, searched_len, searched_lines);
        if let Some(regions) = regions {
            keep_with_regions(
                selected,
                regions,
                findings.record_ends.as_deref(),
                text,
                terminator,
            );
        }
        // The matching lines can only be context, which is shown line by line.
        if run.summary.crosses_lines && run.needs.matches {
            found.matches.split_at_lines(text, terminator);
        }
    } else {
        std::mem::swap(&mut findings.selected, &mut found.lines);
    }
    std::mem::swap(&mut findings.matches, &mut found.matches);
}

/// A line or a record with no region is never selected.
fn keep_with_regions(
    selected: &mut Lines,
    regions: &Regions,
    record_ends: Option<&[usize]>,
    text: &[u8],
    terminator: u8,
) {
    let mut lines: Vec<Span> = Vec::new();
    for region in &regions.list {
        let floor = lines.last().map_or(0, |last| last.end);
        if region.last_byte() >= floor {
            let start = line_start(text, region.span.start.max(floor), terminator);
            lines.push(start..line_end(text, region.last_byte(), terminator));
        }
    }
    let ends = record_ends.unwrap_or_default();
    let records = Vec::from_iter(
        [0].iter()
            .chain(ends)
            .zip(ends)
            .map(|(&start, &end)| start..end),
    );
    selected.runs = intersect(&selected.runs, &widen(&lines, &records));
    selected.count = selected
        .runs
        .iter()
        .map(|run| count_lines(&text[run.clone()], terminator))
        .sum();
}
