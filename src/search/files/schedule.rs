//! Lets threads do jobs in any order, and delivers their output in the order of the jobs.
//!
//! The jobs that are not finished form one list, in that order. A job may put new ones right after
//! itself, and a thread takes the earliest that no one has. A job that finishes leaves the list, and
//! hands its output to the job before it. The first job has none before it, so its output is ready:
//!
//! ```text
//! ready        a (running) + output of b, c        d (waiting)        e (running)
//! ```
//!
//! The lock is held only to relink the list. No thread is set aside for delivery: whoever makes output
//! ready delivers it.

use std::collections::LinkedList;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};
use std::thread::{self, Thread};
use std::time::{Duration, Instant};

use crate::os::lock;
use crate::output::{Relay, Transcript, Turn};

/// Ready output is written once there is so much of it, or the last write was so long ago. Otherwise a
/// list of names would cost a system call for every few.
const WRITE_BYTES: usize = 32 << 10;
const WRITE_INTERVAL: Duration = Duration::from_millis(1);

/// A job's index in `State::slots`.
type SlotId = usize;

pub struct Schedule<'s, J> {
    relay: &'s Relay<'s>,
    /// With more output than this waiting, only the first job goes on.
    max_waiting_bytes: usize,
    state: Mutex<State<J>>,
    has_work: Condvar,
    /// Some thread sleeps for lack of a job.
    has_idle: AtomicBool,
}

struct State<J> {
    slots: Vec<Slot<J>>,
    free_slots: Vec<SlotId>,
    first: Option<SlotId>,
    /// How many jobs no thread has taken, and how many threads sleep until they can take one.
    untaken: usize,
    sleepers: usize,
    ready: Backlog,
    /// The size of all output that has been handed in and not yet written.
    waiting_bytes: usize,
    is_delivering: bool,
    last_delivery: Option<Instant>,
}

struct Slot<J> {
    previous: Option<SlotId>,
    next: Option<SlotId>,
    /// `None` once a thread has taken it.
    job: Option<J>,
    /// The output of the finished jobs between this one and the next.
    followers: Backlog,
    /// The thread that sleeps until this job has its turn.
    waiter: Option<Thread>,
}

/// Output in order. Two of these are joined in constant time.
#[derive(Default)]
struct Backlog {
    transcripts: LinkedList<Transcript>,
    bytes: usize,
    is_urgent: bool,
}

impl Backlog {
    fn of(transcript: Transcript) -> Self {
        if transcript.is_empty() {
            return Self::default();
        }
        Self {
            bytes: transcript.size(),
            is_urgent: transcript.is_urgent(),
            transcripts: LinkedList::from([transcript]),
        }
    }

    fn append(&mut self, mut later: Self) {
        self.transcripts.append(&mut later.transcripts);
        self.bytes += later.bytes;
        self.is_urgent |= later.is_urgent;
    }
}

/// A job's place in the order, for the thread that has taken the job.
pub struct Ticket<'t, J> {
    schedule: &'t Schedule<'t, J>,
    slot: SlotId,
}

type Locked<'l, J> = MutexGuard<'l, State<J>>;

impl<'s, J: Send> Schedule<'s, J> {
    pub fn new(job: J, relay: &'s Relay<'s>, max_waiting_bytes: usize) -> Self {
        Self {
            relay,
            max_waiting_bytes,
            state: Mutex::new(State {
                slots: vec![Slot::new(job, None, None)],
                free_slots: Vec::new(),
                first: Some(0),
                untaken: 1,
                sleepers: 0,
                ready: Backlog::default(),
                waiting_bytes: 0,
                is_delivering: false,
                last_delivery: None,
            }),
            has_work: Condvar::new(),
            has_idle: AtomicBool::new(false),
        }
    }

    pub fn has_idle_thread(&self) -> bool {
        self.has_idle.load(Relaxed)
    }

