//! The text of one line under `Layout::Grouped`: trimmed, coloured, or omitted if it is long.

use std::io::Write;

use unicode_segmentation::UnicodeSegmentation;

use super::line::LineStyle;
use crate::bytes::Span;
use crate::output::sinks::passages::Role;
use crate::output::{Omission, Paint, Style};

pub struct Painter<'p> {
    style: &'p Style,
    role: Role,
    /// The colour of the rest of a selected line.
    highlight: &'p Paint,
    /// How many matches the whole group has.
    match_count: usize,
}

impl<'p> Painter<'p> {
    #[inline]
    pub fn new(style: &'p Style, role: Role, match_count: usize) -> Self {
        Self {
            style,
            role,
            highlight: LineStyle::new(style, role).line,
            match_count,
        }
    }

    #[inline]
    pub fn trimmed(&self, text: &[u8], line: Span) -> Span {
        if !self.style.trims {
            return line;
        }
        let is_blank = |byte: &&u8| {
            matches!(byte, b'\t'..=b'\r' | b' ') && !self.style.line_end.contains(byte)
        };
        line.start + text[line.clone()].iter().take_while(is_blank).count()..line.end
    }

    #[inline]
    pub fn without_end(&self, text: &[u8], line: Span) -> Span {
        let own = &text[line.clone()];
        let body = own.strip_suffix(self.style.line_end);
        let body = body.or_else(|| own.strip_suffix(&[self.style.terminator]));
        line.start..line.start + body.unwrap_or(own).len()
    }

    /// Appends all of `text` as one line.
    #[inline]
    pub fn push_line(&self, text: &[u8], spans: &[Span], out: &mut Vec<u8>) {
        let line = self.trimmed(text, 0..text.len());
        let own = &text[line.clone()];
        if !spans.is_empty() && !self.style.colors.selected_match.is_plain() {
            if !self.omit(text.len(), text, &line, spans, out) {
                self.push_runs(text, line, spans, out);
                out.extend_from_slice(self.style.line_end);
            }
        } else if !self.omit(own.len(), own, &(0..own.len()), spans, out) {
            out.extend_from_slice(own);
            if !own.ends_with(&[self.style.terminator]) {
                out.extend_from_slice(self.style.line_end);
            }
        }
    }

    /// Appends one line of several.
    pub fn push_part(&self, text: &[u8], line: Span, spans: &[Span], out: &mut Vec<u8>) {
        let line = self.trimmed(text, line);
        if !self.omit(line.len(), text, &line, spans, out) {
            self.push_runs(text, line, spans, out);
            out.extend_from_slice(self.style.line_end);
        }
    }

    /// Appends a `piece` of a line, which one match overlaps.
    pub fn push_piece(&self, text: &[u8], piece: Span, spans: &[Span], out: &mut Vec<u8>) {
        if self.omit(piece.len(), text, &piece, spans, out) {
            return;
        }
        let span = spans.iter().find(|span| span.end > piece.start);
        let span = span.unwrap_or(&piece);
        let [start, end] = [span.start, span.end].map(|at| at.clamp(piece.start, piece.end));
        out.extend_from_slice(&text[piece.start..start]);
        let paint = &self.style.colors.selected_match;
        paint.write_any(&text[start..end], out);
        out.extend_from_slice(&text[end..piece.end]);
        out.extend_from_slice(self.style.line_end);
    }

    /// Matches that touch share one pair of escape sequences.
    fn push_runs(&self, text: &[u8], line: Span, spans: &[Span], out: &mut Vec<u8>) {
        let line = self.without_end(text, line);
        if self.match_count == 0 {
            return out.extend_from_slice(&text[line]);
        }
        let paint = &self.style.colors.selected_match;
        let resume: &[u8] = if self.highlight.is_plain() {
            paint.off
        } else {
            &self.highlight.on
        };
        out.extend_from_slice(&self.highlight.on);
        let mut printed = line.start;
        let mut is_inside = false;
        for span in spans.iter().take_while(|span| span.start < line.end) {
            if span.start > printed {
                if std::mem::take(&mut is_inside) {
                    out.extend_from_slice(resume);
                }
                out.extend_from_slice(&text[printed..span.start]);
                printed = span.start;
            }
            if span.end > printed && printed < line.end {
                if !std::mem::replace(&mut is_inside, true) {
                    out.extend_from_slice(&paint.on);
                }
                let end = span.end.min(line.end);
                out.extend_from_slice(&text[printed..end]);
                printed = end;
            }
        }
        if is_inside {
            out.extend_from_slice(resume);
        }
        out.extend_from_slice(&text[printed..line.end]);
        out.extend_from_slice(self.highlight.off);
    }

    /// Appends what stands for `text[line]`, if `len` is too long.
    #[inline]
    fn omit(
        &self,
        len: usize,
        text: &[u8],
        line: &Span,
        spans: &[Span],
        out: &mut Vec<u8>,
    ) -> bool {
        // Writing to memory cannot fail.
        let _ = match self.style.omission {
            Some(Omission::End(max)) if len > max => {
                let end = line.start + graphemes_len(&text[line.clone()], max);
                self.push_runs(text, line.start..end, spans, out);
                let is_omitted = |span: &&Span| (end..line.end).contains(&span.start);
                match spans.iter().filter(is_omitted).count() {
                    _ if self.match_count == 0 => write!(out, " [... omitted end of long line]"),
                    1 => write!(out, " [... 1 more match]"),
                    count => write!(out, " [... {count} more matches]"),
                }
            }
            Some(Omission::Whole(max)) if len > max => match self.role {
                _ if self.match_count > 0 && !self.style.only_matching => {
                    write!(out, "[Omitted long line with {} matches]", self.match_count)
                }
                Role::Selected => write!(out, "[Omitted long matching line]"),
                Role::Context | Role::Head => write!(out, "[Omitted long context line]"),
            },
            _ => return false,
        };
        out.extend_from_slice(self.style.line_end);
        true
    }
}

/// How many bytes the first `count` grapheme clusters have. What is not UTF-8 counts as one.
fn graphemes_len(text: &[u8], count: usize) -> usize {
    // Few clusters are longer, and a huge line is not read to its end.
    let text = &text[..text.len().min(count.saturating_add(1).saturating_mul(64))];
    let lengths = text.utf8_chunks().flat_map(|chunk| {
        let invalid = Some(chunk.invalid().len()).filter(|&len| len > 0);
        chunk.valid().graphemes(true).map(str::len).chain(invalid)
    });
    lengths.take(count).sum()
}
