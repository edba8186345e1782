//! The settings that leave only parts of the inputs, or need the times of lines.

use std::sync::Arc;

use crate::fields::FieldRules;
use crate::outline::Parts;
use crate::time::{Calendar, Window};

/// What `--header` takes for the header.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Header {
    /// The header of a table, or else the first line.
    Usual,
    Lines(usize),
}

#[derive(Default)]
pub struct RegionRules {
    pub within: Option<Parts>,
    /// Set if any option needs the stamps of lines.
    pub calendar: Option<Arc<Calendar>>,
    pub window: Option<Window>,
    pub assumes_sorted: bool,
    /// The time of each selected line is needed, to merge or count by it.
    pub dates_selected: bool,
    pub fields: FieldRules,
    pub header: Option<Header>,
    pub only_changed_lines: bool,
    /// The text is to be edited, so all of it must have been read right.
    pub is_for_edits: bool,
}

impl RegionRules {
    /// Whether some lines may have no region.
    pub fn narrows(&self) -> bool {
        self.within.is_some()
            || self.window.is_some()
            || self.fields.is_used()
            || self.header.is_some()
            || self.only_changed_lines
    }
}
