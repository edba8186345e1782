//! A regular tree as a nondeterministic automaton.
//!
//! A step that takes a character always leads to the next step, so a set of steps advances by a shift.
//! Each node's steps are contiguous and are left through the step just after them.

use std::sync::Arc;

use super::hash::FastMap;
use crate::locale::{Char, Locale};
use crate::syntax::{Assertion, CharSet, Node, Repeat, Side, UNBOUNDED};

#[derive(Clone, Copy, Debug)]
pub enum Atom {
    Char(Char),
    /// An index into `Nfa::sets`.
    Set(u32),
}

#[derive(Clone, Copy, Debug)]
pub enum Step {
    Take(Atom),
    /// Takes a character, or leaves for the given step. It can do all that the steps up to there can.
    TakeOrLeave(Atom, u32),
    Split(u32, u32),
    Jump(u32),
    Assert(Assertion),
    Match,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Direction {
    Forward,
    Backward,
}

pub struct Nfa {
    pub steps: Vec<Step>,
    pub sets: Vec<Arc<CharSet>>,
    /// The literal characters, sorted.
    pub chars: Vec<Char>,
    /// What the assertions need to know.
    pub wants: Side,
    pub direction: Direction,
    /// A bit for each step that does something without taking a character.
    pub branching: Vec<u64>,
}

/// Where a node's steps are, and those of its children if it holds a group.
pub struct Shape {
    pub start: u32,
    pub end: u32,
    pub kind: Kind,
}

pub enum Kind {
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
    pub fn new(tree: &Node, direction: Direction) -> Self {
        Self::with_shape(tree, direction).0
    }

    pub fn with_shape(tree: &Node, direction: Direction) -> (Self, Shape) {
        let nfa = Self {
            steps: Vec::new(),
            sets: Vec::new(),
            chars: Vec::new(),
            wants: Side::default(),
            direction,
            branching: Vec::new(),
        };
        let mut builder = Builder {
            nfa,
            set_indexes: FastMap::default(),
        };
        let shape = builder.emit(tree);
        let mut nfa = builder.nfa;
        nfa.steps.push(Step::Match);
        nfa.chars.sort_unstable();
        nfa.chars.dedup();
        let mask = |steps: &[Step]| {
            steps.iter().rfold(0, |bits, step| {
                bits << 1 | u64::from(!matches!(step, Step::Take(_)))
            })
        };
        nfa.branching = nfa.steps.chunks(64).map(mask).collect();
        (nfa, shape)
    }

    pub fn takes(&self, step: u32, c: Char, locale: &Locale) -> bool {
        self.steps[step as usize]
            .atom()
            .is_some_and(|atom| match atom {
                Atom::Char(own) => own == c,
                Atom::Set(set) => self.sets[set as usize].contains(c, locale),
            })
    }

    /// Whether every match begins at the start of a line.
    pub fn is_anchored(&self) -> bool {
        let mut seen = vec![false; self.steps.len()];
        let mut pending = vec![0];
        while let Some(at) = pending.pop() {
            let step = self.steps[at as usize];
            if step.atom().is_some() || matches!(step, Step::Match) {
                return false;
            }
            let onward = step.successors(at, |assertion| assertion != Assertion::LineStart);
            pending.extend(onward.filter(|&to| !std::mem::replace(&mut seen[to as usize], true)));
        }
        true
    }
}

struct Builder<'n> {
    nfa: Nfa,
    set_indexes: FastMap<&'n CharSet, u32>,
}

impl<'n> Builder<'n> {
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
            Node::Set(set) => Some(Atom::Set(*self.set_indexes.entry(set).or_insert_with(
                || {
                    self.nfa.sets.push(Arc::clone(set));
                    self.nfa.sets.len() as u32 - 1
                },
            ))),
            _ => None,
        }
    }

    fn emit(&mut self, node: &'n Node) -> Shape {
        let start = self.here();
        let kind = match node {
            Node::Assert(assertion) => {
                self.nfa.wants.0 |= assertion.wants().0;
                self.nfa.steps.push(Step::Assert(*assertion));
                Kind::Groupless
            }
            Node::Group(number, body) => Kind::Group(*number, Box::new(self.emit(body))),
            Node::Concat(items) if self.nfa.direction == Direction::Backward => {
                items.iter().rev().for_each(|item| drop(self.emit(item)));
                Kind::Groupless
            }
            Node::Concat(items) => if_grouped(
                items.iter().map(|item| self.emit(item)).collect(),
                Kind::Concat,
            ),
            Node::Alt(branches) => self.alternation(branches),
            Node::Repeat(repeat) => self.repeat(repeat),
            _ => {
                let atom = self.atom(node);
                debug_assert!(
                    atom.is_some() || *node == Node::Empty,
                    "not regular: {node:?}"
                );
                self.nfa.steps.extend(atom.map(Step::Take));
                Kind::Groupless
            }
        };
        Shape {
            start,
            end: self.here(),
            kind,
        }
    }

    fn alternation(&mut self, branches: &'n [Node]) -> Kind {
        let mut shapes = Vec::with_capacity(branches.len());
        for branch in &branches[..branches.len() - 1] {
            let split = self.reserve();
            shapes.push(self.emit(branch));
            self.reserve();
            self.nfa.steps[split as usize] = Step::Split(split + 1, self.here());
        }
        let last = self.emit(&branches[branches.len() - 1]);
        shapes
            .iter()
            .for_each(|shape| self.nfa.steps[shape.end as usize] = Step::Jump(last.end));
        shapes.push(last);
        if_grouped(shapes, Kind::Alt)
    }

    fn repeat(
        &mut self,
        &Repeat {
            ref body, min, max, ..
        }: &'n Repeat,
    ) -> Kind {
        if max != UNBOUNDED
            && let Some(atom) = self.atom(body)
        {
            let end = self.here() + max;
            self.nfa.steps.extend((0..max).map(|copy| {
                if copy < min {
                    Step::Take(atom)
                } else {
                    Step::TakeOrLeave(atom, end)
                }
            }));
            return Kind::Groupless;
        }
        let (mut copies, mut exits) = (Vec::new(), Vec::new());
        for copy in 0..if max == UNBOUNDED { min.max(1) } else { max } {
            if copy >= min {
                exits.push(self.reserve());
            }
            copies.push(self.emit(body));
        }
        if let Some(last) = copies.last().filter(|_| max == UNBOUNDED) {
            self.nfa.steps.push(Step::Split(last.start, last.end + 1));
        }
        for exit in exits {
            self.nfa.steps[exit as usize] = Step::Split(exit + 1, self.here());
        }
        if_grouped(copies, |copies| Kind::Repeat {
            copies,
            min: min as usize,
        })
    }
}

fn if_grouped(children: Vec<Shape>, kind: impl FnOnce(Vec<Shape>) -> Kind) -> Kind {
    if children
        .iter()
        .all(|child| matches!(child.kind, Kind::Groupless))
    {
        Kind::Groupless
    } else {
        kind(children)
    }
}
