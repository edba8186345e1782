//! Lets threads work on the blocks of one input out of order, and delivers their results in order, with
//! a bound on how many wait.
//!
//! No thread is set aside for delivery: whoever finishes the oldest job delivers it, and all that
//! are ready after it. A thread that loses its core in the middle of a job would soon stop all others,
//! so a job that is overdue is given out a second time, and the first result counts.

use std::collections::VecDeque;
use std::ops::ControlFlow;
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use crate::os::lock;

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
    slots: VecDeque<Slot<T>>,
    is_closed: bool,
    sleepers: usize,
}

enum Slot<T> {
    Running { is_repeatable: bool },
    Finished(T),
    Delivering,
}

impl<T> Window<T> {
    /// `None` for a job that has been delivered.
    fn slot(&mut self, ticket: Ticket) -> Option<&mut Slot<T>> {
        self.slots
            .get_mut(ticket.checked_sub(self.oldest)? as usize)
    }

    /// The oldest job's result, if it is there and no one else is delivering it.
    fn begin_delivery(&mut self) -> Option<T> {
        let front = self
            .slots
            .front_mut()
            .filter(|front| matches!(front, Slot::Finished(_)))?;
        match std::mem::replace(front, Slot::Delivering) {
            Slot::Finished(result) => Some(result),
            Slot::Running { .. } | Slot::Delivering => None,
        }
    }
}

impl<T> Sequencer<T> {
    pub fn new(capacity: usize) -> Self {
        Self {
            state: Mutex::new(Window {
                oldest: 0,
                slots: VecDeque::new(),
                is_closed: false,
                sleepers: 0,
            }),
            changed: Condvar::new(),
            capacity,
        }
    }

    /// Sleeps until a job is delivered. Also says whether `patience` ran out first.
    fn sleep<'s>(
        &self,
        mut state: MutexGuard<'s, Window<T>>,
        patience: Option<Duration>,
    ) -> (MutexGuard<'s, Window<T>>, bool) {
        state.sleepers += 1;
        let (mut state, is_late) = match patience {
            Some(patience) => {
                let (state, wait) = self
                    .changed
                    .wait_timeout(state, patience)
                    .unwrap_or_else(PoisonError::into_inner);
                (state, wait.timed_out())
            }
            None => (
                self.changed
                    .wait(state)
                    .unwrap_or_else(PoisonError::into_inner),
                false,
            ),
        };
        state.sleepers -= 1;
        (state, is_late)
    }

    /// Waits for room for one more job, or returns the oldest again if that keeps this thread waiting
    /// for longer than `patience`. `None` once no more are wanted.
    pub fn claim(&self, patience: Duration) -> Option<Ticket> {
        let mut state = lock(&self.state);
        while !state.is_closed {
            if state.slots.len() < self.capacity {
                state.slots.push_back(Slot::Running {
                    is_repeatable: false,
                });
                return Some(state.oldest + state.slots.len() as u64 - 1);
            }
            let oldest = state.oldest;
            let is_repeatable = matches!(
                state.slots.front(),
                Some(Slot::Running {
                    is_repeatable: true
                })
            );
            let (woken, is_late) = self.sleep(state, is_repeatable.then_some(patience));
            state = woken;
            if is_late
                && !state.is_closed
                && let Some(Slot::Running { is_repeatable }) = state.slot(oldest)
                && std::mem::take(is_repeatable)
            {
                return Some(oldest);
            }
        }
        None
    }

    /// Says that another thread may do this job too, at no great cost.
    pub fn allow_repeat(&self, ticket: Ticket) {
        if let Some(Slot::Running { is_repeatable }) = lock(&self.state).slot(ticket) {
            *is_repeatable = true;
        }
    }

    /// Waits until all earlier jobs are delivered. False if no more are wanted. No other thread may be
    /// claiming a job meanwhile.
    pub fn await_turn(&self, ticket: Ticket) -> bool {
        let mut state = lock(&self.state);
        while !state.is_closed && state.oldest != ticket {
            (state, _) = self.sleep(state, None);
        }
        !state.is_closed
    }

    /// Hands in a result. If `deliver` breaks, the sequencer closes and later results are dropped.
    pub fn finish(&self, ticket: Ticket, result: T, mut deliver: impl FnMut(T) -> ControlFlow<()>) {
        let mut state = lock(&self.state);
        match state.slot(ticket) {
            Some(slot @ Slot::Running { .. }) => *slot = Slot::Finished(result),
            _ => return,
        }
        while !state.is_closed
            && let Some(result) = state.begin_delivery()
        {
            drop(state);
            let flow = deliver(result);
            state = lock(&self.state);
            state.slots.pop_front();
            state.oldest += 1;
            state.is_closed = flow.is_break();
            match state.sleepers {
                0 => {}
                _ if state.is_closed => self.changed.notify_all(),
                _ => self.changed.notify_one(),
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use std::thread;

    use super::*;

    #[test]
    fn delivers_in_order_until_told_to_stop() {
        let sequencer = Sequencer::new(3);
        let delivered = Mutex::new(Vec::new());
        let work = || {
            while let Some(ticket) = sequencer.claim(Duration::ZERO) {
                sequencer.allow_repeat(ticket);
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

    #[test]
    fn a_job_whose_thread_stalls_is_done_by_another() {
        let sequencer = Sequencer::new(2);
        let stalled = sequencer.claim(Duration::ZERO).unwrap();
        sequencer.allow_repeat(stalled);
        let mut delivered = Vec::new();
        while let Some(ticket) = sequencer.claim(Duration::ZERO) {
            sequencer.finish(ticket, ticket, |ticket| {
                delivered.push(ticket);
                break_if(ticket == 4)
            });
        }
        sequencer.finish(stalled, stalled, |_| panic!("it was delivered twice"));
        assert_eq!(delivered, [0, 1, 2, 3, 4]);
    }
}
