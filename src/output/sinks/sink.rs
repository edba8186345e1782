//! The interface between the driver and every kind of output.

use std::ffi::CStr;
use std::fs::{File, Metadata};
use std::sync::Arc;
use std::time::Duration;

use super::passages::Passages;
use crate::input::Mark;
use crate::os::Directory;
use crate::output::{Totals, Writer};

/// What a sink must be told. The driver works out nothing more.
#[derive(Clone, Copy, Default)]
pub struct Needs {
    /// The number of selected lines, and not only whether there is one.
    pub count: bool,
    /// The number of their matches.
    pub match_count: bool,
    /// Their text, as passages.
    pub text: bool,
    /// Of that text, only the matches: they may then start and end inside a line.
    pub only_matches: bool,
    pub matches: bool,
    /// The groups of each match, up to this number.
    pub groups: usize,
    pub line_numbers: bool,
    /// Whether the input has a NUL anywhere, even beyond where `-m` stops.
    pub any_nul: bool,
}

/// A file that is an input, and the directory entry through which it was opened.
#[derive(Clone, Copy)]
pub struct OpenFile<'f> {
    pub file: &'f Arc<File>,
    /// From before it was read.
    pub metadata: &'f Metadata,
    /// `None` stands for the working directory.
    pub parent: Option<&'f Arc<Directory>>,
    pub name: &'f CStr,
}

/// An input that is about to be searched.
pub struct Beginning<'b> {
    pub name: &'b [u8],
    pub shows_name: bool,
    /// Known for a regular file.
    pub size: Option<u64>,
    /// `None` unless the input is just a file.
    pub file: Option<OpenFile<'b>>,
    /// What the text is decoded from, if anything.
    pub decoded_from: Option<Mark>,
    /// The length of a UTF-8 mark that the text starts with.
    pub mark_len: usize,
    /// A match may cross line ends.
    pub crosses_lines: bool,
}

/// What came of an input.
pub struct Outcome {
    pub selected_lines: u64,
    /// The matches in those that are not empty, if the sink needs their number.
    pub matches: u64,
    /// The count is not known, because a line was too much for the backtracker.
    pub was_abandoned: bool,
    /// Neither that nor a failure to read cut the search short.
    pub is_complete: bool,
    pub bytes_searched: u64,
    /// The NUL that made the input binary.
    pub first_nul: Option<u64>,
}

/// Is told of one input after another: `begin`, any of the middle events, and `end`.
pub trait Sink: Send {
    fn needs(&self) -> Needs;

    fn begin(&mut self, input: &Beginning);

    /// Whether, for this input, selected lines that lie apart may come as if they were neighbours.
    fn only_copies_lines(&self) -> bool {
        false
    }

    fn passages(&mut self, _passages: Passages, _writer: &mut Writer) {}

    /// Context was asked for, and the next passage does not follow on from the last.
    fn gap(&mut self, _writer: &mut Writer) {}

    /// A line is selected in the binary part of the input, of which there are no passages.
    fn binary_match(&mut self, _writer: &mut Writer) {}

    fn end(&mut self, _outcome: &Outcome, _writer: &mut Writer) {}

    /// What this sink has counted in all its inputs.
    fn totals(&self) -> Totals {
        Totals::default()
    }

    /// The run has taken `elapsed`, and ends. One thread's sink is told, with the totals of all.
    fn end_run(&mut self, _totals: &Totals, _elapsed: Duration, _writer: &mut Writer) {}
}
