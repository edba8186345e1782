//! The one filter that the walk asks about each operand and entry.

use super::candidate::{Candidate, Refusal};
use super::ignores::{Ignores, Ruling};
use super::selection::Selection;
use crate::input::unpack::Admission;
use crate::locale::Locale;
use crate::os::FileKind;

/// `rule_path` is room for the candidate's path as the ignore rules see it.
pub fn admit(
    selection: &Selection,
    ignores: Option<&Ignores>,
    candidate: &Candidate,
    locale: &Locale,
    rule_path: &mut Vec<u8>,
) -> Result<Admission, Refusal> {
    let admission = selection.admit(candidate, locale)?;
    let overrides = selection.conventions.lets_choices_override();
    if candidate.depth == 0 || overrides && selection.glob_choice(candidate) == Some(true) {
        return Ok(admission);
    }
    let name = candidate.name.to_bytes();
    let is_kept = match ignores.map(|ignores| ignores.ruling(candidate, rule_path)) {
        Some(Ruling::Ignored(..)) if name == b".git" => {
            return Err(Refusal::Nature("it is git's own"));
        }
        Some(Ruling::Ignored(file, rule)) => {
            let [file, rule] = [file, rule].map(String::from_utf8_lossy);
            let words = selection.explains.then(|| format!("{file} has '{rule}'"));
            return Err(Refusal::Rule(words.unwrap_or_default()));
        }
        ruling => matches!(ruling, Some(Ruling::Kept)),
    };
    let has_type = || {
        candidate.kind != FileKind::Directory && selection.types.chooses(name, false) == Some(true)
    };
    if selection.skips_hidden && name.starts_with(b".") && !(overrides && (is_kept || has_type())) {
        return Err(Refusal::Option("--no-hidden"));
    }
    Ok(admission)
}
