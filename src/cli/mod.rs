//! The command line, turned once into plain settings.
//!
//! The words set `Flags`, by grep's table of options or by ripgrep's, and `settings` resolves those.

mod appearance;
mod arguments;
mod command;
mod conflicts;
mod destination;
mod flags;
mod getopt;
mod hints;
mod nearest;
mod options;
mod parts;
mod patterns;
mod query;
mod ripgrep;
mod settings;
mod slips;
mod spec;
mod template;
#[cfg(test)]
mod tests;
mod texts;
mod types;
mod values;

pub use command::CommandLine;
pub use destination::Destination;
pub use flags::CaseRule;

use crate::conventions::Conventions;
use crate::message::{self, Message, message};
use crate::search::Settings;
use crate::{os, output};
use flags::Flags;

pub enum Request {
    Search(Box<Settings>),
    Screen(Box<CommandLine>),
    Print(Vec<u8>),
}

/// `words` starts with the name that the program was run by. `destination` says what standard
/// output is, if that matters.
pub fn parse(words: &[&[u8]], destination: fn() -> Destination) -> Result<Request, Message> {
    let name = program_name(words.first().copied().unwrap_or_default());
    let words = words.get(1..).unwrap_or_default();
    let mut flags = Flags::default();
    if name == b"rg" {
        flags.conventions = Conventions::Ripgrep;
        message::use_english();
    }
    os::set_program_name(name);
    let (arguments, text) = match flags.conventions {
        Conventions::Grep => (
            arguments::read(name, words, &mut flags)?,
            texts::requested(&flags),
        ),
        Conventions::Ripgrep => (
            ripgrep::words::read(words, &mut flags)?,
            ripgrep::texts::requested(&flags),
        ),
    };
    if flags.unix_offsets {
        output::complain(&message!("warning: --unix-byte-offsets (-u) is obsolete"));
    }
    if flags.dialects.windows(2).any(|pair| pair[0] != pair[1]) {
        return Err(message!("conflicting matchers specified"));
    }
    if let Some(text) = text {
        return text.map(Request::Print);
    }
    if flags.opens_screen {
        return Ok(Request::Screen(Box::new(CommandLine::new(
            flags, arguments,
        )?)));
    }
    let destination = if flags.quiet {
        Destination::Other
    } else {
        destination()
    };
    let settings = settings::resolve(flags, arguments.operands, destination)?;
    Ok(Request::Search(Box::new(settings)))
}

fn program_name(path: &[u8]) -> &[u8] {
    let last_component = path.rsplit(|&byte| byte == b'/').next();
    last_component
        .filter(|name| !name.is_empty())
        .unwrap_or(b"grep")
}
