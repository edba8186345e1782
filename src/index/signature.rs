//! A Bloom filter of the n-grams of a text, each of which sets one bit.
//!
//! It has the 4-grams, which tell files apart best. The 3-grams, which serve short literals, are
//! added only for a small text that leaves room. One bit of each byte is ignored, which folds ASCII
//! letters' case.
//!
//! An n-gram's bit is its hash scaled to the size of the filter. So a filter can be halved, by
//! joining neighbouring bits, once the text turns out to need no more.

use crate::bytes::{Instructions, Kernel, Vector, positions};

pub const SHORT_GRAM: usize = 3;
pub const LONG_GRAM: usize = 4;

/// The sizes that a filter may have, in words. Half of one is again one, if it is whole. Small
/// files have the least room, and so get finer steps. Size 0 rules nothing out.
pub const SIZES: [usize; 44] = {
    let mut sizes = [0; 44];
    let mut index = 1;
    while index < sizes.len() {
        let last: usize = sizes[index - 1];
        sizes[index] = last
            + match last {
                0..8 => 1,
                8..1024 => 1 << (last.ilog2() - 2),
                _ => last,
            };
        index += 1;
    }
    sizes
};

const CASE_BITS: u32 = 0x2020_2020;
/// Shares of bits that are set. A filter that is no fuller than the first has room to spare, and
/// one that is fuller than the second is useless.
const SPARSE: f64 = 0.25;
const SATURATED: f64 = 0.9;
/// A filter of so few words is not halved just to save space.
const SMALL_WORDS: usize = 512;

#[derive(Clone, Copy)]
pub struct Gram {
    hash: u32,
    pub is_short: bool,
}

impl Gram {
    /// The n-gram that ends where `window` does.
    #[inline(always)]
    fn ending(window: u32, is_short: bool) -> Self {
        let folded = window | CASE_BITS;
        let hash = if is_short {
            (folded >> 8).wrapping_mul(0x85EB_CA6B)
        } else {
            folded.wrapping_mul(0x9E37_79B1)
        };
        Self { hash, is_short }
    }

    /// The n-grams that `text` starts with.
    pub fn leading(text: &[u8]) -> Vec<Self> {
        let long = |&bytes: &[u8; 4]| Self::ending(u32::from_le_bytes(bytes), false);
        let short = |&[a, b, c]: &[u8; 3]| Self::ending(u32::from_le_bytes([0, a, b, c]), true);
        let grams = [text.first_chunk().map(long), text.first_chunk().map(short)];
        grams.into_iter().flatten().collect()
    }

    /// The n-gram's place in a filter of so many bits.
    #[inline(always)]
    pub fn bit(self, bits: usize) -> usize {
        ((u64::from(self.hash) * u64::from(bits as u32)) >> 32) as usize
    }
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Signature {
    pub words: Vec<u64>,
    pub has_short_grams: bool,
}

/// The last bytes of a text that comes in pieces.
pub type Carry = Vec<u8>;

/// A signature that is being filled. It has a byte for each bit, since to set a bit takes a load
/// too, which would wait for the last store.
pub struct SignatureBuilder(Vec<u8>);

impl SignatureBuilder {
    /// For the largest signature that takes no more than `bytes`, or else the smallest.
    pub fn within(bytes: u64) -> Self {
        let fits = |&words: &usize| 8 * words as u64 <= bytes.max(8);
        let words = SIZES.into_iter().rfind(fits).unwrap_or(1);
        Self(vec![0; 64 * words])
    }

    fn add_grams<const SHORT: bool>(&mut self, text: &[u8]) {
        let bits = &mut self.0;
        Instructions::best().run(AddGrams::<SHORT> { bits, text });
    }

    pub fn add(&mut self, text: &[u8], carry: &mut Carry) {
        carry.extend(text.iter().take(LONG_GRAM - 1));
        self.add_grams::<false>(carry);
        self.add_grams::<false>(text);
        if text.len() >= LONG_GRAM {
            *carry = text[text.len() + 1 - LONG_GRAM..].into();
        }
        carry.drain(..carry.len().saturating_sub(LONG_GRAM - 1));
    }

