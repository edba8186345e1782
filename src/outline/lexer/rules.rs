//! The rules that several languages share.

use super::scanner::{Escapes, Heredoc, Kind, Quote, Reader, Scanner};
use crate::bytes::{each_line, line_end};
use crate::outline::words::{is_word, word_len};

/// A string on one line, with backslashes.
pub const fn short(closer: &[u8]) -> Quote<'_> {
    Quote {
        closer,
        nested_opener: None,
        escapes: Escapes::Backslash,
        spans_lines: false,
        code: None,
    }
}

pub const fn long(closer: &[u8]) -> Quote<'_> {
    Quote {
        spans_lines: true,
        ..short(closer)
    }
}

pub const fn raw(closer: &[u8]) -> Quote<'_> {
    Quote {
        escapes: Escapes::None,
        ..long(closer)
    }
}

impl Quote<'_> {
    pub const fn with_code(self, stops: &'static [u8], read: Reader) -> Self {
        Self {
            code: Some((stops, read)),
            ..self
        }
    }

    pub const fn with_escapes(self, escapes: Escapes) -> Self {
        Self { escapes, ..self }
    }
}

/// The length of the run of `byte` that `text` starts with.
pub fn run_len(text: &[u8], byte: u8) -> usize {
    text.iter().take_while(|&&own| own == byte).count()
}

/// A string between a bracket and its partner, or between two of any other sign.
pub fn delimited(opener: u8, closer: &mut [u8; 1]) -> Quote<'_> {
    let partner = b"([{<"
        .iter()
        .position(|&own| own == opener)
        .map(|index| b")]}>"[index]);
    closer[0] = partner.unwrap_or(opener);
    Quote {
        nested_opener: partner.map(|_| opener),
        ..long(closer)
    }
}

/// The length of the literal `'a'` or `'\n'` that `text` starts with. Any other `'` may be a lifetime, a
/// prime or an apostrophe.
pub fn character_len(text: &[u8]) -> Option<usize> {
    const LONGEST: usize = 14;
    let inner = match text.strip_prefix(b"'")? {
        [b'\\', _, rest @ ..] => {
            2 + rest
                .iter()
                .take(LONGEST)
                .take_while(|byte| !b"'\n".contains(byte))
                .count()
        }
        [] | [b'\n', ..] => return None,
        [_, rest @ ..] => {
            1 + rest
                .iter()
                .take(3)
                .take_while(|&&byte| byte & 0xC0 == 0x80)
                .count()
        }
    };
    (text.get(1 + inner) == Some(&b'\'')).then_some(inner + 2)
}

pub fn character(scanner: &mut Scanner) -> bool {
    character_len(scanner.rest())
        .is_some_and(|len| scanner.take(scanner.at..scanner.at + len, Kind::String))
}

/// Outside a string, a backslash takes away the meaning of the next byte.
pub fn escaped_byte(scanner: &mut Scanner) -> bool {
    scanner.rest()[0] == b'\\' && scanner.skip(2)
}

/// A `#` that starts a word starts a comment.
pub fn spaced_comment(scanner: &mut Scanner) -> bool {
    scanner.rest()[0] == b'#'
        && scanner.before().is_ascii_whitespace()
        && scanner.take_line_comment()
}

pub fn shebang(scanner: &mut Scanner) -> bool {
    scanner.rest().starts_with(b"#!") && scanner.take_line_comment()
}

