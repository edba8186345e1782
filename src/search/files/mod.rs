//! Takes the inputs in order, and shares them among threads once there are many.

mod batches;
mod listing;
mod open;
pub mod skipping;
mod standard_input;

use std::ops::ControlFlow;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::Instant;

pub use listing::list;

use super::input::Worker;
use super::run::Run;
use super::sequencer::Sequencer;
use super::threads::affordable_threads;
use crate::input::{Entry, Walk};
use crate::os;
use crate::output::Writer;
use crate::search::sequencer::break_if;
use batches::Batches;
use open::search_entry;
use skipping::Skipper;

/// How many batches of files may await their turn, if they hold lines and if they hold next to
/// nothing.
const WAITING_BATCHES: usize = 64;
const WAITING_QUIET_BATCHES: usize = 1024;
/// Files that are not cached, and files that are edited, get this many threads, so that the disk
/// has several requests at once.
const READING_THREADS: usize = 6;
const EDITING_THREADS: usize = 24;
/// How often, in batches, the first thread asks whether files are coming from a disk.
const DISK_CHECK_BATCHES: usize = 8;

pub fn search(run: &Run) {
    let settings = run.settings;
    let mut walk = run.walk();
    let mut worker = Worker::new(run);
    if settings.has_costly_files() || search_alone(run, &mut walk, &mut worker).is_continue() {
        search_together(run, walk, &mut worker);
    }
    worker.finish();
}

/// Breaks at the end of the search, or continues once it is time for more threads.
fn search_alone(run: &Run, walk: &mut Walk, worker: &mut Worker) -> ControlFlow<()> {
    let pacing = &run.settings.pacing;
    let mut writer = Writer::new(run.relay, None);
    let mut batch = Vec::new();
    let mut searched = 0;
    let mut started = None;
    let flow = loop {
        walk.next_batch(1, &mut batch);
        if batch.is_empty() {
            break ControlFlow::Break(());
        }
        for entry in batch.drain(..) {
            search_entry(worker, entry, &mut writer);
        }
        searched += 1;
        let is_due = searched >= pacing.many_files
            && started.get_or_insert_with(Instant::now).elapsed() >= pacing.worth_threads;
        if is_due && (run.threads() > 1 || run.settings.threads.is_none()) {
            break ControlFlow::Continue(());
        }
    };
    writer.flush();
    flow
}

#[inline(never)]
fn search_together(run: &Run, walk: Walk, worker: &mut Worker) {
    let batch_files = if run.settings.has_costly_files() {
        1
    } else {
        run.settings.pacing.batch_files
    };
    let batches = Batches::new(walk, batch_files);
    let waiting = if run.settings.output.format.prints_text() {
        WAITING_BATCHES
    } else {
        WAITING_QUIET_BATCHES
    };
    let sequencer = Sequencer::new(waiting);
    let reads_ahead = AtomicBool::new(false);
    // Returns false when there are no more.
    let search_batch = |worker: &mut Worker| {
        let Some((batch, ticket)) = batches.take(|| sequencer.claim()) else {
            return false;
        };
        worker.has_peers = true;
        if reads_ahead.load(Relaxed) {
            batch.iter().for_each(Entry::read_ahead);
        }
        let await_turn = || _ = sequencer.await_turn(ticket);
        let mut writer = Writer::new(run.relay, Some(&await_turn));
        for entry in batch {
            search_entry(worker, entry, &mut writer);
        }
        sequencer.finish(ticket, writer.into_transcript(), |mut transcript| {
            run.relay.play(&mut transcript);
            break_if(run.is_stopped())
        });
        true
    };
    let help = || {
        let mut worker = Worker::new(run);
        while search_batch(&mut worker) {}
        worker.finish();
    };
    os::with_helpers(run.threads() - 1, help, || {
        let fetched = os::blocks_fetched();
        while (0..DISK_CHECK_BATCHES).all(|_| search_batch(worker)) {
            let is_cold = os::blocks_fetched() > fetched;
            // With an index, most files are never read.
            let skips = run.skipper.as_ref().is_some_and(Skipper::can_skip);
            reads_ahead.store(is_cold && !skips, Relaxed);
            let waits_for_disk = run.settings.output.edits_in_place || is_cold;
            if run.settings.threads.is_none() && waits_for_disk {
                let wanted = if run.settings.output.edits_in_place {
                    EDITING_THREADS
                } else {
                    READING_THREADS
                };
                let more = affordable_threads(wanted).saturating_sub(run.threads());
                os::limit_heaps(run.threads());
                return os::with_helpers(more, help, || while search_batch(worker) {});
            }
        }
    });
}
