//! The tree that every syntax is parsed into.

use std::cell::LazyCell;
use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use super::{Assertion, CharSet};
use crate::locale::{Case, Char, Locale};
use crate::message::{Message, message};

/// The `max` of a repeat that has none.
pub const UNBOUNDED: u32 = u32::MAX;

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub enum Node {
    #[default]
    Empty,
    Char(Char),
    Set(Arc<CharSet>),
    Assert(Assertion),
    Concat(Vec<Node>),
    Alt(Vec<Node>),
    Repeat(Box<Repeat>),
    /// A capturing group and its number. Group 0, where present, is the whole of a recursive
    /// pattern.
    Group(u32, Box<Node>),
    /// The text of the first of these groups that is set.
    Backref(Box<[u32]>, Case),
    Atomic(Box<Node>),
    Look(Box<Look>),
    /// Steps back so many characters. It starts each branch of a look-behind, whose rest must lead
    /// to where it began.
    Back {
        min: u32,
        max: u32,
    },
    /// `(*scs:...)`: the body must match at the start of the first of these groups that is set, in a
    /// line that ends where the group does.
    Scan(Box<[u32]>, Box<Node>),
    Conditional(Box<Conditional>),
    /// Runs the group of this number as a subroutine. Only the listed groups keep what it captures.
    Call(u32, Box<[u32]>),
    /// `\K`: the match is reported from here.
    Keep,
    /// `\G`: where the search for this match began.
    SearchStart,
    /// Where this match is reported from.
    MatchStart,
    /// `\C`: one byte, even of a longer character.
    Byte,
    /// What the body matches must all be of one script.
    ScriptRun(Box<Node>),
    /// `\X`: one extended grapheme cluster.
    Grapheme,
    Verb(Verb),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Repeat {
    pub body: Node,
    pub min: u32,
    pub max: u32,
    pub greedy: bool,
}

impl Repeat {
    /// The same repeat of another body.
    pub fn with_body(&self, body: Node) -> Node {
        Node::Repeat(Box::new(Self { body, ..*self }))
    }
}

/// A count of a repeat as a limit on a length.
pub fn count_limit(count: u32) -> usize {
    if count == UNBOUNDED {
        usize::MAX
    } else {
        count as usize
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Look {
    pub body: Node,
    pub behind: bool,
    pub negated: bool,
    /// As usual, the body is never backtracked into once it has matched.
    pub is_atomic: bool,
}

impl Look {
    pub fn ahead(body: Node) -> Self {
        Self {
            body,
            behind: false,
            negated: false,
            is_atomic: true,
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Conditional {
    pub test: Test,
    pub yes: Node,
    pub no: Node,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Test {
    /// One of these groups is set. With none listed it never holds, which is `(?(DEFINE)...)`.
    AnySet(Box<[u32]>),
    /// The innermost call is to this group, or to any.
    InCall(Option<u32>),
    Look(Look),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Verb {
    Accept,
    Commit,
    Prune,
    Skip,
    /// Skips to the latest mark of this number, if there is one.
    SkipTo(u32),
    Mark(Option<u32>),
    Then,
}

impl Node {
    pub fn set(set: CharSet) -> Self {
        Self::Set(Arc::new(set))
    }

    /// Matches nothing.
    pub fn fail() -> Self {
        Self::set(CharSet::default())
    }

    pub fn back(count: u32) -> Self {
        Self::Back {
            min: count,
            max: count,
        }
    }

    /// `c` in any of its cases.
    #[inline]
    pub fn literal(c: Char, case: Case, locale: &Locale) -> Self {
        if case == Case::Exact {
            return Self::Char(c);
        }
        match case.variants(locale, c).as_slice() {
            [_] => Self::Char(c),
            variants => Self::set(CharSet::of(variants.iter().map(|&c| (c, c)))),
        }
    }

    pub fn concat(mut items: Vec<Self>) -> Self {
        // Spare room adds up in a list of a million patterns.
        items.shrink_to_fit();
        if items.len() > 1 {
            Self::Concat(items)
        } else {
            items.pop().unwrap_or(Self::Empty)
        }
    }

    /// Like `concat`, but a concatenation among `items` gives its own items, so that its characters
    /// are neighbours of the others.
    pub fn flat_concat(items: Vec<Self>) -> Self {
        let is_nested = |item: &Self| matches!(item, Self::Concat(_) | Self::Empty);
        if !items.iter().any(is_nested) {
            return Self::concat(items);
        }
        let mut flat = Vec::with_capacity(items.len());
        for item in items {
            match item {
                Self::Concat(inner) => flat.extend(inner),
                Self::Empty => {}
                item => flat.push(item),
            }
        }
        Self::concat(flat)
    }

    pub fn alt(mut branches: Vec<Self>) -> Self {
        if branches.len() > 1 {
            Self::Alt(branches)
        } else {
            branches.pop().unwrap_or_else(Self::fail)
        }
    }

    pub fn repeat(body: Self, min: u32, max: u32) -> Self {
        Self::Repeat(Box::new(Repeat {
            body,
            min,
            max,
            greedy: true,
        }))
    }

    /// The items of a concatenation, or the node alone.
    pub fn items(&self) -> &[Self] {
        match self {
            Self::Concat(items) => items,
            Self::Empty => &[],
            _ => std::slice::from_ref(self),
        }
    }

    pub fn is_one_char(&self) -> bool {
        matches!(self, Self::Char(_) | Self::Set(_))
    }

    /// The characters that it may be, if it is one of a few that are listed, as for a letter in
    /// either case.
    pub fn listed_chars(&self) -> Option<Vec<Char>> {
        match self {
            Self::Char(c) => Some(vec![*c]),
            Self::Set(set) if set.case == Case::Exact => set.listed().map(Iterator::collect),
            _ => None,
        }
    }

    pub fn children(&self) -> impl Iterator<Item = &Self> {
        let (list, others): (&[Self], [Option<&Self>; 3]) = match self {
            Self::Concat(list) | Self::Alt(list) => (list, [None; 3]),
            Self::Group(_, body)
            | Self::Atomic(body)
            | Self::ScriptRun(body)
            | Self::Scan(_, body) => (&[], [Some(body), None, None]),
            Self::Repeat(repeat) => (&[], [Some(&repeat.body), None, None]),
            Self::Look(look) => (&[], [Some(&look.body), None, None]),
            Self::Conditional(conditional) => {
                let test = if let Test::Look(look) = &conditional.test {
                    Some(&look.body)
                } else {
                    None
                };
                (&[], [test, Some(&conditional.yes), Some(&conditional.no)])
            }
            _ => (&[], [None; 3]),
        };
        list.iter().chain(others.into_iter().flatten())
    }

    /// Calls `each` on this node and all below it, parents first.
    pub fn visit<'n>(&'n self, each: &mut impl FnMut(&'n Self)) {
        each(self);
        self.children().for_each(|child| {
            // Most nodes are characters, which need no call of their own.
            if child.is_one_char() {
                each(child);
            } else {
                child.visit(each);
            }
        });
    }

    pub fn any(&self, test: &impl Fn(&Self) -> bool) -> bool {
        test(self) || self.children().any(|child| child.any(test))
    }

    /// Whether a finite automaton can run it as it stands.
    pub fn is_regular(&self) -> bool {
        use Node::*;
        matches!(
            self,
            Empty | Char(_) | Set(_) | Assert(_) | Concat(_) | Alt(_) | Repeat(_) | Group(..)
        ) && self
            .children()
            .all(|child| child.is_one_char() || child.is_regular())
    }

    /// The first thing in the tree that is beyond finite automata, in a user's words.
    pub fn irregular_construct(&self) -> Option<Message> {
        Some(match self {
            Self::Backref(..) => message!("a back-reference"),
            Self::Atomic(_) => message!("an atomic group or possessive repeat"),
            Self::Look(_) | Self::Back { .. } | Self::Scan(..) => message!("look-around"),
            Self::Conditional(_) => message!("a conditional group"),
            Self::Call(..) => message!("recursion"),
            Self::Keep => Message::new(r"\K"),
            Self::SearchStart | Self::MatchStart => Message::new(r"\G"),
            Self::Byte => Message::new(r"\C"),
            Self::ScriptRun(_) => message!("a script run"),
            Self::Grapheme => Message::new(r"\X"),
            Self::Verb(_) => message!("a backtracking verb"),
            _ => return self.children().find_map(Self::irregular_construct),
        })
    }

    /// Whether it has no alternatives, repeats only single characters, and holds no group that
    /// covers just a part of it. The first parse that a greedy search can finish from is then the
    /// one that POSIX prefers.
    pub fn is_flat(&self) -> bool {
        match self {
            Self::Repeat(repeat) => repeat.body.is_one_char(),
            Self::Group(_, body) => body.is_flat(),
            Self::Concat(items) => items
                .iter()
                .all(|item| item.is_flat() && !matches!(item, Self::Group(..) | Self::Backref(..))),
            _ => self.children().next().is_none(),
        }
    }

    /// The body of the first group of each number.
    pub fn group_bodies(&self) -> BTreeMap<u32, &Self> {
        let mut bodies = BTreeMap::new();
        self.visit(&mut |node| {
            if let Self::Group(number, body) = node {
                bodies.entry(*number).or_insert(&**body);
            }
        });
        bodies
    }

    /// False only if every match holds a character.
    pub fn may_be_empty(&self) -> bool {
        match self {
            Self::Char(_) | Self::Set(_) | Self::Grapheme | Self::Byte => false,
            Self::Concat(items) => items.iter().all(Self::may_be_empty),
            Self::Alt(branches) => branches.iter().any(Self::may_be_empty),
            Self::Repeat(repeat) => repeat.min == 0 || repeat.body.may_be_empty(),
            Self::Group(_, body) | Self::Atomic(body) => body.may_be_empty(),
            _ => true,
        }
    }

    /// Whether it matches the empty string whatever stands around that.
    pub fn is_empty_anywhere(&self) -> bool {
        match self {
            Self::Empty | Self::Concat(_) | Self::Group(..) => {
                self.children().all(Self::is_empty_anywhere)
            }
            Self::Alt(branches) => branches.iter().any(Self::is_empty_anywhere),
            Self::Repeat(repeat) => repeat.min == 0 || repeat.body.is_empty_anywhere(),
            _ => false,
        }
    }

    /// Whether this node names `c` itself, alone or as an end of a range.
    pub fn spells(&self, c: Char) -> bool {
        match self {
            Self::Char(own) => *own == c,
            Self::Set(set) => {
                set.is_written && set.ranges.iter().any(|&(low, high)| low == c || high == c)
            }
            _ => false,
        }
    }

    /// Like `size`, with the copy that each called group gets.
    pub fn compiled_size(&self) -> u64 {
        let mut called = BTreeSet::new();
        self.visit(&mut |node| {
            if let Self::Call(number, _) = node {
                called.insert(number);
            }
        });
        let bodies = LazyCell::new(|| self.group_bodies());
        called.into_iter().fold(self.size(), |size, number| {
            size.saturating_add(bodies[number].size())
        })
    }

    /// About how many instructions it compiles to, with counted repeats written out.
    pub fn size(&self) -> u64 {
        let size = |child: &Self| if child.is_one_char() { 1 } else { child.size() };
        let inside = self.children().map(size).fold(0, u64::saturating_add);
        match self {
            Self::Repeat(repeat) => {
                let copies = if repeat.max == UNBOUNDED {
                    repeat.min
                } else {
                    repeat.max
                };
                inside
                    .saturating_mul(copies.max(1).into())
                    .saturating_add(1)
            }
            _ => inside.saturating_add(1),
        }
    }
}
