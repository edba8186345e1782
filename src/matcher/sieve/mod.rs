//! Tests a few bytes at fixed distances from every offset in a buffer, 64 offsets at a time.

#[cfg(target_arch = "x86_64")]
mod avx2;

use super::byteset::ByteSet;

pub const MAX_PROBES: usize = 6;
/// No probe looks further than this from its offset.
pub const MAX_REACH: usize = 32;
/// How many windows one call to a kernel covers.
const BATCH: usize = 128;

/// How a probe's two tables judge a byte.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Kind {
    /// The byte, masked with `low[0]`, equals `high[0]`.
    Masked,
    /// The entries for its two nibbles share a bit.
    Class,
    /// Each bit is a bucket of patterns, and one must survive all probes.
    Buckets,
}

#[derive(Clone, Copy, Debug, Default)]
struct Probe {
    distance: usize,
    low: [u8; 16],
    high: [u8; 16],
}

/// The offsets from `base` that pass, as bits.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Window {
    pub base: usize,
    pub bits: u64,
}

/// Passes every offset whose bytes are in the sets it was made from, and perhaps others.
#[derive(Clone, Debug)]
pub struct Sieve {
    kind: Kind,
    probes: Vec<Probe>,
    /// Also passes each byte beyond ASCII.
    pub passes_high_bytes: bool,
}

impl Probe {
    #[inline(always)]
    fn buckets(&self, byte: u8) -> u8 {
        self.low[usize::from(byte & 15)] & self.high[usize::from(byte >> 4)]
    }

    /// Exact if `set` is all the bytes that agree on some bits, as the two cases of a letter do.
    fn masked(distance: usize, set: ByteSet) -> Option<Self> {
        let first = set.bytes().next()?;
        let varying = set.bytes().fold(0, |bits, byte| bits | (byte ^ first));
        (1 << varying.count_ones() == set.len()).then_some(Self {
            distance,
            low: [!varying; 16],
            high: [first & !varying; 16],
        })
    }

    /// Exact if the set's 16 rows of 16 bytes have at most eight different forms.
    fn class(distance: usize, set: ByteSet) -> Self {
        let mut rows = [0u16; 16];
        set.bytes().for_each(|byte| rows[usize::from(byte >> 4)] |= 1 << (byte & 15));
        let (mut probe, mut forms) = (Self { distance, ..Self::default() }, Vec::new());
        for (high, &row) in rows.iter().enumerate().filter(|&(_, &row)| row != 0) {
            if !forms.contains(&row) {
                forms.push(row);
            }
            let bit = 1 << (forms.iter().take_while(|&&form| form != row).count() % 8);
            probe.high[high] = bit;
            (0..16).filter(|low| row >> low & 1 == 1).for_each(|low| probe.low[low] |= bit);
        }
        probe
    }
}

impl Sieve {
    /// Whether this processor has the vector kernels.
    pub fn is_vectorised() -> bool {
        #[cfg(target_arch = "x86_64")]
        return is_x86_feature_detected!("avx2");
        #[cfg(not(target_arch = "x86_64"))]
        false
    }

    /// For one pattern: a set at each of a few distances.
    pub fn for_sets(sets: &[(usize, ByteSet)]) -> Self {
        assert!(
            (1..=MAX_PROBES).contains(&sets.len())
                && sets.iter().all(|&(distance, _)| distance <= MAX_REACH)
        );
        let (kind, probes) =
            match sets.iter().map(|&(distance, set)| Probe::masked(distance, set)).collect() {
                Some(probes) => (Kind::Masked, probes),
                None => (
                    Kind::Class,
                    sets.iter().map(|&(distance, set)| Probe::class(distance, set)).collect(),
                ),
            };
        Self { kind, probes, passes_high_bytes: false }
    }

    /// For several patterns, each with a bucket from 0 to 7. Only their first `width` sets count.
    pub fn for_buckets<'s>(
        width: usize,
        patterns: impl Iterator<Item = (usize, &'s [ByteSet])>,
    ) -> Self {
        assert!((1..=MAX_PROBES).contains(&width));
        let mut probes: Vec<Probe> =
            (0..width).map(|distance| Probe { distance, ..Probe::default() }).collect();
        for (bucket, sets) in patterns {
            for probe in &mut probes {
                for byte in sets.get(probe.distance).unwrap_or(&ByteSet::ALL).bytes() {
                    probe.low[usize::from(byte & 15)] |= 1 << bucket;
                    probe.high[usize::from(byte >> 4)] |= 1 << bucket;
                }
            }
        }
        Self { kind: Kind::Buckets, probes, passes_high_bytes: false }
    }

    /// The buckets that pass at `at`. Bytes past the end count as zero.
    #[inline]
    pub fn buckets_at(&self, text: &[u8], at: usize) -> u8 {
        let judge = |probe: &Probe| {
            let byte = text.get(at + probe.distance).copied().unwrap_or(0);
            match self.kind {
                Kind::Masked => u8::from(byte & probe.low[0] == probe.high[0]),
                Kind::Class => u8::from(probe.buckets(byte) != 0),
                Kind::Buckets => probe.buckets(byte),
            }
        };
        self.probes.iter().fold(!0, |buckets, probe| buckets & judge(probe))
    }

