//! What follows from ripgrep's options together, and where its ways differ from grep's.

use std::ffi::OsStr;
use std::iter::repeat;
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::FileTypeExt;
use std::path::Path;

use super::apply::{BinaryChoice, Choices, Extras, Mode};
use super::palette::Palette;
use crate::cli::Destination;
use crate::cli::flags::{Document, Flags, When};
use crate::cli::patterns::PatternSource;
use crate::input::{Devices, Directories, GlobSyntax, IgnoreSources, Ignoring};
use crate::message::Message;
use crate::os;
use crate::output::{Counted, Format, Layout, Listing, Omission, Style, TemplateSyntax};
use crate::search::{Binary, Limits, Noticing, Settings, Statistics};

/// With more operands than this, ripgrep maps none.
const MOST_MAPPED: usize = 10;

/// `operands` lose the pattern, and gain standard input if that is what is searched.
pub fn settle(
    flags: &mut Flags,
    mut choices: Choices,
    operands: &mut Vec<Vec<u8>>,
    destination: Destination,
) -> Result<(), Message> {
    choose_files(flags, &mut choices)?;
    match choices.mode {
        Mode::Lines => {}
        Mode::Json => flags.json = true,
        Mode::Count(_) if flags.invert && !flags.only_matching => {
            flags.count = Some(Counted::Lines)
        }
        Mode::Count(Counted::Matches) if flags.invert => flags.count = Some(Counted::Lines),
        Mode::Count(_) if flags.only_matching => flags.count = Some(Counted::Matches),
        Mode::Count(counted) => flags.count = Some(counted),
        Mode::Names(listing) => flags.listing = Some(listing),
        Mode::Files => flags.lists_files = true,
        Mode::Types => flags.document = Some(Document::Types),
    }
    if flags.lists_files {
        flags.sources.clear();
        (flags.invert, flags.only_matching, flags.passthru) = (false, false, false);
        flags.template = None;
    } else if flags.sources.is_empty() && !operands.is_empty() && !flags.opens_screen {
        flags
            .sources
            .push(PatternSource::Argument(operands.remove(0)));
    }
    let is_input =
        |source: &PatternSource| matches!(source, PatternSource::File(name) if name == b"-");
    let has_none = operands.is_empty() && flags.selection.lists.is_empty();
    let has_patterns = !flags.sources.is_empty() && !flags.sources.iter().any(is_input);
    if has_none && has_patterns && !flags.edits() && has_input() {
        operands.push(b"-".to_vec());
    }
    let mut extras = choices.extras;
    extras.needs_a_file = has_none && operands.is_empty() && !flags.lists_files;
    let is_file = |operand: &Vec<u8>| Path::new(OsStr::from_bytes(operand)).is_file();
    let are_few_files =
        || (1..=MOST_MAPPED).contains(&operands.len()) && operands.iter().all(is_file);
    let is_lenient_with_files = extras.maps_files.unwrap_or_else(are_few_files);
    flags.binary = match extras.binary {
        _ if flags.binary != Binary::Summarise => flags.binary,
        BinaryChoice::Text => Binary::Text,
        // An edit must know of every NUL.
        _ if flags.edits() => Binary::Summarise,
        choice => Binary::Notice(Noticing {
            gives_up: choice == BinaryChoice::Skip,
            is_lenient_with_files,
        }),
    };

    let is_terminal = destination == Destination::Terminal;
    let color = choices.color.or(flags.vimgrep.then_some(When::Never));
    flags.color = color.unwrap_or(When::OnTerminal);
    flags.heading = !flags.vimgrep && choices.heading.unwrap_or(is_terminal);
    flags.column = choices.column.unwrap_or(flags.vimgrep);
    let is_only_input = *operands == [b"-"];
    flags.line_numbers = choices
        .line_numbers
        .unwrap_or(flags.json || flags.column || flags.vimgrep || is_terminal && !is_only_input);
    flags.label.get_or_insert_with(|| b"<stdin>".to_vec());
    if flags.template.is_some() {
        flags.template_syntax.get_or_insert(TemplateSyntax::Rust);
    }
    let before = flags.before.or(flags.around).unwrap_or(0);
    if before + flags.after.or(flags.around).unwrap_or(0).min(1) == 0 && !flags.diff {
        (flags.before, flags.after, flags.around) = (None, None, None);
    }
    if flags.filter.program.is_empty() {
        flags.filter.globs = Default::default();
    }
    flags.multiline &= !flags.null_data;
    flags.ripgrep = Some(extras);
    Ok(())
}

