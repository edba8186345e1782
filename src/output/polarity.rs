//! `-v`, and what follows from it.

/// Which lines are selected: those that match, or the others.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Polarity {
    #[default]
    Matching,
    Inverted,
}

impl Polarity {
    /// Whether a line that does or does not match is selected.
    pub fn selects(self, matches: bool) -> bool {
        matches == (self == Self::Matching)
    }

    /// Whether selected lines have matches. If not, only context has, and every line without a match
    /// must be counted and may be shown.
    pub fn selects_matches(self) -> bool {
        self.selects(true)
    }
}
