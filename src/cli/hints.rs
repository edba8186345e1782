//! What the command line alone says about the hints that could apply.

use super::destination::Destination;
use super::flags::{Flags, When};
use super::query::Gathered;
use crate::locale::Locale;
use crate::message::{Message, message};
use crate::output::{Format, Offsets, Output};
use crate::query::Patterns;
use crate::search::HintClues;
use crate::syntax::{self, Dialect, Mistake, Options};

/// `slip` is the hint about the template, if there is one.
pub fn clues(
    flags: &Flags,
    gathered: &Gathered,
    output: &Output,
    slip: Option<Message>,
    destination: Destination,
) -> HintClues {
    let patterns = &gathered.required[0];
    let options = &gathered.syntax;
    let prints_blocks = output.style.offsets == Offsets::Blocks && output.format == Format::Lines;
    let mut pattern_files = std::iter::once(patterns).chain(&gathered.excepted);
    let clues = HintClues {
        odd_pattern_file: pattern_files.find_map(|own| own.odd_file.clone()),
        opening: slip,
        ..clues_in_patterns(patterns, options.locale)
    };
    if !flags.is_watched() {
        return clues;
    }
    let lazy = lazy_repeat_hint(flags, patterns, options);
    HintClues {
        is_watched: true,
        opening_yields_to: lazy.is_some().then_some(Mistake::EscapedBar),
        opening: lazy
            .or_else(|| empty_pattern_hint(flags, patterns))
            .or(clues.opening),
        has_typed_bar: has_typed_bar(&gathered.required),
        may_seek_bytes: options.dialect == Dialect::Perl
            && options.locale.is_utf8()
            && has_high_escape(&patterns.text),
        prints_blocks: prints_blocks && destination != Destination::Terminal,
        ..clues
    }
}

/// Whether an argument has `\|`. In a file of rules it is more likely meant.
fn has_typed_bar(all: &[Patterns]) -> bool {
    all.iter().any(|patterns| {
        let mut typed = patterns
            .sources()
            .filter(|(origin, _)| origin.file.is_none());
        typed.any(|(_, span)| escapes(&patterns.text[span]).any(|rest| rest.starts_with(b"|")))
    })
}

/// Whether a pattern has one of `\x80` to `\xff`, with or without braces.
fn has_high_escape(text: &[u8]) -> bool {
    let is_high = |digits: [u8; 2]| digits.iter().all(u8::is_ascii_hexdigit) && digits[0] >= b'8';
    escapes(text).any(|rest| match *rest {
        [b'x', b'{', high, low, b'}', ..] | [b'x', high, low, ..] => is_high([high, low]),
        _ => false,
    })
}

/// The text after each backslash that is not itself escaped.
fn escapes(mut text: &[u8]) -> impl Iterator<Item = &[u8]> {
    std::iter::from_fn(move || {
        let rest = &text[memchr::memchr(b'\\', text)? + 1..];
        text = rest.get(1..)?;
        Some(rest)
    })
}

fn lazy_repeat_hint(flags: &Flags, patterns: &Patterns, options: &Options) -> Option<Message> {
    let may_paint = flags.color.is_some_and(|when| when != When::Never);
    let shows_matches = flags.only_matching || flags.template.is_some() || flags.json || may_paint;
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
    let has_empty = |text: &Vec<u8>| {
        if flags.one_pattern {
            text.is_empty()
        } else {
            text.split(|&byte| byte == b'\n').any(<[u8]>::is_empty)
        }
    };
    let hint = || message!("hint: --not has an empty pattern, which matches everywhere");
    empty_line_hint(patterns).or_else(|| flags.forbidden.iter().any(has_empty).then(hint))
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
