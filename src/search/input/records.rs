//! Lets the source of an input find the starts of records, or the places between matches across lines,
//! on any thread.

use std::sync::Mutex;

use super::plan::InputPlan;
use crate::input::{Block, RecordStarts};
use crate::matcher::Reading;
use crate::os::lock;
use crate::query::RecordFinder;
use crate::search::run::Run;

pub struct FinderPool<'r> {
    pub run: &'r Run<'r>,
    pub plan: InputPlan,
    pub idle: Mutex<Vec<RecordFinder<'r>>>,
}

impl FinderPool<'_> {
    fn ask(
        &self,
        block: &Block,
        question: impl FnOnce(&mut RecordFinder, Reading) -> Option<usize>,
    ) -> Option<usize> {
        let idle = lock(&self.idle).pop();
        let query = self.run.query_for(&self.plan);
        // A NUL or a byte-order mark changes what the lines are.
        let is_plain = self.plan.first_nul.is_none()
            && self.plan.bom_len == 0
            && block.text().last() == Some(&query.terminator);
        let cuts = query.cuts.as_ref().filter(|_| is_plain);
        let new = || {
            query
                .record_finder()
                .or_else(|| Some(RecordFinder::new(cuts?, query.terminator, false)))
        };
        let mut finder = idle
            .filter(|_| is_plain || self.run.has_records())
            .or_else(new)?;
        let answer = question(
            &mut finder,
            self.plan.reading(self.run, block, block.text()),
        );
        lock(&self.idle).push(finder);
        answer
    }
}

impl RecordStarts for FinderPool<'_> {
    fn first(&self, block: &Block) -> Option<usize> {
        self.ask(block, |finder, reading| {
            finder.next_start(block.text(), 0, 0, reading)
        })
    }

    fn last(&self, block: &Block, floor: usize) -> Option<usize> {
        self.ask(block, |finder, reading| {
            finder.last_start(block.text(), floor..block.len(), reading)
        })
    }
}
