//! The parser for the syntax of Rust's regex crate, which is ripgrep's.
//!
//! A pattern is always UTF-8. The text may be read as bytes instead, which a pattern such as
//! `(?-u:\xFF)` needs: `bytes` then spells its Unicode classes out.

mod byte_words;
mod bytes;
mod class;
mod escape;
mod parser;

use super::cursor::{Cursor, check_counts};
use super::{
    Assertion, Boundary, CharSet, Coverage, Error, Look, Multiline, Node, Options, Pattern, Repeat,
    UNBOUNDED, Word,
};
use crate::locale::{Case, Char, Encoding, Locale};
use crate::message::{Message, message};
use escape::Escape;
use parser::{CR, LF, Modifiers, NO_LINE_END, NO_LOOK_AROUND, NO_NUL, Parser};

pub fn parse(text: &[u8], options: &Options) -> Result<Pattern, Error> {
    if let Err(error) = str::from_utf8(text) {
        return Err(
            message!(r"the pattern is not UTF-8; write a byte as (?-u:\xFF)")
                .at(error.valid_up_to()),
        );
    }
    let presets = options.presets;
    let modifiers = Modifiers {
        ignore_case: options.ignore_case,
        multi_line: true,
        dot_all: presets.dot_all,
        crlf: presets.crlf && options.is_for_whole_input(),
        ungreedy: false,
        unicode: presets.unicode,
        free_spacing: false,
    };
    let mut in_utf8 = *options;
    in_utf8.locale = Locale::unicode();
    let mut parser = Parser {
        cursor: Cursor::new(text, &in_utf8),
        options,
        modifiers,
        pattern: Pattern::default(),
    };
    let tree = parser.alternation()?;
    if parser.cursor.peek().is_some() {
        return Err(parser.unmatched(parser.cursor.at, ")"));
    }
    parser.modifiers = modifiers;
    let tree = match options.coverage {
        Coverage::Anywhere => tree,
        Coverage::Line => Node::Concat(vec![parser.line_start(), tree, parser.line_end()]),
        Coverage::Word => {
            let half = |side: Boundary| parser.assertion(Assertion::Word(parser.word(), side));
            Node::Concat(vec![
                half(Boundary::NoneBefore),
                tree,
                half(Boundary::NoneAfter),
            ])
        }
    };
    Ok(Pattern {
        tree,
        ..parser.pattern
    })
}

fn look(c: Char, behind: bool, negated: bool) -> Node {
    let steps = behind.then(|| Node::back(1)).into_iter();
    let body = Node::concat(steps.chain([Node::Char(c)]).collect());
    Node::Look(Box::new(Look {
        behind,
        negated,
        ..Look::ahead(body)
    }))
}

