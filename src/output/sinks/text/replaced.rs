//! Prints passages with their matches replaced.
//!
//! Under `--multiline` the new text of a passage may have any number of lines, and the last may
//! lack its end. With `--passthru` that line stays open, and the next passage goes on with it:
//!
//! ```text
//! a⏎ b⏎ c⏎    with a\n replaced by X, and -n    1:Xb⏎ 3-c⏎
//! ```

use super::line::{Highlights, LinePrinter, LineStyle};
use crate::bytes::{Span, count_near};
use crate::output::sinks::passages::{Passages, Role};
use crate::output::style::Place;
use crate::output::{Event, Template, Writer};

#[derive(Default)]
pub struct ReplacedLines {
    /// The new text that is still to be printed, and where the replacements are in it.
    text: Vec<u8>,
    replacements: Vec<Span>,
    /// The prefix of the line that the text begins, if that is left from an earlier passage.
    open: Option<Prefix>,
}

#[derive(Clone, Copy)]
struct Prefix {
    role: Role,
    line_number: u64,
    offset: u64,
}

impl ReplacedLines {
    pub fn has_open_line(&self) -> bool {
        self.open.is_some()
    }

    pub fn print(
        &mut self,
        printer: &mut LinePrinter,
        mut passages: Passages,
        template: Option<&Template>,
        writer: &mut Writer,
    ) {
        let style = printer.style;
        let mut expansion = passages.expansion(template);
        let look = LineStyle::new(style, passages.role);
        let is_painted = !look.matched.is_plain() || !look.line.is_plain();
        let marks_matches = is_painted || style.columns || style.width.is_some();
        let is_bare = !marks_matches && !printer.has_prefix && !style.multiline;
        let mut line_number = passages.line_number;
        let mut start = 0;
        while let Some(passage) = passages.passage_at(start) {
            start = passage.end;
            if is_bare {
                printer.settle_heading(writer);
                passages.replace(passage, expansion.as_mut(), writer.buffer(), |_| {});
                printer.end_line(writer);
                continue;
            }
            let prefix = Prefix {
                role: passages.role,
                line_number,
                offset: passages.offset + passage.start as u64,
            };
            let new_start = self.text.len();
            let mark = |span: Span| self.replacements.extend(marks_matches.then_some(span));
            passages.replace(passage.clone(), expansion.as_mut(), &mut self.text, mark);
            if style.multiline {
                line_number += count_near(passages.text, passage, style.terminator) as u64;
                self.print_ended_lines(printer, prefix, new_start, writer);
            } else {
                // A newline in the template starts no line of its own.
                line_number += 1;
                let line = 0..self.text.len();
                let mut highlights = Highlights::new(self.replacements.drain(..));
                let has_text = passage.len() > 1;
                let text = &self.text;
                let highlights = &mut highlights;
                print_line(printer, prefix, text, line, has_text, highlights, writer);
                self.text.clear();
            }
        }
    }

    /// The text from `new_start` on is that of a passage, which began with `prefix`.
    fn print_ended_lines(
        &mut self,
        printer: &mut LinePrinter,
        mut prefix: Prefix,
        new_start: usize,
        writer: &mut Writer,
    ) {
        let terminator = printer.style.terminator;
        if !printer.style.passes_through && self.text.last().is_some_and(|&last| last != terminator)
        {
            self.text.push(terminator);
        }
        let mut highlights = Highlights::new(self.replacements.iter().cloned());
        let mut printed = 0;
        let mut passed = new_start;
        for len in memchr::memchr_iter(terminator, &self.text[new_start..]) {
            let line = printed..new_start + len + 1;
            let own = self.open.take().unwrap_or(prefix);
            prefix.line_number += 1;
            prefix.offset += (line.end - passed) as u64;
            printed = line.end;
            passed = line.end;
            let has_text = line.len() > 1;
            let text = &self.text;
            let highlights = &mut highlights;
            print_line(printer, own, text, line, has_text, highlights, writer);
        }
        if printed == self.text.len() {
            self.text.clear();
            return self.replacements.clear();
        }
        self.open.get_or_insert(prefix);
        if printed > 0 {
            self.text.drain(..printed);
            self.replacements.retain_mut(|span| {
                let is_left = span.start >= printed || span.end > printed;
                *span = span.start.saturating_sub(printed)..span.end.saturating_sub(printed);
                is_left
            });
        }
    }

    /// Prints a line that is still open when its input ends.
    pub fn finish(&mut self, printer: &mut LinePrinter, writer: &mut Writer) {
        let Some(prefix) = self.open.take() else {
            return;
        };
        let mut highlights = Highlights::new(self.replacements.drain(..));
        let line = 0..self.text.len();
        let text = &self.text;
        let highlights = &mut highlights;
        print_line(printer, prefix, text, line, true, highlights, writer);
        self.text.clear();
        if printer.has_prefix || printer.has_heading() {
            writer.event(Event::OpenLine);
        }
    }
}

#[inline(always)]
fn print_line(
    printer: &mut LinePrinter,
    prefix: Prefix,
    text: &[u8],
    line: Span,
    has_text: bool,
    highlights: &mut Highlights<impl Iterator<Item = Span>>,
    writer: &mut Writer,
) {
    let look = LineStyle::new(printer.style, prefix.role);
    printer.settle_heading(writer);
    if printer.has_prefix {
        let first = highlights.first_until(printer.text_end(text, &line));
        let within = first.map_or(0, |at| at - line.start);
        let place = Place {
            line_number: prefix.line_number,
            column: (prefix.role == Role::Selected).then(|| printer.column(prefix.offset, within)),
            offset: prefix.offset,
        };
        printer.push_prefix(place, &look, has_text, writer.buffer());
    }
    printer.print_text(text, line, highlights, &look, writer);
}
