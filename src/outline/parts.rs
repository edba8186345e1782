//! The kinds of text that `--within` chooses among.

/// One kind of text in source code.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Part {
    Code,
    Comments,
    Strings,
    Definitions,
}

impl Part {
    pub const ALL: [Self; 4] = [Self::Code, Self::Comments, Self::Strings, Self::Definitions];

    pub fn name(self) -> &'static str {
        match self {
            Self::Code => "code",
            Self::Comments => "comments",
            Self::Strings => "strings",
            Self::Definitions => "definitions",
        }
    }
}

/// A set of those kinds.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Parts(u8);

impl Parts {
    pub fn of(part: Part) -> Self {
        Self::default().with(part)
    }

    pub fn with(self, part: Part) -> Self {
        Self(self.0 | 1 << part as u8)
    }

    pub fn has(self, part: Part) -> bool {
        self == self.with(part)
    }

    /// As `--within` takes them.
    pub fn names(self) -> String {
        Vec::from_iter(
            Part::ALL
                .into_iter()
                .filter(|&part| self.has(part))
                .map(Part::name),
        )
        .join(",")
    }
}
