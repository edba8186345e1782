//! What the tests of the matcher share.

use super::oracle::{Captures, list_matches};
use crate::locale::Locale;
use crate::matcher::{Found, Goal, Haystack, Searcher};
use crate::syntax::{Coverage, Dialect, Multiline, Options};

pub fn options(dialect: Dialect, locale: &'static Locale) -> Options<'static> {
    Options {
        dialect,
        coverage: Coverage::Anywhere,
        ignore_case: false,
        ignores_accents: false,
        dot_matches_nul: false,
        edits: 0,
        strictly_posix: false,
        is_for_replacing: false,
        multiline: Multiline::Off,
        presets: Default::default(),
        group_aliases: &[],
        terminator: b'\n',
        locale,
    }
}

/// `None` if the line is too much for the backtracker.
pub fn all_matches(searcher: &mut Searcher, line: &[u8], groups: usize) -> Option<Vec<Captures>> {
    let mut found = Found::default();
    let text = [line, b"\n"].concat();
    searcher
        .search(Haystack::from(&text[..]), Goal::ALL, &mut found)
        .ok()?;
    Some(list_matches(&found, groups))
}
