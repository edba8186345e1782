//! Runs a kernel with the best vectors that the processor has.

use super::interface::{Kernel, WIDTH};
#[cfg(target_arch = "aarch64")]
use super::neon;
#[cfg(target_arch = "x86_64")]
use super::{avx2, sse};

/// A kind of vector instructions that this processor has.
#[derive(Clone, Copy, Debug)]
pub struct Instructions(InstructionSet);

#[derive(Clone, Copy, Debug)]
enum InstructionSet {
    #[cfg(target_arch = "x86_64")]
    Avx2,
    #[cfg(target_arch = "x86_64")]
    Ssse3,
    #[cfg(target_arch = "aarch64")]
    Neon,
    Portable,
}

impl Instructions {
    /// The best first.
    #[inline]
    pub fn available() -> impl Iterator<Item = Self> {
        let kinds = [
            #[cfg(target_arch = "x86_64")]
            is_x86_feature_detected!("avx2").then_some(InstructionSet::Avx2),
            #[cfg(target_arch = "x86_64")]
            is_x86_feature_detected!("ssse3").then_some(InstructionSet::Ssse3),
            #[cfg(target_arch = "aarch64")]
            Some(InstructionSet::Neon),
            Some(InstructionSet::Portable),
        ];
        kinds.into_iter().flatten().map(Self)
    }

    #[inline]
    pub fn best() -> Self {
        let best = Self::available().next();
        best.unwrap_or(Self(InstructionSet::Portable))
    }

    /// Roughly how many times as long a kernel takes as with AVX2.
    pub fn slowness(self) -> f32 {
        match self.0 {
            #[cfg(target_arch = "x86_64")]
            InstructionSet::Avx2 => 1.0,
            #[cfg(target_arch = "x86_64")]
            InstructionSet::Ssse3 => 2.0,
            #[cfg(target_arch = "aarch64")]
            InstructionSet::Neon => 2.0,
            InstructionSet::Portable => 10.0,
        }
    }

    #[inline]
    pub fn run<K: Kernel>(self, kernel: K) -> K::Output {
        // SAFETY: only `available` makes one of these, for what the processor has.
        match self.0 {
            #[cfg(target_arch = "x86_64")]
            InstructionSet::Avx2 => unsafe { avx2::run(kernel) },
            #[cfg(target_arch = "x86_64")]
            InstructionSet::Ssse3 => unsafe { sse::run(kernel) },
            #[cfg(target_arch = "aarch64")]
            InstructionSet::Neon => unsafe { neon::run(kernel) },
            InstructionSet::Portable => kernel.run_portably(),
        }
    }
}

/// A bit for each of `bytes` whose bits in `mask` are `wanted`. So little work would not repay a
/// call, so it uses only the vectors that every processor of the kind has.
#[inline(always)]
pub fn positions(bytes: &[u8; WIDTH], mask: u8, wanted: u8) -> u64 {
    #[cfg(target_arch = "x86_64")]
    return sse::positions(bytes, mask, wanted);
    #[cfg(target_arch = "aarch64")]
    return neon::positions(bytes, mask, wanted);
    #[cfg(not(any(target_arch = "x86_64", target_arch = "aarch64")))]
    portable_positions(bytes, mask, wanted)
}

#[inline(always)]
fn portable_positions(bytes: &[u8], mask: u8, wanted: u8) -> u64 {
    let add = |bits: u64, byte: &u8| bits << 1 | u64::from(byte & mask == wanted);
    bytes.iter().rfold(0, add)
}

/// `positions` for the first `WIDTH` bytes of a text, or as many as it has.
#[inline(always)]
pub fn first_positions(text: &[u8], mask: u8, wanted: u8) -> u64 {
    match text.first_chunk() {
        Some(bytes) => positions(bytes, mask, wanted),
        None => portable_positions(text, mask, wanted),
    }
}

/// A bit for each of `bytes` that is one of `stops`, or beyond ASCII.
#[inline(always)]
pub fn ascii_stops(bytes: &[u8; WIDTH], stops: [u8; 3]) -> u64 {
    let [a, b, c] = stops.map(|stop| positions(bytes, 0xFF, stop));
    a | b | c | positions(bytes, 0x80, 0x80)
}

/// Starts loading an address into the cache. It need not be valid.
#[inline(always)]
pub fn prefetch<T>(_address: *const T) {
    #[cfg(target_arch = "x86_64")]
    // SAFETY: a prefetch has no effect but on timing, and every x86-64 processor has it.
    unsafe {
        std::arch::x86_64::_mm_prefetch::<{ std::arch::x86_64::_MM_HINT_T0 }>(_address.cast());
    }
}
