//! Finds the runs of literal characters in a branch, any of which could be its key literal.

use crate::bytes::{FastMap, Span};
use crate::locale::{Case, Char, INVALID};
use crate::matcher::setup::Setup;
use crate::matcher::view::View;
use crate::syntax::{CharSet, Node};

/// The bytes in a key literal.
const SHORTEST: usize = 3;
const LONGEST: usize = 60;

/// A character that an item stands for.
#[derive(Clone, Copy)]
enum Literal {
    Exact(Char),
    /// In any case. This is the folded form.
    Caseless(Char),
}

/// Recognises the items that can be part of a key literal.
pub struct LiteralExtractor<'s> {
    setup: &'s Setup,
    can_fold: Option<bool>,
    caseless: FastMap<Vec<(Char, Char)>, Option<Char>>,
}

impl<'s> LiteralExtractor<'s> {
    pub fn new(setup: &'s Setup) -> Self {
        Self {
            setup,
            can_fold: None,
            caseless: FastMap::default(),
        }
    }

    #[inline(always)]
    fn literal(&mut self, item: &Node) -> Option<Literal> {
        match item {
            Node::Char(c) if *c != 0 && *c != Char::from(b'\n') && *c < INVALID => {
                Some(Literal::Exact(*c))
            }
            Node::Set(set) if set.case == Case::Exact => self.letter(set).map(Literal::Caseless),
            _ => None,
        }
    }

    /// The folded form of a letter, if `set` is just its cases.
    fn letter(&mut self, set: &CharSet) -> Option<Char> {
        let locale = self.setup.locale;
        let listed = set.listed()?;
        if let Some(&known) = self.caseless.get(&set.ranges) {
            return known;
        }
        let chars: Vec<Char> = listed.collect();
        let is_letter = chars.len() > 1
            && *self.can_fold.get_or_insert_with(|| View::can_fold(locale))
            && chars == Case::Locale.variants(locale, chars[0]);
        let letter = is_letter.then(|| Case::Locale.fold(locale, chars[0]));
        self.caseless.insert(set.ranges.clone(), letter);
        letter
    }

    /// Calls `each` on every run of literal items that could be a key literal, with its spelling.
    pub fn each_run(
        &mut self,
        items: &[Node],
        case: Case,
        spelling: &mut Vec<u8>,
        mut each: impl FnMut(Span, &[u8]),
    ) {
        let Setup {
            locale, encoding, ..
        } = *self.setup;
        let mut start = 0;
        // Folding can make a run shorter than `has_key` found it.
        let mut own_len = 0;
        spelling.clear();
        for at in 0..=items.len() {
            let literal = items.get(at).and_then(|item| self.literal(item));
            if literal.is_none() || spelling.len() >= LONGEST {
                if own_len >= SHORTEST {
                    each(start..at, spelling);
                }
                spelling.clear();
                own_len = 0;
                start = at + usize::from(literal.is_none());
            }
            match literal {
                Some(Literal::Exact(c) | Literal::Caseless(c)) => {
                    own_len += encoding.len_of(c);
                    encoding.encode(case.fold(locale, c), spelling);
                }
                None => {}
            }
        }
    }

    #[inline]
    pub fn is_caseless(&mut self, item: &Node) -> bool {
        matches!(self.literal(item), Some(Literal::Caseless(_)))
    }

    pub fn has_key(&mut self, branch: &Node) -> bool {
        let mut run = 0;
        branch.items().iter().any(|item| {
            run = match self.literal(item) {
                Some(Literal::Exact(c) | Literal::Caseless(c)) => {
                    run + self.setup.encoding.len_of(c)
                }
                None => 0,
            };
            run >= SHORTEST
        })
    }
}
