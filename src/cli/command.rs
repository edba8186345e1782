//! A command line as the screen holds it: the parts that have a field or a switch, and the rest.
//!
//! Each search of the screen resolves the same flags as the command line's would, with those parts put
//! in.

use super::destination::Destination;
use super::flags::{CaseRule, Flags};
use super::patterns::PatternSource;
use super::ripgrep::flags::Engine;
use super::settings;
use super::spec::{Arguments, Spelled};
use crate::input::{Directories, Filter};
use crate::message::Message;
use crate::outline::{Part, Parts};
use crate::output::Choices;
use crate::search::Settings;
use crate::syntax::Dialect;

/// The lines on each side of a match in the preview.
const PREVIEW_LINES: usize = 8;

/// The options that the screen's own fields stand for, or that it has no use for.
const ABSORBED: &[&str] = &[
    "--interactive",
    "--replace",
    "--glob",
    "--ignore-case",
    "--no-ignore-case",
    "--smart-case",
    "--case-sensitive",
    "--word-regexp",
    "--basic-regexp",
    "--extended-regexp",
    "--fixed-strings",
    "--perl-regexp",
    "--pcre2",
    "--engine",
    "--progress",
    "--only-matching",
    "--within",
];
const ONLY_FOR_REPLACING: &[&str] = &["--template", "--preserve-case"];

#[derive(Clone)]
pub struct CommandLine {
    pub pattern: Vec<u8>,
    pub replacement: Vec<u8>,
    /// Divided by spaces.
    pub globs: Vec<u8>,
    pub dialect: Dialect,
    pub case: CaseRule,
    pub whole_words: bool,
    pub within: Option<Parts>,
    pub operands: Vec<Vec<u8>>,
    /// What the other options have set, and how they were written.
    flags: Flags,
    options: Vec<Spelled>,
}

impl CommandLine {
    pub(super) fn new(mut flags: Flags, arguments: Arguments) -> Result<Self, Message> {
        let mut operands = arguments.operands;
        // What has no meaning is refused before the screen opens.
        settings::settle(
            &mut flags.clone(),
            &mut operands.clone(),
            Destination::Other,
        )?;
        let mut options: Vec<Spelled> = arguments
            .options
            .iter()
            .map(|given| given.spelled())
            .collect();

        flags.take_pattern_from(&mut operands);
        let first_argument = flags
            .sources
            .iter()
            .enumerate()
            .find_map(|(index, source)| match source {
                PatternSource::Argument(text) => Some((index, text.clone())),
                PatternSource::File(_) => None,
            });
        let mut pattern = Vec::new();
        if let Some((index, text)) = first_argument {
            flags.sources.remove(index);
            pattern = text;
        }
        let is_pattern =
            |option: &Spelled| option.name == "--regexp" && option.value.as_ref() == Some(&pattern);
        if let Some(index) = options.iter().position(is_pattern) {
            options.remove(index);
        }

        let typed_globs = options.iter().filter(|option| option.name == "--glob");
        let typed_globs: Vec<Vec<u8>> = typed_globs
            .filter_map(|option| option.value.clone())
            .collect();
        flags
            .globs
            .retain(|glob| glob.ignores_case || !typed_globs.contains(&glob.text));
        // A `?` matches the space, which would divide the glob.
        let without_spaces = |glob: &Vec<u8>| -> Vec<u8> {
            glob.iter()
                .map(|&byte| if byte == b' ' { b'?' } else { byte })
                .collect()
        };
        options.retain(|option| !ABSORBED.contains(&option.name));
        let usual_dialect = if flags.conventions.is_ripgrep() {
            flags.ripgrep.dialect()
        } else {
            Dialect::Basic
        };
        Ok(Self {
            pattern,
            replacement: flags.template.clone().unwrap_or_default(),
            globs: Vec::from_iter(typed_globs.iter().map(without_spaces)).join(&b' '),
            dialect: flags.dialects.first().copied().unwrap_or(usual_dialect),
            case: flags.case,
            whole_words: flags.whole_words,
            within: flags.parts.within,
            operands,
            flags,
            options,
        })
    }

    pub fn has_patterns(&self) -> bool {
        !self.pattern.is_empty() || !self.flags.sources.is_empty()
    }

    /// Whether no operand and no list names a file.
    pub fn names_no_file(&self) -> bool {
        self.operands.is_empty() && self.flags.selection.lists.is_empty()
    }

    /// The name of each file that a search reads: operands, lists of names and files of patterns.
    pub fn input_names(&mut self) -> impl Iterator<Item = &mut Vec<u8>> {
        let flags = &mut self.flags;
        let sources = flags.sources.iter_mut().chain(&mut flags.excepted);
        let pattern_files = sources.filter_map(|source| match source {
            PatternSource::File(name) => Some(name),
            PatternSource::Argument(_) => None,
        });
        let lists = flags.selection.lists.iter_mut().map(|list| &mut list.file);
        self.operands.iter_mut().chain(lists).chain(pattern_files)
    }

    pub fn switch_dialect(&mut self) {
        self.dialect = match self.dialect {
            Dialect::Basic => Dialect::Extended,
            Dialect::Extended | Dialect::Rust => Dialect::Perl,
            Dialect::Perl => Dialect::Fixed,
            Dialect::Fixed if self.flags.conventions.is_ripgrep() => Dialect::Rust,
            Dialect::Fixed => Dialect::Basic,
        };
    }

