//! `--scope=file`: judges an input as a whole, in a pass over its blocks.
//!
//! An input that passes is then searched in a second pass, for which a stream must be kept. Where no
//! line is printed, a stream's lines are counted in the first pass instead, and the count is thrown
//! away if the input fails.

use std::ops::ControlFlow;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use super::pass::{Blocks, ReportStep};
use crate::input::Held;
use crate::message::{Message, message};
use crate::output::{Format, Writer};
use crate::query::Condition;
use crate::search::regions::Complaint;
use crate::search::report::Reporter;
use crate::search::scan::{Scanned, Scanner};
use crate::search::sequencer::break_if;

pub fn search(blocks: Blocks, scanner: &mut Scanner, scanned: &mut Scanned, report: &mut Reporter) {
    let run = blocks.run;
    let source = blocks.source;
    let plan = blocks.plan;
    let hints = blocks.hints;
    let settings = run.settings;
    let query = run.queries.native();
    let count = query.required.len() + query.forbidden.len();
    let is_decided: Vec<AtomicBool> = (0..count).map(|_| AtomicBool::new(false)).collect();
    let is_counting = AtomicBool::new(
        !run.needs.text && source.random_access_len().is_none() && blocks.readers.is_none(),
    );
    let has_one_pass = is_counting.load(Relaxed);
    let held = Held::new(source, run.ends);
    // Under `-v`, all the lines of an input that fails are selected.
    let selects_failed = settings.polarity.selects(false);
    let mut judge = Judge {
        conditions: vec![Condition::Unseen; count],
        required_count: query.required.len(),
        is_decided: &is_decided,
        is_counting: &is_counting,
        held: (!has_one_pass).then_some(&held),
        // JSON says how many bytes were searched, and `-v` counts the lines of a failed input.
        reads_all_if_failed: settings.output.format == Format::Json
            || has_one_pass && selects_failed && plan.quota.lines > 1,
        reporter: report,
        bytes: 0,
        lines: 0,
        trouble: None,
    };
    let scan = |scanner: &mut Scanner, scanned: &mut Scanned| {
        scanner.judge(scanned, &plan, blocks.readers, |number| {
            !is_decided[number].load(Relaxed)
        });
        // Under `-v` the scan also counts the lines.
        if is_counting.load(Relaxed) || has_one_pass && selects_failed {
            scanner.scan(scanned, &plan, blocks.readers, hints);
        }
    };
    // Threads read ahead, and a stream cannot give those blocks again.
    let mut first_pass = blocks;
    first_pass.is_shared = has_one_pass || source.random_access_len().is_some();
    first_pass.for_each(&scan, &mut judge, scanner, scanned);
    source.release(0);

    let verdict = judge.verdict();
    let bytes = judge.bytes;
    let lines = judge.lines;
    let trouble = judge.trouble;
    let shows_failed = settings.shows_lines_without_match();
    match (trouble, verdict) {
        _ if run.is_stopped() => {}
        (Some(Trouble::Unreadable(reason)), _) => report.overrule(0, bytes).fail_to_read(reason),
        (Some(Trouble::GivenUp(reason)), _) | (None, Err(reason)) => {
            report.overrule(0, bytes).abandon(reason)
        }
        (None, Ok(true)) if has_one_pass => {}
        (None, Ok(false)) if !shows_failed => _ = report.overrule(0, bytes),
        (None, Ok(false)) if has_one_pass => {
            let lines = if selects_failed { lines } else { 0 };
            let count = lines.min(plan.quota.lines);
            report.overrule(count, bytes);
        }
        (None, Ok(has_passed)) => {
            let mut again = blocks;
            again.source = &held;
            again.plan.has_failed = !has_passed;
            again.search(scanner, scanned, report);
        }
    }
}

/// Why an input could not be judged.
enum Trouble {
    Unreadable(Message),
    GivenUp(Message),
}

struct Judge<'j, 'r, 'w> {
    /// The required ones, and then the forbidden. Each keeps the first thing that happened to it.
    conditions: Vec<Condition>,
    required_count: usize,
    /// `is_decided` and `is_counting` spare the scan the work that is no longer needed.
    is_decided: &'j [AtomicBool],
    is_counting: &'j AtomicBool,
    held: Option<&'j Held<'j>>,
    reads_all_if_failed: bool,
    reporter: &'j mut Reporter<'r, 'w>,
    /// How much has been read. Lines are counted only under `-v`.
    bytes: u64,
    lines: u64,
    trouble: Option<Trouble>,
}

impl Judge<'_, '_, '_> {
    /// The verdict, once no later block can change it.
    fn early_verdict(&self) -> Option<bool> {
        let (required, forbidden) = self.conditions.split_at(self.required_count);
        if forbidden.contains(&Condition::Seen) {
            return Some(false);
        }
        let has_all = required.iter().all(|&own| own == Condition::Seen);
        (has_all && forbidden.is_empty()).then_some(true)
    }

    /// The verdict if the input ended here. It is an error only if it turns on a failed condition.
    fn verdict(&self) -> Result<bool, Message> {
        let lacks_one = self.conditions[..self.required_count].contains(&Condition::Unseen);
        if lacks_one || self.early_verdict() == Some(false) {
            return Ok(false);
        }
        for condition in &self.conditions {
            if let Condition::Failed(overrun) = condition {
                return Err(overrun.message());
            }
        }
        Ok(true)
    }
}

impl<'w> ReportStep<'w> for Judge<'_, '_, 'w> {
    fn take(&mut self, scanned: &mut Scanned) -> ControlFlow<()> {
        for (number, &found) in scanned.findings.conditions.iter().enumerate() {
            if self.conditions[number] == Condition::Unseen && found != Condition::Unseen {
                self.conditions[number] = found;
                self.is_decided[number].store(true, Relaxed);
            }
        }
        self.bytes = scanned.block.end_offset().max(self.bytes);
        let records = scanned.findings.record_ends.as_ref();
        self.lines += scanned.block.lines_skipped
            + records.map_or(scanned.findings.line_count, Vec::len) as u64;
        let verdict = self.early_verdict();
        if let Some(Complaint { message, .. }) = scanned
            .findings
            .reading
            .error
            .take()
            .filter(|_| verdict.is_none())
        {
            self.trouble = Some(Trouble::GivenUp(message));
            return ControlFlow::Break(());
        }
        if let Some(error) = scanned.block.error.as_ref().filter(|_| verdict.is_none()) {
            self.trouble = Some(Trouble::Unreadable(error.into()));
            return ControlFlow::Break(());
        }
        if self.is_counting.load(Relaxed) && self.reporter.report(scanned).is_break() {
            self.is_counting.store(false, Relaxed);
        }
        if let Some(Err(error)) = self.held.map(|held| held.hold(&mut scanned.block)) {
            let reason = message!(
                "cannot keep the input for --scope=file: {reason}",
                reason = error
            );
            self.trouble = Some(Trouble::GivenUp(reason));
            return ControlFlow::Break(());
        }
        let goes_on = match verdict {
            None => true,
            Some(true) => self.is_counting.load(Relaxed),
            Some(false) => self.reads_all_if_failed,
        };
        break_if(!goes_on || scanned.block.is_last)
    }

    fn writer(&mut self) -> &mut Writer<'w> {
        self.reporter.writer
    }
}
