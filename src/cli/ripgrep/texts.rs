//! The texts that the program prints about itself under the name rg.

use clap::{Arg, ArgAction, Command};
use clap_complete::Shell;

use super::flags::Mode;
use super::options::{self, SECTIONS, UNDOING};
use crate::cli::flags::{Document, Flags};
use crate::cli::spec::{Spec, bare_command};
use crate::cli::{self, types};
use crate::message::Message;

const MANUAL: &str = include_str!("../../../man/rg.1");
/// Callers read the number.
const VERSION: &str = concat!(
    "ripgrep 15.2.0 (compatible; posix-grep ",
    env!("CARGO_PKG_VERSION"),
    ")\n"
);
const FEATURES: &str = "\nfeatures:+pcre2\n";
const PERL_VERSION: &str = "PCRE2 10.47 is available (its syntax, in posix-grep's own engine)\n";
const ABOUT: &str = "Usage: rg [OPTION]... PATTERN [PATH]...\n\
    Search the working directory, or standard input, with the options of ripgrep 15.2.";
const CLOSING: &str = "Most switches can be undone, as --heading is by --no-heading.\n\
    The other long options of 'grep --help' work too, such as --index, --and and --in-place.\n\
    'rg --generate=man' prints the manual, which lists every difference from ripgrep.";

/// The text that the flags ask for in place of a search.
pub fn requested(flags: &Flags) -> Option<Result<Vec<u8>, Message>> {
    Some(Ok(match flags.document {
        _ if flags.version && flags.ripgrep.is_version_short => VERSION.into(),
        _ if flags.version => [VERSION, FEATURES].concat().into(),
        _ if flags.help => command().render_help().to_string().into(),
        Some(Document::Completions(shell)) => completions(shell),
        Some(Document::PerlVersion) => PERL_VERSION.into(),
        Some(_) => MANUAL.into(),
        None if flags.ripgrep.mode == Mode::Types => {
            return Some(types::list(&flags.types, flags.conventions));
        }
        None => return None,
    }))
}

fn described(spec: &Spec) -> Arg {
    spec.described_arg().help(spec.help)
}

fn command() -> Command {
    let mut command = bare_command()
        .name("rg")
        .before_help(ABOUT)
        .after_help(CLOSING)
        .help_template("{before-help}{all-args}{after-help}");
    for (heading, specs) in SECTIONS {
        command = command.args(
            specs
                .iter()
                .map(|spec| described(spec).help_heading(heading)),
        );
    }
    command
}

fn completions(shell: Shell) -> Vec<u8> {
    let negations = options::specs()
        .filter_map(|spec| spec.negation()?.strip_prefix("--"))
        .map(|name| Arg::new(name).long(name).action(ArgAction::SetTrue));
    let is_ripgreps =
        |name: &str| options::specs().any(|spec| spec.is_spelled(format!("--{name}").as_bytes()));
    let own = cli::options::specs()
        .filter(|spec| spec.longs().next().is_some_and(|name| !is_ripgreps(name)))
        .map(|spec| described(spec).short(None).short_alias(None));
    let mut command = command()
        .args(negations)
        .args(UNDOING.iter().map(described))
        .args(own);
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut command, "rg", &mut script);
    script
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_completions_have_both_tables_and_the_negations() {
        let script = String::from_utf8(completions(Shell::Bash)).unwrap();
        for name in ["--type-add", "--no-heading", "--no-pre", "--in-place"] {
            assert!(script.contains(name), "{name}");
        }
    }
}
