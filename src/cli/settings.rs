//! Turns flags and the environment into plain settings. The rules that relate options are here.

use std::env;
use std::ffi::{CString, OsStr};
use std::io::IsTerminal;
use std::os::unix::ffi::OsStrExt;

use super::arguments::with_usage;
use super::destination::Destination;
use super::flags::Flags;
use super::query::Gathered;
use super::{appearance, conflicts, hints, parts, ripgrep, slips, template, types};
use crate::conventions::Conventions;
use crate::index::{self, Store};
use crate::input::{BomPolicy, Decoding, Directories, GlobSet, GlobSyntax, Selection};
use crate::locale::Locale;
use crate::matcher::Question;
use crate::message::{Message, message};
use crate::os;
use crate::output::{self, Format, Listing, Needs, Output};
use crate::search::{
    BinaryPolicy, Context, Functions, LimitPolicy, LimitRule, Names, Pacing, Settings, Statistics,
};

/// The unchanged lines around each change in a diff, unless context is asked for.
const DIFF_CONTEXT: usize = 3;

/// Adds to `flags` what their options imply, and refuses what has no meaning. `operands` lose the
/// pattern.
pub fn settle(
    flags: &mut Flags,
    operands: &mut Vec<Vec<u8>>,
    destination: Destination,
) -> Result<(), Message> {
    if flags.conventions.is_ripgrep() {
        ripgrep::defaults::settle(flags, operands, destination);
    }
    conflicts::check(flags)?;
    if flags.null_data {
        flags.binary = BinaryPolicy::Text;
    }
    if flags.lists_files {
        flags.selection.directories = Directories::Recurse;
    } else {
        flags.take_pattern_from(operands);
    }
    // What git knows is files, so standard input cannot be meant.
    if flags.parts.git.is_asked() && operands.is_empty() && flags.selection.lists.is_empty() {
        flags.selection.directories = Directories::Recurse;
    }
    Ok(())
}

pub fn resolve(
    mut flags: Flags,
    mut operands: Vec<Vec<u8>>,
    destination: Destination,
) -> Result<Settings, Message> {
    settle(&mut flags, &mut operands, destination)?;
    if flags.sources.is_empty() && !flags.lists_files {
        return Err(with_usage(message!("no pattern given")));
    }
    let names = names(&flags, operands.len());
    let index = flags.index.as_deref().and_then(index_store);
    let mut selection = selection(&mut flags, operands, index.as_ref())?;
    flags.parts.narrow(&mut selection)?;
    let statistics = statistics(&flags, destination);
    let format = format(&flags, destination, statistics);
    let context = context(&flags, format);

    let regions = parts::rules(&flags.parts, format, flags.in_place || flags.diff)?;
    let mut patterns = Gathered::new(
        &flags,
        format,
        context,
        regions.as_ref(),
        locale(flags.conventions),
    )?;
    let mut group_aliases = Vec::new();
    let template = template::parse(&flags, &patterns, &mut group_aliases)?;
    let slip = slips::check(
        &flags,
        template.as_ref().filter(|_| flags.template.is_some()),
        &patterns,
    )?;
    let locale = patterns.syntax.locale;
    let output = Output {
        format,
        style: appearance::style(&flags, destination, template, patterns.names.take(), locale),
        edits_in_place: flags.in_place,
        choices: flags.choices.take(),
        conventions: flags.conventions,
        merges: flags.parts.merges && format == Format::Lines,
        limits: flags.limits,
        drops_repeated_headers: names == Names::Never && format == Format::Lines,
    };
    let hints = flags
        .gives_hints()
        .then(|| hints::clues(&flags, &patterns, &output, slip, destination));
    let sink_needs = output.input_sink().needs();
    let question = question(&flags, sink_needs, context, statistics);
    let may_read_own_output =
        format.prints_text() && (flags.passthru || flags.max_count.is_none_or(|count| count > 1));
    Ok(Settings {
        query: patterns.into_spec(&flags, question, group_aliases),
        conventions: flags.conventions,
        lists_files: flags.lists_files,
        needs: needs(&flags, sink_needs, format, statistics),
        locale,
        selection,
        index,
        decoding: decoding(&flags),
        binary: flags.binary,
        // Across lines, ripgrep's patterns take the carriage returns into account themselves.
        crlf: flags.crlf && !(flags.conventions.is_ripgrep() && flags.multiline),
        polarity: flags.polarity(),
        limit: limit(&flags),
        successes: successes(&flags),
        statistics,
        is_quiet_for_statistics: flags.quiet && statistics != Statistics::None && !flags.in_place,
        context,
        functions: flags
            .functions
            .filter(|_| matches!(format, Format::Lines | Format::Json)),
        regions,
        output,
        names,
        label: label(&flags),
        reports_unreadable: !flags.no_messages,
        hints,
        output_id: destination.file_id().filter(|_| may_read_own_output),
        is_interactive: destination == Destination::Terminal,
        shows_progress: flags.progress && os::standard_error().is_terminal(),
        shows_stats: flags.stats,
        threads: flags.threads,
        pacing: pacing(&flags),
        filter: flags.filter,
    })
}