    /// `whole` is all that has been added, if that is still at hand.
    pub fn finish(mut self, whole: Option<&[u8]>) -> Signature {
        let pack = |bits: &[u8]| {
            Vec::from_iter(bits.as_chunks().0.iter().map(|word| positions(word, 1, 1)))
        };
        let mut signature = Signature {
            words: pack(&self.0),
            has_short_grams: false,
        };
        if let Some(whole) = whole.filter(|_| density(&signature.words) <= SPARSE) {
            // The first has no byte before it to fill its window.
            self.add_grams::<true>(&[&[0], &whole[..whole.len().min(SHORT_GRAM)]].concat());
            self.add_grams::<true>(whole);
            signature.words = pack(&self.0);
            signature.has_short_grams = true;
        }
        signature
    }
}

struct AddGrams<'g, const SHORT: bool> {
    bits: &'g mut [u8],
    text: &'g [u8],
}

impl<const SHORT: bool> Kernel for AddGrams<'_, SHORT> {
    type Output = ();

    /// The compiler makes vector code of the first loop. The second loads sixteen places before it stores
    /// any, since a processor may make each load wait until the last store's address is known.
    #[inline(always)]
    fn run<V: Vector>(mut self, _: V) {
        const BATCH: usize = 256;
        let mut places = [[0; BATCH / LONG_GRAM]; LONG_GRAM];
        while let Some(batch) = self.text.first_chunk::<{ BATCH + LONG_GRAM - 1 }>() {
            for (offset, places) in places.iter_mut().enumerate() {
                for (place, &window) in places.iter_mut().zip(batch[offset..].as_chunks().0) {
                    *place =
                        Gram::ending(u32::from_le_bytes(window), SHORT).bit(self.bits.len()) as u32;
                }
            }
            for group in std::hint::black_box(places.as_flattened())
                .as_chunks::<16>()
                .0
            {
                let pair = |index: usize| {
                    u64::from(group[2 * index]) | u64::from(group[2 * index + 1]) << 32
                };
                for pair in std::array::from_fn::<u64, 8, _>(pair) {
                    self.bits[pair as u32 as usize] = 1;
                    self.bits[(pair >> 32) as usize] = 1;
                }
            }
            self.text = &self.text[BATCH..];
        }
        self.run_portably();
    }

    fn run_portably(self) {
        for window in self.text.array_windows() {
            self.bits[Gram::ending(u32::from_le_bytes(*window), SHORT).bit(self.bits.len())] = 1;
        }
    }
}

impl Signature {
    /// Halves it until it takes no more than `bytes`, as far as that can be done, and further while
    /// that costs little.
    pub fn shrink(&mut self, bytes: u64) {
        while self.words.len().is_multiple_of(2) {
            let is_too_large = size_of_val(&self.words[..]) as u64 > bytes;
            match (is_too_large || self.words.len() > SMALL_WORDS).then(|| halve(&self.words)) {
                Some(half) if is_too_large || density(&half) <= SPARSE => self.words = half,
                _ => break,
            }
        }
        if density(&self.words) > SATURATED {
            *self = Self::default();
        }
    }
}

fn halve(words: &[u64]) -> Vec<u64> {
    // Joins each pair of bits, and then closes the gaps in ever larger steps.
    let squeeze = |word: u64| {
        let mut bits = word;
        let mut shift = 1;
        for size in [1, 2, 4, 8, 16, 32] {
            // Runs of `size` ones and as many zeroes.
            bits = (bits | bits >> shift) & (u64::MAX / ((1 << size) + 1));
            shift = size;
        }
        bits
    };
    let join = |&[low, high]: &[u64; 2]| squeeze(low) | squeeze(high) << 32;
    words.as_chunks().0.iter().map(join).collect()
}

fn density(words: &[u64]) -> f64 {
    let ones: u32 = words.iter().map(|word| word.count_ones()).sum();
    f64::from(ones) / (64 * words.len()) as f64
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::Random;

    #[test]
    fn the_kernel_sets_the_bits_that_its_portable_twin_sets() {
        for mut random in Random::cases(200) {
            let text = Vec::from_iter((0..random.below(1500)).map(|_| random.below(256) as u8));
            let mut builder = SignatureBuilder::within(random.below(4000) as u64);
            let mut expected = builder.0.clone();
            builder.add_grams::<false>(&text);
            let bits = &mut expected[..];
            let text = &text[..];
            AddGrams::<false> { bits, text }.run_portably();
            assert_eq!(builder.0, expected);
        }
    }
}
