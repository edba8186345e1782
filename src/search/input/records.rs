//! Lets the source of an input find the starts of records, on any thread.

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
        let mut finder = idle.or_else(|| self.run.query_for(&self.plan).record_finder())?;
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
