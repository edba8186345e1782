//! Child processes that cannot outlive this one.
//!
//! Each leads a process group, so that whatever it starts in turn is killed with it. The standard
//! library could arrange that only after a `fork`, which takes longer than a small filter does.

use std::ffi::{CStr, CString, c_int, c_void};
use std::fs::File;
use std::io;
use std::os::fd::{AsFd, AsRawFd, OwnedFd, RawFd};
use std::os::unix::process::ExitStatusExt;
use std::process::ExitStatus;
use std::ptr;

use rustix::process::{Pid, WaitOptions, waitpid};

use super::interrupts::{GroupSlot, SignalGuard, is_interrupted, kill_group};

/// Dropping it kills what is left of the group.
pub struct ChildGroup {
    id: i32,
    /// That of the child itself, once it has ended.
    status: Option<ExitStatus>,
    _slot: Option<GroupSlot>,
}

/// What a child needs until it runs its program.
struct Launch<'l> {
    program: &'l CStr,
    argument: &'l CStr,
    standard_files: [RawFd; 3],
    /// Why the program could not be run. The parent sees this only if they share memory.
    error: Option<io::Error>,
}

/// Runs in the child, and only makes system calls.
extern "C" fn launch(launch: *mut c_void) -> c_int {
    // SAFETY: the pointer is to a `Launch`, which the parent does not touch meanwhile. The other
    // pointers outlive their calls.
    unsafe {
        let launch = &mut *launch.cast::<Launch>();
        // A group in the background would be stopped if it read the terminal. A session has none.
        libc::setsid();
        // This covers SIGKILL, after which no handler runs.
        #[cfg(target_os = "linux")]
        libc::prctl(libc::PR_SET_PDEATHSIG, libc::SIGKILL);
        libc::signal(libc::SIGPIPE, libc::SIG_DFL);
        let (program, argument) = (launch.program.as_ptr(), launch.argument.as_ptr());
        let words = [program, argument, ptr::null()];
        let mut files = (0..).zip(launch.standard_files);
        if files.all(|(to, from)| libc::dup2(from, to) == to) {
            libc::execvp(words[0], words.as_ptr());
        }
        launch.error = Some(io::Error::last_os_error());
        libc::_exit(127)
    }
}

/// The child borrows this process's memory, and this thread waits until it has let go.
#[cfg(target_os = "linux")]
fn start(plan: &mut Launch) -> c_int {
    let mut stack = Vec::<u128>::with_capacity(4096);
    let top = stack.spare_capacity_mut().as_mut_ptr_range().end;
    let flags = libc::CLONE_VM | libc::CLONE_VFORK | libc::SIGCHLD;
    // SAFETY: the child has a stack of its own. While a guard exists, our handlers only note a signal.
    unsafe { libc::clone(launch, top.cast(), flags, ptr::from_mut(plan).cast()) }
}

#[cfg(not(target_os = "linux"))]
fn start(plan: &mut Launch) -> c_int {
    // SAFETY: `launch` does only what is allowed between fork and exec.
    match unsafe { libc::fork() } {
        0 => launch(ptr::from_mut(plan).cast()),
        id => id,
    }
}

impl ChildGroup {
    /// Starts `program`, and returns pipes for its output and its errors.
    pub fn spawn(program: &[u8], argument: &[u8], input: &File) -> io::Result<(Self, [File; 2])> {
        let ((output, own_output), (errors, own_errors)) = (io::pipe()?, io::pipe()?);
        let files = [input.as_fd(), own_output.as_fd(), own_errors.as_fd()];
        let mut plan = Launch {
            program: &CString::new(program)?,
            argument: &CString::new(argument)?,
            standard_files: files.map(|file| file.as_raw_fd()),
            error: None,
        };
        // The process must not end between starting the child and noting its group.
        let _guard = SignalGuard::raise().ok_or(io::ErrorKind::Interrupted)?;
        // Where the parent had us ignore this signal, a child's status would be thrown away.
        // SAFETY: the default action runs no code.
        unsafe { libc::signal(libc::SIGCHLD, libc::SIG_DFL) };
        let id @ 1.. = start(&mut plan) else {
            return Err(io::Error::last_os_error());
        };
        let group = Self {
            id,
            status: None,
            _slot: GroupSlot::claim(id),
        };
        let pipes = [output, errors].map(|pipe| OwnedFd::from(pipe).into());
        plan.error.map_or(Ok((group, pipes)), Err)
    }

    fn reap(&mut self, options: WaitOptions) -> io::Result<Option<ExitStatus>> {
        if self.status.is_none() {
            let ended = rustix::io::retry_on_intr(|| waitpid(Pid::from_raw(self.id), options))?;
            self.status = ended.map(|(_, status)| ExitStatus::from_raw(status.as_raw()));
        }
        Ok(self.status)
    }

    pub fn has_ended(&mut self) -> bool {
        !matches!(self.reap(WaitOptions::NOHANG), Ok(None))
    }

    /// Waits for the child itself to end, and then kills what it has left behind.
    pub fn wait(&mut self) -> io::Result<ExitStatus> {
        let status = self.reap(WaitOptions::empty());
        // An interrupt kills the children first, which is no failure of theirs to report.
        while is_interrupted() {
            std::thread::park();
        }
        kill_group(self.id);
        Ok(status?.unwrap_or_default())
    }
}

impl Drop for ChildGroup {
    fn drop(&mut self) {
        kill_group(self.id);
        let _ = self.reap(WaitOptions::empty());
    }
}
