//! Tells which patterns of a list match in a short text, without a pass for each.
//!
//! The engines merge and rewrite the patterns, and forget which is which. So this works beside them,
//! on the few lines that they select. Each pattern has keys, one of which any match holds. One hashed
//! pass finds the keys, and only their owners are tried, each compiled alone when it is first needed.

use std::sync::OnceLock;

use super::literal::list::Substrings;
use super::literal::{LiteralExtractor, RequiredLiterals};
use super::{Haystack, Matcher, Question, View};
use crate::bytes::Span;
use crate::locale::{Case, Char, Encoding, INVALID};
use crate::syntax::{self, Assertion, Boundary, Coverage, PatternList, Word};

/// A longer key is no rarer.
const LONGEST_KEY: usize = 48;

pub struct KeyIndex<'p> {
    spans: Vec<Span>,
    keys: Substrings<'static>,
    /// For each key: its pattern, and whether the key is all of that.
    owners: Vec<(u32, bool)>,
    keyless: Vec<u32>,
    /// Keys and texts are folded by this rule.
    case: Option<Case>,
    singles: Vec<OnceLock<Option<Box<Matcher<'p>>>>>,
}

/// A pattern that may match in a text.
pub struct Candidate {
    pub pattern: u32,
    /// Where it does, if that is known already.
    pub span: Option<Span>,
}

/// A matcher's patterns one by one. As a trait it hides their lifetime, which the locks would pin.
pub trait Attribution: Send + Sync {
    /// In the order of the patterns. `view` is scratch space.
    fn candidates(&self, text: Haystack, view: &mut View) -> Vec<Candidate>;

    /// `None` if it is too big alone.
    fn single(&self, pattern: u32) -> Option<&Matcher<'_>>;
}

/// Nothing is built until a line is selected.
pub struct LazyKeyIndex<'p> {
    patterns: PatternList<'p>,
    options: syntax::Options<'p>,
    setup: super::Setup,
    index: OnceLock<KeyIndex<'p>>,
}

impl<'p> LazyKeyIndex<'p> {
    pub fn new(matcher: &Matcher<'p>) -> Self {
        Self {
            patterns: matcher.patterns,
            options: matcher.options,
            setup: matcher.setup.clone(),
            index: OnceLock::new(),
        }
    }

