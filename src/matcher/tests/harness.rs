//! Runs a matcher with random thresholds on random texts, and compares it with the plain backtracker.

use super::helpers::options;
use super::oracle::{Captures, Oracle, list_matches};
use super::{StrategyKind, TINY};
use crate::bytes::Span;
use crate::locale::Locale;
use crate::matcher::accelerators::{Accelerator, Accelerators};
use crate::matcher::{Found, Goal, Haystack, Lines, Matcher, Question, RequiredLiterals, Tuning};
use crate::syntax::{Coverage, Dialect, Options, PatternList};
use crate::testing::patterns::{EXTENDED, Grammar};
use crate::testing::{self, Random};

pub const GROUPS: usize = 3;

pub const REGULAR_PERL: Grammar = Grammar {
    positions: r"^ $ \b \B (?i)",
    repeats: "* + ? {2} {0,2} {1,3} {2,} *? +? ?? {1,3}? {2,}?",
    opens: "( (?:",
    references: "",
    ..EXTENDED
};

pub fn random_text(random: &mut Random, terminator: u8) -> Vec<u8> {
    let mut pieces: Vec<&[u8]> = vec![
        b"a", b"a", b"a", b"b", b"b", b"c", b"ab", b"abc", b"A", b" ", b"-", b"_", b"1",
    ];
    match random.below(4) {
        0 => pieces.extend(["é", "É", "я", "中", "丯", "ſ", "aſb", "s", "😀"].map(str::as_bytes)),
        1 => pieces.extend([
            &b"\xC3\xA9"[..],
            b"\xC3",
            b"\xA9",
            b"\xFF",
            b"\xE4\xB8",
            b"\0",
            b"\n",
        ]),
        2 if random.chance(2) => pieces = vec![b"aaaaaaa", b"aaaa", b"a", b"a", b" ", b"b"],
        _ => {}
    }
    let longest = *random.pick(&[4, 12, 12, 60, 200]);
    let mut text = Vec::new();
    for _ in 0..1 + random.below(if longest > 12 { 6 } else { 40 }) {
        (0..random.below(longest)).for_each(|_| text.extend(*random.pick(&pieces)));
        text.push(terminator);
    }
    text
}

pub fn random_tuning(random: &mut Random) -> Tuning {
    let sizes = if random.chance(4) {
        Tuning {
            clock: TINY.clock,
            steps: TINY.steps,
            ..Tuning::USUAL
        }
    } else {
        TINY
    };
    Tuning {
        forced_strategy: random.chance(3).then(|| *random.pick(&StrategyKind::ALL)),
        forces_prefilter: random.chance(4),
        forces_backtracker: random.chance(20),
        disabled: (0..random.below(3)).fold(Accelerators::NONE, |set, _| {
            set.with(*random.pick(Accelerator::ALL))
        }),
        checkpoint_gap: *random.pick(&[sizes.checkpoint_gap, 64]),
        ..sizes
    }
}

/// What is expected of `times` copies of a text of length `len`.
fn repeat(
    (lines, matches): (Lines, Vec<Captures>),
    len: usize,
    times: usize,
) -> (Lines, Vec<Captures>) {
    let mut all_lines = Lines::default();
    let mut all_matches = Vec::new();
    for base in (0..times).map(|copy| copy * len) {
        all_lines.append(&lines, |at| base + at);
        let shift =
            |group: &Option<Span>| group.clone().map(|span| base + span.start..base + span.end);
        all_matches.extend(
            matches
                .iter()
                .map(|groups| groups.iter().map(shift).collect()),
        );
    }
    (all_lines, all_matches)
}

pub fn holds(required: &RequiredLiterals, text: &[u8], locale: &Locale) -> bool {
    match required {
        RequiredLiterals::Nothing => true,
        RequiredLiterals::And(members) => members.iter().all(|member| holds(member, text, locale)),
        RequiredLiterals::Or(members) => members.iter().any(|member| holds(member, text, locale)),
        RequiredLiterals::Literal(literal) => (0..text.len()).any(|mut at| {
            literal.iter().all(|chars| {
                let next = (at < text.len()).then(|| locale.encoding().decode(text, at));
                next.inspect(|(_, len)| at += len)
                    .is_some_and(|(c, _)| chars.contains(&c))
            })
        }),
    }
}

