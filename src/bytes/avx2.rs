//! The kernels for AVX2. Each has a portable twin beside its caller.

use std::arch::x86_64::*;

use super::census::STRETCH;
use super::sieve::{BATCH, Hits, MAX_REACH, Sieve};

/// What a sieve's ranges are: single bytes need half the work. Buckets come with no ranges.
const BYTES: u8 = 0;
const RANGES: u8 = 1;
const BUCKETS: u8 = 2;

type Kernel = unsafe fn(&Sieve, &[u8], usize, &mut [Hits; BATCH]) -> usize;

/// The kernels for each number of ranges.
const fn kernels<const KIND: u8, const TABLES: usize>() -> [Kernel; 7] {
    [
        sift_with::<KIND, 0, TABLES>,
        sift_with::<KIND, 1, TABLES>,
        sift_with::<KIND, 2, TABLES>,
        sift_with::<KIND, 3, TABLES>,
        sift_with::<KIND, 4, TABLES>,
        sift_with::<KIND, 5, TABLES>,
        sift_with::<KIND, 6, TABLES>,
    ]
}

#[target_feature(enable = "avx2")]
pub fn sift(sieve: &Sieve, text: &[u8], count: usize, windows: &mut [Hits; BATCH]) -> usize {
    let ranges = sieve.ranges.len();
    let kernel: Kernel = match (sieve.has_buckets, sieve.tables.len()) {
        (true, 1) => sift_with::<BUCKETS, 0, 1>,
        (true, 2) => sift_with::<BUCKETS, 0, 2>,
        (true, 3) => sift_with::<BUCKETS, 0, 3>,
        (true, 4) => sift_with::<BUCKETS, 0, 4>,
        (true, 5) => sift_with::<BUCKETS, 0, 5>,
        (true, _) => sift_with::<BUCKETS, 0, 6>,
        (false, 0)
            if sieve
                .ranges
                .iter()
                .all(|range| range.ignored | range.extent == 0) =>
        {
            kernels::<BYTES, 0>()[ranges]
        }
        (false, 0) => kernels::<RANGES, 0>()[ranges],
        (false, 1) => kernels::<RANGES, 1>()[ranges],
        (false, 2) => kernels::<RANGES, 2>()[ranges],
        (false, _) => kernels::<RANGES, 3>()[ranges],
    };
    // SAFETY: the kernels need only AVX2, as this function does.
    unsafe { kernel(sieve, text, count, windows) }
}

#[target_feature(enable = "avx2")]
fn sift_with<const KIND: u8, const RANGE_COUNT: usize, const TABLE_COUNT: usize>(
    sieve: &Sieve,
    text: &[u8],
    count: usize,
    windows: &mut [Hits; BATCH],
) -> usize {
    assert!(count <= BATCH && (count == 0 || 64 * count + MAX_REACH <= text.len()));
    let splat = |byte: u8| _mm256_set1_epi8(byte as i8);
    // SAFETY: a table is 16 bytes long.
    let table = |bytes: &[u8; 16]| {
        _mm256_broadcastsi128_si256(unsafe { _mm_loadu_si128(bytes.as_ptr().cast()) })
    };
    let ranges: [_; RANGE_COUNT] = std::array::from_fn(|index| {
        let probe = &sieve.ranges[index];
        (
            probe.distance.min(MAX_REACH),
            splat(probe.ignored),
            splat(probe.low),
            splat(probe.extent),
        )
    });
    let tables: [_; TABLE_COUNT] = std::array::from_fn(|index| {
        let probe = &sieve.tables[index];
        (
            probe.distance.min(MAX_REACH),
            table(&probe.low),
            table(&probe.high),
        )
    });
    // SAFETY: no offset is beyond `64 * count + MAX_REACH - 32`, which the assertion keeps in bounds.
    let load = |at: usize| unsafe { _mm256_loadu_si256(text.as_ptr().add(at).cast()) };
    let (zero, nibble) = (splat(0), splat(15));

    // The top bit of each byte says whether its offset passes.
    let half = |at: usize| {
        let (mut passing, mut excess, mut bits) = (splat(!0), zero, splat(!0));
        for &(distance, ignored, low, extent) in &ranges {
            let bytes = load(at + distance);
            if KIND == BYTES {
                passing = _mm256_and_si256(passing, _mm256_cmpeq_epi8(bytes, low));
            } else {
                excess = _mm256_or_si256(
                    excess,
                    _mm256_subs_epu8(
                        _mm256_sub_epi8(_mm256_or_si256(bytes, ignored), low),
                        extent,
                    ),
                );
            }
        }
        for &(distance, low, high) in &tables {
            let bytes = load(at + distance);
            let low = _mm256_shuffle_epi8(low, _mm256_and_si256(bytes, nibble));
            let high = _mm256_shuffle_epi8(
                high,
                _mm256_and_si256(_mm256_srli_epi16::<4>(bytes), nibble),
            );
            let own = _mm256_and_si256(low, high);
            bits = if KIND == BUCKETS {
                _mm256_and_si256(bits, own)
            } else {
                _mm256_min_epu8(bits, own)
            };
        }
        passing = _mm256_and_si256(passing, _mm256_cmpeq_epi8(excess, zero));
        _mm256_andnot_si256(_mm256_cmpeq_epi8(bits, zero), passing)
    };

    let (mut found, passes_high_bytes) = (0, sieve.passes_high_bytes);
    for base in (0..count).map(|window| 64 * window) {
        let (mut first, mut second) = (half(base), half(base + 32));
        if passes_high_bytes {
            (first, second) = (
                _mm256_or_si256(first, load(base)),
                _mm256_or_si256(second, load(base + 32)),
            );
        }
        if _mm256_movemask_epi8(_mm256_or_si256(first, second)) != 0 {
            let bits = u64::from(_mm256_movemask_epi8(first) as u32)
                | u64::from(_mm256_movemask_epi8(second) as u32) << 32;
            windows[found % BATCH] = Hits { base, bits };
            found += 1;
        }
    }
    found
}

/// How many bytes of `stretch` are `wanted`, and whether any is NUL.
#[inline]
#[target_feature(enable = "avx2")]
pub fn tally(stretch: &[u8; STRETCH], wanted: u8) -> (usize, bool) {
    let (wanted, zero) = (_mm256_set1_epi8(wanted as i8), _mm256_setzero_si256());
    let (mut counts, mut least) = ([zero; 2], [_mm256_set1_epi8(-1); 2]);
    for line in stretch.as_chunks::<64>().0 {
        for (half, bytes) in line.as_chunks::<32>().0.iter().enumerate() {
            // SAFETY: the chunk is 32 bytes long.
            let bytes = unsafe { _mm256_loadu_si256(bytes.as_ptr().cast()) };
            counts[half] = _mm256_sub_epi8(counts[half], _mm256_cmpeq_epi8(bytes, wanted));
            least[half] = _mm256_min_epu8(least[half], bytes);
        }
    }
    let sums = _mm256_sad_epu8(_mm256_add_epi8(counts[0], counts[1]), zero);
    let sums = _mm_add_epi64(
        _mm256_castsi256_si128(sums),
        _mm256_extracti128_si256::<1>(sums),
    );
    let count = _mm_cvtsi128_si64(sums) + _mm_extract_epi64::<1>(sums);
    (
        count as usize,
        _mm256_movemask_epi8(_mm256_cmpeq_epi8(_mm256_min_epu8(least[0], least[1]), zero)) != 0,
    )
}
