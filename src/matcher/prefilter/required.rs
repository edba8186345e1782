//! Works out short byte sequences, one of which every matching line must hold.

use super::Sample;
use crate::bytes::ByteSet;
use crate::bytes::MAX_REACH;
use crate::locale::{Char, Encoding, INVALID, Locale};
use crate::matcher::hash::FastMap;
use crate::matcher::simplify::Edges;
use crate::matcher::spelling;
use crate::syntax::{Assertion, Boundary, CharSet, Node, Repeat};

/// A set for each of some neighbouring bytes. Only the first and the last can hold the terminator, where
/// they stand for an assertion about the byte beside a match.
pub type Sequence = Vec<ByteSet>;

/// A sieve takes this many sequences. More must be literals, and are hashed.
pub const MAX_SIEVED: usize = 32;
/// A set is spelled out if it has no more characters beyond ASCII than this.
const MAX_SPELLED: usize = 256;

/// Costs in cycles: of a line that a sequence settles, and of one that the DFA must then read.
const SETTLED_LINE_COST: f32 = 40.0;
const CHECKED_LINE_COST: f32 = 300.0;

/// Alternatives, and what searching for them will cost a byte.
pub struct Required {
    pub sequences: Vec<Sequence>,
    pub cost: f32,
    /// A line that holds one of them is a match.
    pub is_sufficient: bool,
    /// They hold only for lines of ASCII, so any other line is a candidate too.
    pub assumes_ascii: bool,
}

/// What is known of a node's matches. Each starts with one of `prefixes` and ends with one of `suffixes`.
#[derive(Clone)]
struct Facts {
    prefixes: Vec<Sequence>,
    suffixes: Vec<Sequence>,
    /// The cheapest alternatives found further inside, and their cost.
    inner: Option<(Vec<Sequence>, f32)>,
    cover: Cover,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Cover {
    Part,
    /// Each match is the whole of a prefix; the suffixes are the same.
    Whole,
    /// Besides, whatever fits a prefix is a match.
    Exact,
}

impl Facts {
    fn of(sequences: Vec<Sequence>, cover: Cover) -> Self {
        Self {
            prefixes: sequences.clone(),
            suffixes: sequences,
            inner: None,
            cover,
        }
    }

    fn empty(cover: Cover) -> Self {
        Self::of(vec![Vec::new()], cover)
    }
}

pub struct Analysis<'a> {
    locale: &'a Locale,
    terminator: ByteSet,
    sample: &'a Sample,
    /// The result need only hold for lines of ASCII, where every character is one byte.
    assumes_ascii: bool,
    sets: FastMap<&'a CharSet, Facts>,
}

impl<'a> Analysis<'a> {
    pub fn new(
        locale: &'a Locale,
        terminator: u8,
        sample: &'a Sample,
        assumes_ascii: bool,
    ) -> Self {
        Self {
            locale,
            terminator: ByteSet::of(terminator),
            sample,
            assumes_ascii,
            sets: FastMap::default(),
        }
    }

    /// The sequences that cover whole matches, and the cheapest of any kind, as far as there are such.
    pub fn required(mut self, tree: &'a Node) -> Vec<Required> {
        let facts = self.facts(tree, Edges::BOTH);
        let is_exact = facts.cover == Cover::Exact;
        let line_cost = if is_exact {
            SETTLED_LINE_COST
        } else {
            CHECKED_LINE_COST
        };
        let whole = (facts.cover != Cover::Part && facts.prefixes.len() <= MAX_SIEVED).then(|| {
            (
                facts.prefixes.clone(),
                self.cost(&facts.prefixes, line_cost),
            )
        });
        let cheapest = self
            .best(facts)
            .filter(|best| whole.as_ref().is_none_or(|whole| best.1 < whole.1));
        let assumes_ascii = self.assumes_ascii;
        let high_bytes = if assumes_ascii {
            self.sample.chance(ByteSet::HIGH) * CHECKED_LINE_COST / 4.0
        } else {
            0.0
        };
        let choices = [(whole, is_exact), (cheapest, false)]
            .into_iter()
            .filter_map(|(choice, is_sufficient)| {
                let (sequences, cost) = choice.filter(|(_, cost)| cost.is_finite())?;
                Some(Required {
                    sequences,
                    cost: cost + high_bytes,
                    is_sufficient,
                    assumes_ascii,
                })
            });
        choices.collect()
    }

    fn cost(&self, sequences: &[Sequence], line_cost: f32) -> f32 {
        let is_hashed = sequences.len() > MAX_SIEVED;
        let mut cost = match sequences.len() {
            _ if is_hashed => 1.0,
            ..=1 => 0.1,
            count => 0.25 + 0.01 * count as f32,
        };
        for sequence in sequences {
            let sequence = if is_hashed {
                longest_literal(sequence)
            } else {
                sequence
            };
            // A lone byte must be inside the line, or it would not say which line to look at.
            if sequence.is_empty()
                || matches!(sequence, [only] if !only.intersection(self.terminator).is_empty())
            {
                return f32::INFINITY;
            }
            cost += line_cost * self.sample.joint_chance(sequence.iter().copied());
        }
        cost
    }

