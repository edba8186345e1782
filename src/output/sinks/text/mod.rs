//! Prints lines or matches, with their prefixes, colours and replacements.

mod shortened;

use crate::bytes::{Span, append_span, count_lines, count_near, line_end};
use crate::matcher::Match;
use crate::message::message;
use crate::output::colors::Paint;
use crate::output::sinks::sink::{Beginning, Needs, Passage, Role, Sink};
use crate::output::style::Place;
use crate::output::{Offsets, Style, Template, Writer};

pub struct TextSink<'s> {
    style: &'s Style,
    name: Vec<u8>,
    shows_name: bool,
    has_prefix: bool,
    heading: Heading,
    template: Option<&'s Template>,
    is_decoded: bool,
    /// The least width of a number.
    width: usize,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Heading {
    None,
    Due,
    Printed,
}

/// How the lines of one role are shown.
struct Look<'s> {
    separator: u8,
    line: &'s Paint,
    matched: &'s Paint,
    template: Option<&'s Template>,
}

impl Look<'_> {
    /// Appends a match, or what replaces it.
    #[inline(always)]
    fn push_match(&self, text: &[u8], found: &Match, out: &mut Vec<u8>) {
        match self.template {
            Some(template) => template.expand(text, found, out),
            None => append_span(text, found.span.clone(), out),
        }
    }
}

impl Sink for TextSink<'_> {
    fn needs(&self) -> Needs {
        let style = self.style;
        let colors = &style.colors;
        let paints_matches = !colors.selected_match.is_plain() || !colors.context_match.is_plain();
        Needs {
            count: true,
            text: true,
            only_matches: style.only_matching && !style.passes_through && !style.columns,
            matches: style.only_matching
                || style.template.is_some()
                || paints_matches
                || style.columns
                || style.width.is_some(),
            groups: style.template.as_ref().map_or(0, Template::highest_group),
            line_numbers: style.line_numbers,
        }
    }

    fn begin(&mut self, input: &Beginning) {
        let style = self.style;
        input.name.clone_into(&mut self.name);
        self.heading = if input.shows_name && style.headings {
            Heading::Due
        } else {
            Heading::None
        };
        self.shows_name = input.shows_name && !style.headings;
        self.is_decoded = input.decoded_from.is_some();
        self.template = style
            .template
            .as_ref()
            .map(|template| template.for_text(self.is_decoded));
        self.has_prefix = self.shows_name || style.line_numbers || style.offsets != Offsets::None;
        if style.initial_tab {
            let largest = input
                .size
                .map_or(i64::MAX as u64, |size| size + u64::from(style.line_numbers));
            self.width = largest.max(1).ilog10() as usize + 1;
        }
    }

    fn only_copies_lines(&self) -> bool {
        !self.has_prefix && !self.needs().matches
    }

    fn passage(&mut self, passage: Passage, writer: &mut Writer) {
        if self.heading == Heading::Due {
            self.heading = Heading::Printed;
            writer.start_group(b"\n");
            self.style.push_name(&self.name, b'\n', writer.buffer());
        }
        let look = self.look(passage.role);
        let is_passed_through = self.style.passes_through && passage.role == Role::Context;
        let is_bare = !self.has_prefix && look.line.is_plain() && !self.style.flushes_each_line;
        if self.style.only_matching && !is_passed_through {
            self.print_matches(passage, &look, writer);
        } else if let Some(width) = self.style.width {
            self.print_shortened(passage, width, &look, writer);
        } else if is_bare && passage.matches.is_exhausted() {
            writer.write(passage.text);
            writer.relieve();
        } else {
            self.print_lines(passage, &look, writer);
        }
    }

    fn gap(&mut self, writer: &mut Writer) {
        if self.heading != Heading::Due {
            writer.start_group(&self.style.group_separator);
        }
    }

    fn binary_match(&mut self, writer: &mut Writer) {
        writer.message(message!("{name}: binary file matches", name = self.name));
    }
}

impl<'s> TextSink<'s> {
    pub fn new(style: &'s Style) -> Self {
        Self {
            style,
            name: Vec::new(),
            shows_name: false,
            has_prefix: false,
            heading: Heading::None,
            template: None,
            is_decoded: false,
            width: 0,
        }
    }

