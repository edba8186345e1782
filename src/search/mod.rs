//! The line-scanning driver: takes inputs in order, and shares them among threads when there are
//! many.

mod batches;
mod context;
mod excerpts;
mod hints;
mod listing;
mod mistakes;
mod opening;
mod parallel;
mod report;
mod reread;
mod scan;
mod sequencer;
mod settings;
mod shared;
mod skipping;
mod standard_input;
mod worker;

use std::ops::ControlFlow;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::Instant;

pub use listing::list_files;
pub use settings::{Binary, Context, HintClues, Names, Pacing, PatternFileForm, Settings};

use crate::input::{Entry, Walk};
use crate::message::Message;
use crate::os;
use crate::output::{self, Event, Transcript, Writer, progress};
use crate::query::Query;
use batches::Batches;
use opening::search_entry;
use sequencer::Sequencer;
use shared::{CompileForDecoded, SharedSearch, affordable_threads};
use skipping::Skipper;
use worker::Worker;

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

/// Searches all inputs, and returns the exit status.
pub fn search(
    settings: &'static Settings,
    query: &'static Query,
    compile_for_decoded: CompileForDecoded,
) -> u8 {
    let started = Instant::now();
    let shared = SharedSearch::new(settings, query, compile_for_decoded);
    if settings.output.edits_in_place {
        os::survive_size_limit();
        output::outlive_reader();
    }
    if settings.shows_progress {
        progress::start(|| {
            settings
                .selection
                .total_bytes()
                .filter(|_| !settings.has_costly_files())
        });
    }
    give_hint(
        &shared,
        settings
            .hints
            .as_ref()
            .and_then(|clues| clues.opening.clone()),
    );
    let mut walk = Walk::new(&settings.selection, settings.locale);
    let mut worker = Worker::new(&shared);
    if settings.has_costly_files() || search_alone(&shared, &mut walk, &mut worker).is_continue() {
        search_together(&shared, walk, &mut worker);
    }
    worker.finish();
    worker.end_run(started.elapsed());
    shared.skipper.iter().for_each(Skipper::finish);
    if shared.console.exit_status() == output::NONE_SELECTED {
        give_hint(
            &shared,
            shared
                .summary
                .mistake
                .and_then(|mistake| mistakes::hint(mistake, settings)),
        );
    }
    shared.console.finish();
    // The process is about to end, which frees everything sooner.
    std::mem::forget(worker);
    shared.console.exit_status()
}

fn give_hint(shared: &SharedSearch, hint: Option<Message>) {
    if let Some(hint) = hint {
        Writer::new(&shared.console, None).event(Event::Hint(hint));
    }
}

/// Breaks at the end of the inputs, or continues once it is time for more threads.
fn search_alone(shared: &SharedSearch, walk: &mut Walk, worker: &mut Worker) -> ControlFlow<()> {
    let pacing = &shared.settings.pacing;
    let mut writer = Writer::new(&shared.console, None);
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
        if is_due && (shared.threads() > 1 || shared.settings.threads.is_none()) {
            break ControlFlow::Continue(());
        }
    };
    writer.flush();
    flow
}

fn search_together(shared: &SharedSearch, walk: Walk, worker: &mut Worker) {
    let batch_files = if shared.settings.has_costly_files() {
        1
    } else {
        shared.settings.pacing.batch_files
    };
    let batches = Batches::new(walk, batch_files);
    let waiting = if shared.settings.output.format.prints_text() {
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
        let mut writer = Writer::new(&shared.console, Some(&await_turn));
        for entry in batch {
            search_entry(worker, entry, &mut writer);
        }
        sequencer.finish(
            ticket,
            writer.into_transcript(),
            |mut transcript: Transcript| {
                shared.console.play(&mut transcript);
                ControlFlow::Continue(())
            },
        );
        true
    };
    let help = || {
        let mut worker = Worker::new(shared);
        while search_batch(&mut worker) {}
        worker.finish();
    };
    os::with_helpers(shared.threads() - 1, help, || {
        let fetched = os::blocks_fetched();
        while (0..DISK_CHECK_BATCHES).all(|_| search_batch(worker)) {
            let is_cold = os::blocks_fetched() > fetched;
            // With an index, most files are never read.
            reads_ahead.store(
                is_cold && !shared.skipper.as_ref().is_some_and(Skipper::can_skip),
                Relaxed,
            );
            let waits_for_disk = shared.settings.output.edits_in_place || is_cold;
            if shared.settings.threads.is_none() && waits_for_disk {
                let wanted = if shared.settings.output.edits_in_place {
                    EDITING_THREADS
                } else {
                    READING_THREADS
                };
                let more = affordable_threads(wanted).saturating_sub(shared.threads());
                os::limit_heaps(shared.threads());
                return os::with_helpers(more, help, || while search_batch(worker) {});
            }
        }
    });
}
