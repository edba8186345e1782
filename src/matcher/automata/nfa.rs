//! A regular tree as a nondeterministic automaton.
//!
//! A step that takes a character always leads to the next step, so a set of steps advances by a
//! shift. Each node's steps are contiguous and are left through the step just after them.

use std::ops::RangeInclusive;
use std::sync::Arc;

use crate::bytes::FastMap;
use crate::locale::{Char, Locale};
use crate::matcher::analysis::{self, Order};
use crate::matcher::look_table::test_with_body;
use crate::syntax::{Assertion, CharSet, Node, Repeat, Side, UNBOUNDED, count_limit};

pub const MAX_EDITS: usize = 8;

#[derive(Clone, Copy, Debug)]
pub enum Atom {
    Char(Char),
    /// An index into `Nfa::sets`.
    Set(u32),
}

#[derive(Clone, Copy, Debug)]
pub enum Step {
    Take(Atom),
    /// Takes a character, or leaves for the given step. It can do all that the steps up to there
    /// can.
    TakeOrLeave(Atom, u32),
    /// Leads to both. Where order matters, the first is preferred.
    Split(u32, u32),
    Jump(u32),
    Assert(Assertion),
    Match,
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Direction {
    #[default]
    Forward,
    Reverse,
}

impl Direction {
    pub fn reverse_if(is_reverse: bool) -> Self {
        if is_reverse {
            Self::Reverse
        } else {
            Self::Forward
        }
    }
}

#[derive(Default)]
pub struct Nfa {
    pub steps: Vec<Step>,
    pub sets: Vec<Arc<CharSet>>,
    /// The literal characters, sorted.
    pub chars: Vec<Char>,
    /// What the assertions need to know.
    pub wants: Side,
    /// Of that, what they ask of the side that has been read.
    pub remembers: Side,
    pub has_assertions: bool,
    /// Some of them need an oracle.
    pub asks_about_bodies: bool,
    pub direction: Direction,
    /// A bit for each step that does something without taking a character.
    pub branching: Vec<u64>,
    /// A bit for each step that takes a character.
    pub taking: Vec<u64>,
    /// How many edits a match may have.
    pub edits: usize,
    /// The steps that take from so many to so many characters, and not one. Only a simulator can
    /// run those.
    pub counted: Vec<(u32, RangeInclusive<usize>)>,
}

/// Where a node's steps are, and those of its children if it holds a group.
pub struct Shape {
    pub start: u32,
    pub end: u32,
    pub kind: ShapeKind,
}

pub enum ShapeKind {
    Groupless,
    Group(u32, Box<Shape>),
    Concat(Vec<Shape>),
    Alt(Vec<Shape>),
    /// The last copy of the body may loop.
    Repeat {
        copies: Vec<Shape>,
        min: usize,
    },
}

impl Step {
    pub fn atom(self) -> Option<Atom> {
        match self {
            Self::Take(atom) | Self::TakeOrLeave(atom, _) => Some(atom),
            _ => None,
        }
    }

    /// The steps that this one, at `at`, leads to without taking a character.
    #[inline]
    pub fn successors(
        self,
        at: u32,
        holds: impl FnOnce(Assertion) -> bool,
    ) -> impl Iterator<Item = u32> {
        let (one, other) = match self {
            Self::Split(one, other) => (Some(one), Some(other)),
            Self::TakeOrLeave(_, to) | Self::Jump(to) => (Some(to), None),
            Self::Assert(assertion) => (holds(assertion).then_some(at + 1), None),
            Self::Take(_) | Self::Match => (None, None),
        };
        one.into_iter().chain(other)
    }
}

impl Nfa {
    /// For a regular tree without groups.
    pub fn of(tree: &Node, direction: Direction, order: Order) -> Self {
        let tree = prepare(tree, direction, order);
        Builder::new(direction, u32::MAX).build(&tree).0
    }

    /// Like `of`, but a repeat of one character that counts to `least` or beyond is a single step.
    pub fn with_counters(tree: &Node, direction: Direction, least: u32) -> Self {
        let tree = prepare(tree, direction, Order::Free);
        Builder::new(direction, least).build(&tree).0
    }

    pub fn with_edits(self, edits: usize) -> Self {
        Self { edits, ..self }
    }

    /// For a regular tree just as it is, with its groups.
    pub fn with_shape(tree: &Node) -> (Self, Shape) {
        Builder::new(Direction::Forward, u32::MAX).build(tree)
    }

    pub fn takes(&self, step: u32, c: Char, locale: &Locale) -> bool {
        let atom = self.steps[step as usize].atom();
        atom.is_some_and(|atom| match atom {
            Atom::Char(own) => own == c,
            Atom::Set(set) => self.sets[set as usize].contains(c, locale),
        })
    }
}

fn prepare(tree: &Node, direction: Direction, order: Order) -> Node {
    match direction {
        Direction::Forward => analysis::factor(tree, order),
        Direction::Reverse => analysis::factor(&analysis::reverse(tree), order),
    }
}

struct Builder<'n> {
    nfa: Nfa,
    set_indexes: FastMap<&'n CharSet, u32>,
    least_counted: u32,
}

impl<'n> Builder<'n> {
    fn new(direction: Direction, least_counted: u32) -> Self {
        let nfa = Nfa {
            remembers: Side::EDGE,
            direction,
            ..Nfa::default()
        };
        Self {
            nfa,
            set_indexes: FastMap::default(),
            least_counted,
        }
    }

