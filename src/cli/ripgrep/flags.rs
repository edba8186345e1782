//! What ripgrep's options say that grep's have no flag for.

use std::path::PathBuf;

use super::palette::Palette;
use crate::output::{Counted, Listing};
use crate::syntax::Dialect;

/// What is printed. The last that is asked for wins.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Mode {
    #[default]
    Lines,
    Json,
    Count(Counted),
    Names(Listing),
    Files,
    Types,
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Engine {
    #[default]
    Rust,
    Perl,
    /// Rust's syntax, unless a pattern is not valid in that.
    Either,
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum BinaryChoice {
    #[default]
    Skip,
    Notice,
    Text,
}

/// The options about ignore files, by their own names.
#[derive(Clone, Default)]
pub struct IgnoreFlags {
    pub no_dot: bool,
    pub no_vcs: bool,
    pub no_exclude: bool,
    pub no_global: bool,
    pub no_parent: bool,
    pub no_files: bool,
    pub no_messages: bool,
    pub no_require_git: bool,
    pub case_insensitive: bool,
    pub files: Vec<PathBuf>,
}

impl IgnoreFlags {
    /// `--no-ignore`, or for false `--ignore`.
    pub fn set_no_ignore(&mut self, is_on: bool) {
        self.no_dot = is_on;
        self.no_vcs = is_on;
        self.no_exclude = is_on;
        self.no_global = is_on;
        self.no_parent = is_on;
    }
}

/// A choice of `None` leaves the matter to other options, and to where the output goes.
#[derive(Clone, Default)]
pub struct RipgrepFlags {
    pub mode: Mode,
    pub engine: Engine,
    pub is_fixed: bool,
    pub no_unicode: bool,
    pub dot_all: bool,
    pub stops_at_gap: bool,
    /// The template looks like more options: it was written as in `-rn`, or `-r --replace=x`.
    pub has_doubtful_template: bool,

    pub takes_hidden: bool,
    pub are_globs_caseless: bool,
    pub ignoring: IgnoreFlags,
    /// How often `-u` was given.
    pub unrestrictions: usize,
    pub binary: BinaryChoice,
    pub maps_files: Option<bool>,
    pub ignores_boms: bool,

    pub heading: Option<bool>,
    pub line_numbers: Option<bool>,
    pub column: Option<bool>,
    pub includes_zero: bool,
    pub previews: bool,
    pub trims: bool,
    pub path_separator: Option<u8>,
    pub match_separator: Option<Vec<u8>>,
    pub context_separator: Option<Vec<u8>>,
    pub palette: Option<Palette>,
    pub prints_statistics: bool,
    pub is_version_short: bool,
}

impl RipgrepFlags {
    pub fn dialect(&self) -> Dialect {
        match self.engine {
            _ if self.is_fixed => Dialect::Fixed,
            Engine::Perl => Dialect::Perl,
            Engine::Rust | Engine::Either => Dialect::Rust,
        }
    }

    /// For an option that picks `engine`, and whose negation goes back to the default.
    pub fn toggle_engine(&mut self, engine: Engine, is_on: bool) {
        self.engine = if is_on { engine } else { Engine::Rust };
    }

    pub fn toggle_binary(&mut self, choice: BinaryChoice, is_on: bool) {
        self.binary = if is_on { choice } else { BinaryChoice::Skip };
    }
}
