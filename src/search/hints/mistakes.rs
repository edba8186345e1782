//! Hints about a command that may not say what was meant.

use crate::message::{Message, message};
use crate::output::{Event, NONE_SELECTED, Writer};
use crate::search::run::Run;
use crate::search::settings::Settings;
use crate::syntax::Mistake;

/// Gives the hint that needs no search.
pub fn before_run(run: &Run, writer: &mut Writer) {
    if let Some(hint) = run
        .settings
        .hints
        .as_ref()
        .and_then(|clues| clues.opening.clone())
    {
        writer.event(Event::Hint(hint));
    }
}

/// Gives the hint for a search that selected nothing.
pub fn after_run(run: &Run, writer: &mut Writer) {
    if run.relay.exit_status() == NONE_SELECTED
        && let Some(hint) = run
            .summary
            .mistake
            .and_then(|mistake| hint(mistake, run.settings))
    {
        writer.event(Event::Hint(hint));
    }
}

fn hint(mistake: Mistake, settings: &Settings) -> Option<Message> {
    // Under `-v`, every line has matched.
    let clues = settings.hints.as_ref().filter(|_| !settings.is_inverted)?;
    Some(match mistake {
        Mistake::PerlDigit(escape, bracket) => message!(
            "hint: {text} is Perl's; use -P or {bracket}",
            text = escape,
            bracket = bracket
        ),
        _ if !clues.is_watched => return None,
        Mistake::PerlSyntax(text) => message!("hint: {text} is Perl's; use -P", text = text),
        Mistake::EscapedBar => {
            message!(r"hint: \| is a plain bar here; drop the backslash for alternatives")
        }
        Mistake::PlainOperator(text) => message!(
            "hint: {text} is plain text here; use -E to make it an operator",
            text = text
        ),
    })
}
