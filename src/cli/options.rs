//! The table of options. Parsing, `--help` and the completions are all made from it.
//!
//! An entry is its names and its help, and below them what it does.

use super::flags::{CaseRule, Document, Flags};
use super::parts::set_text;
use super::patterns::PatternSource::{Argument, File};
use super::spec::Action::{Bytes, Name, Number, OneOf, Optional, OptionalBytes, Path, Switch};
use super::spec::Release::{V0_1, V0_2, V0_3, V0_4, V0_5};
use super::spec::{Spec, Words, option};
use super::types::TypeChange;
use super::values::{context_length, count_of, size};
use crate::conventions::Conventions;
use crate::input::{Directories, Ignoring, Verdict, encoding_names, type_globs};
use crate::message::Message;
use crate::output::{Counted, LINK_ALIASES, Listing};
use crate::search::{BinaryPolicy, Functions};
use crate::syntax::Dialect;

/// The options, under their headings in the help.
pub static SECTIONS: [(&str, &[Spec]); 12] = [
    ("Patterns", PATTERNS),
    ("Matching", MATCHING),
    ("Parts of a text", PARTS),
    ("Counts and names in place of lines", SUMMARIES),
    ("Lines", LINES),
    ("Prefixes", PREFIXES),
    ("Context", CONTEXT),
    ("Directories", DIRECTORIES),
    ("Choosing files", FILES),
    ("Forms of input", FORMS),
    ("Replacing and editing", EDITING),
    ("Other", OTHER),
];

pub fn specs() -> impl Iterator<Item = &'static Spec> {
    SECTIONS.iter().flat_map(|(_, specs)| *specs).chain(UNDOING)
}

pub const ORDERS: Words = Words(
    "ORDER",
    &["path", "modified", "accessed", "created", "none"],
);

pub fn add<T>(list: &mut Vec<T>, item: T) -> Result<(), Message> {
    list.push(item);
    Ok(())
}

fn type_names() -> Vec<&'static str> {
    let names = type_globs(Conventions::Grep).map(|(name, _)| name);
    std::collections::BTreeSet::from_iter(names)
        .into_iter()
        .collect()
}

#[rustfmt::skip]
const PATTERNS: &[Spec] = &[
    option(&["-E", "--extended-regexp"], "Patterns are extended regular expressions",
        Switch(|flags| flags.dialects.push(Dialect::Extended))),
    option(&["-F", "--fixed-strings", "--fixed-regexp"], "Patterns are plain strings",
        Switch(|flags| flags.dialects.push(Dialect::Fixed))),
    option(&["-G", "--basic-regexp"], "Patterns are basic regular expressions (the default)",
        Switch(|flags| flags.dialects.push(Dialect::Basic))),
    option(&["-P", "--perl-regexp"], "Patterns are Perl-style regular expressions",
        Switch(|flags| flags.dialects.push(Dialect::Perl))),
    option(&["-e", "--regexp"], "Add patterns, one a line",
        Bytes("PATTERNS", |flags, text| add(&mut flags.sources, Argument(text.into())))),
    option(&["-f", "--file"], "Add the patterns in FILE",
        Path(|flags, name| add(&mut flags.sources, File(name.into())))),
    option(&["--one-pattern"], "Take each PATTERNS or FILE of them as one, across lines",
        Switch(|flags| flags.one_pattern = true)).since(V0_3),
];

