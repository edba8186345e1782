//! Runs tables of shell commands against the built program.

use std::io::Write;
use std::os::unix::fs::symlink;
use std::path::{Path, PathBuf};
use std::process::Output;
use std::sync::{Mutex, PoisonError};
use std::time::Duration;
use std::{env, fs, iter, process, thread};

use assert_cmd::Command;
use predicates::prelude::*;
use tempfile::{NamedTempFile, TempDir};

pub use crate::random::Random;

const GREP: &str = env!("CARGO_BIN_EXE_grep");
/// Only turns a hang into a failure. No test is about speed.
pub const HANG: Duration = Duration::from_secs(120);

/// Runs before each row. It notes the status of every command that fails, but for the last one and
/// those whose status the next command looks at.
const WATCH_STATUSES: &str = r#"
trap 'failed=$?' ERR
trap '[[ ! $failed || $BASH_COMMAND =~ \$\?|PIPESTATUS ]] || echo $failed >>"$STATUSES"; failed=' DEBUG
"#;

/// `unprivileged COMMAND` runs it without root's power over files.
const UNPRIVILEGED: &str = r#"
unprivileged() { if [ $UID = 0 ]; then setpriv --bounding-set=-all --inh-caps=-all "$@"; else "$@"; fi; }
"#;

/// A bash command, run in an empty directory in the C.UTF-8 locale, and what it must do.
pub struct Row {
    behaviour: String,
    command: String,
    stdout: Vec<u8>,
    /// Standard error must hold each of these, or be empty if there are none.
    stderr: Vec<&'static str>,
    status: i32,
    /// The statuses of the earlier commands that fail.
    earlier: Vec<i32>,
    locale: &'static str,
    tools: Vec<&'static str>,
}

pub fn row(
    behaviour: impl Into<String>,
    command: impl Into<String>,
    stdout: impl AsRef<[u8]>,
) -> Row {
    Row {
        behaviour: behaviour.into(),
        command: command.into(),
        stdout: stdout.as_ref().to_vec(),
        stderr: Vec::new(),
        status: 0,
        earlier: Vec::new(),
        locale: "C.UTF-8",
        tools: Vec::new(),
    }
}

/// A command that prints nothing and selects nothing.
pub fn no_match(behaviour: impl Into<String>, command: impl Into<String>) -> Row {
    row(behaviour, command, "").status(1)
}

/// A command that prints nothing and fails with this message.
pub fn refused(command: impl Into<String>, cause: &'static str) -> Row {
    row(format!("it fails with {cause:?}"), command, "")
        .status(2)
        .says(cause)
}

impl Row {
    pub fn status(self, status: i32) -> Self {
        Self { status, ..self }
    }

    /// Earlier commands of the row fail too, with these statuses.
    pub fn after(self, statuses: &[i32]) -> Self {
        Self {
            earlier: statuses.to_vec(),
            ..self
        }
    }

    pub fn says(mut self, message: &'static str) -> Self {
        self.stderr.push(message);
        self
    }

    pub fn locale(self, locale: &'static str) -> Self {
        Self { locale, ..self }
    }

    /// It rests on glibc's locales, its loader, or its way of growing a block in place.
    pub fn glibc_only(self) -> Self {
        if cfg!(target_env = "musl") {
            self.locale("glibc's")
        } else {
            self
        }
    }

    pub fn needs(mut self, tool: &'static str) -> Self {
        self.tools.push(tool);
        self
    }

    /// What went wrong, if anything.
    fn run(&self, links: &Path) -> Option<String> {
        if !has_locale(self.locale) || !self.tools.iter().all(|tool| find_tool(tool).is_some()) {
            return None;
        }
        let directory = TempDir::new().unwrap();
        let path = env::join_paths(
            [links.to_owned()]
                .into_iter()
                .chain(env::split_paths(&env::var_os("PATH").unwrap())),
        )
        .unwrap();
        let statuses = NamedTempFile::new().unwrap();
        let output = Command::new("bash")
            .args([
                "-c",
                &format!("{UNPRIVILEGED}{WATCH_STATUSES}{}", self.command),
            ])
            .current_dir(&directory)
            .timeout(HANG)
            .env_clear()
            .env("PATH", path)
            .env("LC_ALL", self.locale)
            // Messages are in English unless a row says otherwise.
            .env("LANGUAGE", "C")
            .env("TERM", "xterm")
            .env("STATUSES", statuses.path())
            .output()
            .unwrap();
        let faults = self.faults(&output, &fs::read_to_string(&statuses).unwrap());
        let report = format!(
            "not true: {}\n  $ {}\n  {}",
            self.behaviour,
            self.command,
            faults.join("\n  ")
        );
        (!faults.is_empty()).then_some(report)
    }

    fn faults(&self, output: &Output, earlier: &str) -> Vec<String> {
        let mut faults = Vec::new();
        if output.status.code() != Some(self.status) {
            faults.push(format!("{}, not {}", output.status, self.status));
        }
        let earlier: Vec<i32> = earlier.lines().map(|line| line.parse().unwrap()).collect();
        if earlier != self.earlier {
            faults.push(format!(
                "earlier commands failed with {earlier:?}, not {:?}",
                self.earlier
            ));
        }
        if output.stdout != self.stdout {
            faults.push(format!(
                "printed \"{}\"\n  and not \"{}\"",
                output.stdout.escape_ascii(),
                self.stdout.escape_ascii()
            ));
        }
        let mut stderr = String::from_utf8_lossy(&output.stderr).into_owned();
        if cfg!(target_env = "musl") {
            for (musl, glibc) in [
                ("I/O error", "Input/output error"),
                ("Quota", "Disk quota"),
                ("Resource busy", "Device or resource busy"),
            ] {
                stderr = stderr.replace(musl, glibc);
            }
        }
        let is_said = |message: &&str| predicate::str::contains(*message).eval(&stderr);
        if !self.stderr.iter().all(is_said) || stderr.is_empty() != self.stderr.is_empty() {
            faults.push(format!("said {stderr:?}, not {:?}", self.stderr));
        }
        faults
    }
}

