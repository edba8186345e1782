//! What every engine is told: the question, the rule for matches, what a line is, and the
//! thresholds.

use std::sync::Arc;

use super::look_table::LookTable;
use super::results::Positions;
use super::tuning::Tuning;
use crate::bytes::{Span, line_end, line_start};
use crate::locale::{Case, Encoding, Locale};

/// What the caller wants to know about a buffer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Question {
    Lines,
    /// The lines, the matches in them, and so many groups of each match.
    Matches {
        groups: usize,
    },
}

/// Which match is the one, of those that start first.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum MatchKind {
    /// As POSIX says.
    LeftmostLongest,
    /// The first that backtracking finds, as in Perl.
    LeftmostFirst,
}

/// Which positions must be marked.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Target {
    /// One in the first line that has a match. Marks in later lines that have one do no harm.
    FirstLine,
    /// At least one in each line that has a match.
    Lines,
    /// Each one at which a match starts.
    Starts,
}

/// A text, and the marks that are being made in it.
pub struct Marking<'m> {
    pub text: &'m [u8],
    pub target: Target,
    pub marks: &'m mut Positions,
}

impl<'m> Marking<'m> {
    pub fn new(text: &'m [u8], target: Target, marks: &'m mut Positions) -> Self {
        Self {
            text,
            target,
            marks,
        }
    }
}

#[derive(Clone)]
pub struct Setup {
    pub question: Question,
    pub match_kind: MatchKind,
    /// Where an empty match is before a character, there is one before each of its bytes.
    pub splits_chars: bool,
    pub locale: &'static Locale,
    pub encoding: Encoding,
    /// The byte that ends each line of a buffer, the last included.
    pub terminator: u8,
    /// The same byte, unless matches may cross it. Then the engines take the whole buffer for one
    /// line.
    pub barrier: Option<u8>,
    pub looks: Arc<LookTable>,
    pub tuning: Tuning,
}

impl Setup {
    /// Across lines, even the matching lines are known only from the matches.
    pub fn needs_matches(&self) -> bool {
        self.question != Question::Lines || self.barrier.is_none()
    }

    pub fn groups_wanted(&self) -> usize {
        match self.question {
            Question::Lines => 0,
            Question::Matches { groups } => groups,
        }
    }

    /// The rule by which the patterns ignore case, where they do.
    pub fn case_rule(&self) -> Case {
        match (self.match_kind, self.encoding) {
            (MatchKind::LeftmostFirst, Encoding::Utf8) => Case::Unicode,
            _ => Case::Locale,
        }
    }

    /// Whether the order of the patterns decides between matches, or between their groups.
    pub fn keeps_order(&self) -> bool {
        self.groups_wanted() > 0
            || self.match_kind == MatchKind::LeftmostFirst && self.needs_matches()
    }

    /// The last position in `text` at which a match can start or end.
    #[inline]
    pub fn last_position(&self, text: &[u8]) -> usize {
        text.len() - usize::from(self.barrier.is_some())
    }

    /// The position after the character at `at`, or beyond the end.
    #[inline]
    pub fn next_position(&self, text: &[u8], at: usize) -> usize {
        at + text.get(at).map_or(1, |_| self.encoding.decode(text, at).1)
    }

    /// Where the line around position `at` starts, as the engines see lines.
    #[inline(always)]
    pub fn line_start(&self, text: &[u8], at: usize) -> usize {
        self.barrier
            .map_or(0, |barrier| line_start(text, at, barrier))
    }

    /// The last position of the line around position `at`.
    #[inline(always)]
    pub fn line_last(&self, text: &[u8], at: usize) -> usize {
        self.barrier
            .map_or(text.len(), |barrier| line_end(text, at, barrier) - 1)
    }

    /// The line around position `at`, without its terminator.
    #[inline(always)]
    pub fn line_around(&self, text: &[u8], at: usize) -> Span {
        self.line_start(text, at)..self.line_last(text, at)
    }
}
