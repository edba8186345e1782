//! Tiny patterns that know both how they are written and what they match.

use std::ops::Range;

use crate::common::Random;

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Syntax {
    #[default]
    Basic,
    Extended,
    Fixed,
    Perl,
}

#[derive(Clone, PartialEq)]
enum Item {
    /// A spelling from `ATOMS`, and `*`, `?` or nothing after it.
    Atom(&'static str, &'static str),
    LineStart,
    LineEnd,
    Open,
    Close,
    Ahead(Vec<Item>),
    /// `\K`.
    Keep,
}

const LITERALS: [&str; 6] = ["a", "a", "b", "b", "x", "A"];
const ATOMS: [&str; 4] = [".", "[ab]", "[^a]", " "];
const ATOMS_ACROSS_LINES: [&str; 4] = [r"\n", r"\n", r"[^\n]", r"[b\n]"];

#[derive(Clone)]
pub struct Pattern(Vec<Item>);

/// How all the patterns of a command are matched.
#[derive(Clone, Copy, Default)]
pub struct Rules {
    pub syntax: Syntax,
    pub ignores_case: bool,
    pub whole_words: bool,
    pub whole_lines: bool,
    pub edits: usize,
}

#[derive(Clone, Default)]
pub struct Match {
    pub span: Range<usize>,
    pub group: Range<usize>,
    pub edits: usize,
}

fn takes(atom: &str, byte: u8, rules: Rules) -> bool {
    let is = |own: u8| own == byte || rules.ignores_case && own.eq_ignore_ascii_case(&byte);
    match atom {
        "." | r"[^\n]" => byte != b'\n',
        "[ab]" => is(b'a') || is(b'b'),
        "[^a]" => !is(b'a'),
        r"\n" => byte == b'\n',
        r"[b\n]" => is(b'b') || byte == b'\n',
        literal => is(literal.as_bytes()[0]),
    }
}

fn is_line_start(text: &[u8], at: usize) -> bool {
    at == 0 || text[at - 1] == b'\n' && at < text.len()
}

fn is_line_end(text: &[u8], at: usize) -> bool {
    text.get(at).is_none_or(|&byte| byte == b'\n')
}

/// Every way in which `items` can go on from the end of `so_far`, the greediest first.
fn parses(items: &[Item], text: &[u8], mut so_far: Match, rules: Rules) -> Vec<Match> {
    let Some((item, rest)) = items.split_first() else {
        return vec![so_far];
    };
    let at = so_far.span.end;
    match item {
        Item::Atom(atom, repeat) => {
            let run = text[at..]
                .iter()
                .take_while(|&&byte| takes(atom, byte, rules))
                .count();
            let counts = match *repeat {
                "*" => 0..=run,
                "?" => 0..=run.min(1),
                _ => 1..=run.min(1),
            };
            let after = |count: usize| {
                let span = so_far.span.start..at + count;
                parses(
                    rest,
                    text,
                    Match {
                        span,
                        ..so_far.clone()
                    },
                    rules,
                )
            };
            return counts.rev().flat_map(after).collect();
        }
        Item::LineStart if !is_line_start(text, at) => return Vec::new(),
        Item::LineEnd if !is_line_end(text, at) => return Vec::new(),
        Item::LineStart | Item::LineEnd => {}
        Item::Open => so_far.group = at..at,
        Item::Close => so_far.group.end = at,
        Item::Keep => so_far.span.start = at,
        Item::Ahead(inner) => match parses(inner, text, so_far.clone(), rules).first() {
            Some(seen) => so_far.group = seen.group.clone(),
            None => return Vec::new(),
        },
    }
    parses(rest, text, so_far, rules)
}

/// Whether no more than `edits` turn `text` into a string that `atoms` match.
fn is_within(atoms: &[(&str, &str)], text: &[u8], edits: usize, rules: Rules) -> bool {
    let Some((&(atom, repeat), rest)) = atoms.split_first() else {
        return text.len() <= edits;
    };
    let after_one = if repeat == "*" { atoms } else { rest };
    let with_cost = |atoms: &[(&str, &str)], text: &[u8], cost: bool| {
        edits
            .checked_sub(cost.into())
            .is_some_and(|left| is_within(atoms, text, left, rules))
    };
    with_cost(rest, text, repeat.is_empty())
        || text.split_first().is_some_and(|(&byte, more)| {
            with_cost(after_one, more, !takes(atom, byte, rules)) || with_cost(atoms, more, true)
        })
}

/// By fewest edits, then leftmost, then longest. Empty ones are kept, since they select the line.
fn find_approximate(
    patterns: &[Pattern],
    line: &[u8],
    rules: Rules,
    covers: impl Fn(usize, usize) -> bool,
) -> Vec<Match> {
    let fits = |Pattern(items): &Pattern, span: Range<usize>, edits: usize| {
        let atoms = items.iter().filter_map(|item| match item {
            Item::Atom(atom, repeat) => Some((*atom, *repeat)),
            _ => None,
        });
        (span.start == 0 || !items.contains(&Item::LineStart))
            && (span.end == line.len() || !items.contains(&Item::LineEnd))
            && covers(span.start, span.end)
            && is_within(&Vec::from_iter(atoms), &line[span], edits, rules)
    };
    let mut chosen: Vec<Match> = Vec::new();
    for edits in 0..=rules.edits {
        for span in
            (0..=line.len()).flat_map(|start| (start..=line.len()).rev().map(move |end| start..end))
        {
            let is_free = chosen
                .iter()
                .all(|other| other.span.end.min(span.end) <= other.span.start.max(span.start));
            if is_free
                && patterns
                    .iter()
                    .any(|pattern| fits(pattern, span.clone(), edits))
            {
                chosen.push(Match {
                    span,
                    group: 0..0,
                    edits,
                });
            }
        }
    }
    chosen.sort_by_key(|found| found.span.start);
    chosen
}

