//! The whole question about a line: the main patterns, with those of `--and` and `--not`.

mod compile;
mod conditions;
mod narrowing;
mod patterns;
mod searcher;

pub use compile::QuerySpec;
pub use conditions::{Query, Scope};
pub use patterns::{Origin, PatternFileForm, Patterns};
pub use searcher::{Condition, QuerySearcher};
