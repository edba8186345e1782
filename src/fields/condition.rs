//! The conditions of `--where`.

use std::cmp::Ordering;

use crate::message::{Message, message};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Test {
    Equal,
    Unequal,
    Matches,
    Less,
    AtMost,
    Greater,
    AtLeast,
}

/// The longer of two that start alike comes first.
const OPERATORS: [(&str, Test); 7] = [
    ("!=", Test::Unequal),
    ("<=", Test::AtMost),
    (">=", Test::AtLeast),
    ("=", Test::Equal),
    ("~", Test::Matches),
    ("<", Test::Less),
    (">", Test::Greater),
];

impl Test {
    /// Whether a number that compares so with the operand passes.
    pub fn accepts(self, order: Ordering) -> bool {
        match self {
            Self::Less => order.is_lt(),
            Self::AtMost => order.is_le(),
            Self::Greater => order.is_gt(),
            Self::AtLeast => order.is_ge(),
            Self::Equal | Self::Unequal | Self::Matches => order.is_eq(),
        }
    }
}

#[derive(Clone)]
pub struct FieldCondition {
    pub name: Vec<u8>,
    pub test: Test,
    pub operand: Vec<u8>,
}

impl FieldCondition {
    pub fn parse(text: &[u8]) -> Result<Self, Message> {
        let at_offset = |at: usize| {
            let &(operator, test) = OPERATORS
                .iter()
                .find(|(operator, _)| text[at..].starts_with(operator.as_bytes()))?;
            Some(Self {
                name: text[..at].trim_ascii().to_vec(),
                test,
                operand: text[at + operator.len()..].to_vec(),
            })
        };
        let is_complete = |own: &Self| {
            let takes_text = matches!(own.test, Test::Equal | Test::Unequal | Test::Matches);
            !own.name.is_empty() && (takes_text || compare_numbers(&own.operand, b"0").is_some())
        };
        let condition = (0..text.len()).find_map(at_offset).filter(is_complete);
        condition.ok_or_else(|| message!("invalid condition '{text}' for --where; use a form such as level=error, 'path~^/api' or 'ms>=900'", text))
    }
}

/// `None` unless both are numbers. Whole ones are compared exactly, as identifiers need.
pub fn compare_numbers(left: &[u8], right: &[u8]) -> Option<Ordering> {
    // Digits with no zero before them compare by their number, and then as text.
    let is_natural =
        |text: &[u8]| matches!(text, [b'1'..=b'9', ..]) && text.iter().all(u8::is_ascii_digit);
    if is_natural(left) && is_natural(right) {
        return Some(
            left.len()
                .cmp(&right.len())
                .then_with(|| left.iter().cmp(right)),
        );
    }
    let left = str::from_utf8(left.trim_ascii()).ok()?;
    let right = str::from_utf8(right.trim_ascii()).ok()?;
    if let (Ok(left), Ok(right)) = (left.parse::<i128>(), right.parse::<i128>()) {
        return Some(left.cmp(&right));
    }
    let real = |text: &str| text.parse::<f64>().ok().filter(|number| number.is_finite());
    real(left)?.partial_cmp(&real(right)?)
}

pub fn has_same_text(left: &[u8], right: &[u8], ignores_case: bool) -> bool {
    match (ignores_case, left.is_ascii() && right.is_ascii()) {
        (false, _) => left == right,
        (true, false)
            if let (Ok(left), Ok(right)) = (str::from_utf8(left), str::from_utf8(right)) =>
        {
            left.to_lowercase() == right.to_lowercase()
        }
        (true, _) => left.eq_ignore_ascii_case(right),
    }
}
