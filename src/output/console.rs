//! The process's standard output and error, and the state of the run that they share.

use std::io::IsTerminal;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use super::progress;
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

fn exit_unless_written(result: std::io::Result<()>) {
    if let Err(error) = result {
        progress::finish();
        complain(&message!("write error: {reason}", reason = error));
        os::exit(TROUBLE);
    }
}

/// Writes on standard output, or ends the run if that fails.
pub fn write_output(text: &[u8]) {
    let Some(&last) = text.last() else { return };
    let mut screen = progress::make_way();
    let result = os::write_all(os::standard_output(), text);
    if let Some(screen) = &mut screen {
        screen.is_mid_line = last != b'\n' && os::standard_output().is_terminal();
    }
    drop(screen);
    exit_unless_written(result);
}

/// Closes standard output, or ends the run if that shows that a write failed.
pub fn close_output() {
    progress::finish();
    exit_unless_written(os::close_standard_output());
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
    has_selected: AtomicBool,
    has_failed: AtomicBool,
    has_hinted: AtomicBool,
    has_grouped: AtomicBool,
}

impl Console {
    pub fn interactive() -> Self {
        Self {
            is_interactive: true,
            ..Self::default()
        }
    }

    /// Writes `transcript` out and empties it. Only one thread at a time has its turn to do so.
    pub fn play(&self, transcript: &mut Transcript) {
        let mut written = 0;
        let mut write_until = |end: usize| {
            write_output(&transcript.text[written..end]);
            written = end;
        };
        for (at, event) in transcript.events.drain(..) {
            match event {
                Event::Selected => self.has_selected.store(true, Relaxed),
                Event::Finished => {
                    progress::finish();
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
        if self.has_failed.load(Relaxed) {
            TROUBLE
        } else if self.has_selected.load(Relaxed) {
            SELECTED
        } else {
            NONE_SELECTED
        }
    }
}
