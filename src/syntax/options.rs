//! How patterns are to be read.

use super::{Assertion, Boundary, CharSet, Node, Word};
use crate::locale::{Case, Char, Locale};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Dialect {
    Basic,
    Extended,
    Fixed,
    Perl,
    /// The syntax of Rust's regex crate.
    Rust,
}

/// How much of a line a match must cover.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Coverage {
    Anywhere,
    Word,
    Line,
}

/// What `--multiline` means for the patterns.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Multiline {
    Off,
    /// `\n` is a line end, but no pattern can match one, as in `[^\n]*`. Lines are searched singly.
    LineByLine,
    /// The input is searched whole, and `^` and `$` hold at every line.
    WholeInput,
    /// The same, even if no pattern can match a line end.
    Forced,
}

/// What holds at the start of a pattern in Perl's or Rust's syntax.
#[derive(Clone, Copy, Default)]
pub struct Presets {
    /// `\d`, `\w` and `\s` follow Unicode.
    pub unicode: bool,
    pub dot_all: bool,
    /// `^`, `$` and `-x` hold at a newline inside a line.
    pub multi_line: bool,
    /// A carriage return ends a line too.
    pub crlf: bool,
    pub refuses_nul: bool,
    /// Of two fixed strings that match at one place, the first wins and not the longer.
    pub orders_strings: bool,
    /// There are empty matches between the bytes of a character too.
    pub splits_chars: bool,
}

/// A second number for the groups of some name, which is the same in every pattern.
///
/// The patterns `(?<key>a)` and `(b)(?<key>c)` number `key` differently. With the alias 3, a
/// template finds it without knowing which of them matched.
pub struct GroupAlias {
    pub name: Vec<u8>,
    pub number: u32,
}

#[derive(Clone, Copy)]
pub struct Options<'o> {
    pub dialect: Dialect,
    pub coverage: Coverage,
    pub ignore_case: bool,
    pub ignores_accents: bool,
    /// How many edits may turn a match into what a pattern spells.
    pub edits: usize,
    pub dot_matches_nul: bool,
    /// Takes `[:space:]` for the five characters that POSIX says it is, and not for a mistake.
    pub strictly_posix: bool,
    /// The matches are to be replaced.
    pub is_for_replacing: bool,
    pub multiline: Multiline,
    pub presets: Presets,
    pub group_aliases: &'o [GroupAlias],
    pub terminator: u8,
    pub locale: &'static Locale,
}

impl Options<'_> {
    pub fn is_for_whole_input(&self) -> bool {
        matches!(self.multiline, Multiline::WholeInput | Multiline::Forced)
    }

    /// Whether the first way to match wins, and not the longest.
    pub fn is_leftmost_first(&self) -> bool {
        match self.dialect {
            Dialect::Perl | Dialect::Rust => true,
            Dialect::Fixed => self.presets.orders_strings,
            Dialect::Basic | Dialect::Extended => false,
        }
    }

    /// The rule for case in all dialects but Perl's.
    pub fn case(&self) -> Case {
        if self.ignore_case {
            Case::Locale
        } else {
            Case::Exact
        }
    }

    /// Puts the assertions of the coverage around `tree`.
    pub(super) fn confine(&self, tree: Node, word: Word) -> Node {
        let (before, after) = match self.coverage {
            Coverage::Anywhere => return tree,
            Coverage::Word => (
                Assertion::Word(word, Boundary::NoneBefore),
                Assertion::Word(word, Boundary::NoneAfter),
            ),
            Coverage::Line => (self.line_start(), self.line_end()),
        };
        Node::Concat(vec![Node::Assert(before), tree, Node::Assert(after)])
    }

    /// Whether `^`, `$` and `-x` hold at a newline inside what the engines take for a line.
    pub(super) fn anchors_at_newlines(&self) -> bool {
        self.is_for_whole_input() || self.presets.multi_line
    }

    pub(super) fn line_start(&self) -> Assertion {
        if self.anchors_at_newlines() {
            Assertion::AfterNewline
        } else {
            Assertion::LineStart
        }
    }

    pub(super) fn line_end(&self) -> Assertion {
        if self.anchors_at_newlines() {
            Assertion::BeforeNewline
        } else {
            Assertion::LineEnd
        }
    }

    /// The set for `.`, which also leaves out `excluded`.
    pub(super) fn dot(&self, excluded: &[(Char, Char)]) -> Node {
        let nul = (!self.dot_matches_nul).then_some((0, 0));
        let excluded = CharSet::of(excluded.iter().copied().chain(nul));
        Node::set(excluded.negated_if(true))
    }

    /// The tree for a plain string.
    pub(super) fn spell(&self, chars: impl Iterator<Item = Char>) -> Node {
        let literals = chars.map(|c| Node::literal(c, self.case(), self.locale));
        Node::concat(literals.collect())
    }
}
