//! Vectors for 64-bit ARM, which always has NEON.

use std::arch::aarch64::*;

use super::interface::{Kernel, Vector, WIDTH, pairwise};

#[derive(Clone, Copy)]
struct Neon([uint8x16_t; 4]);

#[target_feature(enable = "neon")]
pub fn run<K: Kernel>(kernel: K) -> K::Output {
    kernel.run(Neon([vdupq_n_u8(0); 4]))
}

#[inline(always)]
pub fn positions(bytes: &[u8; WIDTH], mask: u8, wanted: u8) -> u64 {
    // SAFETY: the processor has NEON.
    let zero = Neon([unsafe { vdupq_n_u8(0) }; 4]);
    let masked = zero.load(bytes).and(zero.splat(mask));
    masked.equals(zero.splat(wanted)).top_bits()
}

// SAFETY, for every block: the processor has NEON, and each load stays inside its array.
impl Vector for Neon {
    #[inline(always)]
    fn splat(self, byte: u8) -> Self {
        Self([unsafe { vdupq_n_u8(byte) }; 4])
    }

    #[inline(always)]
    fn load(self, bytes: &[u8; WIDTH]) -> Self {
        let registers = unsafe { vld1q_u8_x4(bytes.as_ptr()) };
        Self([registers.0, registers.1, registers.2, registers.3])
    }

    #[inline(always)]
    fn table(self, entries: &[u8; 16]) -> Self {
        Self([unsafe { vld1q_u8(entries.as_ptr()) }; 4])
    }

    pairwise!(and, |one, other| vandq_u8(one, other));
    pairwise!(or, |one, other| vorrq_u8(one, other));
    pairwise!(and_not, |one, other| vbicq_u8(one, other));
    pairwise!(min, |one, other| vminq_u8(one, other));
    pairwise!(wrapping_sub, |one, other| vsubq_u8(one, other));
    pairwise!(saturating_sub, |one, other| vqsubq_u8(one, other));
    pairwise!(equals, |one, other| vceqq_u8(one, other));
    pairwise!(look_up, |table, at| vqtbl1q_u8(table, at));

    #[inline(always)]
    fn high_nibbles(mut self) -> Self {
        for register in &mut self.0 {
            *register = unsafe { vshrq_n_u8::<4>(*register) };
        }
        self
    }

    #[inline(always)]
    fn has_top_bit(self) -> bool {
        let [a, b, c, d] = self.0;
        unsafe { vmaxvq_u8(vorrq_u8(vorrq_u8(a, b), vorrq_u8(c, d))) >= 0x80 }
    }

    #[inline(always)]
    fn top_bits(self) -> u64 {
        // No instruction gathers bits. So each byte gets the weight of its place, and neighbours
        // are added.
        const WEIGHTS: [u8; 16] = [1, 2, 4, 8, 16, 32, 64, 128, 1, 2, 4, 8, 16, 32, 64, 128];
        unsafe {
            let mut weighted = self.0;
            for register in &mut weighted {
                let is_set = vcltzq_s8(vreinterpretq_s8_u8(*register));
                *register = vandq_u8(is_set, vld1q_u8(WEIGHTS.as_ptr()));
            }
            let [a, b, c, d] = weighted;
            let fours = vpaddq_u8(vpaddq_u8(a, b), vpaddq_u8(c, d));
            vgetq_lane_u64::<0>(vreinterpretq_u64_u8(vpaddq_u8(fours, fours)))
        }
    }

    #[inline(always)]
    fn sum(self) -> usize {
        let mut sum = 0;
        for register in self.0 {
            sum += usize::from(unsafe { vaddlvq_u8(register) });
        }
        sum
    }
}
