//! Holds approximate matching against the table of edit distances, for every stretch of a line.

use std::cmp::Reverse;

use super::TINY;
use super::helpers::options;
use crate::bytes::Span;
use crate::matcher::{Found, Goal, Haystack, Matcher, Question, Tuning};
use crate::syntax::{Coverage, Dialect, Options, PatternList};
use crate::testing::{self, Random};

/// One of the characters listed, or with none listed any; and how often it may occur.
#[derive(Clone)]
struct Item {
    chars: Vec<char>,
    is_optional: bool,
    repeats: bool,
}

/// A pattern's alternative: rows of items, any of which will do, between two anchors.
struct Branch {
    spelling: String,
    before: String,
    rows: Vec<Vec<Item>>,
    after: String,
}

const CHARS: &str = "a a a b b c d é я ␣";

fn random_item(random: &mut Random, is_plain: bool) -> (String, Vec<Item>) {
    let chars: String = (0..if is_plain {
        1
    } else {
        *random.pick(&[0, 1, 1, 1, 1, 2])
    })
        .map(|_| random.word(CHARS))
        .collect();
    let suffix = if is_plain {
        String::new()
    } else {
        random.word("      * ? + {2}")
    };
    let spelling = if chars.is_empty() {
        ".".into()
    } else {
        format!("[{chars}]")
    } + &suffix;
    let item = Item {
        chars: chars.chars().collect(),
        is_optional: suffix == "*" || suffix == "?",
        repeats: suffix == "*" || suffix == "+",
    };
    (
        if is_plain { chars } else { spelling },
        vec![item; if suffix == "{2}" { 2 } else { 1 }],
    )
}

fn random_branch(random: &mut Random, longest: usize) -> Branch {
    let before = random.word(r"    ^ \b");
    let after = random.word(r"    $ \b");
    let is_plain = longest > 10 || random.chance(2);
    let mut spelling = before.clone();
    let mut rows = vec![Vec::new()];
    for _ in 0..longest / 2 + 1 + random.below(longest / 2) {
        let (one, one_items) = random_item(random, is_plain);
        let mut choices = vec![one_items];
        if !is_plain && rows.len() < 4 && random.chance(6) {
            let [(other, first), (more, second)] = [(); 2].map(|()| random_item(random, true));
            spelling += &format!("({one}|{other}{more})");
            choices.push([first, second].concat());
        } else {
            spelling += &one;
        }
        rows = rows
            .iter()
            .flat_map(|row| {
                choices
                    .iter()
                    .map(move |choice| [&row[..], choice].concat())
            })
            .collect();
    }
    Branch {
        spelling: spelling + &after,
        before,
        rows,
        after,
    }
}

/// The fewest edits that turn each prefix of `text` into a string that `row` matches.
fn distances(row: &[Item], text: &[char], ignores_case: bool) -> Vec<usize> {
    let mut above: Vec<usize> = (0..=text.len()).collect();
    for item in row {
        let is_same = |c: char, own: char| c == own || ignores_case && c.to_lowercase().eq([own]);
        let cost = |c: char| {
            usize::from(!item.chars.is_empty() && !item.chars.iter().any(|&own| is_same(c, own)))
        };
        let missing = usize::from(!item.is_optional);
        let mut own = vec![above[0] + missing];
        for (at, &c) in text.iter().enumerate() {
            let extra = if item.repeats { cost(c) } else { 1 };
            own.push(
                (above[at] + cost(c))
                    .min(above[at + 1] + missing)
                    .min(own[at] + extra),
            );
        }
        above = own;
    }
    above
}

/// Every stretch that matches, in characters, with its fewest edits.
fn stretches(branches: &[Branch], line: &[char], options: &Options) -> Vec<(Span, usize)> {
    let is_letter =
        |c: &char| c.is_ascii_alphabetic() || c.is_alphabetic() && options.dialect != Dialect::Perl;
    let is_word = |at: usize| line.get(at).is_some_and(is_letter);
    let holds = |anchor: &str, at: usize| match anchor {
        "^" => at == 0,
        "$" => at == line.len(),
        r"\b" => is_word(at.wrapping_sub(1)) != is_word(at),
        _ => true,
    };
    let covers = |start: usize, end: usize| match options.coverage {
        Coverage::Anywhere => true,
        Coverage::Word => !is_word(start.wrapping_sub(1)) && !is_word(end),
        Coverage::Line => start == 0 && end == line.len(),
    };
    let mut all = Vec::new();
    for branch in branches {
        for start in (0..=line.len()).filter(|&start| holds(&branch.before, start)) {
            for row in &branch.rows {
                let ends = (start..).zip(distances(row, &line[start..], options.ignore_case));
                let fitting = ends.filter(|&(end, edits)| {
                    edits <= options.edits && holds(&branch.after, end) && covers(start, end)
                });
                all.extend(fitting.map(|(end, edits)| (start..end, edits)));
            }
        }
    }
    all
}

