//! The process's standard output and error, as the sink of a search.

use std::io::{self, IsTerminal};
use std::ops::ControlFlow;
use std::sync::OnceLock;

use super::progress;
use super::sinks::{InputSink, Output, Sink};
use crate::message::{Message, message};
use crate::os;
use crate::output::Outlet;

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

/// Writes all that the program has to print, and closes standard output.
pub fn print(text: &[u8]) -> Result<(), Message> {
    os::write_all(os::standard_output(), text)
        .and_then(|()| os::close_standard_output())
        .map_err(write_failure)
}

fn write_failure(error: io::Error) -> Message {
    message!("write error: {reason}", reason = error)
}

pub struct Console<'o> {
    output: &'o Output,
    /// Why nothing more is written.
    write_error: OnceLock<io::Error>,
}

impl<'o> Console<'o> {
    pub fn new(output: &'o Output) -> Self {
        // `| head` must not stop edits halfway through a tree, so the signal is put off.
        if output.edits_in_place || output.conventions.outlives_reader() {
            os::ignore_broken_pipe();
        }
        if output.edits_in_place {
            os::survive_size_limit();
        }
        Self {
            output,
            write_error: OnceLock::new(),
        }
    }

    /// Closes standard output, and fails if not all could be written. Returns the status to end with,
    /// given that of the search.
    pub fn close(self, status: u8) -> Result<u8, Message> {
        progress::finish();
        let Some(error) = self.write_error.into_inner() else {
            os::close_standard_output().map_err(write_failure)?;
            return Ok(status);
        };
        if error.kind() == io::ErrorKind::BrokenPipe {
            if self.output.edits_in_place {
                os::raise_broken_pipe();
            } else if self.output.conventions.outlives_reader() {
                return Ok(0);
            }
        }
        Err(write_failure(error))
    }
}

impl Sink for Console<'_> {
    fn for_thread(&self) -> Box<dyn InputSink + '_> {
        self.output.input_sink()
    }
}

impl Outlet for Console<'_> {
    fn write(&self, text: &[u8]) -> ControlFlow<()> {
        if self.write_error.get().is_some() {
            return ControlFlow::Continue(());
        }
        let mut screen = progress::make_way();
        let result = os::write_all(os::standard_output(), text);
        if let Some(screen) = &mut screen {
            screen.is_mid_line = !text.ends_with(b"\n") && os::standard_output().is_terminal();
        }
        if let Err(error) = result {
            let _ = self.write_error.set(error);
            if !self.output.edits_in_place {
                return ControlFlow::Break(());
            }
        }
        ControlFlow::Continue(())
    }

    fn say(&self, message: &Message) {
        complain(message);
    }
}
