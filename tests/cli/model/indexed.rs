//! Random commands of the model, each run with the index and without it.

use std::fs;
use std::path::Path;

use tempfile::TempDir;

use super::command::{self, Command};
use super::{Input, saved, visible};
use crate::common::{HANG, Random, await_settled_files, has_locale, program};

/// The model's patterns are too short for the index, so this goes before each.
const WORD: &str = "Skirmishes";
const SPELLINGS: &str = "Skirmishes Skirmishes SKIRMISHES ſkirmishes SKİRMISHES Skirmlshes Skir\x1B[mmishes Skir\0mishes";
const NAMES: [&str; 4] = ["f", "g", "h", "i"];

fn random_file(command: &Command, random: &mut Random) -> Vec<u8> {
    let mut text = String::from_utf8(Input::random("", command, random).text).unwrap();
    for _ in 0..random.below(2) * 4 {
        let at = text.floor_char_boundary(random.below(text.len() + 1));
        text.insert_str(at, &random.word(SPELLINGS));
    }
    let marked = || ['\u{FEFF}'].into_iter().chain(text.chars());
    match random.below(10) {
        0 => String::from_iter(marked())
            .encode_utf16()
            .flat_map(u16::to_le_bytes)
            .collect(),
        1 => marked().flat_map(|c| u32::from(c).to_be_bytes()).collect(),
        2 => String::from_iter(marked()).into(),
        _ => saved(command, text.as_bytes()),
    }
}

/// All that can be seen of a run but times and hints, and how many files the index ruled out.
fn run(arguments: &[String], locale: &str, directory: &Path) -> (Vec<String>, usize) {
    let mut process = assert_cmd::Command::new(program());
    process
        .args(arguments)
        .arg("--debug")
        .args(NAMES)
        .current_dir(directory);
    let output = process
        .timeout(HANG)
        .env("LC_ALL", locale)
        .env("LANGUAGE", "C")
        .output()
        .unwrap();
    let stderr = String::from_utf8_lossy(&output.stderr);
    let mut seen = vec![output.status.to_string()];
    let stdout = visible(&output.stdout);
    let (untimed, timed) = stdout.split_at(stdout.find("elapsed").unwrap_or(stdout.len()));
    seen.push(untimed.into());
    seen.extend(
        timed
            .split("elapsed")
            .filter_map(|part| Some(part.split_once('}')?.1.into())),
    );
    let is_error = |line: &&str| !line.contains("debug: ") && !line.contains("hint: ");
    seen.extend(stderr.lines().filter(is_error).map(String::from));
    seen.extend(NAMES.map(|name| visible(&fs::read(directory.join(name)).unwrap())));
    (seen, stderr.matches("it cannot match").count())
}

#[test]
fn the_index_changes_nothing_that_can_be_seen() {
    let mut options = command::options_in_help();
    // These directories are no repositories.
    options.retain(|&name| name != "--changed-lines");
    let mut locales = vec!["C.UTF-8", "C.UTF-8", "C"];
    locales.extend(
        ["tr_TR.UTF-8", "fr_FR.ISO-8859-1", "ja_JP.SJIS"]
            .into_iter()
            .filter(|name| has_locale(name)),
    );
    let prepare = |mut random: Random| {
        let command = Command::random(&mut random, &options);
        let root = TempDir::new().unwrap();
        let files = NAMES.map(|name| (name, random_file(&command, &mut random)));
        for directory in ["plain", "indexed"].map(|name| root.path().join(name)) {
            fs::create_dir(&directory).unwrap();
            files
                .iter()
                .for_each(|(name, bytes)| fs::write(directory.join(name), bytes).unwrap());
        }
        (command, root, *random.pick(&locales))
    };
    let cases = Vec::from_iter(Random::cases(500).map(prepare));
    await_settled_files();

    let mut skipped = 0;
    for (command, root, locale) in &cases {
        let with_word =
            |argument: &String| argument.replace("--regexp=", &format!("--regexp={WORD}"));
        let mut arguments = Vec::from_iter(
            command
                .arguments
                .iter()
                .filter(|own| *own != "--stats")
                .map(with_word),
        );
        let (expected, _) = run(&arguments, locale, &root.path().join("plain"));
        let index = "--index=../index".to_owned();
        run(
            &[index.clone(), "absent".into()],
            "C",
            &root.path().join("indexed"),
        );
        arguments.push(index);
        let (actual, own_skipped) = run(&arguments, locale, &root.path().join("indexed"));
        assert_eq!(actual, expected, "{arguments:?} in {locale}");
        skipped += own_skipped;
    }
    assert!(
        2 * skipped > cases.len(),
        "only {skipped} files were skipped in {} cases",
        cases.len()
    );
}
