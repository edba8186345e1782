//! Turns flags and the environment into plain settings. The rules that relate options are here.

use std::env;
use std::ffi::CString;
use std::io::IsTerminal;
use std::os::unix::ffi::OsStringExt;
use std::os::unix::fs::{FileTypeExt, MetadataExt};

use anyhow::{Context as _, Result};

use super::flags::Flags;
use super::options::Opt;
use super::patterns::Patterns;
use crate::input::{Decoding, Directories};
use crate::locale::Locale;
use crate::os::{self, FileId};
use crate::output::{self, Colors, Offsets, Style, Template};
use crate::search::{Binary, Context, Names, Plan, Report};
use crate::syntax::{self, Dialect, Extent};

pub struct Settings {
    pub patterns: Patterns,
    pub syntax: syntax::Options,
    pub plan: Plan,
}

/// What standard output is.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Destination {
    File(FileId),
    Terminal,
    Null,
    Other,
}

fn variable(name: &str) -> Vec<u8> {
    env::var_os(name).unwrap_or_default().into_vec()
}

pub fn resolve(mut flags: Flags, operands: Vec<Vec<u8>>, strictly_posix: bool) -> Result<Settings> {
    let locale = Locale::from_environment().context("cannot load the C locale")?;
    let terminator = if flags.has(Opt::NullData) { 0 } else { b'\n' };
    let binary = if terminator == 0 {
        Binary::Text
    } else {
        flags.binary
    };
    let is_automatic = binary != Binary::Text && !flags.has(Opt::Raw) && !strictly_posix;
    let decoding = Decoding {
        charset: flags.charset,
        heeds_marks: is_automatic,
        leaves_wide_text: false,
    };
    let template = flags
        .template
        .as_ref()
        .map(|text| Template::parse(text, locale))
        .transpose()?;
    let patterns = Patterns::gather(
        std::mem::take(&mut flags.sources),
        decoding,
        flags.has(Opt::Crlf),
        locale,
    )?;
    let syntax = syntax::Options {
        dialect: flags.dialect.unwrap_or(Dialect::Basic),
        extent: [(Opt::Line, Extent::Line), (Opt::Word, Extent::Word)]
            .into_iter()
            .find(|&(opt, _)| flags.has(opt))
            .map_or(Extent::Anywhere, |(_, extent)| extent),
        ignore_case: flags.ignore_case,
        dot_matches_nul: binary == Binary::Text,
        strictly_posix,
        terminator,
        locale,
    };

    let destination = if flags.has(Opt::Quiet) {
        Destination::Other
    } else {
        destination()
    };
    let report = match flags.listing {
        _ if flags.has(Opt::Quiet) => Report::Quiet,
        _ if destination == Destination::Null => Report::Discarded,
        Some(listing) => listing,
        None if flags.has(Opt::Count) => Report::Count,
        None => Report::Lines,
    };
    let max_count = flags.max_count.unwrap_or(u64::MAX);
    let names = match flags.shows_names {
        Some(true) => Names::Always,
        None if operands.len() > 1 => Names::Always,
        None if flags.selection.directories == Directories::Recurse => Names::InDirectories,
        _ => Names::Never,
    };
    let context = context(&flags);
    let gives_hints = is_automatic && report != Report::Quiet && !flags.has(Opt::NoMessages);
    flags.selection.operands = operands
        .into_iter()
        .map(CString::new)
        .collect::<Result<_, _>>()?;
    let plan = Plan {
        locale,
        decoding: Decoding {
            leaves_wide_text: binary == Binary::Skip,
            ..decoding
        },
        binary,
        crlf: flags.has(Opt::Crlf),
        is_inverted: flags.has(Opt::Invert),
        max_count,
        report,
        context,
        names,
        style: Style {
            terminator,
            template,
            ..style(&flags, destination)
        },
        reports_unreadable: !flags.has(Opt::NoMessages),
        hints: gives_hints.then(|| patterns.hint_clues(locale)),
        output_id: match destination {
            Destination::File(id)
                if report == Report::Lines && (max_count > 1 || context.passes_through) =>
            {
                Some(id)
            }
            _ => None,
        },
        is_interactive: destination == Destination::Terminal,
        threads: flags.threads,
        block_size: env::var("POSIX_GREP_BLOCK_SIZE")
            .ok()
            .and_then(|size| size.parse().ok())
            .filter(|size| (1..=1 << 30).contains(size)),
        label: flags.label.unwrap_or_else(|| b"(standard input)".to_vec()),
        selection: flags.selection,
    };
    Ok(Settings {
        patterns,
        syntax,
        plan,
    })
}

fn destination() -> Destination {
    let output = os::standard_file(libc::STDOUT_FILENO);
    match output.metadata() {
        Ok(metadata) if metadata.is_file() => Destination::File(FileId::of(&metadata)),
        Ok(metadata) if !metadata.file_type().is_char_device() => Destination::Other,
        Ok(metadata)
            if std::fs::metadata("/dev/null").is_ok_and(|null| null.rdev() == metadata.rdev()) =>
        {
            Destination::Null
        }
        _ if output.is_terminal() => Destination::Terminal,
        _ => Destination::Other,
    }
}

fn context(flags: &Flags) -> Context {
    if flags.has(Opt::Passthru) {
        return Context {
            passes_through: true,
            ..Context::default()
        };
    }
    // -A and -B beat -C, whichever comes first.
    let (before, after) = (flags.before.or(flags.around), flags.after.or(flags.around));
    Context {
        before: before.unwrap_or(0),
        after: after.unwrap_or(0),
        is_asked: before.or(after).is_some(),
        passes_through: false,
    }
}

fn style(flags: &Flags, destination: Destination) -> Style {
    let colors = colors(flags, destination);
    let mut group_separator = Vec::new();
    if let Some(text) = flags
        .group_separator
        .as_ref()
        .map_or(Some(&b"--"[..]), Option::as_deref)
    {
        colors.separator.write(text, &mut group_separator);
        group_separator.push(b'\n');
    }
    let only_matching = flags.has(Opt::OnlyMatching);
    Style {
        line_numbers: flags.has(Opt::LineNumber),
        offsets: match (flags.has(Opt::ByteOffset), flags.has(Opt::BlockOffset)) {
            (false, false) => Offsets::None,
            (false, true) if !only_matching => Offsets::Blocks,
            _ => Offsets::Bytes,
        },
        only_matching,
        initial_tab: flags.has(Opt::InitialTab),
        nul_after_name: flags.has(Opt::Null),
        flushes_each_line: flags.has(Opt::LineBuffered),
        group_separator,
        colors,
        ..Style::default()
    }
}

fn colors(flags: &Flags, destination: Destination) -> Colors {
    let is_wanted = match flags.color.as_deref() {
        Some("always") => true,
        Some("auto") => {
            destination == Destination::Terminal
                && env::var_os("TERM").is_some_and(|term| term != "dumb")
                && variable("NO_COLOR").is_empty()
        }
        _ => false,
    };
    if !is_wanted {
        return Colors::default();
    }
    let older = variable("GREP_COLOR");
    let (colors, uses_older) =
        Colors::parse(&variable("GREP_COLORS"), &older, flags.has(Opt::Invert));
    if uses_older {
        output::complain(
            format!(
                "warning: GREP_COLOR='{0}' is deprecated; use GREP_COLORS='mt={0}'",
                older.escape_ascii()
            )
            .as_bytes(),
        );
    }
    colors
}
