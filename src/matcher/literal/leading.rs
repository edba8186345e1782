//! The text that every match of a pattern has at its start.
//!
//! ```text
//! (?<=id=)0x[0-9]+    `id=0x`, of which three bytes lie before the match
//! ```

use super::extract::{LiteralExtractor, Variety, row};
use crate::matcher::setup::Setup;
use crate::syntax::Node;

/// Each search reads the whole literal again, so a long one would make overlapping tries quadratic.
const MAX_BYTES: usize = 64;

pub struct LeadingLiteral {
    pub text: Vec<u8>,
    /// How many of its bytes lie before the match.
    pub lead: usize,
}

impl LeadingLiteral {
    pub fn of(pattern: &Node, setup: &Setup) -> Option<Self> {
        let mut extractor = LiteralExtractor::new(setup);
        // Returns whether all of the items were spelled.
        let mut spell = |items: &[&Node], text: &mut Vec<u8>| {
            let exact = (extractor.literal(items.iter().copied()))
                .take_while(|own| own.variety == Variety::One);
            let spelled = exact.inspect(|own| setup.encoding.encode(own.example, text));
            spelled.count() == items.len()
        };
        let items = row(pattern);
        let mut rest = &items[..];
        let mut text = Vec::new();
        while let [Node::Look(look), after @ ..] = rest
            && look.behind
            && !look.negated
            && text.is_empty()
        {
            if !spell(&row(&look.body), &mut text) {
                text.clear();
            }
            rest = after;
        }
        let lead = text.len();
        spell(rest, &mut text);
        text.truncate(lead.max(MAX_BYTES));
        (!text.is_empty()).then_some(Self { text, lead })
    }
}
