//! Invert: turns matching lines into selected ones. All that `-v` does to a block happens here.

use super::findings::Findings;
use crate::bytes::count_lines;
use crate::matcher::Found;
use crate::output::Polarity;
use crate::search::run::Run;

/// Moves what was `found` in `text` into `findings`, whose lines have been counted.
pub fn invert(run: &Run, text: &[u8], found: &mut Found, findings: &mut Findings) {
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
        // The matching lines can only be context, which is shown line by line.
        if run.summary.crosses_lines && run.needs.matches {
            found.matches.split_at_lines(text, terminator);
        }
    } else {
        std::mem::swap(&mut findings.selected, &mut found.lines);
    }
    std::mem::swap(&mut findings.matches, &mut found.matches);
}
