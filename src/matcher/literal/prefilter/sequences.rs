//! Works out short byte sequences, one of which every match must hold.
//!
//! Each node gets facts: every match of it starts with one of its prefixes, ends with one of its
//! suffixes, and holds one of its inner sequences. A concatenation joins one item's suffixes to the
//! next one's prefixes. Whatever cannot grow further is kept as inner if it is the rarest so far.
//!
//! ```text
//! [a-z]+        suffix: [a-z]
//! _(get|put)    whole:  _get, _put
//! [a-z]+_(get|put)\(.*    inner: [a-z]_get( and [a-z]_put(
//! ```

use super::sample::Sample;
use crate::bytes::{ByteSet, FastMap, MAX_REACH};
use crate::locale::{Char, Encoding, INVALID, Locale};
use crate::matcher::analysis::{Edges, byte_sets};
use crate::matcher::setup::Setup;
use crate::syntax::{Assertion, Boundary, CharSet, Node, Repeat};

/// A set for each of some neighbouring bytes. Only the first and the last can hold the terminator,
/// where they stand for an assertion about the byte beside a match.
pub type Sequence = Vec<ByteSet>;

/// A vector prefilter takes this many sequences.
const MAX_SEQUENCES: usize = 32;
/// A set is spelled out if it has no more characters beyond ASCII than this.
const MAX_SPELLED: usize = 256;

/// The cycles that it takes to look closely at an offset that passes a vector prefilter.
pub const VERIFY_COST: f32 = 50.0;
/// The cycles that it takes to read the text around a place where a sequence is.
pub const CONFIRM_COST: f32 = 250.0;

/// The text for which facts must hold.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum TextKind {
    AllText,
    /// Only ASCII, where every character is one byte.
    Ascii,
}

/// Alternatives, and the cycles a byte that searching for them costs.
#[derive(Clone)]
pub struct CostedSequences {
    pub sequences: Vec<Sequence>,
    cost: f32,
}

/// What is known of a node's matches. Each starts with one of `prefixes` and ends with one of
/// `suffixes`.
#[derive(Clone)]
pub struct SequenceFacts {
    pub prefixes: Vec<Sequence>,
    suffixes: Vec<Sequence>,
    /// The cheapest alternatives found further inside.
    inner: Option<CostedSequences>,
    pub cover: Cover,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Cover {
    Part,
    /// Each match is the whole of a prefix; the suffixes are the same.
    Whole,
    /// Besides, whatever fits a prefix is a match.
    Exact,
}

impl SequenceFacts {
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

pub struct SequenceExtractor<'a> {
    locale: &'a Locale,
    terminator: ByteSet,
    sample: &'a Sample,
    text_kind: TextKind,
    sets: FastMap<&'a CharSet, SequenceFacts>,
}

impl<'a> SequenceExtractor<'a> {
    pub fn new(text_kind: TextKind, sample: &'a Sample, setup: &Setup) -> Self {
        Self {
            locale: setup.locale,
            terminator: setup.barrier.into_iter().collect(),
            sample,
            text_kind,
            sets: FastMap::default(),
        }
    }

    /// The cycles a byte that searching for `sequences` takes, if each find costs `find_cost`.
    pub fn cost(&self, sequences: &[Sequence], find_cost: f32) -> f32 {
        let mut cost = match sequences.len() {
            1 => 0.1,
            count @ 2..=MAX_SEQUENCES => 0.25 + 0.01 * count as f32,
            _ => return f32::INFINITY,
        };
        for sequence in sequences {
            // A lone byte must be inside the line, or it would not say which line to look at.
            if sequence.is_empty()
                || matches!(sequence[..], [only] if !only.intersection(self.terminator).is_empty())
            {
                return f32::INFINITY;
            }
            cost += find_cost * self.sample.joint_chance(sequence.iter().copied());
            cost += VERIFY_COST * self.sample.chance_of_rarest(sequence);
        }
        cost
    }

    fn consider(&self, best: &mut Option<CostedSequences>, sequences: &[Sequence]) {
        let cost = self.cost(sequences, CONFIRM_COST);
        if cost < best.as_ref().map_or(f32::INFINITY, |best| best.cost) {
            let sequences = sequences.to_vec();
            *best = Some(CostedSequences { sequences, cost });
        }
    }

    pub fn best(&self, facts: SequenceFacts) -> Option<CostedSequences> {
        let mut best = facts.inner;
        self.consider(&mut best, &facts.prefixes);
        if facts.cover == Cover::Part {
            self.consider(&mut best, &facts.suffixes);
        }
        best
    }

    pub fn facts(&mut self, node: &'a Node, edges: Edges) -> SequenceFacts {
        match node {
            Node::Char(c) => self.char(*c),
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
            _ => SequenceFacts::empty(Cover::Exact),
        }
    }

