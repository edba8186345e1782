//! What is done with input that holds a NUL.

use crate::input::HEAD_BYTES;

/// The size of the head under `BinaryPolicy::Notice`.
const NOTICE_HEAD_BYTES: usize = 64 << 10;

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum BinaryPolicy {
    /// A message on standard error stands for the selected lines that are binary.
    #[default]
    Summarise,
    /// A binary input counts as having no selected line.
    Skip,
    /// A NUL is a character like any other.
    Text,
    /// ripgrep's way: a line of output stands for the selected lines that are binary.
    Notice {
        /// A file that the walk found is searched only up to its first NUL.
        skips_found_files: bool,
        /// In a regular file that is not decoded, a NUL beyond the head counts only in a selected
        /// line, and no NUL ends a line. That always holds where matches cross lines.
        is_lenient_with_files: bool,
    },
}

impl BinaryPolicy {
    /// The length of an input's head, in which a NUL makes all of the input binary.
    pub fn head_len(self) -> usize {
        match self {
            Self::Notice { .. } => NOTICE_HEAD_BYTES,
            Self::Summarise | Self::Skip | Self::Text => HEAD_BYTES,
        }
    }

    /// Whether a NUL may end a line, which keeps the lines of most binary files short.
    pub fn ends_lines_at_nul(self) -> bool {
        matches!(self, Self::Summarise | Self::Skip)
    }

    /// Whether every binary input is left unsearched from its first NUL on.
    pub fn skips_binary(self) -> bool {
        self == Self::Skip
    }

    /// Whether UTF-16 and UTF-32 stay undecoded, so that their NULs get them skipped.
    pub fn skips_wide_text(self) -> bool {
        self.skips_binary()
    }

    /// Whether the counts and the status for an input without a match depend on its first NUL.
    pub fn reports_first_nul(self) -> bool {
        matches!(self, Self::Notice { .. })
    }
}
