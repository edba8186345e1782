//! A Bloom filter of the n-grams of a text, each of which sets one bit.
//!
//! Both 3-grams and 4-grams are taken: the longer tell files apart better, and the shorter serve
//! short literals. One bit of each byte is ignored, which folds the case of ASCII letters.
//!
//! The number of bits is a power of two, and an n-gram's bit is its hash modulo that. So a filter
//! can be halved, by joining its two halves, once the text turns out to need no more.

pub const SHORT_GRAM: usize = 3;
pub const LONG_GRAM: usize = 4;

/// The fewest and the most bits, as powers of two.
pub const MIN_ORDER: u32 = 6;
pub const MAX_ORDER: u32 = 24;

const CASE_BITS: u32 = 0x2020_2020;
/// A filter is halved while no more than this share of its bits would be set.
const SPARSE: f64 = 0.2;
/// One that is fuller than this rules out too little to be kept.
const SATURATED: f64 = 0.9;

/// The hashes of the 3-gram and the 4-gram that end where `window` does.
#[inline(always)]
fn hashes(window: [u8; LONG_GRAM]) -> [u32; 2] {
    let folded = u64::from(u32::from_le_bytes(window) | CASE_BITS);
    let products = [
        (folded >> 8).wrapping_mul(0x9E37_79B9_7F4A_7C15),
        folded.wrapping_mul(0xD6E8_FEB8_6659_FD93),
    ];
    products.map(|product| (product >> (64 - MAX_ORDER)) as u32)
}

/// The hashes of the n-grams that `text` starts with.
pub fn leading_hashes(text: &[u8]) -> Vec<u32> {
    match *text {
        [a, b, c, d, ..] => vec![hashes([0, a, b, c])[0], hashes([a, b, c, d])[1]],
        [a, b, c] => vec![hashes([0, a, b, c])[0]],
        _ => Vec::new(),
    }
}

/// With no words, it rules nothing out.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Signature {
    pub words: Vec<u64>,
}

/// The last bytes of a text that comes in pieces.
pub type Carry = [u8; LONG_GRAM];

impl Signature {
    /// The largest that takes no more than `bytes`, or else the smallest.
    pub fn within(bytes: u64) -> Self {
        let order = (bytes.max(1).ilog2() + 3).clamp(MIN_ORDER, MAX_ORDER);
        Self {
            words: vec![0; 1 << (order - MIN_ORDER)],
        }
    }

    pub fn bits(&self) -> usize {
        64 * self.words.len()
    }

    pub fn add(&mut self, text: &[u8], carry: &mut Carry) {
        let Some(last_word) = self.words.len().checked_sub(1) else {
            return;
        };
        let words = &mut self.words[..=last_word];
        let mut window = u32::from_le_bytes(*carry);
        for &byte in text {
            window = window >> 8 | u32::from(byte) << 24;
            for hash in hashes(window.to_le_bytes()) {
                words[(hash / 64) as usize & last_word] |= 1 << (hash % 64);
            }
        }
        *carry = window.to_le_bytes();
    }

    /// Makes it no larger than `within` would, and smaller if that costs little.
    pub fn shrink(&mut self, bytes: u64) {
        while self.words.len() > 1 {
            let (low, high) = self.words.split_at(self.words.len() / 2);
            let halved: Vec<u64> = low.iter().zip(high).map(|(low, high)| low | high).collect();
            if size_of_val(&self.words[..]) as u64 <= bytes && density(&halved) > SPARSE {
                break;
            }
            self.words = halved;
        }
        if density(&self.words) > SATURATED {
            self.words = Vec::new();
        }
    }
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
