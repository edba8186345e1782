//! Compiles the gathered patterns into a query, for text in the locale's charset or for decoded
//! text.

use std::sync::OnceLock;

use super::candidates::CandidateRule;
use super::conditions::{Query, Scope};
use super::fault::FaultWording;
use super::naming::Named;
use super::patterns::Patterns;
use super::records::{RecordRule, Starts};
use crate::conventions::Conventions;
use crate::locale::{Encoding, Locale};
use crate::matcher::{LazyKeyIndex, Matcher, Question, Tuning};
use crate::message::Message;
use crate::syntax::{self, Coverage, Dialect, GroupAlias, Multiline, Presets};

/// All the patterns of a search, and how to read them.
pub struct QuerySpec {
    /// The main patterns, and then those of each `--and`.
    pub required: Vec<Patterns>,
    pub forbidden: Vec<Patterns>,
    pub excepted: Option<Patterns>,
    pub records: Option<RecordRule>,
    pub named: Named,
    pub scope: Scope,
    /// The matches of `--and` are shown too.
    pub shows_all_required: bool,
    pub selects_main_only: bool,
    pub conventions: Conventions,
    pub fault_wording: FaultWording,
    pub syntax: syntax::Options<'static>,
    /// The names of groups, which take the place of those in `syntax`.
    pub group_aliases: Vec<GroupAlias>,
    pub question: Question,
    pub tuning: Tuning,
    /// The patterns whose matches are shown, as one list, once that is needed.
    pub shown: OnceLock<Patterns>,
    /// For each condition of `--where`, its pattern if it has one.
    pub value_patterns: Vec<Option<Patterns>>,
    /// Set if there are regions, and a line without a match needs none.
    pub candidate_rule: Option<CandidateRule>,
    /// What that rule gives for native text, and for decoded text.
    pub candidates: [OnceLock<Vec<Patterns>>; 2],
}

/// Which text a query is for.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Subject {
    Native,
    Decoded,
}

