//! Works out how output looks, from the flags, the environment and where the output goes.

use std::env;
use std::ffi::OsStr;
use std::io::IsTerminal;
use std::os::unix::ffi::{OsStrExt, OsStringExt};
use std::os::unix::fs::{FileTypeExt, MetadataExt};
use std::process::Command;

use super::flags::{Flags, When};
use super::ripgrep;
use crate::locale::Locale;
use crate::message::message;
use crate::os::{self, FileId};
use crate::output::{self, ColorCodes, Colors, LinkFormat, Offsets, Style, Template, Width};

/// What standard output is.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Destination {
    File(FileId),
    Terminal,
    Null,
    /// The search screen takes the results, and may go on to edit them.
    Screen,
    Other,
}

impl Destination {
    pub fn of_standard_output() -> Self {
        let output = os::standard_output();
        let is_null =
            |device: u64| std::fs::metadata("/dev/null").is_ok_and(|null| null.rdev() == device);
        match output.metadata() {
            Ok(metadata) if metadata.is_file() => Self::File(FileId::of(&metadata)),
            Ok(metadata) if !metadata.file_type().is_char_device() => Self::Other,
            Ok(metadata) if is_null(metadata.rdev()) => Self::Null,
            _ if output.is_terminal() => Self::Terminal,
            _ => Self::Other,
        }
    }

    pub fn file_id(self) -> Option<FileId> {
        match self {
            Self::File(id) => Some(id),
            Self::Terminal | Self::Screen | Self::Null | Self::Other => None,
        }
    }
}

fn variable(name: &str) -> Vec<u8> {
    env::var_os(name).unwrap_or_default().into_vec()
}

pub fn style(
    flags: &Flags,
    destination: Destination,
    template: Option<Template>,
    locale: &'static Locale,
) -> Style {
    let has_colors = wants_colors(flags, destination);
    let colors = (has_colors && flags.ripgrep.is_none()).then(|| colors(flags));
    let colors = colors.unwrap_or_default();
    let separator = |sign: u8| {
        let mut painted = Vec::new();
        colors.separator.write(&[sign], &mut painted);
        painted
    };
    let link_format: &[u8] = if has_colors { &flags.link_format } else { b"" };
    let offsets = if flags.byte_offsets || flags.block_offsets && flags.only_matching {
        Offsets::Bytes
    } else if flags.block_offsets {
        Offsets::Blocks
    } else {
        Offsets::None
    };
    let mut style = Style {
        repeats_lines: flags.vimgrep,
        separators: [separator(b':'), separator(b'-'), separator(b'=')],
        paints_diffs: has_colors,
        has_records: flags.records.is_some(),
        line_end: b"\n",
        links: LinkFormat::parse(link_format, || host_name(&flags.host_program))
            .unwrap_or_default(),
        line_numbers: flags.line_numbers || flags.column || flags.vimgrep || flags.json,
        columns: flags.column || flags.vimgrep,
        headings: flags.heading && !flags.vimgrep,
        width: flags
            .max_columns
            .filter(|&columns| columns > 0)
            .map(|columns| Width { columns, locale }),
        offsets,
        only_matching: flags.only_matching,
        passes_through: flags.passthru,
        multiline: flags.crosses_lines(),
        shows_edits: flags.fuzzy.is_some(),
        is_inverted: flags.invert,
        initial_tab: flags.initial_tab,
        nul_after_name: flags.nul_after_name,
        flushes_each_line: flags.line_buffered,
        terminator: flags.terminator(),
        group_separator: group_separator(flags, &colors),
        colors,
        template,
        ..Style::default()
    };
    if let Some(extras) = &flags.ripgrep {
        ripgrep::adjust_style(&mut style, flags, extras, has_colors);
    }
    style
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

fn group_separator(flags: &Flags, colors: &Colors) -> Vec<u8> {
    let text: &[u8] = match &flags.group_separator {
        None => b"--",
        Some(Some(text)) => text,
        Some(None) => return Vec::new(),
    };
    let mut separator = Vec::new();
    colors.separator.write(text, &mut separator);
    separator.push(b'\n');
    separator
}

fn wants_colors(flags: &Flags, destination: Destination) -> bool {
    match flags.color {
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
