//! The plan that each kind of pattern gets with the thresholds that ship.

use super::helpers::options;
use crate::matcher::literal::list::{Unit, spans};
use crate::matcher::literal::prefilter::{Evidence, Sample};
use crate::matcher::plan::{EndsPlan, FinderPlan, GroupsPlan, PartPlan, Plan};
use crate::matcher::tuning::StrategyKind::{self, ForwardDfa, HashedLiterals, ReverseDfa};
use crate::matcher::{Matcher, Question, Tuning};
use crate::syntax::Dialect::{self, Extended, Fixed, Perl};
use crate::syntax::{Coverage, Multiline, Node, Options, PatternList};
use crate::testing;

const LINES: Question = Question::Lines;
const SPANS: Question = Question::Matches { groups: 0 };
const GROUPS: Question = Question::Matches { groups: 2 };

/// A part of a plan, without its trees.
#[derive(Debug, PartialEq)]
enum Part {
    Strings(Unit),
    Lines(Finder),
    Regular(Finder, EndsPlan, GroupsPlan),
    Backtracker(Finder),
}

/// The strategy that a finder starts with, and what a hit of its best prefilter proves.
#[derive(Debug, PartialEq)]
struct Finder(StrategyKind, Option<Evidence>);

fn list(count: usize, template: &str) -> String {
    let line = |number: usize| template.replace('#', &number.to_string());
    Vec::from_iter((0..count).map(line)).join("\n")
}

fn in_c_locale(dialect: Dialect) -> Options<'static> {
    options(dialect, testing::locale(c"C").unwrap())
}

/// What `look` sees in the plan for `patterns`, which are one a line.
fn inspect<T>(
    options: &Options,
    question: Question,
    patterns: &[u8],
    look: impl FnOnce(&Plan) -> T,
) -> T {
    inspect_tuned(Tuning::USUAL, options, question, patterns, look)
}

fn inspect_tuned<T>(
    tuning: Tuning,
    options: &Options,
    question: Question,
    patterns: &[u8],
    look: impl FnOnce(&Plan) -> T,
) -> T {
    let text = [patterns, b"\n"].concat();
    look(&Plan::new(PatternList::lines(&text), options, question, tuning).unwrap())
}

fn plan(dialect: Dialect, question: Question, patterns: &str) -> Vec<Part> {
    inspect(&in_c_locale(dialect), question, patterns.as_bytes(), parts)
}

fn parts(plan: &Plan) -> Vec<Part> {
    let finder = |finders: &[FinderPlan]| {
        assert_eq!(finders.len(), 1);
        let mut sample = Sample::new();
        sample.take(
            &b"Some plain text, which none of the patterns match.\n".repeat(200),
            16,
        );
        let prefilters = finders[0].prefilters(&mut sample, &plan.setup);
        Finder(
            finders[0].strategies[0].0,
            prefilters.first().map(|(best, _)| best[0].evidence),
        )
    };
    let part = |part: &PartPlan| match part {
        PartPlan::Strings(set) => Part::Strings(set.unit),
        PartPlan::Lines { finders, .. } => Part::Lines(finder(finders)),
        PartPlan::Regular(plan) => {
            Part::Regular(finder(&plan.starts.finders), plan.ends, plan.groups)
        }
        PartPlan::Fuzzy(_) => panic!("no edits are allowed"),
        PartPlan::Backtracker { finders, .. } => Part::Backtracker(finder(finders)),
    };
    plan.parts.iter().map(part).collect()
}

#[test]
fn lines_are_found_by_the_cheapest_engine() {
    let by = |strategy: StrategyKind, evidence: Option<Evidence>| {
        Part::Lines(Finder(strategy, evidence))
    };
    for (dialect, patterns, expected) in [
        (
            Fixed,
            "needle".into(),
            by(ForwardDfa, Some(Evidence::Match)),
        ),
        (
            Extended,
            "^A|^B".into(),
            by(ForwardDfa, Some(Evidence::Match)),
        ),
        (
            Extended,
            "e.*QUIZ.*e".into(),
            by(ForwardDfa, Some(Evidence::Part)),
        ),
        (Extended, "x*".into(), by(ForwardDfa, None)),
        (
            Extended,
            list(40, "key#-#[a-z]{30}"),
            by(HashedLiterals, Some(Evidence::Part)),
        ),
        (
            Perl,
            "(?<=a)b".into(),
            by(ForwardDfa, Some(Evidence::Match)),
        ),
        (Perl, list(100, "string#"), Part::Strings(Unit::Substrings)),
        (Extended, list(100, "(^|-)host#$"), by(HashedLiterals, None)),
    ] as [(Dialect, String, Part); _]
    {
        assert_eq!(plan(dialect, LINES, &patterns), [expected], "{patterns}");
    }
}

