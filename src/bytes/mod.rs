//! Quick searches for bytes, with vector kernels chosen at run time. They know nothing of patterns.

#[cfg(target_arch = "x86_64")]
mod avx2;
mod census;
mod lines;
mod set;
mod sieve;

pub use census::Census;
pub use lines::{Span, count_lines, each_line, line_around, line_end, line_start};
pub use set::ByteSet;
pub use sieve::{MAX_PROBES, MAX_REACH, Sieve, Window};

#[inline(always)]
fn has_avx2() -> bool {
    #[cfg(target_arch = "x86_64")]
    return is_x86_feature_detected!("avx2");
    #[cfg(not(target_arch = "x86_64"))]
    false
}
