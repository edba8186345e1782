//! Prints lines under `--max-columns`. A line is cut as it would have been printed, with its
//! replacements.

use super::{Look, TextSink};
use crate::bytes::{Span, each_line};
use crate::output::Writer;
use crate::output::shorten::{CUT_MARK, Width};
use crate::output::sinks::sink::Passage;
use crate::output::style::Place;

impl TextSink<'_> {
    pub(super) fn print_shortened(
        &self,
        passage: Passage,
        width: Width,
        look: &Look,
        writer: &mut Writer,
    ) {
        let text = passage.text;
        let terminator = self.style.terminator;
        let mut matches = passage.matches.peekable();
        let mut shown = Vec::new();
        let mut highlights: Vec<Span> = Vec::new();
        // Where the last match ended, which may be in a later line than it began.
        let mut match_end = 0;
        for (line_number, line) in
            (passage.line_number..).zip(each_line(text, 0..text.len(), terminator))
        {
            let body = &text[line.start..line.end - 1];
            let body_end = line.start + body.strip_suffix(b"\r").unwrap_or(body).len();
            shown.clear();
            highlights.clear();
            let mut copied = match_end.clamp(line.start, body_end);
            if copied > line.start && look.template.is_none() {
                shown.extend_from_slice(&text[line.start..copied]);
                highlights.push(0..shown.len());
            }
            let column = matches
                .peek()
                .filter(|found| found.span.start < line.end)
                .map(|found| found.span.start - line.start + 1);
            while let Some(mut found) = matches.next_if(|found| found.span.start < line.end) {
                match_end = found.span.end;
                shown.extend_from_slice(&text[copied.min(found.span.start)..found.span.start]);
                let start = shown.len();
                if look.template.is_none() {
                    found.span.end = match_end.min(line.end - 1);
                }
                look.push_match(text, &found, &mut shown);
                highlights.push(start..shown.len());
                copied = match_end.min(line.end - 1);
            }
            shown.extend_from_slice(&text[copied.min(body_end)..body_end]);

            let out = writer.buffer();
            if self.has_prefix {
                self.push_line_prefix(
                    Place {
                        line_number,
                        column,
                        offset: passage.offset + line.start as u64,
                    },
                    line.len(),
                    look,
                    out,
                );
            }
            let part = width.part(
                &shown,
                highlights.first().cloned().unwrap_or(0..0),
                self.is_decoded,
            );
            push_part(&shown, part, &highlights, look, out);
            out.extend_from_slice(&text[copied.max(body_end)..line.end]);
            self.end_record(writer);
        }
    }

    /// Cuts what `out` holds from `start` on, which is one match.
    pub(super) fn shorten_from(&self, start: usize, width: Width, out: &mut Vec<u8>) {
        let end = start + width.part(&out[start..], 0..0, self.is_decoded).end;
        if end < out.len() {
            out.truncate(end);
            out.extend_from_slice(CUT_MARK);
        }
    }
}

fn push_part(line: &[u8], part: Span, highlights: &[Span], look: &Look, out: &mut Vec<u8>) {
    if part.start > 0 {
        out.extend_from_slice(CUT_MARK);
    }
    let mut printed = part.start;
    for highlight in highlights {
        let start = highlight.start.clamp(printed, part.end);
        let end = highlight.end.clamp(start, part.end);
        look.line
            .around_any(out, |out| out.extend_from_slice(&line[printed..start]));
        look.matched
            .around_any(out, |out| out.extend_from_slice(&line[start..end]));
        printed = end;
    }
    look.line
        .around_any(out, |out| out.extend_from_slice(&line[printed..part.end]));
    if part.end < line.len() {
        out.extend_from_slice(CUT_MARK);
    }
}