    /// Goes from all of the text to each kind in turn, and back.
    pub fn switch_part(&mut self) {
        let mut choices = Part::ALL.into_iter().map(Parts::of);
        self.within = match self.within {
            None => choices.next(),
            Some(own) => choices.skip_while(|&choice| choice != own).nth(1),
        };
    }

    fn each_glob(&self) -> impl Iterator<Item = &[u8]> {
        self.globs
            .split(|&byte| byte == b' ')
            .filter(|glob| !glob.is_empty())
    }

    /// The flags that listing and editing share.
    fn flags(&self) -> Result<Flags, Message> {
        let mut flags = Flags {
            dialects: vec![self.dialect],
            case: self.case,
            whole_words: self.whole_words,
            template: Some(self.replacement.clone()),
            template_count: 1,
            opens_screen: false,
            is_for_screen: true,
            only_matching: false,
            progress: false,
            functions: None,
            ..self.flags.clone()
        };
        flags.ripgrep.engine = Engine::Rust;
        flags.parts.within = self.within;
        flags.clear_context();
        if !self.pattern.is_empty() {
            flags
                .sources
                .push(PatternSource::Argument(self.pattern.clone()));
        }
        for glob in self.each_glob() {
            flags.add_glob(glob)?;
        }
        if self.names_no_file() {
            flags.selection.directories = Directories::Recurse;
        }
        Ok(flags)
    }

    /// The settings that list the matches, with the lines around them.
    pub fn settings_for_list(&self) -> Result<Settings, Message> {
        let mut flags = self.flags()?;
        flags.around = (flags.records.is_none() && !flags.parts.entries).then_some(PREVIEW_LINES);
        flags.line_numbers = true;
        flags.ripgrep.line_numbers = Some(true);
        settings::resolve(flags, self.operands.clone(), Destination::Other)
    }

    /// The settings that replace the matches that were chosen. Their files are taken as they are.
    pub fn settings_for_edit(&self, choices: Choices) -> Result<Settings, Message> {
        let operand = |name: Vec<u8>| if name == b"-" { b"./-".to_vec() } else { name };
        let choices = Choices::from_iter(
            choices
                .into_iter()
                .map(|(name, chosen)| (operand(name), chosen)),
        );
        let mut operands: Vec<Vec<u8>> = choices.keys().cloned().collect();
        operands.sort();
        let mut flags = Flags {
            in_place: true,
            choices: Some(choices),
            filter: Filter::default(),
            index: None,
            stats: false,
            shows_patterns: false,
            no_messages: false,
            ..self.flags()?
        };
        flags.selection.lists.clear();
        flags.selection.unpacks = false;
        settings::resolve(flags, operands, Destination::Other)
    }

    /// The same search, as a command for a shell.
    pub fn spelled(&self) -> Vec<u8> {
        let program = match crate::os::program_name() {
            b"egrep" | b"fgrep" => b"grep",
            name => name,
        };
        let is_ripgrep = self.flags.conventions.is_ripgrep();
        let switches = [
            ("-r", !is_ripgrep && self.names_no_file()),
            ("-E", self.dialect == Dialect::Extended),
            ("-P", self.dialect == Dialect::Perl),
            ("-F", self.dialect == Dialect::Fixed),
            ("-i", self.case == CaseRule::Ignored),
            ("-s", self.case == CaseRule::Exact && is_ripgrep),
            ("--smart-case", self.case == CaseRule::Smart),
            ("-w", self.whole_words),
        ];
        let mut words = vec![program.to_vec()];
        let switches = switches.into_iter().filter(|(_, is_on)| *is_on);
        words.extend(switches.map(|(name, _)| name.into()));
        let replaces = !self.replacement.is_empty();
        let options = self.options.iter();
        let options =
            options.filter(|option| replaces || !ONLY_FOR_REPLACING.contains(&option.name));
        words.extend(options.map(Spelled::word));
        words.extend(
            self.within
                .map(|parts| format!("--within={}", parts.names()).into_bytes()),
        );
        words.extend(self.each_glob().map(|glob| [b"--glob=", glob].concat()));
        if replaces {
            words.push([b"--replace=", &self.replacement[..]].concat());
        }
        if !self.pattern.is_empty() {
            words.extend([b"-e".to_vec(), self.pattern.clone()]);
        }
        if self
            .operands
            .iter()
            .any(|operand| matches!(operand[..], [b'-', _, ..]))
        {
            words.push(b"--".to_vec());
        }
        words.extend(self.operands.iter().cloned());
        Vec::from_iter(words.iter().map(|word| quote(word))).join(&b' ')
    }
}

/// `word` as a shell must be given it.
fn quote(word: &[u8]) -> Vec<u8> {
    let is_plain = |byte: &u8| byte.is_ascii_alphanumeric() || b"-_=./,:+".contains(byte);
    if !word.is_empty() && word.iter().all(is_plain) {
        return word.to_vec();
    }
    if word.iter().any(u8::is_ascii_control) {
        return format!("$'{}'", word.escape_ascii()).into();
    }
    let pieces = Vec::from_iter(word.split(|&byte| byte == b'\''));
    [b"'", &pieces.join(&b"'\\''"[..])[..], b"'"].concat()
}
