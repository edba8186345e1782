//! The table of ripgrep's options. Parsing, `--help` and the completions are all made from it.

use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;

use super::flags::{BinaryChoice, Engine, Mode};
use crate::cli::flags::{CaseRule, Document, Flags, When};
use crate::cli::options::{ORDERS, add};
use crate::cli::patterns::PatternSource::{Argument, File};
use crate::cli::spec::Action::{Bytes, Count, OneOf, Path, Switch, Toggle};
use crate::cli::spec::{Spec, Words, option};
use crate::cli::types::TypeChange;
use crate::cli::values::{invalid_value, size, unescape, utf8};
use crate::message::Message;
use crate::output::{Counted, Listing};

/// The options, under their headings in the help.
pub static SECTIONS: [(&str, &[Spec]); 10] = [
    ("Patterns", PATTERNS),
    ("Matching", MATCHING),
    ("Choosing files", FILES),
    ("Ignore files", IGNORING),
    ("Forms of input", FORMS),
    ("In place of lines", SUMMARIES),
    ("Lines", LINES),
    ("Prefixes", PREFIXES),
    ("Other", OTHER),
    (
        "Other spellings, and options that are only taken",
        SPELLINGS,
    ),
];

pub fn specs() -> impl Iterator<Item = &'static Spec> {
    SECTIONS.iter().flat_map(|(_, specs)| *specs).chain(UNDOING)
}

#[rustfmt::skip]
const PATTERNS: &[Spec] = &[
    option(&["-e", "--regexp"], "Add a pattern",
        Bytes("PATTERN", |flags, text| add(&mut flags.sources, Argument(text.into())))),
    option(&["-f", "--file"], "Add the patterns in FILE, one a line",
        Path(|flags, name| add(&mut flags.sources, File(name.into())))),
    option(&["-F", "--fixed-strings"], "Patterns are plain strings",
        Toggle("--no-fixed-strings", |flags, is_on| flags.ripgrep.is_fixed = is_on)),
    option(&["-P", "--pcre2"], "Patterns are Perl-style",
        Toggle("--no-pcre2", |flags, is_on| flags.ripgrep.toggle_engine(Engine::Perl, is_on))),
    option(&["--engine"], "Read patterns as default, as pcre2, or by auto",
        OneOf(Words("ENGINE", &["default", "pcre2", "auto"]), set_engine)),
    option(&["--no-unicode"], "Classes, case and the dot are about bytes",
        Toggle("--unicode", |flags, is_on| flags.ripgrep.no_unicode = is_on)),
];

#[rustfmt::skip]
const MATCHING: &[Spec] = &[
    option(&["-i", "--ignore-case"], "Ignore case",
        Switch(|flags| flags.case = CaseRule::Ignored)),
    option(&["-s", "--case-sensitive"], "Mind case (the default)",
        Switch(|flags| flags.case = CaseRule::Exact)),
    option(&["-S", "--smart-case"], "Ignore case unless a pattern has a capital",
        Switch(|flags| flags.case = CaseRule::Smart)),
    option(&["-w", "--word-regexp"], "Match whole words only",
        Switch(|flags| {
            flags.whole_words = true;
            flags.whole_lines = false;
        })),
    option(&["-x", "--line-regexp"], "Match whole lines only",
        Switch(|flags| flags.whole_lines = true)),
    option(&["-v", "--invert-match"], "Select the lines that do not match",
        Toggle("--no-invert-match", |flags, is_on| flags.invert = is_on)),
    option(&["-U", "--multiline"], "Let a match cross line ends",
        Toggle("--no-multiline", |flags, is_on| {
            flags.multiline = is_on;
            flags.ripgrep.stops_at_gap &= !is_on;
        })),
    option(&["--multiline-dotall"], "Let the dot cross them too",
        Toggle("--no-multiline-dotall", |flags, is_on| flags.ripgrep.dot_all = is_on)),
    option(&["-m", "--max-count"], "Stop each file after NUM selected lines",
        Count(|flags, count| flags.max_count = Some(count as u64))),
    option(&["--stop-on-nonmatch"], "Stop each file where its first selected lines end",
        Switch(|flags| {
            flags.ripgrep.stops_at_gap = true;
            flags.multiline = false;
        })),
];

