//! Tests whether a text starts with a sequence, mostly by one masked comparison.

use crate::bytes::ByteSet;

/// The bytes that one comparison covers.
const WORD: usize = 16;

pub struct MaskedVerifier {
    pub sets: Vec<ByteSet>,
    /// The bits that all the bytes of each of the first sets share, and their values.
    mask: u128,
    value: u128,
    /// The places whose sets say more than the mask does.
    unsettled: Vec<usize>,
}

impl MaskedVerifier {
    pub fn new(sets: Vec<ByteSet>) -> Self {
        let mut mask = [0; WORD];
        let mut value = [0; WORD];
        let mut unsettled = Vec::new();
        for (at, set) in sets.iter().enumerate() {
            let first = set.bytes().next().unwrap_or(0);
            let varying = set.bytes().fold(0, |bits, byte| bits | (byte ^ first));
            if at < WORD {
                mask[at] = !varying;
                value[at] = first & !varying;
            }
            if at >= WORD || set.len() != 1 << varying.count_ones() {
                unsettled.push(at);
            }
        }
        Self {
            sets,
            mask: u128::from_le_bytes(mask),
            value: u128::from_le_bytes(value),
            unsettled,
        }
    }

    #[inline(always)]
    pub fn fits(&self, text: &[u8]) -> bool {
        match text.first_chunk() {
            Some(&word) if self.sets.len() <= text.len() => {
                let is_settled = |&at: &usize| self.sets[at].contains(text[at]);
                u128::from_le_bytes(word) & self.mask == self.value
                    && self.unsettled.iter().all(is_settled)
            }
            _ => fits(&self.sets, text),
        }
    }
}

pub fn fits(sets: &[ByteSet], text: &[u8]) -> bool {
    sets.len() <= text.len() && sets.iter().zip(text).all(|(set, &byte)| set.contains(byte))
}
