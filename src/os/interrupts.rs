//! What must happen before the process ends: temporary names are cleaned up, and children killed.

use libc::{SIGHUP, SIGINT, SIGPIPE, SIGQUIT, SIGTERM};
use std::ffi::c_int;
use std::sync::atomic::{AtomicBool, AtomicI32, AtomicUsize, Ordering::SeqCst};
use std::sync::{Once, OnceLock};
use std::time::Duration;

const SIGNALS: [c_int; 5] = [SIGHUP, SIGINT, SIGQUIT, SIGPIPE, SIGTERM];
/// Stands for `exit` in `PENDING`.
const EXITING: c_int = -1;

static HANDLERS: Once = Once::new();
static GUARDS: AtomicUsize = AtomicUsize::new(0);
/// The signal that has come, or 0.
static PENDING: AtomicI32 = AtomicI32::new(0);

/// While one exists, an interrupt is only noted. It takes effect when the last is dropped.
pub struct SignalGuard(());

impl SignalGuard {
    /// `None` if the process is about to end.
    pub fn raise() -> Option<Self> {
        catch_signals();
        GUARDS.fetch_add(1, SeqCst);
        let guard = Self(());
        (!is_interrupted()).then_some(guard)
    }
}

impl Drop for SignalGuard {
    fn drop(&mut self) {
        if GUARDS.fetch_sub(1, SeqCst) == 1 && PENDING.load(SeqCst) > 0 {
            die_of(PENDING.load(SeqCst));
        }
    }
}

/// The process groups of the children that are running, or zeroes. A thread has one at a time.
static GROUPS: [AtomicI32; 512] = [const { AtomicI32::new(0) }; 512];

/// While it exists, a process group is killed if the process ends.
pub(super) struct GroupSlot(&'static AtomicI32);

impl GroupSlot {
    pub fn claim(group: i32) -> Option<Self> {
        let claim = |slot: &&AtomicI32| slot.compare_exchange(0, group, SeqCst, SeqCst).is_ok();
        GROUPS.iter().find(claim).map(Self)
    }
}

impl Drop for GroupSlot {
    fn drop(&mut self) {
        self.0.store(0, SeqCst);
    }
}

pub(super) fn kill_group(group: i32) {
    // SAFETY: the call takes only numbers, and is safe in a handler.
    unsafe { libc::kill(-group, libc::SIGKILL) };
}

pub(super) fn kill_children() {
    // Without the handlers there has been no child, and the table need not be touched.
    if HANDLERS.is_completed() {
        let groups = GROUPS.iter().map(|slot| slot.load(SeqCst));
        groups.filter(|&group| group > 0).for_each(kill_group);
    }
}

pub fn is_interrupted() -> bool {
    PENDING.load(SeqCst) != 0
}

/// Gives the threads that hold guards a while to clean up.
pub(super) fn await_guards() {
    let _ = PENDING.compare_exchange(0, EXITING, SeqCst, SeqCst);
    for _ in 0..2000 {
        if GUARDS.load(SeqCst) == 0 {
            return;
        }
        std::thread::sleep(Duration::from_millis(1));
    }
}

/// Makes a write beyond the limit on file size fail, where it would kill the process.
pub fn survive_size_limit() {
    // A child would inherit `SIG_IGN`, but not a handler.
    extern "C" fn do_nothing(_signal: c_int) {}
    // SAFETY: the handler does nothing.
    unsafe { libc::signal(libc::SIGXFSZ, do_nothing as *const () as libc::sighandler_t) };
}

/// What SIGPIPE did before `ignore_broken_pipe`.
static PIPE_ACTION: AtomicUsize = AtomicUsize::new(libc::SIG_DFL);

/// Makes a write to a closed pipe fail. `Command` gives a child the default action back.
pub fn ignore_broken_pipe() {
    // SAFETY: ignoring a signal runs no code.
    PIPE_ACTION.store(unsafe { libc::signal(SIGPIPE, libc::SIG_IGN) }, SeqCst);
}

/// Ends the process as a write to a closed pipe does. Returns if the parent had that ignored.
pub fn raise_broken_pipe() {
    // SAFETY: the action is one that the signal has had before.
    unsafe {
        libc::signal(SIGPIPE, PIPE_ACTION.load(SeqCst));
        libc::raise(SIGPIPE);
    }
}

static CHILD_HAS_TERMINAL: AtomicBool = AtomicBool::new(false);

/// Has `run` wait for a child that uses the terminal. Meanwhile Ctrl-C and Ctrl-\ are for it alone.
pub fn leaving_keys_to_child<T>(run: impl FnOnce() -> T) -> T {
    CHILD_HAS_TERMINAL.store(true, SeqCst);
    let result = run();
    CHILD_HAS_TERMINAL.store(false, SeqCst);
    result
}

pub(super) fn catch_signals() {
    HANDLERS.call_once(|| install_handlers(&SIGNALS));
}

pub(super) fn install_handlers(signals: &[c_int]) {
    for &signal in signals {
        // SAFETY: the handler only uses atomics and calls that are safe in one.
        unsafe {
            // A signal that the parent had us ignore stays ignored.
            let mut current: libc::sigaction = std::mem::zeroed();
            libc::sigaction(signal, std::ptr::null(), &mut current);
            if current.sa_sigaction != libc::SIG_IGN {
                libc::signal(signal, on_signal as *const () as libc::sighandler_t);
            }
        }
    }
}

extern "C" fn on_signal(signal: c_int) {
    if matches!(signal, SIGINT | SIGQUIT) && CHILD_HAS_TERMINAL.load(SeqCst) {
        return;
    }
    PENDING.store(signal, SeqCst);
    if GUARDS.load(SeqCst) == 0 {
        die_of(signal);
    }
}

static LAST_ACTION: OnceLock<fn()> = OnceLock::new();

/// Has `action`, which must be safe in a handler, run before a signal ends the process.
pub(super) fn run_before_death(action: fn()) {
    LAST_ACTION.get_or_init(|| action);
}

fn die_of(signal: c_int) {
    if let Some(action) = LAST_ACTION.get() {
        action();
    }
    kill_children();
    // SAFETY: both calls are safe in a handler. There, the signal arrives as soon as it returns.
    unsafe {
        libc::signal(signal, libc::SIG_DFL);
        libc::raise(signal);
    }
}
