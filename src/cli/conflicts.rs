//! The combinations of options that have no meaning.

use super::flags::Flags;
use super::patterns::PatternSource;
use crate::message::Filling;
use crate::message::{Message, message};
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
        ref other => (other.is_some(), "--record"),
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
    let counts_matching = flags.count_by.is_some_and(|key| key != Key::File);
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
    require((!flags.filter.globs.is_empty(), "--pre-glob"), filter)?;
    require((flags.template_syntax.is_some(), "--template"), replace)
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