#[rustfmt::skip]
const MATCHING: &[Spec] = &[
    option(&["-i", "-y", "--ignore-case"], "Ignore case",
        Switch(|flags| flags.case = CaseRule::Ignored)),
    option(&["--no-ignore-case"], "Undo an earlier -i",
        Switch(|flags| flags.case = CaseRule::Exact)),
    option(&["--smart-case"], "Ignore case unless a pattern has a capital",
        Switch(|flags| flags.case = CaseRule::Smart)).since(V0_2),
    option(&["--ignore-accents"], "Let a letter match itself with any accents, or with none",
        Switch(|flags| flags.ignores_accents = true)).since(V0_5),
    option(&["-w", "--word-regexp"], "Match whole words only",
        Switch(|flags| flags.whole_words = true)),
    option(&["-x", "--line-regexp"], "Match whole lines only",
        Switch(|flags| flags.whole_lines = true)),
    option(&["--fuzzy"], "Allow NUM wrong, missing or extra characters; 1 by default",
        OptionalBytes("NUM", Flags::set_fuzzy)).since(V0_3),
    option(&["--multiline"], "Let a match cross line ends",
        Switch(|flags| flags.multiline = true)).since(V0_2),
    option(&["--and"], "A line must also match PATTERNS",
        Bytes("PATTERNS", |flags, text| add(&mut flags.required, text.into()))).since(V0_2),
    option(&["--not"], "A line must not match PATTERNS",
        Bytes("PATTERNS", |flags, text| add(&mut flags.forbidden, text.into()))).since(V0_2),
    option(&["--except"], "Drop the matches that overlap a match of PATTERNS",
        Bytes("PATTERNS", |flags, text| add(&mut flags.excepted, Argument(text.into())))).since(V0_4),
    option(&["--except-from"], "The same, with the patterns in FILE",
        Path(|flags, name| add(&mut flags.excepted, File(name.into())))).since(V0_4),
    option(&["--record"], "Select whole records, which start where PATTERN matches",
        Bytes("PATTERN", |flags, text| {
            flags.records = Some(Some(text.to_vec()));
            Ok(())
        })).since(V0_4),
    option(&["--paragraph"], "Select whole paragraphs",
        Switch(|flags| flags.records = Some(None))).since(V0_4),
    option(&["--scope"], "Ask --and and --not of each line, or of the whole file",
        OneOf(Words("SCOPE", &["line", "file"]), Flags::set_scope)).since(V0_2),
    option(&["-v", "--invert-match"], "Select the lines that do not match",
        Switch(|flags| flags.invert = true)),
    option(&["-m", "--max-count"], "Stop each file after NUM selected lines",
        Number(|flags, number| {
            // A negative limit is none.
            flags.max_count = u64::try_from(number).ok();
            Ok(())
        })),
    option(&["--max-total"], "Stop after NUM selected lines in all",
        Number(|flags, number| {
            count_of("--max-total", number).map(|lines| flags.limits.lines = Some(lines as u64))
        })).since(V0_5),
    option(&["--max-output"], "Stop before the output passes SIZE; K, M or G may follow",
        Bytes("SIZE", |flags, text| {
            size("max-output", text).map(|bytes| flags.limits.bytes = Some(bytes))
        })).since(V0_5),
];

#[rustfmt::skip]
const PARTS: &[Spec] = &[
    option(&["--within"], "Search only code, comments, strings or definitions",
        OneOf(
            Words("KIND,...", &["code", "comments", "strings", "definitions"]),
            |flags, list| flags.parts.set_within(list),
        )).since(V0_5),
    option(&["--since"], "Search only the lines of a log from TIME on",
        Bytes("TIME", |flags, time| set_text(&mut flags.parts.since, time))).since(V0_5),
    option(&["--until"], "Search only those up to the end of TIME",
        Bytes("TIME", |flags, time| set_text(&mut flags.parts.until, time))).since(V0_5),
    option(&["--entries"], "Select whole entries, which start at a line with a time",
        Switch(|flags| flags.parts.entries = true)).since(V0_5),
    option(&["--merge"], "Print the selected lines of all files in order of time",
        Switch(|flags| flags.parts.merges = true)).since(V0_5),
    option(&["--time-format"], "Read the times of lines by FORMAT, as in strftime",
        Bytes("FORMAT", |flags, text| set_text(&mut flags.parts.time_format, text))).since(V0_5),
    option(&["--assume-sorted"], "Take the lines to be in order of time, and read less",
        Switch(|flags| flags.parts.assumes_sorted = true)).since(V0_5),
    option(&["--field"], "Search only this JSON field, key or column",
        Bytes("NAME", |flags, name| flags.parts.add_field(name))).since(V0_5),
    option(&["--where"], "Search only the lines where a condition such as ms>=900 holds",
        Bytes("CONDITION", |flags, text| flags.parts.add_condition(text))).since(V0_5),
    option(&["--separator"], "Divide the columns of a table at CHAR",
        Bytes("CHAR", |flags, text| flags.parts.set_separator(text))).since(V0_5),
    option(&["--header"], "Print the first NUM lines, or a table's header, above matches",
        OptionalBytes("NUM", |flags, count| flags.parts.set_header(count))).since(V0_5),
    option(&["--changed-lines"], "Search only the lines that are new since the commit REV",
        OptionalBytes("REV", |flags, name| flags.parts.set_changed(name, true))).since(V0_5),
];

