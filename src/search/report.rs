//! Takes an input's blocks in order, and reports on them. All that depends on earlier blocks happens here,
//! so the result is the same for any block size and any number of threads.

use std::ops::ControlFlow;

use super::context::LinePrinter;
use super::hints::Hinter;
use super::scan::{Findings, Scanned};
use super::{Binary, Plan, Report};
use crate::bytes::{Span, count_lines, each_line};
use crate::matcher::Lines;
use crate::os;
use crate::output::{Event, Printer, Writer};

/// Why the search of an input stopped.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Ending {
    Exhausted,
    /// The last selected line that `-m` allows ends at this offset.
    Limit(u64),
    /// The rest of the input could not change the result.
    Settled,
    /// The input is binary, and binary input counts as having no match.
    Skipped,
    /// A line was too much for the backtracker.
    Overrun,
}

pub struct Reporter<'r, 'w> {
    plan: &'r Plan,
    name: &'r [u8],
    pub writer: &'r mut Writer<'w>,
    lines: LinePrinter<'r>,
    hinter: Hinter,
    count: u64,
    /// The number of the next block's first line.
    number: u64,
    is_binary: bool,
    has_match: bool,
    /// Known early when context is still owed after the limit.
    ending: Option<Ending>,
}

impl<'r, 'w> Reporter<'r, 'w> {
    pub fn new(
        plan: &'r Plan,
        name: &'r [u8],
        printer: Printer<'r>,
        hinter: Hinter,
        writer: &'r mut Writer<'w>,
    ) -> Self {
        let lines = LinePrinter::new(plan, printer);
        Self {
            plan,
            name,
            writer,
            lines,
            hinter,
            count: 0,
            number: 1,
            is_binary: false,
            has_match: false,
            ending: None,
        }
    }

    /// Breaks when no more blocks are wanted.
    pub fn block(&mut self, scanned: &Scanned) -> ControlFlow<()> {
        let Scanned {
            block,
            found: Findings {
                selected, failure, ..
            },
        } = scanned;
        let (text, terminator) = (block.text(), self.plan.style.terminator);
        let text_end = if self.is_binary {
            0
        } else {
            scanned.found.binary_from.unwrap_or(text.len())
        };
        self.is_binary |= scanned.found.binary_from.is_some();
        self.has_match |= scanned.found.has_match;

        // The selected lines before `end` count.
        let room = self.plan.lines_wanted() - self.count;
        let is_last_wanted = selected.count as u64 >= room;
        let end = if is_last_wanted {
            end_of_nth(selected, room as usize, text, terminator)
        } else {
            text.len()
        };
        self.count += room.min(selected.count as u64);
        if is_last_wanted && self.ending.is_none() {
            self.ending = Some(if self.count == self.plan.max_count {
                Ending::Limit(block.offset + end as u64)
            } else {
                Ending::Settled
            });
        }
        if self.plan.report == Report::Lines {
            self.print(scanned, end, text_end);
        }
        if let Some(hint) =
            self.hinter
                .block(self.name, scanned.found.suspicions, end.min(text_end))
        {
            self.writer.event(hint);
        }

        let is_done = self.ending.is_some()
            && (self.lines.after == 0 || self.plan.report != Report::Lines || self.is_binary);
        if let Some(failure) = failure.filter(|_| self.ending.is_none()) {
            let number = self.number + count_lines(&text[..failure.at], terminator) as u64;
            self.writer.event(Event::Failed);
            self.writer.message(
                &[self.name, format!(":{number}").as_bytes()].concat(),
                &failure.overrun.to_string(),
            );
            self.ending = Some(Ending::Overrun);
            return ControlFlow::Break(());
        }
        if self.is_binary && self.plan.binary == Binary::Skip && self.ending.is_none() {
            (self.count, self.ending) = (0, Some(Ending::Skipped));
            return ControlFlow::Break(());
        }
        if let Some(error) = block.error.as_ref().filter(|_| !is_done) {
            report_unreadable(self.plan, self.name, &os::describe(error), self.writer);
        }
        self.writer.offer(self.plan.is_interactive);
        self.number += scanned.found.line_count as u64;
        if is_done || block.is_last {
            ControlFlow::Break(())
        } else {
            ControlFlow::Continue(())
        }
    }

    /// Prints the selected lines before `end`. Those from `text_end` on are binary.
    fn print(&mut self, scanned: &Scanned, end: usize, text_end: usize) {
        let runs = &scanned.found.selected.runs;
        let mut printer = self.lines.block(scanned, self.number, self.writer);
        for (index, run) in runs
            .iter()
            .enumerate()
            .take_while(|(_, run)| run.start < end.min(text_end))
        {
            let number = self.number
                + scanned
                    .found
                    .lines_before
                    .get(index)
                    .map_or(0, |&lines| lines as u64);
            printer.selected(run.start..run.end.min(end).min(text_end), number);
        }
        printer.finish(
            scanned
                .found
                .failure
                .filter(|failure| failure.at < end)
                .map_or(text_end, |failure| failure.at.min(text_end)),
        );

        let is_binary_selected = |run: &Span| run.start.max(text_end) < run.end.min(end);
        if text_end < end && runs.iter().any(is_binary_selected) {
            if self.plan.context.is_asked {
                self.writer.start_group(b"");
            }
            self.writer.message(self.name, "binary file matches");
            self.ending = Some(Ending::Settled);
        }
    }

    /// Prints what follows from the input as a whole.
    pub fn finish(self) -> Ending {
        let Self {
            plan,
            name,
            writer,
            count,
            ..
        } = self;
        let ending = self.ending.unwrap_or(Ending::Exhausted);
        if count > 0 {
            writer.event(if plan.report == Report::Quiet {
                Event::Finished
            } else {
                Event::Selected
            });
        }
        match plan.report {
            _ if ending == Ending::Overrun => {}
            Report::Count => self.lines.printer.count(count, writer),
            Report::NameIfSelected if count > 0 => self.lines.printer.listed_name(name, writer),
            Report::NameUnlessSelected if count == 0 => {
                self.lines.printer.listed_name(name, writer)
            }
            Report::Lines
                if plan.context.passes_through
                    && self.is_binary
                    && !matches!(ending, Ending::Settled | Ending::Skipped) =>
            {
                writer.message(name, "binary file is not passed through; use -a");
            }
            _ => {}
        }
        if ending == Ending::Exhausted
            && !self.has_match
            && let Some(hint) = self.hinter.unmatched(name)
        {
            writer.event(hint);
        }
        writer.offer(plan.is_interactive);
        ending
    }
}

pub fn report_unreadable(plan: &Plan, name: &[u8], reason: &str, writer: &mut Writer) {
    writer.event(Event::Failed);
    if plan.reports_unreadable {
        writer.message(name, reason);
    }
}

/// Where the first `count` of `lines` end.
fn end_of_nth(lines: &Lines, count: usize, text: &[u8], terminator: u8) -> usize {
    lines
        .runs
        .iter()
        .flat_map(|run| each_line(text, run.clone(), terminator))
        .take(count)
        .last()
        .map_or(0, |line| line.end)
}
