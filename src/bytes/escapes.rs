//! Reads the escapes in the value of a field.

use std::borrow::Cow;

/// How a value spells the characters that it cannot hold as they are.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Escapes {
    #[default]
    None,
    /// As in JSON. A backslash that starts no escape stands for itself.
    Backslashes,
    /// As in a table, where `""` is one quote.
    DoubledQuotes,
}

impl Escapes {
    /// These escapes, or none if `text` has none of them.
    pub fn if_used_in(self, text: &[u8]) -> Self {
        if self.find(text).is_some() {
            self
        } else {
            Self::None
        }
    }

    fn find(self, text: &[u8]) -> Option<usize> {
        match self {
            Self::None => None,
            Self::Backslashes => memchr::memchr(b'\\', text),
            Self::DoubledQuotes => memchr::memchr(b'"', text),
        }
    }

    /// What `text` spells.
    pub fn text_of(self, text: &[u8]) -> Cow<'_, [u8]> {
        if self == Self::None {
            return text.into();
        }
        let mut spelled = Vec::with_capacity(text.len());
        self.read(text, &mut spelled, |_, _| {});
        spelled.into()
    }

    /// Appends what `text` spells to `out`. After each escape, `on_escape` is given the length of `out`
    /// and how much of `text` has been read.
    pub fn read(self, text: &[u8], out: &mut Vec<u8>, mut on_escape: impl FnMut(usize, usize)) {
        let mut at = 0;
        while let Some(plain_len) = self.find(&text[at..]) {
            out.extend_from_slice(&text[at..at + plain_len]);
            let (character, len) = first_escape(&text[at + plain_len..]);
            out.extend_from_slice(character.encode_utf8(&mut [0; 4]).as_bytes());
            at += plain_len + len;
            on_escape(out.len(), at);
        }
        out.extend_from_slice(&text[at..]);
    }
}

/// The character that `text` starts with, and the length of its spelling.
fn first_escape(text: &[u8]) -> (char, usize) {
    match text {
        [b'"', b'"', ..] => ('"', 2),
        [b'\\', own @ (b'"' | b'\\' | b'/'), ..] => (char::from(*own), 2),
        [b'\\', b'b', ..] => ('\x08', 2),
        [b'\\', b'f', ..] => ('\x0C', 2),
        [b'\\', b'n', ..] => ('\n', 2),
        [b'\\', b'r', ..] => ('\r', 2),
        [b'\\', b't', ..] => ('\t', 2),
        _ if let Some(first) = code_unit(text) => {
            match char::decode_utf16([first].into_iter().chain(code_unit(&text[6..]))).next() {
                Some(Ok(character)) => (character, 6 * character.len_utf16()),
                _ => (char::REPLACEMENT_CHARACTER, 6),
            }
        }
        _ => (char::from(text[0]), 1),
    }
}

/// The number in `\u00e9`.
fn code_unit(text: &[u8]) -> Option<u16> {
    let digits = text.strip_prefix(b"\\u")?.get(..4)?;
    digits.iter().try_fold(0, |unit: u16, &digit| {
        Some(unit << 4 | char::from(digit).to_digit(16)? as u16)
    })
}
