//! The command line, turned once into plain settings.

mod appearance;
mod arguments;
mod command;
mod conflicts;
mod flags;
mod hints;
mod nearest;
mod oddities;
mod options;
mod patterns;
mod ripgrep;
mod settings;
mod spec;
mod template;
#[cfg(test)]
mod tests;
mod texts;
mod types;

use arguments::Given;
use std::env;

pub use appearance::Destination;
pub use command::CommandLine;
pub use flags::CaseRule;

use crate::input::Directories;
use crate::message::{self, Message, message};
use crate::search::Settings;
use crate::syntax::Dialect;
use crate::{os, output};
use command::Spelled;
use flags::Flags;
use oddities::Placement;
use patterns::PatternSource;

pub enum Request {
    Search(Box<Settings>),
    Screen(Box<CommandLine>),
    Print(Vec<u8>),
}

/// `words` starts with the name that the program was run by. `destination` says what standard
/// output is, if that matters.
pub fn parse(words: &[&[u8]], destination: fn() -> Destination) -> Result<Request, Message> {
    let path = words.first().copied().unwrap_or_default();
    let words = words.get(1..).unwrap_or_default();
    let last_component = path.rsplit(|&byte| byte == b'/').next();
    let name = last_component
        .filter(|name| !name.is_empty())
        .unwrap_or(b"grep");
    if name == b"rg" {
        message::use_english();
        os::set_program_name(name);
        return ripgrep::parse(words, destination);
    }
    os::set_program_name(name);

    let mut flags = Flags {
        strictly_posix: env::var_os("POSIXLY_CORRECT").is_some(),
        ..Flags::default()
    };
    match name {
        b"egrep" => flags.dialects.push(Dialect::Extended),
        b"fgrep" => flags.dialects.push(Dialect::Fixed),
        _ => {}
    }
    let placement = if flags.strictly_posix {
        Placement::BeforeOperands
    } else {
        Placement::Anywhere
    };
    let arguments = arguments::parse(words, placement).map_err(with_usage)?;
    for given in &arguments.options {
        given.spec.apply(&mut flags, &given.value)?;
    }
    let spell = |given: &Given| given.spec.spelled(&given.value);
    let spelled = || arguments.options.iter().map(spell).collect();
    request(flags, arguments.operands, spelled, destination)
}

fn request(
    mut flags: Flags,
    mut operands: Vec<Vec<u8>>,
    spelled: impl FnOnce() -> Vec<Spelled>,
    destination: impl FnOnce() -> Destination,
) -> Result<Request, Message> {
    if flags.unix_offsets {
        output::complain(&message!("warning: --unix-byte-offsets (-u) is obsolete"));
    }
    if flags.dialects.windows(2).any(|pair| pair[0] != pair[1]) {
        return Err(message!("conflicting matchers specified"));
    }
    if let Some(text) = texts::requested(&flags) {
        return text.map(Request::Print);
    }

    conflicts::check(&flags)?;
    if flags.opens_screen && !flags.is_for_screen {
        let mut options = spelled();
        if flags.sources.is_empty() && !operands.is_empty() {
            options.push(("--regexp".into(), Some(operands.remove(0))));
        }
        return Ok(Request::Screen(Box::new(CommandLine::new(
            &flags, options, operands,
        ))));
    } else if flags.lists_files {
        flags.selection.directories = Directories::Recurse;
    } else if flags.sources.is_empty() {
        if operands.is_empty() {
            return Err(with_usage(message!("no pattern given")));
        }
        flags
            .sources
            .push(PatternSource::Argument(operands.remove(0)));
    }
    let settings = settings::resolve(flags, operands, destination)?;
    Ok(Request::Search(Box::new(settings)))
}

fn with_usage(fault: Message) -> Message {
    let program = os::program_name();
    let usage = message!("Usage: {program} [OPTION]... PATTERNS [FILE]...", program);
    let advice = message!("Try '{program} --help' for more information.", program);
    fault.followed_by(&usage).followed_by(&advice)
}
