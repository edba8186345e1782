//! Reads a template in each of its syntaxes.

use super::pieces::{Doubts, Piece, Template};
use crate::locale::{Encoding, LetterCase, Locale, is_ascii_word};
use crate::message::{Message, message};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum TemplateSyntax {
    #[default]
    Sed,
    Perl,
    Fixed,
    /// The syntax of Rust's regex crate.
    Rust,
}

#[derive(Clone, Copy)]
pub struct TemplateOptions {
    pub syntax: TemplateSyntax,
    /// A newline that does not follow a carriage return stands for the matched line's own end.
    pub follows_line_ends: bool,
    pub preserves_case: bool,
    pub locale: &'static Locale,
}

/// How a Perl template asks for a group.
#[derive(Clone, Copy)]
pub enum GroupRef<'t> {
    Number(usize),
    Name(&'t [u8]),
}

/// Gives the number of a group, or `None` if no pattern has it.
type FindGroup<'f> = &'f mut dyn FnMut(GroupRef) -> Option<usize>;

/// A piece, and how many bytes of the template spell it.
type Token = (Piece, usize);

impl Template {
    pub fn parse(
        mut text: &[u8],
        options: TemplateOptions,
        find_group: FindGroup,
    ) -> Result<Self, Message> {
        let locale = options.locale;
        let mut pieces = Vec::new();
        let mut doubts = Doubts::default();
        while !text.is_empty() {
            let (piece, len) = match options.syntax {
                TemplateSyntax::Sed => {
                    note_doubts_for_sed(text, &mut doubts);
                    sed_token(text, locale)?
                }
                TemplateSyntax::Perl => perl_token(text, locale, find_group)?,
                TemplateSyntax::Rust => rust_token(text, locale, find_group, &mut doubts),
                TemplateSyntax::Fixed => character(text, locale),
            };
            match (pieces.last_mut(), piece) {
                (Some(Piece::Text(last)), Piece::LineEnd) if last.ends_with(b"\r") => {
                    last.push(b'\n')
                }
                (Some(Piece::Text(last)), Piece::Text(more)) => last.extend(more),
                (_, Piece::LineEnd) if !options.follows_line_ends => pieces.push(byte(b'\n')),
                (_, piece) => pieces.push(piece),
            }
            text = &text[len..];
        }
        Ok(Self::new(pieces, doubts, locale, options.preserves_case))
    }
}

/// Looks at the token that `text` starts with.
fn note_doubts_for_sed(text: &[u8], doubts: &mut Doubts) {
    match text {
        [b'$', b'1'..=b'9', ..] | [b'\\', b'U' | b'L', ..] => {
            doubts.perl_syntax.get_or_insert([text[0], text[1]]);
        }
        [b'&', rest @ ..] => {
            let name = rest.strip_prefix(b"#").unwrap_or(rest);
            let name_len = name
                .iter()
                .take_while(|byte| byte.is_ascii_alphanumeric())
                .count();
            let is_entity = name_len > 0 && name.get(name_len) == Some(&b';');
            doubts.has_bare_ampersand = true;
            doubts.has_literal_ampersand |= is_entity || rest.starts_with(b"&");
        }
        _ => {}
    }
}

fn byte(byte: u8) -> Piece {
    Piece::Text(vec![byte])
}

/// One character as it stands. In some charsets its second byte looks like a backslash.
fn character(text: &[u8], locale: &Locale) -> Token {
    let len = match text[0] {
        b'\n' => return (Piece::LineEnd, 1),
        0x80.. if locale.needs_transcoding() => locale.transcode_char(text, &mut Vec::new()),
        _ => locale.encoding().decode(text, 0).1,
    };
    (Piece::Text(text[..len].to_vec()), len)
}

/// The escapes that both syntaxes have, or else a character.
fn common_token(text: &[u8], locale: &Locale) -> Result<Token, Message> {
    Ok(match text {
        [b'\\'] => {
            return Err(message!(
                r"the replacement ends in a backslash; write \\ for a backslash itself"
            ));
        }
        [b'\\', b'n', ..] => (Piece::LineEnd, 2),
        [b'\\', b'r', ..] => (byte(b'\r'), 2),
        [b'\\', b't', ..] => (byte(b'\t'), 2),
        [b'\\', quoted @ ..] => {
            let (piece, len) = character(quoted, locale);
            (piece, 1 + len)
        }
        _ => character(text, locale),
    })
}

fn sed_token(text: &[u8], locale: &Locale) -> Result<Token, Message> {
    match text {
        [b'&', ..] => Ok((Piece::Group(0), 1)),
        [b'\\', rest @ ..] if let (Some(number), len) = leading_number(rest, 10, 2) => {
            Ok((Piece::Group(number), 1 + len))
        }
        _ => common_token(text, locale),
    }
}

