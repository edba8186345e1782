//! Hints about forms of text that hide matches. They never change the output or the exit status.

use memchr::memchr2_iter;

use super::{Binary, HintClues, Plan};
use crate::input::Head;
use crate::output::Event;

const CRLF: &str = "has CRLF line ends, which hide a match; use --crlf";

/// What a block shows that may explain a missed match.
#[derive(Clone, Copy, Default)]
pub struct Suspicions {
    /// The start of the first line that only its final carriage return keeps from matching.
    pub spoiled_by_return: Option<usize>,
    pub is_not_utf8: bool,
    pub has_separate_accents: bool,
}

fn hint(name: &[u8], text: &str) -> Event {
    Event::Hint([name, b": hint: ", text.as_bytes()].concat())
}

pub fn examine(text: &[u8], clues: &HintClues, plan: &Plan) -> Suspicions {
    // The combining marks U+0300 to U+036F.
    let is_accent =
        |at: usize| matches!(text[at..], [0xCC, 0x80..=0xBF, ..] | [0xCD, 0x80..=0xAF, ..]);
    Suspicions {
        spoiled_by_return: None,
        is_not_utf8: clues.is_utf8_beyond_ascii
            && plan.decoding.charset.is_none()
            && simdutf8::basic::from_utf8(text).is_err(),
        has_separate_accents: clues.has_accented_letters
            && memchr2_iter(0xCC, 0xCD, text).any(is_accent),
    }
}

/// Gathers the evidence about one input.
#[derive(Default)]
pub struct Hinter {
    is_on: bool,
    utf16_label: Option<&'static str>,
    is_not_utf8: bool,
    has_separate_accents: bool,
}

impl Hinter {
    /// Also returns the hint that the head is enough for.
    pub fn new(plan: &Plan, name: &[u8], head: Head, is_binary: bool) -> (Self, Option<Event>) {
        let Some(clues) = &plan.hints else { return Default::default() };
        if is_binary {
            let utf16_label =
                if plan.binary == Binary::Skip { None } else { head.resembles_utf16() };
            return (Self { is_on: true, utf16_label, ..Self::default() }, None);
        }
        let event = match &clues.crlf_pattern_file {
            _ if head.has_only_returns() => Some(hint(
                name,
                r"lines end in a carriage return alone, so all are one line; pass it through tr '\r' '\n'",
            )),
            Some(file) if !head.0.is_empty() && !head.has_crlf() => {
                Some(hint(file, "has CRLF line ends, but the input does not; use --crlf"))
            }
            _ => None,
        };
        (Self { is_on: true, ..Self::default() }, event)
    }

    /// Notes a block, of which the lines before `end` count.
    pub fn block(&mut self, name: &[u8], suspicions: Suspicions, end: usize) -> Option<Event> {
        self.is_not_utf8 |= suspicions.is_not_utf8;
        self.has_separate_accents |= suspicions.has_separate_accents;
        let is_spoiled = self.is_on && suspicions.spoiled_by_return.is_some_and(|at| at < end);
        self.is_on &= !is_spoiled;
        is_spoiled.then(|| hint(name, CRLF))
    }

    /// The hint for an input that ended without a match.
    pub fn unmatched(&self, name: &[u8]) -> Option<Event> {
        let text = match self.utf16_label {
            Some(label) => format!("is not UTF-8 but looks like UTF-16; use --encoding={label}"),
            None if self.is_not_utf8 => "is not UTF-8, as the pattern is; use --encoding, for example --encoding=windows-1252".to_owned(),
            None if self.has_separate_accents => "accents are stored as separate marks, unlike those in the pattern; normalise the text to NFC".to_owned(),
            None => return None,
        };
        Some(hint(name, &text))
    }
}
