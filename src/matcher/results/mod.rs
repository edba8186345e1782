//! What engines find, and why they sometimes cannot.

mod lines;
mod matches;
mod positions;

pub use lines::Lines;
pub use matches::{Match, MatchReader, Matches};
pub use positions::Positions;

use super::setup::Target;
use crate::bytes::Span;
use crate::message::{Message, message};

/// The matching lines of a buffer and, if they were asked for, the matches.
#[derive(Default)]
pub struct Found {
    pub lines: Lines,
    pub matches: Matches,
}

impl Found {
    pub fn clear(&mut self) {
        self.lines.clear();
        self.matches.clear();
    }

    /// Adds what was found further on in another form of the text. `place` gives each offset here.
    pub fn append(&mut self, other: &Self, place: impl Fn(usize) -> usize) {
        self.lines.append(&other.lines, &place);
        self.matches.append(&mut other.matches.reader(), place);
    }
}

/// How many matching lines a caller needs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Goal(pub usize);

impl Goal {
    pub const ALL: Self = Self(usize::MAX);
    pub const FIRST: Self = Self(1);

    #[inline]
    pub fn is_met(self, lines: &Lines) -> bool {
        lines.count >= self.0
    }

    /// What a finder must mark, so that the lines can be told.
    pub(super) fn target(self) -> Target {
        if self == Self::FIRST {
            Target::FirstLine
        } else {
            Target::Lines
        }
    }
}

/// Why the backtracker has no answer for a line.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Overrun {
    Steps,
    Memory,
    EndlessRecursion,
}

impl Overrun {
    pub fn message(self) -> Message {
        match self {
            Self::Steps => {
                message!("the pattern exceeds the backtracking limit on steps for this line")
            }
            Self::Memory => {
                message!("the pattern exceeds the backtracking limit on memory for this line")
            }
            Self::EndlessRecursion => message!("the pattern recurses without end"),
        }
    }

    pub fn on_line(self, at: usize) -> Failure {
        Failure { at, overrun: self }
    }
}

/// The groups of a match, from 1 on.
pub type Groups = [Option<Span>];

/// After a failure, what has been found holds for the lines before it.
pub type SearchResult = Result<(), Failure>;

/// An overrun on the line that starts at `at`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Failure {
    pub at: usize,
    pub overrun: Overrun,
}
