//! Basic, extended, fixed, Perl and Rust patterns, each parsed into the same tree.

mod accents;
mod assertion;
mod bracket;
mod cursor;
mod list;
mod options;
mod parsed;
mod perl;
mod posix;
mod rust;
mod set;
mod tree;
mod unicode;

pub use assertion::{Assertion, Boundary, LookTest, Side, Word};
pub use list::PatternList;
pub use options::{Coverage, Dialect, GroupAlias, Multiline, Options, Presets};
pub use parsed::{Error, Mistake, Pattern};
pub use set::{CharSet, Member};
pub use tree::{Conditional, Look, Node, Repeat, Test, UNBOUNDED, Verb, count_limit};
pub use unicode::is_script_run;

use crate::locale::Char;
use cursor::Cursor;

/// Whether one of these Perl patterns, each on a line, starts with `(*UTF)`.
pub fn asks_for_utf8(patterns: &[u8]) -> bool {
    patterns
        .split(|&byte| byte == b'\n')
        .any(|pattern| perl::StartOptions::read(pattern, Presets::default()).0.utf)
}

/// Whether a pattern writes a capital letter as itself. A class such as `\W` or `[:upper:]` does
/// not.
pub fn has_capital(text: &[u8], options: &Options) -> bool {
    let is_capital = |c: Char| options.locale.is_capital(c);
    let writes_capital = |node: &Node| match node {
        Node::Char(c) => is_capital(*c),
        Node::Set(set) if set.is_written || options.dialect != Dialect::Perl => set
            .ranges
            .iter()
            .any(|&(low, high)| is_capital(low) || is_capital(high)),
        _ => false,
    };
    let may_have_one = text
        .iter()
        .any(|byte| byte.is_ascii_uppercase() || !byte.is_ascii() || *byte == b'\\');
    let mut exact = *options;
    exact.ignore_case = false;
    exact.ignores_accents = false;
    may_have_one && parse(text, &exact).is_ok_and(|pattern| pattern.tree.any(&writes_capital))
}

/// Parses one pattern, which is in the locale's `encoding()`.
pub fn parse(text: &[u8], options: &Options) -> Result<Pattern, Error> {
    let mut pattern = parse_as_written(text, options)?;
    if options.ignores_accents && options.locale.is_utf8() {
        pattern.tree = accents::ignore_accents(&pattern.tree, options);
    }
    Ok(pattern)
}

fn parse_as_written(text: &[u8], options: &Options) -> Result<Pattern, Error> {
    match options.dialect {
        Dialect::Perl => perl::parse(text, options),
        Dialect::Rust => rust::parse(text, options),
        Dialect::Basic | Dialect::Extended => posix::parse(text, options),
        Dialect::Fixed => {
            let mut cursor = Cursor::new(text, options);
            let chars = std::iter::from_fn(|| cursor.next_char());
            let word = if options.presets.unicode {
                Word::Strict
            } else {
                Word::Locale
            };
            Ok(Pattern {
                tree: options.confine(options.spell(chars), word),
                ..Pattern::default()
            })
        }
    }
}

/// Appends the one string that a pattern stands for, if it is plain enough to tell without parsing.
pub fn push_plain_string(text: &[u8], options: &Options, out: &mut Vec<u8>) -> bool {
    if options.ignores_accents {
        return false;
    }
    let dialect = options.dialect;
    let is_special = |byte: u8| match byte {
        b'\\' | b'.' | b'[' | b'*' | b'^' | b'$' => dialect != Dialect::Fixed,
        b'(' | b')' | b'{' | b'|' | b'+' | b'?' => {
            !matches!(dialect, Dialect::Basic | Dialect::Fixed)
        }
        // In that syntax these bytes are errors, which only the parser reports.
        0 | b'\r' => dialect == Dialect::Rust,
        _ => false,
    };
    let start = out.len();
    let mut rest = text;
    while let Some(at) = rest.iter().position(|&byte| is_special(byte)) {
        match rest[at..] {
            [b'\\', quoted, ..] if is_special(quoted) || b"/-]".contains(&quoted) => {
                out.extend_from_slice(&rest[..at]);
                out.push(quoted);
                rest = &rest[at + 2..];
            }
            _ => {
                out.truncate(start);
                return false;
            }
        }
    }
    out.extend_from_slice(rest);
    true
}
