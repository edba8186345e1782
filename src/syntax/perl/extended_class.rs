//! `(?[...])`: a class made by operations on sets.

use super::escape::Escaped;
use super::parser::Parser;
use crate::message::message;
use crate::syntax::{CharSet, Error};

impl Parser<'_> {
    /// Parses what follows the `(?[` at `start`.
    pub(super) fn extended_class(&mut self, start: usize) -> Result<CharSet, Error> {
        let outer = self.modifiers;
        self.modifiers.free_spacing_in_classes = true;
        let set = self.sum(start)?;
        self.modifiers = outer;
        self.expect("])").map(|()| set)
    }

    fn expect(&mut self, token: &str) -> Result<(), Error> {
        let fault = message!("invalid expression in (?[...])").at(self.cursor.at);
        self.cursor.eat(token).then_some(()).ok_or(fault)
    }

    fn sum(&mut self, start: usize) -> Result<CharSet, Error> {
        let mut set = self.product(start)?;
        // Each operator can add a level.
        for levels in 1.. {
            let Some(operator) = ["|", "+", "-", "^"]
                .into_iter()
                .find(|sign| self.cursor.eat(sign))
            else {
                break;
            };
            self.cursor.check_nesting(levels)?;
            let other = self.product(start)?;
            set = match operator {
                "-" => set.intersection(other.negated_if(true)),
                "^" => set.symmetric_difference(other),
                _ => set.union(other),
            };
        }
        Ok(set)
    }

    fn product(&mut self, start: usize) -> Result<CharSet, Error> {
        let mut set = self.operand(start)?;
        while self.cursor.eat("&") {
            set = set.intersection(self.operand(start)?);
        }
        Ok(set)
    }

    fn operand(&mut self, start: usize) -> Result<CharSet, Error> {
        let mut is_negated = false;
        self.skip_ignored_in_class();
        while self.cursor.eat("!") {
            is_negated ^= true;
            self.skip_ignored_in_class();
        }
        let at = self.cursor.at;
        let set = if self.cursor.eat("(") {
            self.cursor.descend()?;
            let set = self.sum(start)?;
            self.cursor.ascend();
            self.expect(")").map(|()| set)?
        } else if self.cursor.sees("\\") || self.sees_posix_class() {
            match self.class_term(start)? {
                Escaped::Set(set) => set,
                Escaped::Char(c) => CharSet {
                    case: self.case(),
                    ..CharSet::of([(c, c)])
                },
            }
        } else {
            self.expect("[")?;
            self.bracketed(at)?
        };
        self.skip_ignored_in_class();
        Ok(set.negated_if(is_negated))
    }

    fn sees_posix_class(&mut self) -> bool {
        let at = self.cursor.at;
        let is_class = self.cursor.eat("[") && !matches!(self.posix_name(at), Ok(None));
        self.cursor.at = at;
        is_class
    }
}
