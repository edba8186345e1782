//! Reads the values of options that are numbers, sizes or escaped text.

use std::num::IntErrorKind::{NegOverflow, PosOverflow};

use crate::message::{Message, message};

pub fn invalid_value(option: &str, value: &[u8]) -> Message {
    message!("invalid value '{value}' for '--{option}'", value, option)
}

pub fn utf8<'v>(option: &str, value: &'v [u8]) -> Result<&'v str, Message> {
    str::from_utf8(value).map_err(|_| invalid_value(option, value))
}

/// A decimal number. One too large to hold is as good as the largest.
pub fn parse_number(text: &[u8]) -> Option<i64> {
    match str::from_utf8(text).ok()?.trim_start().parse::<i64>() {
        Ok(number) => Some(number),
        Err(error) if *error.kind() == PosOverflow => Some(i64::MAX),
        Err(error) if *error.kind() == NegOverflow => Some(i64::MIN),
        Err(_) => None,
    }
}

pub fn count_of(option: &str, number: i64) -> Result<usize, Message> {
    usize::try_from(number)
        .map_err(|_| message!("{option} needs a number that is not negative", option))
}

pub fn context_length(number: i64) -> Result<usize, Message> {
    usize::try_from(number)
        .map_err(|_| message!("{number}: invalid context length argument", number))
}

/// A number of bytes, after which `K`, `M` or `G` may come.
pub fn size(option: &str, text: &[u8]) -> Result<u64, Message> {
    let (digits, unit): (&[u8], u64) = match text {
        [digits @ .., b'K'] => (digits, 1 << 10),
        [digits @ .., b'M'] => (digits, 1 << 20),
        [digits @ .., b'G'] => (digits, 1 << 30),
        _ => (text, 1),
    };
    let digits = str::from_utf8(digits)
        .ok()
        .filter(|digits| !digits.starts_with('+'));
    digits
        .and_then(|digits| digits.parse::<u64>().ok()?.checked_mul(unit))
        .ok_or_else(|| invalid_value(option, text))
}

/// Reads `\t`, `\x7F` and their kin. Any other backslash stands for itself.
pub fn unescape(mut text: &[u8]) -> Vec<u8> {
    let hex = |digits: &[u8]| u8::from_str_radix(str::from_utf8(digits).ok()?, 16).ok();
    let mut bytes = Vec::new();
    while let Some(&first) = text.first() {
        let (byte, len) = match text {
            [b'\\', b'x', _, _, ..] if let Some(byte) = hex(&text[2..4]) => (byte, 4),
            [b'\\', b'0', ..] => (0, 2),
            [b'\\', b'\\', ..] => (b'\\', 2),
            [b'\\', b'n', ..] => (b'\n', 2),
            [b'\\', b'r', ..] => (b'\r', 2),
            [b'\\', b't', ..] => (b'\t', 2),
            _ => (first, 1),
        };
        bytes.push(byte);
        text = &text[len..];
    }
    bytes
}
