//! What the options say, before the rules that relate them. Of two rivals, the later one has won.

use std::ffi::CString;
use std::io::IsTerminal;

use clap_complete::Shell;

use super::parts::PartFlags;
use super::patterns::{self, PatternSource};
use super::ripgrep::flags::RipgrepFlags;
use super::types::{TypeChange, TypeChanges};
use super::values;
use crate::conventions::Conventions;
use crate::input::{
    BomPolicy, Decoding, Devices, Directories, Filter, GlobSyntax, InputEncoding, NameList, Order,
    Selection, SortKey, Verdict,
};
use crate::matcher::MAX_EDITS;
use crate::message::{Message, message};
use crate::os;
use crate::output::{Choices, Counted, Key, Limits, LinkFormat, Listing, Polarity, TemplateSyntax};
use crate::query::Scope;
use crate::search::{BinaryPolicy, Functions};
use crate::syntax::Dialect;
use crate::time::Period;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum When {
    Never,
    OnTerminal,
    Always,
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum CaseRule {
    #[default]
    Exact,
    Ignored,
    /// Ignored unless a pattern has a capital.
    Smart,
}

/// What can be printed in place of a search.
#[derive(Clone, Copy)]
pub enum Document {
    Manual,
    Guide,
    PatternsManual,
    Completions(Shell),
    Types,
    PerlVersion,
}

/// A `--glob` or an `--iglob`.
#[derive(Clone)]
pub struct GlobArgument {
    pub text: Vec<u8>,
    pub ignores_case: bool,
}

#[derive(Clone, Default)]
pub struct Flags {
    pub conventions: Conventions,
    /// Each one asked for. They must all be the same.
    pub dialects: Vec<Dialect>,
    pub sources: Vec<PatternSource>,
    pub required: Vec<Vec<u8>>,
    pub forbidden: Vec<Vec<u8>>,
    pub excepted: Vec<PatternSource>,
    /// The pattern that starts a record, which is `None` for paragraphs.
    pub records: Option<Option<Vec<u8>>>,
    pub scope: Scope,
    pub multiline: bool,
    pub one_pattern: bool,
    /// How many edits a match may have.
    pub fuzzy: Option<usize>,
    pub case: CaseRule,
    pub ignores_accents: bool,
    pub parts: PartFlags,
    pub limits: Limits,
    pub whole_words: bool,
    pub whole_lines: bool,
    pub invert: bool,

    pub count: Option<Counted>,
    pub count_by: Option<Key>,
    pub listing: Option<Listing>,
    pub quiet: bool,
    pub no_messages: bool,
    pub max_count: Option<u64>,
    pub only_matching: bool,
    pub template: Option<Vec<u8>>,
    /// How often `--replace` was given.
    pub template_count: usize,
    pub template_syntax: Option<TemplateSyntax>,
    pub preserves_case: bool,
    pub passthru: bool,
    pub color: Option<When>,
    pub line_buffered: bool,
    pub max_columns: Option<usize>,
    pub json: bool,
    pub diff: bool,
    pub in_place: bool,
    pub opens_screen: bool,
    /// The search is one that the screen makes.
    pub is_for_screen: bool,
    /// The only matches to replace, as they were taken on the screen.
    pub choices: Option<Choices>,

    pub line_numbers: bool,
    pub column: bool,
    pub shows_patterns: bool,
    pub heading: bool,
    pub vimgrep: bool,
    pub link_format: Vec<u8>,
    /// A program that prints the name of the host, for links.
    pub host_program: Vec<u8>,
    pub block_offsets: bool,
    pub byte_offsets: bool,
    pub shows_names: Option<bool>,
    pub label: Option<Vec<u8>>,
    pub initial_tab: bool,
    pub nul_after_name: bool,

    pub after: Option<usize>,
    pub before: Option<usize>,
    pub around: Option<usize>,
    pub functions: Option<Functions>,
    /// The inner `None` is `--no-group-separator`.
    pub group_separator: Option<Option<Vec<u8>>>,

    pub selection: Selection,
    pub globs: Vec<GlobArgument>,
    pub types: TypeChanges,
    pub filter: Filter,
    /// The directory of the index, which is empty for the usual one.
    pub index: Option<Vec<u8>>,

    pub binary: BinaryPolicy,
    pub null_data: bool,
    pub raw: bool,
    pub encoding: Option<InputEncoding>,
    pub crlf: bool,
    pub ansi: bool,

    pub threads: Option<usize>,
    pub progress: bool,
    pub stats: bool,
    pub lists_files: bool,
    pub debug: bool,
    pub document: Option<Document>,
    pub version: bool,
    pub help: bool,
    pub unix_offsets: bool,
    /// `POSIXLY_CORRECT` is set.
    pub strictly_posix: bool,
    pub ripgrep: RipgrepFlags,
}

impl Flags {
    /// Whether byte-order marks are obeyed and hints given, as they are unless the input is to be
    /// taken as bytes.
    fn is_automatic(&self) -> bool {
        self.binary != BinaryPolicy::Text && !self.raw && !self.strictly_posix
    }

    pub fn usual_bom_policy(&self) -> BomPolicy {
        if self.is_automatic() {
            BomPolicy::Heed
        } else {
            BomPolicy::Ignore
        }
    }

    pub fn gives_hints(&self) -> bool {
        let is_silenced = self.quiet || self.no_messages || self.choices.is_some();
        self.is_automatic() && !is_silenced && !self.conventions.is_ripgrep()
    }

    /// Whether a person will read the messages, and not a script.
    pub fn is_watched(&self) -> bool {
        self.is_for_screen || os::standard_error().is_terminal()
    }

    pub fn polarity(&self) -> Polarity {
        if self.invert {
            Polarity::Inverted
        } else {
            Polarity::Matching
        }
    }

    /// Unless an option has given patterns, the first operand is the pattern.
    pub fn take_pattern_from(&mut self, operands: &mut Vec<Vec<u8>>) {
        if self.sources.is_empty() && !operands.is_empty() {
            self.sources
                .push(PatternSource::Argument(operands.remove(0)));
        }
    }

    pub fn clear_context(&mut self) {
        self.before = None;
        self.after = None;
        self.around = None;
    }

    pub fn set_template(&mut self, template: &[u8]) -> Result<(), Message> {
        self.template = Some(template.to_vec());
        self.template_count += 1;
        Ok(())
    }

    pub fn add_glob(&mut self, glob: &[u8]) -> Result<(), Message> {
        self.globs.push(GlobArgument {
            text: glob.to_vec(),
            ignores_case: false,
        });
        Ok(())
    }

    pub fn add_caseless_glob(&mut self, glob: &[u8]) -> Result<(), Message> {
        self.globs.push(GlobArgument {
            text: glob.to_vec(),
            ignores_case: true,
        });
        Ok(())
    }
    pub fn terminator(&self) -> u8 {
        if self.null_data { 0 } else { b'\n' }
    }

    pub fn crosses_lines(&self) -> bool {
        self.multiline || self.one_pattern
    }

    pub fn edits(&self) -> bool {
        self.in_place || self.diff || self.is_for_screen
    }

    pub fn is_approximate(&self) -> bool {
        self.fuzzy.is_some_and(|edits| edits > 0)
    }

    pub fn set_fuzzy(&mut self, number: &[u8]) -> Result<(), Message> {
        let edits = match number {
            [] => Some(1),
            _ => str::from_utf8(number)
                .ok()
                .and_then(|digits| digits.parse().ok()),
        };
        let limit = MAX_EDITS;
        let out_of_range = || message!("--fuzzy needs a number from 0 to {limit}", limit);
        let edits = edits.filter(|&edits| edits <= limit);
        self.fuzzy = Some(edits.ok_or_else(out_of_range)?);
        Ok(())
    }

    pub fn set_template_syntax(&mut self, word: &[u8]) -> Option<()> {
        self.template_syntax = Some(match word {
            b"sed" => TemplateSyntax::Sed,
            b"perl" => TemplateSyntax::Perl,
            b"fixed" => TemplateSyntax::Fixed,
            _ => return None,
        });
        Some(())
    }

    pub fn set_color(&mut self, word: &[u8]) -> Option<()> {
        self.color = Some(match &word.to_ascii_lowercase()[..] {
            b"always" | b"yes" | b"force" => When::Always,
            b"never" | b"no" | b"none" => When::Never,
            b"auto" | b"tty" | b"if-tty" => When::OnTerminal,
            _ => return None,
        });
        Some(())
    }

    /// GNU grep takes abbreviations of these words, and of no others.
    pub fn set_directories(&mut self, word: &[u8]) -> Option<()> {
        let actions = [
            ("read", Directories::Read),
            ("skip", Directories::Skip),
            ("recurse", Directories::Recurse),
        ];
        let mut fitting = actions
            .iter()
            .filter(|(name, _)| name.as_bytes().starts_with(word));
        self.selection.directories = fitting.next()?.1;
        fitting.next().is_none().then_some(())
    }

    pub fn set_devices(&mut self, word: &[u8]) -> Option<()> {
        self.selection.devices = match word {
            b"read" => Devices::Read,
            b"skip" => Devices::Skip,
            _ => return None,
        };
        Some(())
    }

    pub fn set_binary(&mut self, word: &[u8]) -> Option<()> {
        self.binary = match word {
            b"binary" => BinaryPolicy::Summarise,
            b"text" => BinaryPolicy::Text,
            b"without-match" => BinaryPolicy::Skip,
            _ => return None,
        };
        Some(())
    }

    pub fn set_scope(&mut self, word: &[u8]) -> Option<()> {
        self.scope = match word {
            b"line" => Scope::Line,
            b"file" => Scope::File,
            _ => return None,
        };
        Some(())
    }

    pub fn set_key(&mut self, word: &[u8]) -> Option<()> {
        self.count_by = Some(match word {
            b"pattern" => Key::Pattern,
            b"match" => Key::Match,
            b"file" => Key::File,
            b"minute" => Key::Time(Period::Minute),
            b"hour" => Key::Time(Period::Hour),
            b"day" => Key::Time(Period::Day),
            _ => return None,
        });
        Some(())
    }

    pub fn set_sort(&mut self, word: &[u8], is_reversed: bool) -> Option<()> {
        let key = match word {
            b"none" => SortKey::None,
            b"path" => SortKey::Path,
            b"modified" => SortKey::Modified,
            b"accessed" => SortKey::Accessed,
            b"created" => SortKey::Created,
            _ => return None,
        };
        self.selection.order = Order { key, is_reversed };
        Some(())
    }

    pub fn set_max_size(&mut self, text: &[u8]) -> Result<(), Message> {
        self.selection.max_size = Some(values::size("max-filesize", text)?);
        Ok(())
    }

    /// A type that is skipped stays so, whatever comes later.
    pub fn add_type(&mut self, change: TypeChange, name: &[u8]) -> Result<(), Message> {
        self.types
            .push((change, String::from_utf8_lossy(name).into()));
        self.types.sort_by_key(|(change, _)| *change);
        Ok(())
    }

    pub fn add_filter_glob(&mut self, glob: &[u8]) -> Result<(), Message> {
        self.filter.globs.add(glob, GlobSyntax::Argument, false)
    }

    /// Under the name grep, a glob with a slash may start at any directory.
    pub fn add_floating_filter_glob(&mut self, glob: &[u8]) -> Result<(), Message> {
        let (sign, rest) = glob.split_at(usize::from(glob.starts_with(b"!")));
        self.add_filter_glob(glob)?;
        self.add_filter_glob(&[sign, b"**/", rest.strip_prefix(b"/").unwrap_or(rest)].concat())
    }

    pub fn set_link_format(&mut self, format: &[u8]) -> Result<(), Message> {
        LinkFormat::parse(format, Vec::new)?;
        self.link_format = format.to_vec();
        Ok(())
    }

    pub fn add_list(&mut self, file: &[u8], terminator: u8) -> Result<(), Message> {
        let file = file.to_vec();
        self.selection.lists.push(NameList { file, terminator });
        Ok(())
    }

    pub fn set_document(&mut self, word: &[u8]) -> Option<()> {
        self.document = Some(match word {
            b"man" => Document::Manual,
            b"man-guide" => Document::Guide,
            b"man-patterns" => Document::PatternsManual,
            b"bash" => Document::Completions(Shell::Bash),
            b"zsh" => Document::Completions(Shell::Zsh),
            b"fish" => Document::Completions(Shell::Fish),
            _ => return None,
        });
        Some(())
    }

    pub fn set_encoding(&mut self, name: &[u8]) -> Result<(), Message> {
        let unknown = || {
            message!(
                "unknown encoding '{name}'; try a name such as windows-1252, shift_jis or utf-16le",
                name = name.escape_ascii().to_string()
            )
        };
        self.encoding = Some(InputEncoding::named(name).ok_or_else(unknown)?);
        Ok(())
    }

    pub fn set_threads(&mut self, number: i64) -> Result<(), Message> {
        self.threads = match usize::try_from(number) {
            Ok(0) => None,
            Ok(threads) => Some(threads),
            Err(_) => {
                return Err(message!("{number}: invalid number of threads", number));
            }
        };
        Ok(())
    }

    pub fn exclude_from(&mut self, name: &[u8]) -> Result<(), Message> {
        let decoding = Decoding {
            boms: BomPolicy::Heed,
            ..Decoding::default()
        };
        let mut globs = Vec::new();
        patterns::read_file(name, decoding, &mut globs)?;
        for line in globs.split(|&byte| byte == b'\n') {
            let glob = line.trim_ascii_end();
            if !glob.is_empty() {
                self.selection.files.add(glob, Verdict::Exclude);
            }
        }
        Ok(())
    }

    pub fn exclude_directories(&mut self, mut glob: &[u8]) -> Result<(), Message> {
        while let [rest @ .., b'/'] = glob
            && !rest.is_empty()
        {
            glob = rest;
        }
        self.selection.subdirectories.add(glob, Verdict::Exclude);
        self.note_name_glob(glob);
        Ok(())
    }

    pub fn add_name_glob(&mut self, glob: &[u8], verdict: Verdict) -> Result<(), Message> {
        self.selection.files.add(glob, verdict);
        self.note_name_glob(glob);
        Ok(())
    }

    fn note_name_glob(&mut self, glob: &[u8]) {
        if glob.contains(&b'/') || b"{,}".iter().all(|sign| glob.contains(sign)) {
            self.selection.doubtful_globs.extend(CString::new(glob));
        }
    }
}
