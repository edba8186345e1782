//! Splits a file of git's settings into keys and values.

use std::iter::Peekable;

/// A key such as `core.excludesfile` or `includeif.gitdir:~/Work/.path`, in lower case but for its
/// middle part, and its value. A key that stands alone has the value `true`.
pub type Setting = (Vec<u8>, Vec<u8>);

/// The settings in order, up to any fault.
pub fn parse(text: &[u8]) -> Vec<Setting> {
    let text = text.strip_prefix(b"\xEF\xBB\xBF").unwrap_or(text);
    let ends_line = |at: usize| text[at..].starts_with(b"\r\n");
    let kept = (0..text.len()).filter(|&at| !ends_line(at));
    let mut bytes = kept.map(|at| text[at]).peekable();
    let mut settings = Vec::new();
    let mut section = Vec::new();
    while let Some(byte) = bytes.next() {
        match byte {
            b'#' | b';' => skip_line(&mut bytes),
            b'[' => section = read_section(&mut bytes),
            _ if byte.is_ascii_whitespace() => {}
            _ if byte.is_ascii_alphabetic() => {
                let mut key = [&section[..], b".", &[byte.to_ascii_lowercase()]].concat();
                let is_in_key = |&byte: &u8| byte.is_ascii_alphanumeric() || byte == b'-';
                while let Some(byte) = bytes.next_if(is_in_key) {
                    key.push(byte.to_ascii_lowercase());
                }
                while bytes.next_if(|byte| b" \t".contains(byte)).is_some() {}
                let value = match bytes.next_if_eq(&b'=') {
                    Some(_) => read_value(&mut bytes),
                    None => b"true".into(),
                };
                settings.push((key, value));
            }
            _ => break,
        }
    }
    settings
}

fn skip_line(bytes: &mut impl Iterator<Item = u8>) {
    bytes.find(|&byte| byte == b'\n');
}

/// Turns `name "Sub"]` into `name.Sub`.
fn read_section(bytes: &mut impl Iterator<Item = u8>) -> Vec<u8> {
    let mut section = Vec::new();
    let mut is_quoted = false;
    while let Some(byte) = bytes.next() {
        match byte {
            b'"' => {
                is_quoted = !is_quoted;
                section.extend(is_quoted.then_some(b'.'));
            }
            b'\\' if is_quoted => section.extend(bytes.next()),
            _ if is_quoted => section.push(byte),
            b']' => break,
            _ if byte.is_ascii_whitespace() => {}
            _ => section.push(byte.to_ascii_lowercase()),
        }
    }
    section
}

/// A value without its quotes, its escapes, the space around it and the comment after it.
fn read_value(bytes: &mut Peekable<impl Iterator<Item = u8>>) -> Vec<u8> {
    let mut value = Vec::new();
    let mut is_quoted = false;
    let mut len_before_space = 0;
    while let Some(byte) = bytes.next_if(|&byte| byte != b'\n') {
        match byte {
            b'#' | b';' if !is_quoted => {
                skip_line(bytes);
                break;
            }
            _ if byte.is_ascii_whitespace() && !is_quoted => {
                value.extend((!value.is_empty()).then_some(byte));
                continue;
            }
            b'"' => is_quoted = !is_quoted,
            b'\\' => value.extend(match bytes.next() {
                // The value goes on in the next line.
                Some(b'\n') => None,
                Some(b'n') => Some(b'\n'),
                Some(b't') => Some(b'\t'),
                Some(b'b') => Some(8),
                other => other,
            }),
            _ => value.push(byte),
        }
        len_before_space = value.len();
    }
    value.truncate(len_before_space);
    value
}

pub fn is_true(value: &[u8]) -> bool {
    let number = String::from_utf8_lossy(value).parse::<i64>();
    matches!(&value.to_ascii_lowercase()[..], b"true" | b"yes" | b"on")
        || number.is_ok_and(|number| number != 0)
}
