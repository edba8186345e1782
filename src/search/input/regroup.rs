//! Stacks the sources that cut an input into the blocks that the search needs.

use super::records::FinderPool;
use crate::input::{Framing, Records, Source};
use crate::search::plan::InputPlan;
use crate::search::regions::{InOrder, Readers, Sorted};
use crate::search::run::Run;
use crate::search::settings::Context;

/// Calls `search` with `source`, or with one whose blocks are whole records, rows or entries of a log.
#[inline]
pub fn with_source<T>(
    run: &Run,
    plan: InputPlan,
    readers: Option<&Readers>,
    framing: Framing,
    source: &dyn Source,
    search: impl FnOnce(&dyn Source) -> T,
) -> T {
    let sorted = readers.and_then(|readers| sorted(run, readers, framing, source));
    let mut source = sorted
        .as_ref()
        .map_or(source, |sorted| sorted as &dyn Source);
    let in_order = InOrder {
        source,
        ends: run.ends,
    };
    if readers.is_some_and(|readers| {
        readers.has_rows()
            || readers.needs_line_numbers()
            || readers.needs_times() && run.regroups_records()
    }) {
        source = &in_order;
    }
    let has_random_access = source.random_access_len().is_some();
    let starts = FinderPool {
        run,
        plan,
        idle: Default::default(),
    };
    let records = match readers {
        _ if run.regroups_records() || run.cuts_between_matches() && has_random_access => Some(
            Records::new(source, &starts, run.ends, run.gives_previews()),
        ),
        Some(readers) if readers.has_rows() || readers.needs_times() && has_random_access => {
            Some(Records::new(source, readers, run.ends, false))
        }
        _ => None,
    };
    search(
        records
            .as_ref()
            .map_or(source, |records| records as &dyn Source),
    )
}

/// Context may lie outside the window, and a record or a row may go on beyond a block.
fn sorted<'s>(
    run: &Run,
    readers: &Readers<'s>,
    framing: Framing,
    source: &'s dyn Source,
) -> Option<Sorted<'s>> {
    let window = readers
        .rules
        .window
        .as_ref()
        .filter(|_| run.settings.context == Context::None && !readers.has_rows())?;
    let mut sorted = Sorted::new(source, readers)?;
    let may_skip =
        !framing.is_whole && !framing.is_whole_if_script && !readers.needs_line_numbers();
    if let Some(len) = source.random_access_len().filter(|_| may_skip) {
        let counts_lines = run.needs.line_numbers || run.summary.may_overrun;
        sorted.skip_to(
            window.start,
            len.div_ceil(framing.block_size as u64),
            counts_lines,
        );
    }
    Some(sorted)
}
