//! Asks the conditions of `--where` of the values in one line or record.

use super::reading::Complaint;
use crate::fields::{FieldCondition, Test, Value, compare_numbers, has_same_text};
use crate::message::message;
use crate::query::QuerySearcher;

/// How much of a value a warning quotes.
const MAX_QUOTED: usize = 40;

pub struct Judge<'j, 'q> {
    pub text: &'j [u8],
    pub searcher: &'j mut QuerySearcher<'q>,
    /// The first value that a comparison could not read.
    pub warning: Option<Complaint>,
}

impl Judge<'_, '_> {
    pub fn all_hold(
        &mut self,
        conditions: &[FieldCondition],
        values: &[Value],
    ) -> Result<bool, Complaint> {
        for (index, condition) in conditions.iter().enumerate() {
            let mut has_passed = false;
            for value in values.iter().filter(|value| value.name == index) {
                has_passed = has_passed || self.passes(condition, value)?;
            }
            if has_passed == (condition.test == Test::Unequal) {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// `!=` is asked as `=`.
    fn passes(
        &mut self,
        condition: &FieldCondition,
        Value { name, region }: &Value,
    ) -> Result<bool, Complaint> {
        let at = region.span.start;
        let value = &*region.escapes.text_of(&self.text[region.span.clone()]);
        match condition.test {
            Test::Equal | Test::Unequal => Ok(has_same_text(
                value,
                &condition.operand,
                self.searcher.ignores_case(),
            )),
            Test::Matches => self
                .searcher
                .value_matches(*name, value)
                .map_err(|overrun| Complaint::new(at, overrun.message())),
            test => {
                let order = compare_numbers(value, &condition.operand);
                if order.is_none()
                    && self.warning.is_none()
                    && !matches!(value.trim_ascii(), b"" | b"null")
                {
                    let shown = value
                        .iter()
                        .take(MAX_QUOTED)
                        .map(|&byte| if byte.is_ascii_control() { b'?' } else { byte });
                    let message = message!(
                        "warning: '{value}' in the field {name} is not a number",
                        value = Vec::from_iter(shown),
                        name = condition.name
                    );
                    self.warning = Some(Complaint::new(at, message));
                }
                Ok(order.is_some_and(|order| test.accepts(order)))
            }
        }
    }
}
