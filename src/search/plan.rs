//! What a search is to do, as plain settings.

use crate::input::{Decoding, Selection};
use crate::locale::Locale;
use crate::os::FileId;
use crate::output::Style;

/// What is printed for each input.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Report {
    #[default]
    Lines,
    Count,
    NameIfSelected,
    NameUnlessSelected,
    /// Nothing, since the output is /dev/null. Every input is still tried.
    Discarded,
    /// Nothing, and the first selected line ends the run.
    Quiet,
}

/// What is done with input that holds a NUL.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Binary {
    /// A message stands for its selected lines.
    #[default]
    Summarise,
    Skip,
    Text,
}

/// When a name goes before each line.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Names {
    Always,
    Never,
    InDirectories,
}

#[derive(Clone, Copy, Default)]
pub struct Context {
    pub before: usize,
    pub after: usize,
    /// Some context was asked for, if only zero lines, so groups are separated.
    pub is_asked: bool,
    /// Every line is printed.
    pub passes_through: bool,
}

/// What the patterns say about the hints that could apply. `None` in the plan turns hints off.
#[derive(Clone, Default)]
pub struct HintClues {
    /// The name of a file of patterns that has CRLF line ends.
    pub crlf_pattern_file: Option<Vec<u8>>,
    pub is_utf8_beyond_ascii: bool,
    pub has_accented_letters: bool,
}

pub struct Plan {
    pub locale: &'static Locale,
    pub selection: Selection,
    pub decoding: Decoding,
    pub binary: Binary,
    pub crlf: bool,
    pub is_inverted: bool,
    pub max_count: u64,
    pub report: Report,
    pub context: Context,
    pub names: Names,
    /// The name of standard input.
    pub label: Vec<u8>,
    pub style: Style,
    pub reports_unreadable: bool,
    pub hints: Option<HintClues>,
    /// Standard output, if it is a file that could feed a search of itself for ever.
    pub output_id: Option<FileId>,
    /// Someone is watching, so lines go out as soon as they are found.
    pub is_interactive: bool,
    /// `None` follows the cores available.
    pub threads: Option<usize>,
    /// Overrides the block size, and starts threads whatever the input's size.
    pub block_size: Option<usize>,
}

impl Plan {
    /// Whether the matches in lines are printed in some way. Under `-v` only context lines have any.
    pub fn needs_marks(&self) -> bool {
        self.report == Report::Lines
            && self.style.needs_marks()
            && (!self.is_inverted || self.context.is_asked || self.context.passes_through)
    }

    /// How many selected lines settle an input.
    pub fn lines_wanted(&self) -> u64 {
        if matches!(self.report, Report::Lines | Report::Count) {
            self.max_count
        } else {
            self.max_count.min(1)
        }
    }
}
