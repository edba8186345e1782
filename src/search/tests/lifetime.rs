//! A search can be stopped and run again, and leaves nothing behind.

use std::path::Path;
use std::time::Duration;
use std::{env, fs, process, thread};

use super::{Recorder, settings};
use crate::cancel::Cancel;
use crate::search::{Pacing, Search};

#[test]
fn a_sink_can_stop_the_search() {
    let directory = tempfile::tempdir().unwrap();
    for name in 0..100 {
        fs::write(directory.path().join(name.to_string()), "a\n").unwrap();
    }
    let settings = settings(&[
        "-rh",
        "--line-buffered",
        "--threads=1",
        "a",
        directory.path().to_str().unwrap(),
    ]);
    let search = Search::new(&settings).unwrap();
    for (room, lines) in [(6, 3), (usize::MAX, 100)] {
        let recorder = Recorder::new(&settings, room);
        search.run(&recorder, &Cancel::NEVER);
        assert_eq!(recorder.text(), "a\n".repeat(lines));
    }
}

/// Each of these searches would go on for hours, or for ever.
#[test]
fn cancelling_ends_any_search() {
    let directory = tempfile::tempdir().unwrap();
    let line = directory.path().join("line");
    let waiter = directory.path().join("waiter");
    fs::write(&line, "ab".repeat(50_000)).unwrap();
    fs::write(&waiter, "sleep 100000").unwrap();
    let line = line.to_str().unwrap();
    let waiter = waiter.to_str().unwrap();
    for arguments in [
        &["-P", r"(.*)(.*)(.*)(.*)\4\3\2\1(?<!.)b", line][..],
        &["-a", "x", "/dev/zero"],
        &["x", "/dev/zero"],
        &["--pre=sh", "x", waiter],
    ] {
        let mut settings = settings(arguments);
        settings.query.tuning.steps.base = usize::MAX;
        let recorder = Recorder::new(&settings, usize::MAX);
        let cancel = Cancel::NEVER.child();
        let search = Search::new(&settings).unwrap();
        thread::scope(|scope| {
            scope.spawn(|| search.run(&recorder, &cancel));
            thread::sleep(Duration::from_millis(30));
            cancel.set();
        });
        assert_eq!(recorder.text(), "", "{arguments:?}");
    }
}

/// The threads, the descriptors, and the mappings of files in `directory`.
fn resources(directory: &Path) -> [usize; 3] {
    let count = |name: &str| fs::read_dir(name).unwrap().count();
    let maps = fs::read_to_string("/proc/self/maps").unwrap();
    [
        count("/proc/self/task"),
        count("/proc/self/fd"),
        maps.matches(directory.to_str().unwrap()).count(),
    ]
}

#[cfg(target_os = "linux")]
#[test]
fn a_thousand_searches_leave_nothing_behind() {
    // Other tests would be counted too, so this one runs itself again in a process of its own.
    const IS_ALONE: &str = "TEST_IS_ALONE";
    if env::var_os(IS_ALONE).is_none() {
        let output = process::Command::new(env::current_exe().unwrap())
            .arg("a_thousand_searches")
            .env(IS_ALONE, "1")
            .output()
            .unwrap();
        let report = String::from_utf8_lossy(&output.stdout);
        return assert!(report.contains("1 passed"), "{report}");
    }
    let directory = tempfile::tempdir().unwrap();
    for number in 0..40 {
        let below = directory.path().join(number.to_string());
        fs::create_dir(&below).unwrap();
        fs::write(
            below.join("f"),
            "a\nb\n".repeat(if number < 3 { 2000 } else { 1 }),
        )
        .unwrap();
    }
    let top = directory.path().to_str().unwrap();
    let commands = [
        &["-n", "a"][..],
        &["--files"],
        &["-c", "--decompress", "b"],
        &["--scope=file", "a", "--and=b"],
        &["-q", "a"],
    ];
    let before = resources(directory.path());
    let repeat = |command: &[&str]| {
        let mut settings = settings(&[command, &["-r", "--threads=3", top]].concat());
        settings.pacing = Pacing::eager(1024);
        let search = Search::new(&settings).unwrap();
        let mut whole = None;
        for round in 0..200 {
            let recorder = Recorder::new(&settings, usize::MAX);
            let cancel = Cancel::NEVER.child();
            let is_cancelled = round % 3 == 1;
            thread::scope(|scope| {
                let running = scope.spawn(|| search.run(&recorder, &cancel));
                if is_cancelled {
                    thread::sleep(Duration::from_micros(5 * round));
                    cancel.set();
                }
                assert!(running.join().unwrap() == 0 || is_cancelled);
            });
            let text = recorder.text();
            let whole = whole.get_or_insert_with(|| recorder.text());
            assert!(
                text == *whole || is_cancelled && whole.starts_with(&text),
                "{command:?}"
            );
        }
    };
    thread::scope(|scope| {
        let running = commands.map(|command| scope.spawn(move || repeat(command)));
        running
            .into_iter()
            .for_each(|thread| thread.join().unwrap());
    });
    // The kernel may list a thread for a moment after it has been joined.
    let is_clean = (0..500).any(|_| {
        thread::sleep(Duration::from_millis(10));
        resources(directory.path()) == before
    });
    assert!(
        is_clean,
        "{:?} and not {before:?}",
        resources(directory.path())
    );
}
