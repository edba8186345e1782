//! The line-scanning driver: takes inputs in order, and shares them among threads when there are many.

mod batches;
mod context;
mod hints;
mod opened;
mod plan;
mod report;
mod scan;
mod team;
mod window;
mod worker;

use std::ops::ControlFlow;
use std::sync::OnceLock;
use std::time::{Duration, Instant};

pub use plan::{Binary, Context, HintClues, Names, Plan, Report};

use crate::input::{self, Entry, Framing, LineEnds, Walk};
use crate::matcher::Matcher;
use crate::os::{self, FileKind};
use crate::output::{Console, Transcript, Writer};
use batches::Batches;
use opened::Input;
use report::report_unreadable;
use window::Window;
use worker::Worker;

/// Large enough to spread the cost of a read, and small enough to stay in a core's cache.
const BLOCK_BYTES: usize = 256 << 10;
/// More threads than this are seldom fed by memory, and each costs buffers.
const MAX_DEFAULT_THREADS: usize = 12;
const MAX_THREADS: usize = 256;
/// Where address space is limited, a thread's stack and heap must leave most of it for long lines.
const THREAD_ADDRESS_SPACE: usize = 512 << 20;
/// Threads start on files once this many have taken this long.
const MANY_FILES: usize = 8;
const LONG_ENOUGH: Duration = Duration::from_millis(1);
/// How many files a thread takes at a time, and how many such batches may await their turn.
const BATCH_FILES: usize = 16;
const WAITING_BATCHES: usize = 64;

/// What all threads of a run share.
struct Run<'r> {
    plan: &'r Plan,
    matcher: &'r Matcher<'r>,
    console: Console,
    framing: Framing,
    counts_lines: bool,
    threads: OnceLock<usize>,
}

/// Searches all inputs, and returns the exit status.
pub fn search(plan: &Plan, matcher: &Matcher) -> u8 {
    let ends = LineEnds {
        terminator: plan.style.terminator,
        nul: plan.binary != Binary::Text && !matcher.traits.spells_nul,
    };
    let run = Run {
        plan,
        matcher,
        console: Console::default(),
        framing: Framing {
            ends,
            block_size: plan.block_size.unwrap_or(BLOCK_BYTES),
        },
        // A failure names its line.
        counts_lines: plan.style.line_numbers && plan.report == Report::Lines
            || matcher.traits.may_overrun,
        threads: OnceLock::new(),
    };
    let (mut walk, mut worker) = (Walk::new(&plan.selection, plan.locale), Worker::new(&run));
    if run.search_alone(&mut walk, &mut worker).is_continue() {
        run.search_together(walk, &mut worker);
    }
    // The process is about to end, which frees everything sooner.
    std::mem::forget(worker);
    run.console.exit_status()
}

impl Run<'_> {
    fn threads(&self) -> usize {
        *self.threads.get_or_init(|| {
            let cores = || {
                std::thread::available_parallelism()
                    .map_or(1, |cores| cores.get().min(MAX_DEFAULT_THREADS))
            };
            // The walk and the batches ready hold directories open, and each thread a file and its directory.
            let affordable =
                os::open_file_limit().saturating_sub(2 * input::held_directories() + 8) / 2;
            self.plan
                .threads
                .unwrap_or_else(cores)
                .min(affordable)
                .min(os::address_space_limit() / THREAD_ADDRESS_SPACE)
                .clamp(1, MAX_THREADS)
        })
    }

    /// Breaks at the end of the inputs, or continues once it is time for more threads.
    fn search_alone(&self, walk: &mut Walk, worker: &mut Worker) -> ControlFlow<()> {
        let (mut writer, mut batch) = (Writer::new(&self.console, None), Vec::new());
        let (mut searched, mut started) = (0, None);
        let flow = loop {
            walk.next_batch(1, &mut batch);
            let Some(entry) = batch.pop() else {
                break ControlFlow::Break(());
            };
            self.search_entry(entry, worker, &mut writer);
            searched += 1;
            let is_due = searched >= MANY_FILES
                && started.get_or_insert_with(Instant::now).elapsed() >= LONG_ENOUGH;
            if (is_due || self.plan.block_size.is_some()) && self.threads() > 1 {
                break ControlFlow::Continue(());
            }
        };
        writer.flush();
        flow
    }

    fn search_together(&self, walk: Walk, worker: &mut Worker) {
        let batch_files = if self.plan.block_size.is_some() {
            2
        } else {
            BATCH_FILES
        };
        let (batches, window) = (
            Batches::new(walk, batch_files),
            Window::new(WAITING_BATCHES),
        );
        let work = |worker: &mut Worker| {
            worker.has_company = true;
            while let Some((batch, ticket)) = batches.take(|| window.claim()) {
                let await_turn = || _ = window.await_turn(ticket);
                let mut writer = Writer::new(&self.console, Some(&await_turn));
                batch
                    .into_iter()
                    .for_each(|entry| self.search_entry(entry, worker, &mut writer));
                window.finish(
                    ticket,
                    writer.into_transcript(),
                    |_, mut transcript: Transcript| {
                        self.console.play(&mut transcript);
                        ControlFlow::Continue(())
                    },
                );
            }
        };
        os::with_helpers(
            self.threads() - 1,
            || work(&mut Worker::new(self)),
            || work(worker),
        );
    }

    fn search_entry(&self, entry: Entry, worker: &mut Worker, writer: &mut Writer) {
        let plan = self.plan;
        match entry {
            Entry::StandardInput => {
                // Reading it has effects, which must come in order.
                writer.flush();
                let file = os::standard_file(libc::STDIN_FILENO);
                worker.search(
                    &Input {
                        file: &file,
                        name: &plan.label,
                        shows_name: plan.names == Names::Always,
                        is_standard_input: true,
                    },
                    writer,
                );
            }
            Entry::File(found) => {
                // Opening a FIFO may wait.
                if found.kind == FileKind::Special {
                    writer.flush();
                }
                let shows_name = plan.names == Names::Always
                    || plan.names == Names::InDirectories && found.parent.is_some();
                match found.open() {
                    Ok(file) => worker.search(
                        &Input {
                            file: &file,
                            name: &found.path,
                            shows_name,
                            is_standard_input: false,
                        },
                        writer,
                    ),
                    Err(error) => {
                        report_unreadable(plan, &found.path, &os::describe(&error), writer)
                    }
                }
            }
            Entry::Unreadable(path, error) => {
                report_unreadable(plan, &path, &os::describe(&error), writer)
            }
            Entry::Loop(path) if plan.reports_unreadable => {
                writer.message(&path, "warning: recursive directory loop")
            }
            Entry::Loop(_) => {}
        }
    }
}
