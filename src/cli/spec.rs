//! What the table says about one option, and the clap argument made from it.

use clap::builder::{OsStringValueParser, PossibleValuesParser};
use clap::{Arg, ArgAction, Command, ValueHint};

use super::flags::Flags;
use super::values::{invalid_value, parse_number};
use crate::message::{Message, message};

/// The name of the operands in the clap definition.
pub const OPERANDS: &str = "operands";

/// Where an option first appeared. If an abbreviation fits several, those of the earliest keep it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Release {
    Gnu,
    V0_1,
    V0_2,
    V0_3,
    V0_4,
    V0_5,
}

type Setter = fn(&mut Flags, &[u8]) -> Result<(), Message>;

/// What an option takes, and what it does with it. No option can be defined without saying both.
#[derive(Clone, Copy)]
pub enum Action {
    Switch(fn(&mut Flags)),
    /// A switch, with the spelling that undoes it. The function is told whether it is on.
    Toggle(&'static str, fn(&mut Flags, bool)),
    /// Any bytes, with their name in the help.
    Bytes(&'static str, Setter),
    Path(Setter),
    /// One of many names, of which the first function gives those for the completions.
    Name(fn() -> Vec<&'static str>, Setter),
    /// A number as GNU grep reads one: it may be negative, and one that is too large is the largest.
    Number(fn(&mut Flags, i64) -> Result<(), Message>),
    /// A number as ripgrep reads one, which refuses both.
    Count(fn(&mut Flags, usize)),
    /// One of some words. The function returns `None` for any other.
    OneOf(Words, fn(&mut Flags, &[u8]) -> Option<()>),
    /// Like `OneOf`, but only after `=`. Without that, the first word is meant.
    Optional(Words, fn(&mut Flags, &[u8]) -> Option<()>),
    /// Like `Bytes`, but only after `=`. Without that, the value is empty.
    OptionalBytes(&'static str, Setter),
}

/// The name of a value in the help, and the words offered for it.
#[derive(Clone, Copy)]
pub struct Words(pub &'static str, pub &'static [&'static str]);

pub struct Spec {
    /// The option's spellings, such as `-q` and `--quiet`. The first of each kind is the usual one.
    pub names: &'static [&'static str],
    /// Empty for an option that is only tolerated.
    pub help: &'static str,
    pub action: Action,
    pub since: Release,
}

pub const fn option(names: &'static [&'static str], help: &'static str, action: Action) -> Spec {
    Spec {
        names,
        help,
        action,
        since: Release::Gnu,
    }
}

impl Spec {
    pub const fn since(self, since: Release) -> Self {
        Self { since, ..self }
    }

    pub fn shorts(&self) -> impl Iterator<Item = u8> {
        let short = self.names.iter().filter(|name| name.len() == 2);
        short.map(|name| name.as_bytes()[1])
    }

    /// Without their dashes.
    pub fn longs(&self) -> impl Iterator<Item = &'static str> {
        self.names.iter().filter_map(|name| name.strip_prefix("--"))
    }

    /// The option's name in the clap definition.
    pub fn id(&self) -> &'static str {
        self.longs().next().unwrap_or(&self.names[0][1..])
    }

    /// The spelling that undoes it, with its dashes.
    pub fn negation(&self) -> Option<&'static str> {
        match self.action {
            Action::Toggle(negation, _) => Some(negation),
            _ => None,
        }
    }

    /// Whether this is one of its spellings in full, or that of its negation.
    pub fn is_spelled(&self, spelling: &[u8]) -> bool {
        let mut names = self.names.iter().copied().chain(self.negation());
        names.any(|name| name.as_bytes() == spelling)
    }

    pub fn requires_value(&self) -> bool {
        !matches!(
            self.action,
            Action::Switch(_)
                | Action::Toggle(..)
                | Action::Optional(..)
                | Action::OptionalBytes(..)
        )
    }

    /// Every occurrence is kept with its place, since the order of options decides who wins.
    pub fn arg(&self) -> Arg {
        let arg = Arg::new(self.id())
            .short(self.shorts().next().map(char::from))
            .short_aliases(self.shorts().skip(1).map(char::from))
            .long(self.longs().next())
            .action(ArgAction::Append)
            .allow_hyphen_values(self.requires_value())
            .value_parser(OsStringValueParser::new());
        let optional = |arg: Arg, usual: &'static str| {
            let arg = arg.num_args(0..=1).require_equals(true);
            arg.default_missing_value(usual)
        };
        match self.action {
            Action::Switch(_) | Action::Toggle(..) => arg.num_args(0).default_missing_value(""),
            Action::Bytes(name, _) => arg.value_name(name).value_hint(ValueHint::Other),
            Action::Path(_) => arg.value_name("FILE").value_hint(ValueHint::FilePath),
            Action::Name(..) => arg.value_name("NAME"),
            Action::Number(_) | Action::Count(_) => {
                arg.value_name("NUM").value_hint(ValueHint::Other)
            }
            Action::OneOf(Words(name, _), _) => arg.value_name(name),
            Action::Optional(Words(name, words), _) => optional(arg.value_name(name), words[0]),
            Action::OptionalBytes(name @ "DIR", _) => {
                optional(arg.value_name(name).value_hint(ValueHint::DirPath), "")
            }
            Action::OptionalBytes(name, _) => {
                optional(arg.value_name(name).value_hint(ValueHint::Other), "")
            }
        }
    }

