//! A reference model of the whole driver, against which seeded random commands are held.
//!
//! It has each input in memory, and no blocks, threads or code of the program's. `command` draws
//! the options, `regex` matches, `select` picks the passages, `print` says what comes out, and `whole` reorders or cuts that.
//! `accidents` models what can happen part of the way through an input.

mod accidents;
mod changes;
mod command;
mod counts;
mod indexed;
mod print;
mod regex;
mod regions;
mod select;
mod whole;

use std::fs;
use std::path::Path;

use tempfile::TempDir;

use crate::common::{HANG, Random, program};
use command::Command;
use counts::KeyCounts;
use print::{Printer, with_real_ends};
use select::Text;
use whole::Mark;

struct Input {
    /// `-` for a pipe.
    name: &'static str,
    /// Its lines end in newlines, whatever the command says.
    text: Vec<u8>,
}

/// All that can be seen of a run.
#[derive(Debug, PartialEq, Eq)]
struct Outcome {
    status: i32,
    stdout: String,
    files: Vec<String>,
    /// What `--stats` says of the files with a match and the lines selected.
    stats: Option<[usize; 2]>,
}

impl Input {
    fn random(name: &'static str, command: &Command, random: &mut Random) -> Self {
        let end = random.word("\n \n \r\n");
        // Context needs many lines, of which few match.
        let (most, pieces) = if random.chance(3) {
            (80, "a b x x x ␣ $ $ $ $ $ $ $")
        } else {
            (24, "a a a b b b x A ␣ $ $ $ $")
        };
        let mut text: String = (0..random.below(most))
            .map(|_| random.word(pieces).replace('$', &end))
            .collect();
        text += if random.chance(4) { "" } else { &end };
        text = regions::add_parts(text, command, random);
        if random.chance(20)
            && !command.narrows_lines()
            && !command.is_bounded()
            && !command.has("--merge")
            && !command.has("--text")
            && !command.has("--null-data")
            && !command.has_records()
            && !command.has("--count-by")
        {
            text.insert(random.below(text.len() + 1), '\0');
            // A carriage return with nothing after it is left to other tests.
            text = text.replace("\r\0", "\0");
        }
        Self {
            name,
            text: text.into_bytes(),
        }
    }
}

/// `text` as the file holds it, given what the command will undo.
fn saved(command: &Command, text: &[u8]) -> Vec<u8> {
    let mut bytes = with_real_ends(command, text);
    if command.has("--ansi") {
        bytes.splice(bytes.len() / 2..bytes.len() / 2, *b"\x1B[31m");
    }
    if command.has("--encoding") {
        bytes = bytes.iter().flat_map(|&byte| [byte, 0]).collect();
    }
    bytes
}

fn visible(bytes: &[u8]) -> String {
    bytes.escape_ascii().to_string()
}

/// Whether `--stats` is given, and no input is left at its first selected line.
fn has_full_stats(command: &Command, inputs: &[Input]) -> bool {
    let stops_early = ["--quiet", "--files-with-matches", "--files-without-match"];
    command.has("--stats")
        && !command.is_bounded()
        && !stops_early.iter().any(|name| command.has(name))
        && !inputs.iter().any(|input| input.text.contains(&0))
}

