//! `--ignore-accents`: rewrites a tree, so that each letter matches itself with any accents or with none.
//!
//! ```text
//! né    [nñńňｎ...] marks*  [eéèêｅ...] marks*
//! ```

use std::collections::BTreeMap;
use std::ops::RangeInclusive;
use std::sync::LazyLock;

use unicode_normalization::UnicodeNormalization;

use super::tree::{Conditional, Look, Node, Test, UNBOUNDED};
use super::{Assertion, CharSet, Options};
use crate::locale::Char;

/// The blocks of Latin and Greek letters.
const LETTERS: [RangeInclusive<char>; 4] = [
    '\u{C0}'..='\u{24F}',
    '\u{370}'..='\u{3FF}',
    '\u{1E00}'..='\u{1FFF}',
    '\u{212A}'..='\u{212B}',
];
const FULL_WIDTH: RangeInclusive<char> = '\u{FF01}'..='\u{FF5E}';
/// The blocks of combining diacritical marks.
const MARKS: [(Char, Char); 4] = [
    (0x300, 0x36F),
    (0x1AB0, 0x1AFF),
    (0x1DC0, 0x1DFF),
    (0xFE20, 0xFE2F),
];
/// Unicode gives a letter with a stroke no decomposition. In Cyrillic only `ё` is commonly written without its mark.
const OTHER_FORMS: &str = "łŁŀĿøØđĐħĦŧŦƀɃƗɨƶƵǥǤıёЁ";
const THEIR_BASES: &str = "lLlLoOdDhHtTbBIizZgGiеЕ";

/// The character that each other one is a form of, and all forms of each such character.
struct Families {
    bases: BTreeMap<Char, Char>,
    forms: BTreeMap<Char, Vec<Char>>,
}

static FAMILIES: LazyLock<Families> = LazyLock::new(|| {
    let mut bases: BTreeMap<char, char> = OTHER_FORMS.chars().zip(THEIR_BASES.chars()).collect();
    for letter in LETTERS.into_iter().flatten() {
        if let Some(first) = letter
            .nfd()
            .next()
            .filter(|&first| first != letter && first.is_alphabetic())
        {
            bases.insert(letter, bases.get(&first).copied().unwrap_or(first));
        }
    }
    bases.extend(FULL_WIDTH.filter_map(|wide| Some((wide, wide.nfkd().next()?))));
    let mut forms: BTreeMap<Char, Vec<Char>> = BTreeMap::new();
    for (&form, &base) in &bases {
        forms
            .entry(base.into())
            .or_insert_with(|| vec![base.into()])
            .push(form.into());
    }
    Families {
        bases: bases
            .into_iter()
            .map(|(form, base)| (form.into(), base.into()))
            .collect(),
        forms,
    }
});

fn forms_of(c: Char) -> Option<&'static [Char]> {
    FAMILIES
        .forms
        .get(FAMILIES.bases.get(&c).unwrap_or(&c))
        .map(Vec::as_slice)
}

fn is_mark(c: Char) -> bool {
    MARKS.iter().any(|&(low, high)| (low..=high).contains(&c))
}

/// Whether marks after `c` are accents, and not part of the spelling.
fn takes_accents(c: Char) -> bool {
    let is_latin_or_greek =
        |c: char| c.is_ascii() || LETTERS.iter().any(|block| block.contains(&c));
    char::from_u32(c).is_some_and(|c| {
        c.is_alphabetic() && (is_latin_or_greek(c) || forms_of(c.into()).is_some())
    })
}

fn set_of(chars: impl IntoIterator<Item = Char>) -> CharSet {
    CharSet::of(chars.into_iter().map(|c| (c, c)))
}

fn mark() -> Node {
    Node::set(CharSet::of(MARKS))
}

pub fn ignore_accents(tree: &Node, options: &Options) -> Node {
    Rewriter {
        options,
        adds_marks: true,
    }
    .rewrite(tree)
}

#[derive(Clone, Copy)]
struct Rewriter<'r> {
    options: &'r Options<'r>,
    /// A look-behind must keep its width.
    adds_marks: bool,
}

