//! Runs tables of shell commands against the built program.

// Each test file uses only some of this.
#![allow(dead_code)]

use std::io::Write;
use std::os::unix::fs::symlink;
use std::path::{Path, PathBuf};
use std::time::Duration;
use std::{env, process};

use assert_cmd::Command;
use predicates::prelude::*;
use tempfile::TempDir;

pub const GREP: &str = env!("CARGO_BIN_EXE_grep");
/// Only turns a hang into a failure. No test is about speed.
pub const HANG: Duration = Duration::from_secs(120);

/// A bash command, run in an empty directory in the C.UTF-8 locale, and what it must do.
pub struct Row {
    command: String,
    stdout: Vec<u8>,
    /// Standard error must hold each of these, or be empty if there are none.
    stderr: Vec<&'static str>,
    status: i32,
    locale: &'static str,
    tools: Vec<&'static str>,
}

pub fn row(command: impl Into<String>, stdout: impl AsRef<[u8]>) -> Row {
    Row {
        command: command.into(),
        stdout: stdout.as_ref().to_vec(),
        stderr: Vec::new(),
        status: 0,
        locale: "C.UTF-8",
        tools: Vec::new(),
    }
}

/// A command that prints nothing and selects nothing.
pub fn no_match(command: impl Into<String>) -> Row {
    row(command, "").status(1)
}

/// A command that prints nothing and fails with this message.
pub fn refused(command: impl Into<String>, message: &'static str) -> Row {
    row(command, "").status(2).says(message)
}

impl Row {
    pub fn status(self, status: i32) -> Self {
        Self { status, ..self }
    }

    pub fn says(mut self, message: &'static str) -> Self {
        self.stderr.push(message);
        self
    }

    pub fn locale(self, locale: &'static str) -> Self {
        Self { locale, ..self }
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
        let mut command = Command::new("bash");
        command
            .args(["-c", &self.command])
            .current_dir(&directory)
            .timeout(HANG);
        command
            .env_clear()
            .env("PATH", path)
            .env("LC_ALL", self.locale)
            .env("TERM", "xterm");
        let output = command.output().unwrap();
        let stderr = String::from_utf8_lossy(&output.stderr);
        let says_enough = self
            .stderr
            .iter()
            .all(|&message| predicate::str::contains(message).eval(&stderr));
        if output.status.code() == Some(self.status)
            && output.stdout == self.stdout
            && says_enough
            && stderr.is_empty() == self.stderr.is_empty()
        {
            return None;
        }
        let wanted = format!(
            "{} \"{}\" {:?}",
            self.status,
            self.stdout.escape_ascii(),
            self.stderr
        );
        Some(format!(
            "$ {}\n  want {wanted}\n  got  {} \"{}\" {stderr:?}",
            self.command,
            output.status,
            output.stdout.escape_ascii()
        ))
    }
}

/// Runs every row, and then fails if any did.
pub fn check(rows: impl IntoIterator<Item = Row>) {
    let links = TempDir::new().unwrap();
    for name in ["grep", "egrep", "fgrep"] {
        symlink(GREP, links.path().join(name)).unwrap();
    }
    let failures: Vec<String> = rows
        .into_iter()
        .filter_map(|row| row.run(links.path()))
        .collect();
    assert!(failures.is_empty(), "{}", failures.join("\n"));
}

/// `text` as one word of a shell command.
pub fn quoted(text: &str) -> String {
    format!("'{}'", text.replace('\'', r"'\''"))
}

/// A row for what `grep OPTIONS -o PATTERN` finds in `line`, which is nothing if `matches` is empty.
pub fn finds(options: &str, pattern: &str, line: &str, matches: &[&str]) -> Row {
    let command = format!(
        "printf '%s\\n' {} | grep {options} -oe {}",
        quoted(line),
        quoted(pattern)
    );
    row(
        command,
        String::from_iter(matches.iter().map(|text| format!("{text}\n"))),
    )
    .status(matches.is_empty().into())
}

/// A row for what `grep OPTIONS --replace` makes of `line`.
pub fn replaces(options: &str, pattern: &str, template: &str, line: &str, result: &str) -> Row {
    row(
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
    let is_installed = || {
        process::Command::new("locale")
            .arg("charmap")
            .env("LC_ALL", name)
            .output()
            .is_ok_and(|output| output.stderr.is_empty())
    };
    static KNOWN: std::sync::Mutex<Vec<(String, bool)>> = std::sync::Mutex::new(Vec::new());
    let mut known = KNOWN
        .lock()
        .unwrap_or_else(std::sync::PoisonError::into_inner);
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
