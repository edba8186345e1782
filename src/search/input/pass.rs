//! What the loop over blocks does with each: one half on any thread, and one in order.

use std::ops::ControlFlow;

use crate::input::Source;
use crate::output::Writer;
use crate::search::hints::InputHints;
use crate::search::plan::{Input, InputPlan};
use crate::search::regions::Readers;
use crate::search::report::Reporter;
use crate::search::run::Run;
use crate::search::scan::{Scanned, Scanner};

/// The half that needs nothing from other blocks.
pub type ScanStep<'s> = &'s (dyn Fn(&mut Scanner, &mut Scanned) + Sync);

/// The half that takes the scanned blocks in order.
pub trait ReportStep<'w>: Send {
    /// Breaks when no more blocks are wanted, at the last one if not before.
    fn take(&mut self, scanned: &mut Scanned) -> ControlFlow<()>;

    fn writer(&mut self) -> &mut Writer<'w>;
}

impl<'w> ReportStep<'w> for Reporter<'_, 'w> {
    fn take(&mut self, scanned: &mut Scanned) -> ControlFlow<()> {
        self.report(scanned)
    }

    fn writer(&mut self) -> &mut Writer<'w> {
        self.writer
    }
}

#[derive(Clone, Copy)]
pub struct Blocks<'b> {
    pub run: &'b Run<'b>,
    pub input: &'b Input<'b>,
    pub source: &'b dyn Source,
    pub plan: InputPlan,
    pub hints: &'b InputHints<'b>,
    pub readers: Option<&'b Readers<'b>>,
    /// Other threads are searching other inputs.
    pub has_peers: bool,
    /// More threads may join in.
    pub is_shared: bool,
}

impl Blocks<'_> {
    /// Scans block `index`, which has just been filled. If a mapped file shrank under the scan, the
    /// block is read and scanned again.
    pub fn scan_intact(
        &self,
        index: u64,
        scan: ScanStep,
        scanner: &mut Scanner,
        out: &mut Scanned,
    ) {
        scan(scanner, out);
        while !out.block.is_intact(self.run.ends) {
            self.source.fill(index, &mut out.block, &mut || true);
            scan(scanner, out);
        }
    }
}
