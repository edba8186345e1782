//! What can be learned from a tree, and rewrites of it that engines can run more cheaply.

pub mod byte_sets;
mod continued;
mod factor;
mod fuzzy;
mod hoist;
mod lengths;
mod parses;
mod quotes;
mod reach;
mod spellings;
mod summary;
mod superset;
mod trim;

pub use continued::continued_lines;
pub use factor::{Order, branches, factor, reverse};
pub use fuzzy::FuzzyBranch;
pub use hoist::{Hoister, absorb_looks, without_bodies};
pub use lengths::LineLengths;
pub use parses::is_greedy_parse_posix;
pub use quotes::spell_out_quotes;
pub use reach::{Reach, byte_lengths};
pub use spellings::join_spellings;
pub use summary::{Summary, crosses_lines};
pub use superset::{ungroup, widen};
pub use trim::{Edges, trim};
