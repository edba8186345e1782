//! The process's standard output and error, and the state of the run that they share.

use std::io::{self, IsTerminal};
use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use super::progress;
use super::stats::Stats;
use crate::message::{Message, message};
use crate::os::{self, TROUBLE};

pub const SELECTED: u8 = 0;
pub const NONE_SELECTED: u8 = 1;

/// Writes a message on standard error, after the program's name.
pub fn complain(message: &Message) {
    let text = [os::program_name(), b": ", &message.render(), b"\n"].concat();
    let _screen = progress::make_way();
    // There is nowhere left to report a failure to.
    let _ = os::write_all(os::standard_error(), &text);
}

/// A line for `--debug`, which is never translated.
pub fn debug_note(text: &[u8]) -> Message {
    Message::new("debug: {text}").with("text", text)
}

/// The same for a decision about a file, such as `skipped a.o because ...`.
pub fn debug_reason(verb: &str, path: &[u8], reason: &str) -> Message {
    debug_note(&[verb.as_bytes(), b" ", path, b" because ", reason.as_bytes()].concat())
}

/// Whether the run goes on when its output cannot be written, and the first such failure.
static OUTLIVES_READER: AtomicBool = AtomicBool::new(false);
static WRITE_ERROR: OnceLock<io::Error> = OnceLock::new();

/// Puts off what a closed pipe or a full disk does to the run until its end, so that `| head`
/// cannot stop edits halfway through a tree. It must be called before any thread starts.
pub fn outlive_reader() {
    os::block_broken_pipe();
    OUTLIVES_READER.store(true, Relaxed);
}

fn exit_after(error: &io::Error) -> ! {
    progress::finish();
    if error.kind() == io::ErrorKind::BrokenPipe && OUTLIVES_READER.load(Relaxed) {
        os::raise_broken_pipe();
    }
    complain(&message!("write error: {reason}", reason = error));
    os::exit(TROUBLE)
}

/// Writes on standard output, or ends the run if that fails.
pub fn write_output(text: &[u8]) {
    let (Some(&last), None) = (text.last(), WRITE_ERROR.get()) else {
        return;
    };
    let mut screen = progress::make_way();
    let result = os::write_all(os::standard_output(), text);
    if let Some(screen) = &mut screen {
        screen.is_mid_line = last != b'\n' && os::standard_output().is_terminal();
    }
    drop(screen);
    match result {
        Ok(()) => {}
        Err(error) if OUTLIVES_READER.load(Relaxed) => _ = WRITE_ERROR.set(error),
        Err(error) => exit_after(&error),
    }
}

/// Closes standard output, or ends the run if that shows that a write failed.
pub fn close_output() {
    progress::finish();
    let closed = os::close_standard_output();
    if let Some(error) = WRITE_ERROR.get().or(closed.as_ref().err()) {
        exit_after(error);
    }
}

/// Something that happens at a certain point in the output.
pub enum Event {
    /// A line was selected.
    Selected,
    /// A line was selected under `-q`, which ends the run.
    Finished,
    /// The exit status will say that something failed.
    Failed,
    Message(Message),
    /// Shown only if it is the run's first.
    Hint(Message),
    /// A group of lines starts. These bytes go before it unless it is the run's first.
    Group(Vec<u8>),
    /// The last line has no end. It gets one if more follows, so that the next prefix starts a
    /// line.
    OpenLine,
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
    /// Someone is watching, so lines go out as soon as they are found.
    pub(super) is_interactive: bool,
    pub stats: Option<Stats>,
    has_selected: AtomicBool,
    has_failed: AtomicBool,
    has_hinted: AtomicBool,
    has_grouped: AtomicBool,
    has_open_line: AtomicBool,
}

impl Console {
    pub fn new(is_interactive: bool, shows_stats: bool) -> Self {
        Self {
            is_interactive,
            stats: shows_stats.then(Stats::start),
            ..Self::default()
        }
    }

    /// Says what is to be said at the end of a run.
    pub fn finish(&self) {
        progress::finish();
        self.stats
            .iter()
            .flat_map(Stats::lines)
            .for_each(|line| complain(&line));
    }

    /// Writes `transcript` out and empties it. Only one thread at a time has its turn to do so.
    pub fn play(&self, transcript: &mut Transcript) {
        let mut written = 0;
        let mut write_until = |end: usize| {
            self.write(&transcript.text[written..end]);
            written = end;
        };
        for (at, event) in transcript.events.drain(..) {
            match event {
                Event::Selected => self.has_selected.store(true, Relaxed),
                Event::Finished => {
                    self.finish();
                    os::exit(SELECTED)
                }
                Event::Failed => self.has_failed.store(true, Relaxed),
                Event::Hint(_) if self.has_hinted.swap(true, Relaxed) => {}
                Event::Message(message) | Event::Hint(message) => {
                    write_until(at);
                    complain(&message);
                }
                Event::Group(separator) => {
                    if self.has_grouped.swap(true, Relaxed) {
                        write_until(at);
                        self.write(&separator);
                    }
                }
                Event::OpenLine => {
                    write_until(at);
                    self.has_open_line.store(true, Relaxed);
                }
            }
        }
        write_until(transcript.text.len());
        transcript.text.clear();
    }

    pub(super) fn write(&self, text: &[u8]) {
        if !text.is_empty() && self.has_open_line.swap(false, Relaxed) {
            write_output(b"\n");
        }
        write_output(text);
    }

    pub fn has_hinted(&self) -> bool {
        self.has_hinted.load(Relaxed)
    }

    pub fn exit_status(&self) -> u8 {
        if self.has_failed.load(Relaxed) {
            TROUBLE
        } else if self.has_selected.load(Relaxed) {
            SELECTED
        } else {
            NONE_SELECTED
        }
    }
}
