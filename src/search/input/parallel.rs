//! Threads that share the blocks of one input.

use std::ops::ControlFlow;
use std::sync::Mutex;
use std::thread::{self, ThreadId};
use std::time::{Duration, Instant};

use super::pass::{Blocks, ReportStep, ScanStep};

use crate::os::lock;
use crate::search::scan::{Scanned, Scanner};
use crate::search::sequencer::{Sequencer, Ticket};
use crate::search::threads::SPARE_BLOCKS;

/// A block is overdue once it has kept a thread waiting for this long, and for as long as a few of that
/// thread's own have taken.
const LEAST_PATIENCE: Duration = Duration::from_micros(500);
const PATIENCE_IN_BLOCKS: u32 = 4;

const MAX_UNRELEASED: u64 = 1 << 20;

struct Job {
    /// The thread in whose cache the buffers are.
    owner: ThreadId,
    scanned: Box<Scanned>,
}

pub struct ParallelScan<'t, 'w> {
    blocks: &'t Blocks<'t>,
    /// The index of the block that has ticket 0.
    first_index: u64,
    scan: ScanStep<'t>,
    /// Held while a block is read from a source that must be read in order.
    reading: Mutex<()>,
    sequencer: Sequencer<Job>,
    spares: Mutex<Vec<Job>>,
    report: Mutex<&'t mut dyn ReportStep<'w>>,
}

impl<'t, 'w> ParallelScan<'t, 'w> {
    pub fn new(
        blocks: &'t Blocks<'t>,
        first_index: u64,
        scan: ScanStep<'t>,
        report: &'t mut dyn ReportStep<'w>,
        spare: Scanned,
    ) -> Self {
        let owner = thread::current().id();
        let scanned = Box::new(spare);
        Self {
            blocks,
            first_index,
            scan,
            reading: Mutex::new(()),
            sequencer: Sequencer::new(blocks.run.input_threads() + SPARE_BLOCKS),
            spares: Mutex::new(vec![Job { owner, scanned }]),
            report: Mutex::new(report),
        }
    }

    pub fn into_spare(self) -> Scanned {
        let job = lock(&self.spares).pop();
        job.map(|job| *job.scanned).unwrap_or_default()
    }

    /// One thread's share of the work.
    pub fn work(&self, scanner: &mut Scanner) {
        let Blocks { run, source, .. } = *self.blocks;
        let mut patience = Duration::MAX;
        while let Some((ticket, mut job)) = self.take_block(patience) {
            let len = job.scanned.block.len();
            // A second copy of a very long line could take too much memory.
            if source.random_access_len().is_some() && len <= 2 * run.settings.pacing.block_size {
                self.sequencer.allow_repeat(ticket);
            }
            let started = Instant::now();
            self.blocks.scan_intact(
                self.first_index + ticket,
                self.scan,
                scanner,
                &mut job.scanned,
            );
            if len > 0 {
                patience = LEAST_PATIENCE.max(PATIENCE_IN_BLOCKS * started.elapsed());
            }
            let mut first_end = None;
            let mut reported_end = None;
            self.sequencer.finish(ticket, job, |mut job| {
                if run.is_stopped() {
                    return ControlFlow::Break(());
                }
                let flow = lock(&self.report).take(&mut job.scanned);
                let end = job.scanned.block.end_offset();
                // Behind a slow reader, one thread may deliver block after block.
                if end >= *first_end.get_or_insert(end) + MAX_UNRELEASED {
                    source.release(end);
                }
                reported_end = Some(end).max(reported_end);
                lock(&self.spares).push(job);
                flow
            });
            // Giving pages back is slow, so it is kept out of the delivery, for which others wait.
            if let Some(end) = reported_end {
                source.release(end);
            }
        }
    }

    fn take_block(&self, patience: Duration) -> Option<(Ticket, Job)> {
        let is_in_order = self.blocks.source.random_access_len().is_none();
        let _reading = is_in_order.then(|| lock(&self.reading));
        let ticket = self.sequencer.claim(patience)?;
        let mut job = self.spare();
        // Earlier blocks may end the search, and then nothing must be left waiting for input.
        let mut before_wait = || {
            let is_wanted = self.sequencer.await_turn(ticket);
            if is_wanted {
                lock(&self.report).writer().flush();
            }
            is_wanted && !self.blocks.run.is_stopped()
        };
        let index = self.first_index + ticket;
        let block = &mut job.scanned.block;
        self.blocks.source.fill(index, block, &mut before_wait);
        Some((ticket, job))
    }

    /// This thread's own if there is one. Another's is taken only if that keeps their number down.
    fn spare(&self) -> Job {
        let owner = thread::current().id();
        let mut spares = lock(&self.spares);
        let scanned = match spares.iter().rposition(|job| job.owner == owner) {
            Some(own) => spares.remove(own).scanned,
            None if spares.len() > 2 => spares.remove(0).scanned,
            None => Box::default(),
        };
        Job { owner, scanned }
    }
}
