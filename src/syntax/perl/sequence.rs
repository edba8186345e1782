//! Alternatives, and the items and repeats in each.

use super::group::Numbering;
use super::parser::Parser;
use super::settings::StartOptions;
use crate::message::message;
use crate::syntax::cursor::check_counts;
use crate::syntax::{Error, Node, Repeat, UNBOUNDED, Verb};

impl Parser<'_> {
    pub(super) fn pattern(&mut self) -> Result<Node, Error> {
        let (settings, end) = StartOptions::read(self.cursor.text, self.options.presets);
        self.settings = settings;
        self.cursor.at = end;
        self.modifiers.restricts_case = self.settings.restricts_case;
        let tree = Node::alt(self.branches(Numbering::Onward)?);
        if self.cursor.peek().is_some() {
            return Err(message!("unmatched )").at(self.cursor.at));
        }
        Ok(self.options.confine(tree, self.word()))
    }

    /// Reads alternatives up to a `)` or the end.
    pub(super) fn branches(&mut self, numbering: Numbering) -> Result<Vec<Node>, Error> {
        let first_group = self.last_group;
        let mut last_group = first_group;
        let mut branches = Vec::new();
        loop {
            if numbering == Numbering::Shared {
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

    pub(super) fn branch(&mut self) -> Result<Node, Error> {
        let mut items = Vec::new();
        loop {
            self.skip_ignored()?;
            let ends_branch = |byte: u8| !self.quoting && b"|)".contains(&byte);
            if self.cursor.peek().is_none_or(ends_branch) {
                return Ok(Node::concat(items));
            }
            let start = self.cursor.at;
            if !self.quoting && self.counts()?.is_some() {
                return Err(message!("nothing to repeat").at(start));
            }
            let is_parenthesised = self.cursor.sees("(") && !self.cursor.sees("(*");
            let sees = |anchor: &str| self.cursor.sees(anchor);
            let is_anchor = !self.quoting && (sees("^") || sees("$") || sees(r"\Z"));
            let Some(atom) = self.atom()? else { continue };
            let is_a_position = is_anchor
                || matches!(
                    atom,
                    Node::Assert(_) | Node::Keep | Node::SearchStart | Node::Verb(_)
                ) && atom != Node::Verb(Verb::Accept);
            let item = if is_a_position && !is_parenthesised {
                atom
            } else {
                self.repeated(atom)?
            };
            items.push(item);
        }
    }

    /// Skips comments, `\Q`, `\E`, and white space under `(?x)`.
    pub(super) fn skip_ignored(&mut self) -> Result<(), Error> {
        loop {
            let start = self.cursor.at;
            if self.skip_quote_mark() {
                continue;
            } else if self.quoting {
                return Ok(());
            } else if self.cursor.eat("(?#") {
                self.cursor
                    .until(")")
                    .ok_or_else(|| message!("unmatched ( of a comment").at(start))?;
            } else if self.modifiers.free_spacing && self.cursor.sees("#") {
                self.cursor.at = self.cursor.text.len();
            } else if !self.modifiers.free_spacing || !self.eat_white_space() {
                return Ok(());
            }
        }
    }

    pub(super) fn eat_white_space(&mut self) -> bool {
        let start = self.cursor.at;
        let is_space = matches!(
            self.cursor.next_char(),
            Some(0x09..=0x0D | 0x20 | 0x85 | 0x200E | 0x200F | 0x2028 | 0x2029)
        );
        if !is_space {
            self.cursor.at = start;
        }
        is_space
    }

    pub(super) fn skip_quote_mark(&mut self) -> bool {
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
    pub(super) fn atom(&mut self) -> Result<Option<Node>, Error> {
        let start = self.cursor.at;
        let c = self.cursor.next_char().unwrap_or_default();

        Ok(Some(match u8::try_from(c) {
            _ if self.quoting => self.literal(c),
            Ok(b'(') => return self.group(start),
            Ok(b'[') => self.class(start)?,
            Ok(b'\\') => self.escape(start)?,
            Ok(b'.') if self.modifiers.dot_all => self.options.dot(&[]),
            Ok(b'.') => self.not_newline(),
            Ok(b'^') => self.line_start(),
            Ok(b'$') => self.line_end(),
            _ => self.literal(c),
        }))
    }

    pub(super) fn repeated(&mut self, body: Node) -> Result<Node, Error> {
        self.skip_ignored()?;
        let counts = if self.quoting { None } else { self.counts()? };
        let Some((min, max)) = counts else {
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

    fn padded_number(&mut self) -> Option<u32> {
        self.skip_blanks();
        let number = self.cursor.number();
        self.skip_blanks();
        number
    }

    /// Reads a repeat operator. A brace that starts none is left, to be an ordinary character.
    pub(super) fn counts(&mut self) -> Result<Option<(u32, u32)>, Error> {
        let start = self.cursor.at;
        for (operator, counts) in [("*", (0, UNBOUNDED)), ("+", (1, UNBOUNDED)), ("?", (0, 1))] {
            if self.cursor.eat(operator) {
                return Ok(Some(counts));
            }
        }
        if self.cursor.eat("{") {
            let low = self.padded_number();
            let has_comma = self.cursor.eat(",");
            let high = if has_comma { self.padded_number() } else { low };
            if low.or(high).is_some() && self.cursor.eat("}") {
                let min = low.unwrap_or(0);
                check_counts(start, min, high)?;
                return Ok(Some((min, high.unwrap_or(UNBOUNDED))));
            }
        }
        self.cursor.at = start;
        Ok(None)
    }
}
