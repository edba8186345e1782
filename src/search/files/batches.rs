//! Hands the entries of a walk to threads, in order.
//!
//! A few batches are kept ready, so that one thread can list a directory while the others go on
//! searching.

use std::collections::VecDeque;
use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use crate::input::{self, Entry, Walk};
use crate::os::lock;

pub struct Batches<'w> {
    walk: Mutex<Walk<'w>>,
    ready: Mutex<VecDeque<Vec<Entry>>>,
    batch_len: usize,
    /// Each ready batch may hold a directory open.
    most_ready: usize,
    /// The walk would wait, so it goes on only when nothing else is left to do.
    is_paused: AtomicBool,
}

impl<'w> Batches<'w> {
    pub fn new(walk: Walk<'w>, batch_len: usize) -> Self {
        Self {
            walk: Mutex::new(walk),
            ready: Mutex::default(),
            batch_len,
            most_ready: input::held_directories(),
            is_paused: AtomicBool::new(false),
        }
    }

    /// The next batch, with what `claim` returns. Claims are made in the order of the batches.
    pub fn take<T>(&self, claim: impl FnOnce() -> Option<T>) -> Option<(Vec<Entry>, T)> {
        if lock(&self.ready).len() <= self.most_ready / 2
            && let Ok(mut walk) = self.walk.try_lock()
            && !self.is_paused.load(Relaxed)
        {
            self.refill(&mut walk);
        }
        let mut has_more = true;
        loop {
            let mut ready = lock(&self.ready);
            if let Some(batch) = ready.pop_front() {
                return Some((batch, claim()?));
            }
            drop(ready);
            if !has_more {
                return None;
            }
            has_more = self.refill(&mut lock(&self.walk));
        }
    }

    /// Returns whether the walk goes on.
    fn refill(&self, walk: &mut Walk) -> bool {
        let is_paused = || self.is_paused.load(Relaxed);
        let most_ready = || if is_paused() { 1 } else { self.most_ready };
        while lock(&self.ready).len() < most_ready() {
            let mut batch = Vec::new();
            walk.next_batch(self.batch_len, &mut batch);
            if batch.is_empty() {
                return false;
            }
            let is_paused = matches!(batch.last(), Some(Entry::Pause));
            self.is_paused.store(is_paused, Relaxed);
            lock(&self.ready).push_back(batch);
            if is_paused {
                break;
            }
        }
        true
    }
}