fn expect(command: &Command, inputs: &[Input]) -> Outcome {
    if command.is_refused() {
        let unchanged = |input: &Input| visible(&saved(command, &input.text));
        return Outcome {
            status: 2,
            stdout: String::new(),
            files: inputs.iter().map(unchanged).collect(),
            stats: None,
        };
    }
    let mut out = Vec::new();
    let mut marks = Vec::new();
    let mut last_header = Vec::new();
    let mut files = Vec::new();
    let mut stats = [0; 2];
    let mut counts = KeyCounts::new(command);
    let (mut has_selected, mut has_failed, mut has_group) = (false, false, false);
    for input in inputs {
        let is_binary = input.text.contains(&0);
        let lines: Vec<u8> = input
            .text
            .iter()
            .map(|&byte| if byte == 0 { b'\n' } else { byte })
            .collect();
        let is_skipped = is_binary && command.has("-I");
        let text = Text::new(if is_skipped { &[] } else { &lines }, command);
        let count = text.count(&text.selected());
        has_selected |= count > 0;
        stats = [stats[0] + usize::from(count > 0), stats[1] + count];

        let new = if command.edits() && !is_binary {
            print::edited(command, &text)
        } else {
            input.text.clone()
        };
        let is_quiet = command.has("--quiet");
        let is_refused =
            new != input.text && command.has("--diff") && command.has("--encoding") && !is_quiet;
        has_failed |= is_refused;
        let is_left = is_refused || is_quiet && !command.has("--in-place");
        files.push(visible(&saved(
            command,
            if is_left { &input.text } else { &new },
        )));

        let name = match input.name {
            "-" if command.has("--label") => "label",
            "-" => "(standard input)",
            name => name,
        };
        let shows_name = command.has("--with-filename")
            || (inputs.len() > 1 || command.has("--vimgrep")) && !command.has("--no-filename");
        let after_name = |sign: char| if command.has("--null") { '\0' } else { sign };
        let mark = |lines: usize| Mark {
            at: out.len(),
            lines,
            time: None,
        };
        if command.lists_names() {
            marks.push(mark(usize::from(
                command.has("--files-with-matches") == (count > 0),
            )));
        } else if command.has_listing() {
            marks.push(mark(count));
        }
        let mut printer = Printer {
            command,
            text: &text,
            name: shows_name.then_some(name),
            out: &mut out,
            marks: &mut marks,
            has_group: &mut has_group,
            last_header: &mut last_header,
            owes_heading: shows_name && command.has_headings(),
            names: Vec::new(),
        };
        if is_quiet || command.has("--diff") || command.edits() && is_binary && count > 0 {
            // Nothing is printed, or a diff, which is checked by what it does to the files.
        } else if command.has("--count-by") {
            counts.add(name, &text);
        } else if command.lists_names() {
            if command.has("--files-with-matches") == (count > 0) {
                out.extend(format!("{name}{}", after_name('\n')).bytes());
            }
        } else if command.has("--count") || command.has("--count-matches") {
            let matches = text.selected().into_iter().flat_map(|own| own.matches);
            let match_count = matches.filter(|found| !found.span.is_empty()).count();
            let count = if command.has("--count") {
                count
            } else {
                match_count
            };
            let prefix = shows_name.then(|| format!("{name}{}", after_name(':')));
            out.extend(format!("{}{count}\n", prefix.unwrap_or_default()).bytes());
        } else if is_binary || command.has("--in-place") {
            has_group |= count > 0 && printer.has_context();
        } else if command.has("--json") {
            printer.print_json();
        } else {
            printer.print_text();
        }
    }
    if !command.has("--quiet") {
        out.extend(counts.print());
    }
    // A limit must not cut off the sign that the model has no view.
    if !visible(&out).contains(print::UNKNOWN_NAME) {
        whole::reshape(command, &mut out, &mut marks);
    }
    let status = if has_failed {
        2
    } else {
        i32::from(!has_selected)
    };
    Outcome {
        status,
        stdout: visible(&out),
        files,
        stats: has_full_stats(command, inputs).then_some(stats),
    }
}

fn run(command: &Command, inputs: &[Input], block_size: &str, directory: &Path) -> Outcome {
    let mut process = assert_cmd::Command::new(program());
    process
        .args(&command.arguments)
        .current_dir(directory)
        .timeout(HANG)
        .env_clear()
        .env("PATH", std::env::var_os("PATH").unwrap())
        .env("LC_ALL", "C.UTF-8")
        .env("GREP_COLORS", print::GREP_COLORS)
        .env("POSIX_GREP_BLOCK_SIZE", block_size);
    for input in inputs {
        let bytes = saved(command, &input.text);
        fs::write(directory.join(input.name), &bytes).unwrap();
        process.arg(input.name);
        if input.name == "-" {
            process.write_stdin(bytes);
        }
    }
    let output = process.output().unwrap();
    let mut stdout = output.stdout;
    if command.has("--json") {
        stdout = json_lines(&String::from_utf8(stdout).unwrap()).into_bytes();
    }
    if command.has("--diff") && !stdout.is_empty() {
        let colors = ["\x1B[1m", "\x1B[31m", "\x1B[32m", "\x1B[36m", "\x1B[m"];
        let text = String::from_utf8(stdout).unwrap();
        assert_eq!(text.starts_with(colors[0]), command.has("--color"));
        stdout = colors
            .iter()
            .fold(text, |text, color| text.replace(color, ""))
            .into();
        check_diff(command, inputs, std::mem::take(&mut stdout), directory);
    }
    let stderr = String::from_utf8_lossy(&output.stderr);
    let stat = |name: &str| {
        stderr
            .lines()
            .find_map(|line| line.split_once(name)?.1.parse().ok())
    };
    let stats = stat("with a match: ")
        .zip(stat("lines selected: "))
        .map(Into::into);
    let read = |input: &Input| visible(&fs::read(directory.join(input.name)).unwrap());
    Outcome {
        status: output.status.code().unwrap_or(-1),
        stdout: visible(&stdout),
        files: inputs.iter().map(read).collect(),
        stats: stats.filter(|_| has_full_stats(command, inputs)),
    }
}

