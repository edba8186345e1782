//! The matchers that make up a query.

use crate::locale::Encoding;
use crate::matcher::{Matcher, RequiredLiterals, Summary};
use crate::message::Message;

/// What `--and` and `--not` are asked of.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Scope {
    #[default]
    Line,
    File,
}

/// Threads share it, and each has a `QuerySearcher`.
pub struct Query<'q> {
    /// Each must match. The main patterns come first, and if there are no others they answer
    /// everything.
    pub required: Vec<Matcher<'q>>,
    /// None may match.
    pub forbidden: Vec<Matcher<'q>>,
    /// Beside conditions, these find the matches that are shown. The first has the main patterns.
    pub shown: Vec<Matcher<'q>>,
    pub scope: Scope,
    pub warnings: Vec<Message>,
    /// Under `Scope::File`, the lines that only an `--and` pattern matches are not selected.
    pub selects_main_only: bool,
}

impl Query<'_> {
    pub fn summary(&self) -> Summary {
        let required = self.required.iter().map(|matcher| matcher.summary);
        // What is forbidden says nothing about what a search is for.
        let forbidden = self.forbidden.iter().map(|matcher| Summary {
            seeks_wide_bytes: false,
            mistake: None,
            ..matcher.summary
        });
        required
            .chain(forbidden)
            .fold(Summary::default(), Summary::union)
    }

    /// What an input must hold to have a matching line, or a line that is too much for the
    /// backtracker.
    pub fn required_literals(&self, encoding: Encoding) -> RequiredLiterals {
        let literals = |matcher: &Matcher| matcher.required_literals(encoding);
        let for_match = RequiredLiterals::and(self.required.iter().map(literals));
        let all = self.required.iter().chain(&self.forbidden);
        let has_conditions = all.clone().count() > 1;
        let risky = all.filter(|matcher| has_conditions && matcher.summary.may_overrun);
        RequiredLiterals::or(risky.map(literals).chain([for_match]))
    }

    /// Whether an input must be judged as a whole before any line of it is selected.
    pub fn judges_inputs(&self) -> bool {
        self.scope == Scope::File && self.required.len() + self.forbidden.len() > 1
    }
}
