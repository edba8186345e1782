//! Quick searches for bytes, with vector kernels chosen at run time. They know nothing of patterns.

mod census;
mod either;
mod hash;
mod lines;
mod set;
mod sieve;
mod vector;

pub use census::Census;
pub use either::has_nul_or;
pub use hash::{FastMap, hash_bytes};
pub use lines::{
    Span, append_span, append_within, count_lines, count_near, each_line, find_near, line_around,
    line_end, line_start,
};
pub use set::ByteSet;
pub use sieve::{Hits, MAX_PROBES, MAX_REACH, Sieve};
pub use vector::{WIDTH, first_positions, positions, prefetch};
