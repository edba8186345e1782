//! Lists directories on other threads before the walk comes to them.
//!
//! The walk takes subdirectories from first to last, and helpers from last to first. Whatever they
//! have not begun when it arrives, it lists itself, so the order of entries never changes.

use std::ffi::CString;
use std::sync::{Arc, Condvar, Mutex, PoisonError, Weak};
use std::thread::{Builder, JoinHandle};

use crate::os::{Directory, FileId, Links, Listed, lock};

/// A tree with fewer directories than this is walked sooner than a thread starts.
const FEW_DIRECTORIES: usize = 32;

enum ListingState {
    Waiting,
    Listed(FileId, Vec<Listed>),
    Taken,
}

pub struct ListingRequest {
    /// It does not keep the directory open.
    parent: Weak<Directory>,
    pub name: CString,
    /// Locked while it is being listed.
    progress: Mutex<ListingState>,
}

impl ListingRequest {
    /// The entries, if they have been listed and the name still leads to the same directory.
    pub fn take(&self, id: FileId) -> Option<Vec<Listed>> {
        match std::mem::replace(&mut *lock(&self.progress), ListingState::Taken) {
            ListingState::Listed(own_id, entries) if own_id == id => Some(entries),
            _ => None,
        }
    }

    /// After an error it is left to the walk, which reports it.
    fn serve(&self) -> Option<()> {
        let mut progress = lock(&self.progress);
        let is_waiting = matches!(*progress, ListingState::Waiting);
        let parent = self.parent.upgrade().filter(|_| is_waiting)?;
        let (directory, id) = Directory::open(Some(&parent), &self.name, Links::Refuse).ok()?;
        let mut entries = Vec::new();
        directory.list(&mut entries).ok()?;
        *progress = ListingState::Listed(id, entries);
        Some(())
    }
}

struct Queue {
    /// `None` once the walk is over.
    requests: Mutex<Option<Vec<Arc<ListingRequest>>>>,
    has_changed: Condvar,
}

impl Queue {
    /// Waits for a request. `None` once the walk is over.
    fn take(&self) -> Option<Arc<ListingRequest>> {
        let is_idle = |requests: &mut Option<Vec<_>>| requests.as_ref().is_some_and(Vec::is_empty);
        let waited = self.has_changed.wait_while(lock(&self.requests), is_idle);
        let mut requests = waited.unwrap_or_else(PoisonError::into_inner);
        requests.as_mut()?.pop()
    }

    fn serve(&self) {
        while let Some(request) = self.take() {
            request.serve();
        }
    }
}

pub struct Listers {
    queue: Arc<Queue>,
    /// How many helpers are still to be started, and how many requests there have been.
    unstarted: usize,
    requested: usize,
    helpers: Vec<JoinHandle<()>>,
}

impl Drop for Listers {
    fn drop(&mut self) {
        *lock(&self.queue.requests) = None;
        self.queue.has_changed.notify_all();
        self.helpers.drain(..).for_each(|helper| _ = helper.join());
    }
}

impl Listers {
    pub fn new(helpers: usize) -> Self {
        Self {
            queue: Arc::new(Queue {
                requests: Mutex::new(Some(Vec::new())),
                has_changed: Condvar::new(),
            }),
            helpers: Vec::new(),
            unstarted: helpers,
            requested: 0,
        }
    }

    pub fn request(
        &mut self,
        parent: &Arc<Directory>,
        names: Vec<CString>,
    ) -> Vec<Arc<ListingRequest>> {
        let request = |name| ListingRequest {
            parent: Arc::downgrade(parent),
            name,
            progress: Mutex::new(ListingState::Waiting),
        };
        let requests: Vec<Arc<ListingRequest>> =
            names.into_iter().map(request).map(Arc::new).collect();
        // The walk goes straight on to the first.
        if let [_, later @ ..] = &requests[..]
            && !later.is_empty()
            && let Some(queued) = &mut *lock(&self.queue.requests)
        {
            queued.extend_from_slice(later);
            self.queue.has_changed.notify_all();
        }
        self.requested += requests.len();
        if self.requested >= FEW_DIRECTORIES {
            for _ in 0..std::mem::take(&mut self.unstarted) {
                let queue = Arc::clone(&self.queue);
                // Without helpers the walk does it all.
                self.helpers
                    .extend(Builder::new().spawn(move || queue.serve()));
            }
        }
        requests
    }
}
