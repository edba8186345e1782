//! What can be learned from a tree, and rewrites of it that engines can run more cheaply.

mod factor;
mod literals;
mod parses;
mod reach;
pub mod spelling;
mod summary;
mod trim;
mod widen;

pub use factor::{Order, branches, factor, reverse};
pub use literals::Speller;
pub use parses::is_greedy_parse_posix;
pub use reach::{Reach, byte_lengths};
pub use summary::{Summary, crosses_lines};
pub use trim::{Edges, trim};
pub use widen::{Widened, ungroup, widen};
