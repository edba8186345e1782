//! The forms of text that hide matches, and the hint for each.

use memchr::memchr;

use crate::input::Head;
use crate::message::{Message, message};
use crate::query::PatternFileForm;

/// What may explain that an input has no match, the least likely first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Cause {
    SeparateAccents,
    InvalidByte,
    NotUtf8,
    Escapes,
    Packed,
    /// The input is in this format, which we cannot read.
    Foreign(&'static str),
    /// The input looks like the UTF-16 that has this label.
    UnmarkedUtf16(&'static str),
    Decoded,
}

impl Cause {
    pub fn hint(self, name: &[u8]) -> Message {
        match self {
            Self::SeparateAccents => message!(
                "{name}: hint: accents are stored as separate marks, unlike those in the pattern; use --ignore-accents, or convert it to NFC",
                name
            ),
            Self::NotUtf8 => message!(
                "{name}: hint: is not UTF-8, as the pattern is; use --encoding, for example --encoding=windows-1252",
                name
            ),
            Self::InvalidByte => message!(
                "{name}: hint: is not UTF-8, which hides a match; use --encoding, for example --encoding=windows-1252",
                name
            ),
            Self::Escapes => message!(
                "{name}: hint: has colour codes, which hide a match; use --ansi",
                name
            ),
            Self::Packed => message!("{name}: hint: is compressed; use --decompress", name),
            Self::Foreign(format) => message!(
                "{name}: hint: is in {format} format, which may hide its text; use --pre with a program that prints it",
                name,
                format
            ),
            Self::UnmarkedUtf16(label) => message!(
                "{name}: hint: is not UTF-8 but looks like UTF-16; use --encoding={label}",
                name,
                label
            ),
            Self::Decoded => message!(
                "{name}: hint: was read as UTF-16 or UTF-32, which hides a match in its bytes; use -U",
                name
            ),
        }
    }
}

pub fn lone_returns(name: &[u8]) -> Message {
    message!(
        r"{name}: hint: lines end in a carriage return alone, so all are one line; pass it through tr '\r' '\n'",
        name
    )
}

/// The hint for a file of patterns, if the `head` of an input shows that it was saved otherwise.
pub fn pattern_file_hint(name: &[u8], form: PatternFileForm, head: Head) -> Option<Message> {
    // The head may end inside a character.
    let is_cut = |error: simdutf8::compat::Utf8Error| error.error_len().is_none();
    let is_utf8 = || simdutf8::compat::from_utf8(head.0).err().is_none_or(is_cut);
    match form {
        _ if head.0.is_empty() => None,
        PatternFileForm::LoneReturns if memchr(b'\r', head.0).is_none() => Some(lone_returns(name)),
        PatternFileForm::Crlf if !head.has_crlf() => Some(message!(
            "{name}: hint: has CRLF line ends, but the input does not; use --crlf",
            name
        )),
        PatternFileForm::NotUtf8 if !head.0.is_ascii() && is_utf8() => Some(message!(
            "{name}: hint: is not UTF-8, as the input is; convert it with iconv",
            name
        )),
        PatternFileForm::LoneReturns | PatternFileForm::Crlf | PatternFileForm::NotUtf8 => None,
    }
}
