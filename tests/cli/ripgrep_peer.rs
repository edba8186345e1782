//! The name rg beside ripgrep itself, on random trees and commands.

use std::collections::BTreeMap;
use std::fs;
use std::os::unix::fs::symlink;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use tempfile::TempDir;

use crate::common::{Random, program, quoted, ripgrep};

/// Each entry is some words of a command. Those before the line are drawn more often.
const USUAL_OPTIONS: &str = "-A1|-B1|-C1|--context=2|-b|-c|--count-matches|--color=always|--column|--crlf|-F|-g *.rs|-g !d|--heading|--hidden|-i\
    |-v|--json|-n|-x|-M8|-m1|--max-count=2|-U|-o|--passthru|-P|-l|--files-without-match|-r X|-r [$0$1]|-S|--stats|-a|--binary|--trim|-uu|--vimgrep|-w|-H";
const OTHER_OPTIONS: &str = "--after-context=0|--before-context 2|--auto-hybrid-regex|--block-buffered|--byte-offset|--no-byte-offset|-s|--case-sensitive\
    |--color=ansi|--color never|-p --colors=match:fg:blue|--colors=line:none|--color=always --colors=highlight:bg:0,1,0xff|--colors=path:style:intense\
    |--context-separator=::|--no-context-separator|--count|--no-crlf|--debug|--trace|--dfa-size-limit=10M|--regex-size-limit=1G|-E latin1|--encoding=none\
    |--encoding utf-16le|--no-encoding|--engine=auto|--engine=pcre2|--field-context-separator=\\t|--field-match-separator=<>|--file=../patterns|--files\
    |--files-with-matches|--fixed-strings|-L|--follow|--glob=d/**|--glob=*.{c,txt}|--glob=!*.txt|-g .*|-g /a*|--iglob=*.RS|--glob-case-insensitive\
    |--no-heading|-.|--no-hidden|--hostname-bin=whoami|-p --hyperlink-format=default|--color=always --hyperlink-format=vscode|--ignore-case\
    |--ignore-file=../rules|--ignore-file-case-insensitive|--include-zero|--invert-match|--no-json|--line-buffered|--line-number|-N|--no-line-number\
    |--line-regexp|--max-columns=12|-M5 --max-columns-preview|-d1|--max-depth=2|--max-filesize=40|--mmap|--no-mmap|--multiline|-U --multiline-dotall\
    |--no-config|--no-ignore|--no-ignore-dot|--no-ignore-exclude|--no-ignore-files|--no-ignore-global|--no-ignore-messages|--no-ignore-parent\
    |--no-ignore-vcs|--ignore|--no-messages|--no-pcre2-unicode|--no-require-git|--no-unicode|-0|--null|--null-data|--one-file-system|--only-matching\
    |--path-separator=+|--passthrough|--pcre2|--pre=cat|--pre=tac --pre-glob=*.c|--pretty|-q|--quiet|--regexp=c+|-e ab|--replace=|--replace=${n}$$\
    |-z|--search-zip|--smart-case|--sort-files|--sortr=path|--sort=modified|--stop-on-nonmatch|--text|-j2|--threads=1|-trust|--type=c|-Ttxt|--type-not=rust\
    |--type-add=x:*.{rs,c} -tx|--type-clear=c|--type-list|-u|--unrestricted|-uuu|-I|--no-filename|--with-filename|--word-regexp";
/// What these print is our own.
const OWN_TEXTS: [&str; 4] = ["--help", "--version", "--generate", "--pcre2-version"];

const PATTERNS: [&str; 30] = [
    "a",
    "ab",
    "b",
    "A",
    "c",
    r"\w+",
    r"a|ab",
    "(a)(b)?",
    "(?<n>b+)",
    "^a",
    "b$",
    "^$",
    "",
    "x*",
    r"\bab\b",
    "[^a]",
    ".",
    "é",
    r"\s+",
    r"a\nb",
    r"b\s+a",
    "a.*b",
    r"(?i)É",
    r"\p{Lu}",
    r"[a-c&&[^b]]+",
    r"(?-u:\xFF)",
    r"\b{start}a",
    "a{2}",
    r"\d",
    "a.b",
];
const WORDS: [&str; 14] = [
    "a", "b", "ab", "Ab", "c", " ", "  ", "é", "É", "1", "aa", "-", "\t", "abc abc",
];
const NAMES: [&str; 9] = [
    "a.rs", "b.c", "c.txt", ".h", "A.RS", "e.txt", "f", ".i.rs", "g h",
];
const RULES: [&str; 14] = [
    "*.c",
    "!b.c",
    "d",
    "/f",
    "*.txt",
    "!.h",
    "d/*.rs",
    "**/e/a.rs",
    "e/",
    "*.{rs,c}",
    "a.*",
    "!*.rs",
    "[a-c].*",
    "d/**",
];

