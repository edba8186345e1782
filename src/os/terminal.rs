//! Takes over the terminal, and gives it back however the process ends.

use libc::{SIGABRT, SIGALRM, SIGUSR1, SIGUSR2};
use std::fs::File;
use std::io;
use std::os::fd::OwnedFd;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, Ordering::SeqCst};

use rustix::termios::{self, OptionalActions, Termios};

/// The other screen, and marks around what is pasted.
const ENTER: &[u8] = b"\x1B[?1049h\x1B[?2004h\x1B[2J";
const LEAVE: &[u8] = b"\x1B[m\x1B[?25h\x1B[?2004l\x1B[?1049l";

static TERMINAL: OnceLock<Terminal> = OnceLock::new();

pub struct Terminal {
    pub file: File,
    modes: Termios,
    /// While the terminal is taken, standard error leads nowhere.
    standard_error: OwnedFd,
    is_taken: AtomicBool,
}

impl Terminal {
    pub fn open() -> io::Result<&'static Self> {
        let file = File::options().read(true).write(true).open("/dev/tty")?;
        let terminal = Self {
            modes: termios::tcgetattr(&file)?,
            standard_error: rustix::io::fcntl_dupfd_cloexec(super::standard_error(), 3)?,
            is_taken: AtomicBool::new(false),
            file,
        };
        super::interrupts::run_before_death(give_back_terminal);
        super::interrupts::catch_signals();
        super::interrupts::install_handlers(&[SIGUSR1, SIGUSR2, SIGALRM, SIGABRT]);
        let report_panic = std::panic::take_hook();
        std::panic::set_hook(Box::new(move |panic| {
            give_back_terminal();
            report_panic(panic);
        }));
        Ok(TERMINAL.get_or_init(|| terminal))
    }

    pub fn take(&self) -> io::Result<()> {
        let mut raw = self.modes.clone();
        raw.make_raw();
        self.is_taken.store(true, SeqCst);
        termios::tcsetattr(&self.file, OptionalActions::Now, &raw)?;
        rustix::stdio::dup2_stderr(File::options().write(true).open("/dev/null")?)?;
        super::write_all(&self.file, ENTER)
    }

    /// Fails once the terminal has hung up. SIGHUP tells of that too, but it may be ignored.
    pub fn check(&self) -> io::Result<()> {
        termios::tcgetattr(&self.file)?;
        Ok(())
    }

    /// Columns and rows.
    pub fn size(&self) -> (usize, usize) {
        let size = termios::tcgetwinsize(&self.file).ok();
        let size = size.filter(|size| size.ws_col > 0);
        size.map_or((80, 24), |size| (size.ws_col.into(), size.ws_row.into()))
    }
}

/// Does nothing unless it is taken. This is safe in a signal handler.
pub fn give_back_terminal() {
    let was_taken = |terminal: &&Terminal| terminal.is_taken.swap(false, SeqCst);
    if let Some(terminal) = TERMINAL.get().filter(was_taken) {
        let _ = rustix::io::write(&terminal.file, LEAVE);
        let _ = termios::tcsetattr(&terminal.file, OptionalActions::Now, &terminal.modes);
        let _ = rustix::stdio::dup2_stderr(&terminal.standard_error);
    }
}

/// Stops the job as Ctrl-Z would, and returns when it goes on.
pub fn suspend() {
    let _ = rustix::process::kill_current_process_group(rustix::process::Signal::TSTP);
}

/// Ends a wait for the terminal's events, as a change of its size does.
pub fn wake_terminal_reader() {
    let _ =
        rustix::process::kill_process(rustix::process::getpid(), rustix::process::Signal::WINCH);
}
