//! The settings that may lead a Perl pattern, such as `(*UCP)`, and what the newline conventions mean.

use super::Parser;
use super::escape::VERTICAL_SPACE;
use crate::locale::Char;
use crate::syntax::{Assertion, CharSet, Look, Node, Verb};

/// What `.`, `^`, `$` and `\Z` take for a newline.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Newline {
    #[default]
    Lf,
    Cr,
    Nul,
    CrLf,
    AnyCrLf,
    Any,
}

#[derive(Clone, Copy, Default)]
pub struct Settings {
    /// `\d`, `\w`, `\s` and the named classes follow Unicode.
    pub unicode_classes: bool,
    /// The text is UTF-8, whatever the locale.
    pub utf: bool,
    newline: Newline,
    /// `\R` takes only carriage returns and line feeds.
    narrow_breaks: bool,
    not_empty: bool,
    not_empty_at_start: bool,
    tries_every_start: bool,
}

const CR: Char = 0x0D;
const LF: Char = 0x0A;

impl Settings {
    /// Reads the settings at the start of `text`, and returns how long they are.
    pub fn read(text: &[u8]) -> (Self, usize) {
        let mut settings = Self::default();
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
            // These only tune PCRE2, and so do its limits.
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
            items.splice(..0, [Node::Verb(Verb::Mark(None)), Node::Back(0)]);
        }
        items.extend(self.not_empty.then(|| not_followed_by(Node::MatchStart)));
        items.extend(
            self.not_empty_at_start
                .then(|| not_followed_by(Node::SearchStart)),
        );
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

fn not_followed_by(body: Node) -> Node {
    Node::Look(Box::new(Look {
        negated: true,
        ..Look::ahead(body)
    }))
}

fn crlf() -> Node {
    Node::Concat(vec![Node::Char(CR), Node::Char(LF)])
}

impl Newline {
    /// The characters that are a newline by themselves.
    fn chars(self) -> &'static [(Char, Char)] {
        match self {
            Self::Lf => &[(LF, LF)],
            Self::Cr => &[(CR, CR)],
            Self::Nul => &[(0, 0)],
            Self::CrLf => &[],
            Self::AnyCrLf => &[(LF, LF), (CR, CR)],
            Self::Any => &VERTICAL_SPACE,
        }
    }

    fn node(self) -> Node {
        let single = Node::set(CharSet::of(self.chars().iter().copied()));
        match self {
            Self::Lf | Self::Cr | Self::Nul => single,
            Self::CrLf => crlf(),
            Self::AnyCrLf | Self::Any => Node::Alt(vec![crlf(), single]),
        }
    }
}

impl Parser<'_> {
    /// `\N`, and `.` without `(?s)`.
    pub(super) fn not_newline(&self) -> Node {
        let newline = self.settings.newline;
        let single = self.options.dot(newline.chars());
        if newline == Newline::CrLf {
            Node::Concat(vec![not_followed_by(crlf()), single])
        } else {
            single
        }
    }

    /// `^`.
    pub(super) fn line_start(&self) -> Node {
        let newline = self.settings.newline;
        let behind = match newline {
            _ if !self.modifiers.multi_line => return Node::Assert(Assertion::LineStart),
            Newline::Lf => return Node::Assert(Assertion::AfterNewline),
            Newline::CrLf => vec![Node::Back(2), crlf()],
            _ => vec![
                Node::Back(1),
                Node::set(CharSet::of(newline.chars().iter().copied())),
            ],
        };
        let after_newline = Node::Look(Box::new(Look {
            behind: true,
            ..Look::ahead(Node::Concat(behind))
        }));
        let inside = Node::Concat(vec![
            after_newline,
            not_followed_by(Node::Assert(Assertion::LineEnd)),
        ]);
        Node::Alt(vec![Node::Assert(Assertion::LineStart), inside])
    }

    /// `$`.
    pub(super) fn line_end(&self) -> Node {
        let end = Node::Assert(Assertion::LineEnd);
        match self.settings.newline {
            _ if !self.modifiers.multi_line && self.options.multiline => self.last_line_end(),
            _ if !self.modifiers.multi_line => end,
            Newline::Lf => Node::Assert(Assertion::BeforeNewline),
            newline => Node::Look(Box::new(Look::ahead(Node::Alt(vec![end, newline.node()])))),
        }
    }

    /// `\Z`.
    pub(super) fn last_line_end(&self) -> Node {
        let end = Node::Assert(Assertion::LineEnd);
        if self.settings.newline == Newline::Lf
            && self.options.terminator == b'\n'
            && !self.options.multiline
        {
            return end;
        }
        let newline = Node::repeat(self.settings.newline.node(), 0, 1);
        Node::Look(Box::new(Look::ahead(Node::Concat(vec![newline, end]))))
    }
}
