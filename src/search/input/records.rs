//! Lets the source of an input find the starts of records, or the places between matches across lines,
//! on any thread.

use std::sync::Mutex;

use crate::input::{Block, RecordStarts};
use crate::matcher::Haystack;
use crate::os::lock;
use crate::query::RecordFinder;
use crate::search::plan::InputPlan;
use crate::search::run::Run;

pub struct FinderPool<'r> {
    pub run: &'r Run<'r>,
    pub plan: InputPlan,
    pub idle: Mutex<Vec<RecordFinder<'r>>>,
}

impl FinderPool<'_> {
    fn ask<T>(
        &self,
        block: &Block,
        question: impl FnOnce(&mut RecordFinder, Haystack) -> Option<T>,
    ) -> Option<T> {
        let idle = lock(&self.idle).pop();
        let query = self.plan.query(self.run);
        // A NUL or a byte-order mark changes what the lines are.
        let is_plain = !self.plan.binary.has_nul_in_head()
            && self.plan.bom_len == 0
            && block.text().last() == Some(&query.terminator);
        let cuts = query.cuts.as_ref().filter(|_| is_plain);
        let for_cuts = || Some(RecordFinder::new(cuts?, query.terminator, false));
        let idle = idle.filter(|_| is_plain || self.run.has_records());
        let mut finder = idle.or_else(|| query.record_finder()).or_else(for_cuts)?;
        let text = self.plan.haystack(self.run, block, block.text());
        let answer = question(&mut finder, text);
        lock(&self.idle).push(finder);
        answer
    }
}

impl RecordStarts for FinderPool<'_> {
    fn first(&self, block: &Block) -> Option<usize> {
        self.ask(block, |finder, text| finder.next_start(text, 0, 0))
    }

    fn last(&self, block: &Block, floor: usize) -> Option<usize> {
        let lines = floor..block.len();
        self.ask(block, |finder, text| finder.last_start(text, lines))
    }
}
