//! The table of options, from which the clap definition, `--help` and the completions are made.

use std::ffi::OsString;

use clap::builder::{OsStringValueParser, PossibleValuesParser, ValueParser};
use clap::{Arg, ArgAction, Command, ValueHint};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[rustfmt::skip]
pub enum Opt {
    Extended, Fixed, Basic, Perl, Regexp, File, IgnoreCase, NoIgnoreCase, Word, Line, Invert,
    Count, FilesWith, FilesWithout, Quiet, NoMessages, MaxCount, OnlyMatching, Replace, Passthru, Color, LineBuffered,
    LineNumber, BlockOffset, ByteOffset, WithName, NoName, Label, InitialTab, Null,
    After, Before, Context, GroupSeparator, NoGroupSeparator,
    Recursive, Dereference, Directories, Devices, Include, Exclude, ExcludeFrom, ExcludeDir,
    Text, SkipBinary, BinaryFiles, NullData, Raw, Encoding, Crlf,
    Threads, Generate, Version, Help, UnixOffsets,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Value {
    None,
    /// Any bytes, with their name in the help.
    Bytes(&'static str),
    Path,
    Number,
    OneOf(&'static str, &'static [&'static str]),
    /// Like `OneOf`, but only after `=`.
    Optional(&'static str, &'static [&'static str]),
}

pub struct Spec {
    pub opt: Opt,
    /// The first of each is the usual spelling.
    pub shorts: &'static str,
    pub longs: &'static [&'static str],
    pub value: Value,
    /// Empty for an option that is only tolerated.
    pub help: &'static str,
}

const fn spec(
    opt: Opt,
    shorts: &'static str,
    longs: &'static [&'static str],
    value: Value,
    help: &'static str,
) -> Spec {
    Spec {
        opt,
        shorts,
        longs,
        value,
        help,
    }
}

const fn flag(
    opt: Opt,
    shorts: &'static str,
    longs: &'static [&'static str],
    help: &'static str,
) -> Spec {
    spec(opt, shorts, longs, Value::None, help)
}

/// The options that GNU grep lacks. They give way where an abbreviation could also mean one of GNU's.
pub const ADDED: [Opt; 6] = [
    Opt::Replace,
    Opt::Passthru,
    Opt::Encoding,
    Opt::Crlf,
    Opt::Threads,
    Opt::Generate,
];

#[rustfmt::skip]
static SECTIONS: [(&str, &[Spec]); 7] = [
    ("Patterns", &[
        flag(Opt::Extended, "E", &["extended-regexp"], "Patterns are extended regular expressions"),
        flag(Opt::Fixed, "F", &["fixed-strings", "fixed-regexp"], "Patterns are plain strings"),
        flag(Opt::Basic, "G", &["basic-regexp"], "Patterns are basic regular expressions (the default)"),
        flag(Opt::Perl, "P", &["perl-regexp"], "Patterns are Perl-style regular expressions"),
        spec(Opt::Regexp, "e", &["regexp"], Value::Bytes("PATTERNS"), "Add patterns, one a line"),
        spec(Opt::File, "f", &["file"], Value::Path, "Add the patterns in FILE"),
        flag(Opt::IgnoreCase, "iy", &["ignore-case"], "Ignore case"),
        flag(Opt::NoIgnoreCase, "", &["no-ignore-case"], "Undo an earlier -i"),
        flag(Opt::Word, "w", &["word-regexp"], "Match whole words only"),
        flag(Opt::Line, "x", &["line-regexp"], "Match whole lines only"),
        flag(Opt::Invert, "v", &["invert-match"], "Select the lines that do not match"),
    ]),
    ("Output", &[
        flag(Opt::Count, "c", &["count"], "Print the number of selected lines"),
        flag(Opt::FilesWith, "l", &["files-with-matches"], "Print the names of files with a selected line"),
        flag(Opt::FilesWithout, "L", &["files-without-match"], "Print the names of files without one"),
        flag(Opt::Quiet, "q", &["quiet", "silent"], "Print nothing, and stop at the first selected line"),
        flag(Opt::NoMessages, "s", &["no-messages"], "Say nothing about unreadable files, and give no hints"),
        spec(Opt::MaxCount, "m", &["max-count"], Value::Number, "Stop each file after NUM selected lines"),
        flag(Opt::OnlyMatching, "o", &["only-matching"], "Print each match on a line of its own"),
        spec(Opt::Replace, "", &["replace"], Value::Bytes("TEMPLATE"), r"Print matches replaced; & is the match, \1 a group"),
        flag(Opt::Passthru, "", &["passthru"], "Also print the lines that are not selected"),
        spec(Opt::Color, "", &["color", "colour"], Value::Optional("WHEN", &["auto", "always", "never"]), "Use colour: auto, always or never"),
        flag(Opt::LineBuffered, "", &["line-buffered"], "Write each line as it is found"),
    ]),
    ("Prefixes", &[
        flag(Opt::LineNumber, "n", &["line-number"], "Print the line number"),
        flag(Opt::BlockOffset, "b", &[], "Print the 512-byte block; with -o, the byte offset"),
        flag(Opt::ByteOffset, "", &["byte-offset"], "Print the byte offset"),
        flag(Opt::WithName, "H", &["with-filename"], "Print the file name"),
        flag(Opt::NoName, "h", &["no-filename"], "Never print the file name"),
        spec(Opt::Label, "", &["label"], Value::Bytes("NAME"), "Call standard input NAME"),
        flag(Opt::InitialTab, "T", &["initial-tab"], "Line the text up on a tab stop"),
        flag(Opt::Null, "Z", &["null"], "Put a NUL after each file name"),
    ]),
    ("Context", &[
        spec(Opt::After, "A", &["after-context"], Value::Number, "Print NUM lines after each selected line"),
        spec(Opt::Before, "B", &["before-context"], Value::Number, "Print NUM lines before it"),
        spec(Opt::Context, "C", &["context"], Value::Number, "Print NUM lines on both sides; also -NUM"),
        spec(Opt::GroupSeparator, "", &["group-separator"], Value::Bytes("TEXT"), "Put TEXT between groups, in place of --"),
        flag(Opt::NoGroupSeparator, "", &["no-group-separator"], "Put nothing between groups"),
    ]),
    ("Files and directories", &[
        flag(Opt::Recursive, "r", &["recursive"], "Search directories"),
        flag(Opt::Dereference, "R", &["dereference-recursive"], "Search directories, following every link"),
        spec(Opt::Directories, "d", &["directories"], Value::OneOf("ACTION", &["read", "skip", "recurse"]), "For directories: read, skip or recurse"),
        spec(Opt::Devices, "D", &["devices"], Value::OneOf("ACTION", &["read", "skip"]), "For devices, FIFOs and sockets: read or skip"),
        spec(Opt::Include, "", &["include"], Value::Bytes("GLOB"), "Search only the files that match GLOB"),
        spec(Opt::Exclude, "", &["exclude"], Value::Bytes("GLOB"), "Skip the files that match GLOB"),
        spec(Opt::ExcludeFrom, "", &["exclude-from"], Value::Path, "Skip the files that match a glob in FILE"),
        spec(Opt::ExcludeDir, "", &["exclude-dir"], Value::Bytes("GLOB"), "Skip the directories that match GLOB"),
    ]),
    ("Forms of input", &[
        flag(Opt::Text, "a", &["text"], "Treat binary input as text"),
        flag(Opt::SkipBinary, "I", &[], "Treat binary input as having no match"),
        spec(Opt::BinaryFiles, "", &["binary-files"], Value::OneOf("TYPE", &["binary", "text", "without-match"]), "For binary input: binary, text or without-match"),
        flag(Opt::NullData, "z", &["null-data"], "Lines end in NUL, not newline"),
        flag(Opt::Raw, "U", &["binary"], "Ignore byte-order marks, and give no hints"),
        spec(Opt::Encoding, "", &["encoding"], Value::Bytes("NAME"), "Decode input from NAME, such as windows-1252"),
        flag(Opt::Crlf, "", &["crlf"], "Take a carriage return as part of the line end"),
    ]),
    ("Other", &[
        spec(Opt::Threads, "", &["threads"], Value::Number, "Use at most NUM threads; 0 follows the cores"),
        spec(Opt::Generate, "", &["generate"], Value::OneOf("WHAT", &["man", "man-patterns", "bash", "zsh", "fish"]), "Print man, man-patterns, or bash, zsh or fish completions"),
        flag(Opt::Version, "V", &["version"], "Print the version"),
        flag(Opt::Help, "", &["help"], "Print this help"),
        flag(Opt::UnixOffsets, "u", &["unix-byte-offsets"], ""),
    ]),
];

pub const USAGE: &str = "grep [OPTION]... PATTERNS [FILE]...";
const ABOUT: &str = "Print the lines of each FILE that match one of PATTERNS, which has one pattern a line.\n\
    Without FILE, search standard input, or the working directory under -r.";
const CLOSING: &str = "The exit status is 0 if a line is selected, 1 if none is, and 2 after an error.\n\
    See grep(1) and grep-patterns(7), which --generate can print.";

pub fn specs() -> impl Iterator<Item = &'static Spec> {
    SECTIONS.iter().flat_map(|(_, specs)| *specs)
}

impl Spec {
    /// Its name in the clap definition.
    pub fn id(&self) -> &'static str {
        self.longs.first().unwrap_or(&self.shorts)
    }

    /// Every occurrence is kept with its place, since the order of options decides who wins.
    pub fn arg(&self) -> Arg {
        let arg = Arg::new(self.id())
            .short(self.shorts.chars().next())
            .long(self.longs.first().copied())
            .action(ArgAction::Append);
        let bytes = OsStringValueParser::new();
        match self.value {
            Value::None => arg
                .num_args(0)
                .default_missing_value("")
                .value_parser(bytes),
            Value::Bytes(name) => arg
                .value_name(name)
                .value_parser(bytes)
                .value_hint(ValueHint::Other),
            Value::Path => arg
                .value_name("FILE")
                .value_parser(bytes)
                .value_hint(ValueHint::FilePath),
            Value::Number => arg
                .value_name("NUM")
                .value_parser(ValueParser::new(number))
                .value_hint(ValueHint::Other),
            Value::OneOf(name, words) => arg
                .value_name(name)
                .value_parser(PossibleValuesParser::new(words)),
            Value::Optional(name, words) => arg
                .value_name(name)
                .value_parser(PossibleValuesParser::new(words))
                .num_args(0..=1)
                .require_equals(true)
                .default_missing_value(words[0]),
        }
    }
}

/// A decimal number. One too large to hold is as good as the largest.
fn number(text: &str) -> Result<i64, &'static str> {
    use std::num::IntErrorKind::{NegOverflow, PosOverflow};
    text.trim_start()
        .parse()
        .or_else(|error: std::num::ParseIntError| match error.kind() {
            PosOverflow => Ok(i64::MAX),
            NegOverflow => Ok(i64::MIN),
            _ => Err("not a number"),
        })
}

pub fn bare_command() -> Command {
    Command::new("grep")
        .disable_help_flag(true)
        .disable_version_flag(true)
        .no_binary_name(true)
}

/// The whole definition, with its help.
pub fn command() -> Command {
    let described = |heading: &'static str, spec: &Spec| {
        spec.arg()
            .help_heading(heading)
            .help(spec.help)
            .hide(spec.help.is_empty())
            .hide_possible_values(spec.value != Value::None)
    };
    let options = SECTIONS
        .iter()
        .flat_map(|&(heading, specs)| specs.iter().map(move |spec| described(heading, spec)));
    let operands = Arg::new("operands")
        .num_args(0..)
        .value_parser(clap::value_parser!(OsString))
        .value_hint(ValueHint::AnyPath)
        .hide(true);
    bare_command()
        .override_usage(USAGE)
        .about(ABOUT)
        .after_help(CLOSING)
        .help_template("Usage: {usage}\n{about}\n\n{all-args}{after-help}")
        .args(options)
        .arg(operands)
}
