//! What follows a backslash.

use super::parser::{NO_BACK_REFERENCES, Parser};
use crate::locale::Char;
use crate::message::Message;
use crate::syntax::unicode::Property;
use crate::syntax::{Assertion, Boundary, CharSet, Error, Member};

pub enum Escape {
    Char(Char),
    /// One beyond ASCII, under `(?-u)`.
    Byte(Char),
    Set(CharSet),
    Assert(Assertion),
}

const WHITE_SPACE: [(Char, Char); 10] = [
    (0x09, 0x0D),
    (0x20, 0x20),
    (0x85, 0x85),
    (0xA0, 0xA0),
    (0x1680, 0x1680),
    (0x2000, 0x200A),
    (0x2028, 0x2029),
    (0x202F, 0x202F),
    (0x205F, 0x205F),
    (0x3000, 0x3000),
];

const NAMED_BOUNDARIES: [(&str, Boundary); 4] = [
    ("{start}", Boundary::Start),
    ("{end}", Boundary::End),
    ("{start-half}", Boundary::NoneBefore),
    ("{end-half}", Boundary::NoneAfter),
];

impl Parser<'_> {
    /// The backslash is at `start`, and has been read.
    pub(super) fn escape(&mut self, start: usize) -> Result<Escape, Error> {
        let letter = self.cursor.next_ascii();
        let letter = letter.ok_or_else(|| self.invalid(start))?;
        let word = self.word();
        let boundary = |boundary: Boundary| Escape::Assert(Assertion::Word(word, boundary));
        Ok(match letter {
            b'0'..=b'9' => return Err(Message::new(NO_BACK_REFERENCES).at(start)),
            b'a' => Escape::Char(0x07),
            b'f' => Escape::Char(0x0C),
            b't' => Escape::Char(0x09),
            b'n' => Escape::Char(0x0A),
            b'r' => Escape::Char(0x0D),
            b'v' => Escape::Char(0x0B),
            b'x' => self.code(start, 2)?,
            b'u' => self.code(start, 4)?,
            b'U' => self.code(start, 8)?,
            b'A' => Escape::Assert(Assertion::LineStart),
            b'z' => Escape::Assert(Assertion::LineEnd),
            b'b' => {
                let named = NAMED_BOUNDARIES
                    .iter()
                    .find(|(name, _)| self.cursor.eat(name));
                boundary(named.map_or(Boundary::Either, |&(_, kind)| kind))
            }
            b'B' => boundary(Boundary::Neither),
            b'<' => boundary(Boundary::Start),
            b'>' => boundary(Boundary::End),
            b'p' | b'P' => Escape::Set(self.property(start)?.negated_if(letter == b'P')),
            b'd' | b'D' | b's' | b'S' | b'w' | b'W' => {
                let set = self.shorthand(letter.to_ascii_lowercase());
                Escape::Set(set.negated_if(letter.is_ascii_uppercase()))
            }
            _ if letter.is_ascii_alphabetic() => return Err(self.invalid(start)),
            _ => Escape::Char(letter.into()),
        })
    }

    fn shorthand(&self, letter: u8) -> CharSet {
        match (letter, self.modifiers.unicode) {
            (b'w', _) => CharSet::with(Member::Word(self.word())),
            (b'd', true) => CharSet::with(Member::Property(Property::categories(&["nd"]))),
            (b'd', false) => CharSet::of([(0x30, 0x39)]),
            (_, true) => CharSet::of(WHITE_SPACE),
            (_, false) => CharSet::of([(0x09, 0x0D), (0x20, 0x20)]),
        }
    }

    /// Reads `len` hexadecimal digits, or any number of them in braces.
    fn code(&mut self, start: usize, len: usize) -> Result<Escape, Error> {
        self.skip_spacing()?;
        let is_braced = self.cursor.eat("{");
        let mut code: u32 = 0;
        let mut count = 0;
        while is_braced || count < len {
            self.skip_spacing()?;
            let Some(digit) = self.cursor.digits(16, 1) else {
                break;
            };
            code = code.saturating_mul(16).saturating_add(digit);
            count += 1;
        }
        let is_whole = if is_braced {
            count > 0 && self.cursor.eat("}")
        } else {
            count == len
        };
        match Some(code).filter(|&code| is_whole && char::from_u32(code).is_some()) {
            Some(byte @ 0x80..) if len == 2 && !is_braced && !self.modifiers.unicode => {
                self.pattern.has_literal = true;
                Ok(Escape::Byte(byte))
            }
            Some(c) => Ok(Escape::Char(c)),
            None => Err(self.invalid(start)),
        }
    }

    fn property(&mut self, start: usize) -> Result<CharSet, Error> {
        self.skip_spacing()?;
        let name = if self.cursor.eat("{") {
            self.cursor
                .until("}")
                .ok_or_else(|| self.unmatched(start, "{"))?
        } else {
            let first = self.cursor.at;
            self.cursor.next_char();
            &self.cursor.text[first..self.cursor.at]
        };
        let name = String::from_utf8_lossy(name);
        let property = Property::by_standard_name(&name.replace("!=", "="));
        let mut property = property
            .filter(|_| self.modifiers.unicode)
            .ok_or_else(|| self.invalid(start))?;
        if self.modifiers.ignore_case {
            property = property.ignoring_case();
        }
        Ok(CharSet::with(Member::Property(property)).negated_if(name.contains("!=")))
    }
}
