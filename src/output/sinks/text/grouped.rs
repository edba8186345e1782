//! Prints a line, or the neighbouring lines that matches cross, once all its matches are known: whole,
//! as its matches alone, or once for each of them.

use super::line::{Highlights, LinePrinter, LineStyle};
use super::painted::Painter;
use crate::bytes::{Span, count_near, each_line, line_end, line_start};
use crate::output::sinks::passages::{Passages, Role};
use crate::output::style::Place;
use crate::output::{Expansion, Layout, Template, Writer};

#[derive(Default)]
pub struct GroupPrinter {
    /// A match can cross the lines of the current input.
    pub joins_lines: bool,
    replaced: Vec<u8>,
    spans: Vec<Span>,
    patterns: Vec<Option<u32>>,
}

struct Group<'g> {
    printer: &'g LinePrinter<'g>,
    painter: Painter<'g>,
    look: LineStyle<'g>,
    /// With its last terminator, if the input has that.
    text: &'g [u8],
    /// The matches in it, or their replacements.
    spans: &'g [Span],
    /// Under `-o`, the pattern that gives each.
    patterns: &'g [Option<u32>],
    /// For a line without a match.
    least_column: Option<usize>,
    line_number: u64,
    offset: u64,
}

impl GroupPrinter {
    pub fn print(
        &mut self,
        printer: &mut LinePrinter,
        passages: Passages,
        template: Option<&Template>,
        writer: &mut Writer,
    ) {
        printer.settle_heading(writer);
        let style = printer.style;
        let is_grouped = style.layout == Layout::Grouped;
        let text = if is_grouped {
            passages.own_text()
        } else {
            passages.text
        };
        let is_selected = passages.role == Role::Selected;
        let is_joined = self.joins_lines && is_selected;
        let template = template.filter(|_| is_selected || is_grouped && !self.joins_lines);
        let mut expansion = template.map(|template| Expansion::new(template, passages.groups));
        let mut line_number = passages.line_number;
        let mut start = 0;
        while start < text.len() {
            let end = if is_joined {
                text.len()
            } else {
                line_end(passages.text, start, style.terminator).min(text.len())
            };
            self.spans.clear();
            self.patterns.clear();
            self.replaced.clear();
            let mut copied = start;
            while let Some(found) = passages.matches.next_before(end) {
                if style.only_matching && passages.naming.is_some() {
                    self.patterns
                        .push(passages.pattern_of_match(found.span.start));
                }
                let Some(expansion) = &mut expansion else {
                    self.spans
                        .push(found.span.start - start..found.span.end.min(end) - start);
                    continue;
                };
                self.replaced
                    .extend_from_slice(&text[copied..found.span.start]);
                copied = found.span.end.min(end);
                let first = self.replaced.len();
                expansion.push(&found, &mut self.replaced);
                self.spans.push(first..self.replaced.len());
            }
            if expansion.is_some() {
                self.replaced.extend_from_slice(&text[copied..end]);
            }
            let group = Group {
                printer,
                painter: Painter::new(style, passages.role, self.spans.len()),
                look: LineStyle::new(style, passages.role),
                text: if expansion.is_some() {
                    &self.replaced
                } else {
                    &text[start..end]
                },
                spans: &self.spans,
                patterns: &self.patterns,
                least_column: (is_selected && !is_grouped && style.polarity.selects_matches())
                    .then_some(0),
                line_number,
                offset: passages.offset + start as u64,
            };
            if is_joined {
                group.print_lines(writer)
            } else {
                group.print_line(writer)
            }
            line_number += 1;
            start = end;
        }
    }
}

