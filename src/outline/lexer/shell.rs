//! The shell's comments, expansions and here-documents.

use super::rules::{heredoc_word, long};
use super::scanner::{Heredoc, Scanner};
use crate::outline::words::{is_word, word_len};

pub fn comment(scanner: &mut Scanner) -> bool {
    scanner.rest()[0] == b'#'
        && b" \t\n;&|()".contains(&scanner.before())
        && !scanner.rest().starts_with(b"#)")
        && scanner.take_line_comment()
}

/// `$'a\n'`, `$"a"`, and the expansions outside a string.
pub fn dollar(scanner: &mut Scanner) -> bool {
    match scanner.rest() {
        [b'$', b'\'', ..] => scanner.string(scanner.at, 2, long(b"'")),
        [b'$', b'"', ..] => scanner.string(
            scanner.at,
            2,
            long(b"\"").with_code(b"$`", expansion_in_string),
        ),
        [b'$', b'$', ..] => scanner.skip(2),
        [b'$', b'{', ..] if scanner.may_nest() => {
            scanner.nested(|scanner| parameter(scanner, false));
            true
        }
        _ => false,
    }
}

/// Inside `((...))`, `<<` is a shift and `#` gives a base.
pub fn arithmetic(scanner: &mut Scanner) -> bool {
    let rest = scanner.rest();
    if !rest.starts_with(b"((") || scanner.at < scanner.futile_until {
        return false;
    }
    let mut open = 0_usize;
    let len = rest.iter().position(|&byte| {
        open = open + usize::from(byte == b'(') - usize::from(byte == b')');
        open == 0 || b"\"'`".contains(&byte)
    });
    match len {
        Some(len) if rest[..=len].ends_with(b"))") => scanner.skip(len + 1),
        _ => {
            scanner.futile_until = scanner.at + len.unwrap_or(rest.len());
            false
        }
    }
}

pub fn heredoc(scanner: &mut Scanner) -> bool {
    let rest = match scanner.rest() {
        [b'<', b'<', b'<', ..] => return scanner.skip(3),
        [b'<', b'<', rest @ ..] => rest,
        _ => return false,
    };
    let after_sign = rest.strip_prefix(b"-").unwrap_or(rest);
    let name = &after_sign[after_sign
        .iter()
        .take_while(|byte| b" \t".contains(byte))
        .count()..];
    let unescaped = name.strip_prefix(b"\\").unwrap_or(name);
    let bare_len = unescaped
        .iter()
        .take_while(|byte| !b" \t\r\n;&|<>()\"'`".contains(byte))
        .count();
    let bare = Some((bare_len, &unescaped[..bare_len], None)).filter(|_| bare_len > 0);
    let Some((len, word, quote)) = bare.or_else(|| heredoc_word(unescaped)) else {
        return scanner.skip(2);
    };
    let is_quoted = quote.is_some() || unescaped.len() < name.len();
    scanner.heredocs.push(Heredoc {
        word,
        may_be_indented: after_sign.len() < rest.len(),
        code: (!is_quoted).then_some((b"$`", expansion_in_string)),
    });
    scanner.skip(2 + rest.len() - unescaped.len() + len)
}

pub fn expansion_in_string(scanner: &mut Scanner) -> bool {
    match scanner.rest() {
        [b'`', rest @ ..] => {
            let mut ends =
                memchr::memchr_iter(b'`', rest).filter(|&at| !rest[..at].ends_with(b"\\"));
            let Some(len) = ends.next() else {
                return false;
            };
            let end = scanner.at + 1 + len;
            scanner.embedded(|scanner| {
                scanner.skip(1);
                scanner.within(end, |scanner| scanner.code_before(end));
                scanner.skip(1);
            })
        }
        [b'$', b'{', ..] => scanner.embedded(|scanner| parameter(scanner, true)),
        [b'$', b'(', ..] => scanner.embedded(|scanner| {
            scanner.skip(1);
            if !arithmetic(scanner) {
                command(scanner);
            }
        }),
        [
            b'$',
            b'0'..=b'9' | b'#' | b'?' | b'@' | b'*' | b'!' | b'$' | b'-',
            ..,
        ] => scanner.embedded(|scanner| _ = scanner.skip(2)),
        [b'$', name @ ..] => {
            let len = name
                .iter()
                .take_while(|&&byte| byte.is_ascii_alphanumeric() || byte == b'_')
                .count();
            len > 0 && scanner.embedded(|scanner| _ = scanner.skip(1 + len))
        }
        _ => false,
    }
}

/// `${name#pattern}`, in which nothing is a comment. In a string, `'` is an ordinary character.
fn parameter(scanner: &mut Scanner, is_in_string: bool) {
    scanner.skip(2);
    loop {
        match scanner.rest() {
            [] => return,
            [b'}', ..] => {
                scanner.skip(1);
                return;
            }
            [b'\'', ..] if is_in_string => _ = scanner.skip(1),
            [b'$', b'{', ..] if scanner.may_nest() => {
                scanner.nested(|scanner| parameter(scanner, is_in_string))
            }
            [b'$', b'(', ..] if scanner.may_nest() => {
                scanner.skip(1);
                scanner.nested(command);
            }
            [b'"' | b'\'' | b'\\', ..] | [b'$', b'\'', ..] if scanner.may_nest() => {
                scanner.apply_rules()
            }
            _ => _ = scanner.skip(1),
        }
    }
}

/// Commands in parentheses. Between `case` and `esac`, one may close without having opened.
fn command(scanner: &mut Scanner) {
    scanner.skip(1);
    let mut open = 0_usize;
    let mut open_cases = 0_usize;
    while let Some(&byte) = scanner.rest().first() {
        match byte {
            b')' if open == 0 && open_cases == 0 => {
                scanner.skip(1);
                return;
            }
            b')' => open = open.saturating_sub(1),
            b'(' if arithmetic(scanner) => continue,
            b'(' => open += 1,
            _ if scanner.lexis.stops.contains(&byte) => {
                scanner.apply_rules();
                continue;
            }
            _ if is_word(byte) => {
                let len = word_len(scanner.rest());
                let end = scanner.end_of_last_code().unwrap_or(0);
                let starts_command = scanner.is_first_on_line()
                    || matches!(scanner.text[..end], [.., b';' | b'(' | b'|' | b'&' | b'{']);
                match &scanner.rest()[..len] {
                    b"case" if starts_command => open_cases += 1,
                    b"esac" => open_cases = open_cases.saturating_sub(1),
                    _ => {}
                }
                scanner.skip(
                    scanner.rest()[..len]
                        .iter()
                        .position(|&byte| byte == b'$')
                        .unwrap_or(len),
                );
                continue;
            }
            _ => {}
        }
        scanner.skip(1);
    }
}
