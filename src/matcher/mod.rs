//! Turns patterns into a matcher. The backtracker defines what a pattern means, and all else gets
//! the same answers sooner. `plan` decides what runs.

mod accelerators;
mod analysis;
mod attribution;
mod automata;
mod backtrack;
mod compiled;
mod haystack;
mod literal;
mod look_table;
mod plan;
mod region_search;
mod regions;
mod results;
mod searcher;
mod setup;
mod strategy;
#[cfg(any(test, fuzzing))]
pub mod tests;
mod tuning;
mod view;

pub use accelerators::Accelerators;
pub use analysis::Summary;
pub use attribution::{Attribution, Candidate, CandidateFinder, Certainty, LazyKeyIndex};
pub use automata::MAX_EDITS;
pub use compiled::Matcher;
pub use haystack::Haystack;
pub use literal::RequiredLiterals;
pub use regions::{Region, Regions, RegionsFrom};
pub use results::{
    Failure, Found, Goal, Lines, Match, MatchReader, Matches, Overrun, SearchResult,
};
pub use searcher::Searcher;
pub use setup::Question;
pub use tuning::Tuning;
pub use view::View;
