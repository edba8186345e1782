//! The parser for Perl-style patterns, as PCRE2 reads them.
//!
//! A reference may come before its group, so a pattern that has references is parsed twice: the first
//! pass only learns the groups.

mod class;
mod escape;
mod group;

use super::cursor::{Cursor, check_counts};
use super::{Assertion, Error, Node, Options, Pattern, Repeat, UNBOUNDED, Word};
use crate::locale::{Case, Char, Encoding};
use crate::message::message;
use group::Groups;

/// The modifiers that `(?imsx)` and its kin switch.
#[derive(Clone, Copy, Default)]
struct Modifiers {
    ignore_case: bool,
    multi_line: bool,
    dot_all: bool,
    free_spacing: bool,
    free_spacing_in_classes: bool,
    no_auto_capture: bool,
    duplicate_names: bool,
    ungreedy: bool,
}

struct Parser<'p> {
    cursor: Cursor<'p>,
    options: &'p Options,
    modifiers: Modifiers,
    /// `(*UCP)`: `\d`, `\w`, `\s` and the named classes follow Unicode.
    unicode_classes: bool,
    /// Between `\Q` and `\E`.
    quoting: bool,
    open_looks: usize,
    last_group: u32,
    groups: Groups,
    /// What the first pass found; `None` during that pass.
    known: Option<Groups>,
    needs_second_pass: bool,
}

pub fn parse(text: &[u8], options: &Options) -> Result<Pattern, Error> {
    let mut parser = Parser::new(text, options, None);
    let mut tree = parser.pattern()?;
    if parser.needs_second_pass {
        tree = Parser::new(text, options, Some(parser.groups)).pattern()?;
    }
    if tree.any(&|node| *node == Node::Call(0)) {
        tree = Node::Group(0, Box::new(tree));
    }
    Ok(Pattern {
        tree,
        warnings: Vec::new(),
    })
}

fn unsupported(at: usize, construct: &str) -> Error {
    Error::new(
        at,
        message!("{construct} is not supported", construct = construct),
    )
}

impl<'p> Parser<'p> {
    fn new(text: &'p [u8], options: &'p Options, known: Option<Groups>) -> Self {
        Self {
            cursor: Cursor::new(text, options),
            options,
            modifiers: Modifiers {
                ignore_case: options.ignore_case,
                ..Modifiers::default()
            },
            unicode_classes: false,
            quoting: false,
            open_looks: 0,
            last_group: 0,
            groups: Groups::default(),
            known,
            needs_second_pass: false,
        }
    }

    fn pattern(&mut self) -> Result<Node, Error> {
        loop {
            if self.cursor.eat("(*UCP)") {
                self.unicode_classes = true;
            } else if !self.eat_idle_setting() {
                break;
            }
        }
        let tree = Node::alt(self.branches(false)?);
        if self.cursor.peek().is_some() {
            return Err(Error::new(self.cursor.at, message!("unmatched )")));
        }
        Ok(self.options.confine(tree, self.word()))
    }

    /// Skips a leading setting that asks for what holds already, or only tunes PCRE2.
    fn eat_idle_setting(&mut self) -> bool {
        [
            "(*LF)",
            "(*BSR_UNICODE)",
            "(*NO_JIT)",
            "(*NO_AUTO_POSSESS)",
            "(*NO_DOTSTAR_ANCHOR)",
        ]
        .iter()
        .any(|setting| self.cursor.eat(setting))
            || self.is_utf() && (self.cursor.eat("(*UTF)") || self.cursor.eat("(*UTF8)"))
    }

    fn is_utf(&self) -> bool {
        self.options.locale.encoding() == Encoding::Utf8
    }

    fn word(&self) -> Word {
        if self.unicode_classes {
            Word::Unicode
        } else {
            Word::Ascii
        }
    }

    fn case(&self) -> Case {
        match (self.modifiers.ignore_case, self.is_utf()) {
            (false, _) => Case::Exact,
            (true, true) => Case::Unicode,
            (true, false) => Case::Locale,
        }
    }

    fn literal(&self, c: Char) -> Node {
        Node::literal(c, self.case(), self.options.locale)
    }

    /// Reads alternatives up to a `)` or the end. With `share_numbers`, each numbers its groups anew.
    fn branches(&mut self, share_numbers: bool) -> Result<Vec<Node>, Error> {
        let (first_group, mut last_group) = (self.last_group, self.last_group);
        let mut branches = Vec::new();
        loop {
            if share_numbers {
                self.last_group = first_group;
            }
            branches.push(self.branch()?);
            last_group = last_group.max(self.last_group);
            if !self.cursor.eat("|") {
                self.last_group = last_group;
                return Ok(branches);
            }
        }
    }

