//! Prints one line: its prefix, and its text with highlights, whole or cut to `--max-columns`.

use std::cell::RefCell;

use crate::bytes::Span;
use crate::output::colors::Paint;
use crate::output::hyperlink::LINK_END;
use crate::output::shorten::{CUT_MARK, Width};
use crate::output::sinks::passages::Role;
use crate::output::sinks::sink::Beginning;
use crate::output::style::{Place, push_short};
use crate::output::{Layout, Name, Offsets, Style, Writer};

/// How the lines of one role are shown.
#[derive(Clone, Copy)]
pub struct LineStyle<'s> {
    separator: &'s [u8],
    pub line: &'s Paint,
    pub matched: &'s Paint,
    /// Highlights are replacements, so even an empty one counts.
    is_replaced: bool,
}

impl<'s> LineStyle<'s> {
    #[inline]
    pub fn new(style: &'s Style, role: Role) -> Self {
        let colors = &style.colors;
        let (line, matched) = match role {
            Role::Selected => (&colors.selected_line, &colors.selected_match),
            Role::Context | Role::Head => (&colors.context_line, &colors.context_match),
        };
        Self {
            separator: match role {
                Role::Selected => &style.separators.selected,
                Role::Context => &style.separators.context,
                Role::Head => &style.separators.head,
            },
            line,
            matched,
            is_replaced: role == Role::Selected && style.template.is_some(),
        }
    }
}

/// The spans to highlight in a text, handed out line by line.
pub struct Highlights<I> {
    spans: I,
    /// The next one, or what is left of one that began on an earlier line.
    upcoming: Option<Span>,
}

impl<I: Iterator<Item = Span>> Highlights<I> {
    #[inline]
    pub fn new(mut spans: I) -> Self {
        let upcoming = spans.next();
        Self { spans, upcoming }
    }

    /// Where the first one starts in the line whose text ends at `text_end`. One may start just
    /// there: on the terminator, or as an empty replacement at the end of a line that has none.
    #[inline(always)]
    pub fn first_until(&self, text_end: usize) -> Option<usize> {
        let start = self.upcoming.as_ref()?.start;
        (start <= text_end).then_some(start)
    }

    /// The next one in that line, without any terminator.
    #[inline(always)]
    fn next_until(&mut self, text_end: usize) -> Option<Span> {
        let span = self.upcoming.take_if(|span| span.start <= text_end)?;
        let next_line = text_end + 1;
        let rest = (span.end > next_line).then_some(next_line..span.end);
        self.upcoming = rest.or_else(|| self.spans.next());
        Some(span.start..span.end.min(text_end))
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Heading {
    None,
    Due,
    Printed,
}

/// Prints the lines of one input.
pub struct LinePrinter<'s> {
    pub style: &'s Style,
    pub name: Name,
    /// Before each line, or in the heading.
    pub is_named: bool,
    pub has_prefix: bool,
    /// The patterns that the next prefix names.
    pub patterns: RefCell<Vec<u32>>,
    heading: Heading,
    is_decoded: bool,
    bom_len: usize,
    /// The least width of a number.
    number_width: usize,
}

impl<'s> LinePrinter<'s> {
    pub fn new(style: &'s Style) -> Self {
        Self {
            style,
            name: Name::default(),
            is_named: false,
            has_prefix: false,
            patterns: RefCell::default(),
            heading: Heading::None,
            is_decoded: false,
            bom_len: 0,
            number_width: 0,
        }
    }

    pub fn begin(&mut self, input: &Beginning) {
        let style = self.style;
        style.set_name(&mut self.name, input.name);
        let is_due = style.headings && (input.shows_name || style.layout == Layout::Grouped);
        self.heading = if is_due { Heading::Due } else { Heading::None };
        self.is_named = input.shows_name;
        self.name.target.take_if(|_| !input.shows_name);
        self.is_decoded = input.decoded_from.is_some();
        self.bom_len = input.bom_len;
        self.has_prefix = self.is_named && !style.headings
            || self.name.target.is_some()
            || style.pattern_names.is_some()
            || style.columns
            || style.line_numbers
            || style.offsets != Offsets::None;
        if style.initial_tab {
            let extra = u64::from(style.line_numbers);
            let largest = input.size.map_or(i64::MAX as u64, |size| size + extra);
            self.number_width = largest.max(1).ilog10() as usize + 1;
        }
    }

    pub fn has_heading(&self) -> bool {
        self.heading != Heading::None
    }

    pub fn owes_heading(&self) -> bool {
        self.heading == Heading::Due
    }

    /// Must come before anything else of the input is printed.
    #[inline(always)]
    pub fn settle_heading(&mut self, writer: &mut Writer) {
        if self.owes_heading() {
            self.heading = Heading::Printed;
            writer.start_group(self.style.line_end);
            if self.is_named {
                self.style
                    .push_name(&self.name, self.style.line_end, writer.buffer());
            }
        }
    }

    /// The column of the byte at `within` in the line at `line_offset`. Editors hide a byte-order
    /// mark, so that is not counted.
    #[inline(always)]
    pub fn column(&self, line_offset: u64, within: usize) -> usize {
        let hidden = if line_offset == 0 { self.bom_len } else { 0 };
        within.saturating_sub(hidden) + 1
    }

