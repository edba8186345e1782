//! Runs random commands through this grep and GNU grep, and compares standard output and status.
//!
//! The commands keep clear of the differences that the manual lists, and of GNU's commoner faults.
//! `TEST_SCALE=100` runs 200,000, of which a few dozen meet its rarer ones; see `gnu_faults.rs`.

use std::ffi::OsString;
use std::fs;
use std::os::unix::ffi::OsStringExt;
use std::path::Path;
use std::process::Output;
use std::time::Duration;

use crate::common::Random;
use crate::patterns::{EXTENDED, Grammar, PERL};
use assert_cmd::Command;
use tempfile::TempDir;

const BASIC: Grammar = Grammar {
    repeats: r"* * \+ \? \{2\} \{0,2\} \{1,3\} \{2,\} \{,2\}",
    opens: r"\(",
    close: r"\)",
    or: r"\|",
    positions: r"\< \> \b \B",
    ..EXTENDED
};

/// A locale, and a lower-case letter, its upper case and one more letter in its charset.
const LOCALES: [(&str, [&[u8]; 3]); 8] = [
    ("C", [b"z", b"Z", b"\xE9"]),
    ("C", [b"z", b"Z", b"y"]),
    ("C.UTF-8", [b"\xC3\xA9", b"\xC3\x89", b"\xE4\xB8\xAD"]),
    ("C.UTF-8", [b"\xD0\xB6", b"\xD0\x96", b"y"]),
    ("en_US.UTF-8", [b"\xC3\xA9", b"\xC3\x89", b"\xC3\xA5"]),
    ("fr_FR.ISO-8859-1", [b"\xE9", b"\xC9", b"\xE5"]),
    ("ru_RU.KOI8-R", [b"\xD6", b"\xF6", b"\xD1"]),
    ("ja_JP.eucJP", [b"\xA6\xC1", b"\xA6\xA1", b"\xA4\xA2"]),
];

const OPTIONS: &str = "-i -i -v -v -w -w -x -o -o -o -n -n -c -l -L -q -s -H -h -Z -T -a -z --byte-offset -m1 -m2 -A1 -B1 -C1 -2 -A0 \
    --color=always --color=always --no-group-separator --group-separator=X --label=in --line-buffered --no-ignore-case";

#[derive(Clone, Copy, PartialEq, Eq)]
enum Size {
    Small,
    Large,
}

struct Case {
    locale: &'static str,
    colors: String,
    arguments: Vec<Vec<u8>>,
    files: [Vec<u8>; 2],
    /// For this grep alone.
    block_size: Option<usize>,
}

/// Puts the locale's letters in place of `é`, `É` and `å`.
fn localised(text: &str, letters: [&[u8]; 3]) -> Vec<u8> {
    text.chars()
        .flat_map(|c| {
            "éÉå"
                .chars()
                .position(|letter| letter == c)
                .map_or(vec![c as u8], |index| letters[index].to_vec())
        })
        .collect()
}

/// A pattern that avoids the faults of GNU grep which `gnu_faults.rs` pins down.
fn random_pattern(
    random: &mut Random,
    dialect: &str,
    locale: &str,
    arguments: &[String],
) -> String {
    let has = |options: &[&str]| {
        arguments
            .iter()
            .any(|argument| options.contains(&argument.as_str()))
    };
    let base = match dialect {
        "-F" => {
            return (0..1 + random.below(3))
                .map(|_| random.word("a a b ab c A ␣ - . é É"))
                .collect();
        }
        "-P" => PERL,
        "-G" => Grammar {
            has_plain_repeats: true,
            references: if random.chance(4) { r"\#" } else { "" },
            ..BASIC
        },
        _ => Grammar {
            has_plain_repeats: true,
            references: if random.chance(4) { r"\#" } else { "" },
            ..EXTENDED
        },
    };
    let is_posix_word = dialect != "-P" && has(&["-w"]);
    let atoms = match base.atoms {
        _ if is_posix_word && has(&["-o", "--color=always"]) => {
            r"a a b ab c A 1 _ [ab] \w [[:alpha:]]".to_owned()
        }
        atoms if dialect == "-P" && locale != "C" => {
            atoms.replace(r"\W", r"[^\w]").replace(r"\S", r"[^\s]") + " é É å [éa] [^é]"
        }
        atoms => format!("{atoms} é É å [éa] [^é]"),
    };
    let pattern = Grammar {
        atoms: &atoms,
        ..base
    }
    .pattern(random, 2);
    let pattern = match dialect {
        _ if is_posix_word => pattern.replace(base.or, &format!("b{}", base.or)) + "a",
        "-G" => random.word("   ^") + &pattern + &random.word("   $"),
        _ => pattern,
    };
    if pattern.is_empty() || locale == "ja_JP.eucJP" && pattern == "$" {
        "a".to_owned()
    } else {
        pattern
    }
}

