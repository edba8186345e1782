//! `--preserve-case`: writes a replacement in the style of its match.
//!
//! ```text
//! new_id for    OLD_NAME  oldName  Old-Name  Old
//!     gives     NEW_ID    newId    New-Id    New_id
//! ```

use crate::bytes::Span;
use crate::locale::{LetterCase, Locale};

pub struct Restyler<'r> {
    pub locale: &'r Locale,
    pub is_utf8: bool,
}

/// A word, and the cases of its letters.
struct Word {
    span: Span,
    cases: Vec<LetterCase>,
}

impl Restyler<'_> {
    /// The case of the first character of `text`, and its length.
    fn case_of(&self, text: &[u8]) -> (Option<LetterCase>, usize) {
        let (mut upper, mut lower) = (Vec::new(), Vec::new());
        let Self { locale, is_utf8 } = *self;
        let len = locale.push_in_case(LetterCase::Upper, text, is_utf8, &mut upper);
        locale.push_in_case(LetterCase::Lower, text, is_utf8, &mut lower);
        let case = if lower == text[..len] {
            LetterCase::Lower
        } else {
            LetterCase::Upper
        };
        ((upper != lower).then_some(case), len)
    }

    /// Cuts at `_`, `-` and capitals. Of several capitals, the last goes with the small letters after it.
    fn words(&self, text: &[u8]) -> Vec<Word> {
        let mut words: Vec<Word> = Vec::new();
        let mut at = 0;
        while at < text.len() {
            let (case, len) = self.case_of(&text[at..]);
            let precedes_small = at + len < text.len()
                && self.case_of(&text[at + len..]).0 == Some(LetterCase::Lower);
            let follows = |&before: &LetterCase| before == LetterCase::Lower || precedes_small;
            let is_capital = case == Some(LetterCase::Upper);
            let starts_word = |last: &Word| is_capital && last.cases.last().is_some_and(follows);
            match words.last_mut() {
                _ if b"_-".contains(&text[at]) => {}
                Some(last) if last.span.end == at && !starts_word(last) => {
                    last.span.end += len;
                    last.cases.extend(case);
                }
                _ => words.push(Word {
                    span: at..at + len,
                    cases: Vec::from_iter(case),
                }),
            }
            at += len;
        }
        words
    }

    /// `None` leaves a case as it is.
    fn push(
        &self,
        mut text: &[u8],
        mut first: Option<LetterCase>,
        rest: Option<LetterCase>,
        out: &mut Vec<u8>,
    ) {
        while !text.is_empty()
            && let Some(case) = first.take().or(rest)
        {
            text = &text[self.locale.push_in_case(case, text, self.is_utf8, out)..];
        }
        out.extend_from_slice(text);
    }

    pub fn restyle(&self, replacement: &[u8], matched: &[u8], out: &mut Vec<u8>) {
        let (upper, lower) = (Some(LetterCase::Upper), Some(LetterCase::Lower));
        let models = self.words(matched);
        let mut cases = models.iter().flat_map(|word| &word.cases).peekable();
        let is_upper = cases.peek().is_some() && cases.all(|&case| case == LetterCase::Upper);
        let first_case = |word: &Word| word.cases.first().copied();
        let [first, second, ..] = &models[..] else {
            let first = upper.filter(|_| models.first().and_then(first_case) == upper);
            return self.push(replacement, first, upper.filter(|_| is_upper), out);
        };
        let words = self.words(replacement);
        // Signs at the ends of the replacement, as in `_private`, stay.
        out.extend_from_slice(&replacement[..words.first().map_or(0, |word| word.span.start)]);
        for (index, word) in words.iter().enumerate() {
            if index > 0 {
                out.extend_from_slice(&matched[first.span.end..second.span.start]);
            }
            let model = if index == 0 { first } else { second };
            let (text, rest) = (
                &replacement[word.span.clone()],
                if is_upper { upper } else { lower },
            );
            self.push(text, first_case(model), rest, out);
        }
        out.extend_from_slice(&replacement[words.last().map_or(0, |word| word.span.end)..]);
    }
}