/// Returns whether the patterns were valid, and so were checked.
fn check(
    patterns: &[u8],
    dialect: Dialect,
    random: &mut Random,
    locales: &[&'static Locale],
) -> bool {
    use Coverage::*;
    let options = Options {
        coverage: *random.pick(&[Anywhere, Anywhere, Anywhere, Word, Line]),
        ignore_case: random.chance(4),
        terminator: if random.chance(8) { 0 } else { b'\n' },
        ..options(dialect, locales[random.below(locales.len())])
    };
    // POSIX's groups have an oracle of their own.
    let groups = if dialect == Dialect::Perl && random.chance(2) {
        GROUPS
    } else {
        0
    };
    let question = if random.chance(3) {
        Question::Lines
    } else {
        Question::Matches { groups }
    };
    let tuning = random_tuning(random);
    let Ok(matcher) = Matcher::new(PatternList::lines(patterns), &options, question, tuning) else {
        return false;
    };
    let Some(oracle) = Oracle::new(patterns, &options, &matcher) else {
        // Without an answer to compare with, it must at least not panic.
        let text = random_text(random, options.terminator);
        let _ =
            matcher
                .searcher()
                .search(Haystack::from(&text[..]), Goal::ALL, &mut Found::default());
        return false;
    };
    let mut searcher = matcher.searcher();
    for _ in 0..3 {
        let text = random_text(random, options.terminator);
        let Some(expected) = oracle.expect(&text) else {
            return false;
        };
        // Copies make a text long enough for lanes, and cost the oracle nothing.
        let times = 1 + *random.pick(&[0, 0, 0, 0, 2_000, 2_000, 20_000]) / text.len();
        let (lines, matches) = repeat(expected, text.len(), times);
        let goal = if random.chance(5) {
            Goal::FIRST
        } else {
            Goal::ALL
        };
        let mut found = Found::default();
        let result = searcher.search(Haystack::from(&text.repeat(times)[..]), goal, &mut found);
        let Options {
            coverage,
            ignore_case,
            terminator,
            ..
        } = options;
        let case = || {
            format!(
                "{dialect:?} {coverage:?} {question:?} {goal:?} {:?} case={ignore_case} {:?} end={terminator}\n\"{}\" on {times} times \"{}\"",
                (tuning.forced_strategy, tuning.forces_prefilter),
                matcher.setup.encoding,
                patterns.escape_ascii(),
                text.escape_ascii()
            )
        };

        if result.is_err() && matcher.summary.may_overrun && oracle.looks_far_back() {
            return false;
        }
        // The oracle had the same budget, and no help.
        assert_eq!(result, Ok(()), "{}", case());
        let required = matcher.required_literals(options.locale.encoding());
        assert!(
            lines.count == 0 || holds(&required, &text, options.locale),
            "{required:?} in {}",
            case()
        );

        if goal == Goal::FIRST {
            let first = |lines: &Lines| lines.runs.first().map(|run| run.start);
            assert_eq!(
                first(&found.lines),
                first(&lines),
                "first line of {}",
                case()
            );
            continue;
        }
        assert!(
            found.lines == lines,
            "line {:?} is wrong in {}",
            found
                .lines
                .first_outside(&lines)
                .or(lines.first_outside(&found.lines)),
            case()
        );
        if question != Question::Lines {
            let actual = list_matches(&found, groups);
            let same = actual
                .iter()
                .zip(&matches)
                .take_while(|(one, other)| one == other)
                .count();
            assert_eq!(actual.get(same), matches.get(same), "{}", case());
        }
    }
    true
}

/// Checks `count` cases, most of which must be valid enough to check.
pub fn check_many(
    count: u64,
    least_percent: usize,
    generate: impl Fn(&mut Random) -> (Vec<u8>, Dialect),
) {
    let locales: Vec<_> = [c"C", c"C.UTF-8", c"C.UTF-8"]
        .into_iter()
        .filter_map(testing::locale)
        .collect();
    let checked: Vec<bool> = Random::cases(count)
        .map(|mut random| {
            let (patterns, dialect) = generate(&mut random);
            check(&patterns, dialect, &mut random, &locales)
        })
        .collect();
    assert!(
        100 * checked.iter().filter(|&&checked| checked).count() >= least_percent * checked.len()
    );
}

pub fn lines_of(
    random: &mut Random,
    most: usize,
    mut line: impl FnMut(&mut Random) -> String,
) -> Vec<u8> {
    (0..1 + random.below(most))
        .flat_map(|_| (line(random) + "\n").into_bytes())
        .collect()
}