/// The program under test. `TEST_GREP` names another build, such as one for an emulator.
pub fn program() -> PathBuf {
    env::var_os("TEST_GREP").unwrap_or(GREP.into()).into()
}

/// Runs every row, and then fails if any did. Two run at a time, since a row often waits.
pub fn check(rows: impl IntoIterator<Item = Row>) {
    check_on_threads(rows, 2);
}

/// The same, for rows that spend nearly all their time waiting.
pub fn check_at_once(rows: impl IntoIterator<Item = Row>) {
    check_on_threads(rows, 16);
}

fn check_on_threads(rows: impl IntoIterator<Item = Row>, threads: usize) {
    let links = TempDir::new().unwrap();
    for name in ["grep", "egrep", "fgrep", "rg"] {
        symlink(program(), links.path().join(name)).unwrap();
    }
    let rows = Mutex::new(Vec::from_iter(rows).into_iter());
    let next_row = || rows.lock().unwrap().next();
    let run_rows =
        || Vec::from_iter(iter::from_fn(next_row).filter_map(|row| row.run(links.path())));
    let failures: Vec<String> = thread::scope(|scope| {
        let workers = Vec::from_iter((0..threads).map(|_| scope.spawn(run_rows)));
        workers
            .into_iter()
            .flat_map(|worker| worker.join().unwrap())
            .collect()
    });
    assert!(failures.is_empty(), "{}", failures.join("\n"));
}

/// `text` as one word of a shell command.
pub fn quoted(text: &str) -> String {
    format!("'{}'", text.replace('\'', r"'\''"))
}

/// A row for what `grep OPTIONS -o PATTERN` finds in `line`, which is nothing if `matches` is
/// empty.
pub fn finds(options: &str, pattern: &str, line: &str, matches: &[&str]) -> Row {
    let command = format!(
        "printf '%s\\n' {} | grep {options} -oe {}",
        quoted(line),
        quoted(pattern)
    );
    row(
        format!("{pattern} finds {matches:?} in {line:?}"),
        command,
        String::from_iter(matches.iter().map(|text| format!("{text}\n"))),
    )
    .status(matches.is_empty().into())
}

/// A row for what `grep OPTIONS --replace` makes of `line`.
pub fn replaces(options: &str, pattern: &str, template: &str, line: &str, result: &str) -> Row {
    row(
        format!("replacing {pattern} turns {line:?} into {result:?}"),
        format!(
            "printf '%s\\n' {} | grep {options} --replace={} -e {}",
            quoted(line),
            quoted(template),
            quoted(pattern)
        ),
        format!("{result}\n"),
    )
}

/// Says that a test is skipped for lack of something. With `TEST_NO_SKIP` set, that is a failure.
pub fn skip(missing: &str) {
    assert!(
        env::var_os("TEST_NO_SKIP").is_none(),
        "{missing} is missing"
    );
    // Written directly, so that the test harness does not hide it.
    std::io::stderr()
        .write_all(format!("skipped: {missing} is missing\n").as_bytes())
        .unwrap();
}

pub fn has_locale(name: &str) -> bool {
    if cfg!(target_env = "musl") && !["C", "POSIX", "C.UTF-8"].contains(&name) {
        skip(&format!("{name} under musl"));
        return false;
    }
    let is_installed = || {
        process::Command::new("locale")
            .arg("charmap")
            .env("LC_ALL", name)
            .output()
            .is_ok_and(|output| output.stderr.is_empty())
    };
    static KNOWN: Mutex<Vec<(String, bool)>> = Mutex::new(Vec::new());
    let mut known = KNOWN.lock().unwrap_or_else(PoisonError::into_inner);
    if !known.iter().any(|(known, _)| known == name) {
        known.push((name.to_owned(), is_installed()));
    }
    let has = known.contains(&(name.to_owned(), true));
    if !has {
        skip(&format!("the locale {name}"));
    }
    has
}

/// Every program of this name on the search path.
pub fn installed(name: &str) -> Vec<PathBuf> {
    env::split_paths(&env::var_os("PATH").unwrap())
        .map(|directory| directory.join(name))
        .filter(|path| path.is_file())
        .collect()
}

pub fn find_tool(name: &str) -> Option<PathBuf> {
    let found = installed(name).into_iter().next();
    if found.is_none() {
        skip(name);
    }
    found
}

pub fn gnu_grep() -> Option<PathBuf> {
    let is_gnu = |path: &PathBuf| {
        let version = process::Command::new(path).arg("--version").output();
        version.is_ok_and(|output| output.stdout.starts_with(b"grep (GNU grep)"))
    };
    let found = installed("grep").into_iter().find(is_gnu);
    if found.is_none() {
        skip("GNU grep");
    }
    found
}

/// Waits until the files written so far are old enough for the index.
pub fn await_settled_files() {
    thread::sleep(Duration::from_millis(2100));
}

/// ripgrep itself, in the version that the name rg follows.
pub fn ripgrep() -> Option<PathBuf> {
    let is_wanted = |path: &PathBuf| {
        let version = process::Command::new(path).arg("--version").output();
        version.is_ok_and(|output| {
            output.stdout.starts_with(b"ripgrep 15.2.") && !output.stdout.contains(&b';')
        })
    };
    let found = installed("rg").into_iter().find(is_wanted);
    if found.is_none() {
        skip("ripgrep 15.2");
    }
    found
}
