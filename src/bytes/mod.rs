//! Quick searches for bytes, with vector kernels chosen at run time. They know nothing of patterns.

#[cfg(target_arch = "x86_64")]
mod avx2;
mod census;
mod hash;
mod lines;
mod set;
mod sieve;

pub use census::Census;
pub use hash::{FastMap, hash_bytes};
pub use lines::{
    Span, append_span, count_lines, count_near, each_line, find_near, line_around, line_end,
    line_start,
};
pub use set::ByteSet;
pub use sieve::{Hits, MAX_PROBES, MAX_REACH, Sieve};

#[inline(always)]
fn has_avx2() -> bool {
    #[cfg(target_arch = "x86_64")]
    return is_x86_feature_detected!("avx2");
    #[cfg(not(target_arch = "x86_64"))]
    false
}