#[rustfmt::skip]
const FILES: &[Spec] = &[
    option(&["-g", "--glob"], "Search the paths that match GLOB, or with ! skip them",
        Bytes("GLOB", Flags::add_glob)),
    option(&["--iglob"], "The same, ignoring case",
        Bytes("GLOB", Flags::add_caseless_glob)),
    option(&["--glob-case-insensitive"], "Ignore case in every glob",
        Toggle("--no-glob-case-insensitive", |flags, is_on| flags.ripgrep.are_globs_caseless = is_on)),
    option(&["-t", "--type"], "Search only the files of this type",
        Bytes("TYPE", |flags, name| change_type(flags, TypeChange::Take, name))),
    option(&["-T", "--type-not"], "Skip the files of this type",
        Bytes("TYPE", |flags, name| change_type(flags, TypeChange::Skip, name))),
    option(&["--type-add"], "Add a glob to a type",
        Bytes("TYPE:GLOB", |flags, text| change_type(flags, TypeChange::Define, text))),
    option(&["--type-clear"], "Forget a type",
        Bytes("TYPE", |flags, name| change_type(flags, TypeChange::Forget, name))),
    option(&["--type-list"], "Print the types and their globs",
        Switch(|flags| flags.ripgrep.mode = Mode::Types)),
    option(&["-.", "--hidden"], "Search hidden files too",
        Toggle("--no-hidden", |flags, is_on| flags.ripgrep.takes_hidden = is_on)),
    option(&["-L", "--follow"], "Follow symbolic links",
        Toggle("--no-follow", |flags, is_on| flags.selection.follows_links = is_on)),
    option(&["-d", "--max-depth", "--maxdepth"], "Go at most NUM levels into a directory",
        Count(|flags, depth| flags.selection.max_depth = Some(depth))),
    option(&["--max-filesize"], "Skip larger files; K, M or G may follow",
        Bytes("SIZE", Flags::set_max_size)),
    option(&["--one-file-system"], "Stay on each operand's file system",
        Toggle("--no-one-file-system", |flags, is_on| flags.selection.stays_on_file_system = is_on)),
    option(&["-u", "--unrestricted"], "As --no-ignore; twice, also --hidden; three times, also --binary",
        Switch(unrestrict)),
    option(&["--sort"], "Order files by path, modified, accessed, created or none",
        OneOf(ORDERS, |flags, word| flags.set_sort(word, false))),
    option(&["--sortr"], "The same, in reverse",
        OneOf(ORDERS, |flags, word| flags.set_sort(word, true))),
];

