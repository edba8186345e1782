//! What the driver needs to know about the patterns.

use crate::syntax::{Assertion, Coverage, Dialect, Node, Options};

#[derive(Clone, Copy, Default)]
pub struct Summary {
    pub spells_nul: bool,
    pub spells_return: bool,
    /// One more character at the end of a line could spoil a match.
    pub minds_line_end: bool,
    /// Some line might be too much for the backtracker.
    pub may_overrun: bool,
}

impl Summary {
    /// What the text of the patterns shows, before any tree is added.
    pub fn of_text(patterns: &[u8], options: &Options) -> Self {
        Self {
            spells_nul: memchr::memchr(0, patterns).is_some(),
            spells_return: memchr::memchr(b'\r', patterns).is_some(),
            minds_line_end: options.coverage == Coverage::Line,
            may_overrun: false,
        }
    }

    pub fn add(&mut self, tree: &Node, options: &Options) {
        self.may_overrun |= !tree.is_regular();
        tree.visit(&mut |node| {
            // Only Perl's syntax has escapes for these.
            if options.dialect == Dialect::Perl {
                self.spells_nul |= node.spells(0);
                self.spells_return |= node.spells(b'\r'.into());
            }
            self.minds_line_end |= match node {
                Node::Assert(assertion) => {
                    matches!(assertion, Assertion::LineEnd | Assertion::BeforeNewline)
                }
                Node::Look(look) => look.negated && !look.behind,
                _ => false,
            };
        });
    }
}
