//! Child processes that cannot outlive this one.
//!
//! Each leads a process group, so that whatever it starts in turn is killed with it.

use std::io;
use std::os::unix::process::CommandExt;
use std::process::{Child, ChildStderr, ChildStdout, Command, ExitStatus, Stdio};

use super::interrupts::{GroupSlot, SignalGuard, is_interrupted, kill_group};

/// Dropping it kills what is left of the group.
pub struct ChildGroup {
    child: Child,
    id: i32,
    _slot: Option<GroupSlot>,
}

impl ChildGroup {
    /// Starts `command` with pipes for its output and its errors.
    pub fn spawn(command: &mut Command) -> io::Result<(Self, ChildStdout, ChildStderr)> {
        // The process must not end between starting the child and noting its group.
        let _guard = SignalGuard::raise().ok_or(io::ErrorKind::Interrupted)?;
        // Where the parent had us ignore this signal, a child's status would be thrown away.
        // SAFETY: the default action runs no code.
        unsafe { libc::signal(libc::SIGCHLD, libc::SIG_DFL) };
        let detach = || {
            // A group in the background would be stopped if it read the terminal. A session has
            // none.
            rustix::process::setsid()?;
            // This covers SIGKILL, after which no handler runs.
            #[cfg(target_os = "linux")]
            rustix::process::set_parent_process_death_signal(Some(rustix::process::Signal::KILL))?;
            Ok(())
        };
        // SAFETY: `detach` only makes system calls, which is allowed between fork and exec.
        unsafe { command.pre_exec(detach) };
        let mut child = command
            .stdout(Stdio::piped())
            .stderr(Stdio::piped())
            .spawn()?;
        let pipes = child.stdout.take().zip(child.stderr.take());
        let id = child.id() as i32;
        let group = Self {
            child,
            id,
            _slot: GroupSlot::claim(id),
        };
        let (output, errors) = pipes.ok_or(io::ErrorKind::BrokenPipe)?;
        Ok((group, output, errors))
    }

    pub fn has_ended(&mut self) -> bool {
        !matches!(self.child.try_wait(), Ok(None))
    }

    /// Waits for the child itself to end, and then kills what it has left behind.
    pub fn wait(&mut self) -> io::Result<ExitStatus> {
        let status = self.child.wait();
        // An interrupt kills the children first, which is no failure of theirs to report.
        while is_interrupted() {
            std::thread::park();
        }
        self.kill();
        status
    }

    fn kill(&self) {
        kill_group(self.id);
    }
}

impl Drop for ChildGroup {
    fn drop(&mut self) {
        self.kill();
        let _ = self.child.wait();
    }
}
