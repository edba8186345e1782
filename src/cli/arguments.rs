//! Has clap parse the arguments, and puts the options back in the order given.

use std::ffi::OsString;
use std::os::unix::ffi::{OsStrExt, OsStringExt};

use clap::error::{ContextKind, ErrorKind};
use clap::{Arg, ArgAction, ArgMatches, Command, ValueHint};

use super::nearest;
use super::oddities::{self, Placement};
use super::options::specs;
use super::spec::Spec;
use crate::message::{Message, message};

const OPERANDS: &str = "operands";

/// One use of an option.
pub struct Given {
    pub spec: &'static Spec,
    /// Empty for a switch.
    pub value: Vec<u8>,
    place: usize,
}

pub struct Arguments {
    pub options: Vec<Given>,
    pub operands: Vec<Vec<u8>>,
}

/// The definition without any option.
pub fn bare_command() -> Command {
    let operands = Arg::new(OPERANDS)
        .action(ArgAction::Append)
        .value_parser(clap::value_parser!(OsString))
        .value_hint(ValueHint::AnyPath)
        .hide(true);
    Command::new("grep")
        .disable_help_flag(true)
        .disable_version_flag(true)
        .no_binary_name(true)
        .arg(operands)
}

pub fn parse(words: &[&[u8]], placement: Placement) -> Result<Arguments, Message> {
    let adapted = oddities::adapt(words, placement)?;
    let command = bare_command().args(adapted.used.iter().map(|spec| spec.arg()));
    let matches = command
        .try_get_matches_from(adapted.words.into_iter().map(OsString::from_vec))
        .map_err(|error| explain(&error, words.last().copied().unwrap_or_default()))?;

    let mut options = Vec::new();
    for spec in adapted.used {
        let places = matches.indices_of(spec.id()).into_iter().flatten();
        let uses = places.zip(values(&matches, spec.id()));
        options.extend(uses.map(|(place, value)| Given { spec, value, place }));
    }
    options.sort_unstable_by_key(|given| given.place);
    let operands = values(&matches, OPERANDS).collect();
    Ok(Arguments { options, operands })
}

fn values(matches: &ArgMatches, id: &str) -> impl Iterator<Item = Vec<u8>> {
    let raw = matches.get_raw(id).into_iter().flatten();
    raw.map(|value| value.as_bytes().to_vec())
}

/// Words a fault as getopt does, since scripts and people know those words.
fn explain(error: &clap::Error, last_word: &[u8]) -> Message {
    let shown = error.get(ContextKind::InvalidArg);
    let shown = shown.map(ToString::to_string).unwrap_or_default();
    // An option that takes a value is shown with the value's name.
    let option = shown.split(" <").next().unwrap_or_default();
    match error.kind() {
        ErrorKind::TooManyValues => message!("option '{option}' doesn't allow an argument", option),
        // Only the last word can lack its value.
        ErrorKind::InvalidValue if last_word.starts_with(b"--") => {
            message!("option '{option}' requires an argument", option)
        }
        ErrorKind::InvalidValue => message!(
            "option requires an argument -- '{letter}'",
            letter = last_word[last_word.len().saturating_sub(1)..]
        ),
        _ if option.starts_with("--") => {
            let fault = message!("unrecognized option '{option}'", option);
            nearest::suggest(fault, &option[2..], specs().flat_map(Spec::longs), "--")
        }
        _ => message!(
            "invalid option -- '{letter}'",
            letter = option.strip_prefix('-').unwrap_or(option)
        ),
    }
}