fn locale(conventions: Conventions) -> &'static Locale {
    if conventions.ignores_locale() {
        Locale::unicode()
    } else {
        Locale::from_environment()
    }
}

/// Takes what the options have set of the selection out of `flags`, and completes it.
fn selection(
    flags: &mut Flags,
    operands: Vec<Vec<u8>>,
    index: Option<&Store>,
) -> Result<Selection, Message> {
    let mut globs = GlobSet::default();
    for glob in &flags.globs {
        globs.add(&glob.text, GlobSyntax::Argument, glob.ignores_case)?;
    }
    let mut given = std::mem::take(&mut flags.selection);
    if !given.doubtful_globs.is_empty()
        && (given.unpacks || !flags.gives_hints() || !flags.is_watched())
    {
        given.doubtful_globs.clear();
    }
    Ok(Selection {
        // An argument cannot hold a NUL.
        operands: operands.into_iter().flat_map(CString::new).collect(),
        globs,
        types: types::globs(&flags.types, flags.conventions)?,
        conventions: flags.conventions,
        explains: flags.debug,
        is_for_edits: flags.edits(),
        index_directory: index.and_then(|store| store.id.as_ref().ok().copied()),
        ..given
    })
}

fn index_store(directory: &[u8]) -> Option<Store> {
    let location = match directory {
        [] => index::default_location(),
        _ => Some(OsStr::from_bytes(directory).into()),
    };
    if location.is_none() {
        output::complain(&message!(
            "warning: there is no home directory for the index; use --index=DIR"
        ));
    }
    location.map(Store::create)
}

fn decoding(flags: &Flags) -> Decoding {
    let boms = match flags.conventions {
        Conventions::Grep => flags.usual_bom_policy(),
        Conventions::Ripgrep if flags.ripgrep.ignores_boms => BomPolicy::Ignore,
        // An edit must keep the mark, which ripgrep drops.
        Conventions::Ripgrep if flags.edits() => BomPolicy::Heed,
        Conventions::Ripgrep => BomPolicy::Trust,
    };
    Decoding {
        encoding: flags.encoding,
        boms,
        leaves_wide_text: flags.binary.skips_wide_text(),
        drops_escapes: flags.ansi,
    }
}

fn limit(flags: &Flags) -> LimitPolicy {
    LimitPolicy {
        max_count: flags.max_count,
        rule: match flags.conventions {
            Conventions::Grep => LimitRule::Grep,
            Conventions::Ripgrep if flags.edits() => LimitRule::RipgrepEdit,
            Conventions::Ripgrep => LimitRule::Ripgrep,
        },
        stops_at_gap: flags.ripgrep.stops_at_gap,
    }
}

/// Which inputs make the status 0.
fn successes(flags: &Flags) -> Listing {
    let listing = flags
        .listing
        .filter(|_| flags.conventions.succeeds_by_listing());
    listing.unwrap_or(Listing::Selected)
}

