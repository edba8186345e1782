//! What follows a backslash in a Perl pattern.

use super::newline::VERTICAL_SPACE;
use super::parser::{Parser, unsupported};
use crate::locale::Char;
use crate::message::message;
use crate::syntax::unicode::Property;
use crate::syntax::{Assertion, Boundary, CharSet, Error, Member, Mistake, Multiline, Node};

pub const HORIZONTAL_SPACE: [(Char, Char); 9] = [
    (0x09, 0x09),
    (0x20, 0x20),
    (0xA0, 0xA0),
    (0x1680, 0x1680),
    (0x180E, 0x180E),
    (0x2000, 0x200A),
    (0x202F, 0x202F),
    (0x205F, 0x205F),
    (0x3000, 0x3000),
];

/// An escape that means the same inside a class and outside.
pub enum Escaped {
    Char(Char),
    Set(CharSet),
}

impl Parser<'_> {
    /// Parses an escape outside a class. `start` is the offset of the backslash.
    pub(super) fn escape(&mut self, start: usize) -> Result<Node, Error> {
        let letter = self.cursor.peek();
        if let Some(b'1'..=b'9') = letter
            && let Some(reference) = self.numbered_reference(start)?
        {
            return Ok(reference);
        }
        if letter == Some(b'|') {
            self.cursor.suspect(Mistake::EscapedBar);
        } else if letter == Some(b'n')
            && self.options.multiline == Multiline::Off
            && self.options.terminator == b'\n'
        {
            self.cursor.suspect(Mistake::LineEnd);
        }
        self.cursor.at = start + 2;
        Ok(match letter {
            Some(b'A') => Node::Assert(Assertion::LineStart),
            Some(b'Z') => self.last_line_end(),
            Some(b'z') => Node::Assert(Assertion::LineEnd),
            Some(b'b') => Node::Assert(Assertion::Word(self.word(), Boundary::Either)),
            Some(b'B') => Node::Assert(Assertion::Word(self.word(), Boundary::Neither)),
            Some(b'G') => Node::SearchStart,
            Some(b'K') if self.open_looks > 0 => {
                return Err(message!(r"\K inside look-around is not supported").at(start));
            }
            Some(b'K') => Node::Keep,
            Some(b'X') => Node::Grapheme,
            Some(b'R') => self.settings.line_break(),
            Some(b'C') if !self.is_utf() => Node::set(CharSet::anything()),
            Some(b'C') if !self.options.locale.needs_transcoding() => Node::Byte,
            Some(b'N') if !self.cursor.sees("{") || self.sees_counts() => self.not_newline(),
            Some(b'g') => self.g_reference(start)?,
            Some(b'k') => self.k_reference(start)?,
            _ => {
                self.cursor.at = start + 1;
                match self.shared_escape(start)? {
                    Escaped::Char(c) => self.literal(c),
                    Escaped::Set(set) => Node::set(set),
                }
            }
        })
    }

    fn sees_counts(&mut self) -> bool {
        let at = self.cursor.at;
        let is_repeat = !matches!(self.counts(), Ok(None));
        self.cursor.at = at;
        is_repeat
    }

    /// `\1` to `\9` are always references, and larger numbers are if that many groups have opened.
    /// Otherwise nothing is read, and the digits are octal.
    fn numbered_reference(&mut self, start: usize) -> Result<Option<Node>, Error> {
        let is_octal = self.cursor.peek() < Some(b'8');
        let number = self.cursor.number().unwrap_or_default();
        if number < 10 || number <= self.last_group || !is_octal && self.has_group(number) {
            let group = self.checked_group(start, number)?;
            return Ok(Some(Node::Backref(Box::new([group]), self.case())));
        }
        Ok(None)
    }

    pub(super) fn shared_escape(&mut self, start: usize) -> Result<Escaped, Error> {
        if self.cursor.peek().is_some_and(|byte| byte.is_ascii_digit()) {
            let value = self.cursor.digits(8, 3).unwrap_or(0);
            let c = if self.is_utf() { value } else { value & 0xFF };
            return Ok(Escaped::Char(c));
        }
        let trailing = || message!("trailing backslash").at(start);
        let c = self.cursor.next_char().ok_or_else(trailing)?;
        let Some(letter) = u8::try_from(c).ok().filter(u8::is_ascii_alphabetic) else {
            return Ok(Escaped::Char(c));
        };
        let set = match letter {
            b'd' | b'D' => self.named_class(b"digit", self.modifiers.ascii_digit),
            b's' | b'S' => self.named_class(b"space", self.modifiers.ascii_space),
            b'w' | b'W' => self.named_class(b"word", self.modifiers.ascii_word),
            b'h' | b'H' => Some(CharSet::of(HORIZONTAL_SPACE)),
            b'v' | b'V' => Some(CharSet::of(VERTICAL_SPACE)),
            b'p' | b'P' => Some(self.property(start)?),
            _ => None,
        };
        match set {
            Some(set) => Ok(Escaped::Set(set.negated_if(letter.is_ascii_uppercase()))),
            None => self.char_escape(start, letter).map(Escaped::Char),
        }
    }

    fn char_escape(&mut self, start: usize, letter: u8) -> Result<Char, Error> {
        match letter {
            b'a' => Ok(0x07),
            b'b' => Ok(0x08),
            b't' => Ok(0x09),
            b'n' => Ok(0x0A),
            b'f' => Ok(0x0C),
            b'r' => Ok(0x0D),
            b'e' => Ok(0x1B),
            b'c' => match self.cursor.next_char() {
                Some(c @ 0x20..=0x7E) => Ok(Char::from((c as u8).to_ascii_uppercase() ^ 0x40)),
                _ => Err(message!(r"\c must be followed by a printable ASCII character").at(start)),
            },
            b'o' if self.cursor.eat("{") => self.braced_code(start, 8),
            b'x' if self.cursor.eat("{") => self.braced_code(start, 16),
            b'x' => Ok(self.cursor.digits(16, 2).unwrap_or(0)),
            b'N' if self.cursor.eat("{") => {
                self.skip_blanks();
                if self.is_utf() && self.cursor.eat("U+") {
                    self.braced_code(start, 16)
                } else {
                    Err(unsupported(start, r"\N{name}"))
                }
            }
            _ => {
                let letter = char::from(letter);
                Err(message!(r"the escape \{letter} here is not supported", letter).at(start))
            }
        }
    }

    fn braced_code(&mut self, start: usize, radix: u32) -> Result<Char, Error> {
        self.skip_blanks();
        let code = self.cursor.digits(radix, usize::MAX);
        self.skip_blanks();
        match code.filter(|_| self.cursor.eat("}")) {
            None => Err(message!("expected digits and } in a character code").at(start)),
            Some(c) if c <= 0xFF || self.is_utf() && char::from_u32(c).is_some() => Ok(c),
            Some(_) => Err(message!("no character has this code in this locale").at(start)),
        }
    }

    fn property(&mut self, start: usize) -> Result<CharSet, Error> {
        let name = if self.cursor.eat("{") {
            self.cursor.until("}")
        } else {
            let letter = self.cursor.rest().get(..1);
            self.cursor.next_char();
            letter
        };
        let missing = || message!(r"expected a property, as in \p{Lu}").at(start);
        let name = String::from_utf8_lossy(name.ok_or_else(missing)?);
        let name = name.trim_start();
        let property = Property::named(name.strip_prefix('^').unwrap_or(name));
        let unknown = || message!("the Unicode property '{name}' is not supported", name);
        let mut property = property.ok_or_else(|| unknown().at(start))?;
        if self.modifiers.ignore_case {
            property = property.ignoring_case();
        }
        Ok(CharSet::with(Member::Property(property)).negated_if(name.starts_with('^')))
    }

    /// `\g1`, `\g{-1}` and `\g{name}` refer to a group's text; `\g<1>` and `\g'name'` call it.
    fn g_reference(&mut self, start: usize) -> Result<Node, Error> {
        for (open, close) in [("<", ">"), ("'", "'")] {
            if self.cursor.eat(open) {
                let groups = self.designated_groups(start, close)?;
                return Ok(Node::Call(groups[0], [].into()));
            }
        }
        let close = if self.cursor.eat("{") { "}" } else { "" };
        match self.designated_groups(start, close)? {
            groups if groups[0] == 0 => {
                Err(message!("invalid back-reference: there is no group 0").at(start))
            }
            groups => Ok(Node::Backref(groups, self.case())),
        }
    }

    fn k_reference(&mut self, start: usize) -> Result<Node, Error> {
        let close = [("<", ">"), ("'", "'"), ("{", "}")]
            .into_iter()
            .find(|(open, _)| self.cursor.eat(open));
        let (_, close) =
            close.ok_or_else(|| message!(r"expected a group name, as in \k<name>").at(start))?;
        Ok(Node::Backref(self.named_groups(start, close)?, self.case()))
    }
}
