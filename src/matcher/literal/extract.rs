//! Reads the literal at the start of a row of items. Required literals and key literals are made
//! of what this finds.
//!
//! ```text
//! k[mz][Aa]lloc.*    `k` and `lloc` have one spelling, `[Aa]` all its cases, and `[mz]` a few
//!                    characters; the literal ends at `.`
//! ```

use crate::bytes::FastMap;
use crate::locale::{Case, Char, Locale};
use crate::matcher::setup::Setup;
use crate::matcher::view::View;
use crate::syntax::{CharSet, Node};

/// A set of more characters than this is no part of a literal.
const MAX_CHARS: usize = 8;

/// Which characters one item of a literal may be.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Variety {
    One,
    /// Cases of one letter, which `View::fold` makes the same.
    AllCases,
    SomeCases,
    Few,
}

/// One item of a literal.
#[derive(Clone, Copy)]
pub struct LiteralChar {
    /// One of the characters that it may be.
    pub example: Char,
    pub variety: Variety,
}

pub struct LiteralExtractor<'s> {
    pub setup: &'s Setup,
    can_fold: Option<bool>,
    /// With `-i`, each letter of a long list is a set.
    sets: FastMap<CharSet, Option<LiteralChar>>,
}

impl<'s> LiteralExtractor<'s> {
    pub fn new(setup: &'s Setup) -> Self {
        Self {
            setup,
            can_fold: None,
            sets: FastMap::default(),
        }
    }

    /// The literal that `items` start with, which may be empty.
    #[inline]
    pub fn literal<'n>(
        &mut self,
        items: impl IntoIterator<Item = &'n Node>,
    ) -> impl Iterator<Item = LiteralChar> {
        items.into_iter().map_while(|item| match item {
            Node::Char(c) => Some(LiteralChar {
                example: *c,
                variety: Variety::One,
            }),
            Node::Set(set) if !set.negated && set.members.is_empty() => self.of_set(set),
            _ => None,
        })
    }

    fn of_set(&mut self, set: &CharSet) -> Option<LiteralChar> {
        if let Some(&known) = self.sets.get(set) {
            return known;
        }
        let chars = chars_of_set(set, self.setup.locale);
        let found = (1..=MAX_CHARS).contains(&chars.len()).then(|| LiteralChar {
            example: chars[0],
            variety: self.variety(&chars, set.case),
        });
        self.sets.insert(set.clone(), found);
        found
    }

    fn variety(&mut self, chars: &[Char], case: Case) -> Variety {
        let locale = self.setup.locale;
        if case != Case::Exact {
            return Variety::Few;
        } else if chars.len() == 1 {
            return Variety::One;
        }
        let cases = self.setup.case_rule().variants(locale, chars[0]);
        let is_one_letter = chars.iter().all(|c| cases.contains(c))
            && *self.can_fold.get_or_insert_with(|| View::can_fold(locale));
        if !is_one_letter {
            Variety::Few
        } else if cases.iter().all(|c| chars.contains(c)) {
            Variety::AllCases
        } else {
            Variety::SomeCases
        }
    }

    /// All the characters that an item of a literal may be.
    pub fn chars(&self, item: &Node) -> Vec<Char> {
        match item {
            Node::Char(c) => vec![*c],
            Node::Set(set) => chars_of_set(set, self.setup.locale),
            _ => Vec::new(),
        }
    }
}

/// The characters in the ranges of `set`. It stops once they are too many for a literal.
fn chars_of_set(set: &CharSet, locale: &Locale) -> Vec<Char> {
    let listed = set.ranges.iter().flat_map(|&(low, high)| low..=high);
    let listed = listed.take(MAX_CHARS + 1);
    listed.flat_map(|c| set.case.variants(locale, c)).collect()
}

/// The items that a match of `node` passes, in order, looking through groups. Plain assertions take
/// no text and are left out, so that a literal goes on across them.
pub fn row(node: &Node) -> Vec<&Node> {
    match node {
        Node::Concat(_) | Node::Group(..) => node.children().flat_map(row).collect(),
        Node::Empty | Node::Assert(_) | Node::Keep | Node::Back { .. } => Vec::new(),
        _ => vec![node],
    }
}
