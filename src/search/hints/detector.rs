//! Looks in a block for the forms of text that could have hidden a match.

use memchr::{memchr, memchr2_iter};

use super::causes::Cause;
use crate::bytes::{line_end, line_start};
use crate::input::{EscapeStripper, HEAD_BYTES, Head, Rewrite};
use crate::matcher::{Found, Goal, Haystack, Lines};
use crate::query::QuerySearcher;
use crate::search::plan::InputPlan;
use crate::search::run::Run;
use crate::search::settings::HintClues;

/// A second look at a longer line would slow the search too much.
const LONG_LINE: usize = 1 << 20;

/// What a block shows that may explain a missed match.
#[derive(Clone, Copy, Default)]
pub struct HintEvidence {
    /// The start of the first line whose final carriage return hides a match from some pattern.
    pub spoiled_by_return: Option<usize>,
    pub cause: Option<Cause>,
    /// The block is the whole input and is selected, and no line of it starts a record.
    pub is_one_record: bool,
}

/// Examines one block, for only those forms of text that the patterns would mind.
pub struct HintDetector<'s, 'r> {
    pub run: &'s Run<'s>,
    pub clues: &'s HintClues,
    pub searcher: &'s mut QuerySearcher<'r>,
    pub text: Haystack<'s>,
    /// Where the text is in the input.
    pub offset: u64,
    pub is_last: bool,
    pub plan: &'s InputPlan,
}

impl HintDetector<'_, '_> {
    /// The block has the `matching` lines.
    pub fn examine(&mut self, matching: &Lines, input_has_match: bool) -> HintEvidence {
        let lacks_match = !input_has_match && matching.count == 0;
        HintEvidence {
            spoiled_by_return: self.spoiled_by_return(matching),
            cause: if lacks_match { self.cause() } else { None },
            is_one_record: self.clues.is_watched && self.is_one_record(matching),
        }
    }

    fn is_one_record(&self, matching: &Lines) -> bool {
        let is_whole_input = self.offset == 0 && self.is_last && !self.text.is_empty();
        is_whole_input
            && self.run.settings.polarity.selects(matching.count > 0)
            && self.plan.query(self.run).lacks_record_start(self.text)
    }

    fn spoiled_by_return(&mut self, matching: &Lines) -> Option<usize> {
        let summary = self.run.summary;
        if self.text.crlf || !summary.minds_line_end || summary.spells_return {
            return None;
        }
        // An input that is searched whole is one long block, and a pass over it would slow a search
        // that has matches.
        let examined = if summary.crosses_lines && matching.count > 0 {
            Head::of(&self.text).0
        } else {
            &self.text
        };
        memchr(b'\r', examined)?;
        let mut found = Found::default();
        // A failure here only costs the hint.
        let mut text = self.text;
        text.crlf = true;
        let _ = self.searcher.search(text, Goal::ALL, &mut found);
        // A hidden match of `--not`, `--except` or `--record` can select a line too many.
        let query = &self.run.settings.query;
        let may_select_more =
            !query.forbidden.is_empty() || query.excepted.is_some() || query.records.is_some();
        let surplus = may_select_more
            .then(|| matching.first_outside(&found.lines))
            .flatten();
        found
            .lines
            .first_outside(matching)
            .into_iter()
            .chain(surplus)
            .min()
    }

    fn cause(&mut self) -> Option<Cause> {
        let text = self.text.bytes;
        // The combining marks U+0300 to U+036F.
        let is_accent = |at: usize| {
            matches!(
                text[at..],
                [0xCC, 0x80..=0xBF, ..] | [0xCD, 0x80..=0xAF, ..]
            )
        };
        let clues = self.clues;
        if self.plan.has_escape && self.matches_without_escapes() {
            Some(Cause::Escapes)
        } else if clues.is_utf8_beyond_ascii && simdutf8::basic::from_utf8(text).is_err() {
            Some(Cause::NotUtf8)
        } else if clues.has_accented_letters && memchr2_iter(0xCC, 0xCD, text).any(is_accent) {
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
        let result = EscapeStripper::new(b'\n').rewrite(self.head_lines(), &mut stripped);
        result.is_ok() && self.searcher.has_match(self.text.with_bytes(&stripped))
    }

    /// A dot or a negated bracket takes the replacement character, as it would have taken the
    /// letter that was meant.
    fn matches_over_invalid_bytes(&mut self) -> bool {
        let is_utf8 = self.run.settings.locale.is_utf8();
        if !self.run.summary.has_negation || !is_utf8 || self.plan.is_decoded {
            return false;
        }
        let lines = self.head_lines();
        if lines.is_ascii() || simdutf8::basic::from_utf8(lines).is_ok() {
            return false;
        }
        let mut mended = Vec::new();
        for chunk in lines.utf8_chunks() {
            mended.extend(chunk.valid().bytes());
            mended.extend("\u{FFFD}".repeat(chunk.invalid().len()).bytes());
        }
        self.searcher.has_match(self.text.with_bytes(&mended))
    }
}
