//! How common bytes are in the text being searched, and so what a filter will cost on it.

use crate::matcher::byteset::ByteSet;

pub struct Rarity {
    counts: [u32; 256],
    total: u32,
}

impl Default for Rarity {
    fn default() -> Self {
        Self { counts: [0; 256], total: 0 }
    }
}

impl Rarity {
    /// Counts about `amount` bytes, in stretches spread over `text`.
    pub fn sample(&mut self, text: &[u8], amount: usize) {
        const STRETCH: usize = 64;
        /// Older text fades, so that the counts follow the input.
        const MAX_TOTAL: u32 = 1 << 16;
        if self.total > MAX_TOTAL {
            self.counts = self.counts.map(|count| count / 2);
            self.total = self.counts.iter().sum();
        }
        for stretch in text.chunks(STRETCH).step_by((text.len() / amount).max(1)) {
            stretch.iter().for_each(|&byte| self.counts[usize::from(byte)] += 1);
            self.total += stretch.len() as u32;
        }
    }

    /// The chance that a byte is in `set`. A byte not seen yet may still turn up.
    pub fn chance(&self, set: ByteSet) -> f32 {
        let seen: u32 = set.bytes().map(|byte| self.counts[usize::from(byte)]).sum();
        ((seen as f32 + 0.5) / (self.total as f32 + 1.0)).min(1.0)
    }

    /// The chance of several events together. Neighbours in real text go together more than by chance,
    /// so all but the rarest count for only three quarters of their rarity.
    pub fn joint_chance(chances: impl Iterator<Item = f32>) -> f32 {
        let (product, least) = chances.fold((1.0f32, 1.0f32), |(product, least), chance| {
            (product * chance, least.min(chance))
        });
        least * (product / least).sqrt().sqrt().powi(3)
    }
}