/// Whether standard input is a file, a pipe or a socket.
fn has_input() -> bool {
    let kind = os::standard_input()
        .metadata()
        .map(|metadata| metadata.file_type());
    kind.is_ok_and(|kind| kind.is_file() || kind.is_fifo() || kind.is_socket())
}

fn choose_files(flags: &mut Flags, choices: &mut Choices) -> Result<(), Message> {
    let selection = &mut flags.selection;
    let plain = choices.globs.iter().zip(repeat(choices.are_globs_caseless));
    let caseless = choices.caseless_globs.iter().zip(repeat(true));
    for (glob, is_caseless) in plain.chain(caseless) {
        selection
            .globs
            .add(glob, GlobSyntax::Argument, is_caseless)?;
    }
    selection.directories = Directories::Recurse;
    if selection.devices == Devices::ReadOperands {
        selection.devices = Devices::OnlyOperands;
    }
    selection.skips_hidden = !choices.takes_hidden;
    selection.choice_overrides = true;
    selection.fails_on_bad_links = true;
    let lacks = |name: &str| !choices.ignoring.contains(&name);
    let sources = IgnoreSources {
        own: lacks("no-ignore-dot"),
        gitignore: lacks("no-ignore-vcs"),
        exclude: lacks("no-ignore-vcs") && lacks("no-ignore-exclude"),
        global: lacks("no-ignore-vcs") && lacks("no-ignore-global"),
        parents: lacks("no-ignore-parent"),
        needs_repository: lacks("no-require-git"),
        files: if lacks("no-ignore-files") {
            std::mem::take(&mut choices.ignore_files)
        } else {
            Vec::new()
        },
        ignores_case: !lacks("ignore-file-case-insensitive"),
        warns: lacks("no-ignore-messages"),
    };
    if matches!(selection.ignoring, Ignoring::Nothing)
        && (sources.own || sources.gitignore || !sources.files.is_empty())
    {
        selection.ignoring = Ignoring::Chosen(sources);
    }
    Ok(())
}

#[inline(never)]
pub fn adjust_style(style: &mut Style, flags: &Flags, extras: &Extras, has_colors: bool) {
    style.layout = Layout::Grouped;
    (style.line_numbers, style.columns) = (flags.line_numbers, flags.column);
    style.omission = style.width.take().map(|width| match extras.previews {
        true => Omission::End(width.columns),
        false => Omission::Whole(width.columns),
    });
    style.trims = extras.trims;
    style.hides_zeros = !extras.includes_zero;
    style.path_separator = extras.path_separator;
    style.line_end = match (flags.crlf, flags.null_data) {
        (true, _) => b"\r\n",
        (_, true) => b"\0",
        _ => b"\n",
    };
    if style.group_separator.pop().is_some() {
        style.group_separator.extend(style.line_end);
    }
    for (separator, chosen) in style.separators.iter_mut().zip(&extras.separators) {
        if let Some(chosen) = chosen {
            separator.clone_from(chosen);
        }
    }
    if has_colors {
        let usual = Palette::default();
        style.colors = extras.palette.as_ref().unwrap_or(&usual).colors();
    }
}

pub fn adjust_settings(settings: &mut Settings, extras: &Extras, listing: Option<Listing>) {
    let edits = settings.selection.is_for_edits;
    settings.limits = Limits {
        selects_in_last_context: !edits,
        counts_matches: !edits,
        stops_at_gap: extras.stops_at_gap,
        gives_up_early: true,
    };
    settings.successes = listing.unwrap_or(Listing::Selected);
    // A NUL after the first selected line still counts.
    settings.needs.count |= listing == Some(Listing::Unselected);
    settings.needs_a_file = extras.needs_a_file;
    settings.passes_over_output = true;
    settings.output.outlives_reader = !edits;
    settings.decoding.heeds_boms = edits && !extras.ignores_boms;
    settings.decoding.trusts_boms = !edits && !extras.ignores_boms;
    settings.query.is_for_utf8 = true;
    settings.query.fault_opening = Some(super::FAULT_OPENING);
    if settings.statistics != Statistics::None && settings.output.format != Format::Json {
        let needs = &mut settings.needs;
        (needs.count, needs.match_count, needs.empty_matches) = (true, true, true);
    }
}
