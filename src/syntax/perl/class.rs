//! Character classes in a Perl pattern.

use super::escape::{Escaped, HORIZONTAL_SPACE};
use super::parser::Parser;
use crate::locale::Char;
use crate::message::message;
use crate::syntax::cursor::bare_class;
use crate::syntax::unicode::Property;
use crate::syntax::{Assertion, Boundary, CharSet, Error, Member, Node, Word};

impl<'p> Parser<'p> {
    /// Parses what follows the `[` at `start`.
    pub(super) fn class(&mut self, start: usize) -> Result<Node, Error> {
        for (spelling, boundary) in [("[:<:]]", Boundary::Start), ("[:>:]]", Boundary::End)] {
            if self.cursor.eat(spelling) {
                // PCRE2 reads it as `\b` and a look-around, of which a repeat takes only the
                // second.
                let is_optional = self.counts()?.is_some_and(|(min, _)| {
                    let _is_lazy_or_possessive = self.cursor.eat("?") || self.cursor.eat("+");
                    min == 0
                });
                let boundary = if is_optional {
                    Boundary::Either
                } else {
                    boundary
                };
                return Ok(Node::Assert(Assertion::Word(self.word(), boundary)));
            }
        }
        if let Some(name) = self.posix_name(start)? {
            return Err(bare_class(start, name));
        }
        self.bracketed(start).map(Node::set)
    }

    /// Parses the list that follows the `[` at `start`.
    pub(super) fn bracketed(&mut self, start: usize) -> Result<CharSet, Error> {
        self.skip_ignored_in_class();
        let mut set = CharSet {
            negated: !self.quoting && self.cursor.eat("^"),
            case: self.case(),
            is_written: true,
            ..CharSet::default()
        };
        let mut is_first = true;
        loop {
            self.skip_ignored_in_class();
            if !std::mem::take(&mut is_first) && !self.quoting && self.cursor.eat("]") {
                return Ok(set);
            }
            let at = self.cursor.at;
            match (self.class_term(start)?, self.range_end(start)?) {
                (Escaped::Char(c), None) => set.ranges.push((c, c)),
                (Escaped::Set(member), None) => set.members.push(Member::Set(member)),
                (Escaped::Char(low), Some(Escaped::Char(high))) if low <= high => {
                    set.ranges.push((low, high))
                }
                (Escaped::Char(_), Some(Escaped::Char(_))) => {
                    return Err(message!("invalid range: its end sorts before its start").at(at));
                }
                _ => {
                    return Err(message!("invalid range: each end must be a character").at(at));
                }
            }
        }
    }

    pub(super) fn skip_ignored_in_class(&mut self) {
        let skips_blanks = self.modifiers.free_spacing_in_classes;
        while self.skip_quote_mark()
            || skips_blanks && !self.quoting && self.cursor.eat_any(&[" ", "\t"])
        {}
    }

    fn range_end(&mut self, start: usize) -> Result<Option<Escaped>, Error> {
        self.skip_ignored_in_class();
        let dash = self.cursor.at;
        if self.quoting || !self.cursor.eat("-") {
            return Ok(None);
        }
        self.skip_ignored_in_class();
        if !self.quoting && self.cursor.sees("]") {
            self.cursor.at = dash;
            return Ok(None);
        }
        self.class_term(start).map(Some)
    }

    pub(super) fn class_term(&mut self, start: usize) -> Result<Escaped, Error> {
        let at = self.cursor.at;
        let unmatched = || message!("unmatched [").at(start);
        let c = self.cursor.next_char().ok_or_else(unmatched)?;
        match u8::try_from(c) {
            _ if self.quoting => {}
            Ok(b'\\') if matches!(self.cursor.peek(), Some(b'8' | b'9' | b'g' | b'k')) => {
                return self.class_term(start);
            }
            Ok(b'\\') => return self.shared_escape(at),
            Ok(b'[') => {
                if let Some(name) = self.posix_name(at)? {
                    let unknown = || message!("unknown character class '{name}'", name).at(at);
                    let plain_name = name.strip_prefix(b"^").unwrap_or(name);
                    let is_ascii = self.modifiers.ascii_classes
                        || self.modifiers.ascii_digit_classes && plain_name.ends_with(b"digit");
                    let set = self.named_class(plain_name, is_ascii).ok_or_else(unknown)?;
                    return Ok(Escaped::Set(set.negated_if(name.starts_with(b"^"))));
                }
            }
            _ => {}
        }
        Ok(Escaped::Char(c))
    }

