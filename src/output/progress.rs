//! `--progress`: one line on the terminal that says how far a slow search has come.

use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::sync::{Mutex, MutexGuard};
use std::thread;
use std::time::{Duration, Instant};

use crate::message::{Message, message};
use crate::os::{self, lock};

const FIRST_DELAY: Duration = Duration::from_millis(500);
const INTERVAL: Duration = Duration::from_millis(100);
const ERASE: &[u8] = b"\r\x1B[K";
/// A line that wrapped could not be erased.
const NO_WRAPPING: &[u8] = b"\x1B[?7l";
const WRAPPING: &[u8] = b"\x1B[?7h";

static IS_ON: AtomicBool = AtomicBool::new(false);
static BYTES: AtomicU64 = AtomicU64::new(0);
static FILES: AtomicU64 = AtomicU64::new(0);
static SUMMARIES: AtomicU64 = AtomicU64::new(0);
static SCREEN: Mutex<Screen> = Mutex::new(Screen {
    shows_line: false,
    is_mid_line: false,
    is_done: false,
});

pub struct Screen {
    shows_line: bool,
    /// Other output stopped inside a line, which must not be drawn over.
    pub is_mid_line: bool,
    is_done: bool,
}

/// `total_bytes` is asked only if the search turns out slow.
pub fn start(total_bytes: impl FnOnce() -> Option<u64> + Send + 'static) {
    let started = Instant::now();
    let draw = move || {
        thread::sleep(FIRST_DELAY);
        let total = total_bytes();
        loop {
            let mut line = describe(started.elapsed(), total);
            if let count @ 1.. = SUMMARIES.load(Relaxed) {
                line = message!("{progress}, newly indexed: {count}", progress = line, count);
            }
            let line = line.render();
            let mut screen = lock(&SCREEN);
            if !screen.is_mid_line && !screen.is_done {
                screen.shows_line = true;
                let text = [ERASE, NO_WRAPPING, &line, WRAPPING].concat();
                let _ = os::write_all(os::standard_error(), &text);
            }
            drop(screen);
            thread::sleep(INTERVAL);
        }
    };
    IS_ON.store(true, Relaxed);
    // Without a thread there is simply no line.
    let _ = thread::Builder::new().spawn(draw);
}

#[inline]
pub fn count_bytes(bytes: u64) {
    if IS_ON.load(Relaxed) {
        BYTES.fetch_add(bytes, Relaxed);
    }
}

#[inline]
pub fn count_file() {
    if IS_ON.load(Relaxed) {
        FILES.fetch_add(1, Relaxed);
    }
}

pub fn count_summary() {
    SUMMARIES.fetch_add(1, Relaxed);
}

/// Takes the line off the screen, and keeps it off while the result is held.
#[inline]
pub fn make_way() -> Option<MutexGuard<'static, Screen>> {
    let mut screen = IS_ON.load(Relaxed).then(|| lock(&SCREEN))?;
    if std::mem::take(&mut screen.shows_line) {
        let _ = os::write_all(os::standard_error(), ERASE);
    }
    Some(screen)
}

/// Takes the line off the screen for good.
pub fn finish() {
    if let Some(mut screen) = make_way() {
        screen.is_done = true;
    }
}

fn describe(elapsed: Duration, total: Option<u64>) -> Message {
    let bytes = BYTES.load(Relaxed);
    let files = FILES.load(Relaxed);
    let rate = bytes as f64 / elapsed.as_secs_f64();
    let done = size(bytes as f64);
    match total.filter(|&total| bytes > 0 && total >= bytes) {
        Some(total) => {
            let seconds = ((total - bytes) as f64 / rate).ceil() as u64;
            let time = format!("{}:{:02}", seconds / 60, seconds % 60);
            let total = size(total as f64);
            let rate = size(rate);
            message!(
                "{done} of {total}, files: {files}, {rate}/s, {time} left",
                done,
                total,
                files,
                rate,
                time
            )
        }
        None => message!(
            "{done}, files: {files}, {rate}/s",
            done,
            files,
            rate = size(rate)
        ),
    }
}

fn size(bytes: f64) -> String {
    let mut units = [("TB", 1e12), ("GB", 1e9), ("MB", 1e6)].into_iter();
    let (unit, scale) = units.find(|unit| bytes >= unit.1).unwrap_or(("kB", 1e3));
    format!("{:.1} {unit}", bytes / scale)
}
