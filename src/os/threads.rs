//! Starts threads, and goes on without those that cannot be started.
//!
//! No thread is bound to a core: systemd's `~@resources` filter kills for `sched_setaffinity`.

use std::panic::resume_unwind;
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::thread;
use std::time::Duration;

use rustix::process::Resource;

use crate::cancel;

/// Passes over a pattern's tree recurse, and at the limit on nesting take a third of this.
pub const STACK_BYTES: usize = 8 << 20;

/// A panic ends the process, so a lock is never seen poisoned.
pub fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Runs `own` here and `helper` on up to `helpers` more threads, which watch the same cancel flag.
pub fn with_helpers(helpers: usize, helper: impl Fn() + Sync, own: impl FnOnce()) {
    let cancel = cancel::watched();
    let parent_core = current_core().filter(|_| helpers > 0);
    let help = || {
        leave_core(parent_core);
        cancel.watch(&helper)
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

/// The core that this thread is running on, where the system says.
fn current_core() -> Option<usize> {
    #[cfg(target_os = "linux")]
    // SAFETY: the call takes nothing, and changes nothing.
    return usize::try_from(unsafe { libc::sched_getcpu() }).ok();
    #[cfg(not(target_os = "linux"))]
    None
}

/// Linux may leave a new thread on its parent's core for longer than a search takes. But it looks for an
/// idle core whenever a thread wakes, so a few short sleeps move it.
fn leave_core(core: Option<usize>) {
    const MAX_SLEEPS: usize = 4;
    for _ in 0..MAX_SLEEPS {
        if core.is_none() || current_core() != core {
            return;
        }
        thread::sleep(Duration::from_micros(1));
    }
}

/// Whether so many more threads can run at once, for a library that fails if one cannot start.
pub fn can_start_threads(count: usize) -> bool {
    let gate = Mutex::new(());
    thread::scope(|scope| {
        let closed = lock(&gate);
        let spawn = |_| thread::Builder::new().spawn_scoped(scope, || drop(lock(&gate)));
        let started: Vec<_> = (0..count).map(spawn).map_while(Result::ok).collect();
        drop(closed);
        started.into_iter().flat_map(|thread| thread.join()).count() == count
    })
}

/// The result of `work` for each of `items`, which up to so many `threads` take in turn.
pub fn map_in_parallel<T: Sync, R: Send>(
    items: &[T],
    threads: usize,
    work: impl Fn(&T) -> R + Sync,
) -> Vec<R> {
    let pending = Mutex::new(items.iter().enumerate());
    let results = Mutex::new(Vec::new());
    let take = || lock(&pending).next();
    let share = || {
        while let Some((index, item)) = take() {
            let result = work(item);
            lock(&results).push((index, result));
        }
    };
    with_helpers(threads.min(items.len()).saturating_sub(1), share, share);
    let mut results = std::mem::take(&mut *lock(&results));
    results.sort_unstable_by_key(|&(index, _)| index);
    results.into_iter().map(|(_, result)| result).collect()
}

/// What the calling thread has used. Outside Linux, the two counts are those of the whole process.
#[derive(Clone, Copy)]
pub struct ThreadUsage {
    pub processor_time: Duration,
    /// How often it has left its core to wait, and how often the core was taken from it.
    pub sleeps: u64,
    pub preemptions: u64,
}

impl ThreadUsage {
    pub fn so_far() -> Self {
        #[cfg(target_os = "linux")]
        const WHO: libc::c_int = libc::RUSAGE_THREAD;
        #[cfg(not(target_os = "linux"))]
        const WHO: libc::c_int = libc::RUSAGE_SELF;
        // SAFETY: all zeroes is a valid value of both types, which the calls fill in.
        unsafe {
            let mut usage: libc::rusage = std::mem::zeroed();
            let mut time: libc::timespec = std::mem::zeroed();
            libc::getrusage(WHO, &mut usage);
            libc::clock_gettime(libc::CLOCK_THREAD_CPUTIME_ID, &mut time);
            Self {
                processor_time: Duration::new(time.tv_sec as u64, time.tv_nsec as u32),
                sleeps: usage.ru_nvcsw as u64,
                preemptions: usage.ru_nivcsw as u64,
            }
        }
    }
}

/// Runs `work` here, or on a new thread if this one's stack is unusually small.
pub fn with_ample_stack<T: Send>(work: impl Fn() -> T + Sync) -> T {
    let on_new_thread = || {
        let builder = thread::Builder::new().stack_size(STACK_BYTES);
        thread::scope(|scope| builder.spawn_scoped(scope, &work).ok()?.join().ok())
    };
    let is_small = super::process::limit(Resource::Stack) < STACK_BYTES / 2;
    is_small.then(on_new_thread).flatten().unwrap_or_else(&work)
}
