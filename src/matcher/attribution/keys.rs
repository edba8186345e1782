//! Sorts the patterns of a list by how each can be told to match, and hashes their keys.
//!
//! A key is a string that every match of its pattern holds.

use std::cmp::Reverse;

use crate::bytes::Span;
use crate::locale::{Case, Char, Encoding, INVALID};
use crate::matcher::analysis::{self, Edges, Summary};
use crate::matcher::literal::keys::has_key;
use crate::matcher::literal::list::Substrings;
use crate::matcher::literal::{KeySplitter, LiteralExtractor, RequiredLiterals};
use crate::matcher::plan::{self, FinderPlan};
use crate::matcher::setup::{Setup, Target};
use crate::matcher::strategy::HashedLiterals;
use crate::matcher::view::View;
use crate::syntax::{self, Node, Options, PatternList};

/// A longer key is no rarer.
pub const LONGEST_KEY: usize = 48;
/// A search for one pattern reads about so many bytes in the time that trying it at a key takes.
pub const BYTES_PER_TRY: usize = 512;

#[derive(Clone, Copy)]
pub struct KeyOwner {
    pub pattern: u32,
    /// The key is all of the pattern.
    pub is_whole: bool,
}

/// Regular patterns that are confirmed outwards from their keys, and so need no matcher each.
pub struct Rules {
    pub hashed: HashedLiterals,
    /// The pattern that each branch belongs to.
    pub owners: Vec<u32>,
}

pub struct KeyIndex {
    /// Where each pattern is in the list.
    pub spans: Vec<Span>,
    pub rules: Vec<Rules>,
    /// The keys of the plain strings, and of the patterns that are no rules.
    pub keys: Substrings<'static>,
    pub owners: Vec<KeyOwner>,
    /// The patterns that have no key, or whose keys are too common to rule much out.
    pub keyless: Vec<u32>,
    /// `keys` and texts are folded by this rule.
    pub case: Option<Case>,
}

struct Builder<'b> {
    list: PatternList<'b>,
    spans: &'b [Span],
    options: &'b Options<'b>,
    setup: &'b Setup,
    case: Option<Case>,
    rules: Vec<Rules>,
    /// Each ends in a newline.
    keys: Vec<u8>,
    owners: Vec<KeyOwner>,
    keyless: Vec<u32>,
}

impl KeyIndex {
    /// `common` are the patterns whose usual keys are common in `sample`, in order.
    pub fn new(
        list: PatternList,
        options: &Options,
        setup: &Setup,
        common: &[u32],
        sample: &[u8],
    ) -> Self {
        let may_ignore_case =
            options.ignore_case || memchr::memmem::find(list.text, b"(?").is_some();
        let spans = Vec::from_iter(list.spans());
        let mut builder = Builder {
            list,
            spans: &spans,
            options,
            setup,
            case: (may_ignore_case && View::can_fold(setup.locale)).then(|| setup.case_rule()),
            rules: Vec::new(),
            keys: Vec::new(),
            owners: Vec::new(),
            keyless: Vec::new(),
        };
        let mut others = builder.take_plain_strings(common);
        let may_be_rules = others.len() > setup.tuning.few_branches
            && !options.ignores_accents
            && setup.barrier.is_some()
            && options.edits == 0
            && !setup.locale.needs_transcoding();
        if may_be_rules {
            builder.take_framed(&mut others);
            builder.take_regular(&mut others);
        }
        builder.take_by_required_literals(&others, &[]);
        builder.take_by_required_literals(common, sample);
        Self {
            rules: builder.rules,
            keys: Substrings::new(builder.keys.into(), None, &setup.tuning),
            owners: builder.owners,
            keyless: builder.keyless,
            case: builder.case,
            spans,
        }
    }
}

