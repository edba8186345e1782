//! A rewritten copy of some text, which can map its offsets back.
//!
//! Searching a view spares the engines from knowing about legacy charsets, CRLF and, for lists,
//! case.

mod fold;

use super::results::Lines;
use crate::bytes::{Span, WIDTH, append_within, first_positions, ones, replace_final_returns};
use crate::locale::Locale;

#[derive(Default)]
pub struct View {
    pub text: Vec<u8>,
    /// An offset here and in the original, wherever the two begin to differ by a new amount.
    anchors: Vec<(usize, usize)>,
    /// Made on first use.
    folds: fold::ShortFolds,
}

impl View {
    fn clear(&mut self) {
        self.text.clear();
        self.anchors.clear();
    }

    /// The original offset of the character boundary `at`.
    #[inline]
    pub fn original(&self, at: usize) -> usize {
        let passed = self.anchors.partition_point(|&(here, _)| here <= at);
        let (here, there) = *self.anchors[..passed].last().unwrap_or(&(0, 0));
        there + (at - here)
    }

    pub fn original_span(&self, span: Span) -> Span {
        self.original(span.start)..self.original(span.end)
    }

    /// The reverse of `original`.
    pub fn rewritten(&self, at: usize) -> usize {
        let passed = self.anchors.partition_point(|&(_, there)| there <= at);
        let (here, there) = *self.anchors[..passed].last().unwrap_or(&(0, 0));
        here + (at - there)
    }

    pub fn restore(&self, lines: &mut Lines) {
        for run in &mut lines.runs {
            *run = self.original_span(run.clone());
        }
    }

    /// Rewrites text in a legacy multibyte charset as UTF-8.
    pub fn transcode(&mut self, text: &[u8], locale: &Locale) {
        self.clear();
        let mut at = 0;
        while at < text.len() {
            if text[at] < 0x80 {
                let len = encoding_rs::Encoding::ascii_valid_up_to(&text[at..]);
                self.text.extend_from_slice(&text[at..at + len]);
                at += len;
            } else {
                let before = self.text.len();
                let len = locale.transcode_char(&text[at..], &mut self.text);
                at += len;
                if self.text.len() - before != len {
                    self.anchors.push((self.text.len(), at));
                }
            }
        }
    }

    /// Keeps only `parts`. An offset at the end of one maps to the start of the next.
    pub fn gather(&mut self, text: &[u8], parts: &[Span]) {
        self.clear();
        for part in parts {
            self.anchors.push((self.text.len(), part.start));
            self.text.extend_from_slice(&text[part.clone()]);
        }
    }

    /// Makes each carriage return that ends a line a terminator, which leaves an empty line after
    /// it. No offset changes, so this is far quicker than leaving them out.
    pub fn end_lines_at_returns(&mut self, text: &[u8], terminator: u8) {
        self.clear();
        replace_final_returns(text, terminator, &mut self.text);
    }

    /// Leaves out each carriage return that ends a line.
    pub fn strip_returns(&mut self, text: &[u8], terminator: u8) {
        self.clear();
        let mut copied = 0;
        for base in (0..text.len()).step_by(WIDTH) {
            for at in ones(first_positions(&text[base..], 0xFF, b'\r')).map(|bit| base + bit) {
                if text.get(at + 1) == Some(&terminator) {
                    append_within::<128>(text, copied..at, &mut self.text);
                    // The terminator goes with the next copy, and the anchor is just after it.
                    copied = at + 1;
                    self.anchors.push((self.text.len() + 1, at + 2));
                }
            }
        }
        self.text.extend_from_slice(&text[copied..]);
    }
}