fn text(random: &mut Random) -> Vec<u8> {
    let end = if random.chance(8) { "\r\n" } else { "\n" };
    let line = |random: &mut Random| {
        String::from_iter((0..random.below(5)).map(|_| *random.pick(&WORDS))) + end
    };
    let mut text = String::from_iter((0..random.below(7)).map(|_| line(random)));
    if random.chance(6) {
        text.truncate(text.trim_end_matches(['\r', '\n']).len());
    }
    match random.below(20) {
        0 => ['\u{FEFF}']
            .into_iter()
            .chain(text.chars())
            .collect::<String>()
            .encode_utf16()
            .flat_map(u16::to_le_bytes)
            .collect(),
        1 => format!("\u{FEFF}{text}").into(),
        2 | 3 => format!("{text}\0{}", line(random)).into(),
        4 => [text.as_bytes(), b"a\xFF b\n"].concat(),
        _ => text.into(),
    }
}

fn rules(random: &mut Random) -> String {
    String::from_iter((0..=random.below(2)).map(|_| format!("{}\n", random.pick(&RULES))))
}

/// Returns the paths of some of its files, from `top/work`.
fn plant(top: &Path, random: &mut Random) -> Vec<String> {
    let mut files = Vec::new();
    for directory in ["..", ".", "d", "d/e", ".k"] {
        let path = top.join("work").join(directory);
        fs::create_dir_all(top.join("work/d/e"))
            .and_then(|()| fs::create_dir_all(&path))
            .unwrap();
        for name in [".gitignore", ".ignore", ".rgignore", ".git/info/exclude"] {
            if random.chance(if name == ".gitignore" { 2 } else { 5 }) {
                fs::create_dir_all(path.join(name).parent().unwrap()).unwrap();
                fs::write(path.join(name), rules(random)).unwrap();
            }
        }
        for name in NAMES.iter().filter(|_| directory != "..") {
            if random.chance(3) {
                fs::write(path.join(name), text(random)).unwrap();
                files.push(
                    format!("{directory}/{name}")
                        .trim_start_matches("./")
                        .to_owned(),
                );
            }
        }
    }
    symlink(random.pick(&["d/e", "a.rs", "."]), top.join("work/link")).unwrap();
    fs::create_dir_all(top.join("git")).unwrap();
    for name in ["rules", "git/ignore"] {
        fs::write(top.join(name), rules(random)).unwrap();
    }
    fs::write(top.join("patterns"), "ab\r\nc\n").unwrap();
    fs::write(top.join("input"), text(random)).unwrap();
    files
}

/// The status and the output, without the times in it.
type Answer = (Option<i32>, String);

fn run(program: &Path, words: &[&str], top: &Path, has_input: bool) -> Answer {
    let input = if has_input {
        fs::File::open(top.join("input")).unwrap().into()
    } else {
        Stdio::null()
    };
    let mut command = Command::new(program);
    command
        .args(words)
        .current_dir(top.join("work"))
        .stdin(input)
        .env_clear();
    let output = command
        .envs([
            ("PATH", Path::new("/usr/bin:/bin")),
            ("HOME", top),
            ("XDG_CONFIG_HOME", top),
        ])
        .output()
        .unwrap();
    let mut text = output.stdout.escape_ascii().to_string();
    while let Some(start) = text.find("elapsed") {
        text.replace_range(start..start + text[start..].find('}').unwrap(), "");
    }
    let lines = text
        .split_inclusive(r"\n")
        .filter(|line| !line.contains(" seconds "));
    (output.status.code(), lines.collect())
}

/// One command, and what ripgrep and we made of it.
struct Comparison<'c> {
    words: &'c [&'c str],
    expected: Answer,
    actual: Answer,
    /// The tree or standard input has a file with a NUL.
    has_binary: bool,
}

impl Comparison<'_> {
    fn has(&self, starts: &[&str]) -> bool {
        starts
            .iter()
            .any(|start| self.words.iter().any(|word| word.starts_with(start)))
    }

    fn has_pattern(&self, patterns: &[&str]) -> bool {
        patterns.iter().any(|pattern| self.words.contains(pattern))
    }

    /// Whether the answers agree once these words of them are left out.
    fn agree_but_for(&self, is_left_out: impl Fn(&str) -> bool) -> bool {
        let kept = |answer: &Answer| {
            let pieces = answer.1.split(r"\n").flat_map(|line| line.split(','));
            (
                answer.0,
                String::from_iter(pieces.filter(|piece| !is_left_out(piece))),
            )
        };
        kept(&self.expected) == kept(&self.actual)
    }

    fn agree_but_for_bytes_searched(&self) -> bool {
        self.agree_but_for(|piece| {
            piece.contains("bytes_searched") || piece.ends_with("bytes searched")
        })
    }
}

