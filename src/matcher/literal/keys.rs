//! The runs of literal characters in a list's branches, and which is the best key literal for each.

use super::extract::LiteralExtractor;
use crate::bytes::{Span, hash_bytes};
use crate::locale::Case;
use crate::matcher::setup::Setup;
use crate::syntax::Node;

struct LiteralRun {
    branch: usize,
    /// Where it is among its branch's items, and in `KeyLiterals::spellings`.
    items: Span,
    spelling: Span,
}

pub struct KeyLiterals {
    /// If some branch ignores case, all are spelled in upper case.
    pub is_folded: bool,
    runs: Vec<LiteralRun>,
    spellings: Vec<u8>,
}

impl KeyLiterals {
    /// Every branch of `tree` must have a key literal.
    pub fn of(tree: &Node, setup: &Setup) -> Self {
        Self::spell(tree, Case::Exact, &mut LiteralExtractor::new(setup))
    }

    fn spell(tree: &Node, case: Case, extractor: &mut LiteralExtractor) -> Self {
        let mut runs = Vec::new();
        let mut spellings = Vec::new();
        let mut scratch = Vec::new();
        for (branch, node) in tree.children().enumerate() {
            // Starting again, at most once, spares most lists a pass just to learn their case.
            if case == Case::Exact && node.items().iter().any(|item| extractor.is_caseless(item)) {
                return Self::spell(tree, extractor.case_rule(), extractor);
            }
            extractor.each_run(node.items(), case, &mut scratch, |items, spelling| {
                runs.push(LiteralRun {
                    branch,
                    items,
                    spelling: spellings.len()..spellings.len() + spelling.len(),
                });
                spellings.extend_from_slice(spelling);
            });
        }
        Self {
            is_folded: case != Case::Exact,
            runs,
            spellings,
        }
    }

    /// For each branch, the items of its key literal and their spelling.
    pub fn keys(&self) -> impl Iterator<Item = (Span, &[u8])> {
        // Most lists leave no choice.
        let has_choice = self
            .runs
            .windows(2)
            .any(|pair| pair[0].branch == pair[1].branch);
        let owners = if has_choice {
            self.count_owners()
        } else {
            Vec::new()
        };
        // A longer run is rarer in the text, and one with more owners costs more each time.
        let cost = move |run: &LiteralRun| {
            let owners = owners[self.slot(run)];
            f32::from(owners).powi(2) * 0.25_f32.powi(run.spelling.len().min(12) as i32)
        };
        let branches = self.runs.chunk_by(|one, other| one.branch == other.branch);
        branches
            .filter_map(move |runs| {
                runs.iter()
                    .min_by(|one, other| cost(one).total_cmp(&cost(other)))
            })
            .map(|run| (run.items.clone(), &self.spellings[run.spelling.clone()]))
    }

    /// How often the runs of each slot occur. A few collisions only cost a worse choice.
    fn count_owners(&self) -> Vec<u8> {
        let mut owners = vec![0_u8; self.slot_count()];
        for run in &self.runs {
            let count = &mut owners[self.slot(run)];
            *count = count.saturating_add(1);
        }
        owners
    }

    fn slot_count(&self) -> usize {
        (4 * self.runs.len()).next_power_of_two()
    }

    fn slot(&self, run: &LiteralRun) -> usize {
        hash_bytes(&self.spellings[run.spelling.clone()]) as usize & (self.slot_count() - 1)
    }
}
