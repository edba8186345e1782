//! How patterns are to be read.

use super::{Assertion, Boundary, CharSet, Node, Word};
use crate::locale::{Case, Char, Locale};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Dialect {
    Basic,
    Extended,
    Fixed,
    Perl,
}

/// How much of a line a match must cover.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Coverage {
    Anywhere,
    Word,
    Line,
}

#[derive(Clone, Copy)]
pub struct Options {
    pub dialect: Dialect,
    pub coverage: Coverage,
    pub ignore_case: bool,
    pub dot_matches_nul: bool,
    /// Takes `[:space:]` for the five characters that POSIX says it is, and not for a mistake.
    pub strictly_posix: bool,
    /// The patterns are for whole texts, in which `^` and `$` hold at every line.
    pub multiline: bool,
    pub terminator: u8,
    pub locale: &'static Locale,
}

impl Options {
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

    pub(super) fn line_start(&self) -> Assertion {
        if self.multiline {
            Assertion::AfterNewline
        } else {
            Assertion::LineStart
        }
    }

    pub(super) fn line_end(&self) -> Assertion {
        if self.multiline {
            Assertion::BeforeNewline
        } else {
            Assertion::LineEnd
        }
    }

    /// The set for `.`, which also leaves out `excluded`.
    pub(super) fn dot(&self, excluded: &[(Char, Char)]) -> Node {
        let nul = (!self.dot_matches_nul).then_some((0, 0));
        let excluded = CharSet::of(excluded.iter().copied().chain(nul));
        Node::set(CharSet {
            negated: true,
            ..excluded
        })
    }
}