    #[inline(always)]
    pub fn name_patterns(&self, patterns: impl IntoIterator<Item = u32>) {
        if self.style.pattern_names.is_some() {
            self.patterns.borrow_mut().splice(.., patterns);
        }
    }

    /// An empty line gets no tab from `-T`.
    #[inline(always)]
    pub fn push_prefix(&self, place: Place, look: &LineStyle, has_text: bool, out: &mut Vec<u8>) {
        let style = self.style;
        let name = (self.is_named && !style.headings).then_some(&self.name.text[..]);
        let is_linked = |_: &&Vec<u8>| name.is_some() || style.links.has_line();
        let target = self.name.target.as_ref().filter(is_linked);
        if let Some(target) = target {
            let line = place.line_number;
            let column = place.column.unwrap_or(1);
            let line = if style.line_numbers { line } else { 1 };
            style.links.push_start(target, line, column, out);
        }
        let last_separator = style.push_fields(name, place, self.number_width, look.separator, out);
        if target.is_some() {
            out.extend_from_slice(LINK_END);
        }
        push_short(last_separator, out);
        if let Some(names) = &style.pattern_names
            && let patterns @ [_, ..] = &self.patterns.borrow()[..]
        {
            for &pattern in patterns {
                out.extend([b'['].iter().chain(names.get(pattern)).chain(b"]"));
            }
            out.extend_from_slice(look.separator);
        }
        if self.style.initial_tab && has_text {
            out.push(b'\t');
        }
    }

    #[inline(always)]
    pub fn end_line(&self, writer: &mut Writer) {
        if self.style.flushes_each_line {
            writer.flush_if_in_turn();
        }
        writer.relieve();
    }

    /// Where `text[line]` ends, without its terminator if it has one.
    #[inline(always)]
    pub fn text_end(&self, text: &[u8], line: &Span) -> usize {
        line.end - usize::from(text[line.end - 1] == self.style.terminator)
    }

    /// Prints `text[line]`, which ends in its terminator if it has one.
    #[inline(always)]
    pub fn print_text(
        &self,
        text: &[u8],
        line: Span,
        highlights: &mut Highlights<impl Iterator<Item = Span>>,
        look: &LineStyle,
        writer: &mut Writer,
    ) {
        let text_end = self.text_end(text, &line);
        let spans = std::iter::from_fn(|| highlights.next_until(text_end));
        match self.style.width {
            Some(width) => {
                let in_line = |span: Span| span.start - line.start..span.end - line.start;
                let spans: Vec<Span> = spans.map(in_line).collect();
                let len = text_end - line.start;
                self.push_shortened(&text[line], len, &spans, width, look, writer.buffer());
            }
            None => print_whole(text, line.clone(), text_end, spans, look, writer),
        }
        self.end_line(writer);
    }

    /// `len` is that of the line without its terminator.
    fn push_shortened(
        &self,
        line: &[u8],
        len: usize,
        highlights: &[Span],
        width: Width,
        look: &LineStyle,
        out: &mut Vec<u8>,
    ) {
        // A final carriage return is not counted, unless it was matched.
        let matched_end = highlights.last().map_or(0, |last| last.end);
        let len = len - usize::from(line[matched_end..len].ends_with(b"\r"));
        let (body, line_end) = line.split_at(len);
        let focus = highlights.first().cloned().unwrap_or(0..0);
        let part = width.part(body, focus, self.is_decoded);
        if part.start > 0 {
            out.extend_from_slice(CUT_MARK);
        }
        let mut printed = part.start;
        for highlight in highlights {
            let start = highlight.start.clamp(printed, part.end);
            let end = highlight.end.clamp(start, part.end);
            look.line.write_any(&body[printed..start], out);
            look.matched.write_any(&body[start..end], out);
            printed = end;
        }
        look.line.write_any(&body[printed..part.end], out);
        if part.end < body.len() {
            out.extend_from_slice(CUT_MARK);
        }
        out.extend_from_slice(line_end);
    }

    /// Cuts what `out` holds from `start` on, which is a match, to `--max-columns`.
    #[inline(always)]
    pub fn shorten_from(&self, start: usize, out: &mut Vec<u8>) {
        let Some(width) = self.style.width else {
            return;
        };
        let end = start + width.part(&out[start..], 0..0, self.is_decoded).end;
        if end < out.len() {
            out.truncate(end);
            out.extend_from_slice(CUT_MARK);
        }
    }
}

/// The escape sequences fall where GNU grep puts them.
#[inline(always)]
fn print_whole(
    text: &[u8],
    line: Span,
    text_end: usize,
    highlights: impl Iterator<Item = Span>,
    look: &LineStyle,
    writer: &mut Writer,
) {
    let mut printed = line.start;
    for span in highlights {
        if !look.is_replaced && (span.is_empty() || look.matched.is_plain()) {
            continue;
        }
        if !look.line.is_plain() {
            writer.buffer().extend_from_slice(&look.line.on);
        }
        writer.write_span(text, printed..span.start);
        printed = span.end;
        look.matched.write_any(&text[span], writer.buffer());
        writer.relieve();
    }
    if !look.line.is_plain() {
        let rest = &text[printed..text_end];
        let rest = rest.strip_suffix(b"\r").unwrap_or(rest);
        look.line.write_any(rest, writer.buffer());
        printed += rest.len();
    }
    writer.write_span(text, printed..line.end);
}
