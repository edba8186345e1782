//! The loop over the blocks of an input: fill, scan, report. Once that has proved slow, more threads
//! share the rest of it.

use std::time::{Duration, Instant};

use super::parallel::ParallelScan;
use super::pass::{Blocks, ReportStep, ScanStep};
use crate::os;
use crate::search::regions::Carrying;
use crate::search::report::Reporter;
use crate::search::scan::{Scanned, Scanner};

/// The time spent on an input so far.
#[derive(Default)]
struct Effort {
    scanning: Duration,
    reading: Duration,
}

impl Blocks<'_> {
    /// The usual pass, which selects lines and reports them.
    pub fn search(&self, scanner: &mut Scanner, scanned: &mut Scanned, reporter: &mut Reporter) {
        let scan = |scanner: &mut Scanner, scanned: &mut Scanned| {
            scanner.scan(scanned, &self.plan, self.readers, self.hints)
        };
        self.for_each(&scan, reporter, scanner, scanned);
    }

    pub fn for_each(
        &self,
        scan: ScanStep,
        report: &mut dyn ReportStep,
        scanner: &mut Scanner,
        scanned: &mut Scanned,
    ) {
        match self
            .readers
            .and_then(|readers| Carrying::new(self.source, readers))
        {
            Some(ref source) => Blocks { source, ..*self }.take_all(scan, report, scanner, scanned),
            None => self.take_all(scan, report, scanner, scanned),
        }
    }

    fn take_all(
        &self,
        scan: ScanStep,
        report: &mut dyn ReportStep,
        scanner: &mut Scanner,
        scanned: &mut Scanned,
    ) {
        let Self { run, source, .. } = *self;
        let mut effort = Effort::default();
        let mut done = 0;
        let mut index = 0;
        // Only the input whose turn it is gets more threads, which bounds their number and their
        // memory.
        while !(self.is_worth_threads(&effort, done) && report.writer().takes_turn()) {
            // Most inputs are one block, and never look at the clock.
            let started = (index > 0).then(Instant::now);
            let mut before_wait = || self.input.before_wait(report.writer());
            source.fill(index, &mut scanned.block, &mut before_wait);
            let filled = (!scanned.block.is_last).then(Instant::now);
            self.scan_intact(index, scan, scanner, scanned);
            if run.is_stopped() || report.take(scanned).is_break() {
                return;
            }
            // The empty blocks inside a long line come after the block that holds it.
            done = scanned.block.end_offset().max(done);
            source.release(done);
            if let Some(filled) = filled {
                effort.reading += filled - started.unwrap_or(filled);
                effort.scanning += filled.elapsed();
            }
            index += 1;
        }

        report.writer().flush();
        let parallel = ParallelScan::new(self, index, scan, report, std::mem::take(scanned));
        let help = || parallel.work(&mut Scanner::new(run));
        os::with_helpers(run.input_threads() - 1, help, || parallel.work(scanner));
        *scanned = parallel.into_spare();
    }

    fn is_worth_threads(&self, effort: &Effort, done: u64) -> bool {
        let pacing = &self.run.settings.pacing;
        let enough = if self.has_peers {
            pacing.worth_more_threads
        } else {
            pacing.worth_threads
        };
        let would_pay = match self.source.random_access_len() {
            _ if done == 0 => false,
            Some(len) => {
                let left = len.saturating_sub(done);
                let expected =
                    (effort.scanning + effort.reading).as_secs_f64() * left as f64 / done as f64;
                expected >= enough.as_secs_f64() && left > pacing.block_size as u64
            }
            _ if done <= pacing.long_stream => false,
            // One thread can decode while another scans.
            None if self.input.is_unpacked && !self.has_peers => effort.scanning >= enough,
            // A stream is read by one thread at a time, so only scanning can be shared.
            None => enough.is_zero() || effort.scanning > enough + effort.reading,
        };
        would_pay && self.is_shared && self.run.input_threads() > 1
    }
}
