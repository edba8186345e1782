//! The counts and times in `--json`. The fields of each type are in the order that ripgrep prints.

use std::time::Duration;

use serde::Serialize;
use serde_json::json;

use crate::output::Totals;

#[derive(Serialize)]
struct Elapsed {
    secs: u64,
    nanos: u32,
    human: String,
}

impl From<Duration> for Elapsed {
    fn from(duration: Duration) -> Self {
        Self {
            secs: duration.as_secs(),
            nanos: duration.subsec_nanos(),
            human: format!("{:.6}s", duration.as_secs_f64()),
        }
    }
}

#[derive(Serialize)]
pub struct Stats {
    elapsed: Elapsed,
    searches: u64,
    searches_with_match: u64,
    bytes_searched: u64,
    bytes_printed: u64,
    matched_lines: u64,
    matches: u64,
}

impl From<&Totals> for Stats {
    fn from(totals: &Totals) -> Self {
        Self {
            elapsed: totals.elapsed.into(),
            searches: totals.searches,
            searches_with_match: totals.searches_with_match,
            bytes_searched: totals.bytes_searched,
            bytes_printed: totals.bytes_printed,
            matched_lines: totals.matched_lines,
            matches: totals.matches,
        }
    }
}

/// The last message of a run. A `Value` has its keys in alphabetical order, as ripgrep's summary does.
pub fn json_summary(totals: &Totals, elapsed: Duration) -> String {
    let summary = json!({
        "type": "summary",
        "data": { "elapsed_total": Elapsed::from(elapsed), "stats": Stats::from(totals) },
    });
    format!("{summary}\n")
}
