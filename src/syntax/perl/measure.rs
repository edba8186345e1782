//! Works out the width of a part of a pattern, through the groups that it refers to.

use super::parser::Parser;
use super::width::Width;
use crate::syntax::{Node, Test, Verb};

impl Parser<'_> {
    pub(super) fn width(&self, node: &Node) -> Width {
        let of_group = |number: &u32| {
            let known = self.known.as_ref().unwrap_or(&self.groups);
            known.widths.get(number).copied().unwrap_or(Width::ANY)
        };
        match node {
            Node::Char(_) | Node::Set(_) => Width::exactly(1),
            Node::Concat(items) => {
                let reached = items
                    .iter()
                    .take_while(|item| **item != Node::Verb(Verb::Accept));
                reached
                    .map(|item| self.width(item))
                    .fold(Width::exactly(0), Width::then)
            }
            Node::Alt(branches) => Width::either(branches.iter().map(|branch| self.width(branch))),
            Node::Conditional(conditional) if conditional.test == Test::AnySet(Box::new([])) => {
                self.width(&conditional.no)
            }
            // PCRE2 counts only the branches that are written.
            Node::Conditional(conditional) if conditional.no == Node::Empty => {
                self.width(&conditional.yes)
            }
            Node::Conditional(conditional) => {
                self.width(&conditional.yes).or(self.width(&conditional.no))
            }
            Node::Repeat(repeat) => {
                let body = self.width(&repeat.body);
                let min = body.min.saturating_mul(repeat.min);
                Width::new(min, body.max.saturating_mul(repeat.max))
            }
            Node::Grapheme | Node::Byte => Width::ANY,
            Node::Group(_, body) | Node::Atomic(body) | Node::ScriptRun(body) => self.width(body),
            Node::Backref(numbers, _) => Width::either(numbers.iter().map(of_group)),
            Node::Call(number, _) => of_group(number),
            Node::Empty
            | Node::Assert(_)
            | Node::Look(_)
            | Node::Scan(..)
            | Node::Back { .. }
            | Node::Keep
            | Node::SearchStart
            | Node::MatchStart
            | Node::Verb(_) => Width::exactly(0),
        }
    }
}