    fn char(&self, c: Char) -> SequenceFacts {
        let spelling = byte_sets::spell(c, self.locale.encoding());
        let sequence = spelling.iter().map(|set| set.without(self.terminator));
        // The same byte inside a valid character is no match for a stray one.
        let cover = if c < INVALID {
            Cover::Exact
        } else {
            Cover::Whole
        };
        SequenceFacts::of(vec![sequence.collect()], cover)
    }

    fn is_one_byte(&self) -> bool {
        self.text_kind == TextKind::Ascii || self.locale.encoding() == Encoding::SingleByte
    }

    fn set(&self, set: &CharSet) -> SequenceFacts {
        let short = byte_sets::one_byte_chars(set, self.locale).without(self.terminator);
        if self.is_one_byte() {
            return SequenceFacts::of(vec![vec![short]], Cover::Exact);
        }
        let Some(chars) = set.beyond_ascii(MAX_SPELLED, self.locale) else {
            return SequenceFacts::of(vec![vec![short.union(ByteSet::HIGH)]], Cover::Part);
        };
        // One sequence for each length. It is exact if its bytes combine into no other character.
        let mut sequences: Vec<Sequence> =
            (1..=4).map(|len| vec![ByteSet::default(); len]).collect();
        sequences[0][0] = short;
        for &c in &chars {
            let spelling = byte_sets::spell(c, Encoding::Utf8);
            for (set, byte) in sequences[spelling.len() - 1].iter_mut().zip(spelling) {
                *set = set.union(byte);
            }
        }
        let varies_once = |own: &Sequence| own.iter().filter(|set| set.len() > 1).count() <= 1;
        let is_exact = sequences[0][0] == short && sequences.iter().all(varies_once);
        sequences.retain(|sequence| !sequence[0].is_empty());
        let cover = if is_exact { Cover::Exact } else { Cover::Whole };
        SequenceFacts::of(sequences, cover)
    }

    /// At an edge, an assertion is a demand on the byte beside the match. `inside` has the bytes
    /// that can be on its other side, if they are known.
    fn assertion(
        &self,
        assertion: Assertion,
        edges: Edges,
        inside: Option<ByteSet>,
    ) -> SequenceFacts {
        // Without a terminator, no byte stands for the edges of the text.
        if self.terminator.is_empty() {
            return SequenceFacts::empty(Cover::Whole);
        }
        let (outside, cover) = match assertion {
            Assertion::LineStart if edges.left => (ByteSet::default(), Cover::Exact),
            Assertion::LineEnd if edges.right => (ByteSet::default(), Cover::Exact),
            Assertion::Word(word, boundary) => {
                let outside = byte_sets::outside_words(word, self.locale);
                let others = outside.union(byte_sets::partial_bytes(self.locale.encoding()));
                let is_word_inside =
                    inside.is_some_and(|inside| inside.intersection(others).is_empty());
                let is_whole_demand = match boundary {
                    Boundary::NoneBefore if edges.left => true,
                    Boundary::NoneAfter if edges.right => true,
                    Boundary::Start if edges.left => is_word_inside,
                    Boundary::End if edges.right => is_word_inside,
                    Boundary::Either if is_word_inside => true,
                    _ => return SequenceFacts::empty(Cover::Whole),
                };
                match (self.is_one_byte(), is_whole_demand) {
                    (false, _) => (others, Cover::Whole),
                    (true, true) => (outside, Cover::Exact),
                    (true, false) => (outside, Cover::Whole),
                }
            }
            _ => return SequenceFacts::empty(Cover::Whole),
        };
        SequenceFacts::of(vec![vec![outside.union(self.terminator)]], cover)
    }

    fn concat(&mut self, items: &'a [Node], edges: Edges) -> SequenceFacts {
        let mut concatenation = Concatenation::new();
        for (index, item) in items.iter().enumerate() {
            let edges = edges.of_item(index, items.len());
            let facts = match item {
                Node::Assert(assertion) if edges.left => {
                    let is_flat = |next: &&Node| next.children().all(Node::is_one_char);
                    let next = items.get(1).filter(is_flat);
                    let next = next.map(|next| self.facts(next, Edges::NONE).prefixes);
                    let inside = next.and_then(|next| union(next.iter().map(|own| own.first())));
                    self.assertion(*assertion, edges, inside)
                }
                Node::Assert(assertion) if edges.right => {
                    let inside = union(concatenation.run.iter().map(|run| run.last()));
                    self.assertion(*assertion, edges, inside)
                }
                item => self.facts(item, edges),
            };
            concatenation.push(self, &facts);
        }
        concatenation.finish()
    }