#[rustfmt::skip]
const IGNORING: &[Spec] = &[
    option(&["--no-ignore"], "Read none but those of --ignore-file",
        Toggle("--ignore", |flags, is_on| flags.ripgrep.ignoring.set_no_ignore(is_on))),
    option(&["--no-ignore-dot"], "Do not read .ignore and .rgignore",
        Toggle("--ignore-dot", |flags, is_on| flags.ripgrep.ignoring.no_dot = is_on)),
    option(&["--no-ignore-vcs"], "Do not read git's",
        Toggle("--ignore-vcs", |flags, is_on| flags.ripgrep.ignoring.no_vcs = is_on)),
    option(&["--no-ignore-exclude"], "Do not read a repository's info/exclude",
        Toggle("--ignore-exclude", |flags, is_on| flags.ripgrep.ignoring.no_exclude = is_on)),
    option(&["--no-ignore-global"], "Do not read the user's own for git",
        Toggle("--ignore-global", |flags, is_on| flags.ripgrep.ignoring.no_global = is_on)),
    option(&["--no-ignore-parent"], "Do not read those above an operand",
        Toggle("--ignore-parent", |flags, is_on| flags.ripgrep.ignoring.no_parent = is_on)),
    option(&["--no-require-git"], "Read git's outside a repository too",
        Toggle("--require-git", |flags, is_on| flags.ripgrep.ignoring.no_require_git = is_on)),
    option(&["--ignore-file"], "Read FILE too",
        Path(|flags, name| add(&mut flags.ripgrep.ignoring.files, OsStr::from_bytes(name).into()))),
    option(&["--no-ignore-files"], "Do not read those of --ignore-file",
        Toggle("--ignore-files", |flags, is_on| flags.ripgrep.ignoring.no_files = is_on)),
    option(&["--ignore-file-case-insensitive"], "Ignore case in them",
        Toggle("--no-ignore-file-case-insensitive", |flags, is_on| {
            flags.ripgrep.ignoring.case_insensitive = is_on;
        })),
    option(&["--no-ignore-messages"], "Say nothing about faults in them",
        Toggle("--ignore-messages", |flags, is_on| flags.ripgrep.ignoring.no_messages = is_on)),
];

#[rustfmt::skip]
const FORMS: &[Spec] = &[
    option(&["-a", "--text"], "Treat binary input as text",
        Toggle("--no-text", |flags, is_on| flags.ripgrep.toggle_binary(BinaryChoice::Text, is_on))),
    option(&["--binary"], "Say which binary files match, and do not skip them",
        Toggle("--no-binary", |flags, is_on| flags.ripgrep.toggle_binary(BinaryChoice::Notice, is_on))),
    option(&["-E", "--encoding"], "Decode input from NAME; auto goes by byte-order marks, and none does not",
        Bytes("NAME", set_encoding)),
    option(&["--crlf"], "Take a carriage return as part of the line end",
        Toggle("--no-crlf", |flags, is_on| {
            flags.crlf = is_on;
            flags.null_data &= !is_on;
        })),
    option(&["--null-data"], "Lines end in NUL",
        Switch(|flags| {
            flags.null_data = true;
            flags.crlf = false;
        })),
    option(&["-z", "--search-zip"], "Search inside compressed files",
        Toggle("--no-search-zip", toggle_search_zip)),
    option(&["--pre"], "Search what COMMAND prints for each file",
        Bytes("COMMAND", |flags, program| {
            flags.filter.program = program.to_vec();
            flags.selection.unpacks &= program.is_empty();
            Ok(())
        })),
    option(&["--pre-glob"], "Run it only on the files that match GLOB",
        Bytes("GLOB", Flags::add_filter_glob)),
];

#[rustfmt::skip]
const SUMMARIES: &[Spec] = &[
    option(&["-c", "--count"], "Print the number of selected lines",
        Switch(|flags| flags.ripgrep.mode = Mode::Count(Counted::Lines))),
    option(&["--count-matches"], "Print the number of matches",
        Switch(|flags| flags.ripgrep.mode = Mode::Count(Counted::Matches))),
    option(&["--include-zero"], "Print a count of zero too",
        Toggle("--no-include-zero", |flags, is_on| flags.ripgrep.includes_zero = is_on)),
    option(&["-l", "--files-with-matches"], "Print the names of files with a selected line",
        Switch(|flags| flags.ripgrep.mode = Mode::Names(Listing::Selected))),
    option(&["--files-without-match"], "Print the names of files without one",
        Switch(|flags| flags.ripgrep.mode = Mode::Names(Listing::Unselected))),
    option(&["--files"], "Print the names of the files that would be searched",
        Switch(|flags| flags.ripgrep.mode = Mode::Files)),
    option(&["--json"], "Print JSON Lines",
        Toggle("--no-json", toggle_json)),
    option(&["-q", "--quiet"], "Print nothing",
        Switch(|flags| flags.quiet = true)),
];