fn perl_token(text: &[u8], locale: &Locale, find_group: FindGroup) -> Result<Token, Message> {
    let mut group = |group: GroupRef, len: usize| match group {
        GroupRef::Number(0) => Ok((Piece::Group(0), len)),
        _ => match find_group(group) {
            Some(number) => Ok((Piece::Group(number), len)),
            None => Err(message!(
                "the replacement has {group}, but no pattern has that group",
                group = text[..len]
            )),
        },
    };
    match text {
        [b'$', b'&', ..] => Ok((Piece::Group(0), 2)),
        [b'$', b'$', ..] => Ok((byte(b'$'), 2)),
        [b'$', b'0'..=b'9', ..] | [b'\\', b'1'..=b'9', ..] => {
            let (number, len) = leading_number(&text[1..], 10, usize::MAX);
            group(GroupRef::Number(number.unwrap_or(0)), 1 + len)
        }
        [b'$', rest @ ..] if let Some(inside) = braced(rest) => {
            let reference = match leading_number(inside, 10, usize::MAX) {
                (Some(number), len) if len == inside.len() => GroupRef::Number(number),
                _ => GroupRef::Name(inside),
            };
            group(reference, inside.len() + 3)
        }
        [b'\\', b'U', ..] => Ok((Piece::CaseFromHere(Some(LetterCase::Upper)), 2)),
        [b'\\', b'L', ..] => Ok((Piece::CaseFromHere(Some(LetterCase::Lower)), 2)),
        [b'\\', b'E', ..] => Ok((Piece::CaseFromHere(None), 2)),
        [b'\\', b'u', ..] => Ok((Piece::CaseOfNext(LetterCase::Upper), 2)),
        [b'\\', b'l', ..] => Ok((Piece::CaseOfNext(LetterCase::Lower), 2)),
        [b'\\', b'x', rest @ ..] if let Some((code, len)) = hex_code(rest) => {
            let spelling = spell(code, locale).ok_or_else(|| {
                message!(
                    "the replacement has {code}, which is no character in this locale",
                    code = text[..2 + len]
                )
            })?;
            Ok((Piece::Text(spelling), 2 + len))
        }
        [b'\\'] | [b'\\', b'n' | b'r' | b't' | b'$' | b'\\', ..] => common_token(text, locale),
        [b'$' | b'\\', rest @ ..] => {
            let len = rest.first().map_or(0, |_| character(rest, locale).1);
            Err(message!(
                r"the replacement has {text}, which --template=perl does not take; write \$ or \\ for the sign itself",
                text = text[..1 + len]
            ))
        }
        _ => Ok(character(text, locale)),
    }
}

/// A group that no pattern has stands for nothing, and any other `$` for itself.
fn rust_token(text: &[u8], locale: &Locale, find_group: FindGroup, doubts: &mut Doubts) -> Token {
    let is_word = |byte: &&u8| is_ascii_word((**byte).into());
    let name_len = |text: &[u8]| text.iter().take_while(is_word).count();
    let (name, len) = match text {
        [b'$', b'$', ..] => return (byte(b'$'), 2),
        [b'$', rest @ ..]
            if let Some(name) = braced(rest)
                && !name.is_empty()
                && name_len(name) == name.len() =>
        {
            (name, name.len() + 3)
        }
        [b'$', rest @ ..] if let len @ 1.. = name_len(rest) => (&rest[..len], len + 1),
        _ => return character(text, locale),
    };
    let number = match leading_number(name, 10, usize::MAX) {
        (Some(0), digits) if digits == name.len() => Some(0),
        (Some(number), digits) if digits == name.len() => find_group(GroupRef::Number(number)),
        _ => find_group(GroupRef::Name(name)),
    };
    if number.is_none() {
        doubts.unknown_group.get_or_insert_with(|| name.to_vec());
    }
    (number.map_or(Piece::Text(Vec::new()), Piece::Group), len)
}

/// What is between the braces that `text` starts with.
fn braced(text: &[u8]) -> Option<&[u8]> {
    let inside = text.strip_prefix(b"{")?;
    Some(&inside[..memchr::memchr(b'}', inside)?])
}

/// The value of up to `most` digits, and how many there are. A value too large saturates.
fn leading_number(text: &[u8], radix: u32, most: usize) -> (Option<usize>, usize) {
    let digits = text.iter().take(most);
    let digits = digits.map_while(|&byte| char::from(byte).to_digit(radix));
    digits.fold((None, 0), |(value, len): (Option<usize>, usize), digit| {
        let shifted = value.unwrap_or(0).saturating_mul(radix as usize);
        (Some(shifted.saturating_add(digit as usize)), len + 1)
    })
}

/// The value of `HH` or `{HHHH}`, and its length.
fn hex_code(text: &[u8]) -> Option<(usize, usize)> {
    let (digits, len) = match braced(text) {
        Some(inside) => (inside, inside.len() + 2),
        None => (text.get(..2)?, 2),
    };
    let (code, read) = leading_number(digits, 16, usize::MAX);
    code.filter(|_| read == digits.len()).zip(Some(len))
}

/// As in a pattern, a small code is a byte in a single-byte locale, and otherwise a code point.
fn spell(code: usize, locale: &Locale) -> Option<Vec<u8>> {
    match u8::try_from(code) {
        Ok(byte) if locale.encoding() == Encoding::SingleByte => Some(vec![byte]),
        _ => locale.encode(char::from_u32(code.try_into().ok()?)?),
    }
}
