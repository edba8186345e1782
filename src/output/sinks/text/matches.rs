//! `-o`: prints each match that is not empty, or its replacement, on lines of its own.

use super::line::{LinePrinter, LineStyle};
use crate::bytes::{append_span, count_near};
use crate::output::sinks::passages::Passages;
use crate::output::style::Place;
use crate::output::{Template, Writer};

pub fn print(
    printer: &mut LinePrinter,
    passages: Passages,
    template: Option<&Template>,
    writer: &mut Writer,
) {
    let style = printer.style;
    let look = LineStyle::new(style, passages.role);
    let is_bare = template.is_none()
        && look.matched.is_plain()
        && !printer.has_prefix
        && !printer.has_heading()
        && !style.multiline
        && style.width.is_none();
    if is_bare {
        return print_bare(printer, passages, writer);
    }
    let Passages {
        text, terminator, ..
    } = passages;
    let mut expansion = passages.expansion(template);
    let mut line_number = passages.line_number;
    let mut counted = 0;
    let mut line_start = 0;
    let mut replacement = Vec::new();
    while let Some(found) = passages.matches.find(|found| !found.span.is_empty()) {
        let start = found.span.start;
        printer.name_patterns(passages.pattern_of_match(start));
        if style.line_numbers {
            line_number += count_near(text, counted..start, terminator) as u64;
            if style.columns
                && let Some(last) = memchr::memrchr(terminator, &text[counted..start])
            {
                line_start = counted + last + 1;
            }
            counted = start;
        }
        let place = Place {
            line_number,
            column: Some(printer.column(passages.offset + line_start as u64, start - line_start)),
            offset: passages.offset + start as u64,
        };
        if !style.multiline {
            printer.settle_heading(writer);
            print_line(printer, place, &look, writer, |out| match &mut expansion {
                Some(expansion) => expansion.push(&found, out),
                None => append_span(text, found.span.clone(), out),
            });
            continue;
        }
        let matched = &text[found.span.clone()];
        let mut shown = matched;
        if let Some(expansion) = &mut expansion {
            replacement.clear();
            expansion.push(&found, &mut replacement);
            shown = &replacement;
        }
        // A match that took its line end and is replaced by nothing leaves no line.
        if !shown.is_empty() || !matched.ends_with(&[terminator]) {
            printer.settle_heading(writer);
            print_lines(printer, shown, place, &look, writer);
        }
    }
}

/// Plain `-o` may print millions of matches, so it asks about no option for each.
fn print_bare(printer: &LinePrinter, passages: Passages, writer: &mut Writer) {
    for found in passages.matches.filter(|found| !found.span.is_empty()) {
        let out = writer.buffer();
        append_span(passages.text, found.span, out);
        out.push(passages.terminator);
        printer.end_line(writer);
    }
}

/// Prints a match that may be several lines. Its last line end is not doubled.
fn print_lines(
    printer: &LinePrinter,
    text: &[u8],
    mut place: Place,
    look: &LineStyle,
    writer: &mut Writer,
) {
    let terminator = printer.style.terminator;
    let text = text.strip_suffix(&[terminator]).unwrap_or(text);
    for line in text.split(|&byte| byte == terminator) {
        print_line(printer, place, look, writer, |out| out.extend(line));
        place.line_number += 1;
        place.column = Some(1);
        place.offset += line.len() as u64 + 1;
    }
}

#[inline(always)]
fn print_line(
    printer: &LinePrinter,
    place: Place,
    look: &LineStyle,
    writer: &mut Writer,
    push_text: impl FnOnce(&mut Vec<u8>),
) {
    let out = writer.buffer();
    if printer.has_prefix {
        printer.push_prefix(place, look, true, out);
    }
    look.matched.around(out, |out| {
        let start = out.len();
        push_text(out);
        printer.shorten_from(start, out);
    });
    out.push(printer.style.terminator);
    printer.end_line(writer);
}
