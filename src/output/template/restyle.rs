//! `--preserve-case`: writes a replacement in the style of its match.
//!
//! A *name* is a run of letters, digits and `_`, with a `-` only between two letters. A name is cut
//! into *words* at `_`, `-` and capitals. The match's first name gives the style, and only the names
//! that hold some of the template's own text take it:
//!
//! ```text
//! p->new_id for    OLD_NAME   oldName   Old-Name   Old
//!         gives    P->NEW_ID  p->newId  P->new-Id  P->new_id
//! ```

use unicode_normalization::char::is_combining_mark;

use crate::bytes::Span;
use crate::locale::LetterCase::{self, Lower, Upper};
use crate::locale::Locale;

pub struct Restyler<'r> {
    pub locale: &'r Locale,
    pub is_utf8: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Class {
    /// With its case, if it has one.
    Letter(Option<LetterCase>),
    Digit,
    Underscore,
    Hyphen,
    Other,
}

/// One character of a text.
struct Character {
    span: Span,
    class: Class,
}

impl Character {
    fn is_letter(&self) -> bool {
        matches!(self.class, Class::Letter(_))
    }

    fn case(&self) -> Option<LetterCase> {
        match self.class {
            Class::Letter(case) => case,
            _ => None,
        }
    }
}

/// How a name is written. A case of `None` leaves letters as they are.
struct NameStyle<'m> {
    /// The case of the name's first letter.
    first: Option<LetterCase>,
    /// The case of the first letter of each later word.
    later: Option<LetterCase>,
    /// The case of all other letters.
    rest: Option<LetterCase>,
    /// What stands between words. `None` if the match has one word, and so does not say.
    separator: Option<&'m [u8]>,
}

/// Where some neighbouring characters are in their text. There must be at least one.
fn span_of(characters: &[Character]) -> Span {
    characters[0].span.start..characters[characters.len() - 1].span.end
}

fn first_case(characters: &[Character]) -> Option<LetterCase> {
    characters.iter().find_map(Character::case)
}

fn names(characters: &[Character]) -> impl Iterator<Item = &[Character]> {
    characters
        .split(|character| character.class == Class::Other)
        .filter(|name| !name.is_empty())
}

/// Of several capitals, the last goes with the small letters after it: `HTTP`, `Server`.
fn words(name: &[Character]) -> Vec<&[Character]> {
    let mut words = Vec::new();
    let is_separator = |own: &Character| matches!(own.class, Class::Underscore | Class::Hyphen);
    for part in name.split(is_separator).filter(|part| !part.is_empty()) {
        let mut start = 0;
        let mut last_case = None;
        for (index, character) in part.iter().enumerate() {
            let precedes_small = part.get(index + 1).and_then(Character::case) == Some(Lower);
            let may_start_word = last_case == Some(Lower) || last_case.is_some() && precedes_small;
            if character.case() == Some(Upper) && may_start_word {
                words.push(&part[start..index]);
                start = index;
            }
            last_case = character.case().or(last_case);
        }
        words.push(&part[start..]);
    }
    words
}

impl<'m> NameStyle<'m> {
    /// The style of `name`, whose characters are in `text`.
    fn of(name: &[Character], text: &'m [u8]) -> Self {
        let has_small = name.iter().any(|own| own.case() == Some(Lower));
        let is_all_capitals = first_case(name).is_some() && !has_small;
        match words(name)[..] {
            [first, second, ..] => Self {
                first: first_case(first),
                later: first_case(second),
                rest: Some(if is_all_capitals { Upper } else { Lower }),
                separator: Some(&text[span_of(first).end..span_of(second).start]),
            },
            _ => Self {
                first: first_case(name).filter(|&case| case == Upper),
                later: None,
                rest: is_all_capitals.then_some(Upper),
                separator: None,
            },
        }
    }
}

impl Restyler<'_> {
    /// Appends `replacement` in the style of `matched`. `own_text` says, in order, which parts of it
    /// the template wrote itself.
    pub fn restyle(
        &self,
        replacement: &[u8],
        own_text: &[Span],
        matched: &[u8],
        out: &mut Vec<u8>,
    ) {
        let matched_characters = self.characters(matched);
        let models: Vec<&[Character]> = names(&matched_characters).collect();
        let Some(model) = models.first() else {
            return out.extend_from_slice(replacement);
        };
        let mut style = NameStyle::of(model, matched);
        let is_title =
            models.len() > 1 && models.iter().all(|name| first_case(name) == Some(Upper));
        let mut copied = 0;
        for name in names(&self.characters(replacement)) {
            let span = span_of(name);
            let overlaps = |own: &Span| own.start < span.end && span.start < own.end;
            if own_text.iter().any(overlaps) {
                out.extend_from_slice(&replacement[copied..span.start]);
                self.push_name(name, replacement, &style, out);
                copied = span.end;
            }
            if style.first == Some(Upper) && style.rest != Some(Upper) && !is_title {
                style.first = None;
            }
        }
        out.extend_from_slice(&replacement[copied..]);
    }

    fn characters(&self, text: &[u8]) -> Vec<Character> {
        let mut characters = Vec::new();
        let mut at = 0;
        while at < text.len() {
            let (class, len) = self.classify(&text[at..]);
            let span = at..at + len;
            characters.push(Character { span, class });
            at += len;
        }
        for index in 0..characters.len() {
            let is_between_letters = index > 0
                && characters[index - 1].is_letter()
                && characters.get(index + 1).is_some_and(Character::is_letter);
            if characters[index].class == Class::Hyphen && !is_between_letters {
                characters[index].class = Class::Other;
            }
        }
        characters
    }

    /// The class of the first character of `text`, and its length.
    fn classify(&self, text: &[u8]) -> (Class, usize) {
        let (wide, len) = self.locale.first_wide_char(text, self.is_utf8);
        let class = match char::from_u32(wide) {
            Some('_') => Class::Underscore,
            Some('-') => Class::Hyphen,
            Some(c) if c.is_numeric() => Class::Digit,
            Some(c) if c.is_alphabetic() || is_combining_mark(c) => {
                Class::Letter(self.locale.case_of(wide))
            }
            Some(_) => Class::Other,
            // A byte that the locale cannot read is most likely part of a letter.
            None => Class::Letter(None),
        };
        (class, len)
    }

    /// Appends `name`, whose characters are in `text`. Underscores at its ends stay, as in `_private`.
    fn push_name(&self, name: &[Character], text: &[u8], style: &NameStyle, out: &mut Vec<u8>) {
        let mut copied = span_of(name).start;
        for (index, word) in words(name).into_iter().enumerate() {
            let own_gap = &text[copied..span_of(word).start];
            let (gap, initial) = match index {
                0 => (own_gap, style.first),
                _ => (
                    style.separator.unwrap_or(own_gap),
                    style.later.or(style.rest),
                ),
            };
            out.extend_from_slice(gap);
            for (place, character) in word.iter().enumerate() {
                let bytes = &text[character.span.clone()];
                match if place == 0 { initial } else { style.rest } {
                    Some(case) => _ = self.locale.push_in_case(case, bytes, self.is_utf8, out),
                    None => out.extend_from_slice(bytes),
                }
            }
            copied = span_of(word).end;
        }
        out.extend_from_slice(&text[copied..span_of(name).end]);
    }
}
