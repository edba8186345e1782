//! PCRE2's conventions for what a newline is.

use crate::locale::Char;
use crate::syntax::{CharSet, Look, Node};

pub const CR: Char = 0x0D;
pub const LF: Char = 0x0A;
pub const VERTICAL_SPACE: [(Char, Char); 3] = [(0x0A, 0x0D), (0x85, 0x85), (0x2028, 0x2029)];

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

pub fn not_followed_by(body: Node) -> Node {
    Node::Look(Box::new(Look {
        negated: true,
        ..Look::ahead(body)
    }))
}

pub fn crlf() -> Node {
    Node::Concat(vec![Node::Char(CR), Node::Char(LF)])
}

impl Newline {
    /// The characters that are a newline by themselves.
    pub fn chars(self) -> &'static [(Char, Char)] {
        match self {
            Self::Lf => &[(LF, LF)],
            Self::Cr => &[(CR, CR)],
            Self::Nul => &[(0, 0)],
            Self::CrLf => &[],
            Self::AnyCrLf => &[(LF, LF), (CR, CR)],
            Self::Any => &VERTICAL_SPACE,
        }
    }

    pub fn single(self) -> Node {
        Node::set(CharSet::of(self.chars().iter().copied()))
    }

    pub fn node(self) -> Node {
        let single = self.single();
        match self {
            Self::Lf | Self::Cr | Self::Nul => single,
            Self::CrLf => crlf(),
            Self::AnyCrLf | Self::Any => Node::Alt(vec![crlf(), single]),
        }
    }
}