#[rustfmt::skip]
const SUMMARIES: &[Spec] = &[
    option(&["-c", "--count"], "Print the number of selected lines",
        Switch(|flags| flags.count = Some(Counted::Lines))),
    option(&["--count-matches"], "Print the number of matches",
        Switch(|flags| flags.count = Some(Counted::Matches))).since(V0_3),
    option(&["--count-by"], "Count by pattern, match, file, minute, hour or day",
        OneOf(
            Words("KEY", &["pattern", "match", "file", "minute", "hour", "day"]),
            Flags::set_key,
        )).since(V0_4),
    option(&["-l", "--files-with-matches"], "Print the names of files with a selected line",
        Switch(|flags| flags.listing = Some(Listing::Selected))),
    option(&["-L", "--files-without-match"], "Print the names of files without one",
        Switch(|flags| flags.listing = Some(Listing::Unselected))),
    option(&["--files"], "Print the names of the files that -r would search; no PATTERNS",
        Switch(|flags| flags.lists_files = true)).since(V0_3),
    option(&["-q", "--quiet", "--silent"], "Print nothing, and stop at the first selected line",
        Switch(|flags| flags.quiet = true)),
];

#[rustfmt::skip]
const LINES: &[Spec] = &[
    option(&["-o", "--only-matching"], "Print each match on a line of its own",
        Switch(|flags| flags.only_matching = true)),
    option(&["--passthru"], "Also print the lines that are not selected",
        Switch(|flags| flags.passthru = true)).since(V0_1),
    option(&["--color", "--colour"], "Use colour: auto, always or never",
        Optional(Words("WHEN", &["auto", "always", "never"]), Flags::set_color)),
    option(&["--max-columns"], "Cut longer lines to NUM characters around the match",
        Number(|flags, number| {
            count_of("--max-columns", number).map(|columns| flags.max_columns = Some(columns))
        })).since(V0_2),
    option(&["--json"], "Print JSON Lines, as ripgrep does",
        Switch(|flags| flags.json = true)).since(V0_2),
    option(&["--line-buffered"], "Write each line as it is found",
        Switch(|flags| flags.line_buffered = true)),
];

