//! Finds any of many strings anywhere in a text.
//!
//! Every few bytes, a gram of the text is hashed and tested against a table of the grams near the
//! strings' starts. Where one passes, the strings that start alike are bisected. Building this is
//! one pass over the list, which an automaton is not. Only long strings can make a text cost more
//! than a constant a byte, and an automaton is built for them if one does.

use std::borrow::Cow;
use std::cmp::Reverse;
use std::sync::OnceLock;

use aho_corasick::{AhoCorasick, AhoCorasickKind, Input};

use super::length_class::{LengthClass, ListedString};
use super::set::spans;
use crate::bytes::Span;
use crate::locale::Locale;
use crate::matcher::tuning::Tuning;
use crate::syntax::{Assertion, Boundary, Word};

/// Strings are grouped by length, since a group's shortest string limits its grams.
const CLASS_STARTS: [usize; 5] = [1, 2, 4, 6, 8];
/// With several classes, each searches this much at a time, so that none runs far past another's
/// match.
const STRETCH: usize = 256;
/// All occurrences are found class by class in this much text, which then stays in the cache.
const SWEEP: usize = 8 << 10;

pub struct Substrings<'p> {
    /// Each ends in a newline, and none is empty.
    strings: Cow<'p, [u8]>,
    classes: Vec<LengthClass>,
    longest: usize,
    /// With a locale, a match must have no word character beside it.
    word_locale: Option<&'p Locale>,
    long: usize,
    compared_per_byte: usize,
    /// For the class of long strings. It holds `None` if they are too many for one.
    automaton: OnceLock<Option<AhoCorasick>>,
}

impl<'p> Substrings<'p> {
    pub fn new(strings: Cow<'p, [u8]>, word_locale: Option<&'p Locale>, tuning: &Tuning) -> Self {
        // The last is for long strings.
        let mut classes: [Vec<ListedString>; CLASS_STARTS.len() + 1] = Default::default();
        let mut longest = 0;
        for (number, span) in (0..).zip(spans(&strings)) {
            longest = span.len().max(longest);
            let class = if span.len() >= tuning.long_string {
                CLASS_STARTS.len()
            } else {
                CLASS_STARTS.partition_point(|&start| start <= span.len()) - 1
            };
            classes[class].push(ListedString {
                start: span.start,
                len: span.len() as u32,
                number,
            });
        }
        // One pass is quicker than two, unless the shorter grams would make the longer strings pass
        // too often.
        for upper in [4, 3, 2] {
            let most_merged = 20 << (2 * CLASS_STARTS[upper - 1] - 4);
            if !classes[upper - 1].is_empty() && classes[upper].len() <= most_merged {
                let entries = std::mem::take(&mut classes[upper]);
                classes[upper - 1].extend(entries);
            }
        }
        let filled = classes.into_iter().filter(|entries| !entries.is_empty());
        let classes = filled
            .map(|entries| LengthClass::new(&strings, entries))
            .collect();
        Self {
            strings,
            classes,
            longest,
            word_locale,
            long: tuning.long_string,
            compared_per_byte: tuning.compared_per_byte,
            automaton: OnceLock::new(),
        }
    }

    /// Calls `each` with the number and place of every string that occurs, roughly in order. It
    /// returns an offset up to which it wants no more after this one, or `None` if it wants no
    /// later one.
    #[inline]
    pub fn each_occurrence(&self, text: &[u8], mut each: impl FnMut(usize, Span) -> Option<usize>) {
        let mut end = text.len();
        let mut from = 0;
        while from < end {
            let sweep = from..end.min(from + SWEEP);
            from = sweep.end;
            for class in &self.classes {
                match self.sweep(class, text, sweep.clone(), &mut each) {
                    Some(resume) => from = from.max(resume),
                    None => end = sweep.end,
                }
            }
        }
    }

    #[inline(always)]
    fn sweep(
        &self,
        class: &LengthClass,
        text: &[u8],
        starts: Span,
        each: &mut impl FnMut(usize, Span) -> Option<usize>,
    ) -> Option<usize> {
        let mut resume = 0;
        let mut base = starts.start;
        while base < starts.end {
            let mut bits = class.probe(&text[base..]);
            while bits != 0 {
                let start = base + bits.trailing_zeros() as usize;
                bits &= bits - 1;
                if !(resume..starts.end).contains(&start) {
                    continue;
                }
                let mut entries = class.bucket(&text[start..]);
                let mut key = &text[start..];
                while start >= resume
                    && let Some((entry, shared)) = self.take_nearest(&mut entries, key)
                {
                    if shared == entry.len as usize {
                        resume = each(entry.number as usize, start..start + shared)?;
                    }
                    key = &key[..shared];
                }
            }
            base = resume.max(base + class.batch_len);
        }
        Some(resume)
    }

    /// Takes the last of the sorted `entries` that is not above `key`, with all after it. It shares
    /// the most with the key, and how much is returned too.
    #[inline]
    fn take_nearest(
        &self,
        entries: &mut &[ListedString],
        key: &[u8],
    ) -> Option<(ListedString, usize)> {
        let below = match entries {
            [] | [_] => entries.len(),
            _ => entries.partition_point(|entry| &self.strings[entry.span()] <= key),
        };
        let (&nearest, earlier) = entries[..below].split_last()?;
        *entries = earlier;
        Some((nearest, shared_len(&self.strings[nearest.span()], key)))
    }

