//! What becomes of the results: the kinds of output, and the choices for an edit.

use crate::bytes::FastMap;
use crate::conventions::Conventions;
use crate::os::FileStatus;
use crate::output::Style;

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
