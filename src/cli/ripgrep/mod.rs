//! ripgrep's command line, resolved into the same flags as grep's.
//!
//! `table` has the options and `words` reads them. `apply` says what each does, and `defaults` what
//! follows from all of them together.

mod apply;
mod defaults;
mod palette;
mod reading;
mod table;
mod words;

pub use defaults::{adjust_settings, adjust_style};
pub use reading::choose_syntax;

use super::flags::Flags;
use super::{Destination, Request};
use crate::message::Message;
use apply::Choices;
pub use apply::Extras;
use words::Word;

/// Callers look for these words before a fault in a pattern.
pub const FAULT_OPENING: &str = "regex parse error";
const VERSION: &str = concat!(
    "ripgrep 15.2.0 (compatible; posix-grep ",
    env!("CARGO_PKG_VERSION"),
    ")\n"
);

#[inline(never)]
pub fn parse(words: &[&[u8]], destination: fn() -> Destination) -> Result<Request, Message> {
    let given = words::read(words)?;
    let is_opt_out = |word: &Word| matches!(word, Word::Option(used) if used.name == "no-config");
    let is_configured = !given.iter().any(is_opt_out);
    let configuration = is_configured.then(words::configuration).unwrap_or_default();
    let configured = words::read(&Vec::from_iter(configuration.iter().map(Vec::as_slice)))?;

    let mut flags = Flags::default();
    let mut choices = Choices::default();
    let mut operands = Vec::new();
    for word in configured.iter().chain(&given) {
        match word {
            Word::Operand(operand) => operands.push(operand.clone()),
            Word::Option(used) => choices.apply(&mut flags, used.name, used.is_on, &used.value)?,
            Word::Own(spec, value) => spec.apply(&mut flags, value)?,
        }
    }
    if flags.version {
        return Ok(Request::Print(
            [VERSION, "\nfeatures:+pcre2\n"].concat().into(),
        ));
    } else if flags.help {
        return Ok(Request::Print(table::help()));
    } else if let Some(text) = choices.document.take() {
        return Ok(Request::Print(text));
    }
    let destination = destination();
    flags.is_for_screen = destination == Destination::Screen;
    defaults::settle(&mut flags, choices, &mut operands, destination)?;
    let spell = |word: Word| match word {
        Word::Operand(_) => None,
        Word::Option(used) => Some(used.spelled),
        Word::Own(spec, value) => Some(spec.spelled(&value)),
    };
    let spelled = || given.into_iter().filter_map(spell).collect();
    super::request(flags, operands, spelled, || destination)
}
