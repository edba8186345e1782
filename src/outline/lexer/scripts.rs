//! The rules of PHP, Lua, Haskell, R, SQL and the languages of builds that no table can say.

use super::rules::{
    character, closed_on_line, dollar_braces, heredoc_body, heredoc_word, long_bracket, raw,
    run_len,
};
use super::scanner::{Heredoc, Kind, Scanner};
use super::shell;
use crate::bytes::line_end;
use crate::outline::words::{is_word, word_len};

/// The text outside `<?` and `?>`. It may last to the end of the file.
pub fn php_markup(scanner: &mut Scanner) -> bool {
    let rest = scanner.rest();
    let mut openings =
        memchr::memmem::find_iter(rest, b"<?").filter(|&at| !rest[at..].starts_with(b"<?xml"));
    let len = openings.next().map_or(rest.len(), |at| at + 2);
    scanner.compound(scanner.at, Kind::Markup, |scanner| _ = scanner.skip(len))
}

pub fn php_end(scanner: &mut Scanner) -> bool {
    scanner.rest().starts_with(b"?>") && php_markup(scanner)
}

/// A comment on one line ends at `?>` too, and `#[` starts an attribute.
pub fn php_comment(scanner: &mut Scanner) -> bool {
    let rest = scanner.rest();
    if !matches!(rest, [b'/', b'/', ..] | [b'#', ..]) || rest.starts_with(b"#[") {
        return false;
    }
    let is_end = |&at: &usize| rest[at] == b'\n' || rest[at..].starts_with(b"?>");
    match memchr::memchr2_iter(b'\n', b'?', rest).find(is_end) {
        Some(len) if rest[len] == b'?' => scanner.take(scanner.at..scanner.at + len, Kind::Comment),
        _ => scanner.take_line_comment(),
    }
}

/// `$a`, `$a->b`, `$a[b]`, `${a}` and `{$a}` in a string.
pub fn php_variable(scanner: &mut Scanner) -> bool {
    let name_len = |text: &[u8]| match text.first() {
        Some(b'0'..=b'9') => 0,
        _ => text
            .iter()
            .take_while(|&&byte| is_word(byte) && byte != b'$')
            .count(),
    };
    match scanner.rest() {
        [b'{', b'$', ..] => scanner.embedded_until(1, b'}'),
        [b'$', rest @ ..] if name_len(rest) > 0 => {
            let len = name_len(rest);
            let more = match &rest[len..] {
                [b'-', b'>', property @ ..] if name_len(property) > 0 => 2 + name_len(property),
                [b'[', key @ ..] if key.get(word_len(key)) == Some(&b']') => 2 + word_len(key),
                _ => 0,
            };
            scanner.embedded(|scanner| _ = scanner.skip(1 + len + more))
        }
        _ => dollar_braces(scanner),
    }
}

pub fn php_heredoc(scanner: &mut Scanner) -> bool {
    let Some((_, word, quote)) = scanner
        .rest()
        .strip_prefix(b"<<<")
        .and_then(|rest| heredoc_word(rest.trim_ascii_start()))
    else {
        return false;
    };
    let heredoc = Heredoc {
        word,
        may_be_indented: true,
        code: (quote != Some(b'\'')).then_some((b"${", php_variable)),
    };
    scanner.at = line_end(scanner.text, scanner.at, b'\n');
    heredoc_body(scanner, &heredoc, |after| word_len(after) == 0);
    true
}

pub fn lua_long_bracket(scanner: &mut Scanner) -> bool {
    if scanner.rest().starts_with(b"--") {
        return long_bracket(scanner, 2, Kind::Comment);
    }
    long_bracket(scanner, 0, Kind::String)
}

pub fn cmake_bracket(scanner: &mut Scanner) -> bool {
    if scanner.rest()[0] == b'#' {
        return long_bracket(scanner, 1, Kind::Comment);
    }
    b" \t\n(".contains(&scanner.before()) && long_bracket(scanner, 0, Kind::String)
}

