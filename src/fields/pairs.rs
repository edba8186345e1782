//! The `key=value` and `key="a value"` pairs of a line.

use crate::bytes::{Escapes, Span};
use crate::matcher::Region;

fn is_in_key(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || !byte.is_ascii() || b"_-.@/".contains(&byte)
}

/// Each key with its value. A value ends at a blank, unless it is in quotes.
pub fn pairs(line: &[u8]) -> impl Iterator<Item = (Span, Region)> {
    let mut at = 0;
    std::iter::from_fn(move || {
        let sign = at + memchr::memchr(b'=', &line[at..])?;
        let key_len = line[at..sign]
            .iter()
            .rev()
            .take_while(|&&byte| is_in_key(byte))
            .count();
        let start = sign + 1;
        let value = match quoted_len(&line[start..]) {
            Some(len) => {
                at = start + len;
                let span = start + 1..at - 1;
                Region {
                    escapes: Escapes::Backslashes.if_used_in(&line[span.clone()]),
                    span,
                }
            }
            None => {
                at = memchr::memchr2(b' ', b'\t', &line[start..])
                    .map_or(line.len(), |len| start + len);
                Region::from(start..at)
            }
        };
        Some((sign - key_len..sign, value))
    })
}

/// The length of the string that `text` starts with, with both its quotes.
fn quoted_len(text: &[u8]) -> Option<usize> {
    let mut at = usize::from(text.starts_with(b"\""));
    while at > 0 {
        at += memchr::memchr2(b'"', b'\\', text.get(at..)?)?;
        if text[at] == b'"' {
            return Some(at + 1);
        }
        at += 2;
    }
    None
}
