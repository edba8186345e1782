//! Decides when a walk gets more threads.
//!
//! A walk starts with one, and gets four times as many each time that it has gone on for long enough to pay
//! for them. Threads that mostly wait for the file system leave their cores free, so then there are more
//! threads than cores.

use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::{Duration, Instant};

use crate::os::{self, ThreadUsage};
use crate::search::run::Run;
use crate::search::threads::affordable_threads;

const GROWTH: usize = 4;
/// The number of threads that give a disk or a server enough requests at once.
const WAITING_THREADS: usize = 24;
/// A thread judges whether it mostly waits from this much of its work at a time.
const SAMPLE_TIME: Duration = Duration::from_millis(3);

pub struct Staffing<'s> {
    run: &'s Run<'s>,
    staff: Mutex<Staff>,
    /// No more threads are due, unless the file system proves slow.
    is_complete: AtomicBool,
}

struct Staff {
    threads: usize,
    last_growth: Option<Instant>,
    is_waiting_for_files: bool,
}

impl<'s> Staffing<'s> {
    pub fn new(run: &'s Run<'s>) -> Self {
        Self {
            run,
            staff: Mutex::new(Staff {
                threads: 1,
                last_growth: None,
                // An edit waits for the disk each time.
                is_waiting_for_files: run.settings.output.edits_in_place,
            }),
            is_complete: AtomicBool::new(false),
        }
    }

    /// How many threads the caller is to start now. It says whether it has met many files, and
    /// whether it has left any for others.
    pub fn threads_due(&self, has_many_files: bool, has_spare_work: bool) -> usize {
        if self.is_complete.load(Relaxed) {
            return 0;
        }
        let Ok(mut staff) = self.staff.try_lock() else {
            return 0;
        };
        let settings = self.run.settings;
        let is_urgent = if settings.has_costly_files() {
            has_spare_work
        } else {
            staff.threads > 1 && staff.is_waiting_for_files
        };
        let has_many_files = has_many_files || staff.threads > 1;
        let mut has_paid = || {
            staff.last_growth.get_or_insert_with(Instant::now).elapsed()
                >= settings.pacing.worth_threads
        };
        if !(is_urgent || has_many_files && has_paid()) {
            return 0;
        }
        let mut most = self.run.threads();
        if staff.is_waiting_for_files && settings.threads.is_none() {
            os::limit_heaps(most);
            most = most.max(affordable_threads(WAITING_THREADS));
        }
        let wanted = if is_urgent {
            most
        } else {
            most.min(GROWTH * staff.threads)
        };
        if staff.threads == 1 && wanted > 1 {
            os::make_room_for_descriptors();
        }
        self.is_complete.store(wanted == most, Relaxed);
        staff.last_growth = Some(Instant::now());
        wanted - std::mem::replace(&mut staff.threads, wanted)
    }

    /// A probe for the thread that has started the walk, if the number of threads may depend on it.
    pub fn probe(&self) -> Option<WaitProbe> {
        let settings = self.run.settings;
        // A filter is waited for too, but it takes a core itself.
        let is_wanted = settings.threads.is_none()
            && settings.filter.program.is_empty()
            && !settings.output.edits_in_place;
        is_wanted.then(WaitProbe::default)
    }

    pub fn note_slow_file_system(&self) {
        let mut staff = os::lock(&self.staff);
        staff.is_waiting_for_files = true;
        self.is_complete.store(false, Relaxed);
    }
}

/// Finds out whether a thread spends most of its work asleep.
#[derive(Default)]
pub struct WaitProbe {
    sample_start: Option<(Instant, ThreadUsage)>,
    steps: u64,
}

impl WaitProbe {
    /// Runs `work`, in which the thread may wait for other threads or for a reader.
    pub fn set_aside<T>(&mut self, work: impl FnOnce() -> T) -> T {
        let started = self.sample_start.map(|_| Instant::now());
        let result = work();
        if started.is_some_and(|started| started.elapsed() > SAMPLE_TIME / 16) {
            self.restart();
        }
        result
    }

    /// Drops the current sample, since the thread has slept or written for some other reason.
    pub fn restart(&mut self) {
        self.sample_start = None;
    }

    /// Is called after each step of the walk.
    pub fn finds_waiting(&mut self) -> bool {
        const STEPS_PER_LOOK: u64 = 16;
        self.steps += 1;
        if self.steps > STEPS_PER_LOOK && !self.steps.is_multiple_of(STEPS_PER_LOOK) {
            return false;
        }
        let now = || (Instant::now(), ThreadUsage::so_far());
        let (started, before) = *self.sample_start.get_or_insert_with(now);
        let elapsed = started.elapsed();
        if elapsed < SAMPLE_TIME {
            return false;
        }
        let (_, after) = *self.sample_start.insert(now());
        // A thread that has only lost its core to another process has not gone to sleep.
        let sleeps = after.sleeps - before.sleeps;
        let has_slept = sleeps >= 2 && sleeps > after.preemptions - before.preemptions;
        has_slept && after.processor_time - before.processor_time < elapsed / 2
    }
}
