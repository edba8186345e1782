//! Spells a set of characters as its UTF-8 sequences, for text that is read as bytes.

use crate::locale::{Char, Encoding};
use crate::syntax::{CharSet, Node};

/// `chars` are in order.
pub fn spell(chars: impl Iterator<Item = Char>) -> Node {
    let encode = |c: Char| {
        let mut bytes = Vec::new();
        Encoding::Utf8.encode(c, &mut bytes);
        bytes
    };
    let chars = chars.filter(|&c| char::from_u32(c).is_some());
    let spellings: Vec<Vec<u8>> = chars.map(encode).collect();
    trie(&spellings, 0)
}

/// The bytes from `depth` on of sorted `spellings`, which agree before it. Bytes that have the same
/// continuations share a branch, so that `.` is nine branches and not a million.
fn trie(spellings: &[Vec<u8>], depth: usize) -> Node {
    if spellings.first().is_some_and(|first| first.len() == depth) {
        return Node::Empty;
    }
    let mut branches: Vec<(Vec<(Char, Char)>, Node)> = Vec::new();
    for alike in spellings.chunk_by(|one, other| one[depth] == other[depth]) {
        let byte = Char::from(alike[0][depth]);
        let rest = trie(alike, depth + 1);
        match branches.iter_mut().find(|(_, other)| *other == rest) {
            Some((ranges, _)) => match ranges.last_mut() {
                Some((_, high)) if *high + 1 == byte => *high = byte,
                _ => ranges.push((byte, byte)),
            },
            None => branches.push((vec![(byte, byte)], rest)),
        }
    }
    let branch = |(ranges, rest): (Vec<(Char, Char)>, Node)| {
        let first = match ranges[..] {
            [(low, high)] if low == high => Node::Char(low),
            _ => Node::set(CharSet::of(ranges)),
        };
        Node::flat_concat(vec![first, rest])
    };
    Node::alt(branches.into_iter().map(branch).collect())
}
