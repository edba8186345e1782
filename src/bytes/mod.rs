//! Quick searches for bytes, with vector kernels chosen at run time. They know nothing of patterns.

// Only these two have vector kernels.
#![cfg_attr(
    not(any(target_arch = "x86_64", target_arch = "aarch64")),
    allow(dead_code)
)]

mod echoes;
mod either;
mod escapes;
mod hash;
mod line_counts;
mod lines;
mod prefilter;
mod returns;
mod set;
pub mod spans;
mod vector;

pub use echoes::{Pair, find_echoes};
pub use either::has_nul_or;
pub use escapes::Escapes;
pub use hash::{FastMap, FastSet, hash_bytes};
pub use line_counts::LineCounts;
pub use lines::{
    Span, append_span, append_within, count_lines, count_near, each_line, find_near, line_around,
    line_end, line_start,
};
pub use prefilter::{Hits, MAX_PROBES, MAX_REACH, VectorPrefilter};
pub use returns::replace_final_returns;
pub use set::{ByteSet, ones};
pub use vector::{
    Instructions, Kernel, Vector, WIDTH, ascii_stops, far, first_positions, positions, prefetch,
};
