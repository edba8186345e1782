//! Tells which patterns of a list match in a short text, without a pass for each.
//!
//! The engines merge and rewrite the patterns, and forget which is which. So this works beside them,
//! on the lines that they select. A hashed pass finds the patterns' keys, which settles most patterns.
//! Each of the others is compiled alone when its key first occurs. A key that is in most lines, as
//! `Mozilla` is among user agents, rules nothing out. Its pattern gets a rarer key if it has one, and is
//! otherwise sought alone in a whole block.

mod candidates;
mod keys;

use std::sync::OnceLock;

pub use candidates::{Candidate, CandidateFinder, Certainty};

use super::compiled::Matcher;
use super::setup::{Question, Setup};
use super::tuning::Tuning;
use crate::syntax::{Multiline, Options, PatternList};
use keys::KeyIndex;

/// The keys are hashed anew only if more than one pattern in so many has a common one.
const PATTERNS_PER_COMMON_KEY: usize = 1000;

/// A matcher's patterns one by one. As a trait it hides their lifetime, which the locks would pin.
pub trait Attribution: Send + Sync {
    /// For one thread.
    fn candidate_finder(&self) -> CandidateFinder<'_>;

    /// The same, but without the keys that are common in the first `sample` that any thread gives.
    fn candidate_finder_for(&self, sample: &[u8]) -> CandidateFinder<'_>;

    /// A matcher of one pattern. `None` if it is too big alone.
    fn single(&self, pattern: u32) -> Option<&Matcher<'_>>;
}

/// Nothing is built until a line is selected.
pub struct LazyKeyIndex<'p> {
    patterns: PatternList<'p>,
    options: Options<'p>,
    setup: Setup,
    /// What the matchers of single patterns are asked.
    question: Question,
    index: OnceLock<KeyIndex>,
    /// Set to `None` if leaving out the common keys would gain too little.
    without_common_keys: OnceLock<Option<KeyIndex>>,
    singles: OnceLock<Vec<Single<'p>>>,
}

type Single<'p> = OnceLock<Option<Box<Matcher<'p>>>>;

impl<'p> LazyKeyIndex<'p> {
    pub fn new(matcher: &Matcher<'p>, question: Question) -> Self {
        let mut options = matcher.options;
        // The plan has found that no pattern crosses a line end.
        if options.is_for_whole_input() && matcher.setup.barrier.is_some() {
            options.multiline = Multiline::LineByLine;
        }
        Self {
            patterns: matcher.patterns,
            options,
            setup: matcher.setup.clone(),
            question,
            index: OnceLock::new(),
            without_common_keys: OnceLock::new(),
            singles: OnceLock::new(),
        }
    }

    fn index(&self) -> &KeyIndex {
        self.index.get_or_init(|| self.new_index(&[], &[]))
    }

    fn new_index(&self, common: &[u32], sample: &[u8]) -> KeyIndex {
        KeyIndex::new(self.patterns, &self.options, &self.setup, common, sample)
    }
}

impl Attribution for LazyKeyIndex<'_> {
    fn candidate_finder(&self) -> CandidateFinder<'_> {
        CandidateFinder::new(self.index(), self.options.coverage, &self.setup)
    }

    fn candidate_finder_for(&self, sample: &[u8]) -> CandidateFinder<'_> {
        let index = self.without_common_keys.get_or_init(|| {
            let common = self.candidate_finder().with_common_keys(sample);
            let repays = common.len() > self.index().spans.len() / PATTERNS_PER_COMMON_KEY;
            repays.then(|| self.new_index(&common, sample))
        });
        let index = index.as_ref().unwrap_or_else(|| self.index());
        CandidateFinder::new(index, self.options.coverage, &self.setup)
    }

    fn single(&self, pattern: u32) -> Option<&Matcher<'_>> {
        let spans = &self.index().spans;
        let compile = || {
            let span = &spans[pattern as usize];
            let list = PatternList::one(&self.patterns.text[span.start..=span.end]);
            let tuning = Tuning {
                trace: None,
                ..self.setup.tuning
            };
            let matcher = Matcher::new(list, &self.options, self.question, tuning);
            matcher.ok().map(Box::new)
        };
        let singles = self
            .singles
            .get_or_init(|| spans.iter().map(|_| OnceLock::new()).collect());
        singles[pattern as usize].get_or_init(compile).as_deref()
    }
}
