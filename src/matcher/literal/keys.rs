//! Picks a key for each branch of a list: the one of its literals by which hashing finds it.

use std::ops::RangeInclusive;

use super::extract::{LiteralChar, LiteralExtractor, Variety};
use crate::bytes::{Span, hash_bytes};
use crate::locale::{Case, Char, INVALID};
use crate::matcher::view::View;
use crate::syntax::Node;

/// The bytes in a key. A longer literal is cut into several.
pub(super) const SHORTEST: usize = 3;
const LONGEST: usize = 60;
pub const KEY_LENGTHS: RangeInclusive<usize> = SHORTEST..=LONGEST;

/// A literal that could be the key of its branch.
struct KeyCandidate {
    branch: usize,
    /// Where it is among its branch's items, and in `KeyLiterals::spellings`.
    items: Span,
    spelling: Span,
}

/// A branch ignores case.
struct NeedsFolding;

#[derive(Default)]
pub struct KeyLiterals {
    /// If some branch ignores case, all are spelled in upper case.
    pub is_folded: bool,
    candidates: Vec<KeyCandidate>,
    spellings: Vec<u8>,
}

/// As much of the literal at the start of `items` as can be a key. It must have one spelling in a
/// folded text, and be valid text within a line.
#[inline]
pub(super) fn key_chars(
    items: &[Node],
    extractor: &mut LiteralExtractor,
) -> impl Iterator<Item = LiteralChar> {
    extractor.literal(items).take_while(|own| {
        let is_line_end = own.example == 0 || own.example == Char::from(b'\n');
        own.variety != Variety::Few && !is_line_end && own.example < INVALID
    })
}

pub fn has_key(branch: &Node, extractor: &mut LiteralExtractor) -> bool {
    let encoding = extractor.setup.encoding;
    let items = branch.items();
    (0..items.len()).any(|start| {
        let first = key_chars(&items[start..], extractor).take(SHORTEST);
        first.map(|own| encoding.len_of(own.example)).sum::<usize>() >= SHORTEST
    })
}

/// A rough chance that a place in a text has a given string of this length.
pub(super) fn chance_of_len(len: usize) -> f32 {
    0.25_f32.powi(len.min(12) as i32)
}

/// Whether finding `key` in a folded text leaves open that the text has it in a wrong case.
pub fn minds_case(key: &[Node], extractor: &mut LiteralExtractor) -> bool {
    let setup = extractor.setup;
    let has_cases = |c: Char| setup.case_rule().variants(setup.locale, c).len() > 1;
    extractor.literal(key).any(|own| match own.variety {
        Variety::One => has_cases(own.example),
        Variety::AllCases => false,
        Variety::SomeCases | Variety::Few => true,
    })
}

impl KeyLiterals {
    /// Every branch of `tree` must have a key.
    pub fn of(tree: &Node, extractor: &mut LiteralExtractor) -> Self {
        let mut keys = Self::default();
        // Starting again, at most once, spares most lists a pass just to learn their case.
        while let Err(NeedsFolding) = keys.add_branches(tree, extractor) {
            keys = Self::default();
            keys.is_folded = true;
        }
        keys
    }

    fn add_branches(
        &mut self,
        tree: &Node,
        extractor: &mut LiteralExtractor,
    ) -> Result<(), NeedsFolding> {
        for (branch, items) in tree.children().map(Node::items).enumerate() {
            let mut at = 0;
            while at < items.len() {
                at += self.add_candidate(branch, items, at, extractor)?.max(1);
            }
        }
        Ok(())
    }

    /// Adds the literal at item `start`, if it is long enough. Returns how many items it has.
    #[inline]
    fn add_candidate(
        &mut self,
        branch: usize,
        items: &[Node],
        start: usize,
        extractor: &mut LiteralExtractor,
    ) -> Result<usize, NeedsFolding> {
        let setup = extractor.setup;
        let case = if self.is_folded {
            setup.case_rule()
        } else {
            Case::Exact
        };
        let spelling_start = self.spellings.len();
        let mut count = 0;
        // The key is measured as `has_key` does, since folding can make it shorter.
        let mut len = 0;
        for own in key_chars(&items[start..], extractor) {
            if own.variety != Variety::One && !self.is_folded {
                return Err(NeedsFolding);
            }
            let folded = View::folded_char(own.example, case, setup.locale);
            setup.encoding.encode(folded, &mut self.spellings);
            count += 1;
            len += setup.encoding.len_of(own.example);
            if self.spellings.len() - spelling_start >= LONGEST {
                break;
            }
        }
        if len >= SHORTEST {
            self.candidates.push(KeyCandidate {
                branch,
                items: start..start + count,
                spelling: spelling_start..self.spellings.len(),
            });
        } else {
            self.spellings.truncate(spelling_start);
        }
        Ok(count)
    }

    /// For each branch, the items of its key literal and their spelling.
    pub fn keys(&self) -> impl Iterator<Item = (Span, &[u8])> {
        // Most lists leave no choice.
        let mut pairs = self.candidates.windows(2);
        let has_choice = pairs.any(|pair| pair[0].branch == pair[1].branch);
        let owners = if has_choice {
            self.count_owners()
        } else {
            Default::default()
        };
        // A longer one is rarer in the text, and one with more owners costs more each time.
        let cost = move |candidate: &KeyCandidate| {
            let owners = owners[self.slot(candidate)];
            f32::from(owners).powi(2) * chance_of_len(candidate.spelling.len())
        };
        let branches = self.candidates.chunk_by(|a, b| a.branch == b.branch);
        let best =
            branches.filter_map(move |own| own.iter().min_by(|a, b| cost(a).total_cmp(&cost(b))));
        best.map(|key| (key.items.clone(), &self.spellings[key.spelling.clone()]))
    }

    /// How often the candidates of each slot occur. A few collisions only cost a worse choice.
    fn count_owners(&self) -> Vec<u8> {
        let mut owners = vec![0_u8; self.slot_count()];
        for candidate in &self.candidates {
            let count = &mut owners[self.slot(candidate)];
            *count = count.saturating_add(1);
        }
        owners
    }

    fn slot_count(&self) -> usize {
        (4 * self.candidates.len()).next_power_of_two()
    }

    fn slot(&self, candidate: &KeyCandidate) -> usize {
        hash_bytes(&self.spellings[candidate.spelling.clone()]) as usize & (self.slot_count() - 1)
    }
}

#[derive(Default)]
pub struct Cores {
    /// Each ends in a newline. They are ASCII, and in upper case if the patterns ignore case.
    pub strings: Vec<u8>,
    /// For each, the index of its frame.
    pub frames: Vec<u8>,
}