/// Where prose is common, a quote opens a string only at the start of a word, and if its line closes it.
/// In double quotes, a backslash continues the line.
pub fn closed_on_line(scanner: &mut Scanner, code: Option<(&'static [u8], Reader)>) -> bool {
    let rest = scanner.rest();
    if !b"\"'".contains(&rest[0]) || (rest[0] == b'\'' && is_word(scanner.before())) {
        return false;
    }
    let escapes = if rest[0] == b'"' {
        Escapes::Backslash
    } else {
        Escapes::None
    };
    let is_continued = |end: usize| {
        escapes == Escapes::Backslash
            && matches!(rest[..=end], [.., b'\\', b'\n'] | [.., b'\\', b'\r', b'\n'])
    };
    let is_closed = memchr::memchr2_iter(rest[0], b'\n', rest)
        .skip(1)
        .find(|&end| !is_continued(end))
        .is_some_and(|end| rest[end] == rest[0]);
    is_closed
        && scanner.string(
            scanner.at,
            1,
            Quote {
                code,
                escapes,
                ..short(&rest[..1])
            },
        )
}

/// `${...}` in a string.
pub fn dollar_braces(scanner: &mut Scanner) -> bool {
    scanner.rest().starts_with(b"${") && scanner.embedded_until(2, b'}')
}

/// The same, or `$name`.
pub fn dollar_name(scanner: &mut Scanner) -> bool {
    match scanner.rest() {
        [b'$', name @ ..]
            if name
                .first()
                .is_some_and(|&first| first.is_ascii_alphabetic() || first == b'_') =>
        {
            let len = name
                .iter()
                .take_while(|&&byte| is_word(byte) && byte != b'$')
                .count();
            scanner.embedded(|scanner| _ = scanner.skip(1 + len))
        }
        _ => dollar_braces(scanner),
    }
}

/// `#{...}` in a string.
pub fn hash_braces(scanner: &mut Scanner) -> bool {
    scanner.rest().starts_with(b"#{") && scanner.embedded_until(2, b'}')
}

/// `{value:format}` in a string of Python or C#. The format is text, and may hold more fields.
pub fn format_field(scanner: &mut Scanner) -> bool {
    if scanner.rest().starts_with(b"{{") {
        return scanner.skip(2);
    }
    scanner.embedded(|scanner| {
        scanner.skip(1);
        scanner.code_until(b"}:!");
        while let [b'!', next, ..] = scanner.rest()
            && !(b"rsa".contains(next) && matches!(scanner.rest().get(2), Some(b'}' | b':')))
        {
            scanner.skip(1);
            scanner.code_until(b"}:!");
        }
        if scanner.rest().starts_with(b"}") {
            scanner.skip(1);
        } else {
            let format = short(b"}")
                .with_escapes(Escapes::None)
                .with_code(b"{", format_field);
            scanner.nested(|scanner| _ = scanner.string_text(scanner.at, format));
        }
    })
}

/// `[[...]]` or `[==[...]==]`, whose first bracket is `skipped` bytes on.
pub fn long_bracket(scanner: &mut Scanner, skipped: usize, kind: Kind) -> bool {
    let Some(rest) = scanner.rest()[skipped..].strip_prefix(b"[") else {
        return false;
    };
    let level = run_len(rest, b'=');
    if rest.get(level) != Some(&b'[') {
        return false;
    }
    let start = scanner.at;
    let end = scanner.after(
        start + skipped + level + 2,
        &[b"]", &rest[..level], b"]"].concat(),
    );
    scanner.take(start..end, kind)
}

/// The word that names a here-document at the start of `text`: its length with any quotes, itself, and
/// its quote.
pub fn heredoc_word(text: &[u8]) -> Option<(usize, &[u8], Option<u8>)> {
    const LONGEST: usize = 80;
    match *text {
        [quote @ (b'"' | b'\'' | b'`'), ref rest @ ..] => {
            let len = rest
                .iter()
                .take(LONGEST)
                .position(|&byte| byte == quote || byte == b'\n')?;
            (rest[len] == quote).then_some((len + 2, &rest[..len], Some(quote)))
        }
        _ => Some(word_len(text))
            .filter(|&len| len > 0)
            .map(|len| (len, &text[..len], None)),
    }
}

/// At a line end: reads the here-documents that the line has announced.
pub fn heredoc_bodies(scanner: &mut Scanner) -> bool {
    if scanner.heredocs.is_empty() || scanner.rest()[0] != b'\n' {
        return false;
    }
    for heredoc in std::mem::take(&mut scanner.heredocs) {
        scanner.at = line_end(scanner.text, scanner.at, b'\n');
        heredoc_body(scanner, &heredoc, <[u8]>::is_empty);
    }
    true
}

/// Reads from the start of a line to the end of the closing word. `may_follow` judges the rest of that
/// word's line.
pub fn heredoc_body(scanner: &mut Scanner, heredoc: &Heredoc, may_follow: fn(&[u8]) -> bool) {
    let text = scanner.text;
    let start = scanner.at;
    let end = each_line(text, start..text.len(), b'\n').find_map(|line| {
        let own = text[line.clone()].trim_ascii_end();
        let body = if heredoc.may_be_indented {
            own.trim_ascii_start()
        } else {
            own
        };
        let after = body
            .strip_prefix(heredoc.word)
            .filter(|after| may_follow(after))?;
        Some(line.start + own.len() - after.len())
    });
    let end = end.unwrap_or_else(|| scanner.give_up());
    let escapes = if heredoc.code.is_some() {
        Escapes::Backslash
    } else {
        Escapes::None
    };
    let quote = Quote {
        code: heredoc.code,
        escapes,
        ..long(b"")
    };
    scanner.compound(start, Kind::String, |scanner| {
        scanner.within(end, |scanner| _ = scanner.string_text(start, quote))
    });
}
