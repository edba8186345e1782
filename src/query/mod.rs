//! The whole question about a line: the main patterns, with those of `--and` and `--not`.

mod candidates;
mod compile;
mod conditions;
mod exceptions;
mod fault;
mod naming;
mod narrowing;
mod patterns;
mod records;
mod searcher;

pub use candidates::CandidateRule;
pub use compile::QuerySpec;
pub use conditions::{Query, Scope};
pub use fault::FaultWording;
pub use naming::{Hit, Named, Naming};
pub use patterns::{Origin, PatternFileForm, Patterns};
pub use records::{RecordFinder, RecordRule, Starts};
pub use searcher::{Condition, QuerySearcher};
