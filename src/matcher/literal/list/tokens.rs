//! Lists under `-x`, and lists of words under `-w`: the text is cut into tokens, and each is looked
//! up.

use std::borrow::Cow;

use memchr::memchr_iter;

use super::set::{Unit, spans};
use crate::bytes::{ByteSet, Hits, Span, VectorPrefilter, hash_bytes, line_around, prefetch};
use crate::locale::Locale;
use crate::matcher::analysis::byte_sets;
use crate::matcher::results::{Goal, Lines};
use crate::os;
use crate::syntax::{Assertion, Boundary, Word};

/// Lookups are made in batches, so that their cache misses overlap.
const BATCH: usize = 32;
/// A slot holds a string's offset plus one in its low bits, and the top of its hash above them.
const OFFSET_BITS: u32 = 40;
const OFFSET_MASK: u64 = (1 << OFFSET_BITS) - 1;

pub struct Tokens<'p> {
    /// Each ends in a newline, and none is empty.
    strings: Cow<'p, [u8]>,
    slots: Vec<u64>,
    lengths: Span,
    unit: Unit,
    /// Passes the ASCII bytes that end a token.
    delimiters: VectorPrefilter,
    locale: &'p Locale,
    terminator: u8,
}

impl<'p> Tokens<'p> {
    pub fn new(strings: Cow<'p, [u8]>, unit: Unit, locale: &'p Locale, terminator: u8) -> Self {
        let delimiters = match unit {
            Unit::Lines => ByteSet::of(terminator),
            _ => byte_sets::outside_words(Word::Locale, locale).intersection(ByteSet::ASCII),
        };
        let count = memchr_iter(b'\n', &strings).count();
        let mut slots = vec![0; (count + count / 2).next_power_of_two().max(4096)];
        os::prefer_huge_pages(&mut slots);
        let mut tokens = Self {
            strings,
            slots: Vec::new(),
            lengths: 0..0,
            unit,
            delimiters: VectorPrefilter::for_set(0, delimiters),
            locale,
            terminator,
        };
        let mut shortest = usize::MAX;
        let mut longest = 0;
        let mut batch = Vec::with_capacity(BATCH);
        let mut spans = spans(&tokens.strings).peekable();
        while spans.peek().is_some() {
            let hash_of = |span: &Span| hash_and_prefetch(&slots, &tokens.strings[span.clone()]);
            let next = spans.by_ref().take(BATCH);
            batch.extend(next.map(|span| (hash_of(&span), span)));
            for (hash, span) in batch.drain(..) {
                shortest = shortest.min(span.len());
                longest = longest.max(span.len());
                if let Err(free) =
                    probe(&slots, &tokens.strings, hash, &tokens.strings[span.clone()])
                {
                    slots[free] = hash & !OFFSET_MASK | (span.start as u64 + 1);
                }
            }
        }
        drop(spans);
        tokens.slots = slots;
        tokens.lengths = shortest..longest + 1;
        tokens
    }

    fn contains(&self, token: &[u8]) -> bool {
        self.lengths.contains(&token.len()) && self.contains_hashed(hash_bytes(token), token)
    }

    #[inline(always)]
    fn contains_hashed(&self, hash: u64, token: &[u8]) -> bool {
        // Under -z a line may hold a newline, and must not be taken for two strings.
        probe(&self.slots, &self.strings, hash, token).is_ok()
            && (self.terminator == b'\n' || !token.contains(&b'\n'))
    }

    pub fn select(&self, text: &[u8], goal: Goal, lines: &mut Lines) {
        let may_split_further = self.unit == Unit::Words && !text.is_ascii();
        let mut batch: Vec<(u64, Span)> = Vec::with_capacity(BATCH + 64);
        let flush = |batch: &mut Vec<(u64, Span)>, lines: &mut Lines| {
            for (hash, span) in batch.drain(..) {
                let token = &text[span.clone()];
                match self.unit {
                    Unit::Lines if self.contains_hashed(hash, token) => {
                        lines.push(span.start..span.end + 1)
                    }
                    Unit::Words if lines.runs.last().is_none_or(|last| last.end <= span.start) => {
                        let is_found = if may_split_further && !token.is_ascii() {
                            self.find(token, 0).is_some()
                        } else {
                            self.contains_hashed(hash, token)
                        };
                        if is_found {
                            lines.push(line_around(text, span.start, self.terminator));
                        }
                    }
                    _ => {}
                }
            }
        };
        let longer = self.lengths.end;
        let too_long = if may_split_further {
            usize::MAX
        } else {
            longer
        };
        let mut after_delimiter = 0;
        self.delimiters.scan(text, |Hits { base, bits }| {
            // Leaves out the delimiters with another too close before them for a string to fit
            // between.
            let mut ends =
                (1..=self.lengths.start.min(8)).fold(bits, |ends, gap| ends & !(bits << gap));
            while ends != 0 {
                let end = ends.trailing_zeros();
                let earlier = bits & !(u64::MAX << end);
                let last = earlier.checked_ilog2();
                let start = last.map_or(after_delimiter, |last| base + last as usize + 1);
                let span = start..base + end as usize;
                if (self.lengths.start..too_long).contains(&span.len()) {
                    batch.push((hash_and_prefetch(&self.slots, &text[span.clone()]), span));
                }
                ends &= ends - 1;
            }
            after_delimiter = base + 64 - bits.leading_zeros() as usize;
            if batch.len() >= BATCH {
                flush(&mut batch, lines);
            }
            (!goal.is_met(lines)).then_some(0)
        });
        flush(&mut batch, lines);
    }

    /// The first match in `line` from `from` on.
    pub fn find(&self, line: &[u8], from: usize) -> Option<Span> {
        if self.unit == Unit::Lines {
            return (from == 0 && self.contains(line)).then_some(0..line.len());
        }
        let follows_word =
            !Assertion::Word(Word::Locale, Boundary::NoneBefore).holds_at(line, from, self.locale);
        let mut start = (!follows_word).then_some(from);
        let mut at = from;
        let is_listed = |word: &Span| self.contains(&line[word.clone()]);
        let word_until = |start: Option<usize>, end: usize| Some(start?..end).filter(is_listed);
        while at < line.len() {
            let (c, len) = self.locale.encoding().decode(line, at);
            if !self.locale.is_word(c) {
                if let Some(word) = word_until(start, at) {
                    return Some(word);
                }
                start = Some(at + len);
            }
            at += len;
        }
        word_until(start, line.len())
    }
}

#[inline(always)]
fn hash_and_prefetch(slots: &[u64], token: &[u8]) -> u64 {
    let hash = hash_bytes(token);
    prefetch(&slots[hash as usize & (slots.len() - 1)]);
    hash
}

/// Finds `token`, or else the free slot where it belongs.
#[inline(always)]
fn probe(slots: &[u64], strings: &[u8], hash: u64, token: &[u8]) -> Result<(), usize> {
    let mut index = hash as usize & (slots.len() - 1);
    while slots[index] != 0 {
        if (slots[index] ^ hash) & !OFFSET_MASK == 0 {
            let string = &strings[(slots[index] & OFFSET_MASK) as usize - 1..];
            if string.get(token.len()) == Some(&b'\n') && string.starts_with(token) {
                return Ok(());
            }
        }
        index = (index + 1) & (slots.len() - 1);
    }
    Err(index)
}