    #[inline]
    fn look(&self, role: Role) -> Look<'s> {
        let colors = &self.style.colors;
        match role {
            Role::Selected => Look {
                separator: b':',
                line: &colors.selected_line,
                matched: &colors.selected_match,
                template: self.template,
            },
            Role::Context => Look {
                separator: b'-',
                line: &colors.context_line,
                matched: &colors.context_match,
                template: None,
            },
        }
    }

    #[inline(always)]
    fn push_prefix(&self, place: Place, look: &Look, out: &mut Vec<u8>) {
        if self.shows_name {
            self.style.push_name(&self.name, look.separator, out);
        }
        self.style
            .push_numbers(place, self.width, look.separator, out);
    }

    #[inline(always)]
    fn push_line_prefix(&self, place: Place, line_len: usize, look: &Look, out: &mut Vec<u8>) {
        self.push_prefix(place, look, out);
        if self.style.initial_tab && line_len > 1 {
            out.push(b'\t');
        }
    }

    #[inline(always)]
    fn end_record(&self, writer: &mut Writer) {
        if self.style.flushes_each_line {
            writer.flush_if_in_turn();
        }
        writer.relieve();
    }

    /// `-o`: each match that is not empty, on a line of its own.
    fn print_matches(&self, passage: Passage, look: &Look, writer: &mut Writer) {
        let text = passage.text;
        let terminator = self.style.terminator;
        let mut line_number = passage.line_number;
        let mut counted = 0;
        let mut line_offset = 0;
        for found in passage.matches.filter(|found| !found.span.is_empty()) {
            let out = writer.buffer();
            if self.has_prefix {
                if self.style.line_numbers {
                    line_number += count_near(text, counted..found.span.start, terminator) as u64;
                    if self.style.columns
                        && let Some(last) =
                            memchr::memrchr(terminator, &text[counted..found.span.start])
                    {
                        line_offset = counted + last + 1;
                    }
                    counted = found.span.start;
                }
                let offset = passage.offset + found.span.start as u64;
                let column = Some(found.span.start - line_offset + 1);
                self.push_prefix(
                    Place {
                        line_number,
                        column,
                        offset,
                    },
                    look,
                    out,
                );
                if self.style.initial_tab {
                    out.push(b'\t');
                }
            }
            look.matched.around(out, |out| {
                let start = out.len();
                look.push_match(text, &found, out);
                if let Some(width) = self.style.width {
                    self.shorten_from(start, width, out);
                }
            });
            out.push(terminator);
            self.end_record(writer);
        }
    }

    fn print_lines(&self, passage: Passage, look: &Look, writer: &mut Writer) {
        let text = passage.text;
        let terminator = self.style.terminator;
        let mut line_number = passage.line_number;
        // The next match, or what is left of one that began on an earlier line.
        let mut upcoming = passage.matches.next();
        let mut start = 0;
        while start < text.len() {
            let mut end = line_end(text, start, terminator);
            if self.has_prefix {
                let column = upcoming
                    .as_ref()
                    .filter(|found| found.span.start < end)
                    .map(|found| found.span.start - start + 1);
                self.push_line_prefix(
                    Place {
                        line_number,
                        column,
                        offset: passage.offset + start as u64,
                    },
                    end - start,
                    look,
                    writer.buffer(),
                );
            }
            let mut printed = start;
            while let Some(mut found) = upcoming.take_if(|found| found.span.start < end) {
                let whole = found.span.clone();
                if whole.end >= end && look.template.is_some() {
                    // The lines that a replaced match joins are printed as one.
                    let joined_end = line_end(text, whole.end, terminator);
                    line_number += count_lines(&text[end..joined_end], terminator) as u64;
                    end = joined_end;
                } else if whole.end >= end {
                    found.span.end = end - 1;
                }
                printed = self.print_through(text, printed, &found, look, writer);
                found.span = end..whole.end;
                upcoming = if whole.end > end {
                    Some(found)
                } else {
                    passage.matches.next()
                };
            }
            self.print_rest(text, printed..end, look, writer);
            self.end_record(writer);
            line_number += 1;
            start = end;
        }
    }

    /// Prints from `printed` to the end of a match, if that changes how it looks. Returns how far
    /// it printed.
    #[inline(always)]
    fn print_through(
        &self,
        text: &[u8],
        printed: usize,
        found: &Match,
        look: &Look,
        writer: &mut Writer,
    ) -> usize {
        if look.template.is_none() && (found.span.is_empty() || look.matched.is_plain()) {
            return printed;
        }
        if !look.line.is_plain() {
            writer.buffer().extend_from_slice(&look.line.on);
        }
        writer.write_span(text, printed..found.span.start);
        let out = writer.buffer();
        look.matched
            .around_any(out, |out| look.push_match(text, found, out));
        writer.relieve();
        found.span.end
    }

    /// Prints the part of a line after its last match.
    #[inline(always)]
    fn print_rest(&self, text: &[u8], mut rest: Span, look: &Look, writer: &mut Writer) {
        let Some((_, body)) = text[rest.clone()].split_last() else {
            // A replacement took the line end. Only the whole edited text can do without it.
            if !self.style.passes_through {
                writer.buffer().push(self.style.terminator);
            }
            return;
        };
        if !look.line.is_plain() {
            let body = body.strip_suffix(b"\r").unwrap_or(body);
            look.line
                .around_any(writer.buffer(), |out| out.extend_from_slice(body));
            rest.start += body.len();
        }
        writer.write_span(text, rest);
    }
}
