//! Compiles the gathered patterns into a query, for text in the locale's charset or for decoded
//! text.

use super::patterns::Patterns;
use crate::locale::{Encoding, Locale};
use crate::matcher::{Matcher, Question, Tuning};
use crate::message::Message;
use crate::output;
use crate::query::{Query, Scope};
use crate::syntax::{self, Dialect};

/// All the patterns of a search, and how to read them.
pub struct QuerySpec {
    /// The main patterns, and then those of each `--and`.
    pub required: Vec<Patterns>,
    pub forbidden: Vec<Patterns>,
    pub scope: Scope,
    /// The matches of `--and` are shown too.
    pub shows_all_required: bool,
    pub selects_main_only: bool,
    pub syntax: syntax::Options,
    pub question: Question,
    pub debug: bool,
}

/// Which text a query is for.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Subject {
    Native,
    Decoded,
}

impl QuerySpec {
    /// Also gives the patterns' warnings.
    pub fn compile(&'static self) -> Result<Query, Message> {
        self.compile_for(Subject::Native)
    }

    /// Decoded text is UTF-8 in every locale. `None` if the other query serves for it too.
    pub fn compile_for_decoded(&'static self) -> Option<Result<Query, Message>> {
        (!self.syntax.locale.is_utf8()).then(|| self.compile_for(Subject::Decoded))
    }

    fn compile_for(&'static self, subject: Subject) -> Result<Query, Message> {
        let has_conditions = self.required.len() + self.forbidden.len() > 1;
        let question = if has_conditions {
            Question::Lines
        } else {
            self.question
        };
        let compile = |patterns: &'static Patterns| {
            let matcher = self.matcher(patterns, subject, question)?;
            for warning in matcher
                .warnings
                .iter()
                .filter(|_| subject == Subject::Native)
            {
                output::complain(&patterns.place(warning.clone()));
            }
            Ok(matcher)
        };
        let mut query = Query {
            required: self
                .required
                .iter()
                .map(compile)
                .collect::<Result<_, Message>>()?,
            forbidden: self
                .forbidden
                .iter()
                .map(compile)
                .collect::<Result<_, Message>>()?,
            shown: Vec::new(),
            selects_main_only: self.selects_main_only,
            scope: self.scope,
        };
        if question != self.question {
            let shown = if self.shows_all_required {
                &self.required[..]
            } else {
                &self.required[..1]
            };
            // Within a line they are all one list. Across lines each has its own text to search.
            let is_one_list = !query.summary().crosses_lines;
            let lists = if is_one_list {
                &*vec![Patterns::joined(shown)].leak()
            } else {
                shown
            };
            for patterns in lists {
                query
                    .shown
                    .push(self.matcher(patterns, subject, self.question)?);
            }
        }
        Ok(query)
    }

    fn matcher(
        &self,
        mut patterns: &'static Patterns,
        subject: Subject,
        question: Question,
    ) -> Result<Matcher<'static>, Message> {
        let mut options = self.syntax;
        let native: &'static Locale = options.locale;
        if subject == Subject::Decoded {
            patterns = Box::leak(Box::new(patterns.in_utf8(native)));
            options.locale = native.for_utf8();
        } else if native.encoding() == Encoding::SingleByte
            && options.dialect == Dialect::Perl
            && syntax::asks_for_utf8(&patterns.text)
        {
            options.locale = native.for_utf8();
        }
        let mut tuning = Tuning::USUAL;
        if self.debug {
            tuning.trace = Some(|note| output::complain(&output::debug_note(note.as_bytes())));
        }
        Matcher::new(patterns.list(), &options, question, tuning)
            .map_err(|error| patterns.describe_error(error, native))
    }
}
