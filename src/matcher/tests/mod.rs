//! Tests of the whole matcher.

mod engines;
mod groups;
mod oracle;
mod plans;

use std::cell::Cell;
use std::time::Duration;

use super::setup::Budget;
use super::{Found, Goal, Matcher, Question, Reading, Searcher, Tuning};
use crate::bytes::Span;
use crate::locale::Locale;
use crate::syntax::{Coverage, Dialect, Options};

/// Caches and budgets so small that short texts reach every fallback.
const TINY: Tuning = Tuning {
    few_strings: 1,
    few_awkward_strings: 3,
    long_string: 10,
    comparing_patience: 1,
    few_branches: 2,
    few_runs: 1,
    cache_bytes: 64,
    max_cache_bytes: 4 << 10,
    respite_bytes: 100,
    checkpoint_gap: 2,
    wasted_steps: 0,
    planning_bytes: 0,
    bytes_per_node: 0,
    fee_per_step: 0.0,
    trial_bytes: 40,
    clock: erratic_clock,
    hopeful_steps: Budget {
        base: 20,
        per_byte: 8,
    },
    steps: Budget {
        base: 1_000_000,
        per_byte: 0,
    },
    ..Tuning::USUAL
};

/// Makes the chooser change its mind often, and in the same way on every run.
fn erratic_clock() -> Duration {
    thread_local!(static NOW: Cell<u64> = const { Cell::new(0) });
    NOW.set(NOW.get() + (1 << (NOW.get() % 11)));
    Duration::from_nanos(NOW.get())
}

/// A match and its groups.
type Groups = Vec<Option<Span>>;

fn options(dialect: Dialect, locale: &'static Locale) -> Options {
    Options {
        dialect,
        coverage: Coverage::Anywhere,
        ignore_case: false,
        dot_matches_nul: false,
        strictly_posix: false,
        multiline: false,
        terminator: b'\n',
        locale,
    }
}

/// The matches that were found, each with `count` groups after group 0.
fn list_matches(found: &Found, count: usize) -> Vec<Groups> {
    let groups = |found: super::Match| (0..=count).map(|number| found.group(number)).collect();
    found.matches.reader().map(groups).collect()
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
