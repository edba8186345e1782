//! ripgrep's options, and the help and completions that are made from them.
//!
//! The table is text, which costs nothing at start-up. A line is a heading, or an option: its letter,
//! its name with that of any value, the name that undoes it, a tab, and its help.

use clap::{Arg, ArgAction, Command, ValueHint};
use clap_complete::Shell;

use crate::cli::arguments::bare_command;
use crate::cli::options::specs;

const TABLE: &str = include_str!("options.txt");

pub struct Row {
    pub short: Option<u8>,
    pub name: &'static str,
    pub value_name: Option<&'static str>,
    pub negation: Option<&'static str>,
    help: &'static str,
}

impl Row {
    fn parse(line: &'static str) -> Option<Self> {
        let (names, help) = line.split_once('\t')?;
        let mut longs = names.split(' ').filter_map(|name| name.strip_prefix("--"));
        let mut halves = longs.next()?.split('=');
        let letter = names.as_bytes().get(1).copied();
        Some(Self {
            short: letter.filter(|&letter| letter != b'-'),
            name: halves.next()?,
            value_name: halves.next(),
            negation: longs.next(),
            help,
        })
    }

    fn longs(&self) -> impl Iterator<Item = &'static str> + use<> {
        [self.name].into_iter().chain(self.negation)
    }
}

/// The option that has this spelling, dashes included.
pub fn find(spelling: &[u8]) -> Option<Row> {
    let text = TABLE.as_bytes();
    let is_whole = |&at: &usize| {
        b"\n ".contains(&text[at - 1]) && b" =\t".contains(&text[at + spelling.len()])
    };
    let rows = memchr::memmem::find_iter(&text[..text.len() - 1], spelling)
        .filter(|&at| at > 0)
        .filter(is_whole);
    rows.filter_map(|at| Row::parse(TABLE[TABLE[..at].rfind('\n')? + 1..].lines().next()?))
        .find(|row| match spelling {
            [b'-', b'-', long @ ..] => row.longs().any(|name| name.as_bytes() == long),
            _ => row.short == spelling.get(1).copied(),
        })
}

pub fn longs() -> impl Iterator<Item = &'static str> {
    let rows = TABLE.lines().filter_map(Row::parse);
    rows.flat_map(|row| row.longs())
}

fn command() -> Command {
    let mut command = bare_command().name("rg");
    let mut heading = "";
    for line in TABLE.lines() {
        let Some(row) = Row::parse(line) else {
            heading = line;
            continue;
        };
        let arg = Arg::new(row.name)
            .long(row.name)
            .short(row.short.map(char::from))
            .help(row.help)
            .help_heading(heading);
        command = command.arg(match row.value_name {
            Some("FILE") => arg.value_name("FILE").value_hint(ValueHint::FilePath),
            Some(name) => arg.value_name(name).value_hint(ValueHint::Other),
            None => arg.action(ArgAction::SetTrue),
        });
    }
    command
}

pub fn help() -> Vec<u8> {
    let about = "Usage: rg [OPTION]... PATTERN [PATH]...\n\
        Search the working directory, or standard input, with the options of ripgrep 15.2.";
    let closing = "Most switches can be undone, as --heading is by --no-heading.\n\
        The other long options of 'grep --help' work too, such as --index, --and and --in-place.\n\
        'rg --generate=man' prints the manual, which lists every difference from ripgrep.";
    let template = "{before-help}{all-args}{after-help}";
    let command = command().before_help(about).after_help(closing);
    let help = command.help_template(template).render_help();
    help.to_string().into()
}

pub fn completions(shell: Shell) -> Vec<u8> {
    let negations = TABLE.lines().filter_map(|line| Row::parse(line)?.negation);
    let is_own = |name: &str| longs().all(|long| long != name);
    let own = specs().filter(|spec| spec.longs().next().is_some_and(is_own));
    let negations = negations.map(|name| Arg::new(name).long(name).action(ArgAction::SetTrue));
    let own = own.map(|spec| spec.described_arg().help(spec.help));
    let own = own.map(|arg| arg.short(None).short_alias(None));
    let mut command = command().args(negations).args(own);
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut command, "rg", &mut script);
    script
}