#[rustfmt::skip]
const PREFIXES: &[Spec] = &[
    option(&["-n", "--line-number"], "Print the line number",
        Switch(|flags| flags.line_numbers = true)),
    option(&["--column"], "Print the line number and the column of the match",
        Switch(|flags| flags.column = true)).since(V0_2),
    option(&["-b"], "Print the 512-byte block; with -o, the byte offset",
        Switch(|flags| flags.block_offsets = true)),
    option(&["--byte-offset"], "Print the byte offset",
        Switch(|flags| flags.byte_offsets = true)),
    option(&["-H", "--with-filename"], "Print the file name",
        Switch(|flags| flags.shows_names = Some(true))),
    option(&["-h", "--no-filename"], "Never print the file name",
        Switch(|flags| flags.shows_names = Some(false))),
    option(&["--show-pattern"], "Print which patterns match",
        Switch(|flags| flags.shows_patterns = true)).since(V0_4),
    option(&["--heading"], "Print each file name once, above its lines",
        Switch(|flags| flags.heading = true)).since(V0_2),
    option(&["--vimgrep"], "Print a line for each match, with its name, number and column",
        Switch(|flags| flags.vimgrep = true)).since(V0_4),
    option(&["--hyperlink-format"], "Where there is colour, make links of names, as for vscode",
        Name(|| LINK_ALIASES.into(), Flags::set_link_format)).since(V0_4),
    option(&["--label"], "Call standard input NAME",
        Bytes("NAME", |flags, name| {
            flags.label = Some(name.to_vec());
            Ok(())
        })),
    option(&["-T", "--initial-tab"], "Line the text up on a tab stop",
        Switch(|flags| flags.initial_tab = true)),
    option(&["-Z", "--null"], "Put a NUL after each file name",
        Switch(|flags| flags.nul_after_name = true)),
];

#[rustfmt::skip]
const CONTEXT: &[Spec] = &[
    option(&["-A", "--after-context"], "Print NUM lines after each selected line",
        Number(|flags, number| context_length(number).map(|lines| flags.after = Some(lines)))),
    option(&["-B", "--before-context"], "Print NUM lines before it",
        Number(|flags, number| context_length(number).map(|lines| flags.before = Some(lines)))),
    option(&["-C", "--context"], "Print NUM lines on both sides; also -NUM",
        Number(|flags, number| context_length(number).map(|lines| flags.around = Some(lines)))),
    option(&["--show-function"], "Print the line that names the function around a match",
        Switch(|flags| _ = flags.functions.get_or_insert(Functions::Heads))).since(V0_4),
    option(&["--function-context"], "Print all of that function",
        Switch(|flags| flags.functions = Some(Functions::Bodies))).since(V0_4),
    option(&["--group-separator"], "Put TEXT between groups, in place of --",
        Bytes("TEXT", |flags, text| {
            flags.group_separator = Some(Some(text.to_vec()));
            Ok(())
        })),
    option(&["--no-group-separator"], "Put nothing between groups",
        Switch(|flags| flags.group_separator = Some(None))),
];

#[rustfmt::skip]
const DIRECTORIES: &[Spec] = &[
    option(&["-r", "--recursive"], "Search directories",
        Switch(|flags| flags.selection.directories = Directories::Recurse)),
    option(&["-R", "--dereference-recursive"], "Search directories, following every link",
        Switch(|flags| {
            flags.selection.directories = Directories::Recurse;
            flags.selection.follows_links = true;
        })),
    option(&["-d", "--directories"], "For directories: read, skip or recurse",
        OneOf(Words("ACTION", &["read", "skip", "recurse"]), Flags::set_directories)),
    option(&["-D", "--devices"], "For devices, FIFOs and sockets: read or skip",
        OneOf(Words("ACTION", &["read", "skip"]), Flags::set_devices)),
    option(&["--max-depth"], "Go at most NUM levels into a directory",
        Number(|flags, number| {
            count_of("--max-depth", number).map(|depth| flags.selection.max_depth = Some(depth))
        })).since(V0_2),
    option(&["--sort"], "Order files by path, by the time modified, or as listed (none)",
        OneOf(ORDERS, |flags, word| flags.set_sort(word, false))).since(V0_2),
    option(&["--sortr"], "The same, in reverse",
        OneOf(ORDERS, |flags, word| flags.set_sort(word, true))).since(V0_4),
    option(&["--index"], "Skip the files that cannot match, by a cache (in DIR)",
        OptionalBytes("DIR", |flags, directory| {
            flags.index = Some(directory.to_vec());
            Ok(())
        })).since(V0_3),
];