#[test]
fn matches_and_groups_are_found_by_the_cheapest_engine() {
    use EndsPlan::{FirstByBacktracker, FirstByDfa, Length, LongestByDfa};
    for (dialect, question, pattern, ends, groups) in [
        (Fixed, SPANS, "needle", Length(6), GroupsPlan::None),
        (Extended, SPANS, "a|ab", LongestByDfa, GroupsPlan::None),
        (Perl, SPANS, "(a.*?)b", FirstByDfa, GroupsPlan::None),
        (Perl, SPANS, "(a|)*b", FirstByBacktracker, GroupsPlan::None),
        (
            Extended,
            GROUPS,
            "(a+)=(b*)",
            LongestByDfa,
            GroupsPlan::FirstParse,
        ),
        (
            Extended,
            GROUPS,
            "(a|ab)(b*)",
            LongestByDfa,
            GroupsPlan::PosixCaptures,
        ),
    ] {
        let [Part::Regular(Finder(ReverseDfa, _), own_ends, own_groups)] =
            plan(dialect, question, pattern)[..]
        else {
            panic!("{pattern} is not left to automata");
        };
        assert_eq!((own_ends, own_groups), (ends, groups), "{pattern}");
    }
}

#[test]
fn a_list_is_divided_among_the_engines() {
    let exact = || Finder(ForwardDfa, Some(Evidence::Match));
    assert_eq!(
        plan(Perl, SPANS, r"(?<=a)(b)\1*(?>)"),
        [Part::Backtracker(exact())]
    );
    assert_eq!(
        plan(Extended, LINES, &(list(100, "string#") + "\n(aa)\\1\nb+")),
        [
            Part::Strings(Unit::Substrings),
            Part::Lines(exact()),
            Part::Backtracker(exact())
        ]
    );
}

/// Each part's engine and number of patterns, as in `hashed Words 30, automata 2`.
fn shares(plan: &Plan) -> String {
    let share = |part: &PartPlan| match part {
        PartPlan::Strings(set) => format!("hashed {:?} {}", set.unit, spans(&set.strings).count()),
        PartPlan::Lines { count, .. } => format!("automata {count}"),
        PartPlan::Regular(plan) => format!("automata {}", plan.patterns.len()),
        PartPlan::Backtracker { patterns, .. } => format!("backtracker {}", patterns.len()),
        PartPlan::Fuzzy(_) => panic!("no edits are allowed"),
    };
    let tie_breaker = plan.tie_breaker.iter().map(|_| "tie-breaker".into());
    Vec::from_iter(plan.parts.iter().map(share).chain(tie_breaker)).join(", ")
}

#[test]
fn strings_are_hashed_if_they_are_many_or_long() {
    let long = |count: usize| list(count, "string#");
    let short = |count: usize| list(count, "s#");
    for (question, patterns, expected) in [
        (LINES, long(24), "automata 24"),
        (LINES, long(25), "hashed Substrings 25"),
        (LINES, list(100, "five#"), "automata 100"),
        (LINES, list(25, "short#"), "hashed Substrings 25"),
        (SPANS, long(1000), "automata 1000"),
        (SPANS, long(1001), "hashed Substrings 1001"),
        (LINES, "x".repeat(255), "automata 1"),
        (LINES, "x".repeat(256), "hashed Substrings 1"),
        (
            LINES,
            long(25) + "\nabc",
            "hashed Substrings 25, automata 1",
        ),
        (LINES, long(25) + "\nabcd", "automata 26"),
        (LINES, long(25) + "\n", "hashed Substrings 25, automata 1"),
        (LINES, short(2000), "hashed Substrings 2000"),
    ] {
        let actual = inspect(&in_c_locale(Fixed), question, patterns.as_bytes(), shares);
        assert_eq!(actual, expected, "{question:?} {patterns}");
    }
}

