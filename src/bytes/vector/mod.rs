//! A small interface to the processor's vectors, over which each kernel is written once.

#[cfg(target_arch = "x86_64")]
mod avx2;
#[cfg(target_arch = "x86_64")]
mod avx512;
mod dispatch;
mod interface;
#[cfg(target_arch = "aarch64")]
mod neon;
#[cfg(target_arch = "x86_64")]
mod sse;

pub use dispatch::{Instructions, positions};
pub use interface::{Kernel, Vector, WIDTH};
