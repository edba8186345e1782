//! Holds POSIX groups against an enumeration of every parse.

use super::TINY;
use super::helpers::{all_matches, options};
use super::oracle::Captures;
use crate::locale::Locale;
use crate::matcher::{Matcher, Question};
use crate::syntax::{self, Dialect, Node, PatternList, Repeat};
use crate::testing::patterns::{EXTENDED, Grammar};
use crate::testing::{self, Random};

const GROUPS: usize = 9;

#[derive(Clone)]
struct Parse {
    end: usize,
    groups: Captures,
    /// Of two parses, POSIX prefers the one for which this is greater: each subpattern's end,
    /// outermost and leftmost first, with a mark for each choice made.
    merit: Vec<usize>,
}

struct Enumerator<'e> {
    line: &'e [u8],
    locale: &'e Locale,
    /// Parses that may still be made before the case is given up as too large.
    room: usize,
}

impl Parse {
    fn noting(&self, merit: usize) -> Self {
        Self {
            merit: [&self.merit[..], &[merit]].concat(),
            ..self.clone()
        }
    }
}

impl Enumerator<'_> {
    /// Every way for `node` to continue `so_far`.
    fn parses(&mut self, node: &Node, so_far: &Parse) -> Option<Vec<Parse>> {
        self.room = self.room.checked_sub(1)?;
        let at = so_far.end;
        let slot = so_far.merit.len();
        let start = so_far.noting(0);
        let advanced = |len: Option<usize>| {
            Vec::from_iter(len.map(|len| Parse {
                end: at + len,
                ..start.clone()
            }))
        };
        let next = self.line.get(at).map(|&byte| u32::from(byte));
        let mut parses = match node {
            Node::Empty => advanced(Some(0)),
            Node::Char(c) => advanced((next == Some(*c)).then_some(1)),
            Node::Set(set) => advanced(next.filter(|&c| set.contains(c, self.locale)).map(|_| 1)),
            Node::Assert(assertion) => {
                advanced(assertion.holds_at(self.line, at, self.locale).then_some(0))
            }
            Node::Backref(numbers, _) => {
                let earlier = start.groups[numbers[0] as usize]
                    .clone()
                    .map(|span| &self.line[span]);
                advanced(
                    earlier
                        .filter(|earlier| self.line[at..].starts_with(earlier))
                        .map(<[u8]>::len),
                )
            }
            Node::Concat(items) => items.iter().try_fold(vec![start], |parses, item| {
                Some(
                    parses
                        .iter()
                        .map(|parse| self.parses(item, parse))
                        .collect::<Option<Vec<_>>>()?
                        .concat(),
                )
            })?,
            Node::Alt(branches) => branches
                .iter()
                .enumerate()
                .map(|(index, branch)| self.parses(branch, &start.noting(branches.len() - index)))
                .collect::<Option<Vec<_>>>()?
                .concat(),
            Node::Group(number, body) => {
                let mut parses = self.parses(body, &start)?;
                parses
                    .iter_mut()
                    .for_each(|parse| parse.groups[*number as usize] = Some(at..parse.end));
                parses
            }
            Node::Repeat(repeat) => self.passes(repeat, 0, &start)?,
            _ => unreachable!("not POSIX: {node:?}"),
        };
        parses
            .iter_mut()
            .for_each(|parse| parse.merit[slot] = parse.end);
        Some(parses)
    }

    /// A pass beyond the minimum that is empty must be the last. It beats stopping only if it is
    /// the first.
    fn passes(&mut self, repeat: &Repeat, done: u32, so_far: &Parse) -> Option<Vec<Parse>> {
        let mut parses = Vec::from_iter(
            (done >= repeat.min).then(|| so_far.noting(if done == 0 { 0 } else { 2 })),
        );
        if done < repeat.max {
            let mut fresh = so_far.noting(1);
            repeat.body.visit(&mut |node| {
                if let Node::Group(number, _) = node {
                    fresh.groups[*number as usize] = None;
                }
            });
            for parse in self.parses(&repeat.body, &fresh)? {
                let is_last = parse.end == so_far.end && done >= repeat.min;
                parses.extend(if is_last {
                    vec![parse]
                } else {
                    self.passes(repeat, done + 1, &parse)?
                });
            }
        }
        Some(parses)
    }
}

/// The first match's groups. The outer `None` means that there were too many parses.
fn best_parse(tree: &Node, line: &[u8], locale: &Locale) -> Option<Option<Captures>> {
    let mut enumerator = Enumerator {
        line,
        locale,
        room: 20_000,
    };
    for start in 0..=line.len() {
        let parses = enumerator.parses(
            tree,
            &Parse {
                end: start,
                groups: vec![None; 40],
                merit: Vec::new(),
            },
        )?;
        if let Some(mut best) = parses
            .into_iter()
            .max_by(|one, other| one.merit.cmp(&other.merit))
        {
            best.groups[0] = Some(start..best.end);
            return Some(Some(best.groups[..=GROUPS].to_vec()));
        }
    }
    Some(None)
}

fn check(references: &str) {
    let options = options(Dialect::Extended, testing::locale(c"C").unwrap());
    let grammar = Grammar {
        atoms: "a a b b ab . (a|ab) (a*) (b?)",
        positions: r"^ $ () \b",
        references,
        ..EXTENDED
    };
    let mut checked = 0;
    let mut tried = 0;
    for mut random in Random::cases(2500) {
        let pattern = grammar.pattern(&mut random, 2);
        let Some(parsed) = syntax::parse(pattern.as_bytes(), &options)
            .ok()
            .filter(|_| pattern.matches('(').count() < 40)
        else {
            continue;
        };
        let patterns = format!("{pattern}\n");
        let matcher = Matcher::new(
            PatternList::lines(patterns.as_bytes()),
            &options,
            Question::Matches { groups: GROUPS },
            TINY,
        )
        .unwrap();
        let mut searcher = matcher.searcher();
        for _ in 0..4 {
            let line: Vec<u8> = (0..random.below(7))
                .map(|_| *random.pick(b"aaabb "))
                .collect();
            tried += 1;
            if let Some((expected, found)) = best_parse(&parsed.tree, &line, options.locale)
                .zip(all_matches(&mut searcher, &line, GROUPS))
            {
                assert_eq!(
                    found.first(),
                    expected.as_ref(),
                    "{pattern} on \"{}\"",
                    line.escape_ascii()
                );
                checked += 1;
            }
        }
    }
    assert!(
        10 * checked > 8 * tried,
        "only {checked} of {tried} cases were small enough"
    );
}

#[test]
fn regular_patterns_take_the_preferred_parse() {
    check("");
}

#[test]
fn back_references_take_the_preferred_parse() {
    check(r"\#");
}
