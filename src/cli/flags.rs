//! Applies options in the order given, so that the last of two rivals wins.

use anyhow::{Result, anyhow, bail};

use super::getopt::Given;
use super::options::Opt;
use super::patterns::{self, PatternSource};
use crate::input::{Charset, Decoding, Devices, Directories, Selection, Verdict};
use crate::output;
use crate::search::{Binary, Report};
use crate::syntax::Dialect;

/// What the options say, before the rules that relate them.
#[derive(Default)]
pub struct Flags {
    /// The options that have no rival and no value.
    switches: Vec<Opt>,
    pub dialect: Option<Dialect>,
    pub sources: Vec<PatternSource>,
    pub ignore_case: bool,
    pub listing: Option<Report>,
    pub max_count: Option<u64>,
    pub template: Option<Vec<u8>>,
    pub color: Option<String>,
    pub shows_names: Option<bool>,
    pub label: Option<Vec<u8>>,
    pub after: Option<usize>,
    pub before: Option<usize>,
    pub around: Option<usize>,
    /// The inner `None` is `--no-group-separator`.
    pub group_separator: Option<Option<Vec<u8>>>,
    pub selection: Selection,
    pub binary: Binary,
    pub charset: Option<Charset>,
    pub threads: Option<usize>,
    pub generate: Option<String>,
}

impl Flags {
    pub fn has(&self, switch: Opt) -> bool {
        self.switches.contains(&switch)
    }

    pub fn apply(&mut self, opt: Opt, given: Given) -> Result<()> {
        match given {
            Given::Number(number) => self.apply_number(opt, number),
            Given::Bytes(bytes) => self.apply_bytes(opt, bytes),
            Given::Word(word) => {
                self.apply_word(opt, word);
                Ok(())
            }
        }
    }

    fn choose(&mut self, dialect: Dialect) -> Result<()> {
        if *self.dialect.get_or_insert(dialect) != dialect {
            bail!("conflicting matchers specified");
        }
        Ok(())
    }

    fn apply_number(&mut self, opt: Opt, number: i64) -> Result<()> {
        let lines = || {
            usize::try_from(number)
                .map(Some)
                .map_err(|_| anyhow!("{number}: invalid context length argument"))
        };
        match opt {
            Opt::After => self.after = lines()?,
            Opt::Before => self.before = lines()?,
            Opt::Context => self.around = lines()?,
            // A negative limit is none.
            Opt::MaxCount => self.max_count = u64::try_from(number).ok(),
            _ => {
                self.threads = Some(
                    usize::try_from(number)
                        .map_err(|_| anyhow!("{number}: invalid number of threads"))?,
                )
                .filter(|&threads| threads > 0)
            }
        }
        Ok(())
    }

    fn apply_word(&mut self, opt: Opt, word: String) {
        match (opt, word.as_str()) {
            (Opt::Directories, "read") => self.selection.directories = Directories::Read,
            (Opt::Directories, "skip") => self.selection.directories = Directories::Skip,
            (Opt::Directories, _) => self.selection.directories = Directories::Recurse,
            (Opt::Devices, "read") => self.selection.devices = Devices::Read,
            (Opt::Devices, _) => self.selection.devices = Devices::Skip,
            (Opt::BinaryFiles, "binary") => self.binary = Binary::Summarise,
            (Opt::BinaryFiles, "text") => self.binary = Binary::Text,
            (Opt::BinaryFiles, _) => self.binary = Binary::Skip,
            (Opt::Color, _) => self.color = Some(word),
            _ => self.generate = Some(word),
        }
    }

    fn apply_bytes(&mut self, opt: Opt, mut value: Vec<u8>) -> Result<()> {
        match opt {
            Opt::Basic => self.choose(Dialect::Basic)?,
            Opt::Extended => self.choose(Dialect::Extended)?,
            Opt::Fixed => self.choose(Dialect::Fixed)?,
            Opt::Perl => self.choose(Dialect::Perl)?,
            Opt::Regexp => self.sources.push(PatternSource::Argument(value)),
            Opt::File => self.sources.push(PatternSource::File(value)),
            Opt::IgnoreCase | Opt::NoIgnoreCase => self.ignore_case = opt == Opt::IgnoreCase,
            Opt::FilesWith => self.listing = Some(Report::NameIfSelected),
            Opt::FilesWithout => self.listing = Some(Report::NameUnlessSelected),
            Opt::Replace => self.template = Some(value),
            Opt::WithName | Opt::NoName => self.shows_names = Some(opt == Opt::WithName),
            Opt::Label => self.label = Some(value),
            Opt::GroupSeparator => self.group_separator = Some(Some(value)),
            Opt::NoGroupSeparator => self.group_separator = Some(None),
            Opt::Recursive | Opt::Dereference => {
                self.selection.directories = Directories::Recurse;
                self.selection.follows_links |= opt == Opt::Dereference;
            }
            Opt::Include => self.selection.files.add(&value, Verdict::Include),
            Opt::Exclude => self.selection.files.add(&value, Verdict::Exclude),
            Opt::ExcludeFrom => {
                let mut globs = Vec::new();
                patterns::read_file(
                    &value,
                    Decoding {
                        heeds_marks: true,
                        ..Decoding::default()
                    },
                    &mut globs,
                )?;
                let globs = globs
                    .split(|&byte| byte == b'\n')
                    .map(<[u8]>::trim_ascii_end)
                    .filter(|glob| !glob.is_empty());
                globs.for_each(|glob| self.selection.files.add(glob, Verdict::Exclude));
            }
            Opt::ExcludeDir => {
                while value.len() > 1 && value.pop_if(|last| *last == b'/').is_some() {}
                self.selection.subdirectories.add(&value, Verdict::Exclude);
            }
            Opt::Text => self.binary = Binary::Text,
            Opt::SkipBinary => self.binary = Binary::Skip,
            Opt::Encoding => {
                let unknown = || {
                    anyhow!(
                        "unknown encoding '{}'; try a name such as windows-1252, shift_jis or utf-16le",
                        value.escape_ascii()
                    )
                };
                self.charset = Some(Charset::named(&value).ok_or_else(unknown)?);
            }
            Opt::UnixOffsets => output::complain(b"warning: --unix-byte-offsets (-u) is obsolete"),
            switch => self.switches.push(switch),
        }
        Ok(())
    }
}
