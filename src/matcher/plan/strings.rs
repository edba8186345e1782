//! Picks out the plain strings that are better hashed than compiled.

use crate::bytes::Span;
use crate::bytes::spans::ended_at;
use crate::locale::{Case, Encoding, Locale};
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

/// Whether the hashed lists, which follow the locale, would mean the same.
pub fn can_hash(options: &Options, setup: &Setup) -> bool {
    let locale = options.locale;
    let follows_locale = match options.dialect {
        Dialect::Perl => {
            options.coverage != Coverage::Word && (!options.ignore_case || locale.follows_unicode())
        }
        // Where the text is read as bytes, the locale is C.
        Dialect::Rust => {
            options.presets.unicode == locale.follows_unicode()
                || options.coverage != Coverage::Word && !options.ignore_case
        }
        Dialect::Basic | Dialect::Extended | Dialect::Fixed => true,
    };
    let covers_part_of_line = options.coverage == Coverage::Line && options.presets.multi_line;
    follows_locale
        && !covers_part_of_line
        && !options.ignores_accents
        && setup.tuning.uses(Accelerator::HashedStrings)
        && setup.barrier.is_some()
        && !setup.tuning.forces_backtracker
        && (!options.ignore_case || View::can_fold(locale))
}

/// Drops each string that starts with an earlier one, which would always win. Of those that are left
/// and match at one place, the longest is then the first: `ab, a, abc` becomes `ab, a`.
fn drop_shadowed(strings: &mut Vec<u8>) {
    let mut sorted: Vec<Span> = spans(strings).collect();
    sorted.sort_by(|one, other| strings[one.clone()].cmp(&strings[other.clone()]));
    let mut kept = Vec::with_capacity(strings.len());
    // The strings that are kept and start the current one. Each is earlier than those below it.
    let mut prefixes: Vec<Span> = Vec::new();
    for span in sorted {
        let string = &strings[span.clone()];
        let is_other = |prefix: &mut Span| !string.starts_with(&strings[prefix.clone()]);
        while prefixes.pop_if(is_other).is_some() {}
        if prefixes.last().is_none_or(|last| last.start > span.start) {
            kept.extend_from_slice(&strings[span.start..=span.end]);
            prefixes.push(span);
        }
    }
    *strings = kept;
}

/// The branches of the pattern at `span`, if it is a long alternation of plain strings. Otherwise that
/// span alone.
fn plain_branches(
    patterns: &[u8],
    span: Span,
    options: &Options,
    setup: &Setup,
) -> impl Iterator<Item = Span> {
    let pattern = &patterns[span.clone()];
    let is_plain = |branch: &[u8]| {
        !branch.is_empty() && syntax::push_plain_string(branch, options, &mut Vec::new())
    };
    let is_list = !matches!(options.dialect, Dialect::Basic | Dialect::Fixed)
        && pattern.len() > setup.tuning.few_short_strings
        && memchr::memchr_iter(b'|', pattern).count() > setup.tuning.few_short_strings
        && pattern.split(|&byte| byte == b'|').all(is_plain);
    let bars = is_list.then(|| memchr::memchr_iter(b'|', pattern));
    let ends = bars.into_iter().flatten().map(move |len| span.start + len);
    ended_at(span.start, ends.chain([span.end]))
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
    let set_of = |strings, unit| StringSet {
        strings,
        unit,
        ignores_case,
    };
    // The largest lists are of this kind, and need no copy.
    let is_of_lines = options.dialect == Dialect::Fixed && options.coverage == Coverage::Line;
    if is_of_lines && all_searchable && !has_empty() {
        return (vec![set_of(patterns.into(), Unit::Lines)], Vec::new());
    }

    let [mut tokens, mut substrings, mut tiny] = <[StringGroup; 3]>::default();
    let is_first_wanted = setup.match_kind == MatchKind::LeftmostFirst && setup.needs_matches();
    let mut others = Vec::new();
    let mut string = Vec::new();
    for span in spans(patterns).flat_map(|span| plain_branches(patterns, span, options, setup)) {
        let pattern = &patterns[span.clone()];
        string.clear();
        let is_plain = !pattern.is_empty()
            && (all_searchable || is_searchable(pattern))
            && syntax::push_plain_string(pattern, options, &mut string);
        if !is_plain {
            others.push(span);
        } else if options.coverage == Coverage::Line
            || options.coverage == Coverage::Word && is_word(&string, options.locale)
        {
            tokens.add(&string, span, setup);
        } else if !is_first_wanted && string.len() < TINY && tiny.count < tuning.few_strings {
            tiny.add(&string, span, setup);
        } else {
            substrings.add(&string, span, setup);
        }
    }
    // Strings have no groups, so their order matters only beside patterns that may.
    if setup.keeps_order() && !others.is_empty() {
        return nothing();
    }

    if is_first_wanted && substrings.count > 0 {
        // Under `-w`, the earlier string may fail where the longer one holds.
        if options.coverage == Coverage::Word
            || !substrings.is_worth_hashing(Unit::Substrings, setup)
        {
            return nothing();
        }
        if ignores_case {
            let mut view = View::default();
            view.fold(&substrings.strings, Case::Locale, options.locale);
            substrings.strings = view.text;
        }
        drop_shadowed(&mut substrings.strings);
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
        substrings.strings.extend(std::mem::take(&mut tiny).strings);
    }
    let mut sets = Vec::new();
    let units = [token_unit, substring_unit, substring_unit];
    for (group, unit) in [tokens, substrings, tiny].into_iter().zip(units) {
        if group.is_worth_hashing(unit, setup) {
            sets.push(set_of(group.strings.into(), unit));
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