    fn build(mut self, tree: &'n Node) -> (Nfa, Shape) {
        let shape = self.emit(tree);
        let mut nfa = self.nfa;
        nfa.steps.push(Step::Match);
        nfa.chars.sort_unstable();
        nfa.chars.dedup();
        let mask = |test: fn(&Step) -> bool| {
            let add = |bits: u64, step: &Step| bits << 1 | u64::from(test(step));
            let word = |steps: &[Step]| steps.iter().rfold(0, add);
            nfa.steps.chunks(64).map(word).collect()
        };
        nfa.branching = mask(|step| !matches!(step, Step::Take(_)));
        nfa.taking = mask(|step| step.atom().is_some());
        (nfa, shape)
    }

    fn here(&self) -> u32 {
        self.nfa.steps.len() as u32
    }

    /// Leaves room for a step whose target is not known yet.
    fn reserve(&mut self) -> u32 {
        self.nfa.steps.push(Step::Match);
        self.here() - 1
    }

    fn atom(&mut self, node: &'n Node) -> Option<Atom> {
        match node {
            Node::Char(c) => {
                self.nfa.chars.push(*c);
                Some(Atom::Char(*c))
            }
            Node::Set(set) => {
                let next = self.nfa.sets.len() as u32;
                let index = *self.set_indexes.entry(set).or_insert(next);
                self.nfa
                    .sets
                    .extend((index == next).then(|| Arc::clone(set)));
                Some(Atom::Set(index))
            }
            _ => None,
        }
    }

    fn emit(&mut self, node: &'n Node) -> Shape {
        let start = self.here();
        let kind = match node {
            Node::Assert(assertion) => {
                self.nfa.has_assertions = true;
                self.nfa.wants.0 |= assertion.wants().0;
                let is_forward = self.nfa.direction == Direction::Forward;
                let coming_only = match assertion {
                    Assertion::Look(test) if test.behind != is_forward => test.guard,
                    _ => Side::default(),
                };
                self.nfa.remembers.0 |= assertion.wants().0 & !coming_only.0;
                self.nfa.asks_about_bodies |= test_with_body(node).is_some();
                self.nfa.steps.push(Step::Assert(*assertion));
                ShapeKind::Groupless
            }
            Node::Group(number, body) => ShapeKind::Group(*number, Box::new(self.emit(body))),
            Node::Concat(items) => if_grouped(
                items.iter().map(|item| self.emit(item)).collect(),
                ShapeKind::Concat,
            ),
            Node::Alt(branches) => self.alternation(branches),
            Node::Repeat(repeat) => self.repeat(repeat),
            _ => {
                let atom = self.atom(node);
                debug_assert!(atom.is_some() || *node == Node::Empty, "{node:?}");
                self.nfa.steps.extend(atom.map(Step::Take));
                ShapeKind::Groupless
            }
        };
        let end = self.here();
        Shape { start, end, kind }
    }

    fn alternation(&mut self, branches: &'n [Node]) -> ShapeKind {
        let mut shapes = Vec::with_capacity(branches.len());
        for branch in &branches[..branches.len() - 1] {
            let split = self.reserve();
            shapes.push(self.emit(branch));
            self.reserve();
            self.nfa.steps[split as usize] = Step::Split(split + 1, self.here());
        }
        let last = self.emit(&branches[branches.len() - 1]);
        for shape in &shapes {
            self.nfa.steps[shape.end as usize] = Step::Jump(last.end);
        }
        shapes.push(last);
        if_grouped(shapes, ShapeKind::Alt)
    }

    fn repeat(&mut self, repeat: &'n Repeat) -> ShapeKind {
        let body = &repeat.body;
        let min = repeat.min;
        let max = repeat.max;
        let greedy = repeat.greedy;
        let split = |again: u32, exit: u32| {
            if greedy {
                Step::Split(again, exit)
            } else {
                Step::Split(exit, again)
            }
        };
        let count = if max == UNBOUNDED { min } else { max };
        if count >= self.least_counted
            && let Some(atom) = self.atom(body)
        {
            let start = self.here();
            let skip = (min == 0).then_some(Step::Split(start + 1, start + 2));
            self.nfa.steps.extend(skip);
            let counts = min.max(1) as usize..=count_limit(max);
            self.nfa.counted.push((self.here(), counts));
            self.nfa.steps.push(Step::Take(atom));
            return ShapeKind::Groupless;
        }
        if max != UNBOUNDED
            && greedy
            && let Some(atom) = self.atom(body)
        {
            let end = self.here() + max;
            self.nfa.steps.extend((0..min).map(|_| Step::Take(atom)));
            let optional = Step::TakeOrLeave(atom, end);
            self.nfa.steps.extend((min..max).map(|_| optional));
            return ShapeKind::Groupless;
        }
        let mut copies = Vec::new();
        let mut exits = Vec::new();
        let copy_count = if max == UNBOUNDED { min.max(1) } else { max };
        for copy in 0..copy_count {
            if copy >= min {
                exits.push(self.reserve());
            }
            copies.push(self.emit(body));
        }
        if let Some(last) = copies.last().filter(|_| max == UNBOUNDED) {
            self.nfa.steps.push(split(last.start, last.end + 1));
        }
        for exit in exits {
            self.nfa.steps[exit as usize] = split(exit + 1, self.here());
        }
        let min = min as usize;
        if_grouped(copies, |copies| ShapeKind::Repeat { copies, min })
    }
}

fn if_grouped(children: Vec<Shape>, kind: impl FnOnce(Vec<Shape>) -> ShapeKind) -> ShapeKind {
    let is_groupless = |child: &Shape| matches!(child.kind, ShapeKind::Groupless);
    if children.iter().all(is_groupless) {
        ShapeKind::Groupless
    } else {
        kind(children)
    }
}
