//! Tests a few bytes at fixed distances from every offset in a buffer, 64 offsets at a time.
//!
//! Each probe loads the text shifted by its distance, and tests all of those bytes with one or two
//! instructions. An offset passes if every probe passes it. A vector prefilter never drops an
//! offset at which its pattern starts; what it passes must still be confirmed.
//!
//! ```text
//! text            a quiz or a quay      probes for `quiz`
//! q at 0          ..1.........1...
//! z at 3          ..1.............      only offset 2 passes both
//! ```

mod kernel;
mod probes;

pub use kernel::{Hits, MAX_REACH};

use super::lines::Span;
use super::set::ByteSet;
use super::vector::{Instructions, WIDTH};
use crate::cancel;
use kernel::{BATCH, ProbeKernel};
use probes::{Probes, RangeProbe, TableProbe};

pub const MAX_PROBES: usize = 6;
/// A vector prefilter for one pattern may have this many tables besides its ranges.
const MAX_MIXED_TABLES: usize = 3;

/// Passes every offset whose bytes are in the sets it was made from, and perhaps others.
#[derive(Clone, Debug, Default)]
pub struct VectorPrefilter {
    probes: Probes,
}

impl VectorPrefilter {
    /// For one pattern: passes `set` at `distance` from an offset.
    pub fn for_set(distance: usize, set: ByteSet) -> Self {
        assert!(distance <= MAX_REACH);
        let mut probes = Probes::default();
        match RangeProbe::new(distance, set) {
            Some(probe) => probes.ranges.push(probe),
            None => probes.tables.push(TableProbe::new(distance, set)),
        }
        Self { probes }
    }

    /// Passes what both of two vector prefilters for one pattern pass. `None` if that takes too
    /// many probes.
    pub fn and(&self, other: &Self) -> Option<Self> {
        let mut probes = self.probes.clone();
        probes.ranges.extend(&other.probes.ranges);
        probes.tables.extend(&other.probes.tables);
        let fits = probes.ranges.len() <= MAX_PROBES && probes.tables.len() <= MAX_MIXED_TABLES;
        fits.then_some(Self { probes })
    }

    /// Makes it pass each byte beyond ASCII too.
    pub fn pass_high_bytes(&mut self) {
        self.probes.passes_high_bytes = true;
    }

    #[inline]
    pub fn passes_high_bytes(&self) -> bool {
        self.probes.passes_high_bytes
    }

    /// For several patterns, each with a bucket from 0 to 7. Only their first `width` sets count.
    pub fn for_buckets<'s>(
        width: usize,
        patterns: impl Iterator<Item = (usize, &'s [ByteSet])>,
    ) -> Self {
        assert!((1..=MAX_PROBES).contains(&width));
        let mut tables = vec![TableProbe::default(); width];
        (0..width).for_each(|distance| tables[distance].distance = distance);
        for (bucket, sets) in patterns {
            for probe in &mut tables {
                for byte in sets.get(probe.distance).unwrap_or(&ByteSet::ALL).bytes() {
                    probe.low[usize::from(byte & 15)] |= 1 << bucket;
                    probe.high[usize::from(byte >> 4)] |= 1 << bucket;
                }
            }
        }
        let probes = Probes {
            tables,
            has_buckets: true,
            ..Probes::default()
        };
        Self { probes }
    }

    /// How many of its probes pass just the bytes of their sets.
    pub fn exact_probes(&self) -> usize {
        self.probes.ranges.len()
    }

    /// Roughly how many cycles it takes a byte.
    pub fn cost(&self) -> f32 {
        let Probes { ranges, tables, .. } = &self.probes;
        let with_avx2 = 0.03 + 0.03 * ranges.len() as f32 + 0.07 * tables.len() as f32;
        with_avx2 * Instructions::best().slowness()
    }

    /// The buckets that pass at `at`, where some offset does. Without buckets, that is bucket 0.
    #[inline]
    pub fn buckets_at(&self, text: &[u8], at: usize) -> u8 {
        if self.probes.has_buckets {
            self.probes.buckets(&text[at..])
        } else {
            1
        }
    }

    /// Calls `each` on the windows of `text` in which some offset passes, until it returns `None`.
    /// Otherwise it returns an offset before which nothing more is wanted.
    #[inline]
    pub fn scan(&self, text: &[u8], each: impl FnMut(Hits) -> Option<usize>) {
        self.scan_within(text, 0..text.len(), each);
    }

