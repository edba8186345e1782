//! Lets threads work out of order and delivers their results in order, with a bound on how many
//! wait.
//!
//! No thread is set aside for delivery: whoever finishes the oldest job delivers it, and all that
//! are ready after it.

use std::collections::VecDeque;
use std::ops::ControlFlow;
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};
use std::thread;
use std::time::{Duration, Instant};

use crate::os::lock;

/// How long a thread waits before it sleeps. Waking takes longer than a block does, above all in a
/// virtual machine, and then threads would sleep by turns. A delivery may be waiting on a slow
/// reader, so there is less point in staying awake for one.
const WAKEFUL_FOR_WORK: Duration = Duration::from_millis(4);
const WAKEFUL_FOR_DELIVERY: Duration = Duration::from_micros(250);

pub fn break_if(is_done: bool) -> ControlFlow<()> {
    if is_done {
        ControlFlow::Break(())
    } else {
        ControlFlow::Continue(())
    }
}

/// A job's place in the order.
pub type Ticket = u64;

pub struct Sequencer<T> {
    state: Mutex<Window<T>>,
    changed: Condvar,
    capacity: usize,
}

struct Window<T> {
    /// The oldest job that is not wholly delivered, and a slot for it and each later one.
    oldest: Ticket,
    slots: VecDeque<Option<T>>,
    is_delivering: bool,
    is_closed: bool,
    sleepers: usize,
}

impl<T> Sequencer<T> {
    pub fn new(capacity: usize) -> Self {
        Self {
            state: Mutex::new(Window {
                oldest: 0,
                slots: VecDeque::new(),
                is_delivering: false,
                is_closed: false,
                sleepers: 0,
            }),
            changed: Condvar::new(),
            capacity,
        }
    }

    /// `None` if the sequencer closes first.
    fn wait_until(
        &self,
        is_ready: impl Fn(&Window<T>) -> bool,
    ) -> Option<MutexGuard<'_, Window<T>>> {
        let mut state = lock(&self.state);
        let mut since = None;
        while !state.is_closed && !is_ready(&state) {
            let wakeful = if state.is_delivering {
                WAKEFUL_FOR_DELIVERY
            } else {
                WAKEFUL_FOR_WORK
            };
            if since.get_or_insert_with(Instant::now).elapsed() < wakeful {
                drop(state);
                thread::yield_now();
                state = lock(&self.state);
                continue;
            }
            state.sleepers += 1;
            let woken = self.changed.wait(state);
            state = woken.unwrap_or_else(PoisonError::into_inner);
            state.sleepers -= 1;
        }
        (!state.is_closed).then_some(state)
    }

    /// Waits for room for one more job. `None` once no more are wanted.
    pub fn claim(&self) -> Option<Ticket> {
        let mut state = self.wait_until(|state| state.slots.len() < self.capacity)?;
        state.slots.push_back(None);
        Some(state.oldest + state.slots.len() as u64 - 1)
    }

    /// Waits until all earlier jobs are delivered. False if no more are wanted.
    pub fn await_turn(&self, ticket: Ticket) -> bool {
        self.wait_until(|state| state.oldest == ticket).is_some()
    }

    /// Hands in a result. If `deliver` breaks, the sequencer closes and later results are dropped.
    pub fn finish(&self, ticket: Ticket, result: T, mut deliver: impl FnMut(T) -> ControlFlow<()>) {
        let mut state = lock(&self.state);
        let slot = (ticket - state.oldest) as usize;
        state.slots[slot] = Some(result);
        // The front slot stays empty during its delivery, which keeps other threads out of this
        // loop.
        while !state.is_closed
            && let Some(result) = state.slots.front_mut().and_then(Option::take)
        {
            state.is_delivering = true;
            drop(state);
            let flow = deliver(result);
            state = lock(&self.state);
            state.slots.pop_front();
            state.oldest += 1;
            state.is_delivering = false;
            state.is_closed = flow.is_break();
            if state.sleepers > 0 {
                self.changed.notify_all();
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn delivers_in_order_until_told_to_stop() {
        let sequencer = Sequencer::new(3);
        let delivered = Mutex::new(Vec::new());
        let work = || {
            while let Some(ticket) = sequencer.claim() {
                if ticket % 3 == 0 {
                    thread::yield_now();
                }
                sequencer.finish(ticket, ticket, |ticket| {
                    lock(&delivered).push(ticket);
                    if ticket == 999 {
                        ControlFlow::Break(())
                    } else {
                        ControlFlow::Continue(())
                    }
                });
            }
        };
        crate::os::with_helpers(4, work, work);
        assert_eq!(*lock(&delivered), Vec::from_iter(0..1000));
    }
}
