//! The walk on many threads, against a plain recursion over random trees.

use std::fs;
use std::ops::ControlFlow;
use std::os::unix::fs::symlink;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::thread::sleep;
use std::time::Duration;

use tempfile::TempDir;

use super::{Recorder, settings};
use crate::cancel::Cancel;
use crate::message::Message;
use crate::output::{Beginning, InputSink, Needs, Outcome, Outlet, Passages, Sink, Writer};
use crate::search::{Pacing, Search, Settings};
use crate::testing::Random;

/// Returns the directories that it has made.
fn plant(directory: &Path, depth: usize, random: &mut Random) -> Vec<PathBuf> {
    let mut directories = Vec::new();
    for number in 0..random.below(if depth == 0 { 20 } else { 7 }) {
        let path = directory.join(format!("n{number}"));
        match random.below(12) {
            0..=3 if depth < 5 => {
                fs::create_dir(&path).unwrap();
                directories.extend(plant(&path, depth + 1, random));
                directories.push(path);
            }
            4 => symlink(random.pick(&[".", "nowhere"]), path).unwrap(),
            _ => fs::write(path, "a\nb\n".repeat(*random.pick(&[0, 1, 2, 30]))).unwrap(),
        }
    }
    directories
}

/// What `grep -Rn a` prints, with a `!` for each message. Every link loops or leads nowhere.
fn expected(directory: &Path, follows_links: bool, out: &mut String) {
    for entry in fs::read_dir(directory).unwrap().map(Result::unwrap) {
        let path = entry.path();
        let kind = entry.file_type().unwrap();
        if kind.is_dir() {
            expected(&path, follows_links, out);
        } else if kind.is_file() {
            let line_count = fs::read_to_string(&path).unwrap().lines().count();
            out.extend(
                (1..line_count)
                    .step_by(2)
                    .map(|number| format!("{}:{number}:a\n", path.display())),
            );
        } else if follows_links {
            out.push('!');
        }
    }
}

fn random_settings(root: &Path, follows_links: bool, random: &mut Random) -> Settings {
    let options = if follows_links { "-Rn" } else { "-rn" };
    let open_directories: [fn() -> usize; 3] = [|| 0, || 1, || 100];
    Settings {
        threads: Some(*random.pick(&[1, 2, 3, 8, 64])),
        pacing: Pacing {
            batch_files: 1 + random.below(4),
            open_directories: *random.pick(&open_directories),
            waiting_bytes: *random.pick(&[0, 2000, 1 << 20]),
            ..Pacing::eager(*random.pick(&[50, 4096]))
        },
        ..settings(&[options, "a", root.to_str().unwrap()])
    }
}

/// A recorder whose threads stall now and then, and that calls `on_write` before each write.
struct Stalling<'s> {
    recorder: Recorder<'s>,
    ticks: AtomicU64,
    period: u64,
    on_write: &'s (dyn Fn() + Sync),
}

impl<'s> Stalling<'s> {
    fn new(
        settings: &'s Settings,
        room: usize,
        random: &mut Random,
        on_write: &'s (dyn Fn() + Sync),
    ) -> Self {
        Self {
            recorder: Recorder::new(settings, room),
            ticks: AtomicU64::new(0),
            period: 3 + random.below(40) as u64,
            on_write,
        }
    }

    fn tick(&self) {
        if self.ticks.fetch_add(1, Relaxed).is_multiple_of(self.period) {
            sleep(Duration::from_micros(300));
        }
    }

    fn run(&self, cancel: &Cancel) -> String {
        Search::new(self.recorder.settings)
            .ok()
            .unwrap()
            .run(self, cancel);
        self.recorder.text()
    }
}

impl Sink for Stalling<'_> {
    fn for_thread(&self) -> Box<dyn InputSink + '_> {
        Box::new(StallingInput(self, self.recorder.for_thread()))
    }
}

impl Outlet for Stalling<'_> {
    fn write(&self, text: &[u8]) -> ControlFlow<()> {
        (self.on_write)();
        self.tick();
        self.recorder.write(text)
    }

    fn say(&self, message: &Message) {
        self.recorder.say(message);
    }
}

struct StallingInput<'s>(&'s Stalling<'s>, Box<dyn InputSink + 's>);

impl InputSink for StallingInput<'_> {
    fn needs(&self) -> Needs {
        self.1.needs()
    }

    fn begin(&mut self, input: &Beginning) {
        self.0.tick();
        self.1.begin(input);
    }

    fn passages(&mut self, passages: Passages, writer: &mut Writer) {
        self.1.passages(passages, writer);
    }

    fn end(&mut self, outcome: &Outcome, writer: &mut Writer) {
        self.1.end(outcome, writer);
    }
}

#[test]
fn any_threads_and_bounds_give_the_order_of_a_recursion() {
    let mut bytes = 0;
    for mut random in Random::cases(40) {
        let root = TempDir::new().unwrap();
        plant(root.path(), 0, &mut random);
        let follows_links = random.chance(2);
        let mut whole = String::new();
        expected(root.path(), follows_links, &mut whole);
        bytes += whole.len();

        let settings = random_settings(root.path(), follows_links, &mut random);
        assert_eq!(
            Stalling::new(&settings, usize::MAX, &mut random, &|| {}).run(&Cancel::NEVER),
            whole
        );

        let room = random.below(whole.len() + 1);
        let stopped = Stalling::new(&settings, room, &mut random, &|| {}).run(&Cancel::NEVER);
        assert!(
            whole.starts_with(&stopped) && stopped.len() >= room,
            "{stopped}"
        );

        let cancel = Cancel::NEVER.child();
        let cancelled =
            Stalling::new(&settings, usize::MAX, &mut random, &|| cancel.set()).run(&cancel);
        assert!(whole.starts_with(&cancelled), "{cancelled}");
    }
    assert!(bytes > 100_000, "the trees gave only {bytes} bytes");
}

#[test]
fn a_directory_that_vanishes_costs_only_its_own_lines() {
    let mut removals = 0;
    for mut random in Random::cases(40) {
        let root = TempDir::new().unwrap();
        let directories = plant(root.path(), 0, &mut random);
        if directories.is_empty() {
            continue;
        }
        let victim = random.pick(&directories);
        let mut whole = String::new();
        expected(root.path(), false, &mut whole);
        let settings = random_settings(root.path(), false, &mut random);
        let remove = || _ = fs::remove_dir_all(victim);
        let found = Stalling::new(&settings, usize::MAX, &mut random, &remove)
            .run(&Cancel::NEVER)
            .replace('!', "");

        let inside = format!("{}/", victim.display());
        let outside = |text: &str| {
            Vec::from_iter(
                text.lines()
                    .filter(|line| !line.starts_with(&inside))
                    .map(String::from),
            )
        };
        assert_eq!(outside(&found), outside(&whole));
        removals += usize::from(!victim.exists());
    }
    assert!(removals > 15, "only {removals} directories vanished");
}