    fn branch(&mut self) -> Result<Node, Error> {
        let mut items = Vec::new();
        loop {
            self.skip_ignored()?;
            if self
                .cursor
                .peek()
                .is_none_or(|byte| !self.quoting && b"|)".contains(&byte))
            {
                return Ok(Node::concat(items));
            }
            let start = self.cursor.at;
            if !self.quoting && self.counts()?.is_some() {
                return Err(Error::new(start, message!("nothing to repeat")));
            }
            let is_parenthesised = self.cursor.sees("(") && !self.cursor.sees("(*");
            let Some(atom) = self.atom()? else { continue };
            let is_a_position = matches!(
                atom,
                Node::Assert(_) | Node::Keep | Node::SearchStart | Node::Verb(_)
            );
            items.push(if is_a_position && !is_parenthesised {
                atom
            } else {
                self.repeated(atom)?
            });
        }
    }

    /// Skips comments, `\Q`, `\E`, and white space under `(?x)`.
    fn skip_ignored(&mut self) -> Result<(), Error> {
        loop {
            let start = self.cursor.at;
            if self.skip_quote_mark() {
                continue;
            } else if self.quoting {
                return Ok(());
            } else if self.cursor.eat("(?#") {
                self.cursor
                    .until(")")
                    .ok_or_else(|| Error::new(start, message!("unmatched ( of a comment")))?;
            } else if self.modifiers.free_spacing && self.cursor.sees("#") {
                self.cursor.at = self.cursor.text.len();
            } else if self.modifiers.free_spacing
                && matches!(self.cursor.peek(), Some(b' ' | b'\t'..=b'\r'))
            {
                self.cursor.at += 1;
            } else {
                return Ok(());
            }
        }
    }

    fn skip_quote_mark(&mut self) -> bool {
        if self.cursor.eat(r"\E") {
            self.quoting = false;
        } else if !self.quoting && self.cursor.eat(r"\Q") {
            self.quoting = true;
        } else {
            return false;
        }
        true
    }

    /// `None` for `(?i)` and the like, which match nothing and cannot be repeated.
    fn atom(&mut self) -> Result<Option<Node>, Error> {
        let start = self.cursor.at;
        let c = self.cursor.next_char().unwrap_or_default();
        let multi_line = self.modifiers.multi_line;
        Ok(Some(match u8::try_from(c) {
            _ if self.quoting => self.literal(c),
            Ok(b'(') => return self.group(start),
            Ok(b'[') => self.class(start)?,
            Ok(b'\\') => self.escape(start)?,
            Ok(b'.') => self.options.dot((!self.modifiers.dot_all).then_some(b'\n')),
            Ok(b'^') => Node::Assert(if multi_line {
                Assertion::AfterNewline
            } else {
                Assertion::LineStart
            }),
            Ok(b'$') => Node::Assert(if multi_line {
                Assertion::BeforeNewline
            } else {
                Assertion::LineEnd
            }),
            _ => self.literal(c),
        }))
    }

    fn repeated(&mut self, body: Node) -> Result<Node, Error> {
        self.skip_ignored()?;
        let Some((min, max)) = (if self.quoting { None } else { self.counts()? }) else {
            return Ok(body);
        };
        self.skip_ignored()?;
        let possessive = !self.quoting && self.cursor.eat("+");
        let greedy =
            possessive || (!self.quoting && self.cursor.eat("?")) == self.modifiers.ungreedy;
        let repeat = Node::Repeat(Box::new(Repeat {
            body,
            min,
            max,
            greedy,
        }));
        Ok(if possessive {
            Node::Atomic(Box::new(repeat))
        } else {
            repeat
        })
    }

    /// Reads a repeat operator. A brace that starts none is left, to be an ordinary character.
    fn counts(&mut self) -> Result<Option<(u32, u32)>, Error> {
        let start = self.cursor.at;
        for (operator, counts) in [("*", (0, UNBOUNDED)), ("+", (1, UNBOUNDED)), ("?", (0, 1))] {
            if self.cursor.eat(operator) {
                return Ok(Some(counts));
            }
        }
        if self.cursor.eat("{")
            && let Some(min) = self.cursor.number()
        {
            let max = if self.cursor.eat(",") {
                self.cursor.number()
            } else {
                Some(min)
            };
            if self.cursor.eat("}") {
                check_counts(start, min, max)?;
                return Ok(Some((min, max.unwrap_or(UNBOUNDED))));
            }
        }
        self.cursor.at = start;
        Ok(None)
    }
}