/// `${NAME}` and `$ENV{NAME}` in a string, which may nest.
pub fn cmake_variable(scanner: &mut Scanner) -> bool {
    let rest = scanner.rest();
    let name_len = rest[1..]
        .iter()
        .take(5)
        .take_while(|byte| byte.is_ascii_uppercase())
        .count();
    if rest.get(1 + name_len) != Some(&b'{') {
        return false;
    }
    let mut open = 0_usize;
    let end = rest.iter().position(|&byte| {
        open = open + usize::from(byte == b'{') - usize::from(byte == b'}');
        (byte == b'}' && open == 0) || b"\"\n".contains(&byte)
    });
    let len = end.map_or(rest.len(), |end| end + usize::from(rest[end] == b'}'));
    scanner.embedded(|scanner| _ = scanner.skip(len))
}

/// `-->` and `|--` are operators, and `{-#` starts a pragma.
pub fn haskell_comment(scanner: &mut Scanner) -> bool {
    let is_symbol = |byte: &u8| b"!#$%&*+./<=>?@\\^|~:".contains(byte);
    let rest = scanner.rest();
    match run_len(rest, b'-') {
        0 => {
            rest.starts_with(b"{-")
                && !rest.starts_with(b"{-#")
                && scanner.nesting_comment(b"{-", b"-}")
        }
        1 => false,
        dashes if is_symbol(&scanner.before()) || rest.get(dashes).is_some_and(is_symbol) => {
            scanner.skip(dashes)
        }
        _ => scanner.take_line_comment(),
    }
}

/// The `'` in `foldl'` is a part of the name.
pub fn haskell_character(scanner: &mut Scanner) -> bool {
    if is_word(scanner.before()) && scanner.rest()[0] == b'\'' {
        return scanner.skip(run_len(scanner.rest(), b'\''));
    }
    character(scanner)
}

/// R's `r"(a)"` and `r"--[a]--"`.
pub fn r_raw_string(scanner: &mut Scanner) -> bool {
    let [quote @ (b'"' | b'\''), rest @ ..] = scanner.rest() else {
        return false;
    };
    let dashes = run_len(rest, b'-');
    let bracket = rest
        .get(dashes)
        .and_then(|opener| b"([{".iter().position(|own| own == opener));
    match (scanner.word_before(scanner.at), bracket) {
        (b"r" | b"R", Some(index)) => {
            let closer = [&b")]}"[index..=index], &rest[..dashes], &[*quote]].concat();
            scanner.string(scanner.at - 1, dashes + 2, raw(&closer))
        }
        _ => false,
    }
}

/// `'it''s'` and PostgreSQL's `E'it\'s'`. MySQL's `'it\'s'` is told from `'C:\'` by what follows.
pub fn sql_string(scanner: &mut Scanner) -> bool {
    let rest = scanner.rest();
    if rest[0] != b'\'' {
        return false;
    }
    let prefix = Some(scanner.word_before(scanner.at))
        .filter(|word| matches!(word, [letter] if b"EeNnXxBb".contains(letter)));
    let has_escapes = matches!(prefix, Some(b"E" | b"e"));
    let mut len = 1;
    let end = loop {
        match rest[len.min(rest.len())..] {
            [] => break scanner.give_up(),
            [b'\'', b'\'', ..] | [b'\\', b'\\', ..] => len += 2,
            [b'\\', b'\'', next, ..] if has_escapes || next.is_ascii_alphabetic() => len += 2,
            [b'\'', ..] => break scanner.at + len + 1,
            _ => len += 1,
        }
    };
    scanner.take(
        scanner.at - prefix.map_or(0, <[u8]>::len)..end,
        Kind::String,
    )
}

/// `"a name"` is code, whatever is in it.
pub fn sql_name(scanner: &mut Scanner) -> bool {
    let [quote @ (b'"' | b'`'), rest @ ..] = scanner.rest() else {
        return false;
    };
    memchr::memchr2(*quote, b'\n', rest)
        .is_some_and(|len| rest[len] == *quote && scanner.skip(len + 2))
}

