//! Tests a few bytes at fixed distances from every offset in a buffer, 64 offsets at a time.

use super::{ByteSet, has_avx2};

pub const MAX_PROBES: usize = 6;
/// A sieve for one pattern may have this many tables besides its ranges.
const MAX_MIXED_TABLES: usize = 3;
/// No probe looks further than this from its offset.
pub const MAX_REACH: usize = 32;
/// How many windows one call to a kernel covers.
pub(super) const BATCH: usize = 128;

/// Passes the bytes that, with the bits of `ignored` set, are from `low` to `low + extent`.
#[derive(Clone, Copy, Debug)]
pub(super) struct RangeProbe {
    pub distance: usize,
    pub ignored: u8,
    pub low: u8,
    pub extent: u8,
}

/// Gives a byte the bits that the entries for its two nibbles share.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct TableProbe {
    pub distance: usize,
    pub low: [u8; 16],
    pub high: [u8; 16],
}

/// The offsets from `base` that pass, as bits.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Hits {
    pub base: usize,
    pub bits: u64,
}

/// Passes every offset whose bytes are in the sets it was made from, and perhaps others.
#[derive(Clone, Debug, Default)]
pub struct Sieve {
    pub(super) ranges: Vec<RangeProbe>,
    pub(super) tables: Vec<TableProbe>,
    /// Each bit of a table is a bucket of patterns, and one bit must survive all tables. Otherwise any bit will do.
    pub(super) has_buckets: bool,
    /// Also passes each byte beyond ASCII.
    pub passes_high_bytes: bool,
}

impl RangeProbe {
    /// `None` unless one passes just the bytes of `set`, as for a letter in both cases, or the digits.
    fn new(distance: usize, set: ByteSet) -> Option<Self> {
        let first = set.bytes().next()?;
        let varying = set.bytes().fold(0, |bits, byte| bits | (byte ^ first));
        [0, varying, 0x20].into_iter().find_map(|ignored| {
            let (low, high) = (
                first | ignored,
                set.bytes().map(|byte| byte | ignored).max()?,
            );
            let probe = Self {
                distance,
                ignored,
                low,
                extent: high - low,
            };
            (set.len() == 1 || (0..=0xFF).all(|byte| probe.passes(byte) == set.contains(byte)))
                .then_some(probe)
        })
    }

    #[inline(always)]
    fn passes(&self, byte: u8) -> bool {
        (byte | self.ignored).wrapping_sub(self.low) <= self.extent
    }
}

impl TableProbe {
    /// Exact if the set's 16 rows of 16 bytes have at most eight different forms.
    fn new(distance: usize, set: ByteSet) -> Self {
        let mut rows = [0u16; 16];
        set.bytes()
            .for_each(|byte| rows[usize::from(byte >> 4)] |= 1 << (byte & 15));
        let (mut probe, mut forms) = (
            Self {
                distance,
                ..Self::default()
            },
            Vec::new(),
        );
        for (high, &row) in rows.iter().enumerate().filter(|&(_, &row)| row != 0) {
            if !forms.contains(&row) {
                forms.push(row);
            }
            let bit = 1 << (forms.iter().take_while(|&&form| form != row).count() % 8);
            probe.high[high] = bit;
            (0..16)
                .filter(|low| row >> low & 1 == 1)
                .for_each(|low| probe.low[low] |= bit);
        }
        probe
    }

    #[inline(always)]
    fn bits(&self, byte: u8) -> u8 {
        self.low[usize::from(byte & 15)] & self.high[usize::from(byte >> 4)]
    }
}

impl Sieve {
    /// For one pattern: passes `set` at `distance` from an offset.
    pub fn for_set(distance: usize, set: ByteSet) -> Self {
        assert!(distance <= MAX_REACH);
        match RangeProbe::new(distance, set) {
            Some(probe) => Self {
                ranges: vec![probe],
                ..Self::default()
            },
            None => Self {
                tables: vec![TableProbe::new(distance, set)],
                ..Self::default()
            },
        }
    }

    /// Passes what both of two sieves for one pattern pass. `None` if that takes too many probes.
    pub fn and(&self, other: &Self) -> Option<Self> {
        let (ranges, tables) = (
            [&self.ranges[..], &other.ranges].concat(),
            [&self.tables[..], &other.tables].concat(),
        );
        (ranges.len() <= MAX_PROBES && tables.len() <= MAX_MIXED_TABLES).then(|| Self {
            ranges,
            tables,
            ..Self::default()
        })
    }

    /// For several patterns, each with a bucket from 0 to 7. Only their first `width` sets count.
    pub fn for_buckets<'s>(
        width: usize,
        patterns: impl Iterator<Item = (usize, &'s [ByteSet])>,
    ) -> Self {
        assert!((1..=MAX_PROBES).contains(&width));
        let mut tables: Vec<TableProbe> = (0..width)
            .map(|distance| TableProbe {
                distance,
                ..TableProbe::default()
            })
            .collect();
        for (bucket, sets) in patterns {
            for probe in &mut tables {
                for byte in sets.get(probe.distance).unwrap_or(&ByteSet::ALL).bytes() {
                    probe.low[usize::from(byte & 15)] |= 1 << bucket;
                    probe.high[usize::from(byte >> 4)] |= 1 << bucket;
                }
            }
        }
        Self {
            tables,
            has_buckets: true,
            ..Self::default()
        }
    }

