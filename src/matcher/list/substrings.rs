//! Finds any of many strings anywhere in a text.
//!
//! Every few bytes, a gram of the text is hashed and tested against a table of the grams near the
//! strings' starts. Where one passes, the strings that start alike are bisected. Building this is one
//! pass over the list, which an automaton is not. Only long strings can make a text cost more than a
//! constant a byte, and an automaton is built for them if one does.

use std::borrow::Cow;
use std::cmp::Reverse;
use std::sync::OnceLock;

use aho_corasick::{AhoCorasick, AhoCorasickKind, Input};

use crate::bytes::ByteSet;
use crate::locale::Locale;
use crate::matcher::Span;
use crate::matcher::hash::ODD;
use crate::syntax::{Assertion, Boundary, Word};

/// Strings are grouped by length, since a group's shortest string limits its grams.
const TIER_STARTS: [usize; 6] = [1, 2, 4, 6, 8, LONG];
pub const LONG: usize = if cfg!(test) { 10 } else { 256 };
/// Bytes that may be compared for each byte passed before the automaton takes over.
const PATIENCE: usize = if cfg!(test) { 1 } else { 64 };
/// A batch tests up to 64 offsets, and a gram reaches up to 16 bytes from its own.
const BATCH_BYTES: usize = 80;
/// With several tiers, each searches this much at a time, so that none runs far past another's match.
const STRETCH: usize = if cfg!(test) { 8 } else { 256 };

pub struct Substrings<'p> {
    /// Each ends in a newline, and none is empty.
    strings: Cow<'p, [u8]>,
    tiers: Vec<Tier>,
    longest: usize,
    /// With a locale, a match must have no word character beside it.
    word_locale: Option<&'p Locale>,
}

/// Hashes the first few bytes of a text.
#[derive(Clone, Copy)]
struct Gram {
    mask: u128,
}

/// A byte for each value of a hash's top bits.
struct Marks {
    bytes: Vec<u8>,
    shift: u32,
}

struct Tier {
    /// The grams at the first few offsets of each string. Bit 0 is for the last of those offsets.
    grams: Marks,
    gram: Gram,
    kernel: fn(&Self, &[u8; BATCH_BYTES]) -> u64,
    batch_len: usize,
    /// The start of each string: as much as the shortest has.
    heads: Marks,
    head: Gram,
    /// The strings, by the hash of their heads and then sorted; and where each bucket starts.
    entries: Vec<Span>,
    buckets: Vec<u32>,
    bucket_shift: u32,
    /// Only for long strings. It holds `None` if they are too many for one.
    automaton: Option<OnceLock<Option<AhoCorasick>>>,
}

impl Gram {
    fn new(len: usize) -> Self {
        Self {
            mask: u128::MAX >> (128 - 8 * len.min(16)),
        }
    }

    #[inline(always)]
    fn hash_of<const WIDE: bool>(self, bytes: &[u8; 16]) -> u64 {
        let bits = u128::from_le_bytes(*bytes) & self.mask;
        let low = (bits as u64).wrapping_mul(ODD[0]);
        if WIDE {
            low.wrapping_add(((bits >> 64) as u64).wrapping_mul(ODD[1]))
        } else {
            low
        }
    }

    #[inline(always)]
    fn hash(self, text: &[u8]) -> u64 {
        self.hash_of::<true>(
            &text
                .first_chunk()
                .copied()
                .unwrap_or_else(|| std::array::from_fn(|at| text.get(at).copied().unwrap_or(0))),
        )
    }
}

impl Marks {
    /// Sparse while that fits a core's cache, and denser beyond.
    fn new(entries: usize) -> Self {
        let len = (entries * 64)
            .clamp(1 << 12, (entries * 8).max(1 << 17))
            .next_power_of_two();
        Self {
            bytes: vec![0; len],
            shift: 64 - len.ilog2(),
        }
    }

    fn add(&mut self, hash: u64, bits: u8) {
        self.bytes[(hash >> self.shift) as usize] |= bits;
    }

    #[inline(always)]
    fn get(&self, hash: u64) -> u8 {
        // SAFETY: `new` chose the shift so that what is left of any hash is less than the length.
        unsafe { *self.bytes.get_unchecked((hash >> self.shift) as usize) }
    }
}