#[test]
fn strings_are_hashed_only_where_that_means_the_same() {
    let Some(utf8) = testing::locale(c"C.UTF-8") else {
        return;
    };
    let fixed = options(Fixed, utf8);
    let perl = options(Perl, utf8);
    let covering = |coverage: Coverage, options: Options<'static>| Options {
        coverage,
        ..options
    };
    let caseless = |options: Options<'static>| Options {
        ignore_case: true,
        ..options
    };
    let whole_lines = covering(Coverage::Line, fixed);
    let nul_lines = Options {
        terminator: 0,
        ..whole_lines
    };
    let multiline = Options {
        multiline: Multiline::WholeInput,
        ..perl
    };
    let hashed = "hashed Substrings 1001";
    let all_but_one = "hashed Lines 1000, automata 1";
    let mut rows: Vec<(Options, Question, &[u8], &str)> = vec![
        (whole_lines, LINES, b"string", "hashed Lines 1001"),
        (whole_lines, LINES, b"", all_but_one),
        (whole_lines, LINES, b"\xFF", all_but_one),
        (nul_lines, LINES, b"a\0b", all_but_one),
        (
            covering(Coverage::Word, fixed),
            LINES,
            b"two words",
            "hashed Words 1000, automata 1",
        ),
        (caseless(fixed), LINES, b"string", hashed),
        (perl, LINES, b"string", hashed),
        (perl, SPANS, b"string", "hashed Substrings 11"),
        (
            covering(Coverage::Line, perl),
            SPANS,
            b"string",
            "hashed Lines 1001",
        ),
        (
            covering(Coverage::Line, perl),
            SPANS,
            b"string\na+",
            "automata 1002",
        ),
        (
            covering(Coverage::Word, perl),
            LINES,
            b"string",
            "automata 1001",
        ),
        (caseless(perl), LINES, b"string", "automata 1001"),
        (multiline, LINES, b"string", hashed),
        (
            Options {
                dialect: Extended,
                ..multiline
            },
            LINES,
            br"a\nb",
            "automata 1001",
        ),
        (multiline, LINES, br"a\nb", "automata 1001"),
    ];
    if let Some(turkish) = testing::locale(c"tr_TR.UTF-8") {
        rows.push((
            caseless(options(Fixed, turkish)),
            LINES,
            b"string",
            "automata 1001",
        ));
    }
    for (row, (options, question, last, expected)) in rows.into_iter().enumerate() {
        let patterns = [list(1000, "string#").as_bytes(), b"\n", last].concat();
        assert_eq!(
            inspect(&options, question, &patterns, shares),
            expected,
            "row {row}"
        );
    }
}

#[test]
fn an_empty_first_pattern_is_not_hashed() {
    let options = Options {
        coverage: Coverage::Line,
        ..in_c_locale(Fixed)
    };
    let patterns = format!("\n{}", list(30, "string#"));
    let actual = inspect(&options, LINES, patterns.as_bytes(), shares);
    assert_eq!(actual, "hashed Lines 30, automata 1");
}

#[test]
fn the_order_of_patterns_is_kept_where_it_decides() {
    let mixed = |pairs: usize| list(pairs, "a#+\n(b#)\\1");
    let in_turns = |pairs: usize| ["automata 1, backtracker 1"].repeat(pairs).join(", ");
    for (question, patterns, expected) in [
        (LINES, mixed(4), "automata 4, backtracker 4".into()),
        (SPANS, mixed(4), in_turns(4)),
        (
            SPANS,
            mixed(5),
            "automata 5, backtracker 4, backtracker 1, tie-breaker".into(),
        ),
        (SPANS, mixed(5) + r"\G", in_turns(5)),
        (SPANS, mixed(5) + "(*SKIP)", in_turns(5)),
        (
            LINES,
            list(2, "a#(*COMMIT)b"),
            "backtracker 1, backtracker 1".into(),
        ),
        (
            LINES,
            list(640, r"(a#)\1"),
            ["backtracker 10"; 64].join(", "),
        ),
    ] as [(Question, String, String); _]
    {
        let actual = inspect(&in_c_locale(Perl), question, patterns.as_bytes(), shares);
        assert_eq!(actual, expected, "{question:?} {patterns}");
    }
}

/// The strategies of each finder, and the number of branches that it seeks.
fn finders(plan: &Plan) -> Vec<(Vec<StrategyKind>, usize)> {
    let [PartPlan::Lines { finders, .. }] = &plan.parts[..] else {
        panic!("the patterns are not all left to automata");
    };
    let summary = |finder: &FinderPlan| {
        let branch_count = match &*finder.tree {
            Node::Alt(branches) => branches.len(),
            _ => 1,
        };
        (
            finder.strategies.iter().map(|(kind, _)| *kind).collect(),
            branch_count,
        )
    };
    finders.iter().map(summary).collect()
}

