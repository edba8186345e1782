//! The counts of `--count-by`, and their table.

use super::format::Key;
use crate::bytes::FastMap;
use crate::output::decimal::push_decimal;
use crate::output::{Style, Writer};
use std::cmp::Reverse;

#[derive(Default)]
pub struct KeyCounts {
    pub(super) patterns: FastMap<u32, u64>,
    texts: FastMap<Box<[u8]>, u64>,
}

impl KeyCounts {
    #[inline]
    pub(super) fn add_text(&mut self, text: &[u8], count: u64) {
        match self.texts.get_mut(text) {
            Some(total) => *total += count,
            None => _ = self.texts.insert(text.into(), count),
        }
    }

    /// Adds all of `other`, and empties it.
    pub(super) fn absorb(&mut self, other: &mut Self) {
        if self.texts.len() < other.texts.len() {
            std::mem::swap(&mut self.texts, &mut other.texts);
        }
        for (text, count) in other.texts.drain() {
            *self.texts.entry(text).or_default() += count;
        }
        for (number, count) in other.patterns.drain() {
            *self.patterns.entry(number).or_default() += count;
        }
    }

    pub fn print(&self, key: Key, style: &Style, writer: &mut Writer) {
        let texts = self.texts.iter();
        let mut rows = Vec::from_iter(texts.map(|(text, &count)| (Reverse(count), &text[..])));
        rows.sort_unstable();
        if let Some(names) = &style.pattern_names {
            let count = |number: u32| Reverse(self.patterns.get(&number).copied().unwrap_or(0));
            let numbers = 0..names.spans.len() as u32;
            rows.extend(numbers.map(|number| (count(number), names.get(number))));
        }
        let has_nuls = key == Key::File && style.nul_after_name;
        let end = if has_nuls { 0 } else { style.terminator };
        for (Reverse(count), text) in rows {
            let out = writer.buffer();
            push_decimal(count, 0, out);
            out.extend([b'\t'].iter().chain(text).chain([&end]));
            writer.relieve();
        }
    }
}