    fn alternation(&mut self, branches: &'a [Node], edges: Edges) -> SequenceFacts {
        let mut all = SequenceFacts::of(Vec::new(), Cover::Exact);
        let mut inner = Some(Vec::new());
        for branch in branches {
            let facts = self.facts(branch, edges);
            all.prefixes.extend_from_slice(&facts.prefixes);
            all.suffixes.extend_from_slice(&facts.suffixes);
            all.cover = all.cover.min(facts.cover);
            inner = inner.zip(self.best(facts)).map(|(mut inner, best)| {
                inner.extend(best.sequences);
                inner
            });
        }
        if let Some(mut inner) = inner {
            dedup(&mut inner);
            self.consider(&mut all.inner, &inner);
        }
        dedup(&mut all.prefixes);
        dedup(&mut all.suffixes);
        if all.prefixes.len() > MAX_SEQUENCES || all.suffixes.len() > MAX_SEQUENCES {
            all.cover = Cover::Part;
            all.prefixes = shorten(all.prefixes, |sequence, len| sequence.truncate(len));
            all.suffixes = shorten(all.suffixes, |sequence, len| {
                drop(sequence.drain(..sequence.len().saturating_sub(len)))
            });
        }
        all
    }

    fn repeat(&mut self, repeat: &'a Repeat) -> SequenceFacts {
        let Repeat { min, max, .. } = *repeat;
        let body = self.facts(&repeat.body, Edges::NONE);
        if min == 0 {
            let is_optional = max == 1 && body.cover != Cover::Part;
            return if is_optional {
                SequenceFacts::of([body.prefixes, vec![Vec::new()]].concat(), body.cover)
            } else {
                SequenceFacts::empty(Cover::Part)
            };
        }
        let mut concatenation = Concatenation::new();
        let copies = min.min(MAX_REACH as u32);
        (0..copies).for_each(|_| concatenation.push(self, &body));
        let mut facts = concatenation.finish();
        if copies != max {
            facts.cover = Cover::Part;
        }
        facts
    }
}

/// Gathers the facts of a concatenation from those of its items.
struct Concatenation {
    /// The sequences that end where the next item starts.
    run: Vec<Sequence>,
    /// The first run, once it has ended.
    prefixes: Option<Vec<Sequence>>,
    inner: Option<CostedSequences>,
    cover: Cover,
}

impl Concatenation {
    fn new() -> Self {
        Self {
            run: vec![Vec::new()],
            prefixes: None,
            inner: None,
            cover: Cover::Exact,
        }
    }

    fn push(&mut self, extractor: &SequenceExtractor, item: &SequenceFacts) {
        let longest = |sequences: &[Sequence]| sequences.iter().map(Vec::len).max().unwrap_or(0);
        let ours = self.run.len();
        let theirs = item.prefixes.len();
        let fits = ours * theirs <= MAX_SEQUENCES.max(ours).max(theirs)
            && longest(&self.run) + longest(&item.prefixes) <= MAX_REACH;
        match &item.prefixes[..] {
            _ if !fits => extractor.consider(&mut self.inner, &item.prefixes),
            [only] => self.run.iter_mut().for_each(|run| run.extend(only)),
            prefixes => {
                // Fewer, shorter sequences may be the better filter.
                extractor.consider(&mut self.inner, &self.run);
                let longer =
                    |run: Sequence| prefixes.iter().map(move |own| [&run[..], own].concat());
                self.run = self.run.drain(..).flat_map(longer).collect();
            }
        }
        let best_cost = self.inner.as_ref().map_or(f32::INFINITY, |best| best.cost);
        if let Some(inner) = item.inner.as_ref().filter(|inner| inner.cost < best_cost) {
            self.inner = Some(inner.clone());
        }
        self.cover = self.cover.min(if fits { item.cover } else { Cover::Part });
        if !fits || item.cover == Cover::Part {
            extractor.consider(&mut self.inner, &self.run);
            let ended = std::mem::replace(&mut self.run, item.suffixes.clone());
            self.prefixes.get_or_insert(ended);
        }
    }

    fn finish(self) -> SequenceFacts {
        SequenceFacts {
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

fn dedup(sequences: &mut Vec<Sequence>) {
    sequences.sort_unstable();
    sequences.dedup();
}

/// Cuts sequences to a length at which few enough are different, or else to nothing.
fn shorten(mut sequences: Vec<Sequence>, cut: impl Fn(&mut Sequence, usize)) -> Vec<Sequence> {
    for len in [4, 3, 2, 1, 0] {
        if sequences.len() > MAX_SEQUENCES {
            sequences.iter_mut().for_each(|sequence| cut(sequence, len));
            dedup(&mut sequences);
        }
    }
    sequences
}
