//! A rewritten copy of some text, which can map its offsets back.
//!
//! Searching a view spares the engines from knowing about legacy charsets, CRLF and, for lists,
//! case.

mod fold;
mod returns;

use super::regions::Region;
use super::results::Lines;
use crate::bytes::{Span, replace_final_returns};
use crate::locale::Locale;

#[derive(Default)]
pub struct View {
    pub text: Vec<u8>,
    /// An offset here and in the original, wherever the two begin to differ by a new amount.
    anchors: Vec<(usize, usize)>,
    /// In place of anchors, where returns are left out: for each `WIDTH` bytes of the original, the
    /// offset here at which they start, and a bit for each that is left out.
    windows: Vec<(usize, u64)>,
    /// Made on first use.
    folds: ShortFolds,
}

impl View {
    fn clear(&mut self) {
        self.text.clear();
        self.anchors.clear();
        self.windows.clear();
    }

    /// The original offset of the character boundary `at`.
    #[inline]
    pub fn original(&self, at: usize) -> usize {
        if at > 0 && !self.windows.is_empty() {
            // Just after the byte before, so that a match does not take in a return that follows it.
            return self.original_byte(at - 1) + 1;
        }
        let passed = self.anchors.partition_point(|&(here, _)| here <= at);
        let (here, there) = *self.anchors[..passed].last().unwrap_or(&(0, 0));
        there + (at - here)
    }

    pub fn keeps_offsets(&self) -> bool {
        self.anchors.is_empty() && self.windows.is_empty()
    }

    pub fn original_span(&self, span: Span) -> Span {
        self.original(span.start)..self.original(span.end)
    }

    /// The reverse of `original`, but not where returns were left out.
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

    /// Keeps only `regions`, each with its escapes read and with a terminator at its end.
    pub fn gather_regions(
        &mut self,
        text: &[u8],
        regions: impl IntoIterator<Item = Region>,
        terminator: u8,
    ) {
        self.clear();
        for Region { span, escapes } in regions {
            self.anchors.push((self.text.len(), span.start));
            let own = &text[span.clone()];
            escapes.read(own, &mut self.text, |here, read| {
                self.anchors.push((here, span.start + read))
            });
            if own.is_empty() || self.text.last() != Some(&terminator) {
                self.text.push(terminator);
            }
        }
    }

    /// Makes each carriage return that ends a line a terminator, which leaves an empty line after
    /// it. No offset changes, so this is far quicker than leaving them out.
    pub fn end_lines_at_returns(&mut self, text: &[u8], terminator: u8) {
        self.clear();
        replace_final_returns(text, terminator, &mut self.text);
    }
}

/// The upper case of each short character, encoded. `None` if it has another length.
type ShortFolds = Vec<Option<[u8; 2]>>;
