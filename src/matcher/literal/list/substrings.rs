//! Finds any of many strings anywhere in a text.
//!
//! Every few bytes, an n-gram of the text is hashed and tested against a filter of the n-grams near
//! the strings' starts. Where one passes, the strings that start alike are found by binary search.
//! Building this takes one pass over the list, far less than an automaton does. Only long strings
//! can make a text cost more than a constant a byte, and they get an Aho-Corasick automaton if one
//! does. Where one match follows close on another, a trie finds the next.

use std::borrow::Cow;
use std::cmp::Reverse;
use std::sync::OnceLock;

use aho_corasick::{AhoCorasick, AhoCorasickKind, Input};

use super::length_class::{LengthClass, ListedString, WINDOW};
use super::set::spans;
use super::shift_or::{self, ShiftOr, Spelling};
use super::trie::Trie;
use crate::bytes::{Span, first_positions};
use crate::cancel;
use crate::locale::Locale;
use crate::matcher::accelerators::Accelerator;
use crate::matcher::tuning::Tuning;
use crate::syntax::{Assertion, Boundary, Word};

/// Strings are grouped by length, since a group's shortest string limits its grams.
const CLASS_STARTS: [usize; 5] = [1, 2, 4, 6, 8];
const RARE_IN_WINDOW: u32 = 2;
/// More strings than this would leave the buckets of a shift-or with little to rule out.
const MAX_SHIFT_OR_STRINGS: usize = 4096;
/// One more class is for long strings.
const MAX_CLASSES: usize = CLASS_STARTS.len() + 1;

/// A match that hashing finds within so many bytes is close. The trie is then tried for the next.
const CLOSE_BYTES: usize = 4;
/// The trie gives way to hashing after failing so often, or after so many bytes without a match.
const TRIE_FAILURES: usize = 4;
const TRIE_REACH: usize = 64;

/// Where a scan of one text has come to. It keeps the candidates of a window between calls, since
/// matches may be only a byte apart.
#[derive(Default)]
pub struct ScanState {
    /// The offsets that have been probed last.
    window: Span,
    /// A bit for each of those at which a string of each class may start.
    candidates: [u64; MAX_CLASSES],
    /// The union of those bits.
    any_candidates: u64,
    /// How many bytes of strings have been compared in vain.
    compared: usize,
    pace: cancel::Pace,
    /// How many matches were close to the one before, in all texts, and whether the last was.
    close_matches: usize,
    was_close: bool,
}

impl ScanState {
    pub fn start_text(&mut self) {
        *self = Self {
            close_matches: self.close_matches,
            ..Self::default()
        };
    }
}

#[derive(Clone, Copy)]
pub struct FoldedText<'t> {
    pub text: &'t [u8],
    /// What the text was folded from, if their offsets are the same.
    pub unfolded: Option<&'t [u8]>,
}

impl<'t> FoldedText<'t> {
    pub fn plain(text: &'t [u8]) -> Self {
        Self {
            text,
            unfolded: None,
        }
    }
}

pub struct Substrings<'p> {
    /// Each ends in a newline, and none is empty.
    strings: Cow<'p, [u8]>,
    classes: Vec<LengthClass>,
    /// One pass for all the classes, where that is quicker than their own.
    shift_or: Option<ShiftOr>,
    /// The same, for a text as it was before it was folded.
    unfolded_shift_or: Option<ShiftOr>,
    /// The byte that all the strings start with, if there is one, as the dot of `.com` and `.org`.
    first_byte: Option<u8>,
    longest: usize,
    /// With a locale, a match must have no word character beside it.
    word_locale: Option<&'p Locale>,
    long: usize,
    compared_per_byte: usize,
    /// Built only if long strings make hashing slow. It holds `None` if they are too many for one.
    automaton: OnceLock<Option<AhoCorasick>>,
    /// Built once there have been `trie_cost` close matches. It holds `None` likewise.
    trie: OnceLock<Option<Trie>>,
    trie_cost: usize,
}

