//! Holds the prefilter, the DFAs, the lists and the quick backtracker against the plain backtracker.

use super::super::backtrack::{Backtracker, Programs};
use super::super::starts::Starts;
use super::super::{Goal, Lines, Rule, list};
use super::*;
use crate::bytes::each_line;
use crate::syntax::{self, Node, Verb};
use crate::testing::patterns::{EXTENDED, Grammar, PERL};
use crate::testing::{self, Random};

const GROUPS: usize = 3;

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
    let (mut text, longest) = (Vec::new(), *random.pick(&[4, 12, 12, 60]));
    for _ in 0..1 + random.below(if longest > 12 { 6 } else { 40 }) {
        (0..random.below(longest)).for_each(|_| text.extend(*random.pick(&pieces)));
        text.push(terminator);
    }
    text
}

/// The matches that `s///g` would replace, by the plain backtracker.
fn plain_matches(
    programs: &Programs,
    rule: Rule,
    line: &[u8],
    options: &Options,
) -> Option<Vec<Groups>> {
    let (starts, mut matches) = (
        Starts::everywhere(options.locale.encoding()),
        Vec::<Groups>::new(),
    );
    let (mut from, mut previous_end) = (0, None);
    loop {
        let mut backtracker = Backtracker::new(programs);
        backtracker.start_line_plainly(line);
        let Some(span) = backtracker.find(line, from, &starts).ok()? else {
            return Some(matches);
        };
        if !span.is_empty() || previous_end != Some(span.end) {
            let mut groups = vec![None; GROUPS + 1];
            if rule == Rule::First {
                backtracker.groups(line, span.clone(), &mut groups).ok()?;
            }
            groups[0] = Some(span.clone());
            matches.push(groups);
        }
        if span.end == line.len() {
            return Some(matches);
        }
        previous_end = Some(span.end);
        from = span.end
            + if span.is_empty() {
                options.locale.encoding().decode(line, span.end).1
            } else {
                0
            };
    }
}

/// Returns whether the patterns were valid, and so were checked.
fn check(
    patterns: &[u8],
    dialect: Dialect,
    random: &mut Random,
    locales: &[&'static Locale],
) -> bool {
    let options = Options {
        extent: *random.pick(&[
            Extent::Anywhere,
            Extent::Anywhere,
            Extent::Anywhere,
            Extent::Word,
            Extent::Line,
        ]),
        ignore_case: random.chance(4),
        terminator: if random.chance(8) { 0 } else { b'\n' },
        ..options(dialect, locales[random.below(locales.len())])
    };
    let rule = if dialect == Dialect::Perl {
        Rule::First
    } else {
        Rule::Longest
    };
    let groups_wanted = if rule == Rule::First { GROUPS } else { 0 };
    let Ok(matcher) = Matcher::new(patterns, &options, groups_wanted) else {
        return false;
    };
    let trees: Vec<Node> = list::spans(patterns)
        .map(|span| syntax::parse(&patterns[span], &options).unwrap().tree)
        .collect();
    // What these verbs skip depends on where attempts are made, in PCRE2 too.
    let depends_on_starts = trees
        .iter()
        .any(|tree| tree.any(&|node| matches!(node, Node::Verb(Verb::Commit | Verb::Skip))));
    if trees.iter().any(|tree| tree.size() > 2000) {
        return false;
    }
    let programs = Programs::new(trees, rule, rule == Rule::First, options.locale);
    let mut searcher = Searcher::new(&matcher);
    for _ in 0..3 {
        let text = random_text(random, options.terminator);
        let case = format!(
            "{dialect:?} {:?} icase={} {:?} z={} pattern \"{}\"",
            options.extent,
            options.ignore_case,
            options.locale.encoding(),
            options.terminator == 0,
            patterns.escape_ascii()
        );
        let (mut expected, mut actual) = (Lines::default(), Lines::default());
        let selected = searcher.select(&text, Goal::ALL, &mut actual);
        for span in each_line(&text, 0..text.len(), options.terminator) {
            let line = &text[span.start..span.end - 1];
            let Some((mut plain, found)) = plain_matches(&programs, rule, line, &options)
                .zip(all_matches(&mut searcher, line))
            else {
                return false;
            };
            plain
                .iter_mut()
                .for_each(|groups| groups.truncate(groups_wanted + 1));
            assert!(
                depends_on_starts || found == plain,
                "{case} on \"{}\": {found:?}, not {plain:?}",
                line.escape_ascii()
            );
            if !found.is_empty() {
                expected.push(span);
            }
        }
        assert!(
            selected.is_err() || actual == expected,
            "{case} on \"{}\": {actual:?}, not {expected:?}",
            text.escape_ascii()
        );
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
    let (atoms, positions) = (
        format!("{} é 中 s [é-я]", PERL.atoms),
        format!(
            r"{} \K \G (*F) (*ACCEPT) (*PRUNE) (*THEN) (?m)",
            PERL.positions
        ),
    );
    check_many(3000, 70, |random| {
        let grammar = Grammar {
            atoms: &atoms,
            positions: &positions,
            ..PERL
        };
        (
            lines_of(random, 1, |random| grammar.pattern(random, 2)),
            Dialect::Perl,
        )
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
            *random.pick(&[Dialect::Fixed, Dialect::Basic]),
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
    check_many(150, 90, |random| {
        let pattern = |random: &mut Random| {
            random.word("abc bca cab a_ 1- Ab é as as as")
                + &random.word("a b c 1 _")
                + &EXTENDED.pattern(random, 0).replace('|', "")
        };
        (lines_of(random, 90, pattern), Dialect::Extended)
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
        (lines_of(random, 1, |_| pattern.clone()), Dialect::Extended)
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