impl Rewriter<'_> {
    fn rewrite(self, node: &Node) -> Node {
        let boxed = |body: &Node| Box::new(self.rewrite(body));
        match node {
            _ if let Some(chars) = node.listed_chars() => {
                self.one_of(&chars).unwrap_or_else(|| node.clone())
            }
            Node::Set(set) => self.any_of(set),
            Node::Concat(items) => self.row(items),
            Node::Alt(branches) => {
                Node::Alt(branches.iter().map(|branch| self.rewrite(branch)).collect())
            }
            // `.*` takes marks as it is.
            Node::Repeat(repeat)
                if repeat.max == UNBOUNDED
                    && repeat.min == 0
                    && let Node::Set(set) = &repeat.body
                    && self.has_marks(set) =>
            {
                repeat.with_body(Node::set(self.with_all_forms(set)))
            }
            Node::Repeat(repeat) => repeat.with_body(self.rewrite(&repeat.body)),
            Node::Group(number, body) => Node::Group(*number, boxed(body)),
            Node::Atomic(body) => Node::Atomic(boxed(body)),
            Node::ScriptRun(body) => Node::ScriptRun(boxed(body)),
            Node::Scan(groups, body) => Node::Scan(groups.clone(), boxed(body)),
            Node::Look(look) => Node::Look(Box::new(self.look(look))),
            Node::Conditional(conditional) => Node::Conditional(Box::new(Conditional {
                test: match &conditional.test {
                    Test::Look(look) => Test::Look(self.look(look)),
                    other => other.clone(),
                },
                yes: self.rewrite(&conditional.yes),
                no: self.rewrite(&conditional.no),
            })),
            _ => node.clone(),
        }
    }

    fn look(self, look: &Look) -> Look {
        let inner = Self {
            adds_marks: self.adds_marks && !look.behind,
            ..self
        };
        Look {
            body: inner.rewrite(&look.body),
            ..*look
        }
    }

    fn row(self, items: &[Node]) -> Node {
        let mut row = Vec::new();
        let mut follows_letter = false;
        for item in items {
            let chars = item.listed_chars().unwrap_or_default();
            if follows_letter && self.adds_marks && chars.iter().any(|&c| is_mark(c)) {
                continue;
            }
            // No word ends between a letter and its accent.
            if matches!(item, Node::Assert(Assertion::Word(..)))
                && !row.is_empty()
                && self.adds_marks
                && self.options.edits == 0
            {
                row.push(Node::Look(Box::new(Look {
                    negated: true,
                    ..Look::ahead(mark())
                })));
            }
            follows_letter = chars.iter().any(|&c| takes_accents(c));
            row.push(self.rewrite(item));
        }
        Node::flat_concat(row)
    }

    /// `None` if `chars` have no other forms.
    fn one_of(self, chars: &[Char]) -> Option<Node> {
        let forms = Vec::from_iter(chars.iter().filter_map(|&c| forms_of(c)).flatten().copied());
        let is_letter = chars.iter().any(|&c| takes_accents(c));
        (is_letter || !forms.is_empty())
            .then(|| self.with_marks(set_of(chars.iter().copied().chain(forms)), is_letter))
    }

    fn any_of(self, set: &CharSet) -> Node {
        let mut all = self.with_all_forms(set);
        let has_letter = FAMILIES
            .forms
            .keys()
            .any(|&c| takes_accents(c) && all.contains(c, self.options.locale));
        // In `cafe.` the dot must not take the accent of the `e`.
        if has_letter && self.adds_marks && self.has_marks(set) {
            all = all.intersection(CharSet::of(MARKS).negated_if(true));
        }
        self.with_marks(all, has_letter)
    }

    fn has_marks(self, set: &CharSet) -> bool {
        set.contains(MARKS[0].0, self.options.locale)
    }

    /// A negated set leaves out all forms of what it lists.
    fn with_all_forms(self, set: &CharSet) -> CharSet {
        let listed = set.clone().negated_if(set.negated);
        let is_listed = |c: &Char| listed.contains(*c, self.options.locale);
        let families = FAMILIES
            .forms
            .values()
            .filter(|forms| forms.iter().any(is_listed));
        let missing = Vec::from_iter(families.flatten().copied().filter(|c| !is_listed(c)));
        if missing.is_empty() {
            return set.clone();
        }
        listed.union(set_of(missing)).negated_if(set.negated)
    }

    fn with_marks(self, set: CharSet, is_letter: bool) -> Node {
        let marks = (is_letter && self.adds_marks).then(|| Node::repeat(mark(), 0, UNBOUNDED));
        Node::concat([Node::set(set)].into_iter().chain(marks).collect())
    }
}
