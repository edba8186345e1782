//! A sample of the text being searched, which says what is rare in it.

use crate::bytes::{ByteSet, MAX_PROBES, Span, VectorPrefilter};

/// The sample is the latest this many stretches, of this length.
const STRETCHES: usize = 128;
const STRETCH: usize = 512;

pub struct Sample {
    text: Vec<u8>,
    taken: usize,
    /// How many of its bytes are below each value, as of the last `count_bytes`.
    counts_below: [u32; 257],
}

impl Sample {
    pub fn new() -> Self {
        Self {
            text: Vec::new(),
            taken: 0,
            counts_below: [0; 257],
        }
    }

    /// Takes about `count` stretches, spread over `text`.
    pub fn take(&mut self, text: &[u8], count: usize) {
        let step = (text.len() / STRETCH / count.min(STRETCHES)).max(1);
        for stretch in text.chunks(STRETCH).step_by(step) {
            let start = (self.taken % STRETCHES * STRETCH).min(self.text.len());
            self.text
                .resize(self.text.len().max(start + stretch.len()), 0);
            self.text[start..start + stretch.len()].copy_from_slice(stretch);
            self.taken += 1;
        }
    }

    pub fn text(&self) -> &[u8] {
        &self.text
    }

    pub fn count_bytes(&mut self) {
        let counts = &mut self.counts_below;
        counts.fill(0);
        for &byte in &self.text {
            counts[usize::from(byte) + 1] += 1;
        }
        (1..counts.len()).for_each(|value| counts[value] += counts[value - 1]);
    }

    /// The chance that a byte is in `set`. A byte not seen yet may still turn up.
    pub fn chance(&self, set: ByteSet) -> f32 {
        let count = |range: Span| self.counts_below[range.end] - self.counts_below[range.start];
        let seen: u32 = set.ranges().map(count).sum();
        (seen as f32 + 0.5) / (self.text.len() as f32 + 1.0)
    }

    /// A guess at the chance of `sets` together.
    pub fn joint_chance(&self, sets: impl IntoIterator<Item = ByteSet>) -> f32 {
        joint(sets.into_iter().map(|set| self.chance(set)))
    }

    /// The same for only as many of them as a vector prefilter can probe. It is all that a long run
    /// of letters is worth.
    pub fn chance_of_rarest(&self, sets: &[ByteSet]) -> f32 {
        let mut chances: Vec<f32> = sets.iter().map(|&set| self.chance(set)).collect();
        chances.sort_unstable_by(f32::total_cmp);
        joint(chances.into_iter().take(MAX_PROBES))
    }

    /// The chance that `vectors` passes an offset: what it does on the sample, tempered by a
    /// `guess`.
    pub fn pass_rate(&self, vectors: &VectorPrefilter, guess: f32) -> f32 {
        const GUESS_WEIGHT: f32 = 8192.0;
        let mut passes = 0;
        vectors.scan(&self.text, |window| {
            passes += window.bits.count_ones();
            Some(0)
        });
        (passes as f32 + guess * GUESS_WEIGHT) / (self.text.len() as f32 + GUESS_WEIGHT)
    }
}

/// Neighbours in real text go together more than by chance, so all but the rarest count for only
/// three quarters of their rarity.
fn joint(chances: impl Iterator<Item = f32>) -> f32 {
    let mut product = 1.0_f32;
    let mut least = 1.0_f32;
    for chance in chances {
        product *= chance;
        least = least.min(chance);
    }
    least * (product / least).sqrt().sqrt().powi(3)
}
