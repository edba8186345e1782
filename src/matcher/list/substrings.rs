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

use super::set::spans;
use super::tier::{Entry, Tier};
use crate::bytes::Span;
use crate::locale::Locale;
use crate::matcher::setup::Tuning;
use crate::syntax::{Assertion, Boundary, Word};

/// Strings are grouped by length, since a group's shortest string limits its grams.
const TIER_STARTS: [usize; 5] = [1, 2, 4, 6, 8];
/// With several tiers, each searches this much at a time, so that none runs far past another's
/// match.
const STRETCH: usize = 256;
/// All occurrences are found tier by tier in this much text, which then stays in the cache.
const SWEEP: usize = 8 << 10;

pub struct Substrings<'p> {
    /// Each ends in a newline, and none is empty.
    strings: Cow<'p, [u8]>,
    tiers: Vec<Tier>,
    longest: usize,
    /// With a locale, a match must have no word character beside it.
    word_locale: Option<&'p Locale>,
    long: usize,
    patience: usize,
    /// For the tier of long strings. It holds `None` if they are too many for one.
    automaton: OnceLock<Option<AhoCorasick>>,
}

impl<'p> Substrings<'p> {
    pub fn new(strings: Cow<'p, [u8]>, word_locale: Option<&'p Locale>, tuning: &Tuning) -> Self {
        // The last is for long strings.
        let mut tiers: [Vec<Entry>; TIER_STARTS.len() + 1] = Default::default();
        let mut longest = 0;
        for (number, span) in (0..).zip(spans(&strings)) {
            longest = span.len().max(longest);
            let tier = if span.len() >= tuning.long_string {
                TIER_STARTS.len()
            } else {
                TIER_STARTS.partition_point(|&start| start <= span.len()) - 1
            };
            tiers[tier].push(Entry {
                start: span.start,
                len: span.len() as u32,
                number,
            });
        }
        // One pass is quicker than two, unless the shorter grams would make the longer strings pass
        // too often.
        for upper in [4, 3, 2] {
            let most_merged = 20 << (2 * TIER_STARTS[upper - 1] - 4);
            if !tiers[upper - 1].is_empty() && tiers[upper].len() <= most_merged {
                let entries = std::mem::take(&mut tiers[upper]);
                tiers[upper - 1].extend(entries);
            }
        }
        let filled = tiers.into_iter().filter(|entries| !entries.is_empty());
        let tiers = filled.map(|entries| Tier::new(&strings, entries)).collect();
        Self {
            strings,
            tiers,
            longest,
            word_locale,
            long: tuning.long_string,
            patience: tuning.comparing_patience,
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
            for tier in &self.tiers {
                match self.sweep(tier, text, sweep.clone(), &mut each) {
                    Some(resume) => from = from.max(resume),
                    None => end = sweep.end,
                }
            }
        }
    }

    #[inline(always)]
    fn sweep(
        &self,
        tier: &Tier,
        text: &[u8],
        starts: Span,
        each: &mut impl FnMut(usize, Span) -> Option<usize>,
    ) -> Option<usize> {
        let mut resume = 0;
        let mut base = starts.start;
        while base < starts.end {
            let mut bits = tier.sift(&text[base..]);
            while bits != 0 {
                let start = base + bits.trailing_zeros() as usize;
                bits &= bits - 1;
                if !(resume..starts.end).contains(&start) {
                    continue;
                }
                let mut entries = tier.bucket(&text[start..]);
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
            base = resume.max(base + tier.batch_len);
        }
        Some(resume)
    }

    /// Takes the last of the sorted `entries` that is not above `key`, with all after it. It shares
    /// the most with the key, and how much is returned too.
    #[inline]
    fn take_nearest(&self, entries: &mut &[Entry], key: &[u8]) -> Option<(Entry, usize)> {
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
        let mut stretch = if self.tiers.len() == 1 {
            text.len()
        } else {
            STRETCH
        };
        while start < text.len() {
            let mut best: Option<Span> = None;
            for tier in &self.tiers {
                let end = best.as_ref().map_or(start + stretch, |best| best.start + 1);
                let found = self.find_in_tier(tier, text, start..end, from, &mut compared);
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

    fn find_in_tier(
        &self,
        tier: &Tier,
        text: &[u8],
        starts: Span,
        from: usize,
        compared: &mut usize,
    ) -> Option<Span> {
        let end = starts.end.min(text.len());
        for base in (starts.start..end).step_by(tier.batch_len) {
            let mut bits = tier.sift(&text[base..]);
            while bits != 0 {
                let start = base + bits.trailing_zeros() as usize;
                bits &= bits - 1;
                if start >= end {
                    break;
                }
                let entries = tier.bucket(&text[start..]);
                if entries.is_empty() || !self.is_clear(text, start, Boundary::NoneBefore) {
                    continue;
                }
                if let Some(end) = self.longest_at(entries, text, start, compared) {
                    return Some(start..end);
                }
                if *compared > self.patience * (start - from + self.longest)
                    && let Some(automaton) = self.automaton(tier)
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
        mut entries: &[Entry],
        text: &[u8],
        start: usize,
        compared: &mut usize,
    ) -> Option<usize> {
        let mut key = &text[start..];
        loop {
            // The last string that is not above the key shares the most with it.
            let below = entries.partition_point(|entry| &self.strings[entry.span()] <= key);
            let shared_with = |entry: &Entry| shared_len(&self.strings[entry.span()], key);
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

    fn automaton(&self, tier: &Tier) -> Option<&AhoCorasick> {
        if tier.shortest < self.long {
            return None;
        }
        let strings = tier.entries.iter().map(|entry| &self.strings[entry.span()]);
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