    /// Calls `each` on the windows of `text` in which some offset passes, until it returns `None`.
    /// Otherwise it returns an offset before which nothing more is wanted.
    #[inline]
    pub fn scan(&self, text: &[u8], mut each: impl FnMut(Window) -> Option<usize>) {
        let mut windows = [Window::default(); BATCH];
        let (mut base, mut wanted) = (0, 0);
        while base < text.len() {
            let rest = &text[base..];
            let whole = (rest.len().saturating_sub(MAX_REACH) / 64).min(BATCH);
            let found = if whole > 0 {
                self.sift(rest, whole, &mut windows)
            } else {
                self.sift_tail(rest, &mut windows)
            };
            for window in &windows[..found] {
                if base + window.base + 64 > wanted {
                    let Some(next) = each(Window { base: base + window.base, bits: window.bits })
                    else {
                        return;
                    };
                    wanted = next;
                }
            }
            base = (base + 64 * whole.max(1)).max(wanted & !63);
        }
    }

    /// One window, where the probes would reach past the end.
    fn sift_tail(&self, rest: &[u8], windows: &mut [Window; BATCH]) -> usize {
        let mut padded = [0; 64 + MAX_REACH];
        padded[..rest.len()].copy_from_slice(rest);
        let found = self.sift(&padded, 1, windows);
        windows[0].bits &= !0 >> (64 - rest.len().min(64));
        found.min(usize::from(windows[0].bits != 0))
    }

    /// Tests the first `count` windows of `text`, stores those that pass, and returns how many they are.
    fn sift(&self, text: &[u8], count: usize, windows: &mut [Window; BATCH]) -> usize {
        #[cfg(target_arch = "x86_64")]
        if Self::is_vectorised() {
            // SAFETY: the processor has AVX2.
            return unsafe { avx2::sift(self, text, count, windows) };
        }
        self.sift_portably(text, count, windows)
    }

    fn sift_portably(&self, text: &[u8], count: usize, windows: &mut [Window; BATCH]) -> usize {
        let mut found = 0;
        for base in (0..count).map(|window| 64 * window) {
            // Plain loops over arrays, which compilers turn into whatever vectors the target has.
            let mut buckets = [!0u8; 64];
            for probe in &self.probes {
                let lanes = buckets.iter_mut().zip(&text[base + probe.distance..][..64]);
                match self.kind {
                    Kind::Masked => lanes.for_each(|(buckets, &byte)| {
                        *buckets &= u8::from(byte & probe.low[0] == probe.high[0])
                    }),
                    Kind::Class => lanes.for_each(|(buckets, &byte)| {
                        *buckets &= u8::from(probe.buckets(byte) != 0)
                    }),
                    Kind::Buckets => {
                        lanes.for_each(|(buckets, &byte)| *buckets &= probe.buckets(byte))
                    }
                }
            }
            let high = if self.passes_high_bytes { 0x80 } else { 0 };
            buckets
                .iter_mut()
                .zip(&text[base..base + 64])
                .for_each(|(buckets, &byte)| *buckets |= byte & high);
            if buckets != [0; 64] {
                windows[found] = Window {
                    base,
                    bits: buckets
                        .iter()
                        .rfold(0, |bits, &buckets| bits << 1 | u64::from(buckets != 0)),
                };
                found += 1;
            }
        }
        found
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::Random;

    fn random_set(random: &mut Random, bytes: &[u8]) -> ByteSet {
        (0..1 + random.below(3)).map(|_| *random.pick(bytes)).collect()
    }

    #[test]
    fn kernels_agree_and_pass_every_true_offset() {
        let bytes = b"aAb\n0\x80\xE1";
        for mut random in Random::cases(2000) {
            let text: Vec<u8> = (0..random.below(400)).map(|_| *random.pick(bytes)).collect();
            let width = 1 + random.below(MAX_PROBES);
            let is_single = random.chance(2);
            let sets: Vec<(usize, ByteSet)> = (0..width)
                .map(|index| {
                    (
                        if is_single { random.below(MAX_REACH + 1) } else { index },
                        random_set(&mut random, bytes),
                    )
                })
                .collect();
            let pattern: Vec<ByteSet> = sets.iter().map(|&(_, set)| set).collect();
            let mut sieve = if is_single {
                Sieve::for_sets(&sets)
            } else {
                Sieve::for_buckets(width, [(random.below(8), &pattern[..])].into_iter())
            };
            sieve.passes_high_bytes = random.chance(4);

            let mut passed = vec![false; text.len()];
            sieve.scan(&text, |window| {
                (0..64)
                    .filter(|bit| window.bits >> bit & 1 == 1)
                    .for_each(|bit| passed[window.base + bit] = true);
                Some(0)
            });
            for (at, &passed) in passed.iter().enumerate() {
                let is_true = sets.iter().all(|&(distance, set)| {
                    text.get(at + distance).is_some_and(|&byte| set.contains(byte))
                });
                assert!(passed || !is_true, "{sieve:?} at {at}");
                assert_eq!(
                    passed,
                    sieve.buckets_at(&text, at) != 0 || sieve.passes_high_bytes && text[at] >= 0x80
                );
            }

            let count = text.len().saturating_sub(MAX_REACH) / 64;
            let [mut vector, mut portable] = [[Window::default(); BATCH]; 2];
            let found = (
                sieve.sift(&text, count, &mut vector),
                sieve.sift_portably(&text, count, &mut portable),
            );
            assert_eq!(vector[..found.0], portable[..found.1]);
        }
    }
}
