//! Patterns for the raw lines that could hold a match in a region. Only those lines are lexed or parsed.

use super::patterns::Patterns;
use crate::locale::Char;
use crate::matcher::RequiredLiterals;

/// One of some strings, each of which has a few choices for each character.
type Strings = Vec<Vec<Vec<Char>>>;

/// What the readers of regions add to the literals that the patterns need.
#[derive(Clone, Default)]
pub struct CandidateRule {
    /// Each is the value of some field in every selected line.
    pub values: Vec<Vec<u8>>,
    /// A line may spell its text with backslashes, or with doubled quotes.
    pub has_escapes: bool,
}

impl CandidateRule {
    /// Lists in Perl's syntax, each of which a line must match. The likely rarest comes first.
    pub fn patterns(&self, required: RequiredLiterals, is_utf8: bool) -> Vec<Patterns> {
        let ascii = |byte: &u8| {
            vec![if byte.is_ascii() {
                Char::from(*byte)
            } else {
                0
            }]
        };
        let values = self
            .values
            .iter()
            .map(|value| RequiredLiterals::Literal(value.iter().map(ascii).collect()));
        let mut each = Vec::from_iter(
            values
                .chain([required])
                .filter_map(|literals| self.strings(&literals, is_utf8)),
        );
        each.sort_by_key(|strings| std::cmp::Reverse(strings.iter().map(Vec::len).min()));
        each.into_iter().map(|strings| self.list(strings)).collect()
    }

    fn list(&self, strings: Strings) -> Patterns {
        let is_ascii = strings.iter().flatten().flatten().all(|&c| c < 0x80);
        let mut patterns = Patterns::default();
        for string in strings {
            patterns.text.extend(
                string
                    .iter()
                    .flat_map(|choices| spell(choices).into_bytes()),
            );
            patterns.text.push(b'\n');
        }
        // The characters that have shorter escapes are in none of the strings.
        if self.has_escapes {
            patterns.text.extend(
                if is_ascii {
                    "\\\\u00[2-7]\n"
                } else {
                    "\\\\u\n"
                }
                .bytes(),
            );
        }
        patterns
    }

    fn strings(&self, literals: &RequiredLiterals, is_utf8: bool) -> Option<Strings> {
        let is_raw = |&c: &Char| match char::from_u32(c) {
            Some('"' | '\\' | '/') => !self.has_escapes,
            Some(c) => !c.is_control() && (c.is_ascii() || is_utf8),
            None => false,
        };
        match literals {
            RequiredLiterals::Nothing => None,
            RequiredLiterals::Literal(literal) => {
                let pieces =
                    literal.split(|choices| choices.is_empty() || !choices.iter().all(is_raw));
                let longest = pieces.max_by_key(|piece| piece.len())?;
                (!longest.is_empty()).then(|| vec![longest.to_vec()])
            }
            RequiredLiterals::And(members) => {
                let each = members
                    .iter()
                    .filter_map(|member| self.strings(member, is_utf8));
                each.max_by_key(|strings| strings.iter().map(Vec::len).min())
            }
            RequiredLiterals::Or(members) => {
                let each = members.iter().map(|member| self.strings(member, is_utf8));
                each.collect::<Option<Vec<Strings>>>()
                    .map(|all| all.concat())
            }
        }
    }
}

fn spell(choices: &[Char]) -> String {
    let one = |c: char| {
        if c.is_ascii_punctuation() {
            format!("\\{c}")
        } else {
            c.to_string()
        }
    };
    let spelled = Vec::from_iter(choices.iter().filter_map(|&c| char::from_u32(c)).map(one));
    match &spelled[..] {
        [only] => only.clone(),
        _ => format!("(?:{})", spelled.join("|")),
    }
}
