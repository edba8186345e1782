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
    /// In any case, or in only some. This is one of them.
    Caseless(Char),
    SomeCases(Char),
}

/// Recognises the items that can be part of a key literal.
pub struct LiteralExtractor<'s> {
    setup: &'s Setup,
    can_fold: Option<bool>,
    caseless: FastMap<Vec<(Char, Char)>, Option<Literal>>,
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
            Node::Set(set) if set.case == Case::Exact => self.letter(set),
            _ => None,
        }
    }

    /// `None` unless `set` is just cases of one letter.
    fn letter(&mut self, set: &CharSet) -> Option<Literal> {
        let locale = self.setup.locale;
        let listed = set.listed()?;
        if let Some(&known) = self.caseless.get(&set.ranges) {
            return known;
        }
        let chars: Vec<Char> = listed.collect();
        let can_fold =
            chars.len() > 1 && *self.can_fold.get_or_insert_with(|| View::can_fold(locale));
        let cases = if can_fold {
            self.setup.case_rule().variants(locale, chars[0])
        } else {
            Vec::new()
        };
        let letter = match can_fold && chars.iter().all(|c| cases.contains(c)) {
            true if cases.iter().all(|c| chars.contains(c)) => Some(Literal::Caseless(chars[0])),
            true => Some(Literal::SomeCases(chars[0])),
            false => None,
        };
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
                Some(Literal::Exact(c) | Literal::Caseless(c) | Literal::SomeCases(c)) => {
                    own_len += encoding.len_of(c);
                    encoding.encode(View::folded_char(c, case, locale), spelling);
                }
                None => {}
            }
        }
    }

    #[inline]
    pub fn is_caseless(&mut self, item: &Node) -> bool {
        matches!(
            self.literal(item),
            Some(Literal::Caseless(_) | Literal::SomeCases(_))
        )
    }

    /// Whether finding it in a folded text leaves open that the text has another of its cases.
    pub fn minds_case(&mut self, item: &Node) -> bool {
        match self.literal(item) {
            Some(Literal::Exact(c)) => {
                self.setup.case_rule().variants(self.setup.locale, c).len() > 1
            }
            other => matches!(other, Some(Literal::SomeCases(_))),
        }
    }

    pub fn case_rule(&self) -> Case {
        self.setup.case_rule()
    }

    pub fn has_key(&mut self, branch: &Node) -> bool {
        let mut run = 0;
        branch.items().iter().any(|item| {
            run = match self.literal(item) {
                Some(Literal::Exact(c) | Literal::Caseless(c) | Literal::SomeCases(c)) => {
                    run + self.setup.encoding.len_of(c)
                }
                None => 0,
            };
            run >= SHORTEST
        })
    }
}