impl<'b> Builder<'b> {
    fn text_of(&self, pattern: u32) -> &'b [u8] {
        &self.list.text[self.spans[pattern as usize].clone()]
    }

    fn add_key(&mut self, key: &[u8], pattern: u32, is_whole: bool) {
        self.keys.extend_from_slice(key);
        self.keys.push(b'\n');
        self.owners.push(KeyOwner { pattern, is_whole });
    }

    /// Returns the other patterns, less those that are `left_out`.
    fn take_plain_strings(&mut self, left_out: &[u32]) -> Vec<u32> {
        let Self {
            options,
            setup,
            case,
            ..
        } = *self;
        let is_exact = !options.ignore_case && !setup.locale.needs_transcoding();
        let mut others = Vec::new();
        let mut string = Vec::new();
        let mut folded = View::default();
        for pattern in 0..self.spans.len() as u32 {
            if left_out.binary_search(&pattern).is_ok() {
                continue;
            }
            let text = self.text_of(pattern);
            string.clear();
            let is_plain = options.edits == 0
                && (is_exact || case.is_some() && text.is_ascii())
                && syntax::push_plain_string(text, options, &mut string)
                && (1..=LONGEST_KEY).contains(&string.len())
                && !string.iter().any(|byte| b"\n\r\0".contains(byte))
                && (setup.encoding == Encoding::SingleByte || str::from_utf8(&string).is_ok());
            match case {
                _ if !is_plain => others.push(pattern),
                None => self.add_key(&string, pattern, true),
                Some(case) => {
                    folded.fold(&string, case, setup.locale);
                    self.add_key(&folded.text, pattern, options.ignore_case);
                }
            }
        }
        others
    }

    /// Takes those of `patterns` that differ only in one string, without parsing each.
    fn take_framed(&mut self, patterns: &mut Vec<u32>) {
        if self.list.ends.is_some() || !plan::can_hash(self.options, self.setup) {
            return;
        }
        let span_of = |&pattern: &u32| self.spans[pattern as usize].clone();
        let mut unframed: Vec<Span> = patterns.iter().map(span_of).collect();
        let text = self.list.text;
        let summary = &mut Summary::default();
        let Some(plan) =
            plan::extract_framed(text, &mut unframed, self.options, self.setup, summary)
        else {
            return;
        };
        let mut unframed = unframed.into_iter().peekable();
        let is_framed = |pattern: &mut u32| unframed.next_if_eq(&span_of(pattern)).is_none();
        let owners = patterns.extract_if(.., is_framed).collect();
        let hashed = HashedLiterals::numbered(plan.keyed_list(), self.setup);
        self.rules.push(Rules { hashed, owners });
    }

    /// Takes those of `patterns` that are regular, and have a key in each branch.
    fn take_regular(&mut self, patterns: &mut Vec<u32>) {
        let mut extractor = LiteralExtractor::new(self.setup);
        let each = Vec::from_iter(
            patterns
                .iter()
                .map(|&pattern| self.regular_branches(pattern)),
        );
        let mut splitter = KeySplitter::new(each.iter().flatten(), &mut extractor);
        let mut branches: Vec<Node> = Vec::new();
        let mut owners = Vec::new();
        for (pattern, mut own) in std::mem::take(patterns).into_iter().zip(each) {
            splitter.split_all(&mut own, &mut extractor);
            if !own.is_empty() && own.iter().all(|branch| has_key(branch, &mut extractor)) {
                branches.append(&mut own);
                owners.resize(branches.len(), pattern);
            } else {
                patterns.push(pattern);
            }
        }
        if !branches.is_empty() {
            let plan = FinderPlan::hashed(branches, 0, Target::Lines, self.setup);
            let hashed = HashedLiterals::numbered(plan.keyed_list(), self.setup);
            self.rules.push(Rules { hashed, owners });
        }
    }

    /// A pattern that is not regular has none.
    fn regular_branches(&self, pattern: u32) -> Vec<Node> {
        let mut branches = Vec::new();
        if let Ok(parsed) = syntax::parse(self.text_of(pattern), self.options)
            && parsed.tree.is_regular()
        {
            let tree = analysis::trim(analysis::ungroup(parsed.tree), Edges::BOTH);
            analysis::branches(tree, self.setup.tuning.few_branches, &mut branches);
        }
        branches
    }

    /// A pattern whose every key is common in `sample` gets none.
    fn take_by_required_literals(&mut self, patterns: &[u32], sample: &[u8]) {
        let Self {
            options,
            setup,
            case,
            ..
        } = *self;
        let mut view = View::default();
        let sample = view.folded(sample, case, setup.locale);
        let mut extractor = LiteralExtractor::new(setup);
        for &pattern in patterns {
            let keys = syntax::parse(self.text_of(pattern), options)
                .ok()
                .and_then(|parsed| {
                    let literals =
                        RequiredLiterals::of_pattern(parsed.tree, options.edits, &mut extractor);
                    keys_of(&literals, case, setup, sample)
                })
                .filter(|keys| occurrences(keys, sample) <= sample.len() / BYTES_PER_TRY);
            match keys {
                Some(keys) => keys
                    .iter()
                    .for_each(|key| self.add_key(key, pattern, false)),
                None => self.keyless.push(pattern),
            }
        }
    }
}

fn occurrences(keys: &[Vec<u8>], sample: &[u8]) -> usize {
    let count = |key: &Vec<u8>| memchr::memmem::find_iter(sample, key).count();
    if sample.is_empty() {
        0
    } else {
        keys.iter().map(count).sum()
    }
}

/// Strings of which a folded text holds one if it has the `literals`. The rarest in `sample` are
/// preferred, and then the longest.
fn keys_of(
    literals: &RequiredLiterals,
    case: Option<Case>,
    setup: &Setup,
    sample: &[u8],
) -> Option<Vec<Vec<u8>>> {
    let locale = setup.locale;
    let fold = |c: Char| case.map_or(c, |case| View::folded_char(c, case, locale));
    // Other characters are spelled otherwise in a text that is not transcoded yet.
    let is_legacy = locale.needs_transcoding();
    let limit = if is_legacy { 0x80 } else { INVALID };
    let is_gap = |chars: &Vec<Char>| {
        let is_unfit = |&c: &Char| c >= limit || c < 0x20 || fold(c) != fold(chars[0]);
        chars.is_empty() || chars.iter().any(is_unfit)
    };
    let of_member = |member: &RequiredLiterals| keys_of(member, case, setup, sample);
    match literals {
        RequiredLiterals::Nothing => None,
        RequiredLiterals::Literal(literal) => {
            let mut key = Vec::new();
            let longest = literal.split(is_gap).max_by_key(|run| run.len())?;
            for chars in longest.iter().take(LONGEST_KEY) {
                setup.encoding.encode(fold(chars[0]), &mut key);
            }
            (!key.is_empty()).then(|| vec![key])
        }
        RequiredLiterals::And(members) => {
            let merit = |keys: &Vec<Vec<u8>>| {
                (
                    Reverse(occurrences(keys, sample)),
                    keys.iter().map(Vec::len).min(),
                )
            };
            members.iter().filter_map(of_member).max_by_key(merit)
        }
        RequiredLiterals::Or(members) => {
            let keys: Option<Vec<_>> = members.iter().map(of_member).collect();
            Some(keys?.concat())
        }
    }
}
