//! Picks out the plain strings that are better hashed than compiled.

use crate::bytes::Span;
use crate::locale::{Encoding, Locale};
use crate::matcher::accelerators::Accelerator;
use crate::matcher::literal::list::{StringSet, Unit, spans};
use crate::matcher::setup::{MatchKind, Question, Setup};
use crate::matcher::view::View;
use crate::syntax::{self, Coverage, Dialect, Options};

/// Hashing must test every offset for a string shorter than this.
const SHORT: usize = 6;
/// For a few strings shorter than this, a pass of their own would cost more than all the others do.
const TINY: usize = 4;

/// Strings bound for one kind of search.
#[derive(Default)]
struct StringGroup {
    strings: Vec<u8>,
    count: usize,
    /// Where the first few patterns are, in case they are all.
    sources: Vec<Span>,
    shortest: Option<usize>,
    longest: usize,
}

impl StringGroup {
    fn add(&mut self, string: &[u8], source: Span, setup: &Setup) {
        self.strings.extend_from_slice(string);
        self.strings.push(b'\n');
        self.count += 1;
        if self.count <= setup.tuning.few_short_strings {
            self.sources.push(source);
        }
        self.shortest = Some(self.shortest.unwrap_or(usize::MAX).min(string.len()));
        self.longest = self.longest.max(string.len());
    }

    fn is_worth_hashing(&self, unit: Unit, setup: &Setup) -> bool {
        let tuning = &setup.tuning;
        let is_token = matches!(unit, Unit::Lines | Unit::Words);
        let is_awkward =
            setup.question != Question::Lines || !is_token && self.shortest < Some(SHORT);
        let few = if is_awkward {
            tuning.few_short_strings
        } else {
            tuning.few_strings
        };
        self.count > few || self.longest >= tuning.long_string
    }
}

/// Whether the hashed lists, which follow the locale and find the longest string, would mean the
/// same.
fn can_hash(options: &Options, setup: &Setup) -> bool {
    let has_own_rules = options.ignore_case
        || options.coverage == Coverage::Word
        || setup.question != Question::Lines && options.coverage != Coverage::Line;
    let is_perl_apart = setup.match_kind == MatchKind::LeftmostFirst && has_own_rules;
    !is_perl_apart
        && setup.tuning.uses(Accelerator::HashedStrings)
        && setup.barrier.is_some()
        && !setup.tuning.forces_backtracker
        && (!options.ignore_case || View::can_fold(options.locale))
}

/// Makes sets of the plain strings among `patterns`, and says where the other patterns are.
pub fn extract<'p>(
    patterns: &'p [u8],
    options: &Options,
    setup: &Setup,
) -> (Vec<StringSet<'p>>, Vec<Span>) {
    let tuning = &setup.tuning;
    let nothing = || (Vec::new(), spans(patterns).collect());
    let is_small =
        patterns.len() < tuning.long_string && spans(patterns).nth(tuning.few_strings).is_none();
    if is_small || !can_hash(options, setup) {
        return nothing();
    }
    // A stray byte must not match inside a character, and nothing matches across a terminator.
    let is_searchable = |text: &[u8]| {
        (setup.encoding == Encoding::SingleByte || simdutf8::basic::from_utf8(text).is_ok())
            && (options.terminator == b'\n' || !text.contains(&options.terminator))
    };
    let all_searchable = is_searchable(patterns);
    let has_empty = || patterns[0] == b'\n' || memchr::memmem::find(patterns, b"\n\n").is_some();
    let ignores_case = options.ignore_case;
    // The largest lists are of this kind, and need no copy.
    if options.dialect == Dialect::Fixed
        && options.coverage == Coverage::Line
        && all_searchable
        && !has_empty()
    {
        return (
            vec![StringSet {
                strings: patterns.into(),
                unit: Unit::Lines,
                ignores_case,
            }],
            Vec::new(),
        );
    }

    let [mut tokens, mut substrings, mut tiny] = <[StringGroup; 3]>::default();
    let mut others = Vec::new();
    let mut string = Vec::new();
    for span in spans(patterns) {
        let pattern = &patterns[span.clone()];
        string.clear();
        let is_plain = !pattern.is_empty()
            && (all_searchable || is_searchable(pattern))
            && syntax::push_plain_string(pattern, options.dialect, &mut string);
        if !is_plain {
            others.push(span);
        } else if options.coverage == Coverage::Line
            || options.coverage == Coverage::Word && is_word(&string, options.locale)
        {
            tokens.add(&string, span, setup);
        } else if string.len() < TINY && tiny.count < tuning.few_strings {
            tiny.add(&string, span, setup);
        } else {
            substrings.add(&string, span, setup);
        }
    }
    // Strings have no groups, so their order matters only beside patterns that may.
    if setup.keeps_order() && !others.is_empty() {
        return nothing();
    }

    let (token_unit, substring_unit) = match options.coverage {
        Coverage::Line => (Unit::Lines, Unit::Substrings),
        Coverage::Word => (Unit::Words, Unit::Phrases),
        Coverage::Anywhere => (Unit::Words, Unit::Substrings),
    };
    // Hashing tests every offset for the others of that length anyway.
    if substrings.shortest.is_some_and(|len| len < TINY)
        && substrings.is_worth_hashing(substring_unit, setup)
    {
        substrings
            .strings
            .append(&mut std::mem::take(&mut tiny).strings);
    }
    let mut sets = Vec::new();
    for (group, unit) in [
        (tokens, token_unit),
        (substrings, substring_unit),
        (tiny, substring_unit),
    ] {
        if group.is_worth_hashing(unit, setup) {
            sets.push(StringSet {
                strings: group.strings.into(),
                unit,
                ignores_case,
            });
        } else {
            others.extend(group.sources);
        }
    }
    others.sort_by_key(|span| span.start);
    (sets, others)
}

fn is_word(mut text: &[u8], locale: &Locale) -> bool {
    while !text.is_empty() {
        let (c, len) = locale.encoding().decode(text, 0);
        if !locale.is_word(c) {
            return false;
        }
        text = &text[len..];
    }
    true
}
