//! How far a match can reach from a place inside it.
//!
//! A filter says where to look. This says how much text around that place must be read, which in a
//! long line is far less than the line: a match of `[A-Z][a-z]+ism` ends at the first byte that is
//! no letter.

use std::ops::RangeInclusive;

use super::byte_sets;
use crate::bytes::{FastMap, Span, find_near};
use crate::locale::{Char, Locale};
use crate::matcher::setup::Setup;
use crate::syntax::{Node, count_limit};

/// A match that can be longer than this counts as having no limit.
const MAX_LIMIT: usize = 16 << 10;
const MAX_LINE_ENDS: usize = 16;

type Lengths = RangeInclusive<usize>;

pub struct Reach {
    /// The bytes that a match can hold. `None` if those are nearly all.
    inside: Option<Box<[bool; 256]>>,
    /// The most bytes in a match, unless that is above `MAX_LIMIT`.
    pub longest: Option<usize>,
    /// Where matches cross lines and nothing else bounds them: the most line ends in one.
    line_ends: Option<usize>,
}

fn most_line_ends(node: &Node, setup: &Setup) -> usize {
    let inside = node.children().map(|child| most_line_ends(child, setup));
    match node {
        Node::Char(c) => usize::from(*c == u32::from(setup.terminator)),
        Node::Set(set) => usize::from(set.contains(setup.terminator.into(), setup.locale)),
        Node::Alt(_) => inside.max().unwrap_or(0),
        Node::Repeat(repeat) => inside.sum::<usize>().saturating_mul(repeat.max as usize),
        _ => inside.fold(0, usize::saturating_add),
    }
}

/// The least and the most bytes that a match of a regular tree has.
pub fn byte_lengths(node: &Node, locale: &Locale) -> Lengths {
    let len_of = |c: Char| locale.encoding().len_of(c);
    lengths_by(node, &|one| match one {
        Node::Char(c) => len_of(*c)..=len_of(*c),
        Node::Set(set) if let Some(ranges) = set.plain_ranges() => {
            let shortest = ranges.iter().map(|&(low, _)| len_of(low)).min();
            let longest = ranges.iter().map(|&(_, high)| len_of(high)).max();
            shortest.unwrap_or(1)..=longest.unwrap_or(1)
        }
        Node::Set(set) if byte_sets::has_longer_chars(set, locale) => 1..=4,
        _ => 1..=1,
    })
}

/// The same, given the lengths of each node that is one character.
pub fn lengths_by(node: &Node, of_char: &impl Fn(&Node) -> Lengths) -> Lengths {
    let inside = node.children().map(|child| lengths_by(child, of_char));
    let either = |a: Lengths, b: Lengths| *a.start().min(b.start())..=*a.end().max(b.end());
    let both = |a: Lengths, b: Lengths| {
        a.start().saturating_add(*b.start())..=a.end().saturating_add(*b.end())
    };
    match node {
        Node::Char(_) | Node::Set(_) => of_char(node),
        Node::Alt(_) => inside.reduce(either).unwrap_or(0..=0),
        Node::Repeat(repeat) => {
            let body = lengths_by(&repeat.body, of_char);
            let max = count_limit(repeat.max);
            body.start().saturating_mul(repeat.min as usize)..=body.end().saturating_mul(max)
        }
        _ => inside.fold(0..=0, both),
    }
}

impl Reach {
    pub fn of(tree: &Node, setup: &Setup) -> Self {
        let locale = setup.locale;
        let inside = byte_sets::held_bytes(tree, locale, &mut FastMap::default())
            .without(setup.barrier.into_iter().collect());
        let is_nearly_all = inside.contains(b' ') && inside.len() > 200;
        let longest = *byte_lengths(tree, locale).end();
        let is_unbounded = setup.barrier.is_none() && is_nearly_all && longest > MAX_LIMIT;
        let line_ends = is_unbounded.then(|| most_line_ends(tree, setup));
        Self {
            line_ends: line_ends.filter(|&count| count <= MAX_LINE_ENDS),
            inside: (!is_nearly_all).then(|| Box::new(inside.table())),
            longest: (longest <= MAX_LIMIT).then_some(longest),
        }
    }

    /// The start of a stretch that holds every match that touches the byte at `at`. It is not
    /// before `floor`.
    #[inline]
    pub fn start(&self, text: &[u8], at: usize, floor: usize, setup: &Setup) -> usize {
        // The byte may be any of the four of the character after the match.
        let earliest = self.longest.map_or(0, |len| at.saturating_sub(len + 3));
        let floor = earliest.max(floor).min(at);
        let before = &text[floor..at];
        let outside = match (&self.inside, self.line_ends) {
            (Some(inside), _) => before.iter().rposition(|&byte| !inside[usize::from(byte)]),
            (None, Some(count)) => memchr::memrchr_iter(setup.terminator, before).nth(count),
            (None, None) => setup.line_start(before, before.len()).checked_sub(1),
        };
        let mut start = floor + outside.map_or(0, |outside| outside + 1);
        while !setup.encoding.is_boundary(text, start) {
            start -= 1;
        }
        start
    }

    /// The end of such a stretch. No byte of `known` ends it, so those are not read again. Also
    /// returns the first place after `at` whose stretch may end later.
    #[inline]
    pub fn end(&self, text: &[u8], at: usize, known: &Span, setup: &Setup) -> (usize, usize) {
        if Some(text[at]) == setup.barrier {
            return (at, at + 1);
        }
        let last = setup.last_position(text);
        if let Some(count) = self.line_ends {
            let next_end = |at: usize| {
                let rest = text.get(at + 1..).unwrap_or_default();
                memchr::memchr(setup.terminator, rest).map_or(last, |len| at + 1 + len)
            };
            let first = next_end(at);
            return ((0..count).fold(first, |end, _| next_end(end)), first);
        }
        let ceiling = self.longest.map_or(last, |len| last.min(at + 1 + len));
        let from = (at + 1).max(known.end).min(ceiling);
        let after = &text[from..ceiling];
        let stop = match &self.inside {
            Some(inside) => after.iter().position(|&byte| !inside[usize::from(byte)]),
            None => setup.barrier.and_then(|barrier| find_near(after, barrier)),
        };
        let mut end = stop.map_or(ceiling, |len| from + len);
        let is_settled = stop.is_some() || ceiling == last;
        let resume = if is_settled { end.max(at + 1) } else { at + 1 };
        while !setup.encoding.is_boundary(text, end) {
            end += 1;
        }
        (end, resume)
    }
}
