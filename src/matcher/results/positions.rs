//! A set of positions in a buffer, which costs little whether it holds a few or nearly all.

use crate::os;

/// A bit for each position, and above those a bit for each word that is not zero.
#[derive(Default)]
pub struct Positions {
    words: Vec<u64>,
    summary: Vec<u64>,
    is_occupied: bool,
}

impl Positions {
    /// Empties the set, and makes room for the positions in a text of this length.
    pub fn reset(&mut self, len: usize) {
        let groups = len / (64 * 64) + 2;
        if !(groups..=(4 * groups).max(1024)).contains(&self.summary.len()) {
            self.words = vec![0; 64 * groups];
            os::prefer_huge_pages(&mut self.words);
            self.summary = vec![0; groups];
        } else if self.is_occupied {
            for (summary, words) in self.summary.iter_mut().zip(self.words.chunks_mut(64)) {
                if std::mem::take(summary) != 0 {
                    words.fill(0);
                }
            }
        }
        self.is_occupied = false;
    }

    pub fn is_empty(&self) -> bool {
        !self.is_occupied
    }

    #[inline(always)]
    fn add_to_word(&mut self, word: usize, bits: u64) {
        self.words[word] |= bits;
        self.summary[word / 64] |= u64::from(bits != 0) << (word % 64);
        self.is_occupied |= bits != 0;
    }

    #[inline(always)]
    pub fn insert(&mut self, at: usize) {
        self.add_to_word(at / 64, 1 << (at % 64));
    }

    #[inline(always)]
    pub fn contains(&self, at: usize) -> bool {
        self.words[at / 64] >> (at % 64) & 1 == 1
    }

    /// Adds `base` plus the number of each bit.
    #[inline(always)]
    pub fn insert_bits(&mut self, base: usize, bits: u64) {
        let shifted = u128::from(bits) << (base % 64);
        self.add_to_word(base / 64, shifted as u64);
        self.add_to_word(base / 64 + 1, (shifted >> 64) as u64);
    }

    /// The first position from `first` to `last`.
    #[inline]
    pub fn next_within(&self, first: usize, last: usize) -> Option<usize> {
        let later = &self.words[first / 64..=last / 64][1..];
        let is_near =
            self.words[first / 64] >> (first % 64) != 0 || later.iter().any(|&word| word != 0);
        is_near.then(|| self.next(first))?.filter(|&at| at <= last)
    }

    /// The first position from `from` on.
    #[inline(always)]
    pub fn next(&self, from: usize) -> Option<usize> {
        let near = self.words.get(from / 64)? >> (from % 64);
        if near != 0 {
            return Some(from + near.trailing_zeros() as usize);
        }
        if !self.is_occupied {
            return None;
        }
        let first_word = from / 64 + 1;
        let mut group = first_word / 64;
        let mut occupied = self.summary.get(group)? & u64::MAX << (first_word % 64);
        while occupied == 0 {
            group += 1;
            occupied = *self.summary.get(group)?;
        }
        let word = 64 * group + occupied.trailing_zeros() as usize;
        Some(64 * word + self.words[word].trailing_zeros() as usize)
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;
    use crate::testing::Random;

    #[test]
    fn agrees_with_an_ordered_set_after_every_reset() {
        let mut positions = Positions::default();
        for mut random in Random::cases(300) {
            let len = 64 + random.below(20_000);
            positions.reset(len);
            let mut expected = BTreeSet::new();
            for _ in 0..random.below(8) {
                let base = random.below(len - 63);
                let bit = random.below(64);
                positions.insert_bits(base, 1 << bit | 1);
                expected.extend([base, base + bit]);
            }
            let found = std::iter::successors(positions.next(0), |&at| positions.next(at + 1));
            assert_eq!(BTreeSet::from_iter(found), expected);
        }
    }
}