fn random_case(
    random: &mut Random,
    dialect: &str,
    size: Size,
    locales: &[(&'static str, [&[u8]; 3])],
) -> Case {
    let &(locale, letters) = random.pick(locales);
    let mut arguments: Vec<String> = (0..random.below(5))
        .map(|_| random.word(OPTIONS))
        .chain([dialect.to_owned()])
        .collect();
    if arguments.contains(&"-x".to_owned()) {
        arguments.retain(|argument| argument != "-w");
    }
    for _ in 0..if dialect == "-P" {
        1
    } else {
        1 + random.below(5) / 3
    } {
        let pattern = random_pattern(random, dialect, locale, &arguments);
        arguments.extend(["-e".to_owned(), pattern]);
    }
    arguments.extend(
        random
            .word("f f f,g f,- f,missing,g -")
            .split(',')
            .map(String::from),
    );

    let ends = if arguments.contains(&"-z".to_owned()) {
        "\0 \0 \0 \n"
    } else {
        "\n"
    };
    let mut file = |line_limit: usize| {
        let line = |random: &mut Random| {
            String::from_iter(
                (0..random.below(9)).map(|_| random.word("a a a b b c ab abc A ␣ ␣ - _ 1 . é É å")),
            ) + &random.word(ends)
        };
        let mut text: String = (0..random.below(line_limit))
            .map(|_| line(random))
            .collect();
        if random.chance(5) {
            text.pop();
        }
        localised(&text, letters)
    };
    // Files this long reach prefilters, and with small blocks mapping and threads too.
    let files = [
        file(if size == Size::Large { 40_000 } else { 12 }),
        file(12),
    ];
    let most_block_bytes = if size == Size::Large { 100_000 } else { 30 };
    Case {
        locale,
        colors: random.word("   sl=1:cx=2 rv:sl=1:cx=2:mc=3 ne:mt=4:fn=:se= ms=:sl=5:bn=6"),
        arguments: arguments
            .iter()
            .map(|argument| localised(argument, letters))
            .collect(),
        files,
        block_size: random.chance(2).then(|| 1 + random.below(most_block_bytes)),
    }
}

fn run(program: &Path, case: &Case, directory: &Path, patience: Duration) -> Output {
    let mut command = Command::new(program);
    command
        .args(case.arguments.iter().cloned().map(OsString::from_vec))
        .current_dir(directory);
    command
        .env_clear()
        .env("LC_ALL", case.locale)
        .env("LANGUAGE", "C")
        .env("GREP_COLORS", &case.colors);
    command.envs(
        case.block_size
            .map(|size| ("POSIX_GREP_BLOCK_SIZE", size.to_string())),
    );
    command
        .write_stdin(case.files[1].clone())
        .timeout(patience)
        .output()
        .unwrap()
}

/// Recent releases of GNU grep read every Perl pattern as if it began with `(*UCP)`.
fn has_unicode_perl_words(gnu: &Path) -> bool {
    let mut command = assert_cmd::Command::new(gnu);
    command.env("LC_ALL", "C.UTF-8").args(["-P", r"\w"]);
    command.write_stdin("é\n").ok().is_ok()
}

fn compare(dialect: &str, size: Size, count: u64) {
    let Some(gnu) = crate::common::gnu_grep() else {
        return;
    };
    // GNU's -P refuses legacy multibyte locales, and takes its classes from single-byte ones.
    let has_ascii_words = dialect == "-P" && !has_unicode_perl_words(&gnu);
    let suits =
        |name: &str| dialect != "-P" || name == "C" || has_ascii_words && name.ends_with("UTF-8");
    let locales: Vec<_> = LOCALES
        .into_iter()
        .filter(|(name, _)| suits(name) && crate::common::has_locale(name))
        .collect();
    let directory = TempDir::new().unwrap();
    let mut differences = Vec::new();
    let (mut compared, mut skipped) = (0, 0);
    for mut random in Random::cases(count) {
        let case = random_case(&mut random, dialect, size, &locales);
        ["f", "g"]
            .iter()
            .zip(&case.files)
            .for_each(|(name, text)| fs::write(directory.path().join(name), text).unwrap());
        let ours = run(
            &crate::common::program(),
            &case,
            directory.path(),
            crate::common::HANG,
        );
        let theirs = run(&gnu, &case, directory.path(), Duration::from_secs(2));
        // GNU grep hangs or crashes on a few patterns, and then there is nothing to compare with.
        if theirs.status.code().is_none() && ours.status.code().is_some() {
            skipped += 1;
            continue;
        }
        compared += 1;
        if (ours.status, &ours.stdout) != (theirs.status, &theirs.stdout) {
            let shown =
                |bytes: &Vec<u8>| format!("$'{}'", bytes[..bytes.len().min(500)].escape_ascii());
            differences.push(format!(
                "printf %s {} | tr @ '\\0' >f; printf %s {} | tr @ '\\0' >g; LC_ALL={} GREP_COLORS={} LANGUAGE=C grep {} < <(cat g)\n  ours {:?} {}\n  GNU  {:?} {} {}",
                shown(&case.files[0]).replace(r"\x00", "@"),
                shown(&case.files[1]).replace(r"\x00", "@"),
                case.locale,
                case.colors,
                Vec::from_iter(case.arguments.iter().map(shown)).join(" "),
                ours.status.code(),
                shown(&ours.stdout),
                theirs.status.code(),
                shown(&theirs.stdout),
                shown(&theirs.stderr),
            ));
        }
    }
    assert!(
        compared > skipped,
        "GNU grep finished {compared} cases, and hung or crashed on {skipped}"
    );
    assert!(
        differences.is_empty(),
        "{} differences:\n{}",
        differences.len(),
        differences.join("\n")
    );
}

#[test]
fn basic() {
    compare("-G", Size::Small, 500);
}

#[test]
fn extended() {
    compare("-E", Size::Small, 700);
}

#[test]
fn fixed() {
    compare("-F", Size::Small, 300);
}

#[test]
fn perl() {
    compare("-P", Size::Small, 500);
}

#[test]
fn large_inputs() {
    for dialect in ["-G", "-E", "-F", "-P"] {
        compare(dialect, Size::Large, 30);
    }
}