impl Parser<'_> {
    fn unmatched(&self, at: usize, sign: &str) -> Error {
        message!("unmatched {opening}", opening = sign).at(at)
    }

    /// Says that the text from `start` on has no meaning.
    fn invalid(&self, start: usize) -> Error {
        let text = &self.cursor.text[start..self.cursor.at];
        message!("{text} has no meaning here", text).at(start)
    }

    /// Under `(?x)`, passes over white space and comments.
    fn skip_spacing(&mut self) -> Result<(), Error> {
        while self.modifiers.free_spacing {
            let start = self.cursor.at;
            match self.cursor.next_char().and_then(char::from_u32) {
                Some('#') if self.cursor.until("\n").is_none() => {
                    return Err(self.unmatched(start, "#"));
                }
                Some(c) if c == '#' || c.is_whitespace() => {}
                _ => {
                    self.cursor.at = start;
                    break;
                }
            }
        }
        Ok(())
    }

    fn alternation(&mut self) -> Result<Node, Error> {
        let mut branches = vec![self.sequence()?];
        while self.cursor.eat("|") {
            branches.push(self.sequence()?);
        }
        Ok(Node::alt(branches))
    }

    fn sequence(&mut self) -> Result<Node, Error> {
        let mut items = Vec::new();
        loop {
            self.skip_spacing()?;
            if matches!(self.cursor.peek(), None | Some(b'|' | b')')) {
                return Ok(Node::flat_concat(items));
            }
            let Some(mut item) = self.atom()? else {
                continue;
            };
            let mut levels = 0;
            while let Some((min, max)) = self.counts()? {
                levels += 1;
                self.cursor.check_nesting(levels)?;
                let greedy = self.cursor.eat("?") == self.modifiers.ungreedy;
                item = Node::Repeat(Box::new(Repeat {
                    body: item,
                    min,
                    max,
                    greedy,
                }));
            }
            items.push(item);
        }
    }

    /// Reads a repeat operator, if one comes.
    fn counts(&mut self) -> Result<Option<(u32, u32)>, Error> {
        self.skip_spacing()?;
        let start = self.cursor.at;
        for (sign, counts) in [("*", (0, UNBOUNDED)), ("+", (1, UNBOUNDED)), ("?", (0, 1))] {
            if self.cursor.eat(sign) {
                return Ok(Some(counts));
            }
        }
        if !self.cursor.eat("{") {
            return Ok(None);
        }
        let min = self.padded_number().ok_or_else(|| self.invalid(start))?;
        let max = match self.cursor.eat(",") {
            true if self.cursor.sees("}") => None,
            true => match self.padded_number() {
                None if !self.modifiers.free_spacing => return Err(self.invalid(start)),
                max => max,
            },
            false => Some(min),
        };
        if !self.cursor.eat("}") {
            return Err(self.unmatched(start, "{"));
        }
        check_counts(start, min, max)?;
        self.skip_spacing()?;
        Ok(Some((min, max.unwrap_or(UNBOUNDED))))
    }

    fn padded_number(&mut self) -> Option<u32> {
        while self.cursor.eat_any(&[" ", "\t"]) {}
        let number = self.cursor.number();
        while self.cursor.eat_any(&[" ", "\t"]) {}
        number
    }

    /// `None` for `(?i)` and its kin.
    fn atom(&mut self) -> Result<Option<Node>, Error> {
        let start = self.cursor.at;
        let c = self.cursor.next_char().unwrap_or_default();
        Ok(Some(match u8::try_from(c) {
            Ok(b'(') => return self.group(start),
            Ok(b'[') => {
                let set = self.class(start)?;
                self.set(start, set)?
            }
            Ok(b'.') => {
                let ends = [(LF, LF), (CR, CR)];
                let is_crlf = self.modifiers.crlf || self.options.presets.crlf;
                let count = usize::from(!self.modifiers.dot_all) * (1 + usize::from(is_crlf));
                let ends = CharSet::of(ends[..count].iter().copied());
                self.set(start, ends.negated_if(true))?
            }
            Ok(b'^') => self.line_start(),
            Ok(b'$') => self.line_end(),
            Ok(b'*' | b'+' | b'?' | b'{') => return Err(self.invalid(start)),
            Ok(b'\\') => match self.escape(start)? {
                Escape::Char(c) => self.literal(start, c)?,
                Escape::Byte(byte) => self.set(start, CharSet::of([(byte, byte)]))?,
                Escape::Set(set) => self.set(start, set)?,
                Escape::Assert(assertion) => self.assertion(assertion),
            },
            _ => self.literal(start, c)?,
        }))
    }

    fn group(&mut self, start: usize) -> Result<Option<Node>, Error> {
        self.skip_spacing()?;
        if self.cursor.eat_any(&["?=", "?!", "?<=", "?<!"]) {
            return Err(Message::new(NO_LOOK_AROUND).at(start));
        }
        let outer = self.modifiers;
        let mut numbers = Vec::new();
        let is_named = self.cursor.eat_any(&["?P<", "?<"]);
        if is_named || !self.cursor.eat("?") {
            self.pattern.group_count += 1;
            numbers.push(self.pattern.group_count);
        } else if self.read_modifiers(start)? == b')' {
            return Ok(None);
        }
        if is_named {
            let name = self.group_name(start)?;
            let aliases = self.options.group_aliases.iter();
            let own = aliases.filter(|alias| alias.name == name);
            numbers.extend(own.map(|alias| alias.number));
            self.pattern.group_names.push(name);
        }
        self.cursor.descend()?;
        let body = self.alternation()?;
        self.cursor.ascend();
        self.modifiers = outer;
        if !self.cursor.eat(")") {
            return Err(self.unmatched(start, "("));
        }
        let enclose = |body: Node, number: u32| Node::Group(number, Box::new(body));
        Ok(Some(numbers.into_iter().rfold(body, enclose)))
    }

    fn group_name(&mut self, start: usize) -> Result<Vec<u8>, Error> {
        let name = self.cursor.until(">").unwrap_or_default();
        let text = String::from_utf8_lossy(name);
        let is_part = |c: char| c.is_alphanumeric() || "_.[]".contains(c);
        let is_valid = text.starts_with(|c: char| c.is_alphabetic() || c == '_')
            && text.chars().all(is_part)
            && !self.pattern.group_names.iter().any(|other| other == name);
        is_valid
            .then(|| name.to_vec())
            .ok_or_else(|| self.invalid(start))
    }

    /// Reads the rest of `(?i-u)` or `(?i-u:`, and returns its last byte.
    fn read_modifiers(&mut self, start: usize) -> Result<u8, Error> {
        let mut seen: Vec<u8> = Vec::new();
        loop {
            let letter = self.cursor.next_ascii().unwrap_or(0);
            let is_on = !seen.contains(&b'-');
            let modifiers = &mut self.modifiers;
            match letter {
                _ if seen.contains(&letter) => return Err(self.invalid(start)),
                b':' if seen.last() != Some(&b'-') => return Ok(letter),
                b')' if seen.last().is_some_and(|&last| last != b'-') => return Ok(letter),
                b'-' => {}
                b'i' => modifiers.ignore_case = is_on,
                b'm' => modifiers.multi_line = is_on,
                b's' => modifiers.dot_all = is_on,
                b'R' => modifiers.crlf = is_on,
                b'U' => modifiers.ungreedy = is_on,
                b'u' => modifiers.unicode = is_on,
                b'x' => modifiers.free_spacing = is_on,
                _ => return Err(self.invalid(start)),
            }
            seen.push(letter);
        }
    }

    fn line_start(&mut self) -> Node {
        self.pattern.has_line_anchor = true;
        let plain = Node::Assert(
            if self.modifiers.multi_line && self.options.anchors_at_newlines() {
                Assertion::AfterNewline
            } else {
                Assertion::LineStart
            },
        );
        // Where NUL ends the lines, one more starts after a last newline.
        let plain = if self.modifiers.multi_line && self.options.terminator != b'\n' {
            Node::Alt(vec![plain, look(LF, true, false)])
        } else {
            plain
        };
        if !self.modifiers.multi_line || !self.modifiers.crlf {
            return plain;
        }
        let after_lone_return = Node::Concat(vec![look(CR, true, false), look(LF, false, true)]);
        Node::Alt(vec![plain, after_lone_return])
    }

    fn line_end(&mut self) -> Node {
        self.pattern.has_line_anchor = true;
        let plain = Node::Assert(
            if self.modifiers.multi_line && self.options.anchors_at_newlines() {
                Assertion::BeforeNewline
            } else {
                Assertion::LineEnd
            },
        );
        if !self.modifiers.multi_line || !self.modifiers.crlf {
            return plain;
        }
        let without_return = Node::Concat(vec![look(CR, true, true), plain]);
        Node::Alt(vec![look(CR, false, false), without_return])
    }

    fn word(&self) -> Word {
        if self.modifiers.unicode {
            Word::Strict
        } else {
            Word::Ascii
        }
    }

    fn assertion(&self, assertion: Assertion) -> Node {
        match assertion {
            Assertion::Word(Word::Strict, kind) if self.reads_bytes() => byte_words::boundary(kind),
            _ => Node::Assert(assertion),
        }
    }

    fn case(&self) -> Case {
        match (self.modifiers.ignore_case, self.modifiers.unicode) {
            (false, _) => Case::Exact,
            (true, true) => Case::Unicode,
            (true, false) => Case::Ascii,
        }
    }

    fn note_literal(&mut self, c: Char) {
        self.pattern.has_literal = true;
        self.pattern.has_capital |= char::from_u32(c).is_some_and(char::is_uppercase);
    }

    /// Refuses a character that no line can hold.
    fn check_possible(&self, at: usize, c: Char) -> Result<(), Error> {
        let options = self.options;
        let ends_line = c == Char::from(options.terminator) || c == CR && options.presets.crlf;
        if ends_line && options.multiline == Multiline::Off {
            let spelling = match c {
                LF => r"\n",
                CR => r"\r",
                _ => r"\0",
            };
            Err(Message::new(NO_LINE_END).with("spelling", spelling).at(at))
        } else if c == 0 && options.presets.refuses_nul {
            Err(Message::new(NO_NUL).at(at))
        } else {
            Ok(())
        }
    }

    fn literal(&mut self, at: usize, c: Char) -> Result<Node, Error> {
        self.check_possible(at, c)?;
        self.note_literal(c);
        let node = Node::literal(c, self.case(), Locale::unicode());
        Ok(match node.listed_chars() {
            Some(chars) if self.reads_bytes() => bytes::spell(chars.into_iter()),
            _ => node,
        })
    }

    fn reads_bytes(&self) -> bool {
        self.options.locale.encoding() == Encoding::SingleByte
    }

    fn set(&mut self, at: usize, set: CharSet) -> Result<Node, Error> {
        if let Some(&[only]) = set.listed().map(Vec::from_iter).as_deref() {
            self.check_possible(at, only)?;
        }
        let locale = Locale::unicode();
        if self.modifiers.unicode && self.reads_bytes() {
            let members = (0..=char::MAX.into()).filter(|&c| set.contains(c, locale));
            return Ok(bytes::spell(members));
        }
        self.pattern.needs_bytes |=
            !self.modifiers.unicode && (0x80..=0xFF).any(|byte| set.contains(byte, locale));
        Ok(Node::set(set))
    }
}
