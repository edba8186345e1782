//! Python's strings.

use super::rules::{format_field, long, short};
use super::scanner::Scanner;
use crate::outline::words::is_one_of;

pub fn string(scanner: &mut Scanner) -> bool {
    let rest = scanner.rest();
    if !b"\"'".contains(&rest[0]) {
        return false;
    }
    let mut prefix = scanner.word_before(scanner.at).to_ascii_lowercase();
    if !is_one_of(
        &[
            "r", "b", "u", "f", "t", "rb", "br", "ur", "rf", "fr", "rt", "tr",
        ],
        &prefix,
    ) {
        prefix.clear();
    }
    let quote = if rest.starts_with(&[rest[0]; 3]) {
        long(&rest[..3])
    } else {
        short(&rest[..1])
    };
    let quote = match prefix[..] {
        [b'f' | b't'] => quote.with_code(b"{\\", field_or_named_character),
        [b'f' | b't', _] | [_, b'f' | b't'] => quote.with_code(b"{\\", field),
        _ => quote,
    };
    scanner.string(scanner.at - prefix.len(), quote.closer.len(), quote)
}

/// A backslash does not escape a brace.
fn field(scanner: &mut Scanner) -> bool {
    match scanner.rest() {
        [b'\\', b'{', ..] => scanner.skip(1),
        [b'\\', ..] => false,
        _ => format_field(scanner),
    }
}

/// The braces of `\N{DASH}` hold no code.
fn field_or_named_character(scanner: &mut Scanner) -> bool {
    if scanner.rest().starts_with(b"\\N{") {
        return scanner.skip(3);
    }
    field(scanner)
}
