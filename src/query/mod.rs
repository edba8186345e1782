//! The whole question about a line: the main patterns, with those of `--and` and `--not`.

mod conditions;
mod narrowing;
mod searcher;

pub use conditions::{Query, Scope};
pub use searcher::{ConditionsSeen, QuerySearcher};
