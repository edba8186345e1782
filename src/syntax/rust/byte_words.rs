//! Unicode's word boundaries, for text that is read as bytes. One byte says too little about its
//! character, so each boundary becomes look-around for whole UTF-8 sequences.

use std::sync::LazyLock;

use super::bytes;
use crate::locale::Locale;
use crate::syntax::{Assertion, Boundary, Look, Node};

static WORD: LazyLock<Node> = LazyLock::new(|| characters(true));
static NOT_WORD: LazyLock<Node> = LazyLock::new(|| characters(false));

#[derive(Clone, Copy, PartialEq, Eq)]
enum Side {
    Before,
    After,
}

fn characters(are_words: bool) -> Node {
    let all = 0..=char::MAX.into();
    bytes::spell(all.filter(|&c| Locale::unicode().is_word(c) == are_words))
}

/// Whether one of `characters` stands on this `side`.
fn look(characters: &Node, side: Side, negated: bool) -> Node {
    let behind = side == Side::Before;
    let body = match side {
        Side::Before => Node::Concat(vec![Node::Back { min: 1, max: 4 }, characters.clone()]),
        Side::After => characters.clone(),
    };
    Node::Look(Box::new(Look {
        behind,
        negated,
        ..Look::ahead(body)
    }))
}

/// As in a text of characters, an invalid byte is not known to be outside a word.
fn surely_no_word(side: Side) -> Node {
    let edge = match side {
        Side::Before => Assertion::LineStart,
        Side::After => Assertion::LineEnd,
    };
    Node::Alt(vec![Node::Assert(edge), look(&NOT_WORD, side, false)])
}

pub fn boundary(kind: Boundary) -> Node {
    let word = |side: Side| look(&WORD, side, false);
    let no_word = |side: Side| look(&WORD, side, true);
    match kind {
        Boundary::Start => Node::Concat(vec![no_word(Side::Before), word(Side::After)]),
        Boundary::End => Node::Concat(vec![word(Side::Before), no_word(Side::After)]),
        Boundary::Either => Node::Alt(vec![boundary(Boundary::Start), boundary(Boundary::End)]),
        Boundary::NoneBefore => surely_no_word(Side::Before),
        Boundary::NoneAfter => surely_no_word(Side::After),
        Boundary::Neither => Node::Alt(vec![
            Node::Concat(vec![word(Side::Before), word(Side::After)]),
            Node::Concat(vec![
                surely_no_word(Side::Before),
                surely_no_word(Side::After),
            ]),
        ]),
    }
}