fn statistics(flags: &Flags, destination: Destination) -> Statistics {
    match flags.conventions {
        _ if flags.lists_files => Statistics::None,
        Conventions::Ripgrep if flags.json => Statistics::Json,
        Conventions::Ripgrep if flags.ripgrep.prints_statistics => Statistics::Table,
        Conventions::Grep if flags.json && !flags.quiet && destination != Destination::Null => {
            Statistics::Json
        }
        _ => Statistics::None,
    }
}

fn format(flags: &Flags, destination: Destination, statistics: Statistics) -> Format {
    let is_discarded = destination == Destination::Null && !flags.conventions.is_ripgrep();
    // Every file must be edited or counted, whether or not anything is printed.
    let needs_all_inputs = flags.in_place || statistics != Statistics::None;
    let context = flags.before.max(flags.after).max(flags.around);
    match flags.listing {
        _ if flags.quiet && !needs_all_inputs => Format::Quiet,
        _ if flags.quiet || is_discarded && !flags.diff => Format::Discarded,
        Some(listing) => Format::Names(listing),
        None if let Some(counted) = flags.count => Format::Count(counted),
        None if let Some(key) = flags.count_by => Format::CountBy(key),
        None if flags.diff => Format::Diff(context.unwrap_or(DIFF_CONTEXT)),
        None if flags.in_place => Format::Discarded,
        None if flags.json => Format::Json,
        None => Format::Lines,
    }
}

/// What the driver must work out: what the sink needs, and what the status and the statistics do.
fn needs(flags: &Flags, sink_needs: Needs, format: Format, statistics: Statistics) -> Needs {
    // JSON's sink counts for itself.
    let counts_all =
        flags.conventions.is_ripgrep() && statistics != Statistics::None && format != Format::Json;
    // An input is no success if it has a NUL, even after its first selected line.
    let reads_all = successes(flags) == Listing::Unselected;
    Needs {
        count: sink_needs.count || counts_all || reads_all,
        match_count: sink_needs.match_count || counts_all,
        empty_matches: sink_needs.empty_matches || counts_all,
        file_status: sink_needs.file_status || flags.is_for_screen,
        ..sink_needs
    }
}

fn question(
    flags: &Flags,
    sink_needs: Needs,
    context: Context,
    statistics: Statistics,
) -> Question {
    let are_matches_used = sink_needs.matches || statistics != Statistics::None;
    // Under `-v` only context lines have matches.
    let has_matches = !flags.invert || context != Context::None;
    if are_matches_used && has_matches {
        Question::Matches {
            groups: sink_needs.groups,
        }
    } else {
        Question::Lines
    }
}

fn label(flags: &Flags) -> Vec<u8> {
    match &flags.label {
        Some(label) => label.clone(),
        None if flags.json => b"<stdin>".to_vec(),
        None => message!("(standard input)").render(),
    }
}

fn names(flags: &Flags, operand_count: usize) -> Names {
    match flags.shows_names {
        Some(true) => Names::Always,
        Some(false) => Names::Never,
        None if operand_count > 1 || flags.vimgrep || !flags.selection.lists.is_empty() => {
            Names::Always
        }
        None => Names::WhereFound,
    }
}

fn context(flags: &Flags, format: Format) -> Context {
    // -A and -B beat -C, whichever comes first.
    let before = flags.before.or(flags.around);
    let after = flags.after.or(flags.around);
    match format {
        Format::Diff(lines) => Context::Around {
            before: lines,
            after: lines.saturating_add(1),
        },
        Format::CountBy(_) => Context::None,
        _ if flags.passthru => Context::Everything,
        _ if before.is_some() || after.is_some() || flags.functions == Some(Functions::Bodies) => {
            Context::Around {
                before: before.unwrap_or(0),
                after: after.unwrap_or(0),
            }
        }
        _ => Context::None,
    }
}

fn pacing(flags: &Flags) -> Pacing {
    let usual = if flags.edits() {
        Pacing::FRUGAL
    } else {
        Pacing::USUAL
    };
    let block_size = env::var("POSIX_GREP_BLOCK_SIZE")
        .ok()
        .and_then(|size| size.parse().ok());
    block_size
        .filter(|size| (1..=1 << 30).contains(size))
        .map_or(usual, Pacing::eager)
}