    fn consider(&self, best: &mut Option<(Vec<Sequence>, f32)>, sequences: &[Sequence]) {
        let cost = self.cost(sequences, CHECKED_LINE_COST);
        if cost < best.as_ref().map_or(f32::INFINITY, |best| best.1) {
            *best = Some((sequences.to_vec(), cost));
        }
    }

    fn best(&self, facts: Facts) -> Option<(Vec<Sequence>, f32)> {
        let mut best = facts.inner;
        self.consider(&mut best, &facts.prefixes);
        if facts.cover == Cover::Part {
            self.consider(&mut best, &facts.suffixes);
        }
        best
    }

    fn facts(&mut self, node: &'a Node, edges: Edges) -> Facts {
        match node {
            Node::Char(c) => Facts::of(
                vec![self.inside_line(spelling::spell(*c, self.locale.encoding()))],
                self.cover_of_char(*c),
            ),
            Node::Set(set) => {
                if !self.sets.contains_key(&**set) {
                    self.sets.insert(set, self.set(set));
                }
                self.sets[&**set].clone()
            }
            Node::Assert(assertion) => self.assertion(*assertion, edges, None),
            Node::Concat(items) => self.concat(items, edges),
            Node::Alt(branches) => self.alternation(branches, edges),
            Node::Repeat(repeat) => self.repeat(repeat),
            _ => Facts::empty(Cover::Exact),
        }
    }

    fn inside_line(&self, mut sequence: Sequence) -> Sequence {
        sequence
            .iter_mut()
            .for_each(|set| *set = set.without(self.terminator));
        sequence
    }

    /// The same byte inside a valid character is no match for a stray one.
    fn cover_of_char(&self, c: Char) -> Cover {
        if c >= INVALID {
            Cover::Whole
        } else {
            Cover::Exact
        }
    }

    fn is_one_byte(&self) -> bool {
        self.assumes_ascii || self.locale.encoding() == Encoding::SingleByte
    }

    fn set(&self, set: &CharSet) -> Facts {
        let short = spelling::one_byte_chars(set, self.locale).without(self.terminator);
        if self.is_one_byte() {
            return Facts::of(vec![vec![short]], Cover::Exact);
        }
        let Some(chars) = set.beyond_ascii(MAX_SPELLED, self.locale) else {
            return Facts::of(vec![vec![short.union(ByteSet::HIGH)]], Cover::Part);
        };
        // One sequence for each length. It is exact if its bytes combine into no other character.
        let mut sequences: Vec<Sequence> =
            (1..=4).map(|len| vec![ByteSet::default(); len]).collect();
        sequences[0][0] = short;
        for &c in &chars {
            let spelling = spelling::spell(c, Encoding::Utf8);
            sequences[spelling.len() - 1]
                .iter_mut()
                .zip(spelling)
                .for_each(|(set, byte)| *set = set.union(byte));
        }
        let is_exact = sequences[0][0] == short
            && sequences
                .iter()
                .all(|sequence| sequence.iter().filter(|set| set.len() > 1).count() <= 1);
        sequences.retain(|sequence| !sequence[0].is_empty());
        Facts::of(
            sequences,
            if is_exact { Cover::Exact } else { Cover::Whole },
        )
    }

    /// At an edge, an assertion is a demand on the byte beside the match. `inside` has the bytes that
    /// can be on its other side, if they are known.
    fn assertion(&self, assertion: Assertion, edges: Edges, inside: Option<ByteSet>) -> Facts {
        let (outside, cover) = match assertion {
            Assertion::LineStart if edges.left => (ByteSet::default(), Cover::Exact),
            Assertion::LineEnd if edges.right => (ByteSet::default(), Cover::Exact),
            Assertion::Word(word, boundary) => {
                let outside = spelling::outside_words(word, self.locale);
                let others = outside.union(spelling::partial_bytes(self.locale.encoding()));
                let is_word_inside =
                    inside.is_some_and(|inside| inside.intersection(others).is_empty());
                let is_whole_demand = match boundary {
                    Boundary::NoneBefore if edges.left => true,
                    Boundary::NoneAfter if edges.right => true,
                    Boundary::Start if edges.left => is_word_inside,
                    Boundary::End if edges.right => is_word_inside,
                    Boundary::Either if is_word_inside => true,
                    _ => return Facts::empty(Cover::Whole),
                };
                match self.is_one_byte() {
                    true => (
                        outside,
                        if is_whole_demand {
                            Cover::Exact
                        } else {
                            Cover::Whole
                        },
                    ),
                    false => (others, Cover::Whole),
                }
            }
            _ => return Facts::empty(Cover::Whole),
        };
        Facts::of(vec![vec![outside.union(self.terminator)]], cover)
    }

