//! Vectors for x86-64 with AVX2.

use std::arch::x86_64::*;

use super::interface::{Kernel, Vector, WIDTH, pairwise};

#[derive(Clone, Copy)]
struct Avx2([__m256i; 2]);

#[target_feature(enable = "avx2")]
pub fn run<K: Kernel>(kernel: K) -> K::Output {
    kernel.run(Avx2([_mm256_setzero_si256(); 2]))
}

// SAFETY, for every block: a vector comes only from `run`, so the processor has the instructions,
// and each load stays inside its array.
impl Vector for Avx2 {
    #[inline(always)]
    fn splat(self, byte: u8) -> Self {
        Self([unsafe { _mm256_set1_epi8(byte as i8) }; 2])
    }

    #[inline(always)]
    fn load(self, bytes: &[u8; WIDTH]) -> Self {
        Self(unsafe { bytes.as_ptr().cast::<[__m256i; 2]>().read_unaligned() })
    }

    #[inline(always)]
    fn table(self, entries: &[u8; 16]) -> Self {
        Self([unsafe { _mm256_broadcastsi128_si256(_mm_loadu_si128(entries.as_ptr().cast())) }; 2])
    }

    pairwise!(and, |one, other| _mm256_and_si256(one, other));
    pairwise!(or, |one, other| _mm256_or_si256(one, other));
    pairwise!(and_not, |one, other| _mm256_andnot_si256(other, one));
    pairwise!(min, |one, other| _mm256_min_epu8(one, other));
    pairwise!(wrapping_sub, |one, other| _mm256_sub_epi8(one, other));
    pairwise!(saturating_sub, |one, other| _mm256_subs_epu8(one, other));
    pairwise!(equals, |one, other| _mm256_cmpeq_epi8(one, other));
    pairwise!(look_up, |table, at| _mm256_shuffle_epi8(table, at));

    #[inline(always)]
    fn high_nibbles(mut self) -> Self {
        for register in &mut self.0 {
            *register = unsafe { _mm256_srli_epi16::<4>(*register) };
        }
        self.and(self.splat(15))
    }

    #[inline(always)]
    fn has_top_bit(self) -> bool {
        unsafe { _mm256_movemask_epi8(_mm256_or_si256(self.0[0], self.0[1])) != 0 }
    }

    #[inline(always)]
    fn top_bits(self) -> u64 {
        let low = unsafe { _mm256_movemask_epi8(self.0[0]) } as u32;
        let high = unsafe { _mm256_movemask_epi8(self.0[1]) } as u32;
        u64::from(low) | u64::from(high) << 32
    }

    #[inline(always)]
    fn sum(self) -> usize {
        unsafe {
            let zero = _mm256_setzero_si256();
            let [low, high] = self.0;
            let four = _mm256_add_epi64(_mm256_sad_epu8(low, zero), _mm256_sad_epu8(high, zero));
            let upper = _mm256_extracti128_si256::<1>(four);
            let two = _mm_add_epi64(_mm256_castsi256_si128(four), upper);
            (_mm_cvtsi128_si64(two) + _mm_extract_epi64::<1>(two)) as usize
        }
    }
}
