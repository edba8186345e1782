//! One thread's search for the keys of a list. Its memory follows the list, and not the text.

use super::keys::{BYTES_PER_TRY, KeyIndex, LONGEST_KEY};
use crate::bytes::Span;
use crate::matcher::haystack::Haystack;
use crate::matcher::results::Positions;
use crate::matcher::setup::Setup;
use crate::matcher::strategy::HashedSearch;
use crate::matcher::view::View;
use crate::syntax::{Assertion, Boundary, Coverage, Word};

/// A long text is folded so much at a time. The pieces overlap by a key of the longest characters.
const PIECE_BYTES: usize = 256 << 10;
const OVERLAP_BYTES: usize = 4 * (LONGEST_KEY + 1);

/// What is known of a pattern in a text, from the least to the most.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Certainty {
    /// Only its own matcher can tell.
    MayMatch,
    Matches,
    /// The pattern matches, and is a plain string.
    StringMatches,
}

#[derive(Clone, Copy)]
pub struct Candidate {
    pub pattern: u32,
    pub certainty: Certainty,
}

/// The patterns that have been met in the current text.
struct Met {
    by_pattern: Vec<Option<Certainty>>,
    patterns: Vec<u32>,
    /// How many of them are sure to match.
    sure_count: usize,
}

impl Met {
    fn is_sure(&self, pattern: u32) -> bool {
        self.by_pattern[pattern as usize] >= Some(Certainty::Matches)
    }

    fn add(&mut self, pattern: u32, certainty: Certainty) {
        self.sure_count += usize::from(certainty >= Certainty::Matches && !self.is_sure(pattern));
        let known = &mut self.by_pattern[pattern as usize];
        if known.is_none() {
            self.patterns.push(pattern);
        }
        *known = Some(certainty).max(*known);
    }

    fn is_complete(&self) -> bool {
        self.sure_count == self.by_pattern.len()
    }
}

pub struct CandidateFinder<'f> {
    index: &'f KeyIndex,
    coverage: Coverage,
    setup: &'f Setup,
    rule_searches: Vec<HashedSearch<'f>>,
    met: Met,
    view: View,
    marks: Positions,
}

impl<'f> CandidateFinder<'f> {
    pub(super) fn new(index: &'f KeyIndex, coverage: Coverage, setup: &'f Setup) -> Self {
        let rules = index.rules.iter();
        Self {
            index,
            coverage,
            setup,
            rule_searches: rules
                .map(|rules| HashedSearch::new(&rules.hashed, setup))
                .collect(),
            met: Met {
                by_pattern: vec![None; index.spans.len()],
                patterns: Vec::new(),
                sure_count: 0,
            },
            view: View::default(),
            marks: Positions::default(),
        }
    }

