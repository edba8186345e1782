//! The matchers that make up a query.

use super::naming::Named;
use super::records::{RecordFinder, RecordRule, Starts};
use crate::locale::Encoding;
use crate::matcher::{Attribution, Haystack, Matcher, RequiredLiterals, Summary};
use crate::message::Message;

/// What `--and` and `--not` are asked of.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Scope {
    #[default]
    Line,
    File,
}

/// Threads share it, and each has a `QuerySearcher`.
#[derive(Default)]
pub struct Query<'q> {
    /// Each must match. The main patterns come first, and if there are no others they answer
    /// everything.
    pub required: Vec<Matcher<'q>>,
    /// None may match.
    pub forbidden: Vec<Matcher<'q>>,
    /// Beside conditions, these find the matches that are shown. The first has the main patterns.
    pub shown: Vec<Matcher<'q>>,
    /// A main match that shares a byte with one of its matches is dropped.
    pub excepted: Option<Matcher<'q>>,
    pub records: Option<(Starts<Matcher<'q>>, &'q RecordRule)>,
    /// Where an input can be cut without cutting a match across lines.
    pub cuts: Option<Starts<Matcher<'q>>>,
    /// A raw line that one of these does not match has no match in a region.
    pub candidates: Vec<Matcher<'q>>,
    /// For each condition of `--where`, its pattern if it has one.
    pub value_patterns: Vec<Option<Matcher<'q>>>,
    pub ignores_case: bool,
    pub terminator: u8,
    /// The main patterns one by one, if the output names them.
    pub attribution: Option<Box<dyn Attribution + 'q>>,
    pub named: Named,
    pub scope: Scope,
    pub warnings: Vec<Message>,
    /// Under `Scope::File`, the lines that only an `--and` pattern matches are not selected.
    pub selects_main_only: bool,
}

impl Query<'_> {
    pub fn summary(&self) -> Summary {
        let required = self.required.iter().map(|matcher| matcher.summary);
        // What is forbidden says nothing about what a search is for.
        let without_purpose = |matcher: &Matcher| Summary {
            seeks_wide_bytes: false,
            mistake: None,
            ..matcher.summary
        };
        let forbidden = self.forbidden.iter().chain(&self.excepted);
        let all = required.chain(forbidden.map(without_purpose));
        let mut summary = all.fold(Summary::default(), Summary::union);
        if let Some((Starts::AtMatch(matcher), _)) = &self.records {
            summary.may_overrun |= matcher.summary.may_overrun;
            summary.minds_line_end |= matcher.summary.minds_line_end;
        }
        summary
    }

    /// Whether the required patterns may be tried in any order. The main ones must come first where
    /// their matches make the passages, or are held against exceptions.
    pub fn may_reorder(&self) -> bool {
        !self.summary().crosses_lines && self.excepted.is_none()
    }

    fn records_may_overrun(&self) -> bool {
        matches!(&self.records, Some((Starts::AtMatch(matcher), _)) if matcher.summary.may_overrun)
    }

    pub fn record_finder(&self) -> Option<RecordFinder<'_>> {
        let (starts, rule) = self.records.as_ref()?;
        // A line that is too much for the backtracker must fail wherever the matches are.
        let needs_all =
            rule.needs_all || self.summary().crosses_lines || self.records_may_overrun();
        Some(RecordFinder::new(starts, self.terminator, needs_all))
    }

    /// Whether a pattern says where records start, and no line of `text` matches it.
    pub fn lacks_record_start(&self, text: Haystack) -> bool {
        let finder = match &self.records {
            Some((Starts::AtMatch(_), _)) => self.record_finder(),
            _ => None,
        };
        finder.is_some_and(|mut finder| finder.next_start(text, 0, 0).is_none())
    }

    /// What an input must hold to have a matching line, or a line that is too much for the
    /// backtracker.
    pub fn required_literals(&self, encoding: Encoding) -> RequiredLiterals {
        if self.records_may_overrun() {
            return RequiredLiterals::Nothing;
        }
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