#[rustfmt::skip]
const FILES: &[Spec] = &[
    option(&["--include"], "Search only the files that match GLOB",
        Bytes("GLOB", |flags, glob| flags.add_name_glob(glob, Verdict::Include))),
    option(&["--exclude"], "Skip the files that match GLOB",
        Bytes("GLOB", |flags, glob| flags.add_name_glob(glob, Verdict::Exclude))),
    option(&["--exclude-from"], "Skip the files that match a glob in FILE",
        Path(Flags::exclude_from)),
    option(&["--exclude-dir"], "Skip the directories that match GLOB",
        Bytes("GLOB", Flags::exclude_directories)),
    option(&["--glob"], "Search only the paths that match GLOB, or with ! skip them",
        Bytes("GLOB", Flags::add_glob)).since(V0_4),
    option(&["--iglob"], "The same, ignoring case",
        Bytes("GLOB", Flags::add_caseless_glob)).since(V0_4),
    option(&["--no-hidden"], "Skip the names that start with a dot",
        Switch(|flags| flags.selection.skips_hidden = true)).since(V0_4),
    option(&["--hidden"], "Take those names (the default)",
        Switch(|flags| flags.selection.skips_hidden = false)).since(V0_4),
    option(&["--max-filesize"], "Skip larger files; K, M or G may follow",
        Bytes("SIZE", Flags::set_max_size)).since(V0_4),
    option(&["--modified-since"], "Skip the files that were last modified before TIME",
        Bytes("TIME", |flags, time| set_text(&mut flags.parts.modified_since, time))).since(V0_5),
    option(&["--tracked"], "Search only the files that git tracks",
        Switch(|flags| flags.parts.git.only_tracked = true)).since(V0_5),
    option(&["--changed"], "Search only the files that have changed since the commit REV",
        OptionalBytes("REV", |flags, name| flags.parts.set_changed(name, false))).since(V0_5),
    option(&["--gitignore"], "Skip what git would ignore, and what .ignore files list",
        Switch(|flags| flags.selection.ignoring = Ignoring::AsGit)).since(V0_2),
    option(&["--type"], "Search only the files of this type, such as rust",
        Name(type_names, |flags, name| flags.add_type(TypeChange::Take, name))).since(V0_2),
    option(&["--type-not"], "Skip the files of this type",
        Name(type_names, |flags, name| flags.add_type(TypeChange::Skip, name))).since(V0_2),
    option(&["--type-list"], "Print the types and their globs",
        Switch(|flags| flags.document = Some(Document::Types))).since(V0_2),
    option(&["--files-from"], "Also search the files named in FILE, one a line",
        Path(|flags, file| flags.add_list(file, b'\n'))).since(V0_2),
    option(&["--files0-from"], "The same, with a NUL after each name",
        Path(|flags, file| flags.add_list(file, 0))).since(V0_2),
];

#[rustfmt::skip]
const FORMS: &[Spec] = &[
    option(&["-a", "--text"], "Treat binary input as text",
        Switch(|flags| flags.binary = BinaryPolicy::Text)),
    option(&["-I"], "Treat binary input as having no match",
        Switch(|flags| flags.binary = BinaryPolicy::Skip)),
    option(&["--binary-files"], "For binary input: binary, text or without-match",
        OneOf(Words("TYPE", &["binary", "text", "without-match"]), Flags::set_binary)),
    option(&["-z", "--null-data"], "Lines end in NUL, not newline",
        Switch(|flags| flags.null_data = true)),
    option(&["-U", "--binary"], "Ignore byte-order marks, and give no hints",
        Switch(|flags| flags.raw = true)),
    option(&["--encoding"], "Decode input from NAME, such as windows-1252",
        Name(|| encoding_names().collect(), Flags::set_encoding)).since(V0_1),
    option(&["--crlf"], "Take a carriage return as part of the line end",
        Switch(|flags| flags.crlf = true)).since(V0_1),
    option(&["--ansi"], "Drop terminal escape sequences, such as colours",
        Switch(|flags| flags.ansi = true)).since(V0_2),
    option(&["--decompress"], "Search inside compressed files, and tar and zip archives",
        Switch(|flags| flags.selection.unpacks = true)).since(V0_2),
    option(&["--pre"], "Search what the program COMMAND prints for each file",
        Bytes("COMMAND", |flags, program| {
            flags.filter.program = program.to_vec();
            Ok(())
        })).since(V0_3),
    option(&["--pre-glob"], "Run it only on the files that match GLOB",
        Bytes("GLOB", Flags::add_floating_filter_glob)).since(V0_3),
];

