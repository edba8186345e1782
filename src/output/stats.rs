//! `--stats`: what a run has done, said on standard error at its end.

use std::sync::Mutex;
use std::time::Instant;

use crate::message::{Message, message};
use crate::os::lock;

#[derive(Default)]
struct Counts {
    searched: u64,
    skipped: u64,
    with_match: u64,
    lines: u64,
    bytes: u64,
}

pub struct Stats {
    started: Instant,
    counts: Mutex<Counts>,
}

impl Stats {
    pub fn start() -> Self {
        Self {
            started: Instant::now(),
            counts: Mutex::default(),
        }
    }

    pub fn count_searched(&self, selected_lines: u64, bytes: u64) {
        let mut counts = lock(&self.counts);
        counts.searched += 1;
        counts.with_match += u64::from(selected_lines > 0);
        counts.lines += selected_lines;
        counts.bytes += bytes;
    }

    pub fn count_skipped(&self) {
        lock(&self.counts).skipped += 1;
    }

    pub fn lines(&self) -> [Message; 6] {
        let counts = lock(&self.counts);
        [
            message!("files searched: {count}", count = counts.searched),
            message!(
                "files skipped by the index: {count}",
                count = counts.skipped
            ),
            message!("files with a match: {count}", count = counts.with_match),
            message!("lines selected: {count}", count = counts.lines),
            message!("bytes read: {count}", count = counts.bytes),
            message!(
                "seconds: {time}",
                time = format!("{:.3}", self.started.elapsed().as_secs_f64())
            ),
        ]
    }
}
