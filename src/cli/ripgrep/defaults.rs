//! What follows from ripgrep's options together.

use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::FileTypeExt;
use std::path::Path;

use super::flags::{BinaryChoice, IgnoreFlags, Mode};
use crate::cli::destination::Destination;
use crate::cli::flags::{Flags, When};
use crate::cli::patterns::PatternSource;
use crate::input::{Devices, Directories, IgnoreSources, Ignoring};
use crate::os;
use crate::output::{Counted, TemplateSyntax};
use crate::search::BinaryPolicy;

/// With more operands than this, ripgrep maps none.
const MOST_MAPPED: usize = 10;

/// Sets the flags that grep's options would have set. `operands` lose the pattern, and gain standard
/// input if that is what is searched.
pub fn settle(flags: &mut Flags, operands: &mut Vec<Vec<u8>>, destination: Destination) {
    choose_files(flags);
    choose_format(flags);
    choose_operands(flags, operands);
    flags.binary = binary_policy(flags, operands);
    choose_prefixes(flags, operands, destination);
    if flags.template.is_some() {
        flags.template_syntax.get_or_insert(TemplateSyntax::Rust);
    }
    let before = flags.before.or(flags.around).unwrap_or(0);
    let after = flags.after.or(flags.around).unwrap_or(0);
    if before == 0 && after == 0 && !flags.diff {
        flags.clear_context();
    }
    if flags.filter.program.is_empty() {
        flags.filter.globs = Default::default();
    }
    flags.multiline &= !flags.null_data;
}

fn choose_files(flags: &mut Flags) {
    // `--iglob` has the say over `--glob`, wherever it stands.
    flags.globs.sort_by_key(|glob| glob.ignores_case);
    for glob in &mut flags.globs {
        glob.ignores_case |= flags.ripgrep.are_globs_caseless;
    }
    let selection = &mut flags.selection;
    selection.directories = Directories::Recurse;
    selection.skips_hidden = !flags.ripgrep.takes_hidden;
    if selection.devices == Devices::ReadOperands {
        selection.devices = Devices::OnlyOperands;
    }
    if matches!(selection.ignoring, Ignoring::Nothing) {
        selection.ignoring = ignoring(&flags.ripgrep.ignoring);
    }
}

fn ignoring(flags: &IgnoreFlags) -> Ignoring {
    let sources = IgnoreSources {
        own: !flags.no_dot,
        gitignore: !flags.no_vcs,
        exclude: !flags.no_vcs && !flags.no_exclude,
        global: !flags.no_vcs && !flags.no_global,
        parents: !flags.no_parent,
        needs_repository: !flags.no_require_git,
        files: if flags.no_files {
            Vec::new()
        } else {
            flags.files.clone()
        },
        ignores_case: flags.case_insensitive,
        warns: !flags.no_messages,
    };
    if sources.own || sources.gitignore || !sources.files.is_empty() {
        Ignoring::Chosen(sources)
    } else {
        Ignoring::Nothing
    }
}

fn choose_format(flags: &mut Flags) {
    match flags.ripgrep.mode {
        Mode::Lines | Mode::Types => {}
        Mode::Json => flags.json = true,
        Mode::Count(Counted::Lines) if flags.only_matching => flags.count = Some(Counted::Matches),
        Mode::Count(_) if flags.invert => flags.count = Some(Counted::Lines),
        Mode::Count(counted) => flags.count = Some(counted),
        Mode::Names(listing) => flags.listing = Some(listing),
        Mode::Files => {
            flags.lists_files = true;
            flags.sources.clear();
            flags.invert = false;
            flags.only_matching = false;
            flags.passthru = false;
            flags.template = None;
        }
    }
}

fn choose_operands(flags: &mut Flags, operands: &mut Vec<Vec<u8>>) {
    if !flags.lists_files {
        flags.take_pattern_from(operands);
    }
    let is_input =
        |source: &PatternSource| matches!(source, PatternSource::File(name) if name == b"-");
    let names_no_file = operands.is_empty() && flags.selection.lists.is_empty();
    let has_patterns = !flags.sources.is_empty() && !flags.sources.iter().any(is_input);
    if names_no_file && has_patterns && !flags.edits() && !flags.parts.git.is_asked() && has_input()
    {
        operands.push(b"-".to_vec());
    }
}

/// Whether standard input is a file, a pipe or a socket.
fn has_input() -> bool {
    let kind = os::standard_input()
        .metadata()
        .map(|metadata| metadata.file_type());
    kind.is_ok_and(|kind| kind.is_file() || kind.is_fifo() || kind.is_socket())
}

fn binary_policy(flags: &Flags, operands: &[Vec<u8>]) -> BinaryPolicy {
    let is_file = |operand: &Vec<u8>| Path::new(OsStr::from_bytes(operand)).is_file();
    let are_few_files =
        || (1..=MOST_MAPPED).contains(&operands.len()) && operands.iter().all(is_file);
    match flags.ripgrep.binary {
        // grep's `--binary-files` has the say.
        _ if flags.binary != BinaryPolicy::Summarise => flags.binary,
        BinaryChoice::Text => BinaryPolicy::Text,
        // An edit must know of every NUL.
        _ if flags.edits() => BinaryPolicy::Summarise,
        choice => BinaryPolicy::Notice {
            skips_found_files: choice == BinaryChoice::Skip,
            is_lenient_with_files: flags.ripgrep.maps_files.unwrap_or_else(are_few_files),
        },
    }
}

fn choose_prefixes(flags: &mut Flags, operands: &[Vec<u8>], destination: Destination) {
    let is_terminal = destination == Destination::Terminal;
    let is_only_input = operands == [b"-"];
    let own = &flags.ripgrep;
    let usual_color = if flags.vimgrep {
        When::Never
    } else {
        When::OnTerminal
    };
    flags.color.get_or_insert(usual_color);
    flags.heading = !flags.vimgrep && own.heading.unwrap_or(is_terminal);
    flags.column = own.column.unwrap_or(flags.vimgrep);
    let usually_numbers =
        flags.json || flags.column || flags.vimgrep || is_terminal && !is_only_input;
    flags.line_numbers = own.line_numbers.unwrap_or(usually_numbers);
    flags.label.get_or_insert_with(|| b"<stdin>".to_vec());
}
