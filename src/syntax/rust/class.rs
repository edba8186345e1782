//! Classes in brackets, which may nest and have the operators `&&`, `--` and `~~`.

use super::escape::Escape;
use super::parser::Parser;
use crate::locale::Char;
use crate::syntax::{CharSet, Error, Member};

impl Parser<'_> {
    /// The bracket is at `start`, and has been read.
    pub(super) fn class(&mut self, start: usize) -> Result<CharSet, Error> {
        self.cursor.descend()?;
        self.skip_spacing()?;
        let is_negated = self.cursor.eat("^");
        self.skip_spacing()?;
        let mut set = self.empty_set();
        while self.cursor.eat("-") {
            set.ranges.push((b'-'.into(), b'-'.into()));
        }
        if set.ranges.is_empty() && self.cursor.eat("]") {
            set.ranges.push((b']'.into(), b']'.into()));
        }
        self.add_items(start, &mut set)?;
        let mut levels = 0;
        while !self.cursor.eat("]") {
            let operator = self.cursor.peek();
            self.cursor.at += 2;
            levels += 1;
            self.cursor.check_nesting(levels)?;
            let mut other = self.empty_set();
            self.add_items(start, &mut other)?;
            set = match operator {
                Some(b'&') => set.intersection(other),
                Some(b'-') => set.intersection(other.negated_if(true)),
                _ => set.symmetric_difference(other),
            };
        }
        self.cursor.ascend();
        Ok(set.negated_if(is_negated))
    }

    fn empty_set(&self) -> CharSet {
        CharSet {
            case: self.case(),
            is_written: true,
            ..CharSet::default()
        }
    }

    /// Reads up to an operator, or the end of the class that opens at `open`.
    fn add_items(&mut self, open: usize, set: &mut CharSet) -> Result<(), Error> {
        loop {
            self.skip_spacing()?;
            let start = self.cursor.at;
            let is_next = |sign: &str| self.cursor.sees(sign);
            if ["]", "&&", "--", "~~"].into_iter().any(is_next) {
                return Ok(());
            }
            if self.cursor.eat("[") {
                let inner = self.named_class().map_or_else(|| self.class(start), Ok)?;
                set.members.push(Member::Set(inner));
                continue;
            }
            let low = self.item(open)?;
            self.skip_spacing()?;
            let is_range =
                !self.cursor.sees("-]") && !self.cursor.sees("--") && self.cursor.eat("-");
            let high = is_range.then(|| self.item(open)).transpose()?;
            match (low, high) {
                (Escape::Set(inner), None) => set.members.push(Member::Set(inner)),
                (low, high) => {
                    let low = self.range_end(&low);
                    let range = low.zip(high.map_or(low, |high| self.range_end(&high)));
                    let range = range.filter(|(low, high)| low <= high);
                    set.ranges.push(range.ok_or_else(|| self.invalid(start))?);
                }
            }
        }
    }

    fn item(&mut self, open: usize) -> Result<Escape, Error> {
        self.skip_spacing()?;
        let start = self.cursor.at;
        match self.cursor.next_char() {
            None => Err(self.unmatched(open, "[")),
            Some(0x5C) => self.escape(start),
            Some(c) => Ok(Escape::Char(c)),
        }
    }

    fn range_end(&mut self, item: &Escape) -> Option<Char> {
        match *item {
            Escape::Char(c) if c < 0x80 || self.modifiers.unicode => {
                self.note_literal(c);
                Some(c)
            }
            Escape::Byte(byte) => Some(byte),
            _ => None,
        }
    }

    /// Reads the rest of `[:alpha:]`. With any other name, that is a class of its letters.
    fn named_class(&mut self) -> Option<CharSet> {
        let rest = self.cursor.rest().strip_prefix(b":")?;
        let inside = &rest[..memchr::memchr(b':', rest)?];
        let name = inside.strip_prefix(b"^").unwrap_or(inside);
        let mut set =
            CharSet::ascii_class(name).filter(|_| rest[inside.len()..].starts_with(b":]"))?;
        self.cursor.at += inside.len() + 3;
        set.case = self.case();
        Some(set.negated_if(name.len() < inside.len()))
    }
}
