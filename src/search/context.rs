//! Prints an input's selected lines with the lines around them, across blocks.

use std::collections::VecDeque;

use super::scan::Scanned;
use super::{Context, Plan};
use crate::bytes::{Span, each_line, line_start};
use crate::output::{Line, MarkReader, Marks, Printer, Role, Writer};

/// An unprinted line from an earlier block, kept in case a selected line comes soon.
struct Kept {
    text: Vec<u8>,
    offset: u64,
    marks: Marks,
}

pub struct LinePrinter<'p> {
    plan: &'p Plan,
    pub printer: Printer<'p>,
    kept: VecDeque<Kept>,
    /// Lines of context still owed to the last selected line.
    pub after: usize,
    /// Where in the input the last printed line ends.
    printed_until: Option<u64>,
}

/// The printing of one block.
pub struct BlockPrinter<'b, 'p, 'w> {
    lines: &'b mut LinePrinter<'p>,
    writer: &'b mut Writer<'w>,
    text: &'b [u8],
    offset: u64,
    marks: MarkReader<'b>,
    is_verbatim: bool,
    /// The start of the first line not yet printed or passed over, and its number while it is owed.
    at: usize,
    number: u64,
}

impl<'p> LinePrinter<'p> {
    pub fn new(plan: &'p Plan, printer: Printer<'p>) -> Self {
        let after = if plan.context.passes_through {
            usize::MAX
        } else {
            0
        };
        Self {
            plan,
            printer,
            kept: VecDeque::new(),
            after,
            printed_until: None,
        }
    }

    /// `number` is that of the block's first line.
    pub fn block<'b, 'w>(
        &'b mut self,
        scanned: &'b Scanned,
        number: u64,
        writer: &'b mut Writer<'w>,
    ) -> BlockPrinter<'b, 'p, 'w> {
        let (text, offset, is_verbatim) = (
            scanned.block.text(),
            scanned.block.offset,
            self.printer.is_verbatim(),
        );
        BlockPrinter {
            lines: self,
            writer,
            text,
            offset,
            marks: scanned.found.marks.reader(),
            is_verbatim,
            at: 0,
            number,
        }
    }
}

impl BlockPrinter<'_, '_, '_> {
    /// Prints the selected lines `run`, the first of which has this `number`, and the context before them.
    #[inline]
    pub fn selected(&mut self, run: Span, number: u64) {
        let Context {
            after,
            is_asked,
            passes_through,
            ..
        } = self.lines.plan.context;
        if passes_through || is_asked {
            self.print_owed(run.start);
        }
        if is_asked && !passes_through {
            self.print_leading(run.start, number);
            self.lines.after = after;
        }
        self.number = number;
        if self.is_verbatim {
            self.writer.write(&self.text[run.clone()]);
            self.writer.relieve();
            self.passed(run.end);
        } else {
            each_line(self.text, run, self.terminator())
                .for_each(|span| self.print(span, Role::Selected));
        }
    }

    /// Prints the context owed before `end`, and keeps what the next block may need.
    pub fn finish(mut self, end: usize) {
        self.print_owed(end);
        let before = self.lines.plan.context.before;
        let (start, _) = self.lines_before(end, before);
        for span in each_line(self.text, start..end, self.terminator()) {
            let mut marks = Marks::default();
            if self.lines.plan.is_inverted {
                self.marks.seek(span.start);
                marks.start_line(0);
                self.marks
                    .by_ref()
                    .for_each(|(span, _)| marks.push(&[], 0, &[Some(span)], None));
                marks.end_line();
            }
            if self.lines.kept.len() == before {
                self.lines.kept.pop_front();
            }
            self.lines.kept.push_back(Kept {
                offset: self.offset + span.start as u64,
                text: self.text[span].to_vec(),
                marks,
            });
        }
    }

    #[inline]
    fn terminator(&self) -> u8 {
        self.lines.plan.style.terminator
    }

    #[inline]
    fn passed(&mut self, end: usize) {
        self.at = end;
        self.lines.printed_until = Some(self.offset + end as u64);
    }

    #[inline]
    fn print(&mut self, span: Span, role: Role) {
        let has_matches =
            (role == Role::Selected) != self.lines.plan.is_inverted && self.marks.has_more();
        if has_matches {
            self.marks.seek(span.start);
        }
        let line = Line {
            text: &self.text[span.clone()],
            number: self.number,
            offset: self.offset + span.start as u64,
            role,
        };
        self.lines
            .printer
            .line(line, has_matches.then_some(&mut self.marks), self.writer);
        self.number += 1;
        self.passed(span.end);
    }

    fn print_owed(&mut self, end: usize) {
        let role = if self.lines.plan.context.passes_through {
            Role::PassedThrough
        } else {
            Role::Context
        };
        for span in each_line(self.text, self.at..end, self.terminator()).take(self.lines.after) {
            self.print(span, role);
            self.lines.after -= 1;
        }
    }

    /// The start and the number of the up to `max` unprinted lines of this block that end at `end`.
    fn lines_before(&self, mut end: usize, max: usize) -> (usize, usize) {
        let mut count = 0;
        while count < max && end > self.at {
            (end, count) = (line_start(self.text, end - 1, self.terminator()), count + 1);
        }
        (end, count)
    }

    /// Prints the separator and the context before the selected line at `end`.
    fn print_leading(&mut self, end: usize, number: u64) {
        let (start, count) = self.lines_before(end, self.lines.plan.context.before);
        let LinePrinter {
            plan,
            printer,
            kept,
            printed_until,
            ..
        } = &mut *self.lines;
        kept.drain(..kept.len().saturating_sub(plan.context.before - count));
        let first_offset = kept
            .front()
            .map_or(self.offset + start as u64, |line| line.offset);
        if *printed_until != Some(first_offset) {
            self.writer.start_group(&plan.style.group_separator);
        }
        // Line numbers mean nothing unless lines are being counted.
        self.number = number.saturating_sub((count + kept.len()) as u64);
        for Kept {
            text,
            offset,
            marks,
        } in kept.drain(..)
        {
            let mut marks = marks.reader();
            marks.seek(0);
            printer.line(
                Line {
                    text: &text,
                    number: self.number,
                    offset,
                    role: Role::Context,
                },
                Some(&mut marks),
                self.writer,
            );
            self.number += 1;
        }
        each_line(self.text, start..end, self.terminator())
            .for_each(|span| self.print(span, Role::Context));
    }
}