const LIMIT: &[&str] = &["-m", "--max-count"];
const CONTEXT: &[&str] = &["-A", "-B", "-C", "--context=", "--before", "--passthr"];
const COUNTS: &[&str] = &["--json", "--stats"];
const MULTILINE: &[&str] = &["-U", "--multiline"];
const PERL: &[&str] = &["-P", "--pcre2", "--engine=pcre2"];
const INVERT: &[&str] = &["-v", "--invert"];

type Excuse = fn(&Comparison) -> bool;

/// What `man/rg.1` lists under DIFFERENCES. No other is allowed.
const ACCEPTED_DIFFERENCES: &[(&str, Excuse)] = &[
    ("bytes searched in a binary file", |case| {
        case.has_binary && case.agree_but_for_bytes_searched()
    }),
    ("the counts for a binary file", |case| {
        let is_count = |piece: &str| {
            piece.ends_with(" matches")
                || piece.ends_with(" matched lines")
                || piece.ends_with(" bytes searched")
        };
        case.has_binary && case.has(COUNTS) && case.agree_but_for(is_count)
    }),
    ("a notice of a NUL beyond -m", |case| {
        let is_notice = |piece: &str| {
            ["binary file", " bytes ", "binary_offset", "bytes_searched"]
                .iter()
                .any(|own| piece.contains(own))
        };
        case.has_binary
            && (case.has(LIMIT) || case.has(&["--stop-on"]))
            && case.agree_but_for(is_notice)
    }),
    ("ripgrep stops at binary context", |case| {
        case.has_binary && case.has(CONTEXT) && case.actual.1.contains("binary file matches")
    }),
    ("the first bytes of a binary file under -v", |case| {
        case.has_binary && case.has(INVERT) && case.actual.1.len() > case.expected.1.len()
    }),
    ("the first bytes of a binary file under -U -w", |case| {
        case.has_binary
            && case.has(MULTILINE)
            && case.has(&["-w", "--word-regexp"])
            && case.has_pattern(&[r"(?-u:\xFF)"])
    }),
    (
        "matches of ^ are counted otherwise under --null-data",
        |case| {
            case.has(&["--null-data"])
                && case.has(&["--count-matches"])
                && case.has(&["^"])
                && case.expected.0 == case.actual.0
        },
    ),
    ("a line end matches under -P --crlf", |case| {
        case.has(PERL) && case.has(&["--crlf"]) && case.has_pattern(&["[^a]", r"\s+"])
    }),
    ("bytes searched under -m", |case| {
        case.has(LIMIT) && case.agree_but_for_bytes_searched()
    }),
    ("-m with context", |case| {
        case.has(LIMIT) && case.has(CONTEXT)
    }),
    ("-m under -U -v", |case| {
        case.has(LIMIT) && case.has(MULTILINE) && case.has(INVERT)
    }),
    ("matches that chain under -U -v", |case| {
        case.has(MULTILINE)
            && case.has(INVERT)
            && case.has_pattern(&[r"b\s+a", r"\s+", r"a\nb", "[^a]"])
    }),
    ("the end of a line is no second line", |case| {
        case.has_pattern(&["^$", "x*", "", r"\s+"])
            && (case.has(&["--crlf"]) || case.has(MULTILINE))
    }),
    ("a NUL in the first bytes that -E decodes", |case| {
        case.has_binary && case.has(&["-E", "--encoding"])
    }),
    ("--stop-on-nonmatch under -v", |case| {
        case.has(&["--stop-on"]) && case.has(INVERT)
    }),
    ("-U under --null-data", |case| {
        case.has(&["--null-data"]) && case.has(MULTILINE)
    }),
    ("ripgrep loses the match of ^ under -P", |case| {
        case.has(PERL)
            && case.has(&["^", "-x", "--line-regexp"])
            && case.expected.0 == case.actual.0
    }),
    ("--max-columns-preview under --vimgrep", |case| {
        case.has(&["--vimgrep"]) && case.has(&["--max-columns-preview"])
    }),
    ("a loop at the last level", |case| {
        case.has(&["-L", "--follow"])
            && case.has(&["-d", "--max-depth"])
            && case.expected.1 == case.actual.1
    }),
];