    /// The patterns that `find` knows nothing of.
    pub fn keyless(&self) -> &'f [u32] {
        &self.index.keyless
    }

    /// The patterns whose keys are so common in `sample` that trying them there would take longer
    /// than a search of all of it.
    pub(super) fn with_common_keys(&mut self, sample: &[u8]) -> Vec<u32> {
        let index = self.index;
        let mut tries = vec![0_u32; index.spans.len()];
        self.marks.reset(sample.len());
        for (search, rules) in self.rule_searches.iter_mut().zip(&index.rules) {
            search.each_key(sample, &mut self.marks, |branch, _| {
                tries[rules.owners[branch] as usize] += 1
            });
        }
        let folded = self.view.folded(sample, index.case, self.setup.locale);
        index.keys.each_occurrence(folded, |key, _| {
            let owner = index.owners[key];
            tries[owner.pattern as usize] += u32::from(!owner.is_whole);
            None
        });
        let is_common =
            |&pattern: &u32| tries[pattern as usize] as usize > sample.len() / BYTES_PER_TRY;
        (0..tries.len() as u32).filter(is_common).collect()
    }

    /// Adds to `candidates` the other patterns that may match in `text`, and puts all in their order.
    pub fn find(&mut self, text: Haystack, candidates: &mut Vec<Candidate>) {
        for candidate in &*candidates {
            self.met.add(candidate.pattern, candidate.certainty);
        }
        self.find_keys(text);
        self.find_rules(text);
        let met = &mut self.met;
        met.patterns.sort_unstable();
        met.sure_count = 0;
        candidates.clear();
        candidates.extend(met.patterns.drain(..).filter_map(|pattern| {
            let certainty = met.by_pattern[pattern as usize].take()?;
            Some(Candidate { pattern, certainty })
        }));
    }

    /// The first pattern that is a plain string, and spells all of `matched`.
    pub fn string_equal_to(&mut self, matched: &[u8]) -> Option<u32> {
        let index = self.index;
        if matched.len() > OVERLAP_BYTES {
            return None;
        }
        let matched = self.view.folded(matched, index.case, self.setup.locale);
        let mut first: Option<u32> = None;
        index.keys.each_occurrence(matched, |key, span| {
            let owner = index.owners[key];
            if owner.is_whole && span.len() == matched.len() {
                first = Some(first.unwrap_or(u32::MAX).min(owner.pattern));
            }
            (span.start > 0).then_some(usize::MAX)
        });
        first
    }

    fn find_keys(&mut self, text: Haystack) {
        let Self {
            index,
            coverage,
            setup,
            ..
        } = *self;
        if index.owners.is_empty() {
            return;
        }
        // Otherwise a key's place, or what stands beside it, is not as the engines would see it.
        let is_simple = text.is_ascii()
            || index.case.is_none()
                && coverage == Coverage::Anywhere
                && text.bom_len == 0
                && !setup.locale.needs_transcoding();
        for start in (0..text.len()).step_by(PIECE_BYTES) {
            let piece = &text[start..text.len().min(start + PIECE_BYTES + OVERLAP_BYTES)];
            let piece = self.view.folded(piece, index.case, setup.locale);
            let met = &mut self.met;
            index.keys.each_occurrence(piece, |key, span| {
                let owner = index.owners[key];
                let span = start + span.start..start + span.end;
                let is_decidable = owner.is_whole && is_simple && setup.barrier.is_some();
                match is_decidable
                    .then(|| covers(text, span, coverage, setup))
                    .flatten()
                {
                    Some(true) => met.add(owner.pattern, Certainty::StringMatches),
                    Some(false) => {}
                    None => met.add(owner.pattern, Certainty::MayMatch),
                }
                met.is_complete().then_some(usize::MAX)
            });
            if met.is_complete() {
                return;
            }
        }
    }

    fn find_rules(&mut self, text: Haystack) {
        if self.rule_searches.is_empty() {
            return;
        }
        let mut lines = text.bytes;
        if text.crlf {
            self.view.strip_returns(lines, self.setup.terminator);
            lines = &self.view.text;
        }
        self.marks.reset(lines.len());
        for (search, rules) in self.rule_searches.iter_mut().zip(&self.index.rules) {
            search.each_key(lines, &mut self.marks, |branch, confirm| {
                let pattern = rules.owners[branch];
                // What a byte-order mark does to a match is for a matcher to say.
                if text.bom_len > 0 {
                    self.met.add(pattern, Certainty::MayMatch);
                } else if !self.met.is_sure(pattern) && confirm() {
                    self.met.add(pattern, Certainty::Matches);
                }
            });
        }
    }
}

/// Whether a plain string that is found at `span` of a line matches. `None` if it takes a matcher to
/// say.
fn covers(line: Haystack, span: Span, coverage: Coverage, setup: &Setup) -> Option<bool> {
    let holds = |boundary: Boundary, at: usize| {
        Assertion::Word(Word::Ascii, boundary).holds_at(&line, at, setup.locale)
    };
    match coverage {
        Coverage::Anywhere => Some(true),
        Coverage::Word => {
            Some(holds(Boundary::NoneBefore, span.start) && holds(Boundary::NoneAfter, span.end))
        }
        Coverage::Line if line.crlf || setup.terminator != b'\n' => None,
        Coverage::Line => {
            let starts_line = span.start == 0 || line[span.start - 1] == b'\n';
            Some(starts_line && line.get(span.end) == Some(&b'\n'))
        }
    }
}
