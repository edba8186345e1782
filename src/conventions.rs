//! Whose ways a search follows, where grep's and ripgrep's differ and no option decides.
//!
//! The larger differences have values of their own: `BinaryPolicy`, `LimitPolicy`, `BomPolicy` and
//! `Layout`.

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Conventions {
    #[default]
    Grep,
    Ripgrep,
}

impl Conventions {
    pub fn is_ripgrep(self) -> bool {
        self == Self::Ripgrep
    }

    /// Whether all text is UTF-8, so that decoded input needs no patterns of its own.
    pub fn ignores_locale(self) -> bool {
        self.is_ripgrep()
    }

    /// Whether a file that a glob chooses is taken though it is ignored, hidden or of another type,
    /// and one that a type or a negated ignore rule chooses is taken though it is hidden.
    pub fn lets_choices_override(self) -> bool {
        self.is_ripgrep()
    }

    /// Whether a link that loops or leads nowhere is an error, whatever its name.
    pub fn fails_on_bad_links(self) -> bool {
        self.is_ripgrep()
    }

    /// Whether a walk says nothing when it meets the file that the output goes to.
    pub fn passes_over_own_output(self) -> bool {
        self.is_ripgrep()
    }

    /// Whether it is an error if a search without operands finds no file.
    pub fn needs_a_file(self) -> bool {
        self.is_ripgrep()
    }

    /// Whether a reader that goes away ends a search with status 0, and not by a signal.
    pub fn outlives_reader(self) -> bool {
        self.is_ripgrep()
    }

    /// Whether the status of `--files-without-match` says that a name was printed, and not that a line
    /// was selected.
    pub fn succeeds_by_listing(self) -> bool {
        self.is_ripgrep()
    }
}
