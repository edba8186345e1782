//! The counts of `--count-by`, and their table.

use super::format::Key;
use crate::bytes::FastMap;
use crate::output::decimal::push_decimal;
use crate::output::{Style, Writer};
use crate::time::{Moment, Period};
use std::cmp::Reverse;
use std::collections::BTreeMap;

/// The length of the longest bar.
const BAR_WIDTH: u64 = 50;

#[derive(Default)]
pub struct KeyCounts {
    pub(super) patterns: FastMap<u32, u64>,
    /// By the start of each period on the local clock.
    pub(super) periods: BTreeMap<Moment, u64>,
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
        for (start, count) in std::mem::take(&mut other.periods) {
            *self.periods.entry(start).or_default() += count;
        }
        for (number, count) in other.patterns.drain() {
            *self.patterns.entry(number).or_default() += count;
        }
    }

    fn print_periods(&self, period: Period, style: &Style, has_bars: bool, writer: &mut Writer) {
        let most = self.periods.values().copied().max().unwrap_or(1);
        for (&start, &count) in &self.periods {
            let out = writer.buffer();
            out.extend(format!("{count}\t{}", period.name(start)).bytes());
            if has_bars {
                out.push(b' ');
                out.extend((0..(count * BAR_WIDTH).div_ceil(most)).map(|_| b'#'));
            }
            out.push(style.terminator);
            writer.relieve();
        }
    }

    pub fn print(&self, key: Key, style: &Style, is_for_terminal: bool, writer: &mut Writer) {
        if let Key::Time(period) = key {
            return self.print_periods(period, style, is_for_terminal, writer);
        }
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