/// The matches that sed's `s///g` replaces. Their attempts start before `limit`.
pub fn find_all(patterns: &[Pattern], text: &[u8], limit: usize, rules: Rules) -> Vec<Match> {
    let is_word = |at: usize| text.get(at).is_some_and(u8::is_ascii_alphanumeric);
    let covers = |start: usize, end: usize| match rules {
        Rules {
            whole_lines: true, ..
        } => is_line_start(text, start) && is_line_end(text, end),
        Rules {
            whole_words: true, ..
        } => !is_word(start.wrapping_sub(1)) && !is_word(end),
        _ => true,
    };
    if rules.edits > 0 {
        return find_approximate(patterns, text, rules, covers);
    }
    let mut matches = Vec::new();
    let mut last_end = None;
    let mut at = 0;
    while at < limit {
        let empty = Match {
            span: at..at,
            ..Match::default()
        };
        let all = patterns
            .iter()
            .flat_map(|pattern| parses(&pattern.0, text, empty.clone(), rules));
        let mut all: Vec<Match> = all.filter(|found| covers(at, found.span.end)).collect();
        if rules.syntax != Syntax::Perl {
            all.sort_by_key(|found| std::cmp::Reverse(found.span.end));
        }
        let best = all.into_iter().next();
        let end = best.as_ref().map_or(at, |best| best.span.end);
        if best.is_some() && (end > at || last_end != Some(at)) {
            last_end = Some(end);
            matches.extend(best);
        }
        at = end.max(at + 1);
    }
    matches
}

impl Pattern {
    /// `may_cross` allows line ends in it.
    pub fn random(random: &mut Random, syntax: Syntax, may_cross: bool) -> Self {
        let is_fixed = syntax == Syntax::Fixed;
        let atom = |random: &mut Random, may_repeat: bool| {
            let atom: &'static str = match random.below(3) {
                0 if may_cross && is_fixed => r"\n",
                0 if may_cross => random.pick::<&str>(&ATOMS_ACROSS_LINES),
                1 if !is_fixed => random.pick::<&str>(&ATOMS),
                _ => random.pick::<&str>(&LITERALS),
            };
            let repeats: &[&str] = if may_repeat && !is_fixed {
                &["", "", "", "*", "?"]
            } else {
                &[""]
            };
            Item::Atom(atom, repeats[random.below(repeats.len())])
        };
        let count = 1 + random.below(if may_cross { 3 } else { 2 });
        let mut items: Vec<Item> = (0..count).map(|_| atom(random, true)).collect();
        if is_fixed {
            return Self(items);
        }
        let grouped = |item: Item| [Item::Open, item, Item::Close];
        match random.below(6) {
            0 if syntax == Syntax::Perl => {
                let seen = [&[atom(random, true)][..], &grouped(atom(random, false))].concat();
                items.push(Item::Ahead(seen));
            }
            1 if syntax == Syntax::Perl => {
                items = [&grouped(atom(random, false))[..], &[Item::Keep], &items].concat();
            }
            2..=4 => {
                let index = random.below(items.len());
                items.splice(index..=index, grouped(items[index].clone()));
            }
            _ => {}
        }
        if random.chance(6) {
            items.insert(0, Item::LineStart);
        }
        items.extend(random.chance(6).then_some(Item::LineEnd));
        Self(items)
    }

    fn any(items: &[Item], test: &impl Fn(&Item) -> bool) -> bool {
        let holds = |item: &Item| matches!(item, Item::Ahead(inner) if Self::any(inner, test));
        items.iter().any(|item| test(item) || holds(item))
    }

    pub fn has_group(&self) -> bool {
        Self::any(&self.0, &|item| *item == Item::Open)
    }

    pub fn needs_backtracking(&self) -> bool {
        Self::any(&self.0, &|item| matches!(item, Item::Ahead(_) | Item::Keep))
    }

    pub fn has_capital(&self) -> bool {
        Self::any(&self.0, &|item| matches!(item, Item::Atom("A", _)))
    }

    pub fn takes_line_end(&self) -> bool {
        let rules = Rules::default();
        Self::any(
            &self.0,
            &|item| matches!(item, Item::Atom(atom, _) if takes(atom, b'\n', rules)),
        )
    }

    /// With `is_block`, a line end is written as a newline.
    pub fn spell(&self, syntax: Syntax, is_block: bool) -> String {
        let quote = if syntax == Syntax::Basic { r"\" } else { "" };
        let spell = |item: &Item| match item {
            Item::Atom(atom, repeat) => {
                let atom = if is_block {
                    atom.replace(r"\n", "\n")
                } else {
                    atom.to_string()
                };
                atom + &repeat.replace('?', &format!("{quote}?"))
            }
            Item::LineStart => "^".into(),
            Item::LineEnd => "$".into(),
            Item::Open => format!("{quote}("),
            Item::Close => format!("{quote})"),
            Item::Keep => r"\K".into(),
            Item::Ahead(inner) => format!("(?={})", Self(inner.clone()).spell(syntax, is_block)),
        };
        self.0.iter().map(spell).collect()
    }
}
