//! Works out how output looks, from the flags, the environment and where the output goes.

use std::env;
use std::ffi::OsStr;
use std::os::unix::ffi::{OsStrExt, OsStringExt};
use std::process::Command;

use super::destination::Destination;
use super::flags::{Flags, When};
use crate::conventions::Conventions;
use crate::locale::Locale;
use crate::message::message;
use crate::output::{
    self, ColorCodes, Colors, Layout, LinkFormat, Offsets, Omission, PatternNames, Separators,
    Style, Template, Width,
};

fn variable(name: &str) -> Vec<u8> {
    env::var_os(name).unwrap_or_default().into_vec()
}

pub fn style(
    flags: &Flags,
    destination: Destination,
    template: Option<Template>,
    pattern_names: Option<PatternNames>,
    locale: &'static Locale,
) -> Style {
    let has_colors = wants_colors(flags, destination);
    let colors = match flags.conventions {
        _ if !has_colors => Colors::default(),
        Conventions::Grep => colors(flags),
        Conventions::Ripgrep => flags.ripgrep.palette.clone().unwrap_or_default().colors(),
    };
    let link_format: &[u8] = if has_colors { &flags.link_format } else { b"" };
    let max_columns = flags.max_columns.filter(|&columns| columns > 0);
    let line_end = line_end(flags);
    let common = Style {
        pattern_names,
        template,
        repeats_lines: flags.vimgrep,
        separators: separators(flags, &colors),
        group_separator: group_separator(flags, &colors, line_end),
        colors,
        paints_diffs: has_colors,
        has_records: flags.records.is_some() || flags.parts.entries || flags.parts.fields.is_used(),
        line_end,
        links: LinkFormat::parse(link_format, || host_name(&flags.host_program))
            .unwrap_or_default(),
        headings: flags.heading && !flags.vimgrep && !flags.parts.merges,
        offsets: offsets(flags),
        only_matching: flags.only_matching,
        passes_through: flags.passthru,
        multiline: flags.crosses_lines(),
        shows_edits: flags.fuzzy.is_some(),
        polarity: flags.polarity(),
        initial_tab: flags.initial_tab,
        nul_after_name: flags.nul_after_name,
        flushes_each_line: flags.line_buffered,
        terminator: flags.terminator(),
        ..Style::default()
    };
    let own = &flags.ripgrep;
    match flags.conventions {
        Conventions::Grep => Style {
            layout: Layout::Streamed,
            line_numbers: flags.line_numbers || flags.column || flags.vimgrep || flags.json,
            columns: flags.column || flags.vimgrep,
            width: max_columns.map(|columns| Width { columns, locale }),
            ..common
        },
        Conventions::Ripgrep => Style {
            layout: Layout::Grouped,
            line_numbers: flags.line_numbers,
            columns: flags.column,
            omission: max_columns.map(if own.previews {
                Omission::End
            } else {
                Omission::Whole
            }),
            trims: own.trims,
            hides_zeros: !own.includes_zero,
            path_separator: own.path_separator,
            ..common
        },
    }
}

fn line_end(flags: &Flags) -> &'static [u8] {
    match flags.conventions {
        Conventions::Ripgrep if flags.crlf => b"\r\n",
        Conventions::Ripgrep if flags.null_data => b"\0",
        _ => b"\n",
    }
}

fn offsets(flags: &Flags) -> Offsets {
    if flags.byte_offsets || flags.block_offsets && flags.only_matching {
        Offsets::Bytes
    } else if flags.block_offsets {
        Offsets::Blocks
    } else {
        Offsets::None
    }
}

fn separators(flags: &Flags, colors: &Colors) -> Separators {
    let painted = |chosen: Option<&[u8]>, usual: &[u8]| {
        let mut text = Vec::new();
        colors.separator.write(chosen.unwrap_or(usual), &mut text);
        text
    };
    Separators {
        selected: painted(flags.ripgrep.match_separator.as_deref(), b":"),
        context: painted(flags.ripgrep.context_separator.as_deref(), b"-"),
        head: painted(None, b"="),
    }
}

/// What `program` prints, if there is one and it works, and otherwise what the system says.
fn host_name(program: &[u8]) -> Vec<u8> {
    let output = (!program.is_empty())
        .then(|| Command::new(OsStr::from_bytes(program)).output().ok())
        .flatten();
    let printed = output
        .filter(|output| output.status.success())
        .map(|output| output.stdout.trim_ascii().to_vec());
    printed
        .filter(|name| !name.is_empty())
        .unwrap_or_else(|| rustix::system::uname().nodename().to_bytes().to_vec())
}

fn group_separator(flags: &Flags, colors: &Colors, line_end: &[u8]) -> Vec<u8> {
    let text: &[u8] = match &flags.group_separator {
        None => b"--",
        Some(Some(text)) => text,
        Some(None) => return Vec::new(),
    };
    let mut separator = Vec::new();
    colors.separator.write(text, &mut separator);
    separator.extend_from_slice(line_end);
    separator
}

fn wants_colors(flags: &Flags, destination: Destination) -> bool {
    match flags.color.unwrap_or(When::Never) {
        When::Always => true,
        When::OnTerminal if destination != Destination::Terminal => false,
        When::OnTerminal => {
            env::var_os("TERM").is_some_and(|term| term != "dumb")
                && variable("NO_COLOR").is_empty()
        }
        When::Never => false,
    }
}

fn colors(flags: &Flags) -> Colors {
    let newer = variable("GREP_COLORS");
    let older = variable("GREP_COLOR");
    let mut codes = ColorCodes::parse(&newer, &older);
    if codes.uses_older() {
        output::complain(&message!(
            "warning: GREP_COLOR='{code}' is deprecated; use GREP_COLORS='mt={code}'",
            code = older
        ));
    }
    if flags.invert {
        codes.invert();
    }
    codes.colors()
}
