//! The rules of HTML, XML, CSS and the formats for settings, where most quotes are only prose.

use super::rules::{closed_on_line, long, raw};
use super::scanner::{Escapes, Kind, Lexis, Scanner};
use crate::bytes::{each_line, line_end, line_start};
use crate::outline::words::word_len;

/// Reads a tag, the values of whose attributes are strings. Returns its name, if it opens an element.
fn read_tag<'t>(scanner: &mut Scanner<'t>) -> Option<&'t [u8]> {
    let rest = scanner.rest();
    if rest.starts_with(b"<![CDATA[") {
        let end = scanner.after(scanner.at, b"]]>");
        scanner.take(scanner.at..end, Kind::String);
        return None;
    }
    scanner.skip(1);
    if !rest.get(1).is_some_and(|first| {
        first.is_ascii_alphabetic() || b"!?_".contains(first) || !first.is_ascii()
    }) {
        return None;
    }
    loop {
        let inside = scanner.rest();
        let len = inside.iter().position(|byte| b"<>\"'".contains(byte))?;
        scanner.skip(len);
        let follows_equals = inside[..len].trim_ascii_end().ends_with(b"=") || rest[1] == b'!';
        match inside[len] {
            b'<' => return None,
            b'>' => {
                return Some(&rest[1..=word_len(&rest[1..])])
                    .filter(|_| scanner.before() != b'/' && scanner.skip(1));
            }
            _ if follows_equals => scanner.string(scanner.at, 1, raw(&inside[len..=len])),
            _ => scanner.skip(1),
        };
    }
}

pub fn xml_tag(scanner: &mut Scanner) -> bool {
    read_tag(scanner);
    true
}

/// The same, and the text of `<script>` and `<style>` in those languages.
pub fn html_tag(scanner: &mut Scanner, script: &'static Lexis, style: &'static Lexis) -> bool {
    let (name, lexis) = match read_tag(scanner) {
        Some(name) if name.eq_ignore_ascii_case(b"script") => (name, script),
        Some(name) if name.eq_ignore_ascii_case(b"style") => (name, style),
        _ => return true,
    };
    let rest = scanner.rest();
    let closes = |&at: &usize| {
        rest[at + 2..]
            .get(..name.len())
            .is_some_and(|own| own.eq_ignore_ascii_case(name))
    };
    let end = scanner.at
        + memchr::memmem::find_iter(rest, b"</")
            .find(closes)
            .unwrap_or(rest.len());
    let outer = std::mem::replace(&mut scanner.lexis, lexis);
    scanner.within(end, |scanner| scanner.code_before(end));
    scanner.lexis = outer;
    true
}

/// The `//` in `url(http://a)` starts no comment.
pub fn bare_url(scanner: &mut Scanner) -> bool {
    let [b'(', rest @ ..] = scanner.rest() else {
        return false;
    };
    scanner.word_before(scanner.at) == b"url"
        && scanner.skip(
            1 + rest
                .iter()
                .take_while(|byte| !b")\"'\n".contains(byte))
                .count(),
        )
}

/// In YAML a quote counts only at the start of a value.
pub fn yaml_string(scanner: &mut Scanner) -> bool {
    let quote = match scanner.rest()[0] {
        b'"' => long(b"\""),
        b'\'' => long(b"'").with_escapes(Escapes::Doubling),
        _ => return false,
    };
    let before = &scanner.text[..scanner.at];
    let starts_value = match before.trim_ascii_end() {
        [.., b'[' | b'{'] => true,
        // A comma may also be in the middle of a sentence.
        [.., b','] => scanner.text[scanner.at..]
            .iter()
            .take(200)
            .take_while(|&&byte| byte != b'\n')
            .skip(1)
            .any(|&byte| byte == quote.closer[0]),
        [.., b':'] | [.., b' ' | b'\n', b'-'] | [b'-'] => scanner.before().is_ascii_whitespace(),
        _ => scanner.is_first_on_line(),
    };
    starts_value && scanner.string(scanner.at, 1, quote)
}

/// The lines below `key: |`, as far as they are deeper than the key.
pub fn yaml_block(scanner: &mut Scanner) -> bool {
    let [b'|' | b'>', rest @ ..] = scanner.rest() else {
        return false;
    };
    let text = scanner.text;
    let signs = rest
        .iter()
        .take_while(|byte| b"+-0123456789 \r".contains(byte))
        .count();
    if rest.get(signs) != Some(&b'\n') || !matches!(text[..scanner.at], [.., b':' | b'-', b' ']) {
        return false;
    }
    let key_line = &text[line_start(text, scanner.at, b'\n')..scanner.at];
    let lead = key_line
        .iter()
        .take_while(|byte| b" -".contains(byte))
        .count();
    let key_depth = if lead == key_line.len() {
        lead.saturating_sub(2)
    } else {
        lead
    };
    let start = line_end(text, scanner.at, b'\n');
    let mut end = start;
    for line in each_line(text, start..text.len(), b'\n') {
        let own = text[line.clone()].trim_ascii_end();
        match own.iter().position(|&byte| byte != b' ') {
            None => {}
            Some(depth) if depth > key_depth => end = line.start + own.len(),
            Some(_) => break,
        }
    }
    scanner.take(start..end, Kind::String)
}

pub fn ini_comment(scanner: &mut Scanner) -> bool {
    b"#;".contains(&scanner.rest()[0]) && scanner.is_first_on_line() && scanner.take_line_comment()
}

pub fn string_on_line(scanner: &mut Scanner) -> bool {
    closed_on_line(scanner, None)
}
