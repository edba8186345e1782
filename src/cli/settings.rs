//! Turns flags and the environment into plain settings. The rules that relate options are here.

use std::env;
use std::ffi::CString;

use super::appearance::{self, Destination};
use super::flags::Flags;
use super::patterns::{PatternForm, Patterns};
use crate::input::{Decoding, Directories};
use crate::locale::Locale;
use crate::message::{Message, message};
use crate::output::Format;
use crate::search::{Binary, Context, Names, Pacing, Settings};
use crate::syntax::{self, Coverage, Dialect};

/// A search, ready to be compiled and run.
pub struct Command {
    pub patterns: Patterns,
    pub syntax: syntax::Options,
    pub settings: Settings,
    pub debug: bool,
}

pub fn resolve(mut flags: Flags, operands: Vec<Vec<u8>>) -> Result<Command, Message> {
    let locale = Locale::from_environment().ok_or_else(|| message!("cannot load the C locale"))?;
    if flags.null_data {
        flags.binary = Binary::Text;
    }
    let is_automatic = flags.binary != Binary::Text && !flags.raw && !flags.strictly_posix;
    let decoding = Decoding {
        encoding: flags.encoding,
        heeds_marks: is_automatic,
        ..Decoding::default()
    };
    let destination = if flags.quiet {
        Destination::Other
    } else {
        Destination::of_standard_output()
    };
    let style = appearance::style(&flags, destination, locale)?;
    let form = PatternForm {
        decoding,
        drops_returns: flags.crlf,
        locale,
    };
    let patterns = Patterns::gather(std::mem::take(&mut flags.sources), form)?;
    let syntax = syntax_options(&flags, locale);

    let format = format(&flags, destination);
    let gives_hints = is_automatic && !flags.quiet && !flags.no_messages;
    let may_read_own_output = format == Format::Lines
        && (flags.passthru || flags.max_count.is_none_or(|count| count > 1));
    let names = names(&flags, operands.len());
    let context = context(&flags);
    // An argument cannot hold a NUL.
    flags.selection.operands = operands.into_iter().flat_map(CString::new).collect();
    flags.selection.explains = flags.debug;
    let settings = Settings {
        locale,
        selection: flags.selection,
        decoding: Decoding {
            leaves_wide_text: flags.binary == Binary::Skip,
            drops_escapes: flags.ansi,
            ..decoding
        },
        binary: flags.binary,
        crlf: flags.crlf,
        is_inverted: flags.invert,
        max_count: flags.max_count,
        context,
        format,
        style,
        names,
        label: flags
            .label
            .unwrap_or_else(|| message!("(standard input)").render()),
        reports_unreadable: !flags.no_messages,
        hints: gives_hints.then(|| patterns.hint_clues(locale)),
        output_id: destination.file_id().filter(|_| may_read_own_output),
        is_interactive: destination == Destination::Terminal,
        threads: flags.threads,
        pacing: pacing(),
    };
    Ok(Command {
        patterns,
        syntax,
        settings,
        debug: flags.debug,
    })
}

fn syntax_options(flags: &Flags, locale: &'static Locale) -> syntax::Options {
    let coverage = if flags.whole_lines {
        Coverage::Line
    } else if flags.whole_words {
        Coverage::Word
    } else {
        Coverage::Anywhere
    };
    syntax::Options {
        dialect: flags.dialects.first().copied().unwrap_or(Dialect::Basic),
        coverage,
        ignore_case: flags.ignore_case,
        dot_matches_nul: flags.binary == Binary::Text,
        strictly_posix: flags.strictly_posix,
        terminator: flags.terminator(),
        locale,
    }
}

fn format(flags: &Flags, destination: Destination) -> Format {
    match flags.listing {
        _ if flags.quiet => Format::Quiet,
        _ if destination == Destination::Null => Format::Discarded,
        Some(listing) => Format::Names(listing),
        None if flags.count => Format::Count,
        None => Format::Lines,
    }
}

fn names(flags: &Flags, operand_count: usize) -> Names {
    match flags.shows_names {
        Some(true) => Names::Always,
        None if operand_count > 1 => Names::Always,
        None if flags.selection.directories == Directories::Recurse => Names::InDirectories,
        Some(false) | None => Names::Never,
    }
}

fn context(flags: &Flags) -> Context {
    // -A and -B beat -C, whichever comes first.
    let before = flags.before.or(flags.around);
    let after = flags.after.or(flags.around);
    if flags.passthru {
        Context::Everything
    } else if before.is_some() || after.is_some() {
        Context::Around {
            before: before.unwrap_or(0),
            after: after.unwrap_or(0),
        }
    } else {
        Context::None
    }
}

fn pacing() -> Pacing {
    let block_size = env::var("POSIX_GREP_BLOCK_SIZE")
        .ok()
        .and_then(|size| size.parse().ok());
    block_size
        .filter(|size| (1..=1 << 30).contains(size))
        .map_or(Pacing::USUAL, Pacing::eager)
}
