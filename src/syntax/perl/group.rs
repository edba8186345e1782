//! What follows a parenthesis in a Perl pattern.

use super::parser::{Modifiers, Parser};
use super::width::Width;
use crate::message::message;
use crate::syntax::{Conditional, Error, Look, Node, Test};
use Sense::{Negative, NonAtomic, Positive};

/// How the branches of a group number the groups in them.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Numbering {
    Onward,
    /// Each starts from the same number.
    Shared,
}

/// The spellings of each kind of look-around.
const LOOKS: [([&str; 3], Sense); 6] = [
    (["?=", "*pla:", "*positive_lookahead:"], Positive),
    (["?!", "*nla:", "*negative_lookahead:"], Negative),
    (
        ["?*", "*napla:", "*non_atomic_positive_lookahead:"],
        NonAtomic,
    ),
    (["?<=", "*plb:", "*positive_lookbehind:"], Positive),
    (["?<!", "*nlb:", "*negative_lookbehind:"], Negative),
    (
        ["?<*", "*naplb:", "*non_atomic_positive_lookbehind:"],
        NonAtomic,
    ),
];

#[derive(Clone, Copy, PartialEq, Eq)]
enum Sense {
    Positive,
    Negative,
    NonAtomic,
}

impl<'p> Parser<'p> {
    /// Parses what follows the `(` at `start`. `None` if it only sets modifiers.
    pub(super) fn group(&mut self, start: usize) -> Result<Option<Node>, Error> {
        if let Some(look) = self.look(start)? {
            return Ok(Some(Node::Look(Box::new(look))));
        }
        if self.cursor.eat("?C") {
            return self.callout(start).map(|()| None);
        }
        if let Some(node) = self.reference_or_verb(start)? {
            return Ok(Some(node));
        }
        let named = [("?<", ">"), ("?P<", ">"), ("?'", "'")]
            .into_iter()
            .find(|(open, _)| self.cursor.eat(open));
        Ok(Some(if let Some((_, close)) = named {
            let name = self.name(close)?;
            self.capture(start, Some(name))?
        } else if self.cursor.eat("?>") || self.cursor.eat("*atomic:") {
            Node::Atomic(Box::new(Node::alt(self.body(start, Numbering::Onward)?)))
        } else if self.cursor.eat_any(&["*sr:", "*script_run:"]) {
            Node::ScriptRun(Box::new(Node::alt(self.body(start, Numbering::Onward)?)))
        } else if self.cursor.eat_any(&["*asr:", "*atomic_script_run:"]) {
            let body = Node::alt(self.body(start, Numbering::Onward)?);
            Node::ScriptRun(Box::new(Node::Atomic(Box::new(body))))
        } else if self.cursor.eat_any(&["*scs:(", "*scan_substring:("]) {
            let groups = self.group_list(start)?;
            self.open_looks += 1;
            let body = Node::alt(self.body(start, Numbering::Onward)?);
            self.open_looks -= 1;
            Node::Scan(groups, Box::new(body))
        } else if self.cursor.eat("?[") {
            Node::set(self.extended_class(start)?)
        } else if self.cursor.eat("?|") {
            Node::alt(self.body(start, Numbering::Shared)?)
        } else if self.cursor.eat("?(") {
            self.conditional(start)?
        } else if self.cursor.eat("?") {
            return self.modified(start);
        } else if self.modifiers.no_auto_capture {
            Node::alt(self.body(start, Numbering::Onward)?)
        } else {
            self.capture(start, None)?
        }))
    }

    /// Reads a group's branches and its `)`. Modifiers set inside end there.
    fn body(&mut self, start: usize, numbering: Numbering) -> Result<Vec<Node>, Error> {
        let outer = self.modifiers;
        self.cursor.descend()?;
        let branches = self.branches(numbering)?;
        if !self.cursor.eat(")") {
            return Err(message!("unmatched (").at(start));
        }
        self.cursor.ascend();
        self.modifiers = outer;
        Ok(branches)
    }

    fn capture(&mut self, start: usize, name: Option<&[u8]>) -> Result<Node, Error> {
        self.last_group += 1;
        let number = self.last_group;
        self.groups.count = self.groups.count.max(number);
        if let Some(name) = name {
            let numbers = self.groups.names.entry(name.to_vec()).or_default();
            if !numbers.is_empty() && !numbers.contains(&number) && !self.modifiers.duplicate_names
            {
                return Err(message!("two groups are named '{name}'", name).at(start));
            }
            numbers.push(number);
        }
        let body = Node::alt(self.body(start, Numbering::Onward)?);
        let width = self.width(&body);
        let known = self.groups.widths.entry(number).or_insert(width);
        *known = known.or(width);
        let mut aliases = self.options.group_aliases.iter();
        let body = match aliases.find(|alias| name == Some(&alias.name)) {
            Some(alias) => Node::Group(alias.number, Box::new(body)),
            None => body,
        };
        Ok(Node::Group(number, Box::new(body)))
    }

    fn look(&mut self, start: usize) -> Result<Option<Look>, Error> {
        let is_here = |(spellings, _): &([&str; 3], Sense)| self.cursor.eat_any(spellings);
        let Some((spellings, sense)) = LOOKS.into_iter().find(is_here) else {
            return Ok(None);
        };
        let behind = spellings[0].contains('<');
        self.open_looks += 1;
        let mut branches = self.body(start, Numbering::Onward)?;
        self.open_looks -= 1;
        for branch in branches.iter_mut().filter(|_| behind) {
            let Width { min, max } = self.width(branch);
            *branch = Node::Concat(vec![Node::Back { min, max }, std::mem::take(branch)]);
        }
        Ok(Some(Look {
            body: Node::alt(branches),
            behind,
            negated: sense == Negative,
            is_atomic: sense != NonAtomic,
        }))
    }

