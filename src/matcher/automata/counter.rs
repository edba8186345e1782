//! All the threads inside one counted repeat of a character, such as `a{1000,2000}`.
//!
//! They all take the same characters, so they advance together or die together, and differ only in
//! when they came in. A queue of those times costs the same for any count. This is the counting set
//! of Turoňová and others.

use std::collections::VecDeque;
use std::ops::RangeInclusive;

pub struct Counter {
    pub step: usize,
    counts: RangeInclusive<usize>,
    /// How many characters it has taken, and how many it had when each thread came in.
    now: usize,
    arrivals: VecDeque<usize>,
}

impl Counter {
    pub fn new(step: usize, counts: RangeInclusive<usize>) -> Self {
        Self {
            step,
            counts,
            now: 0,
            arrivals: VecDeque::new(),
        }
    }

    pub fn clear(&mut self) {
        self.arrivals.clear();
    }

    /// Takes a character, for one more thread if one has arrived. Returns whether one may then
    /// leave.
    #[inline]
    pub fn take(&mut self, has_arrival: bool) -> bool {
        if has_arrival {
            self.arrivals.push_back(self.now);
        }
        self.now += 1;
        let has_enough = |arrival: &usize| self.now - arrival >= *self.counts.start();
        // Of two threads that have both taken enough, the later can do all that the earlier can.
        let has_too_many = |arrival: &usize| self.now - arrival > *self.counts.end();
        let first = self.arrivals.front();
        let second = self.arrivals.get(1);
        if second.is_some_and(has_enough) || first.is_some_and(has_too_many) {
            self.arrivals.pop_front();
        }
        self.arrivals.front().is_some_and(has_enough)
    }
}
