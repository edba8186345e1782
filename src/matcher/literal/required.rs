//! The literals that a text must hold if a pattern matches in it, as an AND/OR tree.
//!
//! ```text
//! (kfree|vfree)\(.*dev_name    AND( OR("kfree", "vfree"), "(", "dev_name" )
//! [0-9]+|none                  nothing: the first alternative needs no literal
//! ```

use super::extract::{LiteralExtractor, row};
use crate::locale::{Char, Encoding};
use crate::matcher::analysis::{self, FuzzyBranch};
use crate::matcher::setup::{MatchKind, Setup};
use crate::syntax::{self, Node, Options, PatternList};

/// Of a longer list nothing is worked out, since asking would take as long as searching.
const MAX_LIST_BYTES: usize = 64 << 10;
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
    pub fn of_list(list: PatternList, options: &Options, setup: &Setup) -> Self {
        if list.text.len() > MAX_LIST_BYTES {
            return Self::Nothing;
        }
        let mut extractor = LiteralExtractor::new(setup);
        Self::or(list.iter().map(|text| match syntax::parse(text, options) {
            Ok(pattern) => Self::of_pattern(pattern.tree, options.edits, &mut extractor),
            Err(_) => Self::Nothing,
        }))
    }

    pub fn of_pattern(tree: Node, edits: usize, extractor: &mut LiteralExtractor) -> Self {
        if edits > 0 {
            let Ok(branches) = FuzzyBranch::all_of(tree) else {
                return Self::Nothing;
            };
            let pieces = branches.iter().map(|branch| branch.pieces(edits));
            Self::or(pieces.map(|pieces| Self::of(&pieces, extractor)))
        } else if tree.is_regular() {
            Self::of(&tree, extractor)
        } else {
            // An irregular pattern is asked for no more than its regular superset is. So in a text that
            // lacks the literals the backtracker sees no line, and cannot run past its limit.
            let superset = analysis::widen(&tree, MatchKind::LeftmostFirst);
            Self::of(&superset, extractor)
        }
    }

    fn of(node: &Node, extractor: &mut LiteralExtractor) -> Self {
        let items = row(node);
        let mut rest = &items[..];
        let mut members = Vec::new();
        while let Some(first) = rest.first() {
            let len = extractor.literal(rest.iter().copied()).count();
            members.push(match first {
                _ if len > 0 => {
                    Self::Literal(rest[..len].iter().map(|it| extractor.chars(it)).collect())
                }
                Node::Alt(branches) => {
                    Self::or(branches.iter().map(|branch| Self::of(branch, extractor)))
                }
                Node::Repeat(repeat) if repeat.min > 0 => Self::of(&repeat.body, extractor),
                _ => Self::Nothing,
            });
            rest = &rest[len.max(1)..];
        }
        Self::and(members)
    }

    pub fn and(members: impl IntoIterator<Item = Self>) -> Self {
        let is_needed = |member: &Self| *member != Self::Nothing;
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

    /// The longest string that any match holds, which may be empty.
    pub fn longest_string(&self) -> Vec<Char> {
        let strings = match self {
            Self::Literal(all) => {
                Vec::from_iter(all.split(|own| own.len() != 1).map(<[_]>::concat))
            }
            Self::And(members) => members.iter().map(Self::longest_string).collect(),
            Self::Nothing | Self::Or(_) => Vec::new(),
        };
        strings.into_iter().max_by_key(Vec::len).unwrap_or_default()
    }

    /// The same for a text that is read byte by byte, where the patterns took it for UTF-8.
    pub fn in_bytes(self) -> Self {
        let all = |members: Vec<Self>| members.into_iter().map(Self::in_bytes);
        let spell = |chars: &Vec<Char>| match chars[..] {
            [c] => {
                let mut bytes = Vec::new();
                Encoding::Utf8.encode(c, &mut bytes);
                bytes.into_iter().map(|byte| vec![byte.into()]).collect()
            }
            _ => vec![chars.clone()],
        };
        // Such as `k`, `K` and the Kelvin sign, whose lengths differ.
        let is_gap = |chars: &Vec<Char>| chars.len() > 1 && chars.iter().any(|&c| c >= 0x80);
        match self {
            Self::Nothing => self,
            Self::And(members) => Self::and(all(members)),
            Self::Or(members) => Self::or(all(members)),
            Self::Literal(literal) => {
                let pieces = literal.split(is_gap).filter(|piece| !piece.is_empty());
                Self::and(pieces.map(|piece| Self::Literal(piece.iter().flat_map(spell).collect())))
            }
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
