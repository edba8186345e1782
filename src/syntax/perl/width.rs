//! How many characters a part of a pattern can match, which says how far a look-behind goes back.

use crate::syntax::UNBOUNDED;

#[derive(Clone, Copy)]
pub struct Width {
    pub min: u32,
    pub max: u32,
}

impl Width {
    pub const ANY: Self = Self::new(0, UNBOUNDED);

    pub const fn new(min: u32, max: u32) -> Self {
        Self { min, max }
    }

    pub const fn exactly(count: u32) -> Self {
        Self::new(count, count)
    }

    pub fn or(self, other: Self) -> Self {
        Self::new(self.min.min(other.min), self.max.max(other.max))
    }

    pub fn either(widths: impl Iterator<Item = Self>) -> Self {
        widths.reduce(Self::or).unwrap_or(Self::ANY)
    }

    pub fn then(self, other: Self) -> Self {
        let min = self.min.saturating_add(other.min);
        Self::new(min, self.max.saturating_add(other.max))
    }
}
