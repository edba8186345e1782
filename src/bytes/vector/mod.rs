//! A small interface to the processor's vectors, over which each kernel is written once.
//!
//! There is no AVX-512: the kernels wait for memory, and were no faster with it.

#[cfg(target_arch = "x86_64")]
mod avx2;
mod dispatch;
pub mod far;
mod interface;
#[cfg(target_arch = "aarch64")]
mod neon;
#[cfg(target_arch = "x86_64")]
mod sse;

pub use dispatch::{Instructions, ascii_stops, first_positions, positions, prefetch};
pub use interface::{Kernel, Vector, WIDTH};