impl<'p> Substrings<'p> {
    pub fn new(strings: Cow<'p, [u8]>, word_locale: Option<&'p Locale>, tuning: &Tuning) -> Self {
        // The last is for long strings.
        let mut classes: [Vec<ListedString>; MAX_CLASSES] = Default::default();
        let mut longest = 0;
        let mut first_byte = strings.first().copied();
        for (number, span) in (0..).zip(spans(&strings)) {
            longest = span.len().max(longest);
            first_byte = first_byte.filter(|&byte| byte == strings[span.start]);
            let class = if span.len() >= tuning.long_string {
                CLASS_STARTS.len()
            } else {
                CLASS_STARTS.partition_point(|&start| start <= span.len()) - 1
            };
            let start = span.start;
            let len = span.len() as u32;
            classes[class].push(ListedString { start, len, number });
        }
        // One pass is quicker than two, unless the shorter grams would make the longer strings pass
        // too often.
        // Each two bytes more in an n-gram leave room for 16 times as many strings.
        for upper in [4, 3, 2] {
            let most_merged = 20 << (2 * CLASS_STARTS[upper - 1] - 4);
            if !classes[upper - 1].is_empty() && classes[upper].len() <= most_merged {
                let entries = std::mem::take(&mut classes[upper]);
                classes[upper - 1].extend(entries);
            }
        }
        let filled = Vec::from_iter(classes.into_iter().filter(|entries| !entries.is_empty()));
        let shortest = filled.iter().flatten().map(|own| own.len as usize).min();
        let is_shared = filled.len() > 1
            && filled.iter().map(Vec::len).sum::<usize>() <= MAX_SHIFT_OR_STRINGS
            && shortest.is_some_and(|len| (shift_or::GRAM..8).contains(&len))
            && tuning.uses(Accelerator::ShiftOr);
        let shift_or = is_shared.then(|| ShiftOr::new(&strings, &filled));
        let class_of = |entries| LengthClass::new(&strings, entries);
        let classes = filled.into_iter().map(class_of).collect();
        let may_have_trie = longest < tuning.long_string
            && word_locale.is_none()
            && tuning.uses(Accelerator::StringTrie);
        Self {
            trie: OnceLock::new(),
            trie_cost: if may_have_trie {
                strings.len() / tuning.list_bytes_per_match
            } else {
                usize::MAX
            },
            strings,
            classes,
            shift_or,
            unfolded_shift_or: None,
            first_byte,
            longest,
            word_locale,
            long: tuning.long_string,
            compared_per_byte: tuning.compared_per_byte,
            automaton: OnceLock::new(),
        }
    }

    /// For strings that are sought in a folded text, of which some want one case. `Build` is then
    /// no candidate at each `build`.
    pub fn respell(&mut self, spellings: impl FnOnce() -> Option<Vec<Spelling>>) {
        let folded = self.shift_or.as_ref();
        self.unfolded_shift_or = folded.and_then(|folded| Some(folded.respelled(&spellings()?)));
    }

    /// The first offset from `from` on at which some string may start.
    #[inline(always)]
    fn next_candidate(
        &self,
        probed: FoldedText,
        mut from: usize,
        scan: &mut ScanState,
    ) -> Option<usize> {
        let mut bits = 0;
        if scan.window.contains(&from) {
            bits = scan.any_candidates >> (from - scan.window.start);
            if bits == 0 {
                from = scan.window.end;
            }
        }
        if bits == 0 {
            from = self.probe_from(probed, from, scan)?;
            bits = scan.any_candidates;
        }
        Some(from + bits.trailing_zeros() as usize).filter(|&at| at < probed.text.len())
    }

    /// Moves `scan` to the first window from `from` on that has a candidate, and returns its
    /// start.
    #[inline(always)]
    fn probe_from(
        &self,
        probed: FoldedText,
        mut from: usize,
        scan: &mut ScanState,
    ) -> Option<usize> {
        let FoldedText { text, unfolded } = probed;
        let unfolded = self.unfolded_shift_or.as_ref().zip(unfolded);
        let shift_or = unfolded.or(self.shift_or.as_ref().map(|own| (own, text)));
        let mut any = 0;
        while any == 0 && from < text.len() && !scan.pace.is_cancelled_at(from) {
            if let ([only], None) = (&self.classes[..], self.first_byte) {
                (from, any) = only.probe(text, from..text.len().min(from + cancel::STRIDE));
                scan.candidates[0] = any;
                continue;
            }
            // Where that byte is rare, a vector finds it sooner than hashing would rule it out.
            let places_of = |byte: u8| first_positions(&text[from..], 0xFF, byte);
            let firsts = self.first_byte.map(places_of);
            let rare = firsts.filter(|firsts| firsts.count_ones() <= RARE_IN_WINDOW);
            let candidates = &mut scan.candidates[..self.classes.len()];
            match (rare, shift_or) {
                (Some(firsts), _) => candidates.fill(firsts),
                (None, Some((shift_or, text))) => shift_or.probe(&text[from..], candidates),
                (None, None) => {
                    for (class, candidates) in self.classes.iter().zip(candidates) {
                        *candidates = class.probe(text, from..from + 1).1;
                    }
                }
            }
            any = scan.candidates.iter().fold(0, |any, own| any | own);
            from += if any == 0 { WINDOW } else { 0 };
        }
        scan.window = if any == 0 { 0..0 } else { from..from + WINDOW };
        scan.any_candidates = any;
        (any != 0).then_some(from)
    }