/// PostgreSQL's `$tag$a$tag$`. After `AS` or `DO` it is the body of a function, and so is code.
pub fn sql_dollar_string(scanner: &mut Scanner) -> bool {
    let rest = scanner.rest();
    let tag_len = rest[1..]
        .iter()
        .take_while(|byte| byte.is_ascii_alphabetic() || **byte == b'_')
        .count();
    if rest[0] != b'$' || rest.get(1 + tag_len) != Some(&b'$') || is_word(scanner.before()) {
        return false;
    }
    let tag = &rest[..tag_len + 2];
    let last_word = scanner
        .end_of_last_code()
        .map(|end| scanner.word_before(end).to_ascii_lowercase());
    match last_word.as_deref() {
        // MySQL's `DELIMITER $$` makes that the end of a statement, from there on.
        Some(b"delimiter") => scanner.futile_until = usize::MAX,
        _ if scanner.futile_until == usize::MAX => {}
        Some(b"as" | b"do") if scanner.may_nest() => {
            let end = scanner.after(scanner.at + tag.len(), tag);
            scanner.skip(tag.len());
            scanner.nested(|scanner| {
                scanner.within(end, |scanner| scanner.code_before(end - tag.len()))
            });
            return true;
        }
        _ => return scanner.string(scanner.at, tag.len(), raw(tag)),
    }
    scanner.skip(tag.len())
}

/// Terraform's `${a}` and `%{if a}` in a string. Doubled, the sign stands for itself.
pub fn terraform_template(scanner: &mut Scanner) -> bool {
    match scanner.rest() {
        [first, second, b'{', ..] if first == second => scanner.skip(3),
        [_, b'{', ..] => scanner.embedded_until(2, b'}'),
        _ => false,
    }
}

pub fn terraform_heredoc(scanner: &mut Scanner) -> bool {
    let Some(rest) = scanner.rest().strip_prefix(b"<<") else {
        return false;
    };
    let Some((_, word, _)) = heredoc_word(rest.strip_prefix(b"-").unwrap_or(rest)) else {
        return false;
    };
    let heredoc = Heredoc {
        word,
        may_be_indented: true,
        code: Some((b"$%", terraform_template)),
    };
    scanner.at = line_end(scanner.text, scanner.at, b'\n');
    heredoc_body(scanner, &heredoc, <[u8]>::is_empty);
    true
}

/// In a makefile, the `#` of `$#` or `a#b` is nearly always meant for a shell.
pub fn make_comment(scanner: &mut Scanner) -> bool {
    if scanner.rest()[0] != b'#' || !b" \t\n@;".contains(&scanner.before()) {
        return false;
    }
    let mut end = scanner.line_text_end(scanner.at);
    while scanner.text[end - 1] == b'\\' && end < scanner.text.len() {
        end = scanner.line_text_end(line_end(scanner.text, end, b'\n'));
    }
    scanner.take(scanner.at..end, Kind::Comment)
}

/// make fills in `$(NAME)` inside any quotes.
pub fn make_string(scanner: &mut Scanner) -> bool {
    closed_on_line(scanner, Some((b"$", make_variable)))
}

fn make_variable(scanner: &mut Scanner) -> bool {
    let rest = scanner.rest();
    let len = match rest {
        [_, b'(' | b'{', ..] => {
            let mut open = 0_usize;
            let end = rest.iter().skip(1).position(|byte| {
                open = open + usize::from(b"({".contains(byte)) - usize::from(b")}".contains(byte));
                open == 0 || *byte == b'\n'
            });
            end.map_or(rest.len(), |end| end + 1 + usize::from(open == 0))
        }
        [_, b'$', name @ ..] => 2 + word_len(name),
        [_, b'@' | b'<' | b'^' | b'*' | b'?', ..] => 2,
        _ => return false,
    };
    scanner.embedded(|scanner| _ = scanner.skip(len))
}

pub fn dockerfile_string(scanner: &mut Scanner) -> bool {
    let has_code = scanner.rest()[0] == b'"';
    closed_on_line(
        scanner,
        has_code.then_some((b"$", shell::expansion_in_string)),
    )
}
