//! Child processes that cannot outlive this one.
//!
//! Each leads a process group, so that whatever it starts in turn is killed with it.

use std::ffi::OsStr;
use std::fs::File;
use std::io;
use std::os::fd::OwnedFd;
use std::os::unix::ffi::OsStrExt;
use std::os::unix::process::CommandExt;
use std::process::{Child, Command, ExitStatus};

use super::interrupts::{GroupSlot, SignalGuard, is_interrupted, kill_group};

/// Dropping it kills what is left of the group.
pub struct ChildGroup {
    child: Child,
    _slot: Option<GroupSlot>,
}

/// Runs in the child, before its program does.
fn detach() -> io::Result<()> {
    // A group in the background would be stopped if it read the terminal. A session has none.
    rustix::process::setsid()?;
    // This covers SIGKILL, after which no handler runs.
    #[cfg(target_os = "linux")]
    let _ = rustix::process::set_parent_process_death_signal(Some(rustix::process::Signal::KILL));
    Ok(())
}

impl ChildGroup {
    /// Starts `program`, and returns pipes for its output and its errors.
    pub fn spawn(program: &[u8], argument: &[u8], input: &File) -> io::Result<(Self, [File; 2])> {
        let (output, childs_output) = io::pipe()?;
        let (errors, childs_errors) = io::pipe()?;
        let mut command = Command::new(OsStr::from_bytes(program));
        command
            .arg(OsStr::from_bytes(argument))
            .stdin(input.try_clone()?)
            .stdout(childs_output)
            .stderr(childs_errors);
        // SAFETY: `detach` only makes system calls, and the default action of a signal runs no code.
        unsafe {
            command.pre_exec(detach);
            // Where the parent had us ignore this signal, a child's status would be thrown away.
            libc::signal(libc::SIGCHLD, libc::SIG_DFL);
        }
        // The process must not end between starting the child and noting its group.
        let _guard = SignalGuard::raise().ok_or(io::ErrorKind::Interrupted)?;
        let child = command.spawn()?;
        let group = Self {
            _slot: GroupSlot::claim(child.id().cast_signed()),
            child,
        };
        Ok((
            group,
            [output, errors].map(|pipe| OwnedFd::from(pipe).into()),
        ))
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
        kill_group(self.child.id().cast_signed());
        status
    }
}

impl Drop for ChildGroup {
    fn drop(&mut self) {
        kill_group(self.child.id().cast_signed());
        let _ = self.child.wait();
    }
}
