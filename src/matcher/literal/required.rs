//! The literals that a text must hold if a pattern matches in it, as an AND/OR tree.
//!
//! ```text
//! (kfree|vfree)\(.*dev_name    AND( OR("kfree", "vfree"), "(", "dev_name" )
//! [0-9]+|none                  nothing: the first alternative needs no literal
//! ```

use crate::locale::{Char, Encoding, Locale};
use crate::matcher::analysis::{self, FuzzyBranch};
use crate::matcher::setup::MatchKind;
use crate::syntax::{self, Node, Options, PatternList};

/// Of a longer list nothing is worked out, since asking would take as long as searching.
const MAX_LIST_BYTES: usize = 64 << 10;
/// A set of more characters than this is no part of a literal.
const MAX_CHARS: usize = 8;
/// `describe` names at most this many members of a list.
const MAX_DESCRIBED: usize = 8;

/// For each character of a literal, the few that it may be, as for a letter in either case.
pub type Literal = Vec<Vec<Char>>;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum RequiredLiterals {
    Nothing,
    Literal(Literal),
    And(Vec<Self>),
    /// With no members, no text has a match.
    Or(Vec<Self>),
}

impl RequiredLiterals {
    pub fn of_list(list: PatternList, options: &Options) -> Self {
        if list.text.len() > MAX_LIST_BYTES {
            return Self::Nothing;
        }
        Self::or(list.iter().map(|text| match syntax::parse(text, options) {
            Ok(pattern) if options.edits > 0 => {
                match FuzzyBranch::all_of(pattern.tree) {
                    Ok(branches) => {
                        Self::or(
                            branches.iter().map(|branch| {
                                Self::of(&branch.pieces(options.edits), options.locale)
                            }),
                        )
                    }
                    Err(_) => Self::Nothing,
                }
            }
            Ok(pattern) => Self::of_pattern(&pattern.tree, options.locale),
            Err(_) => Self::Nothing,
        }))
    }

    /// An irregular pattern is asked for no more than its regular superset is. So in a text that
    /// lacks the literals the backtracker sees no line, and cannot run past its limit.
    fn of_pattern(tree: &Node, locale: &Locale) -> Self {
        if tree.is_regular() {
            return Self::of(tree, locale);
        }
        Self::of(
            &analysis::widen(tree, MatchKind::LeftmostFirst).tree,
            locale,
        )
    }

    fn of(node: &Node, locale: &Locale) -> Self {
        let mut members = vec![Self::Literal(Literal::new())];
        add_sequence(node, locale, &mut members);
        Self::and(members)
    }

    pub fn and(members: impl IntoIterator<Item = Self>) -> Self {
        let is_needed = |member: &Self| match member {
            Self::Nothing => false,
            Self::Literal(literal) => !literal.is_empty(),
            Self::And(_) | Self::Or(_) => true,
        };
        let mut members: Vec<Self> = members.into_iter().filter(is_needed).collect();
        match members.len() {
            0 | 1 => members.pop().unwrap_or(Self::Nothing),
            _ => Self::And(members),
        }
    }

    pub fn or(members: impl IntoIterator<Item = Self>) -> Self {
        let mut members: Vec<Self> = members.into_iter().collect();
        match members.len() {
            _ if members.contains(&Self::Nothing) => Self::Nothing,
            1 => members.remove(0),
            _ => Self::Or(members),
        }
    }

    /// In words, for `--debug`.
    pub fn describe(&self, encoding: Encoding) -> String {
        let list = |members: &[Self], joint: &str| {
            let member = |member: &Self| match member {
                Self::And(_) | Self::Or(_) => format!("({})", member.describe(encoding)),
                _ => member.describe(encoding),
            };
            let mut words: Vec<String> = members.iter().take(MAX_DESCRIBED).map(member).collect();
            let more = members.len() - words.len();
            words.extend((more > 0).then(|| format!("{more} more")));
            words.join(joint)
        };
        match self {
            Self::Nothing => "nothing".into(),
            Self::Or(members) if members.is_empty() => "the impossible".into(),
            Self::And(members) => list(members, " and "),
            Self::Or(members) => list(members, " or "),
            Self::Literal(literal) => {
                let mut bytes = Vec::new();
                for chars in literal {
                    bytes.extend((chars.len() > 1).then_some(b'['));
                    chars.iter().for_each(|&c| encoding.encode(c, &mut bytes));
                    bytes.extend((chars.len() > 1).then_some(b']'));
                }
                format!("{:?}", String::from_utf8_lossy(&bytes))
            }
        }
    }
}

/// The characters that `node` may be, if it is one of a few.
fn few_chars(node: &Node, locale: &Locale) -> Option<Vec<Char>> {
    let set = match node {
        Node::Set(set) if !set.negated && set.members.is_empty() => set,
        _ => return node.listed_chars(),
    };
    let listed = set
        .ranges
        .iter()
        .flat_map(|&(low, high)| low..=high)
        .take(MAX_CHARS + 1);
    let chars: Vec<Char> = listed.flat_map(|c| set.case.variants(locale, c)).collect();
    (chars.len() <= MAX_CHARS).then_some(chars)
}

/// Adds what `node` needs to `members`, the last of which is the literal that is still growing.
fn add_sequence(node: &Node, locale: &Locale, members: &mut Vec<RequiredLiterals>) {
    if let Some(chars) = few_chars(node, locale)
        && let Some(RequiredLiterals::Literal(literal)) = members.last_mut()
    {
        return literal.push(chars);
    }
    let inside = match node {
        // These take no text, so a literal goes on across them.
        Node::Empty | Node::Assert(_) => return,
        Node::Concat(_) | Node::Group(..) => {
            return node
                .children()
                .for_each(|child| add_sequence(child, locale, members));
        }
        Node::Alt(branches) => RequiredLiterals::or(
            branches
                .iter()
                .map(|branch| RequiredLiterals::of(branch, locale)),
        ),
        Node::Repeat(repeat) if repeat.min > 0 => RequiredLiterals::of(&repeat.body, locale),

        _ => RequiredLiterals::Nothing,
    };
    members.extend([inside, RequiredLiterals::Literal(Literal::new())]);
}
