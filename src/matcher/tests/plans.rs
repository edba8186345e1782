//! The plan that each kind of pattern gets with the thresholds that ship.

use super::helpers::options;
use crate::matcher::literal::list::Unit;
use crate::matcher::literal::prefilter::{Evidence, Sample};
use crate::matcher::plan::{EndsPlan, FinderPlan, GroupsPlan, PartPlan, Plan};
use crate::matcher::tuning::StrategyKind::{
    self, ForwardDfa, HashedLiterals, LineStarts, ReverseDfa,
};
use crate::matcher::{Matcher, Question, Tuning};
use crate::syntax::Dialect::{self, Extended, Fixed, Perl};
use crate::syntax::PatternList;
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

fn plan(dialect: Dialect, question: Question, patterns: &str) -> Vec<Part> {
    let options = options(dialect, testing::locale(c"C").unwrap());
    let text = format!("{patterns}\n");
    let plan = Plan::new(
        PatternList::lines(text.as_bytes()),
        &options,
        question,
        Tuning::USUAL,
    )
    .unwrap();
    let finder = |finders: &[FinderPlan]| {
        assert_eq!(finders.len(), 1, "{patterns}");
        let mut sample = Sample::new();
        sample.take(
            &b"Some plain text, which none of the patterns match.\n".repeat(200),
            16,
        );
        let prefilters = finders[0].prefilters(&mut sample, &plan.setup);
        Finder(
            finders[0].strategies[0].0,
            prefilters.first().map(|(best, _)| best.evidence),
        )
    };
    let part = |part: &PartPlan| match part {
        PartPlan::Strings(set) => Part::Strings(set.unit),
        PartPlan::Lines { finders, .. } => Part::Lines(finder(finders)),
        PartPlan::Regular {
            finders,
            ends,
            groups,
            ..
        } => Part::Regular(finder(finders), *ends, *groups),
        PartPlan::Fuzzy(_) => panic!("{patterns} allows no edits"),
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
            by(LineStarts, Some(Evidence::Match)),
        ),
        (
            Extended,
            "e.*QUIZ.*e".into(),
            by(ForwardDfa, Some(Evidence::Part)),
        ),
        (Extended, "x*".into(), by(ForwardDfa, None)),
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
    assert_eq!(plan(Perl, SPANS, "(?<=a)b"), [Part::Backtracker(exact())]);
    assert_eq!(
        plan(Extended, LINES, &(list(100, "string#") + "\n(a)\\1\nb+")),
        [
            Part::Strings(Unit::Substrings),
            Part::Lines(exact()),
            Part::Backtracker(exact())
        ]
    );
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
        let required = matcher.required_literals();
        assert_eq!(required.describe(locale.encoding()), expected);
    }
}
