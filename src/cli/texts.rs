//! The texts that the program prints about itself: its version, help, manuals and completions.

use clap::Command;

use super::flags::{Document, Flags};
use super::options::{SECTIONS, UNDOING};
use super::spec::{Spec, bare_command};
use super::types;
use crate::message::{self, Message, Translate};
use crate::os;

const PACKAGE: &str = env!("CARGO_PKG_NAME");
const MANUAL: &str = include_str!("../../man/grep.1");
const GUIDE: &str = include_str!("../../man/grep-guide.7");
const PATTERNS_MANUAL: &str = include_str!("../../man/grep-patterns.7");
/// Configure scripts look for "GNU" here to learn that long options and long lines are safe.
const VERSION: &str = concat!(
    "grep (posix-grep) ",
    env!("CARGO_PKG_VERSION"),
    "\nTakes the options and patterns of GNU grep. MIT licence.\n"
);
const USAGE: &str = "Usage: {program} [OPTION]... PATTERNS [FILE]...";
const ABOUT: [&str; 2] = [
    "Print the lines of each FILE that match one of PATTERNS, which has one pattern a line.",
    "Without FILE, search standard input, or the working directory under -r.",
];
const CLOSING: [&str; 3] = [
    "A --no- form undoes --gitignore, --index, --heading, --column, --decompress, --crlf and --multiline.",
    "The exit status is 0 if a line is selected, 1 if none is, and 2 after an error.",
    "See grep(1), grep-guide(7) and grep-patterns(7), which --generate can print.",
];

/// The text that the flags ask for in place of a search.
pub fn requested(flags: &Flags) -> Option<Result<Vec<u8>, Message>> {
    if flags.version {
        return Some(Ok(VERSION.into()));
    }
    if flags.help {
        return Some(Ok(message::compose(|translate| {
            whole_command(translate).render_help().to_string()
        })));
    }
    Some(Ok(match flags.document? {
        Document::Types => return Some(types::list(&flags.types, flags.conventions)),
        Document::PerlVersion => return None,
        Document::Manual => MANUAL.into(),
        Document::Guide => GUIDE.into(),
        Document::PatternsManual => PATTERNS_MANUAL.into(),
        Document::Completions(shell) => {
            let mut script = Vec::new();
            // The Debian package installs the program under the package's name.
            let is_packaged = os::program_name() == PACKAGE.as_bytes();
            let name = if is_packaged { PACKAGE } else { "grep" };
            let undoing = UNDOING.iter().map(|spec| spec.arg().help(spec.help));
            let mut command = whole_command(&|english| english).args(undoing).name(name);
            clap_complete::generate(shell, &mut command, name, &mut script);
            script
        }
    }))
}

fn whole_command(translate: Translate) -> Command {
    let usage = translate(USAGE).replace("{program}", "grep");
    let mut command = bare_command()
        .before_help(usage + "\n" + &ABOUT.map(translate).join("\n"))
        .after_help(CLOSING.map(translate).join("\n"))
        .help_template("{before-help}{all-args}{after-help}");
    for (heading, specs) in SECTIONS {
        let described = |spec: &Spec| spec.described_arg().help(translate(spec.help));
        let args = specs.iter().map(described);
        command = command.args(args.map(|arg| arg.help_heading(translate(heading))));
    }
    command
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::cli::options::specs;

    #[test]
    fn the_clap_definition_is_consistent() {
        whole_command(&|english| english).debug_assert();
    }

    #[test]
    fn every_catalogue_has_all_of_the_help() {
        for catalogue in message::CATALOGUES {
            whole_command(&|english| match catalogue.translate(english) {
                None if !english.is_empty() => panic!("{}.po lacks {english}", catalogue.language),
                _ => english,
            });
        }
    }

    #[test]
    fn the_manual_has_an_entry_for_every_option() {
        let entries = MANUAL.lines().filter(|line| line.starts_with(".It Fl "));
        let flags: Vec<&str> = entries
            .flat_map(|entry| entry.split("Fl ").skip(1))
            .filter_map(|rest| rest.split(' ').next())
            .collect();
        for name in specs().flat_map(|spec| spec.names) {
            assert!(flags.contains(&&name[1..]), "man/grep.1 lacks {name}");
        }
    }
}
