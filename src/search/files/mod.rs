//! Takes the inputs from the walk, and searches or lists them.
//!
//! `share` gives the tasks of the walk to threads, as many as `staffing` allows, and `schedule` puts
//! their output in order. `open` takes one entry to its inputs.

mod listing;
mod open;
mod schedule;
mod share;
pub mod skipping;
mod sorting;
mod staffing;
mod standard_input;

use super::input::Worker;
use super::run::Run;
use crate::input::{Entry, Walk, WalkBounds};
use crate::output::Writer;
use listing::Lister;
use share::{Handler, share};

/// A name that is only printed is so little work that a task takes this many times as many.
const LISTING_FACTOR: usize = 16;

pub fn search(run: &Run) {
    let settings = run.settings;
    let pacing = &settings.pacing;
    let batch_len = if settings.lists_files {
        LISTING_FACTOR * pacing.batch_files
    } else if settings.has_costly_files() {
        1
    } else {
        pacing.batch_files
    };
    let bounds = WalkBounds {
        batch_len,
        open_directories: pacing.open_directories,
    };
    let walk = Walk::new(
        &settings.selection,
        settings.locale,
        &run.walk_evidence,
        bounds,
    );
    let task = if settings.selection.order.needs_all() {
        sorting::sorted_entries(run, &walk)
    } else {
        walk.start()
    };
    if settings.lists_files {
        share(run, &walk, task, || Lister::new(run));
    } else {
        share(run, &walk, task, || Worker::new(run));
    }
}

impl Handler for Worker<'_> {
    const SHARES_FILES: bool = true;

    fn handle(&mut self, entry: Entry, has_peers: bool, writer: &mut Writer) {
        self.has_peers = has_peers;
        open::search_entry(self, entry, writer);
    }

    fn finish(self) {
        self.hand_in_counts();
    }
}