/// The type of each message that has lines, and its fields from those on.
fn json_lines(stdout: &str) -> String {
    let shorten = |message: &str| {
        let fields = &message[message.find(r#""lines":"#)?..];
        Some(format!("{} {fields}\n", message.split('"').nth(3)?))
    };
    stdout.lines().filter_map(shorten).collect()
}

/// Leaves the files as `patch` makes them. Under `--in-place` that must be as they are now.
fn check_diff(command: &Command, inputs: &[Input], diff: Vec<u8>, directory: &Path) {
    let read_all = || {
        Vec::from_iter(
            inputs
                .iter()
                .map(|input| fs::read(directory.join(input.name)).unwrap()),
        )
    };
    let edited = read_all();
    for input in inputs {
        fs::write(directory.join(input.name), saved(command, &input.text)).unwrap();
    }
    let mut patch = assert_cmd::Command::new("patch");
    patch
        .args(["-sp0", "--binary", "--fuzz=0"])
        .current_dir(directory);
    patch.write_stdin(diff).assert().success();
    assert!(
        !command.has("--in-place") || read_all() == edited,
        "{:?}",
        command.arguments
    );
}

/// Whether the output for some input may end inside a line, with more after it.
fn may_leave_open_line(command: &Command) -> bool {
    command.is_multiline() && command.has("--passthru") && command.has("--replace")
}

/// Whether the model has no view of the output, as where lines are made of replacements and get a prefix.
fn is_beyond_model(command: &Command) -> bool {
    const LEADING: [&str; 6] = [
        "--after-context",
        "--before-context",
        "--context",
        "--show-function",
        "--function-context",
        "--header",
    ];
    let has_own_prefix = ["--show-pattern", "--show-function", "--function-context"]
        .iter()
        .any(|name| command.has(name));
    // Nor does it know to which lines a match belongs that `\K` leaves just after a line end, if the
    // text is divided there.
    let may_keep_after_line =
        command.is_multiline() && command.arguments.iter().any(|word| word.contains(r"\K"));
    let divides_text = command.has_records()
        || command.narrows_lines()
        || command.has("--and")
        || command.has("--vimgrep") && command.has("--invert-match");
    may_keep_after_line && divides_text
        // Any start of the output is right, so what leads up to the first line too many is left open.
        || command.has("--max-total") && LEADING.iter().any(|name| command.has(name))
        // Output may be cut before the search has come to a selected line.
        || command.has("--max-output") && (command.has("--passthru") || command.has_listing())
        // The model has only a part of each JSON message, and `totals` checks how they are cut.
        || command.is_bounded() && command.has("--json")
        || command.has("--within") && command.has("--null-data")
        || has_own_prefix && may_leave_open_line(command)
        || command.has("--vimgrep") && command.has("--replace")
}

#[test]
fn random_commands_do_what_the_model_says() {
    let options = command::options_in_help();
    let has_patch = crate::common::find_tool("patch").is_some();
    let has_git = crate::common::find_tool("git").is_some();
    let directory = TempDir::new().unwrap();
    let mut faults = Vec::new();
    let (mut cases, mut selecting) = (0, 0);
    for mut random in Random::cases(3000) {
        let command = Command::random(&mut random, &options);
        if command.has("--diff") && !has_patch || is_beyond_model(&command) {
            continue;
        }
        let names: &[&str] = match random.below(4) {
            0 if !command.edits() => &["-"],
            1 if !may_leave_open_line(&command) => &["f", "g"],
            _ => &["f"],
        };
        let inputs = Vec::from_iter(
            names
                .iter()
                .map(|name| Input::random(name, &command, &mut random)),
        );
        if command.has("--changed-lines") {
            if !has_git || !inputs.iter().all(changes::can_tell) {
                continue;
            }
            changes::commit_old_lines(&command, &inputs, directory.path());
        }
        let expected = expect(&command, &inputs);
        if expected.stdout.contains(print::UNKNOWN_NAME) {
            continue;
        }
        let block_size = random.word("usual usual 1 3 16");
        let actual = run(&command, &inputs, &block_size, directory.path());
        cases += 1;
        selecting += usize::from(expected.status == 0);
        if actual != expected {
            let texts = Vec::from_iter(
                inputs
                    .iter()
                    .map(|input| (input.name, visible(&input.text))),
            );
            faults.push(format!(
                "{:?} in blocks of {block_size}\n  on    {texts:?}\n  gives {actual:?}\n  not   {expected:?}",
                command.arguments
            ));
        }
    }
    faults.sort_by_key(String::len);
    let shortest = faults[..faults.len().min(6)]
        .join("\n")
        .replace(r"\\", r"\");
    assert!(
        faults.is_empty(),
        "{} commands differ, such as:\n{shortest}",
        faults.len()
    );
    assert!(
        2 * selecting > cases,
        "only {selecting} of {cases} commands select a line"
    );
}
