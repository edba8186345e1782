//! Lists directories on other threads before the walk comes to them.
//!
//! The walk takes subdirectories from first to last, and helpers from last to first. Whatever they
//! have not begun when it arrives, it lists itself, so the order of entries never changes.

use std::ffi::CString;
use std::sync::{Arc, Condvar, Mutex, PoisonError, Weak};

use crate::os::{self, Directory, FileId, Links, Listed, lock};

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
        let parent = self
            .parent
            .upgrade()
            .filter(|_| matches!(*progress, ListingState::Waiting))?;
        let (directory, id) = Directory::open(Some(&parent), &self.name, Links::Refuse).ok()?;
        let mut entries = Vec::new();
        directory.list(&mut entries).ok()?;
        *progress = ListingState::Listed(id, entries);
        Some(())
    }
}

#[derive(Default)]
struct Queue {
    requests: Mutex<Vec<Arc<ListingRequest>>>,
    has_grown: Condvar,
}

impl Queue {
    /// Goes on until the process ends.
    fn serve(&self) {
        loop {
            let waited = self
                .has_grown
                .wait_while(lock(&self.requests), |requests| requests.is_empty());
            let request = waited.unwrap_or_else(PoisonError::into_inner).pop();
            request.and_then(|request| request.serve());
        }
    }
}

pub struct Listers {
    queue: Arc<Queue>,
    /// How many helpers are still to be started, and how many requests there have been.
    unstarted: usize,
    requested: usize,
}

impl Listers {
    pub fn new(helpers: usize) -> Self {
        Self {
            queue: Arc::default(),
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
        {
            lock(&self.queue.requests).extend_from_slice(later);
            self.queue.has_grown.notify_all();
        }
        self.requested += requests.len();
        if self.requested >= FEW_DIRECTORIES {
            for _ in 0..std::mem::take(&mut self.unstarted) {
                let queue = Arc::clone(&self.queue);
                // Without helpers the walk does it all.
                let _ = os::spawn_beside(move || queue.serve());
            }
        }
        requests
    }
}
