//! Random commands. Their options come from the program's own table, by way of its help.

use std::collections::{BTreeSet, HashSet};
use std::process;
use std::sync::LazyLock;

use super::regex::{Pattern, Rules, Syntax};
use crate::common::{Random, program};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum TemplatePiece {
    Letter,
    Match,
    Group,
    Newline,
}

#[derive(Default)]
pub struct Command {
    pub arguments: Vec<String>,
    /// The long name, or else the short one, of each option given. Of rivals, only the last.
    given: BTreeSet<&'static str>,
    pub rules: Rules,
    pub main: Vec<Pattern>,
    pub required: Vec<Pattern>,
    pub forbidden: Vec<Pattern>,
    pub excepted: Vec<Pattern>,
    /// The main patterns as they are spelled.
    pub names: Vec<String>,
    /// That of `--count-by`.
    pub key: String,
    pub template: Option<Vec<TemplatePiece>>,
    /// The value of each option that takes a number.
    numbers: Vec<(&'static str, usize)>,
}

enum Value {
    None,
    Word(&'static str),
    /// From the first up to the second.
    Number(usize, usize),
    /// It depends on other options, so `add_patterns` makes it.
    Later,
}

/// What the model knows. Of a hundred commands, about so many have each.
const KNOWN: &[(&str, usize, Value)] = &[
    ("--regexp", 0, Value::Later),
    ("--basic-regexp", 10, Value::None),
    ("--extended-regexp", 40, Value::None),
    ("--fixed-strings", 12, Value::None),
    ("--perl-regexp", 35, Value::None),
    ("--ignore-case", 8, Value::None),
    ("--no-ignore-case", 3, Value::None),
    ("--smart-case", 5, Value::None),
    ("--word-regexp", 6, Value::None),
    ("--line-regexp", 5, Value::None),
    ("--fuzzy", 25, Value::Number(0, 2)),
    ("--and", 20, Value::Later),
    ("--not", 15, Value::Later),
    ("--except", 12, Value::Later),
    ("--record", 18, Value::Word("^b")),
    ("--paragraph", 10, Value::None),
    ("--entries", 4, Value::None),
    ("--within", 15, Value::Word("code")),
    ("--since", 8, Value::Word("@1000000002")),
    ("--until", 5, Value::Word("@1000000003")),
    ("--assume-sorted", 3, Value::None),
    ("--field", 8, Value::Word("2")),
    ("--where", 6, Value::Word("1!=a")),
    ("--header", 8, Value::None),
    ("--changed-lines", 4, Value::None),
    ("--merge", 15, Value::None),
    ("--max-total", 8, Value::Number(1, 3)),
    ("--max-output", 5, Value::Number(1, 30)),
    ("--ignore-accents", 5, Value::None),
    ("--show-pattern", 15, Value::None),
    ("--count-by", 8, Value::Later),
    ("--show-function", 10, Value::None),
    ("--function-context", 8, Value::None),
    ("--vimgrep", 5, Value::None),
    ("--scope", 20, Value::Word("file")),
    ("--multiline", 55, Value::None),
    ("--one-pattern", 12, Value::None),
    ("--invert-match", 12, Value::None),
    ("--count", 8, Value::None),
    ("--count-matches", 6, Value::None),
    ("--files-with-matches", 4, Value::None),
    ("--files-without-match", 3, Value::None),
    ("--quiet", 2, Value::None),
    ("--max-count", 25, Value::Number(1, 3)),
    ("--only-matching", 15, Value::None),
    ("--replace", 45, Value::Later),
    ("--template", 20, Value::Later),
    ("--passthru", 18, Value::None),
    ("--color", 20, Value::Word("always")),
    ("--max-columns", 10, Value::Number(1, 5)),
    ("--json", 8, Value::None),
    ("--line-buffered", 5, Value::None),
    ("--line-number", 40, Value::None),
    ("--column", 15, Value::None),
    ("-b", 5, Value::None),
    ("--byte-offset", 15, Value::None),
    ("--with-filename", 10, Value::None),
    ("--no-filename", 10, Value::None),
    ("--heading", 12, Value::None),
    ("--label", 5, Value::Word("label")),
    ("--null", 4, Value::None),
    ("--after-context", 12, Value::Number(0, 2)),
    ("--before-context", 12, Value::Number(0, 2)),
    ("--context", 10, Value::Number(0, 2)),
    ("--group-separator", 5, Value::Word("==")),
    ("--no-group-separator", 5, Value::None),
    ("--text", 3, Value::None),
    ("-I", 5, Value::None),
    ("--binary-files", 3, Value::Word("binary")),
    ("--null-data", 5, Value::None),
    ("--encoding", 5, Value::Word("utf-16le")),
    ("--crlf", 20, Value::None),
    ("--decompress", 4, Value::None),
    ("--pre", 4, Value::Word("cat")),
    ("--ansi", 4, Value::None),
    ("--diff", 15, Value::None),
    ("--in-place", 25, Value::None),
    ("--stats", 10, Value::None),
    ("--threads", 30, Value::Number(1, 4)),
];

/// The options that have no bearing on what is made of an input's text, and why.
const WITHOUT_BEARING: &[(&str, &str)] = &[
    (
        "--file --except-from",
        "give patterns as --regexp and --except do",
    ),
    (
        "--hyperlink-format",
        "only wraps prefixes, which `ripgrep_peer` holds against ripgrep",
    ),
    (
        "--no-gitignore --no-index --no-heading --no-column --no-decompress --no-crlf --no-multiline",
        "only undo others",
    ),
    (
        "--initial-tab",
        "only pads prefixes, which `differential` holds against GNU grep",
    ),
    (
        "--pre-glob",
        "only chooses the inputs that --pre applies to",
    ),
    ("--files", "searches nothing"),
    (
        "--time-format --separator",
        "only change how a stamp or a column is recognised",
    ),
    (
        "--interactive",
        "runs these same searches, which `screen` checks",
    ),
    (
        "--preserve-case",
        "only changes the case of replacements, which all sinks get from one function",
    ),
    (
        "--index",
        "changes only the time, which `indexed` checks with all the options here",
    ),
    ("--binary", "only concerns byte-order marks and hints"),
    (
        "--no-messages --progress --debug",
        "only concern standard error",
    ),
    ("--help --version --generate --type-list", "search nothing"),
    (
        "--recursive --dereference-recursive --directories --devices --include --exclude \
         --exclude-from --exclude-dir --gitignore --type --type-not --max-depth --files-from \
         --files0-from --sort --sortr --glob --iglob --hidden --no-hidden --max-filesize \
         --modified-since --tracked --changed",
        "only choose the inputs",
    ),
];

/// Of each row, the last one given wins.
const RIVALS: &[&str] = &[
    "--ignore-case --no-ignore-case --smart-case",
    "--files-with-matches --files-without-match",
    "--count --count-matches",
    "--record --paragraph",
    "--with-filename --no-filename",
    "--group-separator --no-group-separator",
    "--text -I --binary-files",
];

/// An option, and those with which it is refused.
const CONFLICTS: &[(&str, &str)] = &[
    (
        "--basic-regexp",
        "--extended-regexp --fixed-strings --perl-regexp",
    ),
    ("--extended-regexp", "--fixed-strings --perl-regexp"),
    ("--fixed-strings", "--perl-regexp"),
    ("--null-data", "--multiline --one-pattern --diff"),
    ("--json", LISTINGS),
    ("--diff", LISTINGS),
    ("--count-by", LISTINGS),
    ("--count-by", "--json --show-pattern --passthru"),
    ("--show-pattern", "--invert-match"),
    ("--show-function", NOT_FOR_FUNCTIONS),
    ("--function-context", NOT_FOR_FUNCTIONS),
    ("--diff", "--count-by --show-pattern"),
    ("--in-place", "--count-by --show-pattern"),
    ("--entries", "--record --paragraph"),
    ("--changed-lines", "--null-data --pre"),
    (
        "--merge",
        "--after-context --before-context --context --passthru --show-function --function-context",
    ),
    ("--merge", "--header --json --count-by --diff --in-place"),
    ("--max-total", "--count-by --diff --in-place"),
    ("--max-output", "--count-by --diff --in-place"),
    ("--field", "--within --diff --in-place --replace --template"),
    ("--diff", NOT_FOR_EDITS),
    ("--in-place", NOT_FOR_EDITS),
];
const LISTINGS: &str = "--count --count-matches --files-with-matches --files-without-match";
const NOT_FOR_FUNCTIONS: &str =
    "--record --paragraph --entries --field --where --null-data --diff --in-place";
const NOT_FOR_EDITS: &str =
    "--only-matching --invert-match --passthru --json --decompress --ansi --pre";

fn lists(names: &str, name: &str) -> bool {
    names.split(' ').any(|listed| listed == name)
}

/// The options of the program's table that the model knows. Panics at one that it has not heard of.
pub fn options_in_help() -> Vec<&'static str> {
    let help = process::Command::new(program())
        .arg("--help")
        .env("LC_ALL", "C")
        .output();
    let help = String::from_utf8(help.unwrap().stdout).unwrap();
    let mut options = Vec::new();
    for entry in help.lines().filter(|line| line.starts_with(" ")) {
        let words = entry
            .split([' ', ',', '=', '['])
            .filter(|word| !word.is_empty());
        let Some(name) = words.take_while(|word| word.starts_with('-')).last() else {
            continue;
        };
        match KNOWN.iter().find(|(known, ..)| *known == name) {
            Some((known, ..)) => options.push(*known),
            None => assert!(
                WITHOUT_BEARING.iter().any(|(names, _)| lists(names, name)),
                "the model must learn {name}, or list it as having no bearing"
            ),
        }
    }
    assert_eq!(
        options.len(),
        KNOWN.len(),
        "the model knows an option that the help lacks"
    );
    options
}

impl Command {
    pub fn random(random: &mut Random, options: &[&'static str]) -> Self {
        let mut order = options.to_vec();
        for index in 1..order.len() {
            order.swap(index, random.below(index + 1));
        }
        let mut command = Self::default();
        let may_be_refused = random.chance(30);
        for name in order {
            let (_, share, value) = KNOWN.iter().find(|(known, ..)| *known == name).unwrap();
            let conflicts = command.conflicts_with(name)
                || match name {
                    "--fuzzy" => command.is_multiline(),
                    "--multiline" | "--one-pattern" => command.has("--fuzzy"),
                    _ => false,
                };
            // Whether --field takes a template depends on the output, which `fields` checks.
            let is_doubtful = lists("--replace --template", name) && command.has("--field")
                || name == "--field" && conflicts;
            if random.below(100) < *share && (may_be_refused || !conflicts) && !is_doubtful {
                command.add(name, value, random);
            }
        }
        if !may_be_refused && command.has("--assume-sorted") && !command.has_window() {
            command.add("--since", &Value::Word("@1000000002"), random);
        }
        if !may_be_refused && command.needs_template() {
            command.given.insert("--replace");
        }
        if command.has("--count-by") {
            let may_match = may_be_refused || !command.has("--invert-match");
            command.key = random.word(if may_match {
                "pattern match file"
            } else {
                "file"
            });
            command
                .arguments
                .push(format!("--count-by={}", command.key));
        }
        command.add_patterns(random);
        command.add_template(random);
        command
    }

    pub fn has(&self, name: &str) -> bool {
        static NAMES: LazyLock<HashSet<&str>> =
            LazyLock::new(|| KNOWN.iter().map(|(name, ..)| *name).collect());
        assert!(NAMES.contains(name), "{name}");
        self.given.contains(name)
    }

    pub fn number(&self, name: &str) -> Option<usize> {
        let entry = self.numbers.iter().find(|(own, _)| *own == name);
        entry.map(|&(_, number)| number)
    }

    pub fn is_multiline(&self) -> bool {
        self.has("--multiline") || self.has("--one-pattern")
    }

    pub fn has_columns(&self) -> bool {
        self.has("--column") || self.has("--vimgrep")
    }

    pub fn has_headings(&self) -> bool {
        self.has("--heading") && !self.has("--vimgrep") && !self.has("--merge")
    }

    pub fn has_listing(&self) -> bool {
        LISTINGS.split(' ').any(|name| self.has(name))
    }

    pub fn lists_names(&self) -> bool {
        self.has("--files-with-matches") || self.has("--files-without-match")
    }

    pub fn is_bounded(&self) -> bool {
        self.has("--max-total") || self.has("--max-output")
    }

    pub fn has_records(&self) -> bool {
        self.has("--record")
            || self.has("--paragraph")
            || self.has("--entries")
            || self.has("--field")
            || self.has("--where")
    }

    pub fn has_window(&self) -> bool {
        self.has("--since") || self.has("--until")
    }

    /// Whether some option leaves out whole lines, or code's comments.
    pub fn narrows_lines(&self) -> bool {
        let options = ["--within", "--header", "--changed-lines"];
        self.has_window() || options.iter().any(|name| self.has(name))
    }

    pub fn crosses_lines(&self) -> bool {
        self.is_multiline() && self.all_patterns().any(Pattern::takes_line_end)
    }

    pub fn edits(&self) -> bool {
        self.has("--diff") || self.has("--in-place")
    }

    pub fn all_patterns(&self) -> impl Iterator<Item = &Pattern> {
        self.main
            .iter()
            .chain(&self.required)
            .chain(&self.forbidden)
            .chain(&self.excepted)
    }

    pub fn is_refused(&self) -> bool {
        self.given.iter().any(|name| self.conflicts_with(name))
            || self.needs_template() && !self.has("--replace")
            || self.has("--assume-sorted") && !self.has_window()
            || self.has("--invert-match") && lists("pattern match", &self.key)
            || self.rules.edits > 0 && self.is_beyond_fuzzy()
    }

    fn is_beyond_fuzzy(&self) -> bool {
        self.is_multiline()
            || self
                .main
                .iter()
                .chain(&self.required)
                .chain(&self.forbidden)
                .any(Pattern::needs_backtracking)
            || self
                .template
                .iter()
                .flatten()
                .any(|&piece| piece == TemplatePiece::Group)
    }

    fn needs_template(&self) -> bool {
        self.edits() || self.has("--template")
    }

    fn conflicts_with(&self, name: &str) -> bool {
        CONFLICTS.iter().any(|&(one, others)| {
            one == name && others.split(' ').any(|other| self.has(other))
                || lists(others, name) && self.has(one)
        })
    }

    fn add(&mut self, name: &'static str, value: &Value, random: &mut Random) {
        for rivals in RIVALS.iter().filter(|rivals| lists(rivals, name)) {
            self.given.retain(|given| !lists(rivals, given));
        }
        self.given.insert(name);
        match *value {
            Value::None => self.arguments.push(name.into()),
            Value::Word(word) => self.arguments.push(format!("{name}={word}")),
            Value::Number(least, most) => {
                let number = least + random.below(most - least + 1);
                self.numbers.push((name, number));
                self.arguments.push(format!("{name}={number}"));
            }
            Value::Later => {}
        }
    }

    fn add_patterns(&mut self, random: &mut Random) {
        let syntax = match () {
            () if self.has("--extended-regexp") => Syntax::Extended,
            () if self.has("--fixed-strings") => Syntax::Fixed,
            () if self.has("--perl-regexp") => Syntax::Perl,
            () => Syntax::Basic,
        };
        let is_block = self.has("--one-pattern");
        let may_cross = is_block || self.has("--multiline") && syntax != Syntax::Fixed;
        let counts = [
            true,
            self.has("--and"),
            self.has("--not"),
            self.has("--except"),
        ]
        .map(usize::from);
        let mut draw = |option: &str, count: usize| -> Vec<Pattern> {
            let count = count * if random.chance(5) { 2 } else { 1 };
            let one = |_| {
                let pattern = Pattern::random(random, syntax, may_cross);
                self.arguments
                    .push(format!("{option}={}", pattern.spell(syntax, is_block)));
                pattern
            };
            (0..count).map(one).collect()
        };
        (self.main, self.required, self.forbidden, self.excepted) = (
            draw("--regexp", counts[0]),
            draw("--and", counts[1]),
            draw("--not", counts[2]),
            draw("--except", counts[3]),
        );
        self.names = self
            .main
            .iter()
            .map(|pattern| pattern.spell(syntax, is_block))
            .collect();
        self.rules = Rules {
            syntax,
            ignores_case: self.has("--ignore-case")
                || self.has("--smart-case") && !self.all_patterns().any(Pattern::has_capital),
            whole_words: self.has("--word-regexp"),
            whole_lines: self.has("--line-regexp"),
            edits: self.number("--fuzzy").unwrap_or(0),
        };
    }

    fn add_template(&mut self, random: &mut Random) {
        use TemplatePiece::{Group, Letter, Match, Newline};
        let mut syntax = "sed".to_owned();
        if self.has("--template") {
            syntax = random.word("sed perl perl fixed");
            self.arguments.push(format!("--template={syntax}"));
        }
        if !self.has("--replace") {
            return;
        }
        let mut choices = match &syntax[..] {
            "sed" => vec![
                (Letter, "X"),
                (Newline, r"\n"),
                (Match, "&"),
                (Group, r"\1"),
            ],
            "perl" => vec![
                (Letter, r"\x58"),
                (Newline, r"\n"),
                (Match, "$&"),
                (Group, "${1}"),
            ],
            _ => vec![(Letter, "X"), (Newline, "\n")],
        };
        let may_have_group = self.main.iter().any(Pattern::has_group);
        choices.retain(|&(piece, _)| piece != Group || may_have_group);
        let (pieces, text): (Vec<TemplatePiece>, String) =
            (0..random.below(4)).map(|_| *random.pick(&choices)).unzip();
        self.template = Some(pieces);
        self.arguments.push(format!("--replace={text}"));
    }
}
