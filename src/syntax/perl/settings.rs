//! The settings that may lead a Perl pattern, such as `(*UCP)`, and what the newline conventions
//! mean.

use super::newline::{Newline, not_followed_by};
use crate::syntax::{Node, Presets, Verb};

#[derive(Clone, Copy, Default)]
pub struct StartOptions {
    /// `\d`, `\w`, `\s` and the named classes follow Unicode.
    pub unicode_classes: bool,
    /// The text is UTF-8, whatever the locale.
    pub utf: bool,
    pub newline: Newline,
    /// `\R` takes only carriage returns and line feeds.
    pub narrow_breaks: bool,
    pub restricts_case: bool,
    pub turkish_case: bool,
    not_empty: bool,
    not_empty_at_start: bool,
    tries_every_start: bool,
}

impl StartOptions {
    /// Reads the settings at the start of `text`, and returns how long they are.
    pub fn read(text: &[u8], presets: Presets) -> (Self, usize) {
        let mut settings = Self {
            unicode_classes: presets.unicode,
            newline: if presets.crlf {
                Newline::AnyCrLf
            } else {
                Newline::Lf
            },
            ..Self::default()
        };
        let mut rest = text;
        while let Some(inside) = rest.strip_prefix(b"(*")
            && let Some(len) = memchr::memchr(b')', inside)
            && settings.set(&inside[..len])
        {
            rest = &inside[len + 1..];
        }
        (settings, text.len() - rest.len())
    }

    /// Returns whether `name` is a setting.
    fn set(&mut self, name: &[u8]) -> bool {
        match name {
            b"UCP" => self.unicode_classes = true,
            b"UTF" | b"UTF8" => self.utf = true,
            b"CASELESS_RESTRICT" => self.restricts_case = true,
            b"TURKISH_CASING" => self.turkish_case = true,
            b"LF" => self.newline = Newline::Lf,
            b"CR" => self.newline = Newline::Cr,
            b"NUL" => self.newline = Newline::Nul,
            b"CRLF" => self.newline = Newline::CrLf,
            b"ANYCRLF" => self.newline = Newline::AnyCrLf,
            b"ANY" => self.newline = Newline::Any,
            b"BSR_ANYCRLF" => self.narrow_breaks = true,
            b"BSR_UNICODE" => self.narrow_breaks = false,
            b"NOTEMPTY" => self.not_empty = true,
            b"NOTEMPTY_ATSTART" => self.not_empty_at_start = true,
            b"NO_START_OPT" => self.tries_every_start = true,
            // The options below only tune PCRE2, and so do its limits.
            b"NO_JIT" | b"NO_AUTO_POSSESS" | b"NO_DOTSTAR_ANCHOR" => {}
            _ => {
                let limits: [&[u8]; 4] = [
                    b"LIMIT_MATCH=",
                    b"LIMIT_DEPTH=",
                    b"LIMIT_RECURSION=",
                    b"LIMIT_HEAP=",
                ];
                let value = limits.iter().find_map(|limit| name.strip_prefix(*limit));
                return value.is_some_and(|digits| {
                    !digits.is_empty() && digits.iter().all(u8::is_ascii_digit)
                });
            }
        }
        true
    }

    /// Adds to the whole pattern what the settings demand of a match.
    pub fn apply(self, tree: Node) -> Node {
        let mut items = vec![tree];
        if self.tries_every_start && items[0].any(&|node| matches!(node, Node::Verb(_))) {
            // Nothing is known about how a match starts once these have come.
            items.splice(..0, [Node::Verb(Verb::Mark(None)), Node::back(0)]);
        }
        items.extend(self.not_empty.then(|| not_followed_by(Node::MatchStart)));
        let at_start = || not_followed_by(Node::SearchStart);
        items.extend(self.not_empty_at_start.then(at_start));
        Node::concat(items)
    }

    /// `\R`.
    pub fn line_break(self) -> Node {
        let convention = if self.narrow_breaks {
            Newline::AnyCrLf
        } else {
            Newline::Any
        };
        Node::Atomic(Box::new(convention.node()))
    }
}
