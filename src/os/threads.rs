//! Starts threads, and goes on without those that cannot be started.

use std::io;
use std::panic::resume_unwind;
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::thread::{self, JoinHandle};

use rustix::process::Resource;

use crate::cancel;

/// Passes over a pattern's tree recurse, and at the limit on nesting take a third of this.
const STACK_BYTES: usize = 8 << 20;

/// A panic ends the process, so a lock is never seen poisoned.
pub fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Runs `own` here and `helper` on up to `helpers` more threads, which watch the same cancel flag.
pub fn with_helpers(helpers: usize, helper: impl Fn() + Sync, own: impl FnOnce()) {
    let cancel = cancel::watched();
    let core = current_core().filter(|_| helpers > 0);
    let help = || {
        if let Some(core) = core {
            leave_core(core);
        }
        cancel.watch(&helper);
    };
    thread::scope(|scope| {
        let spawn = |_| {
            let builder = thread::Builder::new().stack_size(STACK_BYTES);
            builder.spawn_scoped(scope, help).ok()
        };
        let started: Vec<_> = (0..helpers).map_while(spawn).collect();
        if !started.is_empty() {
            // A helper that was put on this core gets the chance to leave it.
            thread::yield_now();
        }
        own();
        // The scope would wait only for their work, and not until they are gone.
        for helper in started {
            helper.join().unwrap_or_else(|panic| resume_unwind(panic));
        }
    });
}

/// Starts `work` on another core if there is one.
pub fn spawn_beside(work: impl FnOnce() + Send + 'static) -> io::Result<JoinHandle<()>> {
    let core = current_core();
    thread::Builder::new().spawn(move || {
        if let Some(core) = core {
            leave_core(core);
        }
        work();
    })
}

/// Runs `work` here, or on a new thread if this one's stack is unusually small.
pub fn with_ample_stack<T: Send>(work: impl Fn() -> T + Sync) -> T {
    let on_new_thread = || {
        thread::scope(|scope| {
            thread::Builder::new()
                .stack_size(STACK_BYTES)
                .spawn_scoped(scope, &work)
                .ok()?
                .join()
                .ok()
        })
    };
    (super::process::limit(Resource::Stack) < STACK_BYTES / 2)
        .then(on_new_thread)
        .flatten()
        .unwrap_or_else(&work)
}

/// The core that this thread is running on, where the system says.
fn current_core() -> Option<usize> {
    #[cfg(target_os = "linux")]
    return Some(rustix::thread::sched_getcpu());
    #[cfg(not(target_os = "linux"))]
    None
}

/// Moves this thread off `core` without binding it anywhere. The scheduler may otherwise leave a
/// new thread beside its parent for longer than a search takes.
fn leave_core(_core: usize) {
    #[cfg(target_os = "linux")]
    if current_core() == Some(_core)
        && _core < rustix::thread::CpuSet::MAX_CPU
        && let Ok(allowed) = rustix::thread::sched_getaffinity(None)
    {
        let mut others = allowed;
        others.unset(_core);
        // With no other core allowed the first call fails, and nothing changes.
        let _ = rustix::thread::sched_setaffinity(None, &others)
            .and_then(|()| rustix::thread::sched_setaffinity(None, &allowed));
    }
}
