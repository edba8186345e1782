//! What the command line alone says about the hints that could apply.

use std::io::IsTerminal;

use super::appearance::Destination;
use super::flags::{Flags, When};
use super::template::KnownGroups;
use crate::locale::Locale;
use crate::message::{Message, message};
use crate::os;
use crate::output::Offsets;
use crate::output::{Format, Output, Template, TemplateSyntax};
use crate::query::Patterns;
use crate::search::HintClues;
use crate::syntax::{self, Dialect, Mistake, Options};

pub fn clues(
    flags: &Flags,
    patterns: &Patterns,
    output: &Output,
    options: &Options,
    destination: Destination,
) -> HintClues {
    let is_watched = flags.is_for_screen || os::standard_error().is_terminal();
    let about_template =
        || template_hint(flags, output.style.template.as_ref()?, patterns, options);
    let lazy = is_watched
        .then(|| lazy_repeat_hint(flags, patterns, options))
        .flatten();
    let opening_yields_to = lazy.is_some().then_some(Mistake::EscapedBar);
    let opening = if is_watched {
        lazy.or_else(|| empty_pattern_hint(flags, patterns))
            .or_else(about_template)
    } else {
        // A script may mean what it says, but a wrong edit is too costly to pass in silence.
        flags.in_place.then(about_template).flatten()
    };
    let prints_blocks = output.style.offsets == Offsets::Blocks && output.format == Format::Lines;
    HintClues {
        is_watched,
        opening,
        opening_yields_to,
        prints_blocks: prints_blocks && destination != Destination::Terminal,
        ..clues_in_patterns(patterns, options.locale)
    }
}

fn lazy_repeat_hint(flags: &Flags, patterns: &Patterns, options: &Options) -> Option<Message> {
    let shows_matches =
        flags.only_matching || flags.template.is_some() || flags.json || flags.color != When::Never;
    if !shows_matches || options.dialect != Dialect::Extended {
        return None;
    }
    let mut doubtful = patterns.list().iter().filter(|text| text.contains(&b'?'));
    let text = doubtful.find_map(|text| syntax::parse(text, options).ok()?.false_lazy_repeat)?;
    Some(message!("hint: {text} is not lazy here; use -P", text))
}

fn empty_pattern_hint(flags: &Flags, patterns: &Patterns) -> Option<Message> {
    if flags.whole_lines {
        return None;
    }
    let has_empty = |text: &Vec<u8>| match flags.one_pattern {
        true => text.is_empty(),
        false => text.split(|&byte| byte == b'\n').any(<[u8]>::is_empty),
    };
    let hint = || message!("hint: --not has an empty pattern, which matches everywhere");
    empty_line_hint(patterns).or_else(|| flags.forbidden.iter().any(has_empty).then(hint))
}

fn template_hint(
    flags: &Flags,
    template: &Template,
    patterns: &Patterns,
    options: &Options,
) -> Option<Message> {
    let is_for_sed = flags.template_syntax.unwrap_or_default() == TemplateSyntax::Sed;
    let number = template.highest_group();
    // Only Perl's templates have names, and those are checked as they are read.
    let lacks_group =
        || number > 0 && KnownGroups::of(patterns, options).is_ok_and(|known| known.count < number);
    Some(if let Some(text) = template.perl_syntax {
        let text = &text[..];
        message!(
            "hint: {text} is plain text in this template; use --template=perl",
            text
        )
    } else if is_for_sed && lacks_group() {
        message!(
            r"hint: no pattern has a group {number}, so \{number} stands for nothing",
            number
        )
    } else if template.has_bare_ampersand
        && options.dialect == Dialect::Fixed
        && patterns.text.contains(&b'&')
    {
        message!("hint: & in the template is the whole match; use --template=fixed")
    } else if flags.template_count > 1 && patterns.list().iter().nth(1).is_some() {
        message!("hint: only the last --replace counts, and it is used for every pattern")
    } else {
        return None;
    })
}

fn clues_in_patterns(patterns: &Patterns, locale: &Locale) -> HintClues {
    let is_written_in_utf8 = !locale.needs_transcoding() && !patterns.text.is_ascii();
    let text = is_written_in_utf8.then(|| simdutf8::basic::from_utf8(&patterns.text));
    let text = text.and_then(Result::ok);
    let is_accented = |c: char| {
        let mut has_accent = false;
        unicode_normalization::char::decompose_canonical(c, |part| {
            has_accent |= part != c && ('\u{300}'..'\u{370}').contains(&part)
        });
        has_accent
    };
    HintClues {
        odd_pattern_file: patterns.odd_file.clone(),
        is_utf8_beyond_ascii: text.is_some(),
        has_accented_letters: text
            .is_some_and(|text| text.chars().filter(|c| !c.is_ascii()).any(is_accented)),
        ..HintClues::default()
    }
}

/// The hint for an empty line in a file of patterns that has others too.
fn empty_line_hint(patterns: &Patterns) -> Option<Message> {
    let mut files = patterns
        .sources()
        .filter(|(origin, _)| origin.file.is_some() && patterns.block_ends.is_none());
    let at = files.find_map(|(_, span)| {
        let own = &patterns.text[span.clone()];
        let at = if own.starts_with(b"\n") {
            0
        } else {
            memchr::memmem::find(own, b"\n\n")? + 1
        };
        Some(span.start + at)
    })?;
    let hint = message!("hint: an empty line is a pattern too, and matches everywhere; remove it");
    let has_others = patterns.text.iter().any(|&byte| byte != b'\n');
    has_others.then(|| patterns.place(hint.at(at)))
}
