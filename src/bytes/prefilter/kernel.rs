//! The vector prefilter's inner loop, with a copy for each number of probes so that they stay in
//! registers.

use super::probes::{Probes, RangeProbe};
use crate::bytes::vector::{Kernel, Vector, WIDTH, prefetch};

/// No probe looks further than this from its offset.
pub const MAX_REACH: usize = 32;
/// How many windows one call covers.
pub const BATCH: usize = 128;
const PREFETCH_DISTANCE: usize = 2048;

/// The offsets from `base` that pass, as bits.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Hits {
    pub base: usize,
    pub bits: u64,
}

/// Tests the first `count` windows of `text`, stores those that pass, and returns how many they
/// are.
pub struct ProbeKernel<'s> {
    pub probes: &'s Probes,
    pub text: &'s [u8],
    pub count: usize,
    pub windows: &'s mut [Hits; BATCH],
}

/// What the ranges are: single bytes need half the work. Buckets come with no ranges.
const BYTES: u8 = 0;
const RANGES: u8 = 1;
const BUCKETS: u8 = 2;

impl Kernel for ProbeKernel<'_> {
    type Output = usize;

    #[inline(always)]
    fn run<V: Vector>(self, zero: V) -> usize {
        let is_byte = |range: &RangeProbe| range.ignored | range.extent == 0;
        let are_bytes = self.probes.ranges.iter().all(is_byte);
        match (self.probes.has_buckets, self.probes.tables.len()) {
            (true, 1) => self.probe::<V, BUCKETS, 0, 1>(zero),
            (true, 2) => self.probe::<V, BUCKETS, 0, 2>(zero),
            (true, 3) => self.probe::<V, BUCKETS, 0, 3>(zero),
            (true, 4) => self.probe::<V, BUCKETS, 0, 4>(zero),
            (true, 5) => self.probe::<V, BUCKETS, 0, 5>(zero),
            (true, _) => self.probe::<V, BUCKETS, 0, 6>(zero),
            (false, 0) if are_bytes => self.probe_ranges::<V, BYTES, 0>(zero),
            (false, 0) => self.probe_ranges::<V, RANGES, 0>(zero),
            (false, 1) => self.probe_ranges::<V, RANGES, 1>(zero),
            (false, 2) => self.probe_ranges::<V, RANGES, 2>(zero),
            (false, _) => self.probe_ranges::<V, RANGES, 3>(zero),
        }
    }

    fn run_portably(self) -> usize {
        let mut found = 0;
        for base in (0..self.count).map(|window| WIDTH * window) {
            let bits = (base..base + WIDTH).rfold(0, |bits, at| {
                bits << 1 | u64::from(self.probes.pass(&self.text[at..]))
            });
            if bits != 0 {
                self.windows[found] = Hits { base, bits };
                found += 1;
            }
        }
        found
    }
}

impl ProbeKernel<'_> {
    #[inline(always)]
    fn probe_ranges<V: Vector, const KIND: u8, const TABLE_COUNT: usize>(self, zero: V) -> usize {
        match self.probes.ranges.len() {
            0 => self.probe::<V, KIND, 0, TABLE_COUNT>(zero),
            1 => self.probe::<V, KIND, 1, TABLE_COUNT>(zero),
            2 => self.probe::<V, KIND, 2, TABLE_COUNT>(zero),
            3 => self.probe::<V, KIND, 3, TABLE_COUNT>(zero),
            4 => self.probe::<V, KIND, 4, TABLE_COUNT>(zero),
            5 => self.probe::<V, KIND, 5, TABLE_COUNT>(zero),
            _ => self.probe::<V, KIND, 6, TABLE_COUNT>(zero),
        }
    }

    #[inline(always)]
    fn probe<V: Vector, const KIND: u8, const RANGE_COUNT: usize, const TABLE_COUNT: usize>(
        self,
        zero: V,
    ) -> usize {
        let probes = self.probes;
        let text = self.text;
        let count = self.count;
        let windows = self.windows;
        assert!(count <= BATCH && (count == 0 || WIDTH * count + MAX_REACH <= text.len()));
        let mut ranges = [(0, zero, zero, zero); RANGE_COUNT];
        for (range, probe) in ranges.iter_mut().zip(&probes.ranges[..RANGE_COUNT]) {
            let ignored = zero.splat(probe.ignored);
            let low = zero.splat(probe.low);
            let extent = zero.splat(probe.extent);
            *range = (probe.distance.min(MAX_REACH), ignored, low, extent);
        }
        let mut tables = [(0, zero, zero); TABLE_COUNT];
        for (table, probe) in tables.iter_mut().zip(&probes.tables[..TABLE_COUNT]) {
            let low = zero.table(&probe.low);
            let high = zero.table(&probe.high);
            *table = (probe.distance.min(MAX_REACH), low, high);
        }
        // SAFETY: no offset is beyond `WIDTH * (count - 1) + MAX_REACH`, which the assertion keeps
        // in bounds.
        let bytes_at = |at: usize| unsafe { &*text.as_ptr().add(at).cast::<[u8; WIDTH]>() };
        let ones = zero.splat(!0);
        let nibble = zero.splat(15);
        let passes_high_bytes = probes.passes_high_bytes;

        let mut found = 0;
        for window in 0..count {
            let base = WIDTH * window;
            // The processor does not read ahead over the end of a page by itself.
            prefetch(text.as_ptr().wrapping_add(base + PREFETCH_DISTANCE));
            // In the end, the top bit of each byte says whether its offset passes.
            let mut passing = ones;
            let mut excess = zero;
            for &(distance, ignored, low, extent) in &ranges {
                let bytes = zero.load(bytes_at(base + distance));
                if KIND == BYTES {
                    passing = passing.and(bytes.equals(low));
                } else {
                    excess = excess.or(bytes.or(ignored).wrapping_sub(low).saturating_sub(extent));
                }
            }
            let mut bits = ones;
            for &(distance, low, high) in &tables {
                let bytes = zero.load(bytes_at(base + distance));
                let by_low = low.look_up(bytes.and(nibble));
                let own = by_low.and(high.look_up(bytes.high_nibbles()));
                bits = match KIND {
                    BUCKETS => bits.and(own),
                    _ => bits.min(own),
                };
            }
            passing = passing.and(excess.equals(zero)).and_not(bits.equals(zero));
            if passes_high_bytes {
                passing = passing.or(zero.load(bytes_at(base)));
            }
            if passing.has_top_bit() {
                let bits = passing.top_bits();
                windows[found % BATCH] = Hits { base, bits };
                found += 1;
            }
        }
        found
    }
}
