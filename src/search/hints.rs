//! Hints about forms of text that hide matches. They never change the output or the exit status.

use memchr::memchr2_iter;

use super::{Binary, HintClues, Plan};
use crate::input::Head;
use crate::output::{Event, Writer};

const CRLF: &str = "has CRLF line ends, which hide a match; use --crlf";
const CRLF_PATTERNS: &str = "has CRLF line ends, but the input does not; use --crlf";
const ONLY_RETURNS: &str =
    r"lines end in a carriage return alone, so all are one line; pass it through tr '\r' '\n'";
const NOT_UTF8: &str =
    "is not UTF-8, as the pattern is; use --encoding, for example --encoding=windows-1252";
const SEPARATE_ACCENTS: &str =
    "accents are stored as separate marks, unlike those in the pattern; convert it to NFC";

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
    let is_accent = |at: usize| {
        matches!(
            text[at..],
            [0xCC, 0x80..=0xBF, ..] | [0xCD, 0x80..=0xAF, ..]
        )
    };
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
    /// Gives at once any hint that the head is enough for.
    pub fn new(plan: &Plan, name: &[u8], head: Head, is_binary: bool, writer: &mut Writer) -> Self {
        let Some(clues) = &plan.hints else {
            return Self::default();
        };
        match &clues.crlf_pattern_file {
            _ if is_binary || head.0.is_empty() => {}
            _ if head.has_only_returns() => writer.event(hint(name, ONLY_RETURNS)),
            Some(file) if !head.has_crlf() => writer.event(hint(file, CRLF_PATTERNS)),
            _ => {}
        }
        let utf16_label = if is_binary && plan.binary != Binary::Skip {
            head.resembles_utf16()
        } else {
            None
        };
        Self {
            is_on: true,
            utf16_label,
            ..Self::default()
        }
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
        match self.utf16_label {
            Some(label) => Some(hint(
                name,
                &format!("is not UTF-8 but looks like UTF-16; use --encoding={label}"),
            )),
            None if self.is_not_utf8 => Some(hint(name, NOT_UTF8)),
            None => self
                .has_separate_accents
                .then(|| hint(name, SEPARATE_ACCENTS)),
        }
    }
}