#[rustfmt::skip]
const LINES: &[Spec] = &[
    option(&["-o", "--only-matching"], "Print each match on a line of its own",
        Switch(|flags| flags.only_matching = true)),
    option(&["--vimgrep"], "Print a line for each match, with its name, number and column",
        Switch(|flags| flags.vimgrep = true)),
    REPLACE,
    option(&["-A", "--after-context"], "Print NUM lines after each selected line",
        Count(|flags, lines| {
            flags.after = Some(lines);
            flags.passthru = false;
        })),
    option(&["-B", "--before-context"], "Print NUM lines before it",
        Count(|flags, lines| {
            flags.before = Some(lines);
            flags.passthru = false;
        })),
    option(&["-C", "--context"], "Print NUM lines on both sides",
        Count(|flags, lines| {
            flags.around = Some(lines);
            flags.passthru = false;
        })),
    option(&["--passthru", "--passthrough"], "Print the other lines too",
        Switch(|flags| {
            flags.clear_context();
            flags.passthru = true;
        })),
    option(&["--context-separator"], "Put TEXT between groups, in place of --",
        Bytes("TEXT", |flags, text| {
            flags.group_separator = Some(Some(unescape(text)));
            Ok(())
        })),
    option(&["-M", "--max-columns"], "Omit lines of more than NUM bytes",
        Count(|flags, columns| flags.max_columns = Some(columns))),
    option(&["--max-columns-preview"], "Omit only their ends",
        Toggle("--no-max-columns-preview", |flags, is_on| flags.ripgrep.previews = is_on)),
    option(&["--trim"], "Leave out leading white space",
        Toggle("--no-trim", |flags, is_on| flags.ripgrep.trims = is_on)),
];

pub const REPLACE: Spec = option(
    &["-r", "--replace"],
    "Print matches replaced; $1 and ${name} are groups",
    Bytes("TEMPLATE", |flags, template| {
        utf8("replace", template)?;
        flags.set_template(template)
    }),
);

#[rustfmt::skip]
const PREFIXES: &[Spec] = &[
    option(&["-n", "--line-number"], "Print the line number",
        Switch(|flags| flags.ripgrep.line_numbers = Some(true))),
    option(&["-N", "--no-line-number"], "Do not print it",
        Switch(|flags| flags.ripgrep.line_numbers = Some(false))),
    option(&["--column"], "Print the column of the first match",
        Toggle("--no-column", |flags, is_on| flags.ripgrep.column = Some(is_on))),
    option(&["-b", "--byte-offset"], "Print the byte offset",
        Toggle("--no-byte-offset", |flags, is_on| flags.byte_offsets = is_on)),
    option(&["-H", "--with-filename"], "Print the file name",
        Switch(|flags| flags.shows_names = Some(true))),
    option(&["-I", "--no-filename"], "Do not print it",
        Switch(|flags| flags.shows_names = Some(false))),
    option(&["--heading"], "Print each name once, above its lines",
        Toggle("--no-heading", |flags, is_on| flags.ripgrep.heading = Some(is_on))),
    option(&["-0", "--null"], "Put a NUL after each name",
        Switch(|flags| flags.nul_after_name = true)),
    option(&["--path-separator"], "Print BYTE for each slash in a name",
        Bytes("BYTE", set_path_separator)),
    option(&["--field-match-separator"], "Put TEXT after each prefix of a selected line",
        Bytes("TEXT", |flags, text| {
            flags.ripgrep.match_separator = Some(unescape(text));
            Ok(())
        })),
    option(&["--field-context-separator"], "Put TEXT after each prefix of context",
        Bytes("TEXT", |flags, text| {
            flags.ripgrep.context_separator = Some(unescape(text));
            Ok(())
        })),
    option(&["--color"], "Use colour: never, auto, always or ansi",
        OneOf(Words("WHEN", &["never", "auto", "always", "ansi"]), set_color)),
    option(&["--colors"], "Set a colour, as in match:fg:blue",
        Bytes("SPEC", |flags, text| {
            let palette = flags.ripgrep.palette.get_or_insert_default();
            palette.set(utf8("colors", text)?).ok_or_else(|| invalid_value("colors", text))
        })),
    option(&["-p", "--pretty"], "As --color=always --heading --line-number",
        Switch(|flags| {
            flags.color = Some(When::Always);
            flags.ripgrep.heading = Some(true);
            flags.ripgrep.line_numbers = Some(true);
        })),
    option(&["--hyperlink-format"], "Make links of names, as for vscode",
        Bytes("FORMAT", Flags::set_link_format)),
    option(&["--hostname-bin"], "Ask COMMAND for the host's name in those",
        Bytes("COMMAND", |flags, program| {
            flags.host_program = program.to_vec();
            Ok(())
        })),
];

