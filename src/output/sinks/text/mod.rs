//! Prints lines or matches, with their prefixes, colours and replacements.

mod grouped;
mod line;
mod matches;
mod painted;
mod replaced;

use super::passages::{Passages, Role};
use super::sink::{Beginning, BinaryNotice, InputSink, Needs, Outcome};
use crate::bytes::each_line;
use crate::message::message;
use crate::output::style::Place;
use crate::output::{Layout, Style, Template, Writer};
use grouped::GroupPrinter;
use line::{Highlights, LinePrinter, LineStyle};
use replaced::ReplacedLines;

pub struct TextSink<'s> {
    style: &'s Style,
    printer: LinePrinter<'s>,
    /// In the charset of the current input.
    template: Option<&'s Template>,
    replaced: ReplacedLines,
    grouped: GroupPrinter,
}

impl<'s> TextSink<'s> {
    pub fn new(style: &'s Style) -> Self {
        Self {
            style,
            printer: LinePrinter::new(style),
            template: None,
            replaced: ReplacedLines::default(),
            grouped: GroupPrinter::default(),
        }
    }

    /// Prints lines as the input has them.
    fn print_lines(&mut self, passages: Passages, writer: &mut Writer) {
        let Self { style, printer, .. } = self;
        let look = LineStyle::new(style, passages.role);
        let text = passages.text;
        printer.settle_heading(writer);
        let is_bare = !printer.has_prefix
            && look.line.is_plain()
            && style.width.is_none()
            && !style.flushes_each_line;
        if is_bare && (look.matched.is_plain() || passages.matches.is_exhausted()) {
            writer.write(text);
            return writer.relieve();
        }
        let mut highlights = Highlights::new(passages.matches.map(|found| found.span));
        let lines = each_line(text, 0..text.len(), style.terminator);
        for (line_number, line) in (passages.line_number..).zip(lines) {
            if printer.has_prefix {
                let offset = passages.offset + line.start as u64;
                // A line may be selected with no match to show, as by `--and` under `--replace`.
                let needs_column =
                    passages.role == Role::Selected && style.polarity.selects_matches();
                let first = highlights.first_until(line.end - 1);
                let first = first.or(needs_column.then_some(line.start));
                let column = first.map(|at| printer.column(offset, at - line.start));
                let place = Place {
                    line_number,
                    column,
                    offset,
                };
                printer.push_prefix(place, &look, line.len() > 1, writer.buffer());
            }
            printer.print_text(text, line, &mut highlights, &look, writer);
        }
    }
}

impl InputSink for TextSink<'_> {
    fn needs(&self) -> Needs {
        let style = self.style;
        let colors = &style.colors;
        let paints_matches = !colors.selected_match.is_plain() || !colors.context_match.is_plain();
        let shows_only_matches = style.only_matching
            && style.layout == Layout::Streamed
            && !style.repeats_lines
            && !style.passes_through
            && style.pattern_names.is_none()
            && !style.columns;
        Needs {
            count: true,
            text: true,
            only_matches: shows_only_matches
                && !style.template.as_ref().is_some_and(Template::looks_around),
            matches: style.only_matching
                || style.template.is_some()
                || paints_matches
                || style.columns
                || style.repeats_lines
                || style.width.is_some(),
            groups: style.template.as_ref().map_or(0, Template::highest_group),
            line_numbers: style.line_numbers,
            single_passages: style.pattern_names.is_some(),
            ..Needs::default()
        }
    }

    fn begin(&mut self, input: &Beginning) {
        self.printer.begin(input);
        self.grouped.joins_lines = input.crosses_lines;
        self.template = self.style.template_for(input.decoded_from.is_some());
    }

    fn only_copies_lines(&self) -> bool {
        !self.printer.has_prefix && !self.needs().matches && self.style.line_end.len() == 1
    }

    fn passages(&mut self, passages: Passages, writer: &mut Writer) {
        self.printer
            .name_patterns(passages.hits().iter().map(|hit| hit.pattern));
        let is_selected = passages.role == Role::Selected;
        let is_replaced =
            is_selected && self.template.is_some() && !passages.matches.is_exhausted();
        let style = self.style;
        let is_plain = passages.matches.is_exhausted()
            && style.omission.is_none()
            && !style.trims
            && !passages.lacks_terminator
            && style.colors.selected_line.is_plain()
            && !style.columns;
        let is_grouped = style.layout == Layout::Grouped;
        let shows_matches = passages.role != Role::Head && (is_selected || !style.passes_through);
        let printer = &mut self.printer;
        let template = self.template;
        if is_grouped && is_plain {
            self.print_lines(passages, writer);
        } else if is_grouped || style.repeats_lines && !style.only_matching {
            self.grouped.print(printer, passages, template, writer);
        } else if style.only_matching && shows_matches {
            matches::print(printer, passages, template, writer);
        } else if is_replaced || self.replaced.has_open_line() {
            self.replaced.print(printer, passages, template, writer);
        } else {
            self.print_lines(passages, writer);
        }
    }

    fn gap(&mut self, writer: &mut Writer) {
        if !self.printer.owes_heading() {
            writer.start_group(&self.style.group_separator);
        }
    }

    fn binary_match(&mut self, writer: &mut Writer) {
        let name = &self.printer.name.text;
        writer.message(message!("{name}: binary file matches", name));
    }

    fn end(&mut self, outcome: &Outcome, writer: &mut Writer) {
        self.replaced.finish(&mut self.printer, writer);
        let Some(offset) = outcome.first_nul.filter(|_| outcome.selected_lines > 0) else {
            return;
        };
        let notice = match outcome.binary_notice {
            BinaryNotice::None => return,
            BinaryNotice::Matches => "binary file matches",
            BinaryNotice::Stopped => "WARNING: stopped searching binary file after match",
        };
        writer.start_group(b"");
        let out = writer.buffer();
        if self.printer.is_named {
            self.style.push_linked(&self.printer.name, out);
            out.extend_from_slice(b": ");
        }
        out.extend(format!("{notice} (found \"\\0\" byte around offset {offset})\n").bytes());
    }
}
