//! Holds every plan and every strategy against the plain backtracker, under both rules.

use super::helpers::options;
use super::oracle::{Captures, Oracle, list_matches};
use super::{StrategyKind, TINY};
use crate::bytes::Span;
use crate::locale::Locale;
use crate::matcher::accelerators::{Accelerator, Accelerators};
use crate::matcher::tuning::Budget;
use crate::matcher::{Found, Goal, Haystack, Lines, Matcher, Question, RequiredLiterals, Tuning};
use crate::syntax::{Coverage, Dialect, Multiline, Options, PatternList};
use crate::testing::patterns::{EXTENDED, Grammar, PERL};
use crate::testing::{self, Random};

const GROUPS: usize = 3;

const REGULAR_PERL: Grammar = Grammar {
    positions: r"^ $ \b \B (?i)",
    repeats: "* + ? {2} {0,2} {1,3} {2,} *? +? ?? {1,3}? {2,}?",
    opens: "( (?:",
    references: "",
    ..EXTENDED
};

fn random_text(random: &mut Random, terminator: u8) -> Vec<u8> {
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

fn random_tuning(random: &mut Random) -> Tuning {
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
fn check_many(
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

fn lines_of(
    random: &mut Random,
    most: usize,
    mut line: impl FnMut(&mut Random) -> String,
) -> Vec<u8> {
    (0..1 + random.below(most))
        .flat_map(|_| (line(random) + "\n").into_bytes())
        .collect()
}

#[test]
fn posix_patterns() {
    let atoms = format!("{} é É я 中 s [é-я] [^é] [中s]", EXTENDED.atoms);
    check_many(3000, 90, |random| {
        let grammar = Grammar {
            atoms: &atoms,
            references: if random.chance(4) { r"\#" } else { "" },
            ..EXTENDED
        };
        (
            lines_of(random, 2, |random| grammar.pattern(random, 2)),
            Dialect::Extended,
        )
    });
}

#[test]
fn perl_patterns() {
    let atoms = format!("{} é 中 s [é-я]", PERL.atoms);
    let opens = format!("{} (?<= (?<!", PERL.opens);
    let positions = format!(
        r"{} \K \G (*F) (*ACCEPT) (*PRUNE) (*THEN) (?m)",
        PERL.positions
    );
    check_many(3000, 70, |random| {
        let grammar = Grammar {
            atoms: &atoms,
            positions: &positions,
            opens: &opens,
            ..PERL
        };
        (
            lines_of(random, 1, |random| grammar.pattern(random, 2)),
            Dialect::Perl,
        )
    });
}

#[test]
fn regular_perl_patterns() {
    let atoms = format!("{} é 中 s [é-я]", EXTENDED.atoms);
    let grammar = Grammar {
        atoms: &atoms,
        ..REGULAR_PERL
    };
    check_many(3000, 90, |random| {
        (
            lines_of(random, 4, |random| grammar.pattern(random, 2)),
            Dialect::Perl,
        )
    });
}

#[test]
fn lists_that_mix_regular_patterns_with_others() {
    check_many(1000, 70, |random| {
        (
            lines_of(random, 8, |random| PERL.pattern(random, 1)),
            Dialect::Perl,
        )
    });
}

/// Checks `count` cases whose patterns can match a line end, most of which must be valid.
fn check_across_lines(
    count: u64,
    generate: impl Fn(&mut Random) -> (Grammar<'static>, Dialect, Question, Tuning),
) {
    let Some(locale) = testing::locale(c"C.UTF-8") else {
        return;
    };
    let mut cases = 0;
    let mut checked = 0;
    for mut random in Random::cases(count) {
        cases += 1;
        let (base, dialect, question, tuning) = generate(&mut random);
        let atoms = format!(r"{} é \n \n \n", base.atoms);
        let grammar = Grammar {
            atoms: &atoms,
            ..base
        };
        let patterns = grammar.pattern(&mut random, 2) + "|c\\n\n";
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
        (grammar, dialect, question, random_tuning(random))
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
        (grammar, dialect, Question::Matches { groups }, tuning)
    });
}

#[test]
fn lists_of_strings() {
    check_many(1500, 100, |random| {
        let longest = 1 + random.below(12);
        let string = |random: &mut Random| {
            (0..random.below(longest) + usize::from(!random.chance(100)))
                .map(|_| random.word("a a a b b c ab A ␣ - 1 é É s ."))
                .collect()
        };
        (
            lines_of(random, 40, string),
            *random.pick(&[Dialect::Fixed, Dialect::Basic, Dialect::Perl]),
        )
    });
}

#[test]
fn lists_of_long_strings_that_overlap_themselves() {
    check_many(1000, 100, |random| {
        let string =
            |random: &mut Random| "a".repeat(10 + random.below(8)) + &random.word("b b ␣ ␣a ba a");
        (lines_of(random, 5, string), Dialect::Fixed)
    });
}

#[test]
fn lists_of_expressions() {
    check_many(500, 90, |random| {
        let has_runs = random.chance(5);
        let pattern = |random: &mut Random| {
            random.word("(^|-) (c*) ([^a]) () () ()")
                + &random.word("abc bca cab a_ 1- Ab é as aa ab")
                + &random.word("a b c 1 _")
                + &if has_runs && !random.chance(4) {
                    random.word("[a-c1_]{20} a{21,} .*\\w{20}")
                } else {
                    EXTENDED.pattern(random, 0).replace('|', "")
                }
        };
        (
            lines_of(random, 50, pattern),
            *random.pick(&[Dialect::Extended, Dialect::Perl]),
        )
    });
}

#[test]
fn lists_that_differ_in_one_string() {
    check_many(800, 60, |random| {
        let frames = [(); 3].map(|()| {
            let before = random.word(r"(^|-) ^ \b c* [ab] a{ \x6 (?i) ( \1 a| (a){2} ()");
            (before, random.word(r"$ \b [^b] * + } ) |b (c|$) () ()"))
        });
        let is_valid = |(before, after): &&(String, String)| {
            (before == "(") == (after == ")") && before != r"\1"
        };
        let frames = Vec::from_iter(frames.iter().filter(is_valid));
        let pattern = |random: &mut Random| {
            let core = String::from_iter(
                (0..2 + random.below(3)).map(|_| random.word(r"a a b b c ab A 1 1 - _ s \.")),
            );
            match frames.get(random.below(frames.len() + 1)) {
                Some((before, after)) => format!("{before}{core}{after}"),
                None => format!("{core}$"),
            }
        };
        (
            lines_of(random, 40, pattern),
            *random.pick(&[Dialect::Extended, Dialect::Perl]),
        )
    });
}

#[test]
fn rules_of_which_only_some_ignore_case() {
    check_many(600, 100, |random| {
        let pattern = |random: &mut Random| {
            let key = (0..3 + random.below(3)).map(|_| random.word("a a A b B s ab 1"));
            let key = String::from_iter(key);
            random.word(r"(?i) () () \b") + &key + &random.word(r"[ab] c? \w+ (?i)a")
        };
        (lines_of(random, 40, pattern), Dialect::Perl)
    });
}

#[test]
fn rules_with_keys_among_alternatives_and_runs_after_them() {
    check_many(600, 100, |random| {
        let pattern = |random: &mut Random| {
            random.word(r"\b ^ [ab]? () ()")
                + &random.word("abc aab Aab (ab|ca)b (aa|b(c|ab))a a(|b)ab (abc|1)")
                + &random.word(r".{0,5} .* [_1]? ()")
                + &random.word(r"[ab]{7} a{9} \w{8} [a-c1_]{12} b $")
        };
        (
            lines_of(random, 30, pattern),
            *random.pick(&[Dialect::Extended, Dialect::Perl]),
        )
    });
}

#[test]
fn exploding_patterns() {
    check_many(150, 100, |random| {
        let pattern = format!(
            "[ab]{}{{{}}}[^b]{}",
            random.word(r". [^c] \w (.|ab)"),
            4 + random.below(12),
            random.word(r"$ \b [c1]? (x{90})?. (x{150})?. (x{300})?. (x{600})?.")
        );
        (
            lines_of(random, 2, |random| random.word("a? b? c") + &pattern),
            Dialect::Extended,
        )
    });
}

#[test]
fn jumbles_of_syntax() {
    let tokens = concat!(
        r"a a b c 1 2 9 é ( ( ) ) ) [ ] ] { } , | * + ? ^ $ . - \ \ : = ! < > ' & # ␣ \( \) \{ \} \| \1 \2 [: :] [. .] [= =] alpha {1,2} ",
        r"(? (?: (?< (?<= (?P (?| (?( (?R) (?1) (?-1) (?x) (?xx) (?<n> n) (?& (?(DEFINE) (?(R) \g \k \p L \x \o \c \N \Q \E \K \0 ",
        r"(* (*UCP) (*SKIP) (*COMMIT) (*THEN) (*ACCEPT) 99999999999"
    );
    check_many(12_000, 20, |random| {
        let mut pattern = lines_of(random, 1, |random| {
            (0..random.below(9)).map(|_| random.word(tokens)).collect()
        });
        if random.chance(10) {
            pattern.insert(random.below(pattern.len()), *random.pick(b"\0\xC3\xA9\xFF"));
        }
        (
            pattern,
            *random.pick(&[
                Dialect::Basic,
                Dialect::Extended,
                Dialect::Perl,
                Dialect::Perl,
            ]),
        )
    });
}

#[test]
fn long_runs_of_one_class() {
    check_many(600, 100, |random| {
        let pattern = |random: &mut Random| {
            let class = random.word(r"a [ab] [a-c1] \w \S [^c␣] (a|b) (a{2,3}) (a{2}) [aé中]");
            let count = random.word("{7} {8,} {7,9} {0,9} {4}[ab]{4} {70}");
            random.word(r"  ^ \b c .*") + &class + &count + &random.word(r"  $ \b b ␣")
        };
        (
            lines_of(random, 3, pattern),
            *random.pick(&[Dialect::Extended, Dialect::Perl]),
        )
    });
}

#[test]
fn cases_written_out() {
    check_many(600, 100, |random| {
        let endings = random.word("b bc c");
        let string = |random: &mut Random| {
            random.word("a A [aA] [sS]")
                + &random.word("a A é É s")
                + &random.word(&endings.replace('c', " B"))
                + &random.word("a a A")
        };
        (
            lines_of(random, 30, string),
            *random.pick(&[Dialect::Extended, Dialect::Perl]),
        )
    });
}

#[test]
fn back_references_at_a_fixed_distance() {
    check_many(1000, 80, |random| {
        let atom = |random: &mut Random| random.word(r"a . . [ab] \w é [^a] .{2} a* b? \b");
        let quote = |random: &mut Random| random.word(r"\1 \2 \1 \2 \1+ \2{2} \1? (\2|a) . b");
        let [first, between, second] = [(); 3].map(|()| atom(random));
        let pattern = format!(
            "({first}){between}({second}){}{}\n",
            quote(random),
            quote(random)
        );
        (
            pattern.into_bytes(),
            *random.pick(&[Dialect::Extended, Dialect::Perl]),
        )
    });
}

#[test]
fn whole_lines_of_a_bounded_length() {
    check_many(1000, 90, |random| {
        let item = |random: &mut Random| {
            random.word(r". . \w [^b] é (a|bb)") + &random.word("{2} {3} {0,4} {2,9} {3,} ? ")
        };
        let pattern = format!("^{}{}$\n", item(random), item(random));
        (
            pattern.into_bytes(),
            *random.pick(&[Dialect::Extended, Dialect::Perl]),
        )
    });
}
