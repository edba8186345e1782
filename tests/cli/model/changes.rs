//! The model of `--changed-lines`. The last commit lacks every line that has one letter, so there is
//! just one way to tell which lines are new.

use std::fs;
use std::path::Path;
use std::process;

use super::command::Command;
use super::{Input, saved};

/// Among more new lines, git may count an old one that is common as new too.
const MAX_NEW_LINES: usize = 6;

pub fn is_new(line: &[u8]) -> bool {
    line.contains(&b'a')
}

/// Whether git will name the input, and just those of its lines.
pub fn can_tell(input: &Input) -> bool {
    let lines = input.text.split(|&byte| byte == b'\n');
    let new_lines = lines.filter(|line| is_new(line)).count();
    input.name != "-" && (1..=MAX_NEW_LINES).contains(&new_lines)
}

/// Makes `directory` a repository whose last commit has the old lines of `inputs`.
pub fn commit_old_lines(command: &Command, inputs: &[Input], directory: &Path) {
    let git = |arguments: &[&str]| {
        let status = process::Command::new("git")
            .args(["-c", "user.name=t", "-c", "user.email=t@example.org"])
            .args(["-c", "maintenance.auto=false"])
            .args(arguments)
            .current_dir(directory)
            .env("GIT_CONFIG_GLOBAL", "/dev/null")
            .env("GIT_CONFIG_NOSYSTEM", "1")
            .status();
        assert!(status.unwrap().success(), "git {arguments:?}");
    };
    if !directory.join(".git").exists() {
        git(&["init", "--quiet"]);
    }
    for input in inputs {
        let bytes = saved(command, &input.text);
        let lines = bytes.split_inclusive(|&byte| byte == b'\n');
        let old = Vec::from_iter(lines.filter(|line| !is_new(line)));
        fs::write(directory.join(input.name), old.concat()).unwrap();
    }
    git(&["add", "--all"]);
    git(&["commit", "--quiet", "--allow-empty", "--message=old"]);
}