    fn reference_or_verb(&mut self, start: usize) -> Result<Option<Node>, Error> {
        Ok(Some(match self.cursor.rest() {
            _ if self.cursor.eat("?P=") => {
                Node::Backref(self.named_groups(start, ")")?, self.case())
            }
            _ if self.cursor.eat("?P>") || self.cursor.eat("?&") => self.call(start)?,
            [b'?', b'0'..=b'9', ..]
            | [b'?', b'+' | b'-', b'0'..=b'9', ..]
            | [b'?', b'R', b'(' | b')', ..] => {
                self.cursor.at += 1;
                self.call(start)?
            }
            [b'*', b'A'..=b'Z' | b':', ..] => self.verb(start)?,
            _ => return Ok(None),
        }))
    }

    /// Parses `imsx-imsx` and then either `)` or `:` and a body.
    fn modified(&mut self, start: usize) -> Result<Option<Node>, Error> {
        let outer = self.modifiers;
        let resets = self.cursor.eat("^");
        if resets {
            self.modifiers = Modifiers {
                ignore_case: false,
                multi_line: false,
                dot_all: false,
                free_spacing: false,
                free_spacing_in_classes: false,
                no_auto_capture: false,
                restricts_case: false,
                ..outer
            };
        }
        let mut on = true;
        let mut has_doubled_x = false;
        loop {
            let at = self.cursor.at;
            let unmatched = || message!("unmatched (").at(start);
            let c = self.cursor.next_char().ok_or_else(unmatched)?;
            match char::from_u32(c).unwrap_or(char::REPLACEMENT_CHARACTER) {
                ')' => return Ok(None),
                ':' => break,
                '-' if on && !resets => on = false,
                'i' => self.modifiers.ignore_case = on,
                'm' => self.modifiers.multi_line = on,
                's' => self.modifiers.dot_all = on,
                'n' => self.modifiers.no_auto_capture = on,
                'r' => self.modifiers.restricts_case = on,
                'a' => self.keep_ascii(on),
                'J' => self.modifiers.duplicate_names = on,
                'U' => self.modifiers.ungreedy = on,
                'x' => {
                    self.modifiers.free_spacing = on;
                    has_doubled_x |= self.cursor.eat("x");
                    self.modifiers.free_spacing_in_classes = has_doubled_x && on;
                }
                other => {
                    return Err(
                        message!("'{letter}' after (? is not supported", letter = other).at(at),
                    );
                }
            }
        }
        let body = Node::alt(self.body(start, Numbering::Onward)?);
        self.modifiers = outer;
        Ok(Some(body))
    }

    /// Reads what follows the `a` of `(?aD)`.
    fn keep_ascii(&mut self, on: bool) {
        let letter = ["D", "S", "W", "P", "T"]
            .into_iter()
            .find(|letter| self.cursor.eat(letter));
        let modifiers = &mut self.modifiers;
        for (letters, modifier) in [
            ("D", &mut modifiers.ascii_digit),
            ("S", &mut modifiers.ascii_space),
            ("W", &mut modifiers.ascii_word),
            ("P", &mut modifiers.ascii_classes),
            ("PT", &mut modifiers.ascii_digit_classes),
        ] {
            if letter.is_none_or(|letter| letters.contains(letter)) {
                *modifier = on;
            }
        }
    }

    fn conditional(&mut self, start: usize) -> Result<Node, Error> {
        let is_definition = self.cursor.eat("DEFINE)");
        let test = if is_definition {
            Test::AnySet(Box::new([]))
        } else {
            self.test(start)?
        };
        let mut branches = self.body(start, Numbering::Onward)?.into_iter();
        let most_branches = if is_definition { 1 } else { 2 };
        if branches.len() > most_branches {
            return Err(message!("too many branches in a conditional group").at(start));
        }
        let mut next = || branches.next().unwrap_or(Node::Empty);
        let yes = next();
        let no = next();
        Ok(Node::Conditional(Box::new(Conditional { test, yes, no })))
    }

    fn test(&mut self, start: usize) -> Result<Test, Error> {
        if self.cursor.eat("?C") {
            self.callout(start)?;
            self.cursor.eat("(");
        }
        if let Some(look) = self.look(start + 2)? {
            return Ok(Test::Look(look));
        }
        Ok(match self.cursor.rest() {
            _ if !self.is_group_name(b"R") && self.cursor.eat("R)") => Test::InCall(None),
            _ if self.cursor.eat("R&") => Test::InCall(Some(self.named_groups(start, ")")?[0])),
            _ if self.cursor.eat("<") => Test::AnySet(self.named_groups(start, ">)")?),
            _ if self.cursor.eat("'") => Test::AnySet(self.named_groups(start, "')")?),
            _ if self.cursor.sees("VERSION>") || self.cursor.sees("VERSION=") => {
                self.cursor.eat("VERSION");
                Test::Look(Look {
                    negated: !self.version_holds(start)?,
                    ..Look::ahead(Node::Empty)
                })
            }
            [b'R', b'0'..=b'9', ..] => {
                self.cursor.at += 1;
                Test::InCall(
                    Some(self.designated_groups(start, ")")?[0]).filter(|&number| number != 0),
                )
            }
            [b'0', b')', ..] => {
                return Err(message!("there is no group 0 to test").at(start));
            }
            _ => Test::AnySet(self.designated_groups(start, ")")?),
        })
    }

    /// A group's name comes before any other meaning of a word. The first pass knows only the
    /// groups so far.
    fn is_group_name(&self, name: &[u8]) -> bool {
        let groups = self.known.as_ref().unwrap_or(&self.groups);
        groups.names.contains_key(name)
    }
}