    /// The argument with the words that the completions offer.
    pub fn described_arg(&self) -> Arg {
        let arg = self.arg().hide(self.help.is_empty());
        match self.action {
            Action::OneOf(Words(_, words), _) | Action::Optional(Words(_, words), _) => arg
                .value_parser(PossibleValuesParser::new(words))
                .hide_possible_values(true),
            Action::Name(names, _) => arg
                .value_parser(PossibleValuesParser::new(names()))
                .hide_possible_values(true),
            _ => arg,
        }
    }
}

/// The clap definition without any option.
pub fn bare_command() -> Command {
    let operands = Arg::new(OPERANDS)
        .action(ArgAction::Append)
        .value_parser(OsStringValueParser::new())
        .value_hint(ValueHint::AnyPath)
        .hide(true);
    Command::new("grep")
        .disable_help_flag(true)
        .disable_version_flag(true)
        .no_binary_name(true)
        .arg(operands)
}

/// A command line, divided.
#[derive(Default)]
pub struct Arguments {
    pub options: Vec<Given>,
    pub operands: Vec<Vec<u8>>,
}

/// One use of an option.
pub struct Given {
    pub spec: &'static Spec,
    /// Empty for a switch.
    pub value: Vec<u8>,
    /// The option was spelled as the negation of a `Toggle`.
    pub is_negated: bool,
}

/// An option in its usual long spelling.
#[derive(Clone)]
pub struct Spelled {
    pub name: &'static str,
    pub value: Option<Vec<u8>>,
}

impl Spelled {
    pub fn word(&self) -> Vec<u8> {
        match &self.value {
            Some(value) => [self.name.as_bytes(), b"=", value].concat(),
            None => self.name.into(),
        }
    }
}

impl Given {
    pub fn spelled(&self) -> Spelled {
        let names = self.spec.names;
        let long = names.iter().copied().find(|name| name.len() > 2);
        let negation = self.spec.negation().filter(|_| self.is_negated);
        let has_value = self.spec.requires_value() || !self.value.is_empty();
        Spelled {
            name: negation.or(long).unwrap_or(names[0]),
            value: has_value.then(|| self.value.clone()),
        }
    }

    pub fn apply(&self, flags: &mut Flags) -> Result<(), Message> {
        let option = self.spec.id();
        let value = &self.value[..];
        match self.spec.action {
            Action::Toggle(_, set) => {
                set(flags, !self.is_negated);
                Ok(())
            }
            Action::Count(set) => {
                let count = str::from_utf8(value)
                    .ok()
                    .and_then(|text| text.parse().ok());
                set(flags, count.ok_or_else(|| invalid_value(option, value))?);
                Ok(())
            }
            Action::Switch(set) => {
                set(flags);
                Ok(())
            }
            Action::Bytes(_, set)
            | Action::OptionalBytes(_, set)
            | Action::Path(set)
            | Action::Name(_, set) => set(flags, value),
            Action::Number(set) => match parse_number(value) {
                Some(number) => set(flags, number),
                None => Err(message!(
                    "invalid value '{value}' for '--{option}': not a number",
                    value,
                    option
                )),
            },
            Action::OneOf(Words(_, words), set) | Action::Optional(Words(_, words), set) => {
                set(flags, value).ok_or_else(|| {
                    message!(
                        "invalid value '{value}' for '--{option}'; use one of {words}",
                        value,
                        option,
                        words = words.join(", ")
                    )
                })
            }
        }
    }
}