    fn index(&self) -> &KeyIndex<'p> {
        self.index.get_or_init(|| self.build())
    }

    fn build(&self) -> KeyIndex<'p> {
        let (patterns, options, setup) = (&self.patterns, &self.options, &self.setup);
        let may_ignore_case =
            options.ignore_case || memchr::memmem::find(patterns.text, b"(?").is_some();
        let case = (may_ignore_case && View::can_fold(setup.locale)).then(|| setup.case_rule());
        let is_exact =
            options.edits == 0 && !options.ignore_case && !setup.locale.needs_transcoding();
        let mut extractor = LiteralExtractor::new(setup);
        let (mut keys, mut owners, mut keyless) = (Vec::new(), Vec::new(), Vec::new());
        let (mut string, mut view) = (Vec::new(), View::default());
        for (number, text) in (0..).zip(patterns.iter()) {
            string.clear();
            let is_plain = options.edits == 0
                && (is_exact || case.is_some() && text.is_ascii())
                && syntax::push_plain_string(text, options.dialect, &mut string)
                && (1..=LONGEST_KEY).contains(&string.len())
                && !string.iter().any(|byte| b"\n\r\0".contains(byte))
                && (setup.encoding == Encoding::SingleByte || str::from_utf8(&string).is_ok());
            if is_plain {
                case.inspect(|&case| view.fold(&string, case, setup.locale));
                keys.extend_from_slice(if case.is_some() { &view.text } else { &string });
                keys.push(b'\n');
                owners.push((number, options.ignore_case == case.is_some()));
                continue;
            }
            let literals = syntax::parse(text, options).map(|pattern| {
                RequiredLiterals::of_pattern(pattern.tree, options.edits, &mut extractor)
            });
            let own = literals.map(|literals| self.keys_of(&literals, case));
            let Ok(Some(own)) = own else {
                keyless.push(number);
                continue;
            };
            for key in own {
                keys.extend(key.into_iter().chain([b'\n']));
                owners.push((number, false));
            }
        }
        let spans = Vec::from_iter(patterns.spans());
        KeyIndex {
            singles: spans.iter().map(|_| OnceLock::new()).collect(),
            keys: Substrings::new(keys.into(), None, &setup.tuning),
            spans,
            owners,
            keyless,
            case,
        }
    }

    /// Strings of which a folded text holds one if it has the `literals`. Longer ones are preferred.
    fn keys_of(&self, literals: &RequiredLiterals, case: Option<Case>) -> Option<Vec<Vec<u8>>> {
        let locale = self.setup.locale;
        let fold = |c: Char| case.map_or(c, |case| View::folded_char(c, case, locale));
        // Other characters are spelled otherwise in a text that is not transcoded yet.
        let is_legacy = locale.needs_transcoding();
        let limit = if is_legacy { 0x80 } else { INVALID };
        let is_gap = |chars: &Vec<Char>| {
            let is_unfit = |&c: &Char| c >= limit || c < 0x20 || fold(c) != fold(chars[0]);
            chars.is_empty() || chars.iter().any(is_unfit)
        };
        let keys_of = |member: &RequiredLiterals| self.keys_of(member, case);
        match literals {
            RequiredLiterals::Nothing => None,
            RequiredLiterals::Literal(literal) => {
                let mut key = Vec::new();
                let longest = literal.split(is_gap).max_by_key(|run| run.len())?;
                for chars in longest.iter().take(LONGEST_KEY) {
                    self.setup.encoding.encode(fold(chars[0]), &mut key);
                }
                (!key.is_empty()).then(|| vec![key])
            }
            RequiredLiterals::And(members) => {
                let shortest = |keys: &Vec<Vec<u8>>| keys.iter().map(Vec::len).min();
                members.iter().filter_map(keys_of).max_by_key(shortest)
            }
            RequiredLiterals::Or(members) => {
                let keys: Option<Vec<_>> = members.iter().map(keys_of).collect();
                Some(keys?.concat())
            }
        }
    }

    /// Whether a plain string that is found at `span` of a line matches. `None` if it takes a matcher
    /// to say, as where the syntaxes differ about words.
    fn covers(&self, line: Haystack, span: &Span) -> Option<bool> {
        let holds = |boundary: Boundary, at: usize| {
            Assertion::Word(Word::Ascii, boundary).holds_at(&line, at, self.setup.locale)
        };
        let (start, end) = (span.start, span.end);
        let starts_line = start == 0 || line[start - 1] == b'\n';
        match self.options.coverage {
            Coverage::Anywhere => Some(true),
            Coverage::Word => {
                Some(holds(Boundary::NoneBefore, start) && holds(Boundary::NoneAfter, end))
            }
            Coverage::Line if line.crlf || self.setup.terminator != b'\n' => None,
            Coverage::Line => Some(starts_line && line.get(end) == Some(&b'\n')),
        }
    }
}

impl Attribution for LazyKeyIndex<'_> {
    fn candidates(&self, text: Haystack, view: &mut View) -> Vec<Candidate> {
        let index = self.index();
        let is_simple = text.is_ascii()
            || index.case.is_none()
                && self.options.coverage == Coverage::Anywhere
                && text.bom_len == 0
                && !self.setup.locale.needs_transcoding();
        let mut searched = text.bytes;
        if let Some(case) = index.case {
            view.fold(&text, case, self.setup.locale);
            searched = &view.text;
        }
        let unknown = |&pattern: &u32| Candidate {
            pattern,
            span: None,
        };
        let mut candidates = Vec::from_iter(index.keyless.iter().map(unknown));
        index.keys.each_occurrence(searched, |key, span| {
            let (pattern, is_whole) = index.owners[key];
            let covers = (is_whole && is_simple).then(|| self.covers(text, &span));
            if covers != Some(Some(false)) {
                let span = covers.flatten().and(Some(span));
                candidates.push(Candidate { pattern, span });
            }
            None
        });
        candidates.sort_by_key(|candidate| candidate.pattern);
        candidates.dedup_by(|next, last| next.pattern == last.pattern && next.span.is_none());
        candidates
    }

    fn single(&self, pattern: u32) -> Option<&Matcher<'_>> {
        let index = self.index();
        let compile = || {
            let span = &index.spans[pattern as usize];
            let mut tuning = self.setup.tuning;
            tuning.trace = None;
            let list = PatternList::one(&self.patterns.text[span.start..=span.end]);
            let matcher =
                Matcher::new(list, &self.options, Question::Matches { groups: 0 }, tuning);
            matcher.ok().map(Box::new)
        };
        let single = &index.singles[pattern as usize];
        single.get_or_init(compile).as_deref()
    }
}