impl QuerySpec {
    pub fn compile(&self) -> Result<Query<'_>, Message> {
        self.compile_for(Subject::Native)
    }

    /// Whether the output says which main patterns match.
    pub fn names_patterns(&self) -> bool {
        self.named != Named::Nothing
    }

    /// Decoded text is UTF-8 in every locale. `None` if the other query serves for it too.
    pub fn compile_for_decoded(&self) -> Option<Result<Query<'_>, Message>> {
        (!self.syntax.locale.is_utf8() && !self.conventions.ignores_locale())
            .then(|| self.compile_for(Subject::Decoded))
    }

    fn compile_for<'s>(&'s self, subject: Subject) -> Result<Query<'s>, Message> {
        let has_conditions = self.required.len() + self.forbidden.len() > 1;
        let question = Some(self.question)
            .filter(|_| !has_conditions)
            .unwrap_or(Question::Lines);
        let spans = Question::Matches { groups: 0 };
        // An exception is held against the main matches themselves.
        let main_question = if self.excepted.is_some() && question == Question::Lines {
            spans
        } else {
            question
        };
        let mut exact = self.syntax;
        exact.edits = 0;
        let mut warnings = Vec::new();
        let mut compile =
            |patterns: &'s Patterns, options: syntax::Options<'s>, question: Question| {
                let matcher = self.matcher(patterns, subject, options, question)?;
                let place = |warning: &syntax::Error| patterns.place(warning.clone());
                warnings.extend(matcher.warnings.iter().map(place));
                Ok::<Matcher, Message>(matcher)
            };
        let mut required = vec![compile(&self.required[0], self.syntax, main_question)?];
        let mut compile_all = |lists: &'s [Patterns]| {
            let matchers = lists
                .iter()
                .map(|list| compile(list, self.syntax, question));
            matchers.collect::<Result<Vec<_>, _>>()
        };
        required.extend(compile_all(&self.required[1..])?);
        let forbidden = compile_all(&self.forbidden)?;
        let excepted = self
            .excepted
            .as_ref()
            .map(|list| compile(list, exact, spans));
        let mut query = Query {
            required,
            forbidden,
            excepted: excepted.transpose()?,
            terminator: exact.terminator,
            selects_main_only: self.selects_main_only,
            scope: self.scope,
            named: self.named,
            ignores_case: exact.ignore_case,
            ..Query::default()
        };

        let in_one_line = syntax::Options {
            coverage: Coverage::Anywhere,
            is_for_replacing: false,
            multiline: Multiline::Off,
            ..exact
        };
        let plain_perl = syntax::Options {
            dialect: Dialect::Perl,
            ignore_case: false,
            ignores_accents: false,
            presets: Presets {
                unicode: exact.presets.unicode,
                ..Presets::default()
            },
            ..in_one_line
        };
        if let Some(rule) = &self.records {
            let starts = rule
                .starts
                .try_map(|patterns| compile(patterns, plain_perl, Question::Lines))?;
            query.records = Some((starts, rule));
        }
        for patterns in &self.value_patterns {
            let matcher = patterns
                .as_ref()
                .map(|patterns| compile(patterns, in_one_line, Question::Lines));
            query.value_patterns.push(matcher.transpose()?);
        }
        query.candidates = self.candidate_matchers(&query, subject, plain_perl);
        if self.names_patterns() {
            let needs_spans = self.named == Named::Matches || self.excepted.is_some();
            let question = if needs_spans { spans } else { Question::Lines };
            query.attribution = Some(Box::new(LazyKeyIndex::new(&query.required[0], question)));
        }
        let is_plain = self.excepted.is_none() && self.records.is_none() && !self.names_patterns();
        if is_plain && !has_conditions {
            query.cuts = query.required[0].continued_lines().map(Starts::AfterOthers);
        }
        query.warnings = warnings;
        if question != self.question {
            let shown = if self.shows_all_required {
                &self.required[..]
            } else {
                &self.required[..1]
            };
            // Within a line they are all one list. Across lines each has its own text to search, and
            // exceptions are for the main ones alone.
            let is_one_list = !query.summary().crosses_lines && self.excepted.is_none();
            let lists = if is_one_list {
                std::slice::from_ref(self.shown.get_or_init(|| Patterns::joined(shown)))
            } else {
                shown
            };
            let matcher = |patterns| self.matcher(patterns, subject, self.syntax, self.question);
            query.shown = lists.iter().map(matcher).collect::<Result<_, _>>()?;
        }
        Ok(query)
    }

    fn candidate_matchers<'s>(
        &'s self,
        query: &Query,
        subject: Subject,
        mut options: syntax::Options<'s>,
    ) -> Vec<Matcher<'s>> {
        let Some(rule) = self
            .candidate_rule
            .as_ref()
            .filter(|_| !query.judges_inputs() && !query.summary().crosses_lines)
        else {
            return Vec::new();
        };
        if subject == Subject::Decoded {
            options.locale = options.locale.for_utf8();
        }
        let make = || {
            rule.patterns(
                query.required_literals(options.locale.encoding()),
                options.locale.is_utf8(),
            )
        };
        let lists = self.candidates[subject as usize].get_or_init(make).iter();
        let tuning = Tuning {
            trace: None,
            ..self.tuning
        };
        lists
            .filter_map(|patterns| {
                Matcher::new(patterns.list(), &options, Question::Lines, tuning).ok()
            })
            .collect()
    }

    fn describe_error(&self, patterns: &Patterns, error: syntax::Error) -> Message {
        self.fault_wording
            .word(patterns.describe_error(error, self.syntax.locale))
    }

    fn matcher<'s>(
        &'s self,
        mut patterns: &'s Patterns,
        subject: Subject,
        mut options: syntax::Options<'s>,
        question: Question,
    ) -> Result<Matcher<'s>, Message> {
        options.group_aliases = &self.group_aliases;
        let native: &'static Locale = options.locale;
        if subject == Subject::Decoded {
            patterns = patterns.in_utf8(native);
            options.locale = native.for_utf8();
        } else if native.encoding() == Encoding::SingleByte
            && options.dialect == Dialect::Perl
            && syntax::asks_for_utf8(&patterns.text)
        {
            options.locale = native.for_utf8();
        }
        Matcher::new(patterns.list(), &options, question, self.tuning)
            .map_err(|error| self.describe_error(patterns, error))
    }
}
