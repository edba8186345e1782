//! What has been searched and found, in one input or in a whole run.

use std::time::Duration;

use crate::message::{Message, message};

#[derive(Clone, Copy, Default)]
pub struct Totals {
    /// The time spent on inputs, which adds up over threads.
    pub elapsed: Duration,
    pub searches: u64,
    pub searches_with_match: u64,
    pub bytes_searched: u64,
    pub bytes_printed: u64,
    pub matched_lines: u64,
    pub matches: u64,
}

impl Totals {
    pub fn add(&mut self, other: &Self) {
        self.elapsed += other.elapsed;
        self.searches += other.searches;
        self.searches_with_match += other.searches_with_match;
        self.bytes_searched += other.bytes_searched;
        self.bytes_printed += other.bytes_printed;
        self.matched_lines += other.matched_lines;
        self.matches += other.matches;
    }

    /// As ripgrep's `--stats` prints them.
    pub fn table(&self, elapsed: Duration) -> String {
        let searching = self.elapsed.as_secs_f64();
        let total = elapsed.as_secs_f64();
        let rows = [
            (self.matches, "matches"),
            (self.matched_lines, "matched lines"),
            (self.searches_with_match, "files contained matches"),
            (self.searches, "files searched"),
            (self.bytes_printed, "bytes printed"),
            (self.bytes_searched, "bytes searched"),
        ];
        let counts = String::from_iter(rows.map(|(count, words)| format!("{count} {words}\n")));
        format!("\n{counts}{searching:.6} seconds spent searching\n{total:.6} seconds total\n")
    }
}

/// The one set of counters behind `--stats` and `--json`.
#[derive(Clone, Copy, Default)]
pub struct Counters {
    pub searched: Totals,
    /// What searching the files that the index ruled out would have added.
    pub skipped: Totals,
    pub skipped_files: u64,
}

impl Counters {
    pub fn add(&mut self, other: &Self) {
        self.searched.add(&other.searched);
        self.skipped.add(&other.skipped);
        self.skipped_files += other.skipped_files;
    }

    /// The totals of a run without an index.
    pub fn totals(&self) -> Totals {
        let mut totals = self.searched;
        totals.add(&self.skipped);
        totals
    }

    /// What `--stats` says.
    pub fn describe(&self, elapsed: Duration) -> [Message; 6] {
        let totals = &self.searched;
        let seconds = format!("{:.3}", elapsed.as_secs_f64());
        let skipped = self.skipped_files;
        let matching = totals.searches_with_match;
        [
            message!("files searched: {count}", count = totals.searches),
            message!("files skipped by the index: {count}", count = skipped),
            message!("files with a match: {count}", count = matching),
            message!("lines selected: {count}", count = totals.matched_lines),
            message!("bytes read: {count}", count = totals.bytes_searched),
            message!("seconds: {time}", time = seconds),
        ]
    }
}
