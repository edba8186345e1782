//! The interface between the driver and every kind of output.

use std::fs::{File, Metadata};
use std::sync::Arc;

use crate::input::Mark;
use crate::matcher::MatchReader;
use crate::output::Writer;

/// What a sink must be told. The driver works out nothing more.
#[derive(Clone, Copy, Default)]
pub struct Needs {
    /// The number of selected lines, and not only whether there is one.
    pub count: bool,
    /// Their text, as passages.
    pub text: bool,
    /// Of that text, only the matches: a passage may then start and end inside a line.
    pub only_matches: bool,
    pub matches: bool,
    /// The groups of each match, up to this number.
    pub groups: usize,
    pub line_numbers: bool,
}

/// An input that is about to be searched.
pub struct Beginning<'b> {
    pub name: &'b [u8],
    pub shows_name: bool,
    /// Known for a regular file.
    pub size: Option<u64>,
    /// The file that the name leads to, as it was before it was read, if the input is just that.
    pub file: Option<(&'b Arc<File>, &'b Metadata)>,
    /// What the text is decoded from, if anything.
    pub decoded_from: Option<Mark>,
    /// A match may cross line ends.
    pub crosses_lines: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Role {
    Selected,
    Context,
}

/// Neighbouring lines that have one role, with their terminators.
pub struct Passage<'p, 'm> {
    pub text: &'p [u8],
    pub role: Role,
    pub offset: u64,
    /// That of the first line.
    pub line_number: u64,
    /// The matches that start in it. Their spans are in `text`.
    pub matches: &'p mut MatchReader<'m>,
    /// The last terminator is not the input's own.
    pub lacks_terminator: bool,
}

impl<'p> Passage<'p, '_> {
    /// The text just as the input has it.
    pub fn own_text(&self) -> &'p [u8] {
        &self.text[..self.text.len() - usize::from(self.lacks_terminator)]
    }
}

/// What came of an input.
pub struct Outcome {
    pub selected_lines: u64,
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

    /// Whether, for this input, selected lines that lie apart may come as one passage.
    fn only_copies_lines(&self) -> bool {
        false
    }

    fn passage(&mut self, _passage: Passage, _writer: &mut Writer) {}

    /// Context was asked for, and the next passage does not follow on from the last.
    fn gap(&mut self, _writer: &mut Writer) {}

    /// A line is selected in the binary part of the input, of which there are no passages.
    fn binary_match(&mut self, _writer: &mut Writer) {}

    fn end(&mut self, _outcome: &Outcome, _writer: &mut Writer) {}
}
