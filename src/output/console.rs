//! The process's standard output and error, and the state of the run that they share.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Mutex, OnceLock};

use crate::os;

pub const SELECTED: u8 = 0;
pub const NONE_SELECTED: u8 = 1;
pub const TROUBLE: u8 = 2;

static PROGRAM_NAME: OnceLock<Vec<u8>> = OnceLock::new();

pub fn set_program_name(name: &[u8]) {
    PROGRAM_NAME.get_or_init(|| name.to_vec());
}

pub fn program_name() -> &'static [u8] {
    PROGRAM_NAME.get().map_or(b"grep", Vec::as_slice)
}

/// Writes a message on standard error, after the program's name.
pub fn complain(message: &[u8]) {
    write_error(&[program_name(), b": ", message, b"\n"].concat());
}

pub fn write_error(text: &[u8]) {
    // There is nowhere left to report a failure to.
    let _ = os::write_all(&os::standard_file(libc::STDERR_FILENO), text);
}

/// Writes on standard output, or ends the run if that fails.
pub fn write_output(text: &[u8]) {
    if let Err(error) = os::write_all(&os::standard_file(libc::STDOUT_FILENO), text) {
        complain(format!("write error: {}", os::describe(&error)).as_bytes());
        os::exit(TROUBLE);
    }
}

/// Allocates nothing.
pub fn exit_for_lack_of_memory() -> ! {
    // Held to the end, so that threads which run out together say so once.
    static SPEAKER: Mutex<()> = Mutex::new(());
    let _speaker = SPEAKER.lock();
    write_error(program_name());
    write_error(b": memory exhausted\n");
    os::exit(TROUBLE)
}

/// Something that happens at a certain point in the output.
pub enum Event {
    /// A line was selected.
    Selected,
    /// A line was selected under `-q`, which ends the run.
    Finished,
    /// The exit status will say that something failed.
    Failed,
    Message(Vec<u8>),
    /// Shown only if it is the run's first.
    Hint(Vec<u8>),
    /// A group of lines starts. These bytes go before it unless it is the run's first.
    Group(Vec<u8>),
}

/// Output and events that wait for their turn.
#[derive(Default)]
pub struct Transcript {
    pub text: Vec<u8>,
    /// Each with the length that `text` had when it happened.
    pub events: Vec<(usize, Event)>,
}

#[derive(Default)]
pub struct Console {
    has_selected: AtomicBool,
    has_failed: AtomicBool,
    has_hinted: AtomicBool,
    has_grouped: AtomicBool,
}

impl Console {
    /// Writes `transcript` out and empties it. Only one thread at a time has its turn to do so.
    pub fn play(&self, transcript: &mut Transcript) {
        let mut written = 0;
        let mut write_until =
            |end: usize| write_output(&transcript.text[std::mem::replace(&mut written, end)..end]);
        for (at, event) in transcript.events.drain(..) {
            match event {
                Event::Selected => self.has_selected.store(true, Relaxed),
                Event::Finished => os::exit(SELECTED),
                Event::Failed => self.has_failed.store(true, Relaxed),
                Event::Hint(_) if self.has_hinted.swap(true, Relaxed) => {}
                Event::Message(message) | Event::Hint(message) => {
                    write_until(at);
                    complain(&message);
                }
                Event::Group(separator) => {
                    if self.has_grouped.swap(true, Relaxed) {
                        write_until(at);
                        write_output(&separator);
                    }
                }
            }
        }
        write_until(transcript.text.len());
        transcript.text.clear();
    }

    pub fn has_hinted(&self) -> bool {
        self.has_hinted.load(Relaxed)
    }

    pub fn exit_status(&self) -> u8 {
        match (
            self.has_failed.load(Relaxed),
            self.has_selected.load(Relaxed),
        ) {
            (true, _) => TROUBLE,
            (false, true) => SELECTED,
            (false, false) => NONE_SELECTED,
        }
    }
}