    /// Calls `each` on the strings that occur at `start`, the longest first, until it returns a
    /// value.
    #[inline(always)]
    fn each_at<T>(
        &self,
        text: &[u8],
        start: usize,
        scan: &mut ScanState,
        mut each: impl FnMut(ListedString) -> Option<T>,
    ) -> Option<T> {
        for (class, candidates) in self.classes.iter().zip(scan.candidates).rev() {
            if candidates >> (start - scan.window.start) & 1 == 0 {
                continue;
            }
            let mut key = &text[start..];
            let mut entries = class.bucket(key);
            while let Some((entry, common_len)) = self.take_predecessor(&mut entries, key) {
                scan.compared += common_len;
                if common_len == entry.len as usize
                    && let Some(value) = each(entry)
                {
                    return Some(value);
                }
                // An earlier entry that is a prefix of the key is one of this entry too.
                key = &key[..common_len];
            }
        }
        None
    }

    /// Finds the greatest entry <= `key` and the length of their common prefix, and shortens
    /// `entries` to those before it. For `["ab", "abc", "b"]` and the key `abd`: `abc` and 2,
    /// leaving `["ab"]`. A lone entry is taken without that comparison.
    #[inline(always)]
    fn take_predecessor(
        &self,
        entries: &mut &[ListedString],
        key: &[u8],
    ) -> Option<(ListedString, usize)> {
        let below = match entries {
            [] | [_] => entries.len(),
            _ => entries.partition_point(|entry| {
                is_at_most(&self.strings[entry.start..], entry.len as usize, key)
            }),
        };
        let (&nearest, earlier) = entries[..below].split_last()?;
        *entries = earlier;
        let len = shared_len(&self.strings[nearest.start..], nearest.len as usize, key);
        Some((nearest, len))
    }

    /// Calls `each` with the number and place of every string that occurs, in the order of their
    /// starts. It may return an offset to go on from, passing over all that start before it.
    #[inline]
    pub fn each_occurrence(&self, text: &[u8], each: impl FnMut(usize, Span) -> Option<usize>) {
        self.each_as_spelled(FoldedText::plain(text), each);
    }

    /// The same, but it may pass over those that `respell` rules out.
    #[inline]
    pub fn each_as_spelled(
        &self,
        probed: FoldedText,
        mut each: impl FnMut(usize, Span) -> Option<usize>,
    ) {
        let mut scan = ScanState::default();
        let mut from = 0;
        while let Some(start) = self.next_candidate(probed, from, &mut scan) {
            let report = |entry: ListedString| {
                each(entry.number as usize, start..start + entry.len as usize)
            };
            let resume = self.each_at(probed.text, start, &mut scan, report);
            from = resume.unwrap_or(0).max(start + 1);
        }
    }

    /// The leftmost-longest match from `from` on.
    #[inline(always)]
    pub fn find(&self, text: &[u8], from: usize, scan: &mut ScanState) -> Option<Span> {
        if scan.was_close
            && scan.close_matches > self.trie_cost
            && let Some(found) = self.find_by_trie(text, from)
        {
            return Some(found);
        }
        let found = self.find_by_hashing(text, from, scan)?;
        scan.was_close = found.start < from + CLOSE_BYTES;
        scan.close_matches += usize::from(scan.was_close);
        Some(found)
    }

