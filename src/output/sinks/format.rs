//! What becomes of the results: the kinds of output, and the choices for an edit.

use crate::bytes::FastMap;
use crate::conventions::Conventions;
use crate::os::FileStatus;
use crate::output::{Limits, Style};
use crate::time::Period;

/// What is printed.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Format {
    Lines,
    Json,
    /// With so many unchanged lines around each change.
    Diff(usize),
    Count(Counted),
    CountBy(Key),
    Names(Listing),
    /// Nothing, though every input is still tried.
    Discarded,
    /// Nothing, and the first selected line ends the run.
    Quiet,
}

/// All that becomes of the results.
pub struct Output {
    pub format: Format,
    pub style: Style,
    pub edits_in_place: bool,
    /// If set, only these matches are replaced.
    pub choices: Option<Choices>,
    pub conventions: Conventions,
    /// The selected passages come at the end, in order of time.
    pub merges: bool,
    pub limits: Limits,
    /// No names are shown, so a header that repeats the last would say nothing.
    pub drops_repeated_headers: bool,
}

impl Output {
    /// Whether the relay must be told where each selected passage starts.
    pub fn marks_passages(&self) -> bool {
        self.merges || self.limits.is_set()
    }

    /// What ends a line of the output.
    pub fn line_end(&self) -> u8 {
        match self.format {
            Format::Json => b'\n',
            Format::Names(_) if self.style.nul_after_name => 0,
            Format::Names(_) | Format::Count(_) => {
                self.style.line_end.last().copied().unwrap_or(b'\n')
            }
            _ => self.style.terminator,
        }
    }
}

impl Format {
    /// Whether what is printed grows with the input.
    pub fn prints_text(self) -> bool {
        matches!(self, Self::Lines | Self::Json | Self::Diff(_))
    }
}

/// Which inputs are named.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Listing {
    Selected,
    Unselected,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Counted {
    Lines,
    Matches,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Key {
    Pattern,
    Match,
    File,
    Time(Period),
}

/// The matches that are to be replaced, by the name of their file.
pub type Choices = FastMap<Vec<u8>, Chosen>;

#[derive(Clone)]
pub struct Chosen {
    /// The file's, when its matches were found.
    pub status: FileStatus,
    /// In order.
    pub offsets: Vec<u64>,
}
