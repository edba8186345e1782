//! Tests of the whole matcher.

mod engines;
mod groups;

mod plans;

use super::oracle::{Groups, TINY, list_matches};
use super::{Found, Goal, Matcher, Question, Reading, Searcher, Tuning};
use crate::bytes::Span;
use crate::locale::Locale;
use crate::syntax::{Coverage, Dialect, Multiline, Options, PatternList};

fn options(dialect: Dialect, locale: &'static Locale) -> Options {
    Options {
        dialect,
        coverage: Coverage::Anywhere,
        ignore_case: false,
        dot_matches_nul: false,
        strictly_posix: false,
        multiline: Multiline::Off,
        group_aliases: &[],
        terminator: b'\n',
        locale,
    }
}

/// `None` if the line is too much for the backtracker.
fn all_matches(searcher: &mut Searcher, line: &[u8], groups: usize) -> Option<Vec<Groups>> {
    let mut found = Found::default();
    searcher
        .search(
            &[line, b"\n"].concat(),
            Reading::default(),
            Goal::ALL,
            &mut found,
        )
        .ok()?;
    Some(list_matches(&found, groups))
}