    /// `None` if there is no match close to `from`.
    #[inline(always)]
    fn find_by_trie(&self, text: &[u8], from: usize) -> Option<Span> {
        let trie = self
            .trie
            .get_or_init(|| Trie::new(&self.strings))
            .as_ref()?;
        let near = from..text.len().min(from + TRIE_REACH);
        let starts = near.filter(|&start| trie.may_start_with(text[start]));
        let match_at = |start: usize| Some(start..start + trie.longest_prefix(&text[start..])?);
        starts.take(TRIE_FAILURES).find_map(match_at)
    }

    fn find_by_hashing(&self, text: &[u8], from: usize, scan: &mut ScanState) -> Option<Span> {
        scan.compared = 0;
        let mut at = from;
        while let Some(start) = self.next_candidate(FoldedText::plain(text), at, scan) {
            at = start + 1;
            if !self.is_clear(text, start, Boundary::NoneBefore) {
                continue;
            }
            let end_of = |entry: ListedString| {
                Some(start + entry.len as usize)
                    .filter(|&end| self.is_clear(text, end, Boundary::NoneAfter))
            };
            if let Some(end) = self.each_at(text, start, scan, end_of) {
                return Some(start..end);
            }
            // An entry that the binary search passed over may have been compared at length too.
            if scan.candidates[self.classes.len() - 1] >> (start - scan.window.start) & 1 == 1 {
                scan.compared += self.longest / 16;
            }
            if scan.compared > self.compared_per_byte * (start - from + self.longest)
                && let Some(automaton) = self.automaton()
            {
                return self.find_by_automaton(automaton, text, start);
            }
        }
        None
    }

    #[inline]
    fn is_clear(&self, text: &[u8], at: usize, boundary: Boundary) -> bool {
        self.word_locale
            .is_none_or(|locale| Assertion::Word(Word::Locale, boundary).holds_at(text, at, locale))
    }

    fn automaton(&self) -> Option<&AhoCorasick> {
        if self.longest < self.long {
            return None;
        }
        let strings = spans(&self.strings).map(|span| &self.strings[span]);
        let kind = Some(AhoCorasickKind::NoncontiguousNFA);
        let build = || AhoCorasick::builder().kind(kind).build(strings).ok();
        self.automaton.get_or_init(build).as_ref()
    }

    #[cold]
    fn find_by_automaton(&self, automaton: &AhoCorasick, text: &[u8], from: usize) -> Option<Span> {
        let matches = |span: Span| {
            let all = automaton.find_overlapping_iter(Input::new(text).range(span));
            let all = all.map(|found| found.range());
            all.filter(|found| {
                self.is_clear(text, found.start, Boundary::NoneBefore)
                    && self.is_clear(text, found.end, Boundary::NoneAfter)
            })
        };
        // The match that ends first bounds where the leftmost can lie.
        let first = matches(from..text.len()).next()?;
        let near = first.end.saturating_sub(self.longest).max(from)
            ..text.len().min(first.start + self.longest);
        matches(near).min_by_key(|found| (found.start, Reverse(found.end)))
    }
}

/// Whether the first `len` bytes of `strings` sort no later than `key`. Most differ from it in
/// their first eight bytes, which one comparison settles.
#[inline(always)]
fn is_at_most(strings: &[u8], len: usize, key: &[u8]) -> bool {
    if let (Some(&own), Some(&other)) = (strings.first_chunk(), key.first_chunk()) {
        let ignored = 8 * 8_usize.saturating_sub(len);
        let [own, other] = [own, other].map(|bytes| u64::from_be_bytes(bytes) >> ignored);
        if own != other || len <= 8 {
            return own <= other;
        }
    }
    &strings[..len] <= key
}

/// How many of the first `len` bytes of `strings` the key starts with too.
#[inline(always)]
fn shared_len(strings: &[u8], len: usize, key: &[u8]) -> usize {
    let mut at = 0;
    while at < len
        && let (Some(&own), Some(&other)) = (strings[at..].first_chunk(), key[at..].first_chunk())
    {
        let difference = u64::from_le_bytes(own) ^ u64::from_le_bytes(other);
        if difference != 0 {
            return len.min(at + difference.trailing_zeros() as usize / 8);
        }
        at += 8;
    }
    let rest = strings[at.min(len)..len].iter().zip(&key[at..]);
    len.min(at + rest.take_while(|(own, other)| own == other).count())
}
