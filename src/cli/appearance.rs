//! Works out how output looks, from the flags, the environment and where the output goes.

use std::env;
use std::io::IsTerminal;
use std::os::unix::ffi::OsStringExt;
use std::os::unix::fs::{FileTypeExt, MetadataExt};

use super::flags::{Flags, When};
use crate::locale::Locale;
use crate::message::message;
use crate::os::{self, FileId};
use crate::output::{self, ColorCodes, Colors, Offsets, Style, Template, Width};

/// What standard output is.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Destination {
    File(FileId),
    Terminal,
    Null,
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
            Self::Terminal | Self::Null | Self::Other => None,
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
    let colors = colors(flags, destination);
    let offsets = if flags.byte_offsets || flags.block_offsets && flags.only_matching {
        Offsets::Bytes
    } else if flags.block_offsets {
        Offsets::Blocks
    } else {
        Offsets::None
    };
    Style {
        line_numbers: flags.line_numbers || flags.column,
        columns: flags.column,
        headings: flags.heading,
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
    }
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

fn colors(flags: &Flags, destination: Destination) -> Colors {
    let is_wanted = match flags.color {
        When::Always => true,
        When::OnTerminal => {
            destination == Destination::Terminal
                && env::var_os("TERM").is_some_and(|term| term != "dumb")
                && variable("NO_COLOR").is_empty()
        }
        When::Never => false,
    };
    if !is_wanted {
        return Colors::default();
    }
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
