//! The interface between the driver and every kind of output.

use std::ffi::CStr;
use std::fs::{File, Metadata};
use std::sync::Arc;

use super::format::{Format, Listing, Output};
use super::key_counts::KeyCounts;
use super::passages::Passages;
use crate::input::Bom;
use crate::os::Directory;
use crate::output::{Outlet, Totals, Writer};

/// What a sink must be told. The driver works out nothing more.
#[derive(Clone, Copy, Default)]
pub struct Needs {
    /// The number of selected lines, and not only whether there is one.
    pub count: bool,
    /// The number of their matches.
    pub match_count: bool,
    /// Empty ones count too.
    pub empty_matches: bool,
    /// The lines of binary input come as passages too.
    pub binary_text: bool,
    /// The selected lines' text, as passages.
    pub text: bool,
    /// Of that text, only the matches: they may then start and end inside a line.
    pub only_matches: bool,
    pub matches: bool,
    /// The groups of each match, up to this number.
    pub groups: usize,
    pub line_numbers: bool,
    /// One record, or else one passage, comes at a time.
    pub single_passages: bool,
    /// Whether the input has a NUL anywhere, even beyond where `-m` stops.
    pub any_nul: bool,
    /// The `OpenFile` of every input that is just a file.
    pub file_status: bool,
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
#[derive(Default)]
pub struct Beginning<'b> {
    pub name: &'b [u8],
    pub shows_name: bool,
    /// Known for a regular file.
    pub size: Option<u64>,
    /// `None` unless the input is just a file.
    pub file: Option<OpenFile<'b>>,
    /// What the text is decoded from, if anything.
    pub decoded_from: Option<Bom>,
    /// The length of a UTF-8 BOM that the text starts with.
    pub bom_len: usize,
    /// A match may cross line ends.
    pub crosses_lines: bool,
}

/// Whether the search of an input got as far as it had to.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Completion {
    #[default]
    Complete,
    /// The outcome is that of the lines before the error.
    Unreadable,
    /// A line was too much for the backtracker, or the search was cancelled. The count is unknown.
    Abandoned,
}

/// What came of an input.
#[derive(Default)]
pub struct Outcome {
    pub selected_lines: u64,
    /// The matches in those that are not empty, if the sink needs their number.
    pub matches: u64,
    pub completion: Completion,
    pub bytes_searched: u64,
    /// The NUL that made the input binary.
    pub first_nul: Option<u64>,
    pub binary_notice: BinaryNotice,
    /// Too little of it was searched to say how many lines it has, or that it has none.
    pub is_given_up: bool,
}

/// What the output itself says about an input that is binary and has a selected line.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum BinaryNotice {
    #[default]
    None,
    Matches,
    Stopped,
}

impl Outcome {
    /// If one line is printed for the whole input, how much that takes of `--max-total`.
    pub fn weight_in(&self, output: &Output) -> Option<u64> {
        let has_selected = self.selected_lines > 0;
        match output.format {
            _ if output.limits.lines.is_none()
                || self.completion == Completion::Abandoned
                || self.is_given_up =>
            {
                None
            }
            Format::Count(_) if has_selected => Some(self.selected_lines),
            Format::Names(listing) if (listing == Listing::Selected) == has_selected => Some(1),
            _ => None,
        }
    }

    pub fn totals(&self) -> Totals {
        Totals {
            searches: 1,
            searches_with_match: u64::from(self.selected_lines > 0),
            bytes_searched: self.bytes_searched,
            matched_lines: self.selected_lines,
            matches: self.matches,
            ..Totals::default()
        }
    }
}

/// Where a search goes. Each thread tells its own `InputSink` what it finds, and what those write
/// and say comes back to its `Outlet` in the order of the inputs.
pub trait Sink: Outlet {
    fn for_thread(&self) -> Box<dyn InputSink + '_>;
}

/// Is told of one input after another: `begin`, any of the middle events, and `end`.
pub trait InputSink: Send {
    fn needs(&self) -> Needs;

    fn begin(&mut self, input: &Beginning);

    /// Whether, for this input, selected lines that lie apart may come as if they were neighbours.
    fn only_copies_lines(&self) -> bool {
        false
    }

    fn passages(&mut self, _passages: Passages, _writer: &mut Writer) {}

    /// The times of some selected lines, each after where the line starts in its block.
    fn times(&mut self, _times: &[(usize, Option<crate::time::Moment>)]) {}

    /// Context was asked for, and the next passage does not follow on from the last.
    fn gap(&mut self, _writer: &mut Writer) {}

    /// A line is selected in the binary part of the input, of which there are no passages.
    fn binary_match(&mut self, _writer: &mut Writer) {}

    fn end(&mut self, _outcome: &Outcome, _writer: &mut Writer) {}

    /// Adds what it has counted over all its inputs.
    fn hand_in(&mut self, _counts: &mut KeyCounts) {}

    /// What the input that has just ended adds to the counters.
    fn totals(&self, outcome: &Outcome) -> Totals {
        outcome.totals()
    }
}
