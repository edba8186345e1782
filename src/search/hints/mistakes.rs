//! Hints about a command that may not say what was meant. Only a run's first hint is shown, so they
//! are given in the order of their likelihood.

use std::sync::atomic::Ordering::Relaxed;

use crate::message::{Message, message};
use crate::output::{Event, NONE_SELECTED, Writer};
use crate::search::run::Run;
use crate::search::settings::HintClues;
use crate::syntax::Mistake;

/// Gives the hint that needs no search, unless the search may call for a better one.
pub fn before_run(run: &Run, writer: &mut Writer) {
    if let Some(clues) = &run.settings.hints
        && let Some(hint) = &clues.opening
        && !has_rival(run, clues)
    {
        writer.event(Event::Hint(hint.clone()));
    }
}

fn has_rival(run: &Run, clues: &HintClues) -> bool {
    run.summary.mistake.is_some() && run.summary.mistake >= clues.opening_yields_to
}

pub fn after_run(run: &Run, writer: &mut Writer) {
    let Some(clues) = &run.settings.hints else {
        return;
    };
    // Under `-v`, every line has matched.
    let has_no_match =
        run.relay.exit_status() == NONE_SELECTED && run.settings.polarity.selects_matches();
    let mistake = run.summary.mistake.filter(|_| has_no_match);
    let about = |mistake: Option<Mistake>| about_pattern(mistake?, clues);
    let misses_bytes =
        has_no_match && clues.is_watched && run.hint_evidence.has_invalid_text.load(Relaxed);
    let for_bytes = || {
        message!(
            r"hint: in a UTF-8 locale, \x80 to \xff are characters; to find bytes, use LC_ALL=C"
        )
    };
    let for_pattern = about(mistake.filter(|&mistake| mistake != Mistake::LineEnd))
        .or_else(|| misses_bytes.then(for_bytes))
        .or_else(|| about(mistake));
    let for_files = || about_files(run, clues, has_no_match);
    let hint = for_pattern.or_else(|| clues.opening.clone());
    let hint = hint.or_else(|| clues.is_watched.then(for_files)?);
    if let Some(hint) = hint {
        writer.event(Event::Hint(hint));
    }
}

fn about_pattern(mistake: Mistake, clues: &HintClues) -> Option<Message> {
    Some(match mistake {
        Mistake::PerlDigit(text, bracket) => {
            message!("hint: {text} is Perl's; use -P or {bracket}", text, bracket)
        }
        _ if !clues.is_watched => return None,
        Mistake::PlainOperator(text) => message!(
            "hint: {text} is plain text here; use -E to make it an operator",
            text
        ),
        Mistake::PerlSyntax(text) => message!("hint: {text} is Perl's; use -P", text),
        // A program that writes a file of patterns escapes a bar on purpose.
        Mistake::EscapedBar if !clues.has_typed_bar => return None,
        Mistake::EscapedBar => {
            message!(r"hint: \| is a plain bar here; drop the backslash for alternatives")
        }
        Mistake::LineEnd => message!(r"hint: \n matches no line end here; use --multiline"),
    })
}

fn about_files(run: &Run, clues: &HintClues, has_no_match: bool) -> Option<Message> {
    let evidence = &run.walk_evidence;
    let misses_packed = if has_no_match {
        run.hint_evidence.has_met_packed()
    } else {
        run.hint_evidence.has_packed_rotation()
    };
    Some(
        if let Some(glob) = evidence.idle_glob(&run.settings.selection) {
            message!(
                "hint: {glob} matched nothing, since that option sees only names and no braces; use --glob",
                glob = glob.to_bytes()
            )
        } else if let Some(option) = evidence.option_that_left_nothing() {
            message!("hint: no file was searched, because of {option}", option)
        } else if misses_packed {
            message!("hint: compressed files were not opened; use --decompress")
        } else if clues.prints_blocks {
            message!("hint: -b counts blocks of 512 bytes; use --byte-offset for bytes")
        } else {
            return None;
        },
    )
}
