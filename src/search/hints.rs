//! Hints about forms of text that hide matches. They never change the output or the exit status.

use memchr::{memchr, memchr2_iter};

use super::settings::{Binary, HintClues, PatternFileForm, Settings};
use super::shared::SharedSearch;
use crate::bytes::{line_end, line_start};
use crate::input::{Container, EscapeStripper, HEAD_BYTES, Head, Rewrite, foreign_format};
use crate::matcher::{Found, Goal, Lines, Reading};
use crate::message::{Message, message};
use crate::output::{Event, Writer};
use crate::query::QuerySearcher;

/// A second look at a longer line would slow the search too much.
const LONG_LINE: usize = 1 << 20;

/// What may explain that an input has no match, the least likely first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Cause {
    SeparateAccents,
    InvalidByte,
    NotUtf8,
    Escapes,
    Packed,
    /// It is in this format, which we cannot read.
    Foreign(&'static str),
    /// It has this label.
    UnmarkedUtf16(&'static str),
    Decoded,
}

impl Cause {
    fn hint(self, name: &[u8]) -> Message {
        match self {
            Self::SeparateAccents => message!(
                "{name}: hint: accents are stored as separate marks, unlike those in the pattern; convert it to NFC",
                name = name
            ),
            Self::NotUtf8 => message!(
                "{name}: hint: is not UTF-8, as the pattern is; use --encoding, for example --encoding=windows-1252",
                name = name
            ),
            Self::InvalidByte => message!(
                "{name}: hint: is not UTF-8, which hides a match; use --encoding, for example --encoding=windows-1252",
                name = name
            ),
            Self::Escapes => message!(
                "{name}: hint: has colour codes, which hide a match; use --ansi",
                name = name
            ),
            Self::Packed => message!("{name}: hint: is compressed; use --decompress", name = name),
            Self::Foreign(format) => message!(
                "{name}: hint: is in {format} format, which may hide its text; use --pre with a program that prints it",
                name = name,
                format = format
            ),
            Self::UnmarkedUtf16(label) => message!(
                "{name}: hint: is not UTF-8 but looks like UTF-16; use --encoding={label}",
                name = name,
                label = label
            ),
            Self::Decoded => message!(
                "{name}: hint: was read as UTF-16 or UTF-32, which hides a match in its bytes; use -U",
                name = name
            ),
        }
    }
}

fn lone_returns(name: &[u8]) -> Message {
    message!(
        r"{name}: hint: lines end in a carriage return alone, so all are one line; pass it through tr '\r' '\n'",
        name = name
    )
}

/// The hint for a file of patterns, if the `head` of an input shows that it was saved otherwise.
fn pattern_file_hint(name: &[u8], oddity: PatternFileForm, head: Head) -> Option<Message> {
    // The head may end inside a character.
    let is_utf8 = || {
        simdutf8::compat::from_utf8(head.0)
            .map_or_else(|error| error.error_len().is_none(), |_| true)
    };
    match oddity {
        _ if head.0.is_empty() => None,
        PatternFileForm::LoneReturns if memchr(b'\r', head.0).is_none() => Some(lone_returns(name)),
        PatternFileForm::Crlf if !head.has_crlf() => Some(message!(
            "{name}: hint: has CRLF line ends, but the input does not; use --crlf",
            name = name
        )),
        PatternFileForm::NotUtf8 if !head.0.is_ascii() && is_utf8() => Some(message!(
            "{name}: hint: is not UTF-8, as the input is; convert it with iconv",
            name = name
        )),
        PatternFileForm::LoneReturns | PatternFileForm::Crlf | PatternFileForm::NotUtf8 => None,
    }
}

/// What a block shows that may explain a missed match.
#[derive(Clone, Copy, Default)]
pub struct HintEvidence {
    /// The start of the first line that only its final carriage return keeps from matching.
    spoiled_by_return: Option<usize>,
    cause: Option<Cause>,
}

/// Looks in one block for the forms that could have hidden a match, if the patterns are of a kind
/// to mind.
pub struct HintDetector<'s, 'r> {
    pub shared: &'s SharedSearch,
    pub clues: &'s HintClues,
    pub searcher: &'s mut QuerySearcher<'r>,
    pub text: &'s [u8],
    /// Where the text is in the input.
    pub offset: u64,
    pub reading: Reading,
    /// The head has an escape byte.
    pub has_escape: bool,
    pub is_decoded: bool,
}

impl HintDetector<'_, '_> {
    /// The block has the `matching` lines.
    pub fn examine(&mut self, matching: &Lines, input_has_match: bool) -> HintEvidence {
        let lacks_match = !input_has_match && matching.count == 0;
        HintEvidence {
            spoiled_by_return: self.spoiled_by_return(matching),
            cause: if lacks_match { self.cause() } else { None },
        }
    }

    fn spoiled_by_return(&mut self, matching: &Lines) -> Option<usize> {
        let summary = self.shared.summary;
        if self.reading.crlf || !summary.minds_line_end || summary.spells_return {
            return None;
        }
        // An input that is searched whole is one long block, and a pass over it would slow a search
        // that has matches.
        let examined = if summary.crosses_lines && matching.count > 0 {
            Head::of(self.text).0
        } else {
            self.text
        };
        memchr(b'\r', examined)?;
        let mut found = Found::default();
        // A failure here only costs the hint.
        let _ = self.searcher.search(
            self.text,
            Reading {
                crlf: true,
                ..self.reading
            },
            Goal::ALL,
            &mut found,
        );
        found.lines.first_outside(matching)
    }

    fn cause(&mut self) -> Option<Cause> {
        let text = self.text;
        // The combining marks U+0300 to U+036F.
        let is_accent = |at: usize| {
            matches!(
                text[at..],
                [0xCC, 0x80..=0xBF, ..] | [0xCD, 0x80..=0xAF, ..]
            )
        };
        if self.has_escape && self.matches_without_escapes() {
            Some(Cause::Escapes)
        } else if self.clues.is_utf8_beyond_ascii && simdutf8::basic::from_utf8(text).is_err() {
            Some(Cause::NotUtf8)
        } else if self.clues.has_accented_letters && memchr2_iter(0xCC, 0xCD, text).any(is_accent) {
            Some(Cause::SeparateAccents)
        } else {
            self.matches_over_invalid_bytes()
                .then_some(Cause::InvalidByte)
        }
    }

    /// The lines of the block that start in the head, but for a last one that is very long.
    fn head_lines(&self) -> &[u8] {
        let len = ((HEAD_BYTES as u64).saturating_sub(self.offset) as usize).min(self.text.len());
        if len == 0 {
            return &[];
        }
        let near = &self.text[..self.text.len().min(len + LONG_LINE)];
        &near[..line_start(near, line_end(near, len - 1, b'\n'), b'\n')]
    }

    fn matches_without_escapes(&mut self) -> bool {
        let mut stripped = Vec::new();
        EscapeStripper::new(b'\n')
            .rewrite(self.head_lines(), &mut stripped)
            .is_ok()
            && self.searcher.has_match(&stripped, self.reading)
    }

    /// A dot or a negated bracket takes the replacement character, as it would have taken the
    /// letter that was meant.
    fn matches_over_invalid_bytes(&mut self) -> bool {
        if !self.shared.summary.has_negation
            || !self.shared.settings.locale.is_utf8()
            || self.is_decoded
        {
            return false;
        }
        let lines = self.head_lines();
        if simdutf8::basic::from_utf8(lines).is_ok() {
            return false;
        }
        let mut mended = Vec::new();
        for chunk in lines.utf8_chunks() {
            mended.extend(chunk.valid().bytes());
            mended.extend("\u{FFFD}".repeat(chunk.invalid().len()).bytes());
        }
        self.searcher.has_match(&mended, self.reading)
    }
}

/// Gathers the evidence about one input.
#[derive(Default)]
pub struct InputHints {
    is_on: bool,
    cause: Option<Cause>,
}

impl InputHints {
    /// Gives at once any hint that the head is enough for.
    pub fn new(
        settings: &Settings,
        name: &[u8],
        head: Head,
        first_nul: Option<u64>,
        writer: &mut Writer,
    ) -> Self {
        let Some(clues) = &settings.hints else {
            return Self::default();
        };
        let mut cause = None;
        if first_nul.is_some() {
            if settings.binary != Binary::Skip {
                cause = head.resembles_utf16().map(Cause::UnmarkedUtf16);
            }
        } else if head.has_only_returns() {
            writer.event(Event::Hint(lone_returns(name)));
        } else if let Some((file, oddity)) = &clues.odd_pattern_file
            && let Some(hint) = pattern_file_hint(file, *oddity, head)
        {
            writer.event(Event::Hint(hint));
        }
        Self { is_on: true, cause }
    }

    /// For an operand, which someone meant to be searched.
    pub fn notice_container(&mut self, head: Head) {
        // A tar archive's text is searched as it is.
        if Container::recognise(head.0).is_some_and(|container| container != Container::Tar) {
            self.cause = Some(Cause::Packed);
        } else if let Some(format) = foreign_format(head.0) {
            self.cause = Some(Cause::Foreign(format));
        }
    }

    /// Notes a block, of which the lines before `end` count.
    pub fn block(
        &mut self,
        name: &[u8],
        hint_evidence: HintEvidence,
        end: usize,
        writer: &mut Writer,
    ) {
        self.cause = self.cause.max(hint_evidence.cause);
        if self.is_on && hint_evidence.spoiled_by_return.is_some_and(|at| at < end) {
            self.is_on = false;
            writer.event(Event::Hint(message!(
                "{name}: hint: has CRLF line ends, which hide a match; use --crlf",
                name = name
            )));
        }
    }

    /// Gives the hint for an input that ended without a match.
    pub fn unmatched(
        &self,
        name: &[u8],
        matches_undecoded: impl FnOnce() -> bool,
        writer: &mut Writer,
    ) {
        if !self.is_on {
            return;
        }
        let cause = matches_undecoded().then_some(Cause::Decoded).or(self.cause);
        if let Some(cause) = cause {
            writer.event(Event::Hint(cause.hint(name)));
        }
    }
}
