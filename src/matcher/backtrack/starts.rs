//! Skips the offsets in a line where no match can start.

use crate::bytes::ByteSet;
use crate::locale::{Encoding, Locale};
use crate::matcher::analysis::byte_sets;
use crate::matcher::setup::Setup;
use crate::syntax::{Assertion, Boundary, Node, Verb};

pub struct Starts {
    encoding: Encoding,
    /// The bytes that a match can start with, and those that can come before it.
    first: [bool; 256],
    before: [bool; 256],
    may_be_empty: bool,
    only_at_line_start: bool,
    only_after_newline: bool,
}

impl Starts {
    pub fn new(patterns: &[Node], setup: &Setup) -> Self {
        let locale = setup.locale;
        let mut first = ByteSet::default();
        let mut before = ByteSet::default();
        let mut may_be_empty = false;
        for pattern in patterns {
            let mut own = ByteSet::default();
            if add_first_bytes(pattern, locale, &mut own)
                || pattern.any(&|node| *node == Node::Verb(Verb::Accept))
            {
                own = ByteSet::ALL;
                may_be_empty = true;
            }
            // PCRE2 skips ahead of a leading verb only to a literal, and what `(*COMMIT)` cuts off
            // shows it.
            if starts_with_verb(pattern) && !is_one_letter(own) {
                own = ByteSet::ALL;
            }
            first = first.union(own);
            if before != ByteSet::ALL {
                before = before.union(bytes_before(pattern, own, locale));
            }
        }
        let only_at_line_start = before.is_empty();
        Self {
            encoding: locale.encoding(),
            only_after_newline: before == ByteSet::of(b'\n'),
            first: first.table(),
            before: before.table(),
            may_be_empty,
            only_at_line_start,
        }
    }

    /// Skips nothing but the insides of characters.
    #[cfg(any(test, fuzzing))]
    pub fn everywhere(encoding: Encoding) -> Self {
        Self {
            encoding,
            only_after_newline: false,
            first: [true; 256],
            before: [true; 256],
            may_be_empty: true,
            only_at_line_start: false,
        }
    }

    /// The first character boundary from `from` on where a match might start.
    #[inline(always)]
    pub fn next(&self, line: &[u8], mut from: usize) -> Option<usize> {
        loop {
            let start = self.next_offset(line, from)?;
            if self.encoding.is_boundary(line, start) {
                return Some(start);
            }
            from = start + 1;
        }
    }

    #[inline]
    fn next_offset(&self, line: &[u8], from: usize) -> Option<usize> {
        if from > line.len() || self.only_at_line_start {
            return (from == 0).then_some(0);
        }
        if self.only_after_newline && from > 0 {
            return memchr::memchr(b'\n', &line[from - 1..]).map(|found| from + found);
        }
        let mut may_follow = from == 0 || self.before[usize::from(line[from - 1])];
        for (at, &byte) in (from..).zip(&line[from..]) {
            if may_follow & self.first[usize::from(byte)] {
                return Some(at);
            }
            may_follow = self.before[usize::from(byte)];
        }
        self.may_be_empty.then_some(line.len())
    }
}

/// Returns whether the first byte may also come from what follows `node`.
fn add_first_bytes(node: &Node, locale: &Locale, bytes: &mut ByteSet) -> bool {
    let mut add = |child: &Node| add_first_bytes(child, locale, bytes);
    let (own, passes) = match node {
        Node::Char(c) => (byte_sets::spell(*c, locale.encoding())[0], false),
        Node::Set(set) => (byte_sets::first_bytes(set, locale), false),
        Node::Concat(items) => return items.iter().all(add),
        Node::Alt(branches) => return branches.iter().fold(false, |any, own| any | add(own)),
        Node::Repeat(repeat) => return add(&repeat.body) || repeat.min == 0,
        Node::Group(_, body) | Node::Atomic(body) | Node::ScriptRun(body) => return add(body),
        Node::Empty | Node::Assert(_) | Node::Look(_) | Node::Scan(..) => return true,
        Node::Keep | Node::SearchStart | Node::MatchStart | Node::Verb(_) => return true,
        Node::Backref(..) | Node::Back { .. } | Node::Conditional(_) => (ByteSet::ALL, true),
        Node::Call(..) | Node::Byte | Node::Grapheme => (ByteSet::ALL, true),
    };
    *bytes = bytes.union(own);
    passes
}

fn starts_with_verb(node: &Node) -> bool {
    match node {
        Node::Verb(_) => true,
        Node::Concat(items) => {
            let first = items.iter().find(|item| !matches!(item, Node::Assert(_)));
            first.is_some_and(starts_with_verb)
        }
        Node::Alt(_) | Node::Group(..) => node.children().any(starts_with_verb),
        _ => false,
    }
}

/// Whether `bytes` are one byte, or the two cases of one.
fn is_one_letter(bytes: ByteSet) -> bool {
    ByteSet::from_iter(bytes.bytes().map(|byte| byte.to_ascii_lowercase())).len() == 1
}

/// What can come before a match of `pattern` that starts with one of `first`.
fn bytes_before(pattern: &Node, first: ByteSet, locale: &Locale) -> ByteSet {
    match pattern {
        Node::Concat(_) | Node::Group(..) => (pattern.children().next())
            .map_or(ByteSet::ALL, |item| bytes_before(item, first, locale)),
        Node::Assert(Assertion::LineStart) => ByteSet::default(),
        Node::Assert(Assertion::AfterNewline) => ByteSet::of(b'\n'),
        &Node::Assert(Assertion::Word(word, boundary)) => {
            let outside = byte_sets::outside_words(word, locale)
                .union(byte_sets::partial_bytes(locale.encoding()));
            let starts_a_word =
                boundary == Boundary::Either && first.intersection(outside).is_empty();
            let is_start =
                starts_a_word || matches!(boundary, Boundary::Start | Boundary::NoneBefore);
            if is_start { outside } else { ByteSet::ALL }
        }
        _ => ByteSet::ALL,
    }
}
