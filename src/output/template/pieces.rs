//! A template as it is kept: a row of pieces.

use crate::locale::{LetterCase, Locale};

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Piece {
    Text(Vec<u8>),
    /// Group 0 is the whole match.
    Group(usize),
    /// LF or CRLF, whichever the matched line ends in.
    LineEnd,
    /// `\U` and `\L`, or for `None`, `\E`.
    CaseFromHere(Option<LetterCase>),
    /// `\u` and `\l`.
    CaseOfNext(LetterCase),
}

#[derive(Clone)]
pub struct Template {
    pub(super) pieces: Vec<Piece>,
    pub(super) locale: &'static Locale,
    /// The template is for decoded text, which is UTF-8 in every locale.
    pub(super) is_for_decoded: bool,
    pub(super) changes_case: bool,
    pub(super) preserves_case: bool,
    pub doubts: Doubts,
    for_decoded: Option<Box<Self>>,
}

/// What a template holds that its writer may have meant otherwise.
#[derive(Clone, Default)]
pub struct Doubts {
    /// The first thing that is plain text for sed and would not be for Perl, such as `$1`.
    pub perl_syntax: Option<[u8; 2]>,
    /// A `&` stands for the match.
    pub has_bare_ampersand: bool,
    /// And it looks like text: it is part of `&&`, or of a name such as `&amp;`.
    pub has_literal_ampersand: bool,
    /// The first group that no pattern has, in a syntax where that stands for nothing.
    pub unknown_group: Option<Vec<u8>>,
}

impl Template {
    pub(super) fn new(
        pieces: Vec<Piece>,
        doubts: Doubts,
        locale: &'static Locale,
        preserves_case: bool,
    ) -> Self {
        let is_case =
            |piece: &Piece| matches!(piece, Piece::CaseFromHere(_) | Piece::CaseOfNext(_));
        let changes_case = preserves_case || pieces.iter().any(is_case);
        let in_utf8 = |piece: &Piece| match piece {
            Piece::Text(text) => Piece::Text(locale.to_utf8(text)),
            other => other.clone(),
        };
        let mut template = Self {
            pieces,
            locale,
            is_for_decoded: false,
            preserves_case,
            changes_case,
            doubts,
            for_decoded: None,
        };
        if !locale.is_utf8() {
            let mut copy = template.clone();
            copy.pieces = copy.pieces.iter().map(in_utf8).collect();
            copy.is_for_decoded = true;
            if changes_case {
                copy.locale = locale.for_utf8();
            }
            template.for_decoded = Some(Box::new(copy));
        }
        template
    }

    /// The template in the charset of some input's text.
    pub fn for_text(&self, is_decoded: bool) -> &Self {
        let for_decoded = self.for_decoded.as_deref();
        for_decoded.filter(|_| is_decoded).unwrap_or(self)
    }

    pub fn highest_group(&self) -> usize {
        let number = |piece: &Piece| match piece {
            Piece::Group(number) => *number,
            _ => 0,
        };
        self.pieces.iter().map(number).max().unwrap_or(0)
    }

    /// Whether a replacement can depend on text outside its match.
    pub fn looks_around(&self) -> bool {
        self.highest_group() > 0 || self.pieces.contains(&Piece::LineEnd)
    }
}
