//! Turns flags and the environment into plain settings. The rules that relate options are here.

use std::env;
use std::ffi::{CString, OsStr};
use std::io::IsTerminal;
use std::os::unix::ffi::OsStrExt;
use std::sync::OnceLock;

use super::appearance::{self, Destination};
use super::flags::{CaseRule, Flags};
use super::patterns::{self, PatternForm};
use super::{hints, ripgrep, template, types};
use crate::index::{self, Store};
use crate::input::Decoding;
use crate::locale::Locale;
use crate::matcher::{Accelerators, Question, Tuning};
use crate::message::{Message, message};
use crate::os;
use crate::output::{self, Format, Key, Listing, Output};
use crate::query::{Patterns, QuerySpec};
use crate::search::{Binary, Context, Functions, Limits, Names, Pacing, Settings, Statistics};
use crate::syntax::{self, Coverage, Dialect, Multiline, Presets};

/// The unchanged lines around each change in a diff, unless context is asked for.
const DIFF_CONTEXT: usize = 3;

pub fn resolve(
    mut flags: Flags,
    operands: Vec<Vec<u8>>,
    destination: impl FnOnce() -> Destination,
) -> Result<Settings, Message> {
    let is_ripgrep = flags.ripgrep.is_some();
    let locale = if is_ripgrep {
        Locale::unicode()
    } else {
        Locale::from_environment()
    };
    flags.selection.types = types::globs(&flags.types)?;
    if flags.null_data {
        flags.binary = Binary::Text;
    }
    let is_automatic = flags.binary != Binary::Text && !flags.raw && !flags.strictly_posix;
    let decoding = Decoding {
        encoding: flags.encoding,
        heeds_boms: is_automatic,
        ..Decoding::default()
    };
    let destination = if flags.quiet {
        Destination::Other
    } else {
        destination()
    };
    flags.is_for_screen = destination == Destination::Screen;
    let mut format = format(&flags, destination == Destination::Null && !is_ripgrep);
    let statistics = statistics(&flags, format);
    if format == Format::Quiet && statistics != Statistics::None {
        format = Format::Discarded;
    }
    let context = context(&flags, format);

    let form = PatternForm {
        decoding: Decoding {
            encoding: flags.encoding.filter(|_| !is_ripgrep),
            ..decoding
        },
        drops_returns: flags.crlf || is_ripgrep,
        keeps_arguments: flags.one_pattern || is_ripgrep,
        keeps_files: flags.one_pattern,
        locale,
    };
    let conditions = |texts: &[Vec<u8>]| -> Result<Vec<Patterns>, Message> {
        let gather = |text: &Vec<u8>| patterns::of_argument(text, form);
        texts.iter().map(gather).collect()
    };
    let mut required = vec![patterns::gather(std::mem::take(&mut flags.sources), form)?];
    required.extend(conditions(&flags.required)?);
    let mut forbidden = conditions(&flags.forbidden)?;
    let sources = std::mem::take(&mut flags.excepted);
    let mut excepted = (!sources.is_empty())
        .then(|| patterns::gather(sources, form))
        .transpose()?;
    let functions = flags
        .functions
        .filter(|_| matches!(format, Format::Lines | Format::Json));
    let needs_all = flags.invert || context != Context::None;
    let rule = |start: &Option<Vec<u8>>| patterns::record_rule(start.as_deref(), needs_all, form);
    let records = flags.records.as_ref().map(rule).transpose()?;
    let names_patterns = format == Format::CountBy(Key::Pattern)
        || flags.shows_patterns && matches!(format, Format::Lines | Format::Json);
    // The name rg may rewrite them.
    let as_given = names_patterns.then(|| Patterns::joined(&required[..1]));
    let all_patterns = || required.iter().chain(&forbidden).chain(&excepted);
    if flags.multiline && !is_ripgrep && all_patterns().any(Patterns::has_split_argument) {
        output::complain(&message!(
            "warning: a newline in a pattern separates two patterns; use --one-pattern to match it"
        ));
    }
    let mut syntax = syntax_options(&flags, locale, all_patterns());
    if let Some(extras) = &flags.ripgrep {
        let all = required.iter_mut().chain(&mut forbidden);
        let mut all = Vec::from_iter(all.chain(&mut excepted));
        ripgrep::choose_syntax(&mut syntax, &flags, extras, &mut all);
    }
    let locale = syntax.locale;
    let mut group_aliases = Vec::new();
    let template = match template::parse(&flags, &required[0], &syntax, &mut group_aliases) {
        Err(fault) if is_ripgrep => return Err(fault.about(ripgrep::FAULT_OPENING.as_bytes())),
        template => template?,
    };
    let mut output = Output {
        format,
        style: appearance::style(&flags, destination, template, locale),
        edits_in_place: flags.in_place,
        choices: None,
        outlives_reader: false,
    };
    output.style.pattern_names = as_given.map(|patterns| patterns::names(&patterns, &syntax));
    // In an edited text, `-m` counts only the lines that have something to replace.
    let selects_main_only = flags.max_count.is_some()
        && flags.template.is_some()
        && !flags.invert
        && (flags.edits() || flags.passthru);

    let gives_hints = is_automatic && !is_ripgrep && !flags.quiet && !flags.no_messages;
    let hints =
        gives_hints.then(|| hints::clues(&flags, &required[0], &output, &syntax, destination));
    if !hints.as_ref().is_some_and(|clues| clues.is_watched) || flags.selection.unpacks {
        flags.selection.doubtful_globs.clear();
    }
    let may_read_own_output =
        format.prints_text() && (flags.passthru || flags.max_count.is_none_or(|count| count > 1));
    let names = names(&flags, operands.len());
    let default_label = if flags.json {
        b"<stdin>".to_vec()
    } else {
        message!("(standard input)").render()
    };
    // An argument cannot hold a NUL.
    flags.selection.operands = operands.into_iter().flat_map(CString::new).collect();
    flags.selection.explains = flags.debug;
    flags.selection.is_for_edits = flags.edits();
    let index = flags.index.as_deref().and_then(index_store);
    flags.selection.index_directory = index
        .as_ref()
        .and_then(|store| store.id.as_ref().ok().copied());
    let pacing = pacing(&flags);
    let needs = output.input_sink().needs();
    // Under `-v` only context lines have matches.
    let question = if !needs.matches && statistics == Statistics::None
        || flags.invert && context == Context::None
    {
        Question::Lines
    } else {
        Question::Matches {
            groups: needs.groups,
        }
    };
    let query = QuerySpec {
        required,
        forbidden,
        scope: flags.scope,
        excepted,
        records,
        names_patterns,
        shows_all_required: flags.template.is_none() && flags.count_by.is_none(),
        selects_main_only,
        is_for_utf8: false,
        fault_opening: None,
        syntax,
        group_aliases,
        question,
        tuning: tuning(flags.debug),
        shown: OnceLock::new(),
    };
    // ripgrep's patterns take the carriage returns into account themselves, where they cross lines.
    let crlf = flags.crlf && !(is_ripgrep && flags.multiline);
    let mut settings = Settings {
        query,
        lists_files: flags.lists_files,
        needs,
        locale,
        selection: flags.selection,
        filter: flags.filter,
        index,
        decoding: Decoding {
            leaves_wide_text: flags.binary == Binary::Skip,
            drops_escapes: flags.ansi,
            ..decoding
        },
        binary: flags.binary,
        crlf,
        limits: Limits::default(),
        successes: Listing::Selected,
        needs_a_file: false,
        passes_over_output: false,
        statistics,
        is_inverted: flags.invert,
        max_count: flags.max_count,
        context,
        functions,
        output,
        names,
        label: flags.label.unwrap_or(default_label),
        reports_unreadable: !flags.no_messages,
        hints,
        output_id: destination.file_id().filter(|_| may_read_own_output),
        is_interactive: destination == Destination::Terminal,
        shows_progress: flags.progress && os::standard_error().is_terminal(),
        shows_stats: flags.stats,
        threads: flags.threads,
        pacing,
    };
    if let Some(extras) = &flags.ripgrep {
        ripgrep::adjust_settings(&mut settings, extras, flags.listing);
    }
    Ok(settings)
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

fn syntax_options<'p>(
    flags: &Flags,
    locale: &'static Locale,
    all: impl Iterator<Item = &'p Patterns>,
) -> syntax::Options<'static> {
    let coverage = if flags.whole_lines {
        Coverage::Line
    } else if flags.whole_words {
        Coverage::Word
    } else {
        Coverage::Anywhere
    };
    let mut options = syntax::Options {
        dialect: flags.dialects.first().copied().unwrap_or(Dialect::Basic),
        coverage,
        ignore_case: flags.case == CaseRule::Ignored,
        edits: flags.fuzzy.unwrap_or(0),
        dot_matches_nul: flags.binary == Binary::Text,
        strictly_posix: flags.strictly_posix,
        is_for_replacing: flags.template.is_some(),
        multiline: if flags.crosses_lines() {
            Multiline::WholeInput
        } else {
            Multiline::Off
        },
        presets: Presets::default(),
        group_aliases: &[],
        terminator: flags.terminator(),
        locale,
    };
    if flags.case == CaseRule::Smart && flags.ripgrep.is_none() {
        options.ignore_case = !all
            .flat_map(|patterns| patterns.list().iter())
            .any(|pattern| syntax::has_capital(pattern, &options));
    }
    options
}