    /// Hands in the job that this thread has `finished`, and waits for another. `None` once all are
    /// done, or the search has stopped.
    pub fn next(&self, finished: Option<(Ticket<J>, Transcript)>) -> Option<(Ticket<'_, J>, J)> {
        let finished = finished.map(|(ticket, transcript)| (ticket.slot, Backlog::of(transcript)));
        let mut state = lock(&self.state);
        if let Some((slot, output)) = finished {
            state.hand_in(slot, output);
            state.remove(slot);
        }
        loop {
            if self.relay.stop.is_set() {
                self.wake_all(&mut state);
                return None;
            }
            let available = state.earliest_untaken(self.max_waiting_bytes);
            // A thread that has nothing else to do holds nothing back.
            if state.can_deliver() && (available.is_none() || self.is_delivery_due(&state)) {
                state = self.deliver(state);
                continue;
            }
            if let Some(slot) = available {
                let job = state.slots[slot].job.take()?;
                state.untaken -= 1;
                self.wake_for_changes(state);
                return Some((
                    Ticket {
                        schedule: self,
                        slot,
                    },
                    job,
                ));
            }
            if state.first.is_none() {
                self.wake_all(&mut state);
                return None;
            }
            state.wake_first();
            state.sleepers += 1;
            self.has_idle.store(state.untaken == 0, Relaxed);
            state = self
                .has_work
                .wait(state)
                .unwrap_or_else(PoisonError::into_inner);
            state.sleepers -= 1;
        }
    }

    fn is_delivery_due(&self, state: &State<J>) -> bool {
        state.ready.is_urgent
            || state.ready.bytes >= WRITE_BYTES
            || self.relay.is_interactive
            || state
                .last_delivery
                .is_none_or(|last| last.elapsed() >= WRITE_INTERVAL)
    }

    /// Writes what is ready, without the lock.
    fn deliver<'l>(&'l self, mut state: Locked<'l, J>) -> Locked<'l, J> {
        let output = std::mem::take(&mut state.ready);
        let is_last = state.first.is_none();
        state.is_delivering = true;
        // The write may take long, and the job that this thread would have taken must not wait for it.
        self.wake_for_changes(state);
        self.relay.play_all(output.transcripts);
        // A search of one file never looks at the clock.
        let now = (!is_last).then(Instant::now);
        let mut state = lock(&self.state);
        state.is_delivering = false;
        state.last_delivery = now;
        state.waiting_bytes -= output.bytes;
        state
    }

    /// Lets go of the lock, and wakes the thread whose turn has come and one that could take a job. That
    /// one wakes the next.
    fn wake_for_changes(&self, mut state: Locked<J>) {
        state.wake_first();
        let has_idle = state.sleepers > 0 && state.untaken == 0;
        if has_idle != self.has_idle_thread() {
            self.has_idle.store(has_idle, Relaxed);
        }
        let has_job =
            state.sleepers > 0 && state.earliest_untaken(self.max_waiting_bytes).is_some();
        drop(state);
        if has_job {
            self.has_work.notify_one();
        }
    }

    fn wake_all(&self, state: &mut State<J>) {
        if state.sleepers > 0 {
            self.has_work.notify_all();
        }
        let waiters = state.slots.iter_mut().filter_map(|slot| slot.waiter.take());
        waiters.for_each(|waiter| waiter.unpark());
    }
}

impl<J> Slot<J> {
    fn new(job: J, previous: Option<SlotId>, next: Option<SlotId>) -> Self {
        Self {
            previous,
            next,
            job: Some(job),
            followers: Backlog::default(),
            waiter: None,
        }
    }
}

