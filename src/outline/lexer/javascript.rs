//! The regular expressions and the JSX of JavaScript and TypeScript.

use super::rules::raw;
use super::scanner::{Kind, Scanner};
use crate::outline::words::{is_one_of, is_word, word_len};

const WORDS_BEFORE_VALUES: &[&str] = &[
    "return",
    "typeof",
    "case",
    "in",
    "of",
    "void",
    "delete",
    "throw",
    "new",
    "else",
    "do",
    "yield",
    "await",
    "default",
    "instanceof",
];

/// Whether a value may start here, so that `/` is no division and `<` no comparison.
fn expects_value(scanner: &Scanner) -> bool {
    let Some(end) = scanner.end_of_last_code() else {
        return false;
    };
    match scanner.text[..end] {
        [.., b'+', b'+'] | [.., b'-', b'-'] | [.., b')' | b']'] => false,
        // TypeScript's `a! / b`.
        [.., before, b'!'] => !is_word(before) && !b")]".contains(&before),
        [.., last] if is_word(last) => {
            let word = scanner.word_before(end);
            is_one_of(WORDS_BEFORE_VALUES, word)
                && !scanner.text[..end - word.len()].ends_with(b".")
        }
        _ => true,
    }
}

pub fn regex(scanner: &mut Scanner) -> bool {
    if scanner.rest()[0] != b'/' || scanner.at < scanner.futile_until || !expects_value(scanner) {
        return false;
    }
    let text = scanner.text;
    let mut at = scanner.at + 1;
    let mut is_in_class = false;
    loop {
        match text.get(at) {
            None | Some(b'\n') => {
                scanner.futile_until = at;
                return false;
            }
            Some(b'/') if !is_in_class => {
                return scanner.take(scanner.at..at + 1 + word_len(&text[at + 1..]), Kind::String);
            }
            Some(b'\\') => at += 1,
            Some(bracket @ (b'[' | b']')) => is_in_class = *bracket == b'[',
            Some(_) => {}
        }
        at += 1;
    }
}

/// An element, with all that is in it.
pub fn jsx(scanner: &mut Scanner) -> bool {
    let [b'<', rest @ ..] = scanner.rest() else {
        return false;
    };
    let name_len = word_len(rest);
    let after_name = rest[name_len..].trim_ascii_start();
    // `<T,>(a: T) => a` and `<T extends U>(a: T) => a` are generic functions, and `<T>(a: T) => T` a type.
    let is_generic = after_name.starts_with(b",")
        || after_name.starts_with(b"extends ")
        || after_name.starts_with(b"=")
        || (name_len == 1 && rest[0].is_ascii_uppercase() && after_name.starts_with(b">("));
    let is_tag = rest
        .first()
        .is_some_and(|first| first.is_ascii_alphabetic() || b">_$".contains(first));
    if !is_tag
        || is_generic
        || scanner.before() == b'<'
        || !scanner.may_nest()
        || !expects_value(scanner)
    {
        return false;
    }
    scanner.compound(scanner.at, Kind::Markup, element)
}

fn element(scanner: &mut Scanner) {
    let mut open = 0_usize;
    loop {
        let is_closing = scanner.rest().starts_with(b"</");
        scanner.skip(1 + usize::from(is_closing));
        let is_empty = attributes(scanner);
        open = if is_closing {
            open.saturating_sub(1)
        } else {
            open + usize::from(!is_empty)
        };
        if open == 0 {
            return;
        }
        if !children_before_tag(scanner) {
            scanner.give_up();
            return;
        }
    }
}

/// Reads the rest of a tag. Returns whether it closes itself.
fn attributes(scanner: &mut Scanner) -> bool {
    // The type arguments in `<List<Row> />`.
    let mut open_angles = 0_usize;
    loop {
        let rest = scanner.rest();
        match rest {
            [] => return false,
            [b'>', ..] if open_angles == 0 => return !scanner.skip(1),
            [b'/', b'>', ..] => return scanner.skip(2),
            [b'/', b'/' | b'*', ..] => scanner.apply_rules(),
            [b'{', ..] => expression(scanner),
            [b'"' | b'\'', ..] => _ = scanner.string(scanner.at, 1, raw(&rest[..1])),
            [byte, ..] => {
                open_angles = open_angles + usize::from(*byte == b'<') - usize::from(*byte == b'>');
                scanner.skip(1);
            }
        }
    }
}

/// Returns false if no tag comes.
fn children_before_tag(scanner: &mut Scanner) -> bool {
    loop {
        let rest = scanner.rest();
        let len = memchr::memchr2(b'<', b'{', rest).unwrap_or(rest.len());
        // White space with a line end in it is only layout.
        let start = scanner.at + len - rest[..len].trim_ascii_start().len();
        scanner.push(start..start + rest[..len].trim_ascii().len(), Kind::String);
        scanner.skip(len);
        match scanner.rest().first() {
            Some(b'{') => expression(scanner),
            next => return next.is_some(),
        }
    }
}

fn expression(scanner: &mut Scanner) {
    scanner.skip(1);
    scanner.code_until(b"}");
    scanner.skip(1);
}
