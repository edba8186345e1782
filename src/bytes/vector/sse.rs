//! Vectors for older x86-64. Only `look_up` needs SSSE3; the rest is SSE2, which all of them have.

use std::arch::x86_64::*;

use super::interface::{Kernel, Vector, WIDTH, pairwise};

#[derive(Clone, Copy)]
struct Sse([__m128i; 4]);

#[target_feature(enable = "ssse3")]
pub fn run<K: Kernel>(kernel: K) -> K::Output {
    kernel.run(Sse([_mm_setzero_si128(); 4]))
}

#[inline(always)]
pub fn positions(bytes: &[u8; WIDTH], mask: u8, wanted: u8) -> u64 {
    // SAFETY: this vector is never asked to look anything up.
    let zero = Sse([unsafe { _mm_setzero_si128() }; 4]);
    let masked = zero.load(bytes).and(zero.splat(mask));
    masked.equals(zero.splat(wanted)).top_bits()
}

// SAFETY, for every block: a vector that looks up comes only from `run`, so the processor has the
// instructions, and each load stays inside its array.
impl Vector for Sse {
    #[inline(always)]
    fn splat(self, byte: u8) -> Self {
        Self([unsafe { _mm_set1_epi8(byte as i8) }; 4])
    }

    #[inline(always)]
    fn load(self, bytes: &[u8; WIDTH]) -> Self {
        Self(unsafe { bytes.as_ptr().cast::<[__m128i; 4]>().read_unaligned() })
    }

    #[inline(always)]
    fn table(self, entries: &[u8; 16]) -> Self {
        Self([unsafe { _mm_loadu_si128(entries.as_ptr().cast()) }; 4])
    }

    pairwise!(and, |one, other| _mm_and_si128(one, other));
    pairwise!(or, |one, other| _mm_or_si128(one, other));
    pairwise!(and_not, |one, other| _mm_andnot_si128(other, one));
    pairwise!(min, |one, other| _mm_min_epu8(one, other));
    pairwise!(wrapping_sub, |one, other| _mm_sub_epi8(one, other));
    pairwise!(saturating_sub, |one, other| _mm_subs_epu8(one, other));
    pairwise!(equals, |one, other| _mm_cmpeq_epi8(one, other));
    pairwise!(look_up, |table, at| _mm_shuffle_epi8(table, at));

    #[inline(always)]
    fn high_nibbles(mut self) -> Self {
        for register in &mut self.0 {
            *register = unsafe { _mm_srli_epi16::<4>(*register) };
        }
        self.and(self.splat(15))
    }

    #[inline(always)]
    fn has_top_bit(self) -> bool {
        let [a, b, c, d] = self.0;
        unsafe { _mm_movemask_epi8(_mm_or_si128(_mm_or_si128(a, b), _mm_or_si128(c, d))) != 0 }
    }

    #[inline(always)]
    fn top_bits(self) -> u64 {
        let mut bits = 0;
        for index in 0..4 {
            bits |= (unsafe { _mm_movemask_epi8(self.0[index]) } as u64) << (16 * index);
        }
        bits
    }

    #[inline(always)]
    fn sum(self) -> usize {
        unsafe {
            let zero = _mm_setzero_si128();
            let mut two = zero;
            for register in self.0 {
                two = _mm_add_epi64(two, _mm_sad_epu8(register, zero));
            }
            (_mm_cvtsi128_si64(two) + _mm_cvtsi128_si64(_mm_srli_si128::<8>(two))) as usize
        }
    }
}
