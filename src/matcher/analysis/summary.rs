//! What the driver needs to know about the patterns.

use crate::locale::{Char, Encoding, INVALID, Locale};
use crate::syntax::{Assertion, Coverage, Dialect, Mistake, Node, Options};

/// The bytes that only undecoded UTF-16 and UTF-32 are searched for.
const WIDE_BYTES: [u8; 3] = [0, 0xFE, 0xFF];

#[derive(Clone, Copy, Default)]
pub struct Summary {
    pub spells_nul: bool,
    pub spells_return: bool,
    pub spells_bom: bool,
    /// Some pattern has a `^`.
    pub has_line_start: bool,
    /// One more character at the end of a line could spoil a match.
    pub minds_line_end: bool,
    /// Some line might be too much for the backtracker.
    pub may_overrun: bool,
    /// A dot or a negated bracket could stop at an invalid byte.
    pub has_negation: bool,
    /// No pattern can match without a NUL or a byte of a UTF-16 BOM.
    pub seeks_wide_bytes: bool,
    /// A match can depend on more than one line, so an input must be searched whole.
    pub crosses_lines: bool,
    /// The likeliest reason why the patterns may not mean what they were meant to.
    pub mistake: Option<Mistake>,
}

impl Summary {
    /// What the text of the patterns shows, before any tree is added.
    pub fn of_text(patterns: &[u8], options: &Options) -> Self {
        Self {
            spells_nul: memchr::memchr(0, patterns).is_some(),
            spells_return: memchr::memchr(b'\r', patterns).is_some(),
            spells_bom: memchr::memmem::find(patterns, "\u{FEFF}".as_bytes()).is_some(),
            has_line_start: options.coverage == Coverage::Line,
            minds_line_end: options.coverage == Coverage::Line,
            seeks_wide_bytes: !patterns.is_empty(),
            ..Self::default()
        }
    }

    pub fn union(self, other: Self) -> Self {
        Self {
            spells_nul: self.spells_nul || other.spells_nul,
            spells_return: self.spells_return || other.spells_return,
            spells_bom: self.spells_bom || other.spells_bom,
            has_line_start: self.has_line_start || other.has_line_start,
            minds_line_end: self.minds_line_end || other.minds_line_end,
            may_overrun: self.may_overrun || other.may_overrun,
            has_negation: self.has_negation || other.has_negation,
            seeks_wide_bytes: self.seeks_wide_bytes || other.seeks_wide_bytes,
            crosses_lines: self.crosses_lines || other.crosses_lines,
            mistake: self.mistake.max(other.mistake),
        }
    }

    /// Adds plain strings, each on a line.
    pub fn add_strings(&mut self, strings: &[u8]) {
        let mut lines = strings.split_inclusive(|&byte| byte == b'\n');
        self.seeks_wide_bytes &=
            lines.all(|string| string.iter().any(|byte| WIDE_BYTES.contains(byte)));
    }

    pub fn add(&mut self, tree: &Node, options: &Options) {
        self.seeks_wide_bytes =
            self.seeks_wide_bytes && needs_wide_byte(tree, options.locale.encoding());
        let first_of_bom = match options.locale.encoding() {
            Encoding::Utf8 => 0xFEFF,
            Encoding::SingleByte => 0xEF,
        };
        tree.visit(&mut |node| {
            self.has_negation |= matches!(node, Node::Set(set) if set.negated);
            // The other syntaxes have no escapes for these.
            if matches!(options.dialect, Dialect::Perl | Dialect::Rust) {
                self.spells_nul |= node.spells(0);
                self.spells_return |= node.spells(b'\r'.into());
                self.spells_bom |= node.spells(first_of_bom);
            }
            self.has_line_start |= matches!(
                node,
                Node::Assert(Assertion::LineStart | Assertion::AfterNewline)
            );
            self.minds_line_end |= match node {
                Node::Assert(assertion) => {
                    matches!(assertion, Assertion::LineEnd | Assertion::BeforeNewline)
                }
                Node::Look(look) => look.negated && !look.behind,
                Node::Char(_) | Node::Set(_) if options.is_for_whole_input() => {
                    takes(node, b'\n', options.locale) && !takes(node, b'\r', options.locale)
                }
                _ => false,
            };
        });
    }
}

fn needs_wide_byte(node: &Node, encoding: Encoding) -> bool {
    let is_wide_byte = |c: Char| {
        let is_byte = c < encoding.one_byte_chars() || c >= INVALID;
        is_byte && WIDE_BYTES.contains(&(c as u8))
    };
    let is_wide = |&(low, high): &(Char, Char)| high - low <= 1 && (low..=high).all(is_wide_byte);
    let needs = |child: &Node| needs_wide_byte(child, encoding);
    match node {
        Node::Char(c) => is_wide_byte(*c),
        Node::Set(set) => !set.negated && set.members.is_empty() && set.ranges.iter().all(is_wide),
        Node::Alt(branches) => branches.iter().all(needs),
        Node::Repeat(repeat) => repeat.min > 0 && needs(&repeat.body),
        Node::Look(look) => !look.negated && needs(&look.body),
        Node::Concat(_) | Node::Group(..) | Node::Atomic(_) => node.children().any(needs),
        _ => false,
    }
}

/// Whether a tree that was parsed for whole texts can tell them from single lines.
pub fn crosses_lines(tree: &Node, locale: &Locale) -> bool {
    tree.any(&|node| match node {
        Node::Char(_) | Node::Set(_) => takes(node, b'\n', locale),
        Node::Assert(assertion) => matches!(assertion, Assertion::LineStart | Assertion::LineEnd),
        Node::SearchStart | Node::Grapheme | Node::Byte | Node::Verb(_) => true,
        _ => false,
    })
}

/// Whether `node` is one character that may be `ascii`.
pub fn takes(node: &Node, ascii: u8, locale: &Locale) -> bool {
    match node {
        Node::Char(c) => *c == Char::from(ascii),
        Node::Set(set) => set.contains(ascii.into(), locale),
        _ => false,
    }
}
