//! The hint for a search that selected nothing, if its patterns may not say what was meant.

use super::settings::Settings;
use crate::message::{Message, message};
use crate::syntax::Mistake;

pub fn hint(mistake: Mistake, settings: &Settings) -> Option<Message> {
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
