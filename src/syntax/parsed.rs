//! What comes of parsing a pattern.

use super::Node;
use crate::message::Message;

/// Something wrong with a pattern, at a byte offset in it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error {
    pub at: usize,
    pub message: Message,
}

impl Message {
    /// This fault, at a byte offset in a pattern.
    pub fn at(self, at: usize) -> Error {
        Error { at, message: self }
    }
}

/// Something that the parser read in one way and its writer may have meant in another. The least
/// likely to be a mistake comes first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Mistake {
    /// `\n`, where no match can cross a line end.
    LineEnd,
    EscapedBar,
    /// Perl's syntax, in a basic or extended expression.
    PerlSyntax(&'static str),
    /// In a basic expression, what an extended one would take as an operator.
    PlainOperator(&'static str),
    /// `\d` or `\D` outside Perl's syntax, with the bracket that stands for it.
    PerlDigit(&'static str, &'static str),
}

#[derive(Default)]
pub struct Pattern {
    /// Includes the assertions that the coverage calls for.
    pub tree: Node,
    pub warnings: Vec<Error>,
    pub mistake: Option<Mistake>,
    /// `*?` or `+?` in an extended expression, where each is two greedy repeats.
    pub false_lazy_repeat: Option<&'static str>,
    pub group_count: u32,
    pub group_names: Vec<Vec<u8>>,
    /// Only the parser for Rust's syntax sets these. The first two are about the characters that
    /// stand for themselves.
    pub has_literal: bool,
    pub has_capital: bool,
    pub has_line_anchor: bool,
    /// The pattern can match a part of a character, so the text must be read as bytes.
    pub needs_bytes: bool,
}
