//! The rules of C and C++, C#, Rust, Swift, Scala and Dart that no table can say.

use super::rules::{character_len, dollar_name, format_field, long, raw, run_len, short};
use super::scanner::{Escapes, Kind, Quote, Scanner};
use crate::bytes::line_end;
use crate::outline::words::{is_one_of, is_word};

/// The word before the scanner's place, if it is one of `prefixes`.
fn prefix<'t>(scanner: &Scanner<'t>, prefixes: &[&str]) -> &'t [u8] {
    Some(scanner.word_before(scanner.at))
        .filter(|word| is_one_of(prefixes, word))
        .unwrap_or_default()
}

/// In C, a backslash at the end of a line continues even a comment.
pub fn continued_comment(scanner: &mut Scanner) -> bool {
    if !scanner.rest().starts_with(b"//") {
        return false;
    }
    let mut end = scanner.line_text_end(scanner.at);
    while scanner.text[end - 1] == b'\\' && end < scanner.text.len() {
        end = scanner.line_text_end(line_end(scanner.text, end, b'\n'));
    }
    scanner.take(scanner.at..end, Kind::Comment)
}

pub fn c_string(scanner: &mut Scanner) -> bool {
    /// The standard's limit on the `x` of `R"x(...)x"`.
    const LONGEST_DELIMITER: usize = 16;
    let [b'"', rest @ ..] = scanner.rest() else {
        return false;
    };
    let prefix = prefix(
        scanner,
        &["L", "u", "U", "u8", "R", "LR", "uR", "UR", "u8R"],
    );
    let start = scanner.at - prefix.len();
    let delimiter_len = || {
        rest.iter()
            .take(LONGEST_DELIMITER + 1)
            .position(|byte| b"( \"\\\n".contains(byte))
    };
    match prefix.ends_with(b"R").then(delimiter_len).flatten() {
        Some(len) if rest[len] == b'(' => {
            scanner.string(start, len + 2, raw(&[b")", &rest[..len], b"\""].concat()))
        }
        _ => scanner.string(start, 1, short(b"\"")),
    }
}

/// `'a'` and `'abcd'`, but not the separators in `0xFFFF'FFFF`.
pub fn c_character(scanner: &mut Scanner) -> bool {
    let rest = scanner.rest();
    if rest[0] != b'\'' {
        return false;
    }
    let word = scanner.word_before(scanner.at);
    let prefix = prefix(scanner, &["L", "u", "U", "u8"]);
    if word.first().is_some_and(u8::is_ascii_digit) {
        return scanner.skip(
            rest.iter()
                .take_while(|&&byte| is_word(byte) || byte == b'\'')
                .count(),
        );
    }
    let several = || {
        Some(
            2 + rest[1..]
                .iter()
                .take(9)
                .position(|byte| b"'\n".contains(byte))?,
        )
        .filter(|&len| rest[len - 1] == b'\'' && word == prefix)
    };
    let len = character_len(rest).or_else(several);
    len.is_some_and(|len| scanner.take(scanner.at - prefix.len()..scanner.at + len, Kind::String))
}

/// `"a"`, `@"a"`, `"""a"""`, and each of them with `$`.
pub fn c_sharp_string(scanner: &mut Scanner) -> bool {
    let rest = scanner.rest();
    let quotes = run_len(rest, b'"');
    if quotes == 0 {
        return false;
    }
    let before = &scanner.text[..scanner.at];
    let prefix = &before[before.len()
        - before
            .iter()
            .rev()
            .take_while(|byte| b"@$".contains(byte))
            .count()..];
    let quote = match quotes {
        _ if prefix.contains(&b'@') => long(b"\"").with_escapes(Escapes::Doubling),
        3.. => raw(&rest[..quotes]),
        _ => short(b"\""),
    };
    let quote = match memchr::memchr_iter(b'$', prefix).count() {
        0 => quote,
        1 => quote.with_code(b"{", format_field),
        _ => quote.with_code(b"{", |scanner| {
            scanner.rest().starts_with(b"{{") && scanner.embedded_until(2, b'}')
        }),
    };
    scanner.string(scanner.at - prefix.len(), quote.closer.len(), quote)
}

