//! Turns patterns into a matcher. The backtracker defines what a pattern means, and all else gets
//! the same answers sooner. `plan` decides what runs.

mod analysis;
mod automata;
mod backtrack;
mod engines;
mod finder;
mod list;
#[cfg(any(test, fuzzing))]
pub mod oracle;
mod plan;
mod prefilter;
mod results;
mod searcher;
mod setup;
#[cfg(test)]
mod tests;
mod view;

pub use analysis::Summary;
pub use results::{Failure, Found, Goal, Lines, Match, MatchReader, Matches};
pub use searcher::{Reading, Searcher};
pub use setup::{Question, Tuning};
pub use view::View;

use crate::syntax::{self, Options, PatternList};
use backtrack::Programs;
use engines::Part;
use plan::Plan;
use setup::Setup;

/// The patterns, compiled. Threads share it, and each has a `Searcher`.
pub struct Matcher<'p> {
    parts: Vec<Part<'p>>,
    referee: Option<Programs>,
    setup: Setup,
    pub summary: Summary,
    /// Offsets are in the whole pattern text.
    pub warnings: Vec<syntax::Error>,
}

impl<'p> Matcher<'p> {
    pub fn new(
        patterns: PatternList<'p>,
        options: &Options,
        question: Question,
        tuning: Tuning,
    ) -> Result<Self, syntax::Error> {
        let plan = Plan::new(patterns, options, question, tuning)?;
        tuning.trace(|| plan.to_string());
        let Plan {
            setup,
            parts,
            referee,
            summary,
            warnings,
        } = plan;
        let parts = parts
            .into_iter()
            .map(|part| Part::new(part, &setup))
            .collect();
        Ok(Self {
            parts,
            referee: referee.map(|patterns| Programs::new(patterns, &setup)),
            setup,
            summary,
            warnings,
        })
    }

    pub fn searcher(&self) -> Searcher<'_> {
        Searcher::new(
            engines::start(&self.parts, self.referee.as_ref(), &self.setup),
            &self.setup,
        )
    }
}