#[rustfmt::skip]
const OTHER: &[Spec] = &[
    option(&["-j", "--threads"], "Use at most NUM threads",
        Count(|flags, threads| flags.threads = (threads > 0).then_some(threads))),
    option(&["--line-buffered"], "Write each line as it is found",
        Toggle("--no-line-buffered", |flags, is_on| flags.line_buffered = is_on)),
    option(&["--block-buffered"], "Undo --line-buffered",
        Toggle("--no-block-buffered", |flags, _| flags.line_buffered = false)),
    option(&["--stats"], "End with figures about the search",
        Toggle("--no-stats", |flags, is_on| flags.ripgrep.prints_statistics = is_on)),
    option(&["--no-messages"], "Say nothing about unreadable files",
        Toggle("--messages", |flags, is_on| flags.no_messages = is_on)),
    NO_CONFIG,
    option(&["--debug", "--trace"], "Explain the plan, and each skipped file",
        Switch(|flags| flags.debug = true)),
    option(&["--generate"], "Print man, or complete-bash, -zsh, -fish or -powershell",
        OneOf(DOCUMENTS, set_document)),
    option(&["--pcre2-version"], "Say which PCRE2 the Perl syntax follows",
        Switch(|flags| flags.document = Some(Document::PerlVersion))),
    SHORT_VERSION,
    VERSION,
    HELP,
];

// The next four are acted on before the configuration file is read.
pub const NO_CONFIG: Spec = option(
    &["--no-config"],
    "Do not read the file that RIPGREP_CONFIG_PATH names",
    Switch(|_| {}),
);
pub const SHORT_VERSION: Spec = option(
    &["-V"],
    "Print the version",
    Switch(|flags| ask_for_version(flags, true)),
);
pub const VERSION: Spec = option(
    &["--version"],
    "Print the version and the features",
    Switch(|flags| ask_for_version(flags, false)),
);
pub const HELP: Spec = option(
    &["-h", "--help"],
    "Print this help",
    Switch(|flags| flags.help = true),
);

const DOCUMENTS: Words = Words(
    "WHAT",
    &[
        "man",
        "complete-bash",
        "complete-zsh",
        "complete-fish",
        "complete-powershell",
    ],
);

#[rustfmt::skip]
const SPELLINGS: &[Spec] = &[
    option(&["--auto-hybrid-regex"], "As --engine=auto",
        Toggle("--no-auto-hybrid-regex", |flags, is_on| flags.ripgrep.toggle_engine(Engine::Either, is_on))),
    option(&["--no-pcre2-unicode"], "As --no-unicode",
        Toggle("--pcre2-unicode", |flags, is_on| flags.ripgrep.no_unicode = is_on)),
    option(&["--sort-files"], "As --sort=path",
        Toggle("--no-sort-files", |flags, is_on| {
            flags.set_sort(if is_on { b"path" } else { b"none" }, false);
        })),
    option(&["--mmap"], "Choose between ripgrep's two ways to notice a NUL",
        Toggle("--no-mmap", |flags, is_on| flags.ripgrep.maps_files = Some(is_on))),
    option(&["--dfa-size-limit"], "No effect",
        Bytes("SIZE", |_, text| size("dfa-size-limit", text).map(drop))),
    option(&["--regex-size-limit"], "No effect",
        Bytes("SIZE", |_, text| size("regex-size-limit", text).map(drop))),
];