#[test]
fn branches_are_joined_and_divided_among_finders() {
    let by_dfa = |count: usize| (vec![ForwardDfa, ReverseDfa], count);
    let by_hash = |count: usize| (vec![HashedLiterals, ForwardDfa, ReverseDfa], count);
    let keyed = |count: usize| list(count, "host#-#.*x");
    let tokens = |count: usize| list(count, "key#-#[a-z]{30}");
    for (patterns, expected) in [
        ("abc|aBc|Abc|ABc".into(), vec![by_dfa(1)]),
        (list(8, "name#"), vec![by_dfa(8)]),
        (keyed(32), vec![by_dfa(32)]),
        (keyed(32) + "\n" + &keyed(32), vec![by_dfa(32)]),
        (keyed(33), vec![by_hash(33)]),
        (keyed(33) + "\n[a-z]{5}[0-9]", vec![by_hash(33), by_dfa(1)]),
        (
            keyed(4000) + "\n[a-z]{5}[0-9]",
            vec![by_hash(4000), by_dfa(1)],
        ),
        (tokens(32) + "\n" + &keyed(2), vec![by_hash(34)]),
        // A key that all have is given up for those of the alternation.
        (list(40, "Mozilla.*(Edge#x|Opera#x)"), vec![by_hash(80)]),
        (list(40, "#Mozilla.*(Edge|Opera)"), vec![by_hash(40)]),
    ] {
        let actual = inspect(&in_c_locale(Extended), LINES, patterns.as_bytes(), finders);
        assert_eq!(actual, expected, "{patterns}");
    }
}

#[test]
fn patterns_that_differ_in_one_string_are_parsed_once() {
    let patterns = list(5000, r"(^|\.)host#\.com$") + "\n[a-z]{5}[0-9]";
    let actual = inspect(&in_c_locale(Extended), LINES, patterns.as_bytes(), shares);
    assert_eq!(actual, "automata 5000, automata 1");
}

/// The tests of each strategy, and the fuzzer, would otherwise test the usual one again.
#[test]
fn a_forced_strategy_is_the_only_one() {
    for kind in StrategyKind::ALL {
        let text = list(if kind == HashedLiterals { 40 } else { 1 }, "^host#-#.*x$");
        let tuning = Tuning {
            forced_strategy: Some(kind),
            ..Tuning::USUAL
        };
        let actual = inspect_tuned(
            tuning,
            &in_c_locale(Extended),
            LINES,
            text.as_bytes(),
            finders,
        );
        assert_eq!(actual[0].0, [kind]);
    }
}

/// The other engines would otherwise be held against themselves.
#[test]
fn a_forced_backtracker_takes_every_pattern() {
    let tuning = Tuning {
        forces_backtracker: true,
        ..Tuning::USUAL
    };
    for pattern in ["a+", "(?<=a)b", &"x".repeat(256)] {
        let actual = inspect_tuned(
            tuning,
            &in_c_locale(Perl),
            LINES,
            pattern.as_bytes(),
            shares,
        );
        assert_eq!(actual, "backtracker 1", "{pattern}");
    }
}

#[test]
fn required_literals() {
    let locale = testing::locale(c"C").unwrap();
    for (patterns, expected) in [
        (
            r"(kfree|vfree)\(.*dev_name",
            r#"("kfree" or "vfree") and "(" and "dev_name""#,
        ),
        (r"\bk[mz](al)loc(ed)?", r#""k[mz]alloc""#),
        (
            r"(?i)ab(?-i)(cd)+(?!ef)(?=gh)",
            r#""[Aa][Bb]" and "cd" and "gh""#,
        ),
        ("one\ntwo", r#""one" or "two""#),
        ("one\n[0-9]+", "nothing"),
        ("a(*ACCEPT)bc", "nothing"),
    ] {
        let text = format!("{patterns}\n");
        let list = PatternList::lines(text.as_bytes());
        let matcher = Matcher::new(list, &options(Perl, locale), LINES, Tuning::USUAL).unwrap();
        let required = matcher.required_literals(locale.encoding());
        assert_eq!(required.describe(locale.encoding()), expected);
    }
}