    /// Reads `:name:]`, if that is what follows the `[` at `at`.
    pub(super) fn posix_name(&mut self, at: usize) -> Result<Option<&'p [u8]>, Error> {
        let [mark @ (b':' | b'.' | b'='), rest @ ..] = self.cursor.rest() else {
            return Ok(None);
        };
        let stop = rest
            .windows(2)
            .position(|pair| pair[0] == b']' || pair == [b'[', *mark] || pair == [*mark, b']']);
        match stop.filter(|&len| rest[len] == *mark) {
            Some(len) if *mark == b':' => {
                self.cursor.at += len + 3;
                Ok(Some(&rest[..len]))
            }
            Some(_) => Err(message!(
                "a collating element or equivalence class in a Perl pattern is not supported"
            )
            .at(at)),
            None => Ok(None),
        }
    }

    /// With `is_ascii`, `(*UCP)` does not widen it.
    pub(super) fn named_class(&self, name: &[u8], is_ascii: bool) -> Option<CharSet> {
        let is_unicode = self.settings.unicode_classes && !is_ascii;
        if name == b"word" {
            let word = if is_unicode {
                Word::Unicode
            } else {
                Word::Ascii
            };
            return Some(CharSet::with(Member::Word(word)));
        }
        let is_caseless = self.modifiers.ignore_case && matches!(name, b"lower" | b"upper");
        let unicode_name = if is_caseless { b"cased" } else { name };
        if is_unicode
            && name != b"cased"
            && let Some(set) = unicode_class(unicode_name)
        {
            return Some(set);
        }
        CharSet::ascii_class(if is_caseless { b"alpha" } else { name })
    }
}

const NOT_GRAPHIC: [(Char, Char); 3] = [(0x61C, 0x61C), (0x180E, 0x180E), (0x2066, 0x2069)];
const FULL_WIDTH_HEX: [(Char, Char); 3] = [(0xFF10, 0xFF19), (0xFF21, 0xFF26), (0xFF41, 0xFF46)];

fn unicode_class(name: &[u8]) -> Option<CharSet> {
    let categories =
        |prefixes: &[&str]| CharSet::with(Member::Property(Property::categories(prefixes)));
    let without = |ranges: &[(Char, Char)]| CharSet::of(ranges.iter().copied()).negated_if(true);
    Some(match name {
        b"alnum" => categories(&["l", "n"]),
        b"alpha" => categories(&["l"]),
        b"blank" => CharSet::of(HORIZONTAL_SPACE),
        b"cntrl" => categories(&["cc"]),
        b"digit" => categories(&["nd"]),
        b"cased" => categories(&["lc"]),
        b"graph" => {
            categories(&["l", "m", "n", "p", "s", "cf"]).intersection(without(&NOT_GRAPHIC))
        }
        b"lower" => categories(&["ll"]),
        b"print" => categories(&["l", "m", "n", "p", "s", "cf", "zs"])
            .intersection(without(&[(0x61C, 0x61C), (0x2066, 0x2069)])),
        b"punct" => CharSet {
            ranges: b"$+<=>^`|~".map(|byte| (byte.into(), byte.into())).into(),
            ..categories(&["p"])
        },
        b"space" => CharSet::with(Member::Property(Property::Space)),
        b"upper" => categories(&["lu"]),
        b"xdigit" => CharSet::ascii_class(name)?.union(CharSet::of(FULL_WIDTH_HEX)),
        _ => return None,
    })
}