/// The options that undo options that take a value. The help has one sentence for all that undo
/// another.
#[rustfmt::skip]
pub const UNDOING: &[Spec] = &[
    option(&["--no-encoding"], "Undo --encoding",
        Switch(|flags| {
            flags.encoding = None;
            flags.ripgrep.ignores_boms = false;
        })),
    option(&["--no-pre"], "Undo --pre",
        Switch(|flags| flags.filter.program.clear())),
    option(&["--no-context-separator"], "Put nothing between groups",
        Switch(|flags| flags.group_separator = Some(None))),
];

fn set_engine(flags: &mut Flags, word: &[u8]) -> Option<()> {
    flags.ripgrep.engine = match word {
        b"default" => Engine::Rust,
        b"pcre2" => Engine::Perl,
        b"auto" => Engine::Either,
        _ => return None,
    };
    Some(())
}

/// Unlike under the name grep, the order of these options counts.
fn change_type(flags: &mut Flags, change: TypeChange, text: &[u8]) -> Result<(), Message> {
    add(&mut flags.types, (change, utf8("type", text)?.into()))
}

fn unrestrict(flags: &mut Flags) {
    let own = &mut flags.ripgrep;
    own.unrestrictions += 1;
    match own.unrestrictions {
        1 => own.ignoring.set_no_ignore(true),
        2 => own.takes_hidden = true,
        _ => own.binary = BinaryChoice::Notice,
    }
}

fn set_encoding(flags: &mut Flags, name: &[u8]) -> Result<(), Message> {
    flags.ripgrep.ignores_boms = name == b"none";
    flags.encoding = None;
    if name == b"none" || name == b"auto" {
        return Ok(());
    }
    // Editors look for these words.
    let unknown =
        |_| Message::new("grep config error: unknown encoding: {name}").with("name", name);
    flags.set_encoding(name).map_err(unknown)
}

fn toggle_search_zip(flags: &mut Flags, is_on: bool) {
    flags.selection.unpacks = is_on;
    flags.selection.unpacks_by_name = is_on;
    if is_on {
        flags.filter.program.clear();
    }
}

fn toggle_json(flags: &mut Flags, is_on: bool) {
    if is_on {
        flags.ripgrep.mode = Mode::Json;
    } else if flags.ripgrep.mode == Mode::Json {
        flags.ripgrep.mode = Mode::Lines;
    }
}

fn set_path_separator(flags: &mut Flags, text: &[u8]) -> Result<(), Message> {
    flags.ripgrep.path_separator = match unescape(text)[..] {
        [] => None,
        [byte] => Some(byte),
        _ => return Err(invalid_value("path-separator", text)),
    };
    Ok(())
}

fn set_color(flags: &mut Flags, word: &[u8]) -> Option<()> {
    flags.color = match word {
        b"never" => Some(When::Never),
        b"auto" => None,
        b"always" | b"ansi" => Some(When::Always),
        _ => return None,
    };
    Some(())
}

fn set_document(flags: &mut Flags, word: &[u8]) -> Option<()> {
    flags.document = Some(match str::from_utf8(word).ok()? {
        "man" => Document::Manual,
        other => Document::Completions(other.strip_prefix("complete-")?.parse().ok()?),
    });
    Some(())
}

fn ask_for_version(flags: &mut Flags, is_short: bool) {
    flags.version = true;
    flags.ripgrep.is_version_short = is_short;
}
