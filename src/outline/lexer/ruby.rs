//! The literals of Ruby, many of which start with a sign that is also an operator, and of Elixir.

use super::rules::{delimited, hash_braces, heredoc_word, long};
use super::scanner::{Heredoc, Kind, Quote, Scanner};
use crate::bytes::each_line;
use crate::outline::words::{is_one_of, is_word, word_len};

const WORDS_BEFORE_VALUES: &[&str] = &[
    "if", "elsif", "unless", "while", "until", "when", "in", "and", "or", "not", "return", "then",
    "else", "do", "case", "yield",
];

/// Whether a literal may start here. After a name, `a /b/` is an argument, and `a / b` a division.
fn expects_value(scanner: &Scanner, sign_len: usize) -> bool {
    if scanner.is_first_on_line() {
        return true;
    }
    let Some(end) = scanner.end_of_last_code() else {
        return false;
    };
    let is_argument = end < scanner.at
        && scanner
            .rest()
            .get(sign_len)
            .is_some_and(|next| !b" \t\r\n=".contains(next));
    match scanner.text[..end] {
        [.., b')' | b']' | b'}' | b'.'] => false,
        // The symbol `:/`.
        [.., before, b':'] if end == scanner.at && !is_word(before) => false,
        [.., before, b'?' | b'!'] if is_word(before) => is_argument,
        [.., last] if is_word(last) => {
            let word = scanner.word_before(end);
            let is_method = !word[0].is_ascii_digit()
                && word[0] != b'$'
                && word != b"def"
                && !scanner.text[..end - word.len()].ends_with(b"@");
            is_one_of(WORDS_BEFORE_VALUES, word) || (is_argument && is_method)
        }
        _ => true,
    }
}

/// `#{a}`, `#@a` and `#$a` in a string.
pub fn interpolation(scanner: &mut Scanner) -> bool {
    match scanner.rest() {
        [b'#', b'@' | b'$', name @ ..]
            if name
                .first()
                .is_some_and(|&first| first.is_ascii_alphabetic() || first == b'_') =>
        {
            scanner.embedded(|scanner| _ = scanner.skip(2 + word_len(name)))
        }
        _ => hash_braces(scanner),
    }
}

fn with_flags(scanner: &mut Scanner) -> bool {
    let len = scanner
        .rest()
        .iter()
        .take_while(|byte| b"imxounesfUr".contains(byte))
        .count();
    scanner.take(scanner.at..scanner.at + len, Kind::String)
}

pub fn regex(scanner: &mut Scanner) -> bool {
    scanner.rest()[0] == b'/'
        && expects_value(scanner, 1)
        && scanner.string(scanner.at, 1, long(b"/").with_code(b"#", interpolation))
        && with_flags(scanner)
}

/// `%w[a b]`, `%r{a}`, `%(a)` and the like.
pub fn percent_literal(scanner: &mut Scanner) -> bool {
    let (letter, opener) = match *scanner.rest() {
        [b'%', letter, opener, ..] if b"qQwWiIrsx".contains(&letter) => (Some(letter), opener),
        [b'%', opener, ..] if opener != b'=' => (None, opener),
        _ => return false,
    };
    if !opener.is_ascii_punctuation() || !expects_value(scanner, 1) {
        return false;
    }
    let mut closer = [0];
    let mut quote = delimited(opener, &mut closer);
    if letter.is_none_or(|letter| !b"qwis".contains(&letter)) {
        quote = quote.with_code(b"#", interpolation);
    }
    scanner.string(scanner.at, 2 + usize::from(letter.is_some()), quote)
        && (letter != Some(b'r') || with_flags(scanner))
}

/// `?a`, `?"` and `?\n`.
pub fn character(scanner: &mut Scanner) -> bool {
    let len = match scanner.rest() {
        [b'?', b'\\', _, ..] => 3,
        [b'?', next, rest @ ..]
            if next.is_ascii_graphic() && !(is_word(*next) && word_len(rest) > 0) =>
        {
            2
        }
        _ => return false,
    };
    !is_word(scanner.before())
        && expects_value(scanner, 1)
        && scanner.take(scanner.at..scanner.at + len, Kind::String)
}

