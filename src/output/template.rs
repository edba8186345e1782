//! The templates of `--replace`.

use crate::bytes::append_span;
use crate::locale::Locale;
use crate::matcher::Match;
use crate::message::{Message, message};

#[derive(Debug, PartialEq, Eq)]
enum Piece {
    Text(Vec<u8>),
    /// Group 0 is the whole match.
    Group(usize),
}

#[derive(Debug)]
pub struct Template {
    pieces: Vec<Piece>,
    /// The same in UTF-8, where the locale spells it otherwise.
    for_decoded: Option<Box<Self>>,
}

impl Template {
    pub fn parse(mut text: &[u8], locale: &Locale) -> Result<Self, Message> {
        // In some charsets the second byte of a character looks like a backslash.
        let char_len = |text: &[u8]| {
            if text[0] >= 0x80 && locale.needs_transcoding() {
                locale.transcode_char(text, &mut Vec::new())
            } else {
                1
            }
        };
        let digit = |byte: &u8| usize::from(byte - b'0');
        let mut pieces = Vec::new();
        while !text.is_empty() {
            let (piece, len) = match text {
                [b'&', ..] => (Piece::Group(0), 1),
                [b'\\'] => {
                    return Err(message!(
                        r"the replacement ends in a backslash; write \\ for a backslash itself"
                    ));
                }
                [b'\\', tens @ b'0'..=b'9', ones @ b'0'..=b'9', ..] => {
                    (Piece::Group(10 * digit(tens) + digit(ones)), 3)
                }
                [b'\\', ones @ b'0'..=b'9', ..] => (Piece::Group(digit(ones)), 2),
                [b'\\', b'n', ..] => (Piece::Text(vec![b'\n']), 2),
                [b'\\', b'r', ..] => (Piece::Text(vec![b'\r']), 2),
                [b'\\', b't', ..] => (Piece::Text(vec![b'\t']), 2),
                [b'\\', quoted @ ..] => (
                    Piece::Text(quoted[..char_len(quoted)].to_vec()),
                    1 + char_len(quoted),
                ),
                _ => (Piece::Text(text[..char_len(text)].to_vec()), char_len(text)),
            };
            match (pieces.last_mut(), piece) {
                (Some(Piece::Text(last)), Piece::Text(more)) => last.extend(more),
                (_, piece) => pieces.push(piece),
            }
            text = &text[len..];
        }
        let convert = |piece: &Piece| match piece {
            Piece::Text(text) => Piece::Text(locale.to_utf8(text)),
            Piece::Group(number) => Piece::Group(*number),
        };
        let for_decoded = (!locale.is_utf8()).then(|| {
            Box::new(Self {
                pieces: pieces.iter().map(convert).collect(),
                for_decoded: None,
            })
        });
        Ok(Self {
            pieces,
            for_decoded,
        })
    }

    /// Decoded text is UTF-8 in every locale, and so must its replacements be.
    pub fn for_text(&self, is_decoded: bool) -> &Self {
        self.for_decoded
            .as_deref()
            .filter(|_| is_decoded)
            .unwrap_or(self)
    }

    pub fn highest_group(&self) -> usize {
        let number = |piece: &Piece| match piece {
            Piece::Group(number) => *number,
            Piece::Text(_) => 0,
        };
        self.pieces.iter().map(number).max().unwrap_or(0)
    }

    /// Appends the replacement for a match in `text`.
    #[inline]
    pub fn expand(&self, text: &[u8], found: &Match, out: &mut Vec<u8>) {
        for piece in &self.pieces {
            match piece {
                Piece::Text(own) => out.extend_from_slice(own),
                Piece::Group(number) => {
                    if let Some(span) = found.group(*number) {
                        append_span(text, span, out);
                    }
                }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::matcher::Matches;
    use crate::testing::{self, Random};

    fn expand(template: &[u8]) -> Option<Vec<u8>> {
        let template = Template::parse(template, testing::locale(c"C")?).ok()?;
        let mut matches = Matches::default();
        matches.push_with_groups(0..3, &[Some(1..2)]);
        let mut reader = matches.reader();
        reader.focus(0..3);
        let mut out = Vec::new();
        template.expand(b"abc", &reader.next()?, &mut out);
        Some(out)
    }

    #[test]
    fn expands_each_kind_of_piece() {
        assert_eq!(
            expand(br"[&|\0|\1|\011|\11|\7|\&|\\|\q|\t]").unwrap(),
            b"[abc|abc|b|b1|||&|\\|q|\t]"
        );
    }

    #[test]
    fn only_a_lone_final_backslash_is_refused_and_quoting_keeps_any_text() {
        for mut random in Random::cases(5000) {
            let text: Vec<u8> = (0..random.below(10))
                .map(|_| *random.pick(b"\\\\&019nx\xFF"))
                .collect();
            let final_backslashes = text.iter().rev().take_while(|&&byte| byte == b'\\').count();
            assert_eq!(
                expand(&text).is_some(),
                final_backslashes % 2 == 0,
                "{text:?}"
            );
            let quoted: Vec<u8> = text
                .iter()
                .flat_map(|&byte| {
                    if b"\\&".contains(&byte) {
                        vec![b'\\', byte]
                    } else {
                        vec![byte]
                    }
                })
                .collect();
            assert_eq!(expand(&quoted), Some(text));
        }
    }
}
