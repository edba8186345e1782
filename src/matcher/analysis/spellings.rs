//! Joins branches that spell out what a bracket would say, so that both cost the same.

use crate::bytes::FastMap;
use crate::locale::{Case, Char, Locale};
use crate::syntax::{CharSet, Node};

/// Joins those that write out the cases of one string: `ab|aB|Ab|AB` is `[Aa][Bb]`. Their order is
/// lost.
pub fn join_spellings(branches: &mut Vec<Node>, locale: &Locale) {
    let folded = |item: &Node| match item {
        Node::Char(c) => Node::Char(Case::Locale.fold(locale, *c)),
        other => other.clone(),
    };
    // At least half the spellings of a family have a capital. With fewer there is little to join.
    let is_capital = |item: &Node| matches!(item, Node::Char(c) if locale.is_capital(*c));
    let has_capital = |branch: &&Node| branch.items().iter().any(is_capital);
    if 2 * branches.iter().filter(has_capital).count() < branches.len() {
        return;
    }
    let mut families: Vec<Vec<Node>> = Vec::new();
    let mut by_folded: FastMap<Vec<Node>, usize> = FastMap::default();
    for branch in branches.drain(..) {
        let key = branch.items().iter().map(folded).collect();
        let index = *by_folded.entry(key).or_insert(families.len());
        families.resize(families.len().max(index + 1), Vec::new());
        let is_same = |other: &Node| other.items() == branch.items();
        if !families[index].iter().any(is_same) {
            families[index].push(branch);
        }
    }
    for family in families {
        match join(&family) {
            Some(joined) => branches.push(joined),
            None => branches.extend(family),
        }
    }
}

/// `None` unless the different spellings of `family` have every combination of their cases.
fn join(family: &[Node]) -> Option<Node> {
    let [first, _, ..] = family else { return None };
    let mut combinations: usize = 1;
    let mut items = Vec::new();
    for (index, item) in first.items().iter().enumerate() {
        let char_of = |branch: &Node| match branch.items()[index] {
            Node::Char(c) => Some(c),
            _ => None,
        };
        let mut chars: Vec<Char> = family.iter().filter_map(char_of).collect();
        chars.sort_unstable();
        chars.dedup();
        combinations = combinations.saturating_mul(chars.len().max(1));
        items.push(match chars[..] {
            [] | [_] => item.clone(),
            _ => Node::set(CharSet::of(chars.iter().map(|&c| (c, c)))),
        });
    }
    (combinations == family.len()).then(|| Node::concat(items))
}
