//! Gathers all the patterns of a search, and settles how they are read.

use std::sync::OnceLock;

use super::flags::{CaseRule, Flags};
use super::patterns::{self, PatternForm};
use super::ripgrep;
use crate::conventions::Conventions;
use crate::fields::{FieldCondition, Test};
use crate::input::Decoding;
use crate::locale::Locale;
use crate::matcher::{Accelerators, Question, Tuning};
use crate::message::{Message, message};
use crate::output::{self, Format, Key, PatternNames};
use crate::query::{CandidateRule, FaultWording, Named, Patterns, QuerySpec, RecordRule, Starts};
use crate::search::{BinaryPolicy, Context, RegionRules};
use crate::syntax::{self, Coverage, Dialect, GroupAlias, Multiline, Options, Presets};

/// The patterns of a search, before it is known what the output will ask of them.
pub struct Gathered {
    /// The main patterns, and then those of each `--and`.
    pub required: Vec<Patterns>,
    forbidden: Vec<Patterns>,
    pub excepted: Option<Patterns>,
    records: Option<RecordRule>,
    value_patterns: Vec<Option<Patterns>>,
    candidate_rule: Option<CandidateRule>,
    pub syntax: Options<'static>,
    pub fault_wording: FaultWording,
    named: Named,
    /// Set if the output says which patterns match.
    pub names: Option<PatternNames>,
}

impl Gathered {
    pub fn new(
        flags: &Flags,
        format: Format,
        context: Context,
        regions: Option<&RegionRules>,
        locale: &'static Locale,
    ) -> Result<Self, Message> {
        if flags.ignores_accents && !locale.is_utf8() {
            return Err(message!(
                "--ignore-accents needs a UTF-8 locale, such as LC_ALL=C.UTF-8"
            ));
        }
        let form = pattern_form(flags, locale);
        let conditions = |texts: &[Vec<u8>]| -> Result<Vec<Patterns>, Message> {
            texts
                .iter()
                .map(|text| patterns::of_argument(text, form))
                .collect()
        };
        let mut required = vec![patterns::gather(&flags.sources, form)?];
        required.extend(conditions(&flags.required)?);
        let mut forbidden = conditions(&flags.forbidden)?;
        let mut excepted = match &flags.excepted[..] {
            [] => None,
            sources => Some(patterns::gather(sources, form)?),
        };
        let needs_all_records = flags.invert || context != Context::None;
        let fields = &flags.parts.fields;
        let starts = match &flags.records {
            Some(start) => Some(patterns::record_starts(start.as_deref(), form)?),
            None if flags.parts.entries => regions
                .and_then(|rules| rules.calendar.clone())
                .map(Starts::AtStamp),
            None => fields.is_used().then_some(Starts::AtRow),
        };
        let records = starts.map(|starts| RecordRule {
            starts,
            needs_all: needs_all_records,
        });
        let value_pattern = |own: &FieldCondition| {
            (own.test == Test::Matches)
                .then(|| patterns::of_argument(&own.operand, form))
                .transpose()
        };
        let mut value_patterns: Vec<Option<Patterns>> = fields
            .conditions
            .iter()
            .map(value_pattern)
            .collect::<Result<_, _>>()?;
        let named = named(flags, format);
        // The name rg may rewrite the patterns, and their names are as they were given.
        let as_given = (named != Named::Nothing).then(|| Patterns::joined(&required[..1]));

        let all = required
            .iter_mut()
            .chain(&mut forbidden)
            .chain(&mut excepted)
            .chain(value_patterns.iter_mut().flatten());
        let mut all: Vec<&mut Patterns> = all.collect();
        let usual = syntax_options(flags, locale);
        let (syntax, fault_wording) = match flags.conventions {
            Conventions::Grep => (grep_options(usual, flags, &all), FaultWording::Plain),
            Conventions::Ripgrep => {
                let options = ripgrep::syntax::options(usual, flags, &mut all);
                (
                    options,
                    ripgrep::syntax::fault_wording(flags, options.dialect),
                )
            }
        };
        Ok(Self {
            names: as_given.map(|patterns| patterns::names(&patterns, &syntax)),
            required,
            forbidden,
            excepted,
            records,
            value_patterns,
            candidate_rule: regions
                .filter(|rules| rules.narrows() && !flags.invert)
                .map(|_| candidate_rule(flags, syntax.ignore_case)),
            syntax,
            fault_wording,
            named,
        })
    }

