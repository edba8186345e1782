//! What each of ripgrep's options does.

use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;
use std::path::PathBuf;

use clap_complete::Shell;

use super::palette::Palette;
use super::table;
use crate::cli::flags::invalid_value;
use crate::cli::flags::{CaseRule, Flags, When, parse_size};
use crate::cli::patterns::PatternSource;
use crate::cli::types::TypeChange;
use crate::message::Message;
use crate::output::{Counted, Listing};
use crate::syntax::Dialect;

const MANUAL: &str = include_str!("../../../man/rg.1");

/// What is printed. The last that is asked for wins.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Mode {
    #[default]
    Lines,
    Json,
    Count(Counted),
    Names(Listing),
    Files,
    Types,
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Engine {
    #[default]
    Rust,
    Perl,
    /// Rust's syntax, unless a pattern is not valid in that.
    Either,
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum BinaryChoice {
    #[default]
    Skip,
    Notice,
    Text,
}

/// What grep has no flag for.
#[derive(Default)]
pub struct Extras {
    pub engine: Engine,
    pub is_fixed: bool,
    pub no_unicode: bool,
    pub dot_all: bool,
    pub stops_at_gap: bool,
    pub binary: BinaryChoice,
    pub maps_files: Option<bool>,
    pub ignores_boms: bool,
    pub includes_zero: bool,
    pub previews: bool,
    pub trims: bool,
    pub path_separator: Option<u8>,
    /// For selected lines, and for context.
    pub separators: [Option<Vec<u8>>; 2],
    pub palette: Option<Palette>,
    pub prints_table: bool,
    pub needs_a_file: bool,
}

impl Extras {
    pub fn dialect(&self) -> Dialect {
        match self.engine {
            _ if self.is_fixed => Dialect::Fixed,
            Engine::Perl => Dialect::Perl,
            Engine::Rust | Engine::Either => Dialect::Rust,
        }
    }
}

/// What the options say, of the things whose default depends on others.
#[derive(Default)]
pub struct Choices {
    pub extras: Extras,
    pub mode: Mode,
    pub document: Option<Vec<u8>>,
    pub color: Option<When>,
    pub heading: Option<bool>,
    pub line_numbers: Option<bool>,
    pub column: Option<bool>,
    pub takes_hidden: bool,
    pub globs: Vec<Vec<u8>>,
    pub caseless_globs: Vec<Vec<u8>>,
    pub are_globs_caseless: bool,
    /// The options that start with `no-ignore-`, and their kin, that are on.
    pub ignoring: Vec<&'static str>,
    pub ignore_files: Vec<PathBuf>,
    unrestrictions: usize,
}

impl Choices {
    pub fn apply(
        &mut self,
        flags: &mut Flags,
        name: &'static str,
        is_on: bool,
        value: &[u8],
    ) -> Result<(), Message> {
        let invalid = || invalid_value(name, value);
        let text = || str::from_utf8(value).map_err(|_| invalid());
        let number = || text()?.parse::<usize>().map_err(|_| invalid());
        let extras = &mut self.extras;
        match name {
            "regexp" => flags.sources.push(PatternSource::Argument(value.to_vec())),
            "file" => flags.sources.push(PatternSource::File(value.to_vec())),
            "fixed-strings" => extras.is_fixed = is_on,
            "pcre2" | "auto-hybrid-regex" | "engine" if !is_on || value == b"default" => {
                extras.engine = Engine::Rust
            }
            "pcre2" => extras.engine = Engine::Perl,
            "engine" if value == b"pcre2" => extras.engine = Engine::Perl,
            "auto-hybrid-regex" => extras.engine = Engine::Either,
            "engine" if value == b"auto" => extras.engine = Engine::Either,
            "no-unicode" | "no-pcre2-unicode" => extras.no_unicode = is_on,

            "ignore-case" => flags.case = CaseRule::Ignored,
            "case-sensitive" => flags.case = CaseRule::Exact,
            "smart-case" => flags.case = CaseRule::Smart,
            "word-regexp" => (flags.whole_words, flags.whole_lines) = (true, false),
            "line-regexp" => flags.whole_lines = true,
            "invert-match" => flags.invert = is_on,
            "multiline" => {
                (flags.multiline, extras.stops_at_gap) = (is_on, extras.stops_at_gap && !is_on)
            }
            "multiline-dotall" => extras.dot_all = is_on,
            "max-count" => flags.max_count = Some(number()? as u64),
            "stop-on-nonmatch" => (flags.multiline, extras.stops_at_gap) = (false, true),

            "glob" => self.globs.push(value.to_vec()),
            "iglob" => self.caseless_globs.push(value.to_vec()),
            "glob-case-insensitive" => self.are_globs_caseless = is_on,
            "type" => flags.types.push((TypeChange::Take, text()?.into())),
            "type-not" => flags.types.push((TypeChange::Skip, text()?.into())),
            "type-add" => flags.types.push((TypeChange::Define, text()?.into())),
            "type-clear" => flags.types.push((TypeChange::Forget, text()?.into())),
            "type-list" => self.mode = Mode::Types,
            "hidden" => self.takes_hidden = is_on,
            "follow" => flags.selection.follows_links = is_on,
            "max-depth" | "maxdepth" => flags.selection.max_depth = Some(number()?),
            "max-filesize" => {
                flags.selection.max_size = Some(parse_size(value).ok_or_else(invalid)?)
            }
            "one-file-system" => flags.selection.stays_on_file_system = is_on,
            "unrestricted" => {
                self.unrestrictions += 1;
                let step = ["no-ignore", "hidden", "binary"].get(self.unrestrictions - 1);
                let too_often = || Message::new("-u can be given at most three times");
                return self.apply(flags, step.ok_or_else(too_often)?, true, b"");
            }
            "sort" | "sortr" => flags.set_sort(value, name == "sortr").ok_or_else(invalid)?,
            "sort-files" => _ = flags.set_sort(if is_on { b"path" } else { b"none" }, false),

            "no-ignore" => {
                for part in [
                    "no-ignore-dot",
                    "no-ignore-vcs",
                    "no-ignore-exclude",
                    "no-ignore-global",
                    "no-ignore-parent",
                ] {
                    self.apply(flags, part, is_on, b"")?;
                }
            }
            "ignore-file" => self.ignore_files.push(OsStr::from_bytes(value).into()),
            _ if name.starts_with("no-ignore-")
                || ["no-require-git", "ignore-file-case-insensitive"].contains(&name) =>
            {
                self.ignoring.retain(|other| *other != name);
                self.ignoring.extend(is_on.then_some(name));
            }

            "text" | "binary" if !is_on => extras.binary = BinaryChoice::Skip,
            "text" => extras.binary = BinaryChoice::Text,
            "binary" => extras.binary = BinaryChoice::Notice,
            "encoding" => {
                extras.ignores_boms = value == b"none";
                flags.encoding = None;
                if is_on && value != b"none" && value != b"auto" {
                    flags.set_encoding(value)?;
                }
            }
            "crlf" => (flags.crlf, flags.null_data) = (is_on, flags.null_data && !is_on),
            "null-data" => (flags.crlf, flags.null_data) = (false, true),
            "search-zip" => {
                (flags.selection.unpacks, flags.selection.unpacks_by_name) = (is_on, is_on);
                if is_on {
                    flags.filter.program.clear();
                }
            }
            "pre" => {
                flags.filter.program = value.to_vec();
                flags.selection.unpacks &= value.is_empty();
            }
            "pre-glob" => flags.add_filter_glob(value)?,

            "count" => self.mode = Mode::Count(Counted::Lines),
            "count-matches" => self.mode = Mode::Count(Counted::Matches),
            "files-with-matches" => self.mode = Mode::Names(Listing::Selected),
            "files-without-match" => self.mode = Mode::Names(Listing::Unselected),
            "files" => self.mode = Mode::Files,
            "json" if is_on => self.mode = Mode::Json,
            "json" if self.mode == Mode::Json => self.mode = Mode::Lines,
            "include-zero" => extras.includes_zero = is_on,
            "quiet" => flags.quiet = true,

            "only-matching" => flags.only_matching = true,
            "vimgrep" => flags.vimgrep = true,
            "replace" => flags.template = Some(text()?.into()),
            "after-context" => (flags.after, flags.passthru) = (Some(number()?), false),
            "before-context" => (flags.before, flags.passthru) = (Some(number()?), false),
            "context" => (flags.around, flags.passthru) = (Some(number()?), false),
            "passthru" | "passthrough" => {
                (flags.after, flags.before, flags.around, flags.passthru) = (None, None, None, true)
            }
            "context-separator" => flags.group_separator = Some(is_on.then(|| unescape(value))),
            "max-columns" => flags.max_columns = Some(number()?),
            "max-columns-preview" => extras.previews = is_on,
            "trim" => extras.trims = is_on,

            "line-number" | "no-line-number" => self.line_numbers = Some(name == "line-number"),
            "column" => self.column = Some(is_on),
            "byte-offset" => flags.byte_offsets = is_on,
            "with-filename" | "no-filename" => flags.shows_names = Some(name == "with-filename"),
            "heading" => self.heading = Some(is_on),
            "null" => flags.nul_after_name = true,
            "path-separator"
                if let bytes = unescape(value)
                    && bytes.len() <= 1 =>
            {
                extras.path_separator = bytes.first().copied()
            }
            "field-match-separator" => extras.separators[0] = Some(unescape(value)),
            "field-context-separator" => extras.separators[1] = Some(unescape(value)),
            "color" if value == b"never" => self.color = Some(When::Never),
            "color" if value == b"auto" => self.color = None,
            "color" if value == b"always" || value == b"ansi" => self.color = Some(When::Always),
            "colors" => {
                let palette = extras.palette.get_or_insert_default();
                palette.set(text()?).ok_or_else(invalid)?
            }
            "pretty" => {
                (self.color, self.heading, self.line_numbers) =
                    (Some(When::Always), Some(true), Some(true))
            }
            "hyperlink-format" => flags.set_link_format(value)?,
            "hostname-bin" => flags.host_program = value.to_vec(),

            "threads" => flags.threads = Some(number()?).filter(|&threads| threads > 0),
            "line-buffered" | "block-buffered" => {
                flags.line_buffered = is_on && name == "line-buffered"
            }
            "stats" => extras.prints_table = is_on,
            "no-messages" => flags.no_messages = is_on,
            "debug" | "trace" => flags.debug = true,
            "mmap" => extras.maps_files = Some(is_on),
            "dfa-size-limit" | "regex-size-limit" => _ = parse_size(value).ok_or_else(invalid)?,
            "generate" if value == b"man" => self.document = Some(MANUAL.into()),
            "generate"
                if let Some(Ok(shell)) =
                    text()?.strip_prefix("complete-").map(str::parse::<Shell>) =>
            {
                self.document = Some(table::completions(shell))
            }
            "pcre2-version" => {
                self.document = Some(
                    "PCRE2 10.47 is available (its syntax, in posix-grep's own engine)\n".into(),
                )
            }
            "version" => flags.version = true,
            "help" => flags.help = true,
            "json" | "no-config" => {}
            _ => return Err(invalid()),
        }
        Ok(())
    }
}

/// Reads `\t`, `\x7F` and their kin. Any other backslash stands for itself.
fn unescape(mut text: &[u8]) -> Vec<u8> {
    let hex = |digits: &[u8]| u8::from_str_radix(str::from_utf8(digits).ok()?, 16).ok();
    let mut bytes = Vec::new();
    while let Some(&first) = text.first() {
        let (byte, len) = match text {
            [b'\\', b'x', _, _, ..] if let Some(byte) = hex(&text[2..4]) => (byte, 4),
            [b'\\', letter, ..]
                if let Some(at) = br"0\nrt".iter().position(|known| known == letter) =>
            {
                (b"\0\\\n\r\t"[at], 2)
            }
            _ => (first, 1),
        };
        bytes.push(byte);
        text = &text[len..];
    }
    bytes
}
