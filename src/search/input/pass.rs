//! What the loop over blocks does with each: one half on any thread, and one in order.

use std::ops::ControlFlow;

use crate::output::Writer;
use crate::search::report::Reporter;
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