/// `discards` says that nothing would come of printing.
fn format(flags: &Flags, discards: bool) -> Format {
    let context = flags.before.max(flags.after).max(flags.around);
    match flags.listing {
        // Every file is edited, whether or not anything is printed.
        _ if flags.quiet && !flags.in_place => Format::Quiet,
        _ if flags.quiet || discards && !flags.diff => Format::Discarded,
        Some(listing) => Format::Names(listing),
        None if let Some(counted) = flags.count => Format::Count(counted),
        None if let Some(key) = flags.count_by => Format::CountBy(key),
        None if flags.diff => Format::Diff(context.unwrap_or(DIFF_CONTEXT)),
        None if flags.in_place => Format::Discarded,
        None if flags.json => Format::Json,
        None => Format::Lines,
    }
}

fn statistics(flags: &Flags, format: Format) -> Statistics {
    match &flags.ripgrep {
        _ if flags.lists_files => Statistics::None,
        Some(_) if flags.json => Statistics::Json,
        Some(extras) if extras.prints_table => Statistics::Table,
        None if format == Format::Json => Statistics::Json,
        _ => Statistics::None,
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

fn tuning(is_traced: bool) -> Tuning {
    let mut tuning = Tuning::USUAL;
    if let Ok(names) = env::var("POSIX_GREP_DISABLE") {
        tuning.disabled = Accelerators::named(&names);
    }
    if is_traced {
        tuning.trace = Some(|note| output::complain(&output::debug_note(note.as_bytes())));
    }
    tuning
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
