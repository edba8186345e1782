//! How long a line must be, for a tree that is anchored at both its ends.

use std::ops::RangeInclusive;

use super::reach::{byte_lengths, lengths_by};
use crate::matcher::setup::Setup;
use crate::syntax::{Assertion, Node};

#[derive(Clone)]
pub struct LineLengths {
    bytes: RangeInclusive<usize>,
    most_chars: usize,
}

impl LineLengths {
    /// `None` if the length of a line says too little.
    pub fn of(tree: &Node, setup: &Setup) -> Option<Self> {
        let [
            Node::Assert(Assertion::LineStart),
            ..,
            Node::Assert(Assertion::LineEnd),
        ] = tree.items()
        else {
            return None;
        };
        let chars = lengths_by(tree, &|_| 1..=1);
        let is_telling = *chars.end() < usize::MAX || *chars.start() > 1;
        (is_telling && setup.barrier.is_some()).then(|| Self {
            bytes: byte_lengths(tree, setup.locale),
            most_chars: *chars.end(),
        })
    }

    #[inline]
    pub fn admit(&self, line: &[u8]) -> bool {
        self.bytes.contains(&line.len()) && (line.len() <= self.most_chars || !line.is_ascii())
    }
}