impl<J> State<J> {
    /// Only taken jobs are passed over, so this looks at no more slots than there are threads.
    fn earliest_untaken(&self, max_waiting_bytes: usize) -> Option<SlotId> {
        let reach = match self.untaken {
            0 => 0,
            // The first job's output goes out at once, unless a write is stuck.
            _ if self.waiting_bytes > max_waiting_bytes => usize::from(!self.is_delivering),
            _ => usize::MAX,
        };
        let slots = std::iter::successors(self.first, |&slot| self.slots[slot].next);
        slots
            .take(reach)
            .find(|&slot| self.slots[slot].job.is_some())
    }

    fn can_deliver(&self) -> bool {
        !self.is_delivering && !self.ready.transcripts.is_empty()
    }

    fn has_turn(&self, slot: SlotId) -> bool {
        self.first == Some(slot) && !self.is_delivering
    }

    fn wake_first(&mut self) {
        let first = self.first.filter(|&first| self.has_turn(first));
        if let Some(waiter) = first.and_then(|first| self.slots[first].waiter.take()) {
            waiter.unpark();
        }
    }

    /// The output that comes just before what the job in `slot` has yet to hand in.
    fn output_before(&mut self, slot: SlotId) -> &mut Backlog {
        match self.slots[slot].previous {
            Some(previous) => &mut self.slots[previous].followers,
            None => &mut self.ready,
        }
    }

    fn hand_in(&mut self, slot: SlotId, output: Backlog) {
        self.waiting_bytes += output.bytes;
        self.output_before(slot).append(output);
    }

    fn remove(&mut self, slot: SlotId) {
        let followers = std::mem::take(&mut self.slots[slot].followers);
        self.output_before(slot).append(followers);
        let Slot { previous, next, .. } = self.slots[slot];
        match previous {
            Some(previous) => self.slots[previous].next = next,
            None => self.first = next,
        }
        if let Some(next) = next {
            self.slots[next].previous = previous;
        }
        self.free_slots.push(slot);
    }

    /// The output that followed the job in `slot` now follows the new one.
    fn insert_after(&mut self, slot: SlotId, job: J) {
        let next = self.slots[slot].next;
        let new = Slot {
            followers: std::mem::take(&mut self.slots[slot].followers),
            ..Slot::new(job, Some(slot), next)
        };
        let new_id = self.free_slots.pop().unwrap_or(self.slots.len());
        match self.slots.get_mut(new_id) {
            Some(free) => *free = new,
            None => self.slots.push(new),
        }
        self.slots[slot].next = Some(new_id);
        if let Some(next) = next {
            self.slots[next].previous = Some(new_id);
        }
        self.untaken += 1;
    }
}

impl<J: Send> Ticket<'_, J> {
    /// Puts `jobs` right after this one.
    pub fn add_later(&self, mut jobs: Vec<J>) {
        let mut state = lock(&self.schedule.state);
        while let Some(job) = jobs.pop() {
            state.insert_after(self.slot, job);
        }
        self.schedule.wake_for_changes(state);
    }

    /// Writes the earlier output that has been held back, so that this job can write its own.
    fn begin_turn(&self, state: Locked<J>) {
        if state.can_deliver() {
            self.schedule.wake_for_changes(self.schedule.deliver(state));
        }
    }
}

impl<J: Send> Turn for Ticket<'_, J> {
    fn try_take(&self) -> bool {
        let state = lock(&self.schedule.state);
        let has_turn = state.has_turn(self.slot);
        if has_turn {
            self.begin_turn(state);
        }
        has_turn
    }

    fn take(&self) {
        let mut state = lock(&self.schedule.state);
        while !state.has_turn(self.slot) {
            if self.schedule.relay.stop.is_set() {
                return;
            }
            state.slots[self.slot].waiter = Some(thread::current());
            drop(state);
            thread::park();
            state = lock(&self.schedule.state);
        }
        self.begin_turn(state);
    }

    fn hold(&self, transcript: Transcript) -> bool {
        let output = Backlog::of(transcript);
        let mut state = lock(&self.schedule.state);
        state.hand_in(self.slot, output);
        state.waiting_bytes <= self.schedule.max_waiting_bytes
    }
}
