//! Number: counts a block's lines, as far as the report will ask.

use std::sync::OnceLock;

use crate::bytes::LineCounts;
use crate::input::Block;
use crate::os;
use crate::search::run::Run;
use crate::search::settings::Context;

/// Whether the lines of `block` must be counted, given whether one of them matches.
pub fn needs_counts(run: &Run, block: &Block, has_match: bool) -> bool {
    // A failure names its line. The lines of the last block need counting only if some are shown.
    let numbers_lines =
        run.needs.line_numbers || run.summary.may_overrun || run.settings.reads_fields();
    let shows_lines = has_match || run.settings.context != Context::None;
    !run.settings.polarity.selects_matches() || (numbers_lines && (shows_lines || !block.is_last))
}

/// An input that is searched whole has no blocks for threads to share, but it has two passes.
pub fn is_worth_a_helper(run: &Run, text: &[u8]) -> bool {
    run.summary.crosses_lines
        && !run.cuts_between_matches()
        && text.len() as u64 >= run.settings.pacing.least_mapped
        && run.input_threads() > 1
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
