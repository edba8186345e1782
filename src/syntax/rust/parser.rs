//! The parser's state, and the words of the errors that callers look for.

use super::super::cursor::Cursor;
use super::super::{Options, Pattern};
use crate::locale::Char;

pub const CR: Char = 0x0D;
pub const LF: Char = 0x0A;

// ripgrep's callers look for these words, and then try again with the option.
pub const NO_LOOK_AROUND: &str =
    "look-around, including look-ahead and look-behind, is not supported; use --pcre2";
pub const NO_BACK_REFERENCES: &str = "backreferences are not supported; use --pcre2";
pub const NO_LINE_END: &str =
    r#"the literal "{spelling}" is not allowed in a regex; use --multiline"#;
pub const NO_NUL: &str = r#"pattern contains "\0" but it is impossible to match; use --text"#;

/// What `(?imsRUux)` switches.
#[derive(Clone, Copy)]
pub struct Modifiers {
    pub ignore_case: bool,
    pub multi_line: bool,
    pub dot_all: bool,
    pub crlf: bool,
    pub ungreedy: bool,
    pub unicode: bool,
    pub free_spacing: bool,
}

pub struct Parser<'p> {
    pub cursor: Cursor<'p>,
    pub options: &'p Options<'p>,
    pub modifiers: Modifiers,
    /// All but the tree.
    pub pattern: Pattern,
}
