//! The sieve's kernel for AVX2. `Sieve::sift_portably` is its twin.

use std::arch::x86_64::*;

use super::{BATCH, Kind, MAX_REACH, Sieve, Window};

const MASKED: u8 = Kind::Masked as u8;
const CLASS: u8 = Kind::Class as u8;
const BUCKETS: u8 = Kind::Buckets as u8;

#[target_feature(enable = "avx2")]
pub fn sift(sieve: &Sieve, text: &[u8], count: usize, windows: &mut [Window; BATCH]) -> usize {
    match sieve.kind {
        Kind::Masked => sift_kind::<MASKED>(sieve, text, count, windows),
        Kind::Class => sift_kind::<CLASS>(sieve, text, count, windows),
        Kind::Buckets => sift_kind::<BUCKETS>(sieve, text, count, windows),
    }
}

#[target_feature(enable = "avx2")]
fn sift_kind<const KIND: u8>(
    sieve: &Sieve,
    text: &[u8],
    count: usize,
    windows: &mut [Window; BATCH],
) -> usize {
    match sieve.probes.len() {
        1 => sift_with::<KIND, 1>(sieve, text, count, windows),
        2 => sift_with::<KIND, 2>(sieve, text, count, windows),
        3 => sift_with::<KIND, 3>(sieve, text, count, windows),
        4 => sift_with::<KIND, 4>(sieve, text, count, windows),
        5 => sift_with::<KIND, 5>(sieve, text, count, windows),
        _ => sift_with::<KIND, 6>(sieve, text, count, windows),
    }
}

#[target_feature(enable = "avx2")]
fn sift_with<const KIND: u8, const PROBES: usize>(
    sieve: &Sieve,
    text: &[u8],
    count: usize,
    windows: &mut [Window; BATCH],
) -> usize {
    assert!(count <= BATCH && (count == 0 || 64 * count + MAX_REACH <= text.len()));
    // SAFETY: a table is 16 bytes long.
    let table = |bytes: &[u8; 16]| {
        _mm256_broadcastsi128_si256(unsafe { _mm_loadu_si128(bytes.as_ptr().cast()) })
    };
    let probes: [(usize, __m256i, __m256i); PROBES] = std::array::from_fn(|index| {
        let probe = &sieve.probes[index];
        (probe.distance.min(MAX_REACH), table(&probe.low), table(&probe.high))
    });
    // SAFETY: no offset is beyond `64 * count + MAX_REACH - 32`, which the assertion keeps in bounds.
    let load = |at: usize| unsafe { _mm256_loadu_si256(text.as_ptr().add(at).cast()) };
    let (zero, nibble) = (_mm256_setzero_si256(), _mm256_set1_epi8(15));
    let high_bytes = _mm256_set1_epi8(if sieve.passes_high_bytes { -1 } else { 0 });

    let half = |at: usize| {
        let mut passing = _mm256_set1_epi8(-1);
        for &(distance, low, high) in &probes {
            let bytes = load(at + distance);
            passing = if KIND == MASKED {
                _mm256_and_si256(passing, _mm256_cmpeq_epi8(_mm256_and_si256(bytes, low), high))
            } else {
                let low = _mm256_shuffle_epi8(low, _mm256_and_si256(bytes, nibble));
                let high = _mm256_shuffle_epi8(
                    high,
                    _mm256_and_si256(_mm256_srli_epi16::<4>(bytes), nibble),
                );
                let bits = _mm256_and_si256(low, high);
                if KIND == CLASS {
                    _mm256_min_epu8(passing, bits)
                } else {
                    _mm256_and_si256(passing, bits)
                }
            };
        }
        if KIND != MASKED {
            passing = _mm256_cmpeq_epi8(_mm256_cmpeq_epi8(passing, zero), zero);
        }
        _mm256_movemask_epi8(_mm256_or_si256(passing, _mm256_and_si256(load(at), high_bytes)))
            as u32
    };

    let mut found = 0;
    for base in (0..count).map(|window| 64 * window) {
        let bits = u64::from(half(base)) | u64::from(half(base + 32)) << 32;
        // Stored either way: a branch here would be mispredicted at each hit.
        windows[found % BATCH] = Window { base, bits };
        found += usize::from(bits != 0);
    }
    found
}
