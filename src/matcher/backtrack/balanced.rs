//! Recognises the usual use of recursion: brackets that nest, with other characters between them.
//!
//! ```text
//! \((?:[^()]++|(?R))*\)        (\[(?>[^][]|(?1))*\])        \{[^{}]*(?:(?R)[^{}]*)*\}
//! ```
//!
//! Such a group has at most one match from any place, and counting the depth finds it without a call.

use std::collections::BTreeMap;

use crate::locale::{Char, Locale};
use crate::syntax::{Node, UNBOUNDED};

pub struct Brackets<'n> {
    pub open: u8,
    pub close: u8,
    /// One character, which is no bracket.
    pub filler: &'n Node,
}

pub struct Recogniser<'r, 'n> {
    /// The body of each group of the pattern.
    pub bodies: &'r BTreeMap<u32, &'n Node>,
    /// Whether anything reads what a group captures.
    pub is_kept: &'r dyn Fn(u32) -> bool,
    pub locale: &'r Locale,
}

impl<'n> Recogniser<'_, 'n> {
    pub fn brackets(&self, node: &'n Node) -> Option<Brackets<'n>> {
        let [
            Node::Char(open @ ..0x80),
            inside @ ..,
            Node::Char(close @ ..0x80),
        ] = node.items()
        else {
            return None;
        };
        let filler = match inside {
            [mix] => self.filler_among_calls(mix, node)?,
            [first, rest] => self.filler_around_calls(first, rest, node)?,
            _ => return None,
        };
        let takes = |c: Char| match filler {
            Node::Set(set) => set.contains(c, self.locale),
            _ => *filler == Node::Char(c),
        };
        (open != close && !takes(*open) && !takes(*close)).then_some(Brackets {
            open: *open as u8,
            close: *close as u8,
            filler,
        })
    }

    /// For `(?:x+|(?R))*`, with the branches in either order.
    fn filler_among_calls(&self, mix: &'n Node, whole: &Node) -> Option<&'n Node> {
        let Node::Alt(branches) = self.body_of_repeat(mix, 0)? else {
            return None;
        };
        let run = match &branches[..] {
            [run, call] | [call, run] if self.calls(call, whole) => self.unwrap(run),
            _ => return None,
        };
        Some(self.body_of_repeat(run, 1).unwrap_or(run)).filter(|filler| filler.is_one_char())
    }

    /// For `x*(?:(?R)x*)*`.
    fn filler_around_calls(
        &self,
        first: &'n Node,
        rest: &'n Node,
        whole: &Node,
    ) -> Option<&'n Node> {
        let filler = self.body_of_repeat(first, 0)?;
        let [call, run] = self.body_of_repeat(rest, 0)?.items() else {
            return None;
        };
        let is_alike = self.calls(call, whole) && self.body_of_repeat(run, 0) == Some(filler);
        (is_alike && filler.is_one_char()).then_some(filler)
    }

    fn calls(&self, node: &'n Node, whole: &Node) -> bool {
        matches!(self.unwrap(node), Node::Call(group, returned)
            if returned.is_empty() && self.bodies.get(group) == Some(&whole))
    }

    /// What a greedy repeat takes `min` or more times.
    fn body_of_repeat(&self, node: &'n Node, min: u32) -> Option<&'n Node> {
        match self.unwrap(node) {
            Node::Repeat(repeat)
                if repeat.greedy && repeat.min == min && repeat.max == UNBOUNDED =>
            {
                Some(self.unwrap(&repeat.body))
            }
            _ => None,
        }
    }

    /// Since the next character always decides, being atomic changes nothing.
    fn unwrap(&self, node: &'n Node) -> &'n Node {
        match node {
            Node::Atomic(body) => self.unwrap(body),
            Node::Group(number, body) if !(self.is_kept)(*number) => self.unwrap(body),
            _ => node,
        }
    }
}