impl Tier {
    fn new(strings: &[u8], spans: Vec<Span>) -> Self {
        let shortest = spans.iter().map(Span::len).min().unwrap_or(1);
        let alphabet: ByteSet = spans
            .iter()
            .take(64)
            .flat_map(|span| &strings[span.clone()])
            .take(4096)
            .copied()
            .collect();
        // Grams must be long enough to be rare: longer for more strings, and for a small alphabet such as DNA's.
        let rare_len = match spans.len() {
            _ if alphabet.len() <= 6 => 12,
            ..200 => 5,
            200..5000 => 6,
            _ => 8,
        };
        let stride = match (shortest + 1).saturating_sub(rare_len) {
            stride if spans.len() >= 200_000 => stride.clamp(1, 2),
            stride if spans.len() >= 20_000 => stride.clamp(1, 4),
            8.. => 8,
            stride => stride.clamp(1, 4),
        };
        let (gram, head) = (Gram::new(shortest + 1 - stride), Gram::new(shortest));
        let (mut grams, mut heads) = (Marks::new(spans.len() * stride), Marks::new(spans.len()));
        let bucket_count = spans.len().next_power_of_two().max(2);
        let bucket_shift = 64 - bucket_count.ilog2();
        let bucket_of = |span: &Span| (head.hash(&strings[span.start..]) >> bucket_shift) as usize;
        let mut buckets = vec![0u32; bucket_count + 1];
        for span in &spans {
            (0..stride).for_each(|offset| {
                grams.add(
                    gram.hash(&strings[span.start + offset..]),
                    1 << (stride - 1 - offset),
                )
            });
            heads.add(head.hash(&strings[span.start..]), 1);
            buckets[bucket_of(span)] += 1;
        }
        (1..=bucket_count).for_each(|bucket| buckets[bucket] += buckets[bucket - 1]);
        let mut entries = vec![0..0; spans.len()];
        for span in spans {
            let end = &mut buckets[bucket_of(&span)];
            *end -= 1;
            entries[*end as usize] = span;
        }
        for bounds in buckets.windows(2) {
            entries[bounds[0] as usize..bounds[1] as usize]
                .sort_unstable_by_key(|span| &strings[span.clone()]);
        }
        let kernel = match (stride, gram.mask > u64::MAX.into()) {
            (1, false) => Self::sift_with::<1, false>,
            (2, false) => Self::sift_with::<2, false>,
            (3, false) => Self::sift_with::<3, false>,
            (4, false) => Self::sift_with::<4, false>,
            (1, true) => Self::sift_with::<1, true>,
            (2, true) => Self::sift_with::<2, true>,
            (3, true) => Self::sift_with::<3, true>,
            (4, true) => Self::sift_with::<4, true>,
            _ => Self::sift_with::<8, true>,
        };
        Self {
            grams,
            gram,
            kernel,
            batch_len: 64 / stride * stride,
            heads,
            head,
            entries,
            buckets,
            bucket_shift,
            automaton: (shortest >= LONG).then(OnceLock::new),
        }
    }

    /// Tests a gram every few bytes. Returns a bit for each of the first
    /// `batch_len` offsets at which a string may start.
    #[inline(always)]
    fn sift(&self, text: &[u8]) -> u64 {
        let Some(text) = text.first_chunk() else {
            let mut padded = [0; BATCH_BYTES];
            padded[..text.len()].copy_from_slice(text);
            return (self.kernel)(self, &padded);
        };
        (self.kernel)(self, text)
    }

    fn sift_with<const STRIDE: usize, const WIDE: bool>(&self, text: &[u8; BATCH_BYTES]) -> u64 {
        (0..64 / STRIDE).rfold(0, |starts, step| {
            let gram = text[step * STRIDE + STRIDE - 1..]
                .first_chunk()
                .unwrap_or(&[0; 16]);
            starts << STRIDE | u64::from(self.grams.get(self.gram.hash_of::<WIDE>(gram)))
        })
    }
}

impl<'p> Substrings<'p> {
    pub fn new(strings: Cow<'p, [u8]>, word_locale: Option<&'p Locale>) -> Self {
        let (mut tiers, mut longest): ([Vec<Span>; TIER_STARTS.len()], _) = (Default::default(), 0);
        for span in super::spans(&strings) {
            longest = span.len().max(longest);
            tiers[TIER_STARTS.partition_point(|&start| start <= span.len()) - 1].push(span);
        }
        // One pass is quicker than two, unless the shorter grams would make the longer strings pass too often.
        for upper in [4, 3] {
            if !tiers[upper - 1].is_empty()
                && tiers[upper].len() <= 20 << (2 * TIER_STARTS[upper - 1] - 4)
            {
                let spans = std::mem::take(&mut tiers[upper]);
                tiers[upper - 1].extend(spans);
            }
        }
        let tiers = tiers
            .into_iter()
            .filter(|spans| !spans.is_empty())
            .map(|spans| Tier::new(&strings, spans))
            .collect();
        Self {
            strings,
            tiers,
            longest,
            word_locale,
        }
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
            (start, stretch) = (start + stretch, stretch * 2);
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
                let hash = tier.head.hash(&text[start..]);
                if tier.heads.get(hash) == 0 || !self.is_clear(text, start, Boundary::NoneBefore) {
                    continue;
                }
                let bucket = (hash >> tier.bucket_shift) as usize;
                let entries =
                    &tier.entries[tier.buckets[bucket] as usize..tier.buckets[bucket + 1] as usize];
                if let Some(end) = self.longest_at(entries, text, start, compared) {
                    return Some(start..end);
                }
                if *compared > PATIENCE * (start - from + self.longest)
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
        mut entries: &[Span],
        text: &[u8],
        start: usize,
        compared: &mut usize,
    ) -> Option<usize> {
        let mut key = &text[start..];
        loop {
            // The last string that is not above the key shares the most with it.
            let below = entries.partition_point(|span| &self.strings[span.clone()] <= key);
            let shared_with = |span: &Span| shared_len(&self.strings[span.clone()], key);
            *compared += entries.get(below).map_or(0, shared_with);
            let (candidate, earlier) = entries[..below].split_last()?;
            let shared = shared_with(candidate);
            *compared += shared;
            if shared == candidate.len() && self.is_clear(text, start + shared, Boundary::NoneAfter)
            {
                return Some(start + shared);
            }
            (entries, key) = (earlier, &key[..shared.min(candidate.len() - 1)]);
        }
    }

    #[inline]
    fn is_clear(&self, text: &[u8], at: usize, boundary: Boundary) -> bool {
        self.word_locale
            .is_none_or(|locale| Assertion::Word(Word::Locale, boundary).holds_at(text, at, locale))
    }

    fn automaton<'t>(&self, tier: &'t Tier) -> Option<&'t AhoCorasick> {
        let strings = tier.entries.iter().map(|span| &self.strings[span.clone()]);
        let build = || {
            AhoCorasick::builder()
                .kind(Some(AhoCorasickKind::NoncontiguousNFA))
                .build(strings)
                .ok()
        };
        tier.automaton.as_ref()?.get_or_init(build).as_ref()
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
