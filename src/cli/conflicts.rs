//! The combinations of options that have no meaning.

use super::flags::Flags;
use super::patterns::PatternSource;
use crate::message::{Filling, Message, message};
use crate::output::{Counted, Key, Listing};
use crate::search::Functions;

/// Whether an option was given, and its name.
type Use = (bool, &'static str);

pub fn check(flags: &Flags) -> Result<(), Message> {
    let count = match flags.count {
        Some(Counted::Matches) => (true, "--count-matches"),
        other => (other.is_some(), "-c"),
    };
    let names = (flags.listing == Some(Listing::Selected), "-l");
    let other_names = (flags.listing == Some(Listing::Unselected), "-L");
    let null_data = (flags.null_data, "-z");
    let json = (flags.json, "--json");
    let diff = (flags.diff, "--diff");
    let in_place = (flags.in_place, "--in-place");
    let replace = (flags.template.is_some() || flags.opens_screen, "--replace");
    let screen = (flags.opens_screen, "--interactive");
    let filter = (!flags.filter.program.is_empty(), "--pre");
    let count_by = (flags.count_by.is_some(), "--count-by");
    let show_pattern = (flags.shows_patterns, "--show-pattern");
    let records = match flags.records {
        Some(None) => (true, "--paragraph"),
        Some(Some(_)) => (true, "--record"),
        None => (flags.parts.entries, "--entries"),
    };
    let functions = match flags.functions {
        Some(Functions::Bodies) => (true, "--function-context"),
        other => (other.is_some(), "--show-function"),
    };
    let invert = (flags.invert, "-v");
    let only_matching = (flags.only_matching, "-o");
    let passthru = (flags.passthru, "--passthru");
    let quiet = (flags.quiet, "-q");
    let multiline = (flags.multiline, "--multiline");
    let one_pattern = (flags.one_pattern, "--one-pattern");
    let is_argument = |source: &PatternSource| matches!(source, PatternSource::Argument(_));
    let about_patterns = [
        (flags.sources.iter().any(is_argument), "-e"),
        (!flags.sources.is_empty(), "-f"),
        (!flags.required.is_empty(), "--and"),
        (!flags.forbidden.is_empty(), "--not"),
        (!flags.excepted.is_empty(), "--except"),
    ];
    let files = (flags.lists_files, "--files");
    refuse(screen, &[count, count_by, names, other_names, quiet])?;
    refuse(screen, &[json, diff, in_place, files, passthru])?;
    refuse(files, &about_patterns)?;
    refuse(files, &[records, functions, count_by, show_pattern])?;
    refuse(files, &[(flags.fuzzy.is_some(), "--fuzzy"), invert])?;
    refuse(files, &[only_matching, passthru, count, names])?;
    refuse(files, &[other_names, json, replace, diff, in_place])?;
    require((flags.preserves_case, "--preserve-case"), replace)?;
    refuse(json, &[count, names, other_names])?;
    refuse(count_by, &[count, names, other_names])?;
    refuse(count_by, &[json, show_pattern, passthru])?;
    let counts_matching = flags
        .count_by
        .is_some_and(|key| matches!(key, Key::Pattern | Key::Match));
    refuse(invert, &[show_pattern, (counts_matching, "--count-by")])?;
    refuse(
        records,
        &[
            functions,
            (flags.ripgrep.stops_at_gap, "--stop-on-nonmatch"),
        ],
    )?;
    refuse(functions, &[null_data])?;
    refuse(multiline, &[null_data])?;
    refuse(one_pattern, &[null_data])?;
    let approximate = (flags.is_approximate(), "--fuzzy");
    refuse(approximate, &[multiline, one_pattern])?;
    refuse(diff, &[count, names, other_names, null_data])?;
    for edit in [diff, in_place] {
        require(edit, replace)?;
        refuse(edit, &[count_by, show_pattern, functions, filter])?;
        refuse(edit, &[only_matching, invert, passthru])?;
        refuse(edit, &[(flags.selection.unpacks, "--decompress")])?;
        refuse(edit, &[(flags.ansi, "--ansi"), json])?;
    }
    check_parts(flags, records, functions)?;
    require((!flags.filter.globs.is_empty(), "--pre-glob"), filter)?;
    require((flags.template_syntax.is_some(), "--template"), replace)
}

/// The options that leave parts of the inputs, or part of the output.
fn check_parts(flags: &Flags, records: Use, functions: Use) -> Result<(), Message> {
    let parts = &flags.parts;
    let within = (parts.within.is_some(), "--within");
    let window = (
        parts.has_window(),
        if parts.since.is_some() {
            "--since"
        } else {
            "--until"
        },
    );
    let merge = (parts.merges, "--merge");
    let field = (!parts.fields.searched.is_empty(), "--field");
    let condition = (!parts.fields.conditions.is_empty(), "--where");
    let header = (parts.header.is_some(), "--header");
    let changed_lines = (parts.git.needs_lines, "--changed-lines");
    let count_by = (flags.count_by.is_some(), "--count-by");
    let edits = [
        (flags.in_place, "--in-place"),
        (flags.diff, "--diff"),
        (flags.opens_screen, "--interactive"),
    ];
    let context = [
        (flags.after.is_some(), "-A"),
        (flags.before.is_some(), "-B"),
        (flags.around.is_some(), "-C"),
        (flags.passthru, "--passthru"),
    ];
    let max_total = (flags.limits.lines.is_some(), "--max-total");
    refuse(
        (flags.lists_files, "--files"),
        &[within, window, merge, field, condition, header, max_total],
    )?;
    refuse(
        (parts.entries && flags.records.is_some(), "--entries"),
        &[records],
    )?;
    refuse(merge, &context)?;
    refuse(merge, &edits)?;
    refuse(
        merge,
        &[functions, header, count_by, (flags.json, "--json")],
    )?;
    refuse(field, &edits[..2])?;
    let shows_only_matches =
        flags.only_matching || flags.count_by.is_some() || flags.count.is_some();
    refuse(
        field,
        &[
            within,
            (
                flags
                    .template
                    .as_ref()
                    .is_some_and(|text| !flags.is_for_screen || !text.is_empty())
                    && !shows_only_matches,
                "--replace",
            ),
        ],
    )?;
    for fields in [field, condition] {
        refuse(
            fields,
            &[
                functions,
                (flags.ripgrep.stops_at_gap, "--stop-on-nonmatch"),
            ],
        )?;
    }
    refuse(
        changed_lines,
        &[
            (flags.null_data, "-z"),
            (!flags.filter.program.is_empty(), "--pre"),
        ],
    )?;
    for limit in [max_total, (flags.limits.bytes.is_some(), "--max-output")] {
        refuse(limit, &edits)?;
        refuse(limit, &[count_by])?;
    }
    let reads_stamps =
        window.0 || merge.0 || parts.entries || matches!(flags.count_by, Some(Key::Time(_)));
    require(
        (parts.time_format.is_some(), "--time-format"),
        (reads_stamps, "--since"),
    )?;
    require(
        (parts.assumes_sorted, "--assume-sorted"),
        (window.0, "--since"),
    )?;
    require(
        (parts.fields.separator.is_some(), "--separator"),
        (field.0 || condition.0, "--field"),
    )
}

fn require((is_given, option): Use, (is_other_given, other): Use) -> Result<(), Message> {
    if is_given && !is_other_given {
        return Err(message!("{option} needs {other}", option, other));
    }
    Ok(())
}

fn refuse((is_given, option): Use, rivals: &[Use]) -> Result<(), Message> {
    match rivals.iter().find(|rival| is_given && rival.0) {
        Some((_, other)) => Err(incompatible(option, *other)),
        None => Ok(()),
    }
}

pub fn incompatible(option: &str, other: &(impl Filling + ?Sized)) -> Message {
    message!(
        "{option} cannot be used with {other}",
        option,
        other = *other
    )
}