    /// The same for the windows that start in `part`. Returns the last answer of `each`, or 0.
    #[inline]
    pub fn scan_within(
        &self,
        text: &[u8],
        part: Span,
        mut each: impl FnMut(Hits) -> Option<usize>,
    ) -> Option<usize> {
        let mut windows = [Hits::default(); BATCH];
        let mut base = part.start;
        let mut wanted = 0;
        let mut pace = cancel::Pace::from(base);
        let end = part.end.min(text.len());
        while base < end && !pace.is_cancelled_at(base) {
            let rest = &text[base..];
            let most = (end - base).div_ceil(WIDTH).min(BATCH);
            let whole = (rest.len().saturating_sub(MAX_REACH) / WIDTH).min(most);
            let found = match whole {
                0 => self.probe_tail(rest, &mut windows),
                _ => self.probe(rest, whole, &mut windows),
            };
            for window in &windows[..found] {
                if base + window.base + WIDTH > wanted {
                    let base = base + window.base;
                    let bits = window.bits;
                    wanted = each(Hits { base, bits })?;
                }
            }
            base = (base + WIDTH * whole.max(1)).max(wanted / WIDTH * WIDTH);
        }
        Some(wanted)
    }

    /// One window, where the probes would reach past the end.
    fn probe_tail(&self, rest: &[u8], windows: &mut [Hits; BATCH]) -> usize {
        let mut padded = [0; WIDTH + MAX_REACH];
        padded[..rest.len()].copy_from_slice(rest);
        let found = self.probe(&padded, 1, windows);
        windows[0].bits &= !0 >> (WIDTH - rest.len().min(WIDTH));
        found.min(usize::from(windows[0].bits != 0))
    }

    fn probe(&self, text: &[u8], count: usize, windows: &mut [Hits; BATCH]) -> usize {
        Instructions::best().run(ProbeKernel {
            probes: &self.probes,
            text,
            count,
            windows,
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::Random;

    fn random_set(random: &mut Random, bytes: &[u8]) -> ByteSet {
        (0..1 + random.below(3))
            .map(|_| *random.pick(bytes))
            .collect()
    }

    #[test]
    fn kernels_agree_and_pass_every_true_offset() {
        let bytes = b"aAbB\n01\x80\xE1";
        for mut random in Random::cases(2000) {
            let text: Vec<u8> = (0..random.below(400))
                .map(|_| *random.pick(bytes))
                .collect();
            let width = 1 + random.below(MAX_PROBES);
            let is_single = random.chance(2);
            let sets: Vec<(usize, ByteSet)> = (0..width)
                .map(|index| {
                    let distance = if is_single {
                        random.below(MAX_REACH + 1)
                    } else {
                        index
                    };
                    (distance, random_set(&mut random, bytes))
                })
                .collect();
            let pattern: Vec<ByteSet> = sets.iter().map(|&(_, set)| set).collect();
            let mut vectors = if is_single {
                sets.iter()
                    .fold(VectorPrefilter::default(), |vectors, &(distance, set)| {
                        vectors
                            .and(&VectorPrefilter::for_set(distance, set))
                            .unwrap_or(vectors)
                    })
            } else {
                VectorPrefilter::for_buckets(width, [(random.below(8), &pattern[..])].into_iter())
            };
            vectors.probes.passes_high_bytes = random.chance(4);

            let mut passed = vec![false; text.len()];
            vectors.scan(&text, |window| {
                (0..64)
                    .filter(|bit| window.bits >> bit & 1 == 1)
                    .for_each(|bit| passed[window.base + bit] = true);
                Some(0)
            });
            for (at, &passed) in passed.iter().enumerate() {
                let is_true = sets.iter().all(|&(distance, set)| {
                    text.get(at + distance)
                        .is_some_and(|&byte| set.contains(byte))
                });
                assert!(passed || !is_true, "{vectors:?} at {at}");
            }

            let count = text.len().saturating_sub(MAX_REACH) / WIDTH;
            let probe = |instructions: Instructions| {
                let mut windows = [Hits::default(); BATCH];
                let found = instructions.run(ProbeKernel {
                    probes: &vectors.probes,
                    text: &text,
                    count,
                    windows: &mut windows,
                });
                windows[..found].to_vec()
            };
            let results: Vec<Vec<Hits>> = Instructions::available().map(probe).collect();
            assert!(
                results.windows(2).all(|pair| pair[0] == pair[1]),
                "{vectors:?} gives {results:?}"
            );
        }
    }
}