fn has_nul(path: &Path) -> bool {
    match fs::read_dir(path) {
        Ok(entries) => entries
            .flatten()
            .any(|entry| !entry.path().is_symlink() && has_nul(&entry.path())),
        Err(_) => fs::read(path).unwrap().contains(&0),
    }
}

fn link_as_rg() -> (TempDir, PathBuf) {
    let directory = TempDir::new().unwrap();
    let link = directory.path().join("rg");
    symlink(program(), &link).unwrap();
    (directory, link)
}

#[test]
fn output_and_status_are_those_of_ripgrep() {
    let Some(peer) = ripgrep() else { return };
    let (_directory, ours) = link_as_rg();
    let [usual, other] =
        [USUAL_OPTIONS, OTHER_OPTIONS].map(|options| Vec::from_iter(options.split('|')));

    let mut differences = Vec::new();
    let mut accepted = BTreeMap::<&str, usize>::new();
    let mut count = 0;
    let mut found = 0;
    for mut random in Random::cases(25) {
        let mut top = TempDir::new().unwrap();
        let files = plant(top.path(), &mut random);
        for _ in 0..40 {
            let mut words = vec!["--sort=path"];
            for _ in 0..3 + random.below(4) {
                let options = if random.chance(2) { &usual } else { &other };
                words.extend(random.pick(options).split(' '));
            }
            if !words.contains(&"--files") {
                words.extend(["-e", *random.pick(&PATTERNS)]);
            }
            let operands = ["d", ".", "./d/"]
                .into_iter()
                .chain(files.iter().map(String::as_str))
                .collect::<Vec<_>>();
            words.extend((0..random.below(5).saturating_sub(2)).map(|_| *random.pick(&operands)));
            let has_input = random.chance(8);
            let [expected, actual] =
                [&peer, &ours].map(|program| run(program, &words, top.path(), has_input));
            count += 1;
            found += usize::from(expected.0 == Some(0));
            if expected == actual {
                continue;
            }
            let has_binary = has_nul(top.path());
            let case = Comparison {
                words: &words,
                expected,
                actual,
                has_binary,
            };
            if let Some((name, _)) = ACCEPTED_DIFFERENCES
                .iter()
                .find(|(_, excuses)| excuses(&case))
            {
                *accepted.entry(name).or_default() += 1;
                continue;
            }
            let command = Vec::from_iter(words.iter().map(|word| quoted(word))).join(" ");
            let Comparison {
                expected, actual, ..
            } = case;
            let kept = top.path().display();
            differences.push(format!(
                "rg {command} (in {kept}, input: {has_input})\n  is  {actual:?}\n  not {expected:?}"
            ));
            top.disable_cleanup(true);
        }
    }
    let excused: usize = accepted.values().sum();
    assert!(
        20 * excused < count,
        "{excused} of {count} commands were excused: {accepted:?}"
    );
    assert!(
        2 * found > count,
        "only {found} of {count} commands found something"
    );
    assert!(
        differences.is_empty(),
        "{} of {count} differ:\n{}",
        differences.len(),
        differences.join("\n")
    );
}

#[test]
fn every_option_of_ripgrep_is_taken_and_tried() {
    let Some(peer) = ripgrep() else { return };
    let (_directory, ours) = link_as_rg();
    let help =
        String::from_utf8(Command::new(peer).arg("--help").output().unwrap().stdout).unwrap();
    let is_name = |c: char| c.is_ascii_alphanumeric() || "-.".contains(c);
    let heads = help.lines().filter(|line| line.starts_with("    -"));
    let listed = Vec::from_iter(
        heads
            .flat_map(|line| line.split(|c| !is_name(c)))
            .filter(|word| word.starts_with('-')),
    );
    assert!(listed.len() > 130, "{listed:?}");
    let tried = Vec::from_iter(
        [USUAL_OPTIONS, OTHER_OPTIONS]
            .iter()
            .flat_map(|options| options.split(['|', ' ', '='])),
    );
    for name in listed
        .iter()
        .map(|name| name.trim_end_matches("..."))
        .filter(|name| name.starts_with("--"))
    {
        assert!(
            tried.contains(&name) || OWN_TEXTS.contains(&name),
            "{name} is not among the random options"
        );
    }
    let mentioned = help
        .split(|c| !is_name(c))
        .filter(|word| word.starts_with("--no-") && !word.ends_with('-'));
    for name in listed.into_iter().chain(mentioned).map(|name| {
        if name == "-." {
            name
        } else {
            name.trim_end_matches('.')
        }
    }) {
        let said = Command::new(&ours)
            .args([name, "--version"])
            .output()
            .unwrap()
            .stderr;
        assert!(
            !said.starts_with(b"rg: unrecognized"),
            "{name} is not in the table"
        );
    }
}
