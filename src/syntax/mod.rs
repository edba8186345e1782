//! Basic, extended, fixed and Perl patterns, each parsed into the same tree.

mod assertion;
mod bracket;
mod cursor;
mod perl;
mod posix;
mod set;
mod tree;
mod unicode;

pub use assertion::{Assertion, Boundary, Side, Word};
pub use set::{CharSet, Member};
pub use tree::{Conditional, Look, Node, Repeat, Test, UNBOUNDED, Verb};
pub use unicode::is_script_run;

use crate::locale::{Case, Char, Locale};
use crate::message::Message;
use cursor::Cursor;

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

/// Something wrong with a pattern, at a byte offset in it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error {
    pub at: usize,
    pub message: Message,
}

impl Error {
    pub fn new(at: usize, message: Message) -> Self {
        Self { at, message }
    }
}

pub struct Pattern {
    /// Includes the assertions that the coverage calls for.
    pub tree: Node,
    pub warnings: Vec<Error>,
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
    fn confine(&self, tree: Node, word: Word) -> Node {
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

    fn line_start(&self) -> Assertion {
        if self.multiline {
            Assertion::AfterNewline
        } else {
            Assertion::LineStart
        }
    }

    fn line_end(&self) -> Assertion {
        if self.multiline {
            Assertion::BeforeNewline
        } else {
            Assertion::LineEnd
        }
    }

    /// The set for `.`, which also leaves out `excluded`.
    fn dot(&self, excluded: &[(Char, Char)]) -> Node {
        let nul = (!self.dot_matches_nul).then_some((0, 0));
        Node::set(CharSet::of(excluded.iter().copied().chain(nul)).negated_if(true))
    }
}

/// Whether one of these Perl patterns, each on a line, starts with `(*UTF)`.
pub fn asks_for_utf8(patterns: &[u8]) -> bool {
    patterns
        .split(|&byte| byte == b'\n')
        .any(|pattern| perl::Settings::read(pattern).0.utf)
}

/// Whether a pattern writes a capital letter as itself. A class such as `\W` or `[:upper:]` does not.
pub fn has_capital(text: &[u8], options: &Options) -> bool {
    let is_capital = |c: Char| options.locale.is_capital(c);
    let writes_capital = |node: &Node| match node {
        Node::Char(c) => is_capital(*c),
        Node::Set(set) if set.is_written || options.dialect != Dialect::Perl => set
            .ranges
            .iter()
            .any(|&(low, high)| is_capital(low) || is_capital(high)),
        _ => false,
    };
    let may_have_one = text
        .iter()
        .any(|byte| byte.is_ascii_uppercase() || !byte.is_ascii() || *byte == b'\\');
    may_have_one
        && parse(
            text,
            &Options {
                ignore_case: false,
                ..*options
            },
        )
        .is_ok_and(|pattern| pattern.tree.any(&writes_capital))
}

/// Parses one pattern, which is in the locale's `encoding()`.
pub fn parse(text: &[u8], options: &Options) -> Result<Pattern, Error> {
    match options.dialect {
        Dialect::Perl => perl::parse(text, options),
        Dialect::Basic | Dialect::Extended => posix::parse(text, options),
        Dialect::Fixed => {
            let mut cursor = Cursor::new(text, options);
            let chars = std::iter::from_fn(|| cursor.next_char());
            let tree = Node::concat(
                chars
                    .map(|c| Node::literal(c, options.case(), options.locale))
                    .collect(),
            );
            Ok(Pattern {
                tree: options.confine(tree, Word::Locale),
                warnings: Vec::new(),
            })
        }
    }
}

/// Appends the one string that a pattern stands for, if it is plain enough to tell without parsing.
pub fn push_plain_string(text: &[u8], dialect: Dialect, out: &mut Vec<u8>) -> bool {
    let is_special = |byte: u8| match byte {
        b'\\' | b'.' | b'[' | b'*' | b'^' | b'$' => dialect != Dialect::Fixed,
        b'(' | b')' | b'{' | b'|' | b'+' | b'?' => {
            matches!(dialect, Dialect::Extended | Dialect::Perl)
        }
        _ => false,
    };
    let start = out.len();
    let mut rest = text;
    while let Some(at) = rest.iter().position(|&byte| is_special(byte)) {
        match rest[at..] {
            [b'\\', quoted, ..] if is_special(quoted) || b"/-]".contains(&quoted) => {
                out.extend_from_slice(&rest[..at]);
                out.push(quoted);
                rest = &rest[at + 2..];
            }
            _ => {
                out.truncate(start);
                return false;
            }
        }
    }
    out.extend_from_slice(rest);
    true
}