#[rustfmt::skip]
const EDITING: &[Spec] = &[
    option(&["--replace"], r"Print matches replaced; & is the match, \1 a group",
        Bytes("TEMPLATE", Flags::set_template)).since(V0_1),
    option(&["--template"], "Read TEMPLATE as sed does (the default), as perl, or fixed",
        OneOf(Words("SYNTAX", &["sed", "perl", "fixed"]), Flags::set_template_syntax)).since(V0_3),
    option(&["--preserve-case"], "Write each replacement in the style of its match",
        Switch(|flags| flags.preserves_case = true)).since(V0_4),
    option(&["--interactive"], "Search as you type, and review each replacement",
        Switch(|flags| flags.opens_screen = true)).since(V0_4),
    option(&["--diff"], "Print what --replace would change, as a unified diff",
        Switch(|flags| flags.diff = true)).since(V0_2),
    option(&["--in-place"], "Make that change in the files",
        Switch(|flags| flags.in_place = true)).since(V0_2),
];

#[rustfmt::skip]
const OTHER: &[Spec] = &[
    option(&["-s", "--no-messages"], "Say nothing about unreadable files, and give no hints",
        Switch(|flags| flags.no_messages = true)),
    option(&["--threads"], "Use at most NUM threads; 0 follows the cores",
        Number(Flags::set_threads)).since(V0_1),
    option(&["--progress"], "Show on the terminal how far a slow search has come",
        Switch(|flags| flags.progress = true)).since(V0_2),
    option(&["--stats"], "At the end, say how much was searched and found",
        Switch(|flags| flags.stats = true)).since(V0_3),
    option(&["--debug"], "Explain the plan, and each skipped file",
        Switch(|flags| flags.debug = true)).since(V0_2),
    option(&["--generate"], "Print man, man-guide, man-patterns, or shell completions",
        OneOf(
            Words("WHAT", &["man", "man-guide", "man-patterns", "bash", "zsh", "fish"]),
            Flags::set_document,
        )).since(V0_1),
    option(&["-V", "--version"], "Print the version",
        Switch(|flags| flags.version = true)),
    option(&["--help"], "Print this help",
        Switch(|flags| flags.help = true)),
    option(&["-u", "--unix-byte-offsets"], "",
        Switch(|flags| flags.unix_offsets = true)),
];

/// The options that undo the switches that people keep in an alias. The help has one sentence for them
/// all.
pub const UNDOING: &[Spec] = &[
    undo(&["--no-gitignore"], |flags| {
        flags.selection.ignoring = Ignoring::Nothing
    }),
    undo(&["--no-index"], |flags| flags.index = None),
    undo(&["--no-heading"], |flags| flags.heading = false),
    undo(&["--no-column"], |flags| flags.column = false),
    undo(&["--no-decompress"], |flags| {
        flags.selection.unpacks = false
    }),
    undo(&["--no-crlf"], |flags| flags.crlf = false),
    undo(&["--no-multiline"], |flags| flags.multiline = false),
];

const fn undo(names: &'static [&'static str], action: fn(&mut Flags)) -> Spec {
    option(names, "Undo the option without no-", Switch(action)).since(V0_4)
}