/// `"a"`, `b"a"`, `r#"a"#` and `b'a'`.
pub fn rust_literal(scanner: &mut Scanner) -> bool {
    let at = scanner.at;
    if let Some(len) = character_len(scanner.rest()) {
        return scanner.take(at - prefix(scanner, &["b"]).len()..at + len, Kind::String);
    } else if scanner.rest()[0] != b'"' {
        return false;
    }
    let hashes = scanner.text[..at]
        .iter()
        .rev()
        .take_while(|&&byte| byte == b'#')
        .count();
    match scanner.word_before(at - hashes) {
        word @ (b"r" | b"br" | b"cr") => {
            let closer = [b"\"", &scanner.text[at - hashes..at]].concat();
            scanner.string(at - hashes - word.len(), 1, raw(&closer))
        }
        _ => scanner.string(at - prefix(scanner, &["b", "c"]).len(), 1, long(b"\"")),
    }
}

/// `"a \(b)"` and `"""a"""`, and `#"a \#(b)"#`.
pub fn swift_string(scanner: &mut Scanner) -> bool {
    let rest = scanner.rest();
    if rest[0] != b'"' {
        return false;
    }
    let at = scanner.at;
    let hashes = scanner.text[..at]
        .iter()
        .rev()
        .take_while(|&&byte| byte == b'#')
        .count();
    let quotes = if rest.starts_with(b"\"\"\"") && !rest.starts_with(b"\"\"\"#") {
        3
    } else {
        1
    };
    let closer = [&rest[..quotes], &scanner.text[at - hashes..at]].concat();
    let quote = match hashes {
        0 => long(&closer).with_code(b"\\", |scanner| {
            scanner.rest().starts_with(b"\\(") && scanner.embedded_until(2, b')')
        }),
        _ => raw(&closer).with_code(b"\\", |scanner| {
            let hashes = run_len(&scanner.rest()[1..], b'#');
            hashes > 0
                && scanner.rest().get(1 + hashes) == Some(&b'(')
                && scanner.embedded_until(hashes + 2, b')')
        }),
    };
    scanner.string(
        at - hashes,
        quotes,
        Quote {
            spans_lines: quotes == 3,
            ..quote
        },
    )
}

/// A raw string of Kotlin or Scala may end in more than three quotes.
fn with_last_quotes(scanner: &mut Scanner) -> bool {
    scanner.take(
        scanner.at..scanner.at + run_len(scanner.rest(), b'"'),
        Kind::String,
    )
}

pub fn kotlin_raw_string(scanner: &mut Scanner) -> bool {
    scanner.rest().starts_with(b"\"\"\"")
        && scanner.string(scanner.at, 3, raw(b"\"\"\"").with_code(b"$", dollar_name))
        && with_last_quotes(scanner)
}

/// Only a string with a prefix, such as `s"a $b"`, holds code.
pub fn scala_string(scanner: &mut Scanner) -> bool {
    let rest = scanner.rest();
    if rest[0] != b'"' {
        return false;
    }
    let prefix = scanner.word_before(scanner.at);
    let is_long = rest.starts_with(b"\"\"\"");
    let mut quote = if is_long {
        raw(b"\"\"\"")
    } else {
        short(b"\"")
    };
    if !prefix.is_empty() {
        quote = quote.with_code(b"$", |scanner| match scanner.rest() {
            [_, b'$' | b'"', ..] => scanner.skip(2),
            _ => dollar_name(scanner),
        });
    }
    scanner.string(scanner.at - prefix.len(), quote.closer.len(), quote)
        && (!is_long || with_last_quotes(scanner))
}

pub fn dart_string(scanner: &mut Scanner) -> bool {
    let rest = scanner.rest();
    if !b"\"'".contains(&rest[0]) {
        return false;
    }
    let quote = if rest.starts_with(&[rest[0]; 3]) {
        long(&rest[..3])
    } else {
        short(&rest[..1])
    };
    match prefix(scanner, &["r"]) {
        [] => scanner.string(
            scanner.at,
            quote.closer.len(),
            quote.with_code(b"$", dollar_name),
        ),
        _ => scanner.string(
            scanner.at - 1,
            quote.closer.len(),
            quote.with_escapes(Escapes::None),
        ),
    }
}

/// Zig's `\\text`, which lasts to the end of its line.
pub fn line_string(scanner: &mut Scanner) -> bool {
    scanner.rest().starts_with(b"\\\\")
        && scanner.take(scanner.at..scanner.line_text_end(scanner.at), Kind::String)
}

/// A name in backquotes may hold anything, as the names of Kotlin's tests do.
pub fn quoted_name(scanner: &mut Scanner) -> bool {
    let [b'`', rest @ ..] = scanner.rest() else {
        return false;
    };
    memchr::memchr2(b'`', b'\n', rest).is_some_and(|len| rest[len] == b'`' && scanner.skip(len + 2))
}
