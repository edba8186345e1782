//! Runs a kernel with the best vectors that the processor has.

use super::interface::{Kernel, WIDTH};
#[cfg(target_arch = "aarch64")]
use super::neon;
#[cfg(target_arch = "x86_64")]
use super::{avx2, avx512, sse};

/// A kind of vector instructions that this processor has.
#[derive(Clone, Copy, Debug)]
pub struct Instructions(Kind);

#[derive(Clone, Copy, Debug)]
enum Kind {
    #[cfg(target_arch = "x86_64")]
    Avx512,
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
            // Processors without VBMI2 are the early ones, which slow their clock for AVX-512.
            #[cfg(target_arch = "x86_64")]
            (is_x86_feature_detected!("avx512bw")
                && is_x86_feature_detected!("avx512vbmi2")
                && std::env::var_os("NO512").is_none())
            .then_some(Kind::Avx512),
            #[cfg(target_arch = "x86_64")]
            is_x86_feature_detected!("avx2").then_some(Kind::Avx2),
            #[cfg(target_arch = "x86_64")]
            is_x86_feature_detected!("ssse3").then_some(Kind::Ssse3),
            #[cfg(target_arch = "aarch64")]
            Some(Kind::Neon),
            Some(Kind::Portable),
        ];
        kinds.into_iter().flatten().map(Self)
    }

    #[inline]
    pub fn best() -> Self {
        static BEST: std::sync::OnceLock<Instructions> = std::sync::OnceLock::new();
        *BEST.get_or_init(|| Self::available().next().unwrap_or(Self(Kind::Portable)))
    }

    /// Roughly how many times as long a kernel takes as with AVX2.
    pub fn slowness(self) -> f32 {
        match self.0 {
            #[cfg(target_arch = "x86_64")]
            Kind::Avx512 | Kind::Avx2 => 1.0,
            #[cfg(target_arch = "x86_64")]
            Kind::Ssse3 => 2.0,
            #[cfg(target_arch = "aarch64")]
            Kind::Neon => 2.0,
            Kind::Portable => 10.0,
        }
    }

    #[inline]
    pub fn run<K: Kernel>(self, kernel: K) -> K::Output {
        // SAFETY: only `available` makes one of these, for what the processor has.
        match self.0 {
            #[cfg(target_arch = "x86_64")]
            Kind::Avx512 => unsafe { avx512::run(kernel) },
            #[cfg(target_arch = "x86_64")]
            Kind::Avx2 => unsafe { avx2::run(kernel) },
            #[cfg(target_arch = "x86_64")]
            Kind::Ssse3 => unsafe { sse::run(kernel) },
            #[cfg(target_arch = "aarch64")]
            Kind::Neon => unsafe { neon::run(kernel) },
            Kind::Portable => kernel.run_portably(),
        }
    }
}

/// A bit for each of `bytes` that is `wanted`. So little work would not repay a call, so it uses only
/// the vectors that every processor of the kind has.
#[inline(always)]
pub fn positions(bytes: &[u8; WIDTH], wanted: u8) -> u64 {
    #[cfg(target_arch = "x86_64")]
    return sse::positions(bytes, wanted);
    #[cfg(target_arch = "aarch64")]
    return neon::positions(bytes, wanted);
    #[cfg(not(any(target_arch = "x86_64", target_arch = "aarch64")))]
    memchr::memchr_iter(wanted, bytes).fold(0, |bits, at| bits | 1 << at)
}