/// The variables `$'` and `$"`, and the methods `` ` `` and `/`.
pub fn name_with_sign(scanner: &mut Scanner) -> bool {
    match scanner.rest() {
        [b'$', b'"' | b'\'' | b'`' | b'/' | b'?' | b'<', ..] => scanner.skip(2),
        [b'`', ..] => {
            (b".:".contains(&scanner.before()) || scanner.text[..scanner.at].ends_with(b"def "))
                && scanner.skip(1)
        }
        _ => false,
    }
}

pub fn heredoc(scanner: &mut Scanner) -> bool {
    let Some(rest) = scanner.rest().strip_prefix(b"<<") else {
        return false;
    };
    let sign_len = usize::from(matches!(rest, [b'~' | b'-', ..]));
    let Some((len, word, quote)) = heredoc_word(&rest[sign_len..]) else {
        return scanner.skip(2);
    };
    let is_like_name = quote.is_some()
        || word[0].is_ascii_uppercase()
        || word[0] == b'_'
        || (sign_len == 1 && !word[0].is_ascii_digit());
    if !is_like_name
        || !expects_value(scanner, 2)
        || scanner.text[..scanner.at].ends_with(b"class ")
    {
        return scanner.skip(2);
    }
    scanner.heredocs.push(Heredoc {
        word,
        may_be_indented: sign_len == 1,
        code: (quote != Some(b'\'')).then_some((b"#", interpolation)),
    });
    scanner.skip(2 + sign_len + len)
}

/// At a line end or the start of the text: `=begin` to `=end`, and all that follows `__END__`.
pub fn document(scanner: &mut Scanner) -> bool {
    let text = scanner.text;
    let start = match scanner.rest() {
        [b'\n', b'=' | b'_', ..] => scanner.at + 1,
        [b'=' | b'_', ..] if scanner.at == 0 => 0,
        _ => return false,
    };
    if text[start..].starts_with(b"__END__") && scanner.line_text_end(start) == start + 7 {
        return scanner.take(start..text.len(), Kind::Comment);
    } else if !text[start..].starts_with(b"=begin") {
        return false;
    }
    let last = each_line(text, start..text.len(), b'\n')
        .find(|line| text[line.clone()].starts_with(b"=end"));
    let end = match last {
        Some(line) => scanner.line_text_end(line.start),
        None => scanner.give_up(),
    };
    scanner.take(start..end, Kind::Comment)
}

/// Elixir's `~r/a/` and `~S"""a"""`. Only one with a small letter holds code.
pub fn sigil(scanner: &mut Scanner) -> bool {
    let [b'~', rest @ ..] = scanner.rest() else {
        return false;
    };
    let name_len = rest
        .iter()
        .take_while(|byte| byte.is_ascii_alphabetic())
        .count();
    let mut closer = [0];
    let quote = match rest[name_len..] {
        _ if name_len == 0 => return false,
        [b'"', b'"', b'"', ..] | [b'\'', b'\'', b'\'', ..] => long(&rest[name_len..name_len + 3]),
        [opener, ..] if b"/|\"'([{<".contains(&opener) => Quote {
            nested_opener: None,
            ..delimited(opener, &mut closer)
        },
        _ => return false,
    };
    let quote = if rest[0].is_ascii_lowercase() {
        quote.with_code(b"#", hash_braces)
    } else {
        quote
    };
    scanner.string(scanner.at, 1 + name_len + quote.closer.len(), quote)
        && scanner.take(
            scanner.at..scanner.at + word_len(scanner.rest()),
            Kind::String,
        )
}

/// Elixir's `?a`, which is no operator anywhere but at the end of a name.
pub fn code_point(scanner: &mut Scanner) -> bool {
    let len = if scanner.rest().starts_with(b"?\\") {
        3
    } else {
        2
    };
    scanner.rest()[0] == b'?'
        && !is_word(scanner.before())
        && scanner.take(scanner.at..scanner.at + len, Kind::String)
}
