//! A Bloom filter of the n-grams of a text, each of which sets one bit.
//!
//! It has the 4-grams, which tell files apart best. The 3-grams, which serve short literals, are
//! added only if there is room. One bit of each byte is ignored, which folds ASCII letters' case.
//!
//! An n-gram's bit is its hash scaled to the size of the filter. So a filter can be halved, by
//! joining neighbouring bits, once the text turns out to need no more.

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
/// Shares of bits that are set. The 3-grams are added if the filter is then no fuller than the
/// first, and it is halved while it is then no fuller than the second. Beyond the third it is
/// useless.
const ROOMY: f64 = 0.4;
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
    /// The 3-gram and the 4-gram that end where `window` does.
    #[inline(always)]
    fn ending(window: [u8; LONG_GRAM]) -> [Self; 2] {
        let folded = u64::from(u32::from_le_bytes(window) | CASE_BITS);
        let hash = |bytes: u64, odd: u64| (bytes.wrapping_mul(odd) >> 32) as u32;
        [
            Self {
                hash: hash(folded >> 8, 0x9E37_79B9_7F4A_7C15),
                is_short: true,
            },
            Self {
                hash: hash(folded, 0xD6E8_FEB8_6659_FD93),
                is_short: false,
            },
        ]
    }

    /// Those that `text` starts with.
    pub fn leading(text: &[u8]) -> Vec<Self> {
        match *text {
            [a, b, c, d, ..] => vec![Self::ending([a, b, c, d])[1], Self::ending([0, a, b, c])[0]],
            [a, b, c] => vec![Self::ending([0, a, b, c])[0]],
            _ => Vec::new(),
        }
    }

    /// Its place in a filter of so many bits.
    #[inline(always)]
    pub fn bit(self, bits: usize) -> usize {
        ((u64::from(self.hash) * bits as u64) >> 32) as usize
    }
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Signature {
    pub words: Vec<u64>,
    pub has_short_grams: bool,
}

/// The last bytes of a text that comes in pieces.
pub type Carry = [u8; LONG_GRAM];

pub struct SignatureBuilder {
    /// For the 3-grams and for the 4-grams.
    filters: [Vec<u64>; 2],
}

impl SignatureBuilder {
    /// For the largest signature that takes no more than `bytes`, or else the smallest.
    pub fn within(bytes: u64) -> Self {
        let words = SIZES
            .into_iter()
            .rfind(|&words| 8 * words as u64 <= bytes.max(8))
            .unwrap_or(1);
        Self {
            filters: [vec![0; words], vec![0; words]],
        }
    }

    pub fn add(&mut self, text: &[u8], carry: &mut Carry) {
        let [short, long] = &mut self.filters;
        let bits = 64 * long.len();
        let mut window = u32::from_le_bytes(*carry);
        for &byte in text {
            window = window >> 8 | u32::from(byte) << 24;
            let [one, other] = Gram::ending(window.to_le_bytes());
            let (one, other) = (one.bit(bits), other.bit(bits));
            short[one / 64] |= 1 << (one % 64);
            long[other / 64] |= 1 << (other % 64);
        }
        *carry = window.to_le_bytes();
    }

    /// The signature takes no more than `bytes`, as far as halving can make it so.
    pub fn finish(self, bytes: u64) -> Signature {
        let [mut short, mut long] = self.filters;
        while long.len().is_multiple_of(2) && size_of_val(&long[..]) as u64 > bytes {
            [short, long] = [halve(&short), halve(&long)];
        }
        let both: Vec<u64> = short
            .iter()
            .zip(&long)
            .map(|(short, long)| short | long)
            .collect();
        let has_short_grams = density(&both) <= ROOMY;
        let mut words = if has_short_grams { both } else { long };
        while words.len() > SMALL_WORDS
            && let half = halve(&words)
            && density(&half) <= SPARSE
        {
            words = half;
        }
        if density(&words) > SATURATED {
            return Signature::default();
        }
        Signature {
            words,
            has_short_grams,
        }
    }
}

fn halve(words: &[u64]) -> Vec<u64> {
    // Joins each pair of bits, and then closes the gaps in ever larger steps.
    let squeeze = |word: u64| {
        const MASKS: [u64; 6] = [
            0x5555_5555_5555_5555,
            0x3333_3333_3333_3333,
            0x0F0F_0F0F_0F0F_0F0F,
            0x00FF_00FF_00FF_00FF,
            0x0000_FFFF_0000_FFFF,
            0x0000_0000_FFFF_FFFF,
        ];
        [1, 1, 2, 4, 8, 16]
            .into_iter()
            .zip(MASKS)
            .fold(word, |bits, (shift, mask)| (bits | bits >> shift) & mask)
    };
    words
        .as_chunks()
        .0
        .iter()
        .map(|&[low, high]| squeeze(low) | squeeze(high) << 32)
        .collect()
}

fn density(words: &[u64]) -> f64 {
    let ones: u32 = words.iter().map(|word| word.count_ones()).sum();
    f64::from(ones) / (64 * words.len()) as f64
}

/// The positions of the bits that are set, in order.
pub fn ones(mut word: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let position = (word != 0).then(|| word.trailing_zeros() as usize);
        word &= word.wrapping_sub(1);
        position
    })
}
