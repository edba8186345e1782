//! Stops a search from another thread.
//!
//! The loops that can run for long are deep inside the engines. So a thread watches one flag, which
//! any of its code can ask about. A loop that finds it set gives up with whatever it has, and the
//! driver reports nothing that was found after that.

use std::cell::RefCell;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

/// How many bytes a quick loop reads between two looks at the flag.
pub const STRIDE: usize = 64 << 10;

thread_local! {
    static WATCHED: RefCell<Cancel> = const { RefCell::new(Cancel::NEVER) };
}

/// A flag that stops a search. Its clones share the flag.
#[derive(Clone)]
pub struct Cancel(Option<Arc<Flag>>);

struct Flag {
    is_set: AtomicBool,
    parent: Cancel,
}

impl Cancel {
    /// For a caller that will not cancel. A read of an idle pipe then never has to wake up.
    pub const NEVER: Self = Self(None);

    /// A flag that can be set by itself, and that also counts as set once this one is.
    pub fn child(&self) -> Self {
        Self(Some(Arc::new(Flag {
            is_set: AtomicBool::new(false),
            parent: self.clone(),
        })))
    }

    pub fn set(&self) {
        if let Some(flag) = &self.0 {
            flag.is_set.store(true, Relaxed);
        }
    }

    #[inline]
    pub fn is_set(&self) -> bool {
        self.0
            .as_ref()
            .is_some_and(|flag| flag.is_set.load(Relaxed) || flag.parent.is_set())
    }

    /// Runs `work` while this thread watches the flag.
    pub fn watch<T>(&self, work: impl FnOnce() -> T) -> T {
        let outer = WATCHED.replace(self.clone());
        let result = work();
        WATCHED.set(outer);
        result
    }
}

/// The flag that this thread watches, for the threads that it starts.
pub fn watched() -> Cancel {
    WATCHED.with_borrow(Cancel::clone)
}

/// Whether that flag is set.
pub fn is_requested() -> bool {
    WATCHED.with_borrow(Cancel::is_set)
}

/// Whether it can be set from outside the search, and so at any moment.
pub fn may_come_from_outside() -> bool {
    WATCHED.with_borrow(|cancel| {
        cancel
            .0
            .as_ref()
            .is_some_and(|flag| flag.parent.0.is_some())
    })
}

/// Looks at the flag once in every `STRIDE` of some progress, such as bytes read.
#[derive(Default)]
pub struct Pace {
    next_look: usize,
}

impl Pace {
    pub fn from(progress: usize) -> Self {
        Self {
            next_look: progress.saturating_add(STRIDE),
        }
    }

    #[inline(always)]
    pub fn is_cancelled_at(&mut self, progress: usize) -> bool {
        progress >= self.next_look && {
            *self = Self::from(progress);
            is_requested()
        }
    }
}
