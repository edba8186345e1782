//! The names and numbers by which a pattern refers to its groups.

use super::parser::Parser;
use crate::message::message;
use crate::syntax::{Error, Node};

impl<'p> Parser<'p> {
    /// Parses the rest of a call such as `(?1)` or `(?&name(2,<other>))`, from its name or number.
    pub(super) fn call(&mut self, start: usize) -> Result<Node, Error> {
        let close = match self.cursor.rest().iter().find(|byte| b"()".contains(byte)) {
            Some(b'(') => "(",
            _ => ")",
        };
        let is_whole = self.cursor.text[..self.cursor.at].ends_with(b"?") && self.cursor.eat("R");
        let group = if is_whole && self.cursor.eat(close) {
            0
        } else {
            self.designated_groups(start, close)?[0]
        };
        let returned = if close == "(" {
            self.group_list(start)?
        } else {
            [].into()
        };
        if close == "(" && !self.cursor.eat(")") {
            return Err(message!("unmatched (").at(start));
        }
        Ok(Node::Call(group, returned))
    }

    /// Reads `1,-2,<name>,'other')`.
    pub(super) fn group_list(&mut self, start: usize) -> Result<Box<[u32]>, Error> {
        let mut groups = Vec::new();
        loop {
            groups.extend(if self.cursor.eat("<") {
                self.named_groups(start, ">")?
            } else if self.cursor.eat("'") {
                self.named_groups(start, "'")?
            } else {
                self.designated_groups(start, "")?
            });
            if groups.contains(&0) || !self.cursor.sees(",") && !self.cursor.sees(")") {
                return Err(message!("invalid reference to a group").at(start));
            } else if self.cursor.eat(")") {
                return Ok(groups.into());
            }
            self.cursor.eat(",");
        }
    }

    pub(super) fn name(&mut self, close: &str) -> Result<&'p [u8], Error> {
        let at = self.cursor.at;
        let is_part = |&byte: &u8| byte.is_ascii_alphanumeric() || byte == b'_' || byte >= 0x80;
        let is_start = |first: &u8| !first.is_ascii_digit();
        let is_valid =
            |name: &&[u8]| name.first().is_some_and(is_start) && name.iter().all(is_part);
        let name = match close {
            "" => None,
            "}" => self.cursor.until(close).map(<[u8]>::trim_ascii),
            _ => self.cursor.until(close),
        };
        name.filter(is_valid)
            .ok_or_else(|| message!("expected a group's name or number").at(at))
    }

    /// Reads a name and `close`, and returns the groups of that name: at least one.
    pub(super) fn named_groups(&mut self, start: usize, close: &str) -> Result<Box<[u32]>, Error> {
        let name = self.name(close)?;
        self.needs_second_pass = true;
        let Some(known) = &self.known else {
            let numbers = self.groups.names.get(name);
            return Ok(numbers.map_or([1].into(), |numbers| numbers[..].into()));
        };
        let numbers = known.names.get(name).map(|numbers| numbers[..].into());
        numbers.ok_or_else(|| message!("no group is named '{name}'", name).at(start))
    }

    /// Like `named_groups`, but also takes a number, which a sign makes relative.
    pub(super) fn designated_groups(
        &mut self,
        start: usize,
        close: &str,
    ) -> Result<Box<[u32]>, Error> {
        if close == "}" {
            self.skip_blanks();
        }
        let sign = ["+", "-"].into_iter().find(|sign| self.cursor.eat(sign));
        let number = match (sign, self.cursor.number()) {
            (None, None) => return self.named_groups(start, close),
            (None, number) => number,
            (Some("+"), Some(ahead @ 1..)) => self.last_group.checked_add(ahead),
            (_, Some(back @ 1..)) if back <= self.last_group => Some(self.last_group + 1 - back),
            _ => None,
        };
        if close == "}" {
            self.skip_blanks();
        }
        let number = number.filter(|_| self.cursor.eat(close));
        let number = number.ok_or_else(|| message!("invalid reference to a group").at(start))?;
        Ok(Box::new([self.checked_group(start, number)?]))
    }

    /// The first pass takes every group to exist.
    pub(super) fn has_group(&mut self, number: u32) -> bool {
        self.needs_second_pass = true;
        self.known
            .as_ref()
            .is_none_or(|known| number <= known.count)
    }

    pub(super) fn checked_group(&mut self, start: usize, number: u32) -> Result<u32, Error> {
        if self.has_group(number) {
            Ok(number)
        } else {
            Err(message!("invalid reference: there is no group {number}", number).at(start))
        }
    }
}
