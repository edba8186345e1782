//! Nested look-around against its definition: it holds at a position if some substring that starts
//! or ends there matches. The patterns here know their own meaning, so not even the parser is shared.

use super::TINY;
use super::helpers::options;
use super::oracle::list_matches;
use crate::bytes::Span;
use crate::matcher::{Found, Goal, Haystack, Matcher, Question, Tuning};
use crate::syntax::{Dialect, Multiline, Options, PatternList};
use crate::testing::{self, Random};

/// Each with the characters of the texts that it takes.
const ATOMS: [(&str, &str); 8] = [
    ("a", "a"),
    ("a", "a"),
    ("b", "b"),
    ("é", "é"),
    (".", "abé "),
    ("[ab]", "ab"),
    ("[^a]", "bé \n"),
    (r"\s", " \n"),
];
const REPEATS: [(&str, usize, usize); 5] = [
    ("*", 0, 99),
    ("+", 1, 99),
    ("?", 0, 1),
    ("{2}", 2, 2),
    ("{1,3}", 1, 3),
];

enum Item {
    Run {
        atom: (&'static str, &'static str),
        repeat: (&'static str, usize, usize),
        is_lazy: bool,
    },
    LineStart,
    LineEnd,
    Group(Branches),
    Look {
        body: Branches,
        behind: bool,
        negated: bool,
    },
    /// `(?:LOOK.)*`.
    Tempered(Box<Item>),
}

type Branches = Vec<Vec<Item>>;

fn random_branches(random: &mut Random, depth: usize) -> Branches {
    let count = 1 + usize::from(random.chance(4));
    (0..count)
        .map(|_| {
            (0..1 + random.below(3))
                .map(|_| random_item(random, depth))
                .collect()
        })
        .collect()
}

fn random_look(random: &mut Random, depth: usize) -> Item {
    Item::Look {
        body: random_branches(random, depth - 1),
        behind: random.chance(2),
        negated: random.chance(2),
    }
}

fn random_item(random: &mut Random, depth: usize) -> Item {
    match random.below(16) {
        0 => Item::LineStart,
        1 => Item::LineEnd,
        2 if depth > 0 => Item::Group(random_branches(random, depth - 1)),
        3 if depth > 0 => Item::Tempered(Box::new(random_look(random, depth))),
        4..=9 if depth > 0 => random_look(random, depth),
        _ => {
            let repeat = if random.chance(2) {
                ("", 1, 1)
            } else {
                *random.pick(&REPEATS)
            };
            Item::Run {
                atom: *random.pick(&ATOMS),
                repeat,
                is_lazy: !repeat.0.is_empty() && random.chance(4),
            }
        }
    }
}

fn spell_all(branches: &Branches) -> String {
    Vec::from_iter(
        branches
            .iter()
            .map(|items| String::from_iter(items.iter().map(spell))),
    )
    .join("|")
}

fn spell(item: &Item) -> String {
    match item {
        Item::Run {
            atom,
            repeat,
            is_lazy,
        } => [atom.0, repeat.0, if *is_lazy { "?" } else { "" }].concat(),
        Item::LineStart => "^".into(),
        Item::LineEnd => "$".into(),
        Item::Group(body) => format!("({})", spell_all(body)),
        Item::Look {
            body,
            behind,
            negated,
        } => {
            format!(
                "(?{}{}{})",
                if *behind { "<" } else { "" },
                if *negated { '!' } else { '=' },
                spell_all(body)
            )
        }
        Item::Tempered(look) => format!("(?:{}.)*", spell(look)),
    }
}

/// The ends of the matches from `at`, in Perl's order.
fn ends_of_all(branches: &Branches, text: &[char], at: usize) -> Vec<usize> {
    let of_branch = |items: &Vec<Item>| {
        items.iter().fold(vec![at], |starts, item| {
            let mut all = Vec::new();
            for end in starts.into_iter().flat_map(|start| ends(item, text, start)) {
                all.extend((!all.contains(&end)).then_some(end));
            }
            all
        })
    };
    branches.iter().flat_map(of_branch).collect()
}

fn ends(item: &Item, text: &[char], at: usize) -> Vec<usize> {
    let holds = match item {
        Item::Run {
            atom,
            repeat: (_, min, max),
            is_lazy,
        } => {
            let len = text[at..]
                .iter()
                .take(*max)
                .take_while(|&&c| atom.1.contains(c))
                .count();
            let ends = at + min..=at + len;
            return if *is_lazy {
                ends.collect()
            } else {
                ends.rev().collect()
            };
        }
        Item::Group(body) => return ends_of_all(body, text, at),
        Item::Tempered(look) => {
            let passes =
                |&place: &usize| text[place] != '\n' && !ends(look, text, place).is_empty();
            return (at..=at + (at..text.len()).take_while(passes).count())
                .rev()
                .collect();
        }
        Item::LineStart => at == 0 || text[at - 1] == '\n' && at < text.len(),
        Item::LineEnd => text.get(at).is_none_or(|&c| c == '\n'),
        Item::Look {
            body,
            behind: false,
            negated,
        } => ends_of_all(body, text, at).is_empty() == *negated,
        Item::Look { body, negated, .. } => {
            (0..=at).any(|start| ends_of_all(body, text, start).contains(&at)) != *negated
        }
    };
    Vec::from_iter(holds.then_some(at))
}

/// The matches in a subject that starts at byte `base`.
fn expect(pattern: &Branches, subject: &str, base: usize) -> Vec<Span> {
    let text: Vec<char> = subject.chars().collect();
    let offset = |at: usize| base + String::from_iter(&text[..at]).len();
    let mut matches = Vec::new();
    let mut at = 0;
    let mut last_end = None;
    while at < text.len() + usize::from(!subject.ends_with('\n')) {
        let end = ends_of_all(pattern, &text, at).first().copied();
        if let Some(end) = end.filter(|&end| end > at || last_end != Some(at)) {
            matches.push(offset(at)..offset(end));
            last_end = Some(end);
        }
        at = end.unwrap_or(0).max(at + 1);
    }
    matches
}

#[test]
fn look_around_means_what_its_definition_says() {
    let Some(locale) = testing::locale(c"C.UTF-8") else {
        return;
    };
    let mut cases = 0;
    let mut matching = 0;
    for mut random in Random::cases(4000) {
        let depth = 1 + random.below(3);
        let pattern = random_branches(&mut random, depth);
        let is_multiline = random.chance(4);
        // The last branch makes a pattern cross lines.
        let spelling = spell_all(&pattern) + if is_multiline { "|c\\n\n" } else { "\n" };
        let options = Options {
            multiline: if is_multiline {
                Multiline::WholeInput
            } else {
                Multiline::Off
            },
            ..options(Dialect::Perl, locale)
        };
        let question = *random.pick(&[
            Question::Lines,
            Question::Matches { groups: 0 },
            Question::Matches { groups: 1 },
        ]);
        let tuning = Tuning {
            forces_backtracker: random.chance(8),
            ..*random.pick(&[TINY, TINY, Tuning::USUAL])
        };
        let matcher = Matcher::new(
            PatternList::lines(spelling.as_bytes()),
            &options,
            question,
            tuning,
        )
        .unwrap();
        let mut searcher = matcher.searcher();
        for _ in 0..2 {
            let len = random.below(if is_multiline { 14 } else { 50 });
            let text =
                String::from_iter((0..len).map(|_| random.word("a a a a b b é ␣ \n"))) + "\n";
            let mut expected = Vec::new();
            let mut base = 0;
            let mut line_count = 0;
            for line in text.split_terminator('\n').filter(|_| !is_multiline) {
                let own = expect(&pattern, line, base);
                line_count += usize::from(!own.is_empty());
                expected.extend(own);
                base += line.len() + 1;
            }
            if is_multiline {
                expected = expect(&pattern, &text, 0);
            }
            let mut found = Found::default();
            searcher
                .search(Haystack::from(text.as_bytes()), Goal::ALL, &mut found)
                .unwrap();
            let case = format!("{spelling:?} on {text:?} for {question:?}");
            if question != Question::Lines || is_multiline {
                let actual = list_matches(&found, 0).concat();
                assert_eq!(
                    Vec::from_iter(actual.into_iter().flatten()),
                    expected,
                    "{case}"
                );
            }
            assert!(is_multiline || found.lines.count == line_count, "{case}");
            cases += 1;
            matching += usize::from(!expected.is_empty());
        }
    }
    assert!(
        2 * matching > cases,
        "only {matching} of {cases} texts match"
    );
}
