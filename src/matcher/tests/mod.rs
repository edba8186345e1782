//! Property tests of the whole matcher. In test builds caches, lanes and budgets are tiny, so that small
//! inputs reach every fallback.

mod engines;
mod groups;

use super::{Matcher, Searcher, Span};
use crate::locale::Locale;
use crate::syntax::{Dialect, Extent, Options};

/// A match and its groups.
type Groups = Vec<Option<Span>>;

fn options(dialect: Dialect, locale: &'static Locale) -> Options {
    Options {
        dialect,
        extent: Extent::Anywhere,
        ignore_case: false,
        dot_matches_nul: false,
        strictly_posix: false,
        terminator: b'\n',
        locale,
    }
}

/// `None` if the line is too much for the backtracker.
fn all_matches(searcher: &mut Searcher, line: &[u8]) -> Option<Vec<Groups>> {
    let mut matches = Vec::new();
    searcher
        .each_match(line, |groups| matches.push(groups.to_vec()))
        .ok()?;
    Some(matches)
}