/// By fewest edits, then leftmost, then longest, skipping any that is empty or overlaps.
fn choose(mut all: Vec<(Span, usize)>) -> Vec<(Span, usize)> {
    all.sort_by_key(|(span, edits)| (*edits, span.start, Reverse(span.end)));
    let mut chosen: Vec<(Span, usize)> = Vec::new();
    for (span, edits) in all {
        if !span.is_empty()
            && chosen
                .iter()
                .all(|(other, _)| other.end <= span.start || span.end <= other.start)
        {
            chosen.push((span, edits));
        }
    }
    chosen.sort_by_key(|(span, _)| span.start);
    chosen
}

/// A string of the branch with a few mistakes, among other text.
fn random_line(branch: &Branch, random: &mut Random) -> Vec<char> {
    let noise = |random: &mut Random, most: usize| {
        String::from_iter((0..random.below(most)).map(|_| random.word("a b c x x A É é я ␣ ␣")))
    };
    let mut line = noise(random, 5);
    for _ in 0..random.below(3) {
        let row = random.pick(&branch.rows);
        for item in row {
            match item
                .chars
                .first()
                .filter(|_| !random.chance(row.len().max(12) / 3))
            {
                Some(&c) => line.push(c),
                None => line += &noise(random, 3),
            }
        }
        line += &noise(random, 4);
    }
    line.chars().collect()
}

#[test]
fn lines_and_matches_are_those_of_brute_force() {
    let Some(locale) = testing::locale(c"C.UTF-8") else {
        return;
    };
    let mut matching = 0;
    let mut others = 0;
    for mut random in Random::cases(1500) {
        let longest = if random.chance(40) {
            *random.pick(&[100, 180])
        } else {
            2 + random.below(9)
        };
        let branches = Vec::from_iter(
            (0..*random.pick(&[1, 1, 2, 4])).map(|_| random_branch(&mut random, longest)),
        );
        let patterns = Vec::from_iter(branches.iter().map(|branch| &branch.spelling[..]))
            .join(&random.word("| \n"))
            + "\n";
        let options = Options {
            edits: *random.pick(&[1, 1, 1, 2, 2, 3, 8]),
            coverage: *random.pick(&[
                Coverage::Anywhere,
                Coverage::Anywhere,
                Coverage::Word,
                Coverage::Line,
            ]),
            ignore_case: random.chance(4),
            ..options(*random.pick(&[Dialect::Extended, Dialect::Perl]), locale)
        };
        let mut text = String::new();
        let mut lines = Vec::new();
        let mut matches = Vec::new();
        for _ in 0..if longest > 10 { 2 } else { 8 } {
            let line = random_line(random.pick(&branches), &mut random);
            let place = |at: usize| text.len() + String::from_iter(&line[..at]).len();
            let all = stretches(&branches, &line, &options);
            *if all.is_empty() {
                &mut others
            } else {
                &mut matching
            } += 1;
            lines.extend((!all.is_empty()).then_some(text.len()));
            matches.extend(
                choose(all)
                    .into_iter()
                    .map(|(span, edits)| (place(span.start)..place(span.end), edits)),
            );
            text.extend(line.into_iter().chain(['\n']));
        }

        let tuning = if random.chance(2) {
            TINY
        } else {
            Tuning::USUAL
        };
        let question = Question::Matches { groups: 0 };
        let matcher = Matcher::new(
            PatternList::lines(patterns.as_bytes()),
            &options,
            question,
            tuning,
        )
        .unwrap();
        // Copies make a text long enough for lanes.
        let times = if random.chance(5) {
            1 + 4000 / text.len()
        } else {
            1
        };
        let whole = text.repeat(times).into_bytes();
        let mut found = Found::default();
        matcher
            .searcher()
            .search(Haystack::from(&whole[..]), Goal::ALL, &mut found)
            .unwrap();

        let case = format!(
            "{patterns:?} with {} edits, {:?} {:?} case={} on {times} times {text:?}",
            options.edits, options.dialect, options.coverage, options.ignore_case
        );
        let bases = || (0..times).map(|copy| copy * text.len());
        let expected =
            Vec::from_iter(bases().flat_map(|base| lines.iter().map(move |start| base + start)));
        assert_eq!(
            Vec::from_iter(found.lines.passages(&whole, b'\n').map(|line| line.start)),
            expected,
            "{case}"
        );
        let shifted = |base: usize| {
            matches
                .iter()
                .map(move |(span, edits)| (base + span.start..base + span.end, Some(*edits)))
        };
        let actual = found
            .matches
            .reader()
            .map(|found| (found.span.clone(), found.edits()));
        assert_eq!(
            Vec::from_iter(actual),
            Vec::from_iter(bases().flat_map(shifted)),
            "{case}"
        );
        assert!(
            lines.is_empty()
                || super::harness::holds(
                    &matcher.required_literals(options.locale.encoding()),
                    &whole,
                    locale
                ),
            "{case}"
        );
    }
    assert!(
        4 * matching > others && 4 * others > matching,
        "{matching} lines match and {others} do not"
    );
}
