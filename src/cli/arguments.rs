//! Has clap parse grep's arguments, and applies the options in the order given.

use std::env;
use std::ffi::OsString;
use std::os::unix::ffi::{OsStrExt, OsStringExt};

use clap::ArgMatches;
use clap::error::{ContextKind, ErrorKind};

use super::flags::Flags;
use super::getopt::{self, Placement};
use super::nearest;
use super::options::specs;
use super::spec::{Arguments, Given, OPERANDS, Spec, bare_command};
use crate::message::{Message, message};
use crate::os;
use crate::syntax::Dialect;

/// Sets `flags` from the `name` that the program was run by, and the `words` after it.
pub fn read(name: &[u8], words: &[&[u8]], flags: &mut Flags) -> Result<Arguments, Message> {
    match name {
        b"egrep" => flags.dialects.push(Dialect::Extended),
        b"fgrep" => flags.dialects.push(Dialect::Fixed),
        _ => {}
    }
    flags.strictly_posix = env::var_os("POSIXLY_CORRECT").is_some();
    let placement = if flags.strictly_posix {
        Placement::BeforeOperands
    } else {
        Placement::Anywhere
    };
    let arguments = parse(words, placement).map_err(with_usage)?;
    for given in &arguments.options {
        given.apply(flags)?;
    }
    Ok(arguments)
}

pub fn with_usage(fault: Message) -> Message {
    let program = os::program_name();
    let usage = message!("Usage: {program} [OPTION]... PATTERNS [FILE]...", program);
    let advice = message!("Try '{program} --help' for more information.", program);
    fault.followed_by(&usage).followed_by(&advice)
}

fn parse(words: &[&[u8]], placement: Placement) -> Result<Arguments, Message> {
    let adapted = getopt::adapt(words, placement)?;
    let command = bare_command().args(adapted.used.iter().map(|spec| spec.arg()));
    let matches = command
        .try_get_matches_from(adapted.words.into_iter().map(OsString::from_vec))
        .map_err(|error| explain(&error, words.last().copied().unwrap_or_default()))?;

    let mut placed: Vec<(usize, Given)> = Vec::new();
    for spec in adapted.used {
        let places = matches.indices_of(spec.id()).into_iter().flatten();
        let uses = values(&matches, spec.id()).map(|value| Given {
            spec,
            value,
            is_negated: false,
        });
        placed.extend(places.zip(uses));
    }
    placed.sort_unstable_by_key(|&(place, _)| place);
    Ok(Arguments {
        options: placed.into_iter().map(|(_, given)| given).collect(),
        operands: values(&matches, OPERANDS).collect(),
    })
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
