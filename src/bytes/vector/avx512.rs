//! Vectors for x86-64 with AVX-512.

use std::arch::x86_64::*;

use super::interface::{Kernel, Vector, WIDTH};

#[derive(Clone, Copy)]
struct Avx512(__m512i);

#[target_feature(enable = "avx512bw")]
pub fn run<K: Kernel>(kernel: K) -> K::Output {
    kernel.run(Avx512(_mm512_setzero_si512()))
}

/// Makes a method that applies an instruction to each pair of registers.
macro_rules! pairwise {
    ($method:ident, |$one:ident, $other:ident| $result:expr) => {
        #[inline(always)]
        fn $method(mut self, other: Self) -> Self {
            let ($one, $other) = (self.0, other.0);
            self.0 = unsafe { $result };
            self
        }
    };
}

// SAFETY, for every block: a vector comes only from `run`, so the processor has the instructions, and
// each load stays inside its array.
impl Vector for Avx512 {
    #[inline(always)]
    fn splat(self, byte: u8) -> Self {
        Self(unsafe { _mm512_set1_epi8(byte as i8) })
    }

    #[inline(always)]
    fn load(self, bytes: &[u8; WIDTH]) -> Self {
        Self(unsafe { _mm512_loadu_si512(bytes.as_ptr().cast()) })
    }

    #[inline(always)]
    fn table(self, entries: &[u8; 16]) -> Self {
        Self(unsafe { _mm512_broadcast_i32x4(_mm_loadu_si128(entries.as_ptr().cast())) })
    }

    pairwise!(and, |one, other| _mm512_and_si512(one, other));
    pairwise!(or, |one, other| _mm512_or_si512(one, other));
    pairwise!(and_not, |one, other| _mm512_andnot_si512(other, one));
    pairwise!(min, |one, other| _mm512_min_epu8(one, other));
    pairwise!(wrapping_sub, |one, other| _mm512_sub_epi8(one, other));
    pairwise!(saturating_sub, |one, other| _mm512_subs_epu8(one, other));
    pairwise!(equals, |one, other| _mm512_movm_epi8(
        _mm512_cmpeq_epi8_mask(one, other)
    ));
    pairwise!(look_up, |table, indices| _mm512_shuffle_epi8(
        table, indices
    ));

    #[inline(always)]
    fn high_nibbles(self) -> Self {
        Self(unsafe { _mm512_srli_epi16::<4>(self.0) }).and(self.splat(15))
    }

    #[inline(always)]
    fn has_top_bit(self) -> bool {
        self.top_bits() != 0
    }

    #[inline(always)]
    fn top_bits(self) -> u64 {
        unsafe { _mm512_movepi8_mask(self.0) }
    }

    #[inline(always)]
    fn sum(self) -> usize {
        unsafe { _mm512_reduce_add_epi64(_mm512_sad_epu8(self.0, _mm512_setzero_si512())) as usize }
    }
}
