//! The command line, turned once into plain settings.

mod flags;
mod getopt;
mod options;
mod patterns;
mod settings;

use std::{env, fmt};

use anyhow::{Result, anyhow};
use clap_complete::Shell;

pub use settings::Settings;

use crate::output;
use crate::syntax::Dialect;
use flags::Flags;
use options::Opt;
use patterns::PatternSource;

const MANUAL: &str = include_str!("../../man/grep.1");
const PATTERNS_MANUAL: &str = include_str!("../../man/grep-patterns.7");
/// Configure scripts look for "GNU" here to learn that long options and long lines are safe.
const VERSION: &str = concat!(
    "grep (posix-grep) ",
    env!("CARGO_PKG_VERSION"),
    "\nTakes the options and patterns of GNU grep. MIT licence.\n"
);

pub enum Request {
    Search(Box<Settings>),
    Print(Vec<u8>),
}

/// An error that may name a file, and so is bytes.
#[derive(Debug)]
pub struct Complaint(pub Vec<u8>);

impl fmt::Display for Complaint {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(&String::from_utf8_lossy(&self.0))
    }
}

impl std::error::Error for Complaint {}

/// `words` starts with the name that the program was run by.
pub fn parse(mut words: impl Iterator<Item = Vec<u8>>) -> Result<Request> {
    let path = words.next().unwrap_or_default();
    let name = path
        .rsplit(|&byte| byte == b'/')
        .next()
        .filter(|name| !name.is_empty())
        .unwrap_or(b"grep");
    output::set_program_name(name);
    let mut flags = Flags::default();
    flags.dialect = match name {
        b"egrep" => Some(Dialect::Extended),
        b"fgrep" => Some(Dialect::Fixed),
        _ => None,
    };

    let strictly_posix = env::var_os("POSIXLY_CORRECT").is_some();
    let getopt::Arguments {
        options,
        mut operands,
    } = getopt::parse(words, strictly_posix).map_err(with_usage)?;
    options
        .into_iter()
        .try_for_each(|(opt, given)| flags.apply(opt, given))?;
    if let Some(text) = requested_text(&flags) {
        return Ok(Request::Print(text));
    }
    if flags.sources.is_empty() {
        if operands.is_empty() {
            return Err(with_usage(anyhow!("no pattern given")));
        }
        flags
            .sources
            .push(PatternSource::Argument(operands.remove(0)));
    }
    Ok(Request::Search(Box::new(settings::resolve(
        flags,
        operands,
        strictly_posix,
    )?)))
}

fn with_usage(error: anyhow::Error) -> anyhow::Error {
    let name = String::from_utf8_lossy(output::program_name());
    anyhow!(
        "{error}\nUsage: {}\nTry '{name} --help' for more information.",
        options::USAGE.replace("grep", &name)
    )
}

fn requested_text(flags: &Flags) -> Option<Vec<u8>> {
    let shell = match flags.generate.as_deref() {
        _ if flags.has(Opt::Version) => return Some(VERSION.into()),
        _ if flags.has(Opt::Help) => {
            return Some(options::command().render_help().to_string().into());
        }
        Some("man") => return Some(MANUAL.into()),
        Some("man-patterns") => return Some(PATTERNS_MANUAL.into()),
        shell => shell?.parse::<Shell>().ok()?,
    };
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut options::command(), "grep", &mut script);
    Some(script)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_clap_definition_is_consistent() {
        options::command().debug_assert();
    }

    #[test]
    fn the_manual_has_an_entry_for_every_option() {
        let entries: Vec<&str> = MANUAL
            .lines()
            .filter(|line| line.starts_with(".It Fl "))
            .collect();
        let has_entry = |name: &str| {
            entries.iter().any(|entry| {
                entry
                    .split(' ')
                    .collect::<Vec<_>>()
                    .windows(2)
                    .any(|pair| pair == ["Fl", name])
            })
        };
        for spec in options::specs() {
            for name in spec
                .shorts
                .chars()
                .map(String::from)
                .chain(spec.longs.iter().map(|long| format!("-{long}")))
            {
                assert!(has_entry(&name), "man/grep.1 lacks -{name}");
            }
        }
    }
}
