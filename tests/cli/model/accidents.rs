//! The model of what can happen part of the way through an input: a late NUL, a read error or a
//! spent budget. It takes one line after another, and also says what standard error holds and where
//! standard input is left.

use std::fs::{self, File};
use std::io::Seek;
use std::os::unix::fs::PermissionsExt;
use std::path::Path;
use std::process::{Command, Stdio};

use tempfile::TempDir;

use crate::common::{Random, program};

const BOM: &str = "\u{FEFF}";
const HEAD_BYTES: usize = 32 << 10;
/// It selects the lines that start with `a`. One that starts with `k` is too much for it.
const PATTERN: &str = "^k((?1))|^a";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Way {
    File,
    StandardInput,
    /// A filter that fails after it has printed the file.
    FailingFilter,
}

#[derive(Debug)]
struct Case {
    options: Vec<String>,
    way: Way,
    block_size: String,
    text: String,
}

#[derive(Debug, Default, PartialEq, Eq)]
struct Outcome {
    status: i32,
    stdout: String,
    stderr: String,
    left_at: Option<u64>,
}

impl Case {
    fn random(random: &mut Random) -> Self {
        let way = *random.pick(&[Way::File, Way::StandardInput, Way::FailingFilter]);
        let mut text = random.word("- - - \u{FEFF}").replace('-', "");
        for _ in 0..random.below(12) {
            text += &match random.below(24) {
                0..3 => "-".repeat(HEAD_BYTES),
                // How soon a filter's first bytes come decides whether they are the head.
                // The bytes after it keep the text from looking like UTF-16.
                3 | 4 if way != Way::FailingFilter => random.word("a\0b b\0a \0") + "\x01\0\0\0",
                5 => "k".into(),
                _ => random.word("a ab b ba"),
            };
            text.push('\n');
        }
        let options = "-c -l -v -n -I -s -m1 -m3 --and=b --decompress --threads=3".split(' ');
        Self {
            options: options
                .filter(|_| random.chance(4))
                .map(Into::into)
                .collect(),
            way,
            block_size: random.word("usual 700 5000"),
            text,
        }
    }

    fn has(&self, option: &str) -> bool {
        self.options.iter().any(|own| own == option)
    }

    fn expect(&self) -> Outcome {
        let limit = [("-m3", 3), ("-m1", 1)]
            .into_iter()
            .find(|(option, _)| self.has(option));
        let wanted = if self.has("-l") {
            Some(1)
        } else {
            limit.map(|(_, limit)| limit)
        };
        let prints_lines = !self.has("-l") && !self.has("-c");
        let first_nul = self.text.find('\0');
        let binary_from = match first_nul {
            Some(..HEAD_BYTES) => 0,
            Some(nul) => self.text[..nul].rfind('\n').map_or(0, |end| end + 1),
            None => usize::MAX,
        };
        let mut out = Outcome::default();
        let (mut count, mut end, mut left_at) = (0, 0, self.text.len());
        let (mut is_settled, mut is_abandoned) = (false, false);
        for (number, line) in (1..).zip(self.text.split_inclusive(['\n', '\0'])) {
            let is_binary = end >= binary_from;
            end += line.len();
            if is_binary && self.has("-I") {
                (count, is_settled) = (0, true);
                break;
            }
            let bare = line.trim_start_matches(BOM);
            let meets_condition = !self.has("--and=b") || bare.contains('b');
            if bare.starts_with('k') && meets_condition {
                out.stderr += &format!("grep: f:{number}: the pattern recurses without end\n");
                (is_abandoned, is_settled) = (true, true);
                break;
            }
            if (bare.starts_with('a') && meets_condition) == self.has("-v") {
                continue;
            }
            count += 1;
            if prints_lines && is_binary {
                out.stderr = "grep: f: binary file matches\n".into();
                is_settled = limit.is_none();
            } else if prints_lines {
                let prefix = self.has("-n").then(|| format!("{number}:"));
                out.stdout += &(prefix.unwrap_or_default() + line);
            }
            if Some(count) == wanted {
                (left_at, is_settled) = (end, true);
            }
            if is_settled {
                break;
            }
        }
        let is_unreadable = self.way == Way::FailingFilter && !is_settled;
        if is_unreadable && !self.has("-s") {
            out.stderr += "grep: f: ./fail failed with status 3\n";
        }
        match () {
            () if is_abandoned || prints_lines => {}
            () if self.has("-l") => out.stdout += &"f\n".repeat(count),
            () => out.stdout += &format!("{count}\n"),
        }
        out.status = if is_abandoned || is_unreadable {
            2
        } else {
            i32::from(count == 0)
        };
        out.left_at = Some(left_at as u64).filter(|_| self.minds_position());
        out
    }

    fn minds_position(&self) -> bool {
        self.way == Way::StandardInput && !self.has("-l")
    }

    fn run(&self, directory: &Path) -> Outcome {
        fs::write(directory.join("f"), &self.text).unwrap();
        let mut file = File::open(directory.join("f")).unwrap();
        let mut command = Command::new(program());
        command
            .args(&self.options)
            .args(["--label=f", "-P", PATTERN])
            .current_dir(directory)
            .env("LC_ALL", "C.UTF-8")
            .env("LANGUAGE", "C")
            .env("POSIX_GREP_BLOCK_SIZE", &self.block_size);
        match self.way {
            Way::File => command.arg("f").stdin(Stdio::null()),
            Way::StandardInput => command.stdin(file.try_clone().unwrap()),
            Way::FailingFilter => command.args(["--pre=./fail", "f"]).stdin(Stdio::null()),
        };
        let output = command.output().unwrap();
        Outcome {
            status: output.status.code().unwrap_or(-1),
            stdout: String::from_utf8(output.stdout).unwrap(),
            stderr: String::from_utf8(output.stderr).unwrap(),
            left_at: file
                .stream_position()
                .ok()
                .filter(|_| self.minds_position()),
        }
    }
}

#[test]
fn accidents_do_what_the_model_says() {
    let directory = TempDir::new().unwrap();
    // Another process writes it: a file that this one has open for writing could not be run.
    let mut writer = Command::new("sh");
    writer
        .args(["-c", "echo '#!/bin/sh\ncat; exit 3' >fail"])
        .current_dir(&directory);
    assert!(writer.status().unwrap().success());
    fs::set_permissions(
        directory.path().join("fail"),
        fs::Permissions::from_mode(0o755),
    )
    .unwrap();
    for mut random in Random::cases(600) {
        let case = Case::random(&mut random);
        if case.text == BOM {
            continue;
        }
        let (actual, expected) = (case.run(directory.path()), case.expect());
        let report = || format!("{case:?}\n  gives {actual:?}\n  not   {expected:?}");
        assert!(
            actual == expected,
            "{}",
            report().replace(&"-".repeat(HEAD_BYTES), "~")
        );
    }
}