    fn concat(&mut self, items: &'a [Node], edges: Edges) -> Facts {
        let mut joiner = Joiner::new();
        for (index, item) in items.iter().enumerate() {
            let edges = edges.of_item(index, items.len());
            let facts = match item {
                Node::Assert(assertion) if edges.left => {
                    let next = items
                        .get(1)
                        .filter(|next| next.children().all(Node::is_one_char))
                        .map(|next| self.facts(next, Edges::NONE));
                    self.assertion(
                        *assertion,
                        edges,
                        next.and_then(|next| {
                            union(next.prefixes.iter().map(|prefix| prefix.first()))
                        }),
                    )
                }
                Node::Assert(assertion) if edges.right => self.assertion(
                    *assertion,
                    edges,
                    union(joiner.run.iter().map(|run| run.last())),
                ),
                item => self.facts(item, edges),
            };
            joiner.push(self, &facts);
        }
        joiner.finish()
    }

    fn alternation(&mut self, branches: &'a [Node], edges: Edges) -> Facts {
        let mut all = Facts::of(Vec::new(), Cover::Exact);
        let mut inner = Some(Vec::new());
        for branch in branches {
            let facts = self.facts(branch, edges);
            all.prefixes.extend_from_slice(&facts.prefixes);
            all.suffixes.extend_from_slice(&facts.suffixes);
            all.cover = all.cover.min(facts.cover);
            inner = inner.zip(self.best(facts)).map(|(mut inner, (best, _))| {
                inner.extend(best);
                inner
            });
        }
        if let Some(inner) = inner {
            self.consider(&mut all.inner, &inner);
        }
        all
    }

    fn repeat(
        &mut self,
        &Repeat {
            ref body, min, max, ..
        }: &'a Repeat,
    ) -> Facts {
        let body = self.facts(body, Edges::NONE);
        if min == 0 {
            let is_optional = max == 1 && body.cover != Cover::Part;
            return if is_optional {
                Facts::of([body.prefixes, vec![Vec::new()]].concat(), body.cover)
            } else {
                Facts::empty(Cover::Part)
            };
        }
        let mut joiner = Joiner::new();
        let copies = min.min(MAX_REACH as u32);
        (0..copies).for_each(|_| joiner.push(self, &body));
        let facts = joiner.finish();
        Facts {
            cover: if copies == max {
                facts.cover
            } else {
                Cover::Part
            },
            ..facts
        }
    }
}

/// Gathers the facts of a concatenation from those of its items.
struct Joiner {
    /// The sequences that end where the next item starts.
    run: Vec<Sequence>,
    /// The first run, once it has ended.
    prefixes: Option<Vec<Sequence>>,
    inner: Option<(Vec<Sequence>, f32)>,
    cover: Cover,
}

impl Joiner {
    fn new() -> Self {
        Self {
            run: vec![Vec::new()],
            prefixes: None,
            inner: None,
            cover: Cover::Exact,
        }
    }

    fn push(&mut self, analysis: &Analysis, item: &Facts) {
        let longest = |sequences: &[Sequence]| sequences.iter().map(Vec::len).max().unwrap_or(0);
        let (ours, theirs) = (self.run.len(), item.prefixes.len());
        let fits = ours * theirs <= MAX_SIEVED.max(ours).max(theirs)
            && longest(&self.run) + longest(&item.prefixes) <= MAX_REACH;
        match &item.prefixes[..] {
            _ if !fits => analysis.consider(&mut self.inner, &item.prefixes),
            [only] => self.run.iter_mut().for_each(|run| run.extend(only)),
            prefixes => {
                // Fewer, shorter sequences may be the better filter.
                analysis.consider(&mut self.inner, &self.run);
                self.run = self
                    .run
                    .iter()
                    .flat_map(|run| {
                        prefixes
                            .iter()
                            .map(move |prefix| [&run[..], prefix].concat())
                    })
                    .collect();
            }
        }
        if let Some((inner, cost)) = &item.inner
            && self.inner.as_ref().is_none_or(|best| *cost < best.1)
        {
            self.inner = Some((inner.clone(), *cost));
        }
        self.cover = if fits {
            self.cover.min(item.cover)
        } else {
            Cover::Part
        };
        if !fits || item.cover == Cover::Part {
            analysis.consider(&mut self.inner, &self.run);
            let ended = std::mem::replace(&mut self.run, item.suffixes.clone());
            self.prefixes.get_or_insert(ended);
        }
    }

    fn finish(self) -> Facts {
        Facts {
            prefixes: self.prefixes.unwrap_or_else(|| self.run.clone()),
            suffixes: self.run,
            inner: self.inner,
            cover: self.cover,
        }
    }
}

/// The union of `sets`, if none is missing.
fn union<'s>(mut sets: impl Iterator<Item = Option<&'s ByteSet>>) -> Option<ByteSet> {
    sets.try_fold(ByteSet::default(), |all, set| Some(all.union(*set?)))
}

/// The longest stretch in which each set is one byte, or the two cases of an ASCII letter.
pub fn longest_literal(sequence: &[ByteSet]) -> &[ByteSet] {
    let is_literal = |set: &ByteSet| match set.bytes().next() {
        Some(first @ b'A'..=b'Z') if set.len() == 2 => set.contains(first.to_ascii_lowercase()),
        Some(b'\n' | 0) => false,
        _ => set.len() == 1,
    };
    sequence
        .split(|set| !is_literal(set))
        .max_by_key(|stretch| stretch.len())
        .unwrap_or_default()
}
