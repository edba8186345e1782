//! The patterns, planned and ready to be searched for.

use super::analysis::{self, Summary};
use super::backtrack::Programs;
use super::haystack::Haystack;
use super::literal::RequiredLiterals;
use super::plan::Plan;
use super::results::{Found, Goal};
use super::searcher::Searcher;
use super::setup::{Question, Setup};
use super::strategy::{Engines, Part};
use super::tuning::Tuning;
use crate::locale::{Char, Encoding};
use crate::syntax::{self, Node, Options, PatternList};

/// The patterns, compiled. Threads share it, and each has a `Searcher`.
pub struct Matcher<'p> {
    parts: Vec<Part<'p>>,
    tie_breaker: Option<Programs>,
    pub(super) setup: Setup,
    pub(super) patterns: PatternList<'p>,
    pub(super) options: Options<'p>,
    /// In a legacy charset: bytes that every matching line holds. Only such lines are transcoded.
    needle: Option<Vec<u8>>,
    pub summary: Summary,
    /// Offsets are in the whole pattern text.
    pub warnings: Vec<syntax::Error>,
}

impl<'p> Matcher<'p> {
    pub fn new(
        patterns: PatternList<'p>,
        options: &Options<'p>,
        question: Question,
        tuning: Tuning,
    ) -> Result<Self, syntax::Error> {
        let plan = Plan::new(patterns, options, question, tuning)?;
        tuning.trace(|| plan.describe(&RequiredLiterals::of_list(patterns, options, &plan.setup)));
        let setup = plan.setup;
        let parts = Vec::from_iter(plan.parts.into_iter().map(|part| Part::new(part, &setup)));
        let is_legacy = setup.locale.needs_transcoding() && setup.barrier.is_some();
        let encode = |c: Char| setup.locale.encode(char::from_u32(c)?);
        let spell = |chars: Vec<Char>| chars.into_iter().map(encode).collect::<Option<Vec<_>>>();
        let needle = is_legacy
            .then(|| spell(RequiredLiterals::of_list(patterns, options, &setup).longest_string()));
        let needle = needle.flatten().map(|chars| chars.concat());
        Ok(Self {
            needle: needle.filter(|needle| !needle.is_empty()),
            parts,
            tie_breaker: plan.tie_breaker.map(|trees| Programs::new(trees, &setup)),
            setup,
            patterns,
            options: *options,
            summary: plan.summary,
            warnings: plan.warnings,
        })
    }

    /// What any text that has a match must hold, in characters of `encoding`. It is worked out on
    /// each call.
    pub fn required_literals(&self, encoding: Encoding) -> RequiredLiterals {
        let literals = RequiredLiterals::of_list(self.patterns, &self.options, &self.setup);
        // `(*UTF)` gives the patterns an encoding of their own.
        if encoding == self.setup.encoding {
            literals
        } else {
            literals.in_bytes()
        }
    }

    /// If matches cross lines: a matcher of the lines that one may go on from, unless those are most.
    pub fn continued_lines(&self) -> Option<Self> {
        if !self.summary.crosses_lines || self.patterns.text.len() > 1024 {
            return None;
        }
        let of_pattern = |text: &[u8]| {
            let pattern = syntax::parse(text, &self.options).ok()?;
            analysis::continued_lines(&pattern.tree, self.setup.locale)
        };
        let trees: Option<Vec<Node>> = self.patterns.iter().map(of_pattern).collect();
        let (setup, part) = Plan::of_lines(Node::alt(trees?), &self.setup);
        let matcher = Self {
            parts: vec![Part::new(part, &setup)],
            tie_breaker: None,
            needle: None,
            warnings: Vec::new(),
            setup,
            ..*self
        };
        let mut found = Found::default();
        let line = Haystack::from(&b"Some words of a line\n"[..]);
        matcher
            .searcher()
            .search(line, Goal::FIRST, &mut found)
            .ok()?;
        (found.lines.count == 0).then_some(matcher)
    }

    pub fn searcher(&self) -> Searcher<'_> {
        // `[^ -~]` is a fair way to look for a BOM, but `^[^#]` is none, and `.+` must not edit it.
        let may_match_bom = self.summary.spells_bom
            || !self.summary.has_line_start && !self.options.is_for_replacing;
        let engines = Engines::new(&self.parts, self.tie_breaker.as_ref(), &self.setup);
        Searcher::new(engines, &self.setup, may_match_bom, self.needle.as_deref())
    }
}