    pub fn into_spec(
        self,
        flags: &Flags,
        question: Question,
        group_aliases: Vec<GroupAlias>,
    ) -> QuerySpec {
        // In an edited text, `-m` counts only the lines that have something to replace.
        let selects_main_only = flags.max_count.is_some()
            && flags.template.is_some()
            && !flags.invert
            && (flags.edits() || flags.passthru);
        QuerySpec {
            required: self.required,
            forbidden: self.forbidden,
            excepted: self.excepted,
            records: self.records,
            named: self.named,
            scope: flags.scope,
            shows_all_required: flags.template.is_none() && flags.count_by.is_none(),
            selects_main_only,
            conventions: flags.conventions,
            fault_wording: self.fault_wording,
            syntax: self.syntax,
            group_aliases,
            question,
            tuning: tuning(flags),
            shown: OnceLock::new(),
            value_patterns: self.value_patterns,
            candidate_rule: self.candidate_rule,
            candidates: Default::default(),
        }
    }
}

fn candidate_rule(flags: &Flags, ignores_case: bool) -> CandidateRule {
    let fields = &flags.parts.fields;
    let exact = fields
        .conditions
        .iter()
        .filter(|own| own.test == Test::Equal && !ignores_case);
    CandidateRule {
        values: exact.map(|own| own.operand.clone()).collect(),
        has_escapes: fields.is_used(),
    }
}

fn pattern_form(flags: &Flags, locale: &'static Locale) -> PatternForm {
    let is_ripgrep = flags.conventions.is_ripgrep();
    PatternForm {
        decoding: Decoding {
            encoding: flags.encoding.filter(|_| !is_ripgrep),
            boms: flags.usual_bom_policy(),
            ..Decoding::default()
        },
        drops_returns: flags.crlf || is_ripgrep,
        keeps_arguments: flags.one_pattern || is_ripgrep,
        keeps_files: flags.one_pattern,
        locale,
    }
}

fn named(flags: &Flags, format: Format) -> Named {
    match format {
        Format::CountBy(Key::Pattern) => Named::Passages,
        _ if !flags.shows_patterns => Named::Nothing,
        Format::Json => Named::Matches,
        Format::Lines if flags.only_matching => Named::Matches,
        Format::Lines => Named::Passages,
        _ => Named::Nothing,
    }
}

/// What the flags alone say about how patterns are read.
fn syntax_options(flags: &Flags, locale: &'static Locale) -> Options<'static> {
    let coverage = if flags.whole_lines {
        Coverage::Line
    } else if flags.whole_words {
        Coverage::Word
    } else {
        Coverage::Anywhere
    };
    Options {
        dialect: flags.dialects.first().copied().unwrap_or(Dialect::Basic),
        coverage,
        ignore_case: flags.case == CaseRule::Ignored,
        ignores_accents: flags.ignores_accents,
        edits: flags.fuzzy.unwrap_or(0),
        dot_matches_nul: flags.binary == BinaryPolicy::Text,
        strictly_posix: flags.strictly_posix,
        is_for_replacing: flags.template.is_some(),
        multiline: if flags.crosses_lines() {
            Multiline::WholeInput
        } else {
            Multiline::Off
        },
        presets: Presets::default(),
        group_aliases: &[],
        terminator: flags.terminator(),
        locale,
    }
}

/// Adds what follows from the patterns themselves, under the name grep.
fn grep_options(usual: Options<'static>, flags: &Flags, all: &[&mut Patterns]) -> Options<'static> {
    if flags.multiline && all.iter().any(|patterns| patterns.has_split_argument()) {
        output::complain(&message!(
            "warning: a newline in a pattern separates two patterns; use --one-pattern to match it"
        ));
    }
    if flags.case != CaseRule::Smart {
        return usual;
    }
    let mut texts = all.iter().flat_map(|patterns| patterns.list().iter());
    Options {
        ignore_case: !texts.any(|pattern| syntax::has_capital(pattern, &usual)),
        ..usual
    }
}

fn tuning(flags: &Flags) -> Tuning {
    let mut tuning = Tuning::USUAL;
    if flags.threads != Some(1) {
        tuning.has_helper = crate::search::has_second_core;
    }
    if let Ok(names) = std::env::var("POSIX_GREP_DISABLE") {
        tuning.disabled = Accelerators::named(&names);
    }
    if flags.debug {
        tuning.trace = Some(|note| output::complain(&output::debug_note(note.as_bytes())));
    }
    tuning
}
