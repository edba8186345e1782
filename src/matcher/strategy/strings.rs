//! The engine for hashed lists of plain strings.

use super::candidates::Candidates;
use super::engine::{LineEngine, MatchEngine, RawMatch};
use crate::bytes::line_around;
use crate::locale::Case;
use crate::matcher::literal::list::{ScanState, StringSet, Substrings, Tokens, Unit};
use crate::matcher::results::{Failure, Goal, Lines, SearchResult};
use crate::matcher::setup::Setup;
use crate::matcher::view::View;

pub struct StringsPart<'p> {
    index: HashedStrings<'p>,
    /// The strings are in upper case, and so must the text be.
    is_folded: bool,
}

enum HashedStrings<'p> {
    Tokens(Box<Tokens<'p>>),
    Substrings(Box<Substrings<'p>>),
}

pub struct StringsEngine<'e> {
    part: &'e StringsPart<'e>,
    setup: &'e Setup,
    folded: View,
    candidates: Candidates,
    scan: ScanState,
}

impl<'p> StringsPart<'p> {
    pub fn new(set: StringSet<'p>, setup: &Setup) -> Self {
        let mut strings = set.strings;
        if set.ignores_case {
            let mut view = View::default();
            view.fold(&strings, Case::Locale, setup.locale);
            strings = view.text.into();
        }
        let word_locale = (set.unit == Unit::Phrases).then_some(setup.locale);
        let index = if matches!(set.unit, Unit::Lines | Unit::Words) {
            let tokens = Tokens::new(strings, set.unit, setup.locale, setup.terminator);
            HashedStrings::Tokens(Box::new(tokens))
        } else {
            let substrings = Substrings::new(strings, word_locale, &setup.tuning);
            HashedStrings::Substrings(Box::new(substrings))
        };
        let is_folded = set.ignores_case;
        Self { index, is_folded }
    }

    pub fn start<'e>(&'e self, setup: &'e Setup) -> StringsEngine<'e> {
        StringsEngine {
            part: self,
            setup,
            folded: View::default(),
            candidates: Candidates::default(),
            scan: ScanState::default(),
        }
    }
}

impl HashedStrings<'_> {
    fn select(
        &self,
        text: &[u8],
        goal: Goal,
        terminator: u8,
        scan: &mut ScanState,
        lines: &mut Lines,
    ) {
        match self {
            Self::Tokens(tokens) => tokens.select(text, goal, lines),
            Self::Substrings(substrings) => {
                scan.start_text();
                let mut from = 0;
                while !goal.is_met(lines)
                    && let Some(found) = substrings.find(text, from, scan)
                {
                    let line = line_around(text, found.start, terminator);
                    from = line.end;
                    lines.push(line);
                }
            }
        }
    }
}

impl LineEngine for StringsEngine<'_> {
    fn select(&mut self, text: &[u8], goal: Goal, lines: &mut Lines) -> SearchResult {
        let index = &self.part.index;
        let terminator = self.setup.terminator;
        if self.part.is_folded {
            self.folded.fold(text, Case::Locale, self.setup.locale);
            index.select(&self.folded.text, goal, terminator, &mut self.scan, lines);
            self.folded.restore(lines);
        } else {
            index.select(text, goal, terminator, &mut self.scan, lines);
        }
        Ok(())
    }
}

impl MatchEngine for StringsEngine<'_> {
    fn start_text(&mut self, text: &[u8]) {
        self.scan.start_text();
        let mut text = text;
        if self.part.is_folded {
            self.folded.fold(text, Case::Locale, self.setup.locale);
            text = &self.folded.text;
        }
        if let HashedStrings::Tokens(tokens) = &self.part.index {
            tokens.select(text, Goal::ALL, self.candidates.reset());
        }
    }

    #[inline(always)]
    fn find(&mut self, text: &[u8], from: usize) -> Result<Option<RawMatch>, Failure> {
        let part = self.part;
        let setup = self.setup;
        let folded = &self.folded;
        let candidates = &mut self.candidates;
        let scan = &mut self.scan;
        let mut find_in = |text: &[u8], mut from: usize| match &part.index {
            HashedStrings::Substrings(substrings) => substrings.find(text, from, scan),
            HashedStrings::Tokens(tokens) => loop {
                let line = candidates.next(text, from, setup)?;
                if let Some(found) =
                    tokens.find(&text[line.clone()], from.saturating_sub(line.start))
                {
                    return Some(line.start + found.start..line.start + found.end);
                }
                from = line.end + 1;
            },
        };
        let found = if part.is_folded {
            find_in(&folded.text, folded.rewritten(from)).map(|span| folded.original_span(span))
        } else {
            find_in(text, from)
        };
        Ok(found.map(RawMatch::from))
    }
}
