//! A rewritten copy of some text, which can map its offsets back.
//!
//! Searching a view spares the engines from knowing about legacy charsets, CRLF and, for lists,
//! case.

use memchr::memchr_iter;

use super::results::Lines;
use crate::bytes::Span;
use crate::locale::{Case, Char, Locale};

#[derive(Default)]
pub struct View {
    pub text: Vec<u8>,
    /// An offset here and in the original, wherever the two begin to differ by a new amount.
    anchors: Vec<(usize, usize)>,
    /// The folded form of each character of one or two bytes, made on first use.
    folds: Vec<Char>,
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
        self.anchors[..passed]
            .last()
            .map_or(at, |&(here, there)| there + (at - here))
    }

    pub fn original_span(&self, span: Span) -> Span {
        self.original(span.start)..self.original(span.end)
    }

    /// The reverse of `original`.
    pub fn rewritten(&self, at: usize) -> usize {
        let passed = self.anchors.partition_point(|&(_, there)| there <= at);
        self.anchors[..passed]
            .last()
            .map_or(at, |&(here, there)| here + (at - there))
    }

    pub fn restore(&self, lines: &mut Lines) {
        lines
            .runs
            .iter_mut()
            .for_each(|run| *run = self.original_span(run.clone()));
    }

    /// Copies `text`, with `ascii` for its ASCII runs. `other` copies one character and returns its
    /// length.
    fn rewrite(
        &mut self,
        text: &[u8],
        ascii: impl Fn(&[u8], &mut Vec<u8>),
        other: impl Fn(&[u8], &mut Vec<u8>) -> usize,
    ) {
        self.clear();
        let mut at = 0;
        while at < text.len() {
            if text[at] < 0x80 {
                let len = encoding_rs::Encoding::ascii_valid_up_to(&text[at..]);
                ascii(&text[at..at + len], &mut self.text);
                at += len;
            } else {
                let before = self.text.len();
                let len = other(&text[at..], &mut self.text);
                at += len;
                if self.text.len() - before != len {
                    self.anchors.push((self.text.len(), at));
                }
            }
        }
    }

    /// Rewrites text in a legacy multibyte charset as UTF-8.
    pub fn transcode(&mut self, text: &[u8], locale: &Locale) {
        self.rewrite(
            text,
            |run, out| out.extend_from_slice(run),
            |rest, out| locale.transcode_char(rest, out),
        );
    }

    /// Whether `fold` works in this locale. It does not where ASCII letters pair with others, as in
    /// Turkish.
    pub fn can_fold(locale: &Locale) -> bool {
        (0..0x80u8).all(|byte| {
            Case::Locale.fold(locale, byte.into()) == Char::from(byte.to_ascii_uppercase())
        })
    }

    /// Gives every letter its upper case.
    pub fn fold(&mut self, text: &[u8], locale: &Locale) {
        let mut folds = std::mem::take(&mut self.folds);
        if folds.is_empty() && !text.is_ascii() {
            folds.extend((0..0x800).map(|c| Case::Locale.fold(locale, c)));
        }
        let encoding = locale.encoding();
        self.rewrite(
            text,
            |run, out| out.extend(run.iter().map(u8::to_ascii_uppercase)),
            |rest, out| {
                let (c, len) = encoding.decode(rest, 0);
                encoding.encode(
                    folds
                        .get(c as usize)
                        .copied()
                        .unwrap_or_else(|| Case::Locale.fold(locale, c)),
                    out,
                );
                len
            },
        );
        self.folds = folds;
    }

    /// Keeps only `parts`. An offset at the end of one maps to the start of the next.
    pub fn gather(&mut self, text: &[u8], parts: &[Span]) {
        self.clear();
        for part in parts {
            self.anchors.push((self.text.len(), part.start));
            self.text.extend_from_slice(&text[part.clone()]);
        }
    }

    /// Leaves out each carriage return that ends a line.
    pub fn strip_returns(&mut self, text: &[u8], terminator: u8) {
        self.clear();
        let mut copied = 0;
        for at in memchr_iter(b'\r', text).filter(|&at| text.get(at + 1) == Some(&terminator)) {
            self.text.extend_from_slice(&text[copied..at]);
            self.text.push(terminator);
            copied = at + 2;
            self.anchors.push((self.text.len(), copied));
        }
        self.text.extend_from_slice(&text[copied..]);
    }
}
