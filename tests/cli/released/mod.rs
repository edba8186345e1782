//! The values that releases have taken. A script that uses one must keep working, so these lists only
//! ever grow. Abbreviations of options are pinned beside the code that resolves them.

use std::collections::BTreeSet;
use std::process::Command;

use crate::common::{check, program, row};

/// Each line of `--type-list`, as pairs of a type and one of its globs.
fn type_globs(list: &str) -> BTreeSet<(&str, &str)> {
    let lines = list.lines().map(|line| line.split_once(": ").unwrap());
    lines
        .flat_map(|(name, globs)| globs.split(", ").map(move |glob| (name, glob)))
        .collect()
}

#[test]
fn every_type_keeps_its_globs() {
    let output = Command::new(program()).arg("--type-list").output().unwrap();
    let list = String::from_utf8(output.stdout).unwrap();
    let (released, present) = (type_globs(include_str!("types.txt")), type_globs(&list));
    assert!(released.contains(&("powershell", "*.ps1")));
    let lost = Vec::from_iter(released.difference(&present));
    assert!(lost.is_empty(), "lost: {lost:?}");
}

/// A line of the list has the names of one encoding.
#[test]
fn every_encoding_keeps_its_names() {
    check(include_str!("encodings.txt").lines().map(|names| {
        let script = format!(
            r"printf 'a\0\0\0\244\242\304\344\200\260\241\033$B$B\033(B\n' >f
              for name in {names}; do grep -a --encoding=$name '' f | cksum; done | uniq | wc -l"
        );
        row(format!("{names} are one encoding"), script, "1\n")
    }));
}

#[test]
fn every_word_is_still_a_value() {
    let options: &[(&str, &[&str])] = &[
        ("--binary-files", &["binary", "text", "without-match"]),
        (
            "--color",
            &[
                "always", "yes", "force", "never", "no", "none", "auto", "tty", "if-tty", "ALWAYS",
            ],
        ),
        ("--count-by", &["pattern", "match", "file"]),
        ("--devices", &["read", "skip"]),
        (
            "--directories",
            &["read", "rea", "skip", "s", "recurse", "rec"],
        ),
        (
            "--generate",
            &["man", "man-patterns", "bash", "zsh", "fish"],
        ),
        (
            "--sortr",
            &["path", "modified", "accessed", "created", "none"],
        ),
        (
            "--hyperlink-format",
            &["default", "none", "vscode", "file://{host}{path}"],
        ),
        ("--max-filesize", &["9", "1K", "1M", "1G"]),
        ("--scope", &["line", "file"]),
        (
            "--sort",
            &["path", "modified", "accessed", "created", "none"],
        ),
        ("--replace=b --template", &["sed", "perl", "fixed"]),
    ];
    check(options.iter().flat_map(|(option, words)| {
        words.iter().map(move |word| {
            row(
                format!("{option}={word} is taken"),
                format!("echo a >f; grep {option}={word} a f >out; [ -s out ]"),
                "",
            )
        })
    }));
}
