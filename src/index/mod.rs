//! `--index`: a cache that answers one question between the walk and the `open`. Can this file
//! match?
//!
//! A file's `summary` holds a Bloom filter of its n-grams, its `signature`. It is trusted while the
//! file has the same `stamp`. The literals that every match needs become a `query` for n-grams.
//! Summaries are kept in `segment` files, which are written once, checked by `pages`, and named by
//! the `store`. The `table` finds a file among them, and `upkeep` sheds the files that are
//! gone.

mod lookup;
mod pages;
mod paths;
mod query;
mod segment;
mod signature;
mod stamp;
mod store;
mod summary;
mod table;
#[cfg(any(test, fuzzing))]
pub mod tests;
mod upkeep;

pub use lookup::{Answer, Index};
pub use query::GramQuery;
pub use store::{Store, default_location};
pub use summary::Traits;
