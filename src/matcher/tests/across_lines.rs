//! Holds the engines against the plain backtracker, for patterns that can match a line end.

use super::harness::{GROUPS, REGULAR_PERL, random_text, random_tuning};
use super::helpers::options;
use super::oracle::{Oracle, list_matches};
use crate::matcher::tuning::Budget;
use crate::matcher::{Found, Goal, Haystack, Matcher, Question, Tuning};
use crate::syntax::{Dialect, Multiline, Options, PatternList};
use crate::testing::patterns::{EXTENDED, Grammar, PERL};
use crate::testing::{self, Random};

fn with_line_ends(base: Grammar, random: &mut Random) -> String {
    let atoms = format!(r"{} é \n \n \n", base.atoms);
    let grammar = Grammar {
        atoms: &atoms,
        ..base
    };
    grammar.pattern(random, 2)
}

/// Checks `count` cases whose patterns can match a line end, most of which must be valid.
fn check_across_lines(
    count: u64,
    generate: impl Fn(&mut Random) -> (String, Dialect, Question, Tuning),
) {
    let Some(locale) = testing::locale(c"C.UTF-8") else {
        return;
    };
    let mut cases = 0;
    let mut checked = 0;
    for mut random in Random::cases(count) {
        cases += 1;
        let (pattern, dialect, question, tuning) = generate(&mut random);
        let patterns = pattern + "|c\\n\n";
        let options = Options {
            multiline: Multiline::WholeInput,
            ..options(dialect, locale)
        };
        let list = PatternList::lines(patterns.as_bytes());
        let Ok(matcher) = Matcher::new(list, &options, question, tuning) else {
            continue;
        };
        let text = random_text(&mut random, b'\n');
        let oracle = Oracle::new(patterns.as_bytes(), &options, &matcher);
        let mut found = Found::default();
        let result = matcher
            .searcher()
            .search(Haystack::from(&text[..]), Goal::ALL, &mut found);
        let is_fair = |oracle: &Oracle| {
            result.is_ok() || !matcher.summary.may_overrun || !oracle.looks_far_back()
        };
        if let Some(expected) = oracle
            .filter(is_fair)
            .and_then(|oracle| oracle.expect_across_lines(&text))
        {
            checked += 1;
            let actual = result.map(|()| list_matches(&found, matcher.setup.groups_wanted()));
            assert_eq!(
                actual,
                Ok(expected),
                "{patterns:?} on \"{}\"",
                text.escape_ascii()
            );
        }
    }
    assert!(
        10 * checked > 7 * cases,
        "only {checked} of {cases} cases were checked"
    );
}

#[test]
fn matches_across_lines() {
    check_across_lines(1500, |random| {
        let (grammar, dialect) =
            *random.pick(&[(EXTENDED, Dialect::Extended), (PERL, Dialect::Perl)]);
        let question = Question::Matches { groups: 0 };
        (
            with_line_ends(grammar, random),
            dialect,
            question,
            random_tuning(random),
        )
    });
}

#[test]
fn regular_patterns_across_lines_need_no_memory_to_backtrack() {
    check_across_lines(1500, |random| {
        let tuning = Tuning {
            memory_across_lines: Budget {
                base: 0,
                per_byte: 0,
            },
            steps: Tuning::USUAL.steps,
            ..random_tuning(random)
        };
        let (dialect, groups) = *random.pick(&[
            (Dialect::Perl, GROUPS),
            (Dialect::Perl, GROUPS),
            (Dialect::Extended, 0),
        ]);
        let grammar = match dialect {
            Dialect::Perl => REGULAR_PERL,
            _ => Grammar {
                references: "",
                ..EXTENDED
            },
        };
        (
            with_line_ends(grammar, random),
            dialect,
            Question::Matches { groups },
            tuning,
        )
    });
}

#[test]
fn repeats_up_to_the_start_of_a_line_or_the_end() {
    check_across_lines(1500, |random| {
        let stop = random.word(r"^a ^a|\z \na|\z ^ab?|^c ab|\z ^|\z ^a?|b\b \z|^\w\w");
        let repeat = match random.below(4) {
            0 => format!("(?:(?!{stop}).)*"),
            1 => format!("(?:(?!{stop}).)*?b"),
            2 => format!(".+?(?!{stop})"),
            _ => format!(".*?(?={stop})"),
        };
        let pattern = format!("(?s){}{repeat}", random.word(r"^a b ^ \n é"));
        let question = Question::Matches { groups: 0 };
        (pattern, Dialect::Perl, question, random_tuning(random))
    });
}