    /// How many of its probes pass just the bytes of their sets.
    pub fn exact_probes(&self) -> usize {
        self.ranges.len()
    }

    /// Roughly how many cycles it takes a byte.
    pub fn cost(&self) -> f32 {
        let cost = 0.03 + 0.03 * self.ranges.len() as f32 + 0.07 * self.tables.len() as f32;
        if has_avx2() {
            cost
        } else {
            4.0 * cost + self.tables.len() as f32
        }
    }

    /// The buckets that pass at `at`, where some offset does. Without buckets, that is bucket 0.
    #[inline]
    pub fn buckets_at(&self, text: &[u8], at: usize) -> u8 {
        let bits =
            |probe: &TableProbe| probe.bits(text.get(at + probe.distance).copied().unwrap_or(0));
        if self.has_buckets {
            self.tables
                .iter()
                .fold(!0, |buckets, probe| buckets & bits(probe))
        } else {
            1
        }
    }

    /// Calls `each` on the windows of `text` in which some offset passes, until it returns `None`.
    /// Otherwise it returns an offset before which nothing more is wanted.
    #[inline]
    pub fn scan(&self, text: &[u8], mut each: impl FnMut(Hits) -> Option<usize>) {
        let mut windows = [Hits::default(); BATCH];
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
                    let Some(next) = each(Hits {
                        base: base + window.base,
                        bits: window.bits,
                    }) else {
                        return;
                    };
                    wanted = next;
                }
            }
            base = (base + 64 * whole.max(1)).max(wanted & !63);
        }
    }

    /// One window, where the probes would reach past the end.
    fn sift_tail(&self, rest: &[u8], windows: &mut [Hits; BATCH]) -> usize {
        let mut padded = [0; 64 + MAX_REACH];
        padded[..rest.len()].copy_from_slice(rest);
        let found = self.sift(&padded, 1, windows);
        windows[0].bits &= !0 >> (64 - rest.len().min(64));
        found.min(usize::from(windows[0].bits != 0))
    }

    /// Tests the first `count` windows of `text`, stores those that pass, and returns how many they are.
    fn sift(&self, text: &[u8], count: usize, windows: &mut [Hits; BATCH]) -> usize {
        #[cfg(target_arch = "x86_64")]
        if has_avx2() {
            // SAFETY: the processor has AVX2.
            return unsafe { super::avx2::sift(self, text, count, windows) };
        }
        self.sift_portably(text, count, windows)
    }

    fn sift_portably(&self, text: &[u8], count: usize, windows: &mut [Hits; BATCH]) -> usize {
        let mut found = 0;
        for base in (0..count).map(|window| 64 * window) {
            // Plain loops over arrays, which compilers turn into whatever vectors the target has.
            let mut buckets = [!0u8; 64];
            for probe in &self.ranges {
                narrow(&mut buckets, &text[base + probe.distance..], |byte| {
                    u8::from(probe.passes(byte))
                });
            }
            for probe in &self.tables {
                narrow(&mut buckets, &text[base + probe.distance..], |byte| {
                    if self.has_buckets {
                        probe.bits(byte)
                    } else {
                        u8::from(probe.bits(byte) != 0)
                    }
                });
            }
            let high = if self.passes_high_bytes { 0x80 } else { 0 };
            buckets
                .iter_mut()
                .zip(&text[base..base + 64])
                .for_each(|(buckets, &byte)| *buckets |= byte & high);
            if buckets != [0; 64] {
                windows[found] = Hits {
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

#[inline(always)]
fn narrow(buckets: &mut [u8; 64], text: &[u8], judge: impl Fn(u8) -> u8) {
    buckets
        .iter_mut()
        .zip(&text[..64])
        .for_each(|(buckets, &byte)| *buckets &= judge(byte));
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
                    (
                        if is_single {
                            random.below(MAX_REACH + 1)
                        } else {
                            index
                        },
                        random_set(&mut random, bytes),
                    )
                })
                .collect();
            let pattern: Vec<ByteSet> = sets.iter().map(|&(_, set)| set).collect();
            let mut sieve = if is_single {
                sets.iter()
                    .fold(Sieve::default(), |sieve, &(distance, set)| {
                        sieve.and(&Sieve::for_set(distance, set)).unwrap_or(sieve)
                    })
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
                    text.get(at + distance)
                        .is_some_and(|&byte| set.contains(byte))
                });
                assert!(passed || !is_true, "{sieve:?} at {at}");
            }

            let count = text.len().saturating_sub(MAX_REACH) / 64;
            let [mut vector, mut portable] = [[Hits::default(); BATCH]; 2];
            let found = (
                sieve.sift(&text, count, &mut vector),
                sieve.sift_portably(&text, count, &mut portable),
            );
            assert_eq!(vector[..found.0], portable[..found.1]);
        }
    }
}
