//! Finds where strings of mixed lengths may start, in one pass: a bucketed shift-or, as in
//! Hyperscan's FDR, over hashed trigrams.
//!
//! The strings are dealt into eight buckets. A trigram's entry has a byte for each of its first few
//! places in a string, with a bit set for each bucket in which no string has it there. Shifting the
//! entries of neighbouring trigrams and joining them leaves one byte for each start, whose clear bits
//! are the buckets that no trigram has ruled out:
//!
//! ```text
//! text     s t a r t     the bucket of `star` is clear for the first byte if
//!          s t a         this is clear in place 0,
//!            t a r       and this in place 1. The string is too short to ask more
//! ```

use super::length_class::{ListedString, WINDOW};
use crate::bytes::positions;

pub const GRAM: usize = 3;
/// This many places, and so many starts after them, fill one word.
const PLACES: usize = 5;
const STARTS_AT_ONCE: usize = 4;
const HASH_BITS: u32 = 13;
/// The trigrams that bear on one window, each of which is loaded as four bytes.
const WINDOW_BYTES: usize = WINDOW + PLACES + GRAM;

/// How an ASCII string is written in a text. One that ignores case is given in upper case.
pub struct Spelling {
    pub text: Vec<u8>,
    pub ignores_case: bool,
}

pub struct ShiftOr {
    /// The last place is the lowest byte.
    entries: Box<[u64; 1 << HASH_BITS]>,
    /// For each class of strings, the buckets that its members are in.
    class_buckets: Vec<u8>,
}

/// The factor's low byte is zero, which drops the fourth byte from the product.
#[inline(always)]
fn hash(bytes: [u8; 4]) -> usize {
    (u32::from_le_bytes(bytes).wrapping_mul(0x9E37_7900) >> (32 - HASH_BITS)) as usize
}

fn place_bits(buckets: u8, place: usize) -> u64 {
    u64::from(buckets) << (8 * (PLACES - 1 - place))
}

impl ShiftOr {
    /// Each string must have at least `GRAM` bytes.
    pub fn new(strings: &[u8], classes: &[Vec<ListedString>]) -> Self {
        let mut shift_or = Self::empty(vec![0; classes.len()]);
        for (index, class) in classes.iter().enumerate() {
            for member in class {
                shift_or.class_buckets[index] |= shift_or.add(&strings[member.span()], false);
            }
        }
        shift_or
    }

    fn empty(class_buckets: Vec<u8>) -> Self {
        // A bucket of short strings, whose places run out, rules nothing out beyond them.
        let unseen = (0..PLACES).fold(0, |all, place| all | place_bits(u8::MAX << place, place));
        Self {
            entries: Box::new([unseen; 1 << HASH_BITS]),
            class_buckets,
        }
    }

    /// Returns the bit of the string's bucket.
    fn add(&mut self, string: &[u8], ignores_case: bool) -> u8 {
        let short_buckets = PLACES - 1;
        let first = usize::from(string[0].to_ascii_uppercase());
        let bucket = match string.len() - GRAM {
            short if short < short_buckets => 1 << short,
            _ => 1 << (short_buckets + first % (8 - short_buckets)),
        };
        for (place, gram) in string.array_windows::<GRAM>().take(PLACES).enumerate() {
            for lowered in 0..1 << (GRAM * usize::from(ignores_case)) {
                let byte = |at: usize| match lowered >> at & 1 {
                    0 => gram[at],
                    _ => gram[at].to_ascii_lowercase(),
                };
                self.entries[hash([byte(0), byte(1), byte(2), 0])] &= !place_bits(bucket, place);
            }
        }
        bucket
    }

    /// One that finds the same strings, which are in upper case, in a text that keeps its case.
    pub fn respelled(&self, spellings: &[Spelling]) -> Self {
        let mut shift_or = Self::empty(self.class_buckets.clone());
        for spelling in spellings {
            shift_or.add(&spelling.text, spelling.ignores_case);
        }
        shift_or
    }

    /// Sets a bit for each of the first `WINDOW` offsets of `text` at which a string of each class may
    /// start.
    #[inline(always)]
    pub fn probe(&self, text: &[u8], candidates: &mut [u64]) {
        let ruled_out = match text.first_chunk() {
            Some(window) => self.rule_out(window),
            None => {
                let mut padded = [0; WINDOW_BYTES];
                padded[..text.len()].copy_from_slice(text);
                self.rule_out(&padded)
            }
        };
        if positions(&ruled_out, 0xFF, 0xFF) == u64::MAX {
            return candidates.fill(0);
        }
        for (candidates, &buckets) in candidates.iter_mut().zip(&self.class_buckets) {
            *candidates = !positions(&ruled_out, buckets, buckets);
        }
    }

    /// For each start, the buckets that are ruled out.
    fn rule_out(&self, text: &[u8; WINDOW_BYTES]) -> [u8; WINDOW] {
        let mut ruled_out = [0; WINDOW];
        let joined_entries = |base: usize| {
            let entry =
                |at: usize| self.entries[hash(*text[at..].first_chunk().unwrap_or(&[0; 4]))];
            (0..STARTS_AT_ONCE).fold(0, |joined, step| joined | entry(base + step) << (8 * step))
        };
        let mut state = joined_entries(0);
        for (index, starts) in ruled_out.as_chunks_mut().0.iter_mut().enumerate() {
            state = state >> 32 | joined_entries(STARTS_AT_ONCE * (index + 1));
            *starts = (state as u32).to_le_bytes();
        }
        ruled_out
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::Random;

    #[test]
    fn every_start_of_a_string_is_a_candidate_and_few_other_places_are() {
        let mut starts = 0;
        let mut false_hits = 0;
        let mut places = 0;
        for mut random in Random::cases(300) {
            let mut strings = Vec::new();
            let mut text = Vec::new();
            let mut classes = [Vec::new(), Vec::new()];
            for number in 0..20 {
                let start = strings.len();
                let len = (GRAM + random.below(9)) as u32;
                strings.extend((0..len).map(|_| b'a' + random.below(26) as u8));
                if random.chance(3) {
                    text.extend(&strings[start + random.below(2)..]);
                }
                strings.push(b'\n');
                classes[random.below(2)].push(ListedString { start, len, number });
            }
            let mut candidates = [0; 2];
            ShiftOr::new(&strings, &classes).probe(&text, &mut candidates);
            for (class, candidates) in classes.iter().zip(candidates) {
                for at in 0..text.len().min(WINDOW) {
                    let is_here = |own: &ListedString| text[at..].starts_with(&strings[own.span()]);
                    let is_start = class.iter().any(is_here);
                    let is_candidate = candidates >> at & 1 == 1;
                    assert!(is_candidate || !is_start, "{} at {at}", text.escape_ascii());
                    starts += usize::from(is_start);
                    false_hits += usize::from(is_candidate && !is_start);
                    places += 1;
                }
            }
        }
        assert!(starts > 300 && false_hits < places / 10);
    }
}