impl Group<'_> {
    /// For a line that is so many lines and bytes into the group.
    fn push_prefix(&self, lines: usize, at: usize, within: Option<usize>, writer: &mut Writer) {
        let printer = self.printer;
        if printer.has_prefix {
            let is_offset_of_line =
                printer.style.layout == Layout::Streamed && !printer.style.only_matching;
            let line_offset = if lines == 0 { self.offset } else { 1 };
            let is_at_start = is_offset_of_line && lines == 0;
            let place = Place {
                line_number: self.line_number + lines as u64,
                column: within.map(|within| printer.column(line_offset, within)),
                offset: self.offset + if is_at_start { 0 } else { at as u64 },
            };
            printer.push_prefix(place, &self.look, true, writer.buffer());
        }
    }

    fn name_pattern(&self, index: usize) {
        if let Some(&pattern) = self.patterns.get(index) {
            self.printer.name_patterns(pattern);
        }
    }

    fn print_line(&self, writer: &mut Writer) {
        let style = self.printer.style;
        // Under `-o`, a record is not shown by those of its lines that have no match.
        if self.spans.is_empty()
            && style.only_matching
            && style.has_records
            && style.polarity.selects_matches()
            && !style.passes_through
        {
            return;
        }
        if self.spans.is_empty() || !style.only_matching && !style.repeats_lines {
            let first = self.spans.first().map(|first| first.start);
            self.push_prefix(0, 0, first.or(self.least_column), writer);
            return self.print_text(self.text, self.spans, writer);
        }
        for (index, span) in self.spans.iter().enumerate() {
            self.name_pattern(index);
            self.push_prefix(0, span.start, Some(span.start), writer);
            if style.only_matching {
                let all = 0..span.len();
                self.print_text(&self.text[span.clone()], &[all], writer);
            } else {
                self.print_text(self.text, std::slice::from_ref(span), writer);
            }
        }
    }

    fn print_text(&self, text: &[u8], spans: &[Span], writer: &mut Writer) {
        if self.printer.style.layout == Layout::Grouped {
            self.painter.push_line(text, spans, writer.buffer());
            return self.printer.end_line(writer);
        }
        let mut highlights = Highlights::new(spans.iter().cloned());
        self.printer
            .print_text(text, 0..text.len(), &mut highlights, &self.look, writer);
    }

    fn print_lines(&self, writer: &mut Writer) {
        let Self { text, spans, .. } = *self;
        let style = self.printer.style;
        let painter = &self.painter;
        if style.repeats_lines && !style.only_matching && !spans.is_empty() {
            return self.print_first_lines(writer);
        }
        let mut passed = 0;
        for (index, line) in each_line(text, 0..text.len(), style.terminator).enumerate() {
            if spans.is_empty() {
                self.push_prefix(index, line.start, self.least_column, writer);
                self.print_text(&text[line], spans, writer);
                continue;
            }
            let is_passed = |span: &&Span| span.end <= line.start && span.start < line.start;
            passed += spans[passed..].iter().take_while(is_passed).count();
            if !style.only_matching {
                self.push_prefix(index, line.start, Some(spans[0].start), writer);
                painter.push_part(text, line, &spans[passed..], writer.buffer());
                self.printer.end_line(writer);
                continue;
            }
            let body = painter.without_end(text, painter.trimmed(text, line));
            let own = spans[passed..]
                .iter()
                .take_while(|own| own.start < body.end);
            for (number, span) in (passed..).zip(own) {
                self.name_pattern(number);
                let piece = span.start.max(body.start)..span.end.min(body.end);
                if piece.start < piece.end {
                    self.push_prefix(index, span.start, Some(span.start), writer);
                    self.painter.push_piece(text, piece, spans, writer.buffer());
                    self.printer.end_line(writer);
                }
            }
        }
    }

    /// Prints the line in which each match starts.
    fn print_first_lines(&self, writer: &mut Writer) {
        let Self { text, printer, .. } = *self;
        let terminator = printer.style.terminator;
        let mut index = 0;
        let mut counted = 0;
        for span in self.spans.iter().filter(|span| span.start < text.len()) {
            let line =
                line_start(text, span.start, terminator)..line_end(text, span.start, terminator);
            index += count_near(text, counted..line.start, terminator);
            counted = line.start;
            if printer.style.layout == Layout::Streamed {
                self.push_prefix(index, line.start, Some(span.start - line.start), writer);
                let own = span.start - line.start..span.end.min(line.end) - line.start;
                self.print_text(&text[line], std::slice::from_ref(&own), writer);
            } else if span.end > line.start {
                self.push_prefix(index, line.start, Some(span.start - line.start), writer);
                let body = self.painter.without_end(text, line);
                let piece = self.painter.trimmed(text, body);
                let spans = std::slice::from_ref(span);
                self.painter.push_piece(text, piece, spans, writer.buffer());
                printer.end_line(writer);
            }
        }
    }
}