    /// The leftmost-longest match from `from` on.
    pub fn find(&self, text: &[u8], from: usize) -> Option<Span> {
        let mut compared = 0;
        let mut start = from;
        let mut stretch = if self.classes.len() == 1 {
            text.len()
        } else {
            STRETCH
        };
        while start < text.len() {
            let mut best: Option<Span> = None;
            for class in &self.classes {
                let end = best.as_ref().map_or(start + stretch, |best| best.start + 1);
                let found = self.find_in_class(class, text, start..end, from, &mut compared);
                best = [best, found]
                    .into_iter()
                    .flatten()
                    .min_by_key(|span| (span.start, Reverse(span.end)));
            }
            if best.is_some() {
                return best;
            }
            start += stretch;
            stretch *= 2;
        }
        None
    }

    fn find_in_class(
        &self,
        class: &LengthClass,
        text: &[u8],
        starts: Span,
        from: usize,
        compared: &mut usize,
    ) -> Option<Span> {
        let end = starts.end.min(text.len());
        for base in (starts.start..end).step_by(class.batch_len) {
            let mut bits = class.probe(&text[base..]);
            while bits != 0 {
                let start = base + bits.trailing_zeros() as usize;
                bits &= bits - 1;
                if start >= end {
                    break;
                }
                let entries = class.bucket(&text[start..]);
                if entries.is_empty() || !self.is_clear(text, start, Boundary::NoneBefore) {
                    continue;
                }
                if let Some(end) = self.longest_at(entries, text, start, compared) {
                    return Some(start..end);
                }
                if *compared > self.compared_per_byte * (start - from + self.longest)
                    && let Some(automaton) = self.automaton(class)
                {
                    return self.find_by_automaton(automaton, text, start..end);
                }
            }
        }
        None
    }

    /// The end of the longest of the sorted `entries` that matches at `start`.
    fn longest_at(
        &self,
        mut entries: &[ListedString],
        text: &[u8],
        start: usize,
        compared: &mut usize,
    ) -> Option<usize> {
        let mut key = &text[start..];
        loop {
            // The last string that is not above the key shares the most with it.
            let below = entries.partition_point(|entry| &self.strings[entry.span()] <= key);
            let shared_with = |entry: &ListedString| shared_len(&self.strings[entry.span()], key);
            *compared += entries.get(below).map_or(0, shared_with);
            let (candidate, earlier) = entries[..below].split_last()?;
            let shared = shared_with(candidate);
            *compared += shared;
            if shared == candidate.len as usize
                && self.is_clear(text, start + shared, Boundary::NoneAfter)
            {
                return Some(start + shared);
            }
            entries = earlier;
            key = &key[..shared.min(candidate.len as usize - 1)];
        }
    }

    #[inline]
    fn is_clear(&self, text: &[u8], at: usize, boundary: Boundary) -> bool {
        self.word_locale
            .is_none_or(|locale| Assertion::Word(Word::Locale, boundary).holds_at(text, at, locale))
    }

    fn automaton(&self, class: &LengthClass) -> Option<&AhoCorasick> {
        if class.shortest < self.long {
            return None;
        }
        let strings = class
            .entries
            .iter()
            .map(|entry| &self.strings[entry.span()]);
        let build = || {
            AhoCorasick::builder()
                .kind(Some(AhoCorasickKind::NoncontiguousNFA))
                .build(strings)
                .ok()
        };
        self.automaton.get_or_init(build).as_ref()
    }

    #[cold]
    fn find_by_automaton(
        &self,
        automaton: &AhoCorasick,
        text: &[u8],
        starts: Span,
    ) -> Option<Span> {
        let matches = |span: Span| {
            let all = automaton
                .find_overlapping_iter(Input::new(text).range(span))
                .map(|found| found.range());
            all.filter(|found| {
                self.is_clear(text, found.start, Boundary::NoneBefore)
                    && self.is_clear(text, found.end, Boundary::NoneAfter)
            })
        };
        // The match that ends first bounds where the leftmost can lie.
        let first = matches(starts.start..text.len().min(starts.end + self.longest)).next()?;
        let near = first.end.saturating_sub(self.longest).max(starts.start)
            ..text.len().min(first.start + self.longest);
        matches(near)
            .min_by_key(|found| (found.start, Reverse(found.end)))
            .filter(|found| found.start < starts.end)
    }
}

/// How many bytes the two start with in common.
#[inline]
fn shared_len(one: &[u8], other: &[u8]) -> usize {
    let words = 8 * one
        .as_chunks::<8>()
        .0
        .iter()
        .zip(other.as_chunks::<8>().0)
        .take_while(|(one, other)| one == other)
        .count();
    words
        + one[words..]
            .iter()
            .zip(&other[words..])
            .take_while(|(one, other)| one == other)
            .count()
}
