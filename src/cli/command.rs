//! A command line as the screen holds it: the parts that have a field or a switch, and the rest.
//!
//! Each search of the screen is made by spelling it out and parsing that, so it is the search that the
//! same words give at a shell.

use super::flags::{CaseRule, Flags};
use super::ripgrep::Extras;
use super::{Destination, Request};
use crate::message::{Message, message};
use crate::search::Settings;
use crate::syntax::Dialect;

/// An option as it was given: its usual spelling, and its value if it takes one.
pub type Spelled = (String, Option<Vec<u8>>);

/// The options that the screen's own fields stand for, or that it has no use for.
const ABSORBED: &str = "--interactive --replace --glob --ignore-case --no-ignore-case --smart-case --case-sensitive --word-regexp \
    --basic-regexp --extended-regexp --fixed-strings --perl-regexp --pcre2 --engine --progress --only-matching";
/// An edit names its files, and takes them as they are.
const NOT_FOR_EDITS: &str = "--files-from --files0-from --decompress --search-zip --pre --pre-glob --index --stats --show-pattern --show-function --function-context";

#[derive(Clone, PartialEq, Eq)]
pub struct CommandLine {
    pub pattern: Vec<u8>,
    pub replacement: Vec<u8>,
    /// Divided by spaces.
    pub globs: Vec<u8>,
    pub dialect: Dialect,
    pub case: CaseRule,
    pub whole_words: bool,
    pub operands: Vec<Vec<u8>>,
    options: Vec<Spelled>,
    is_ripgrep: bool,
}

fn lists(names: &str, name: &str) -> bool {
    names.split(' ').any(|listed| listed == name)
}

impl CommandLine {
    /// `options` has the pattern, even if an operand gave it.
    pub(super) fn new(flags: &Flags, mut options: Vec<Spelled>, operands: Vec<Vec<u8>>) -> Self {
        let first = options.iter().position(|(name, _)| name == "--regexp");
        let pattern = first
            .and_then(|index| options.remove(index).1)
            .unwrap_or_default();
        let globs = options.iter().filter(|(name, _)| name == "--glob");
        // A `?` matches the space, which would divide the glob.
        let widen = |&byte: &u8| if byte == b' ' { b'?' } else { byte };
        let globs = globs.map(|(_, glob)| Vec::from_iter(glob.iter().flatten().map(widen)));
        let globs = Vec::from_iter(globs);
        options.retain(|(name, _)| !lists(ABSORBED, name));
        let usual = flags.ripgrep.as_ref().map(Extras::dialect);
        let usual = usual.unwrap_or(Dialect::Basic);
        Self {
            pattern,
            replacement: flags.template.clone().unwrap_or_default(),
            globs: globs.join(&b' '),
            dialect: flags.dialects.first().copied().unwrap_or(usual),
            case: flags.case,
            whole_words: flags.whole_words,
            is_ripgrep: flags.ripgrep.is_some(),
            operands,
            options,
        }
    }

    pub fn has_patterns(&self) -> bool {
        !self.pattern.is_empty() || self.has_one_of("--regexp --file")
    }

    /// Whether no operand and no list names a file.
    pub fn names_no_file(&self) -> bool {
        self.operands.is_empty() && !self.has_one_of("--files-from --files0-from")
    }

    fn has_one_of(&self, names: &str) -> bool {
        self.options.iter().any(|(name, _)| lists(names, name))
    }

    pub fn switch_dialect(&mut self) {
        self.dialect = match self.dialect {
            Dialect::Basic => Dialect::Extended,
            Dialect::Extended | Dialect::Rust => Dialect::Perl,
            Dialect::Perl => Dialect::Fixed,
            Dialect::Fixed if self.is_ripgrep => Dialect::Rust,
            Dialect::Fixed => Dialect::Basic,
        };
    }

    /// Without the options that `dropped` lists.
    fn words(&self, program: &[u8], dropped: &str) -> Vec<Vec<u8>> {
        let switches = [
            ("-r", !self.is_ripgrep && self.names_no_file()),
            ("-E", self.dialect == Dialect::Extended),
            ("-P", self.dialect == Dialect::Perl),
            ("-F", self.dialect == Dialect::Fixed),
            ("-i", self.case == CaseRule::Ignored),
            ("-s", self.case == CaseRule::Exact && self.is_ripgrep),
            ("--smart-case", self.case == CaseRule::Smart),
            ("-w", self.whole_words),
        ];
        let mut words = vec![program.to_vec()];
        let switches = switches.into_iter().filter(|(_, is_on)| *is_on);
        words.extend(switches.map(|(name, _)| name.into()));
        let globs = self.globs.split(|&byte| byte == b' ');
        let globs = globs.filter(|glob| !glob.is_empty());
        let own = globs
            .map(|glob| ("--glob", Some(glob)))
            .chain([("--replace", Some(&self.replacement[..]))]);
        let others = self.options.iter();
        let others = others.map(|(name, value)| (&name[..], value.as_deref()));
        for (name, value) in others.chain(own).filter(|(name, _)| !lists(dropped, name)) {
            words.push(value.map_or(name.into(), |value| [name.as_bytes(), b"=", value].concat()));
        }
        if !self.pattern.is_empty() {
            words.extend([b"-e".to_vec(), self.pattern.clone()]);
        }
        let is_like_option = |operand: &Vec<u8>| matches!(operand[..], [b'-', _, ..]);
        if self.operands.iter().any(is_like_option) {
            words.push(b"--".to_vec());
        }
        [words, self.operands.clone()].concat()
    }

    /// For a shell.
    pub fn spelled(&self) -> Vec<u8> {
        let name = crate::os::program_name();
        let dropped = if self.replacement.is_empty() {
            "--replace --template --preserve-case"
        } else {
            ""
        };
        let quote = |word: Vec<u8>| match word
            .iter()
            .all(|byte| byte.is_ascii_alphanumeric() || b"-_=./,:+".contains(byte))
        {
            true if !word.is_empty() => word,
            _ if word.iter().any(u8::is_ascii_control) => {
                format!("$'{}'", word.escape_ascii()).into()
            }
            _ => {
                let pieces = Vec::from_iter(word.split(|&byte| byte == b'\''));
                [b"'", &pieces.join(&b"'\\''"[..])[..], b"'"].concat()
            }
        };
        let is_linked = matches!(name, b"egrep" | b"fgrep");
        let words = self.words(if is_linked { b"grep" } else { name }, dropped);
        Vec::from_iter(words.into_iter().map(quote)).join(&b' ')
    }

    /// The settings that list the matches, or else that replace them.
    pub fn settings(&self, edits: bool) -> Result<Box<Settings>, Message> {
        let program: &[u8] = if self.is_ripgrep { b"rg" } else { b"grep" };
        let mut words = self.words(program, if edits { NOT_FOR_EDITS } else { "" });
        words.splice(1..1, edits.then(|| b"--in-place".to_vec()));
        match super::parse(&Vec::from_iter(words.iter().map(Vec::as_slice)), || {
            Destination::Screen
        })? {
            Request::Search(settings) => Ok(settings),
            Request::Print(_) | Request::Screen(_) => Err(message!("no pattern given")),
        }
    }
}
