//! Finds the values of named fields in a line of JSON, of `key=value` pairs, or of a table.

mod condition;
mod json;
mod layout;
mod pairs;
mod table;
#[cfg(any(test, fuzzing))]
pub mod tests;

pub use condition::{FieldCondition, Test, compare_numbers, has_same_text};
pub use json::{MAX_NESTING, content, each_member};
pub use layout::{FieldLayout, FieldRules, Value};
pub use table::{MAX_ROW_BYTES, Separator, long_rows};
