//! The parts of the matcher that only make it quicker. Each has a switch, so that tests can show
//! that it changes no result, and a benchmark that it is worth its code.

macro_rules! accelerators {
    ($($(#[$doc:meta])* $variant:ident = $name:literal,)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Accelerator {
            $($(#[$doc])* $variant,)*
        }

        impl Accelerator {
            pub const ALL: &[Self] = &[$(Self::$variant,)*];

            pub fn name(self) -> &'static str {
                match self {
                    $(Self::$variant => $name,)*
                }
            }
        }
    };
}

accelerators! {
    /// A vector search for byte sequences that every match holds.
    Prefilters = "prefilters",
    /// Such sequences that hold only where the text is ASCII.
    AsciiPrefilters = "ascii-prefilters",
    /// An anchored DFA from each place where a prefilter finds a match's first bytes.
    PrefixTries = "prefix-tries",
    /// A vector search for a long run of one class.
    ClassRuns = "class-runs",
    /// Where matches cover the text, each position is tried without first marking the starts.
    DenseTries = "dense-tries",
    HashedLiterals = "hashed-literals",
    HashedStrings = "hashed-strings",
    /// One pass for hashed strings of all lengths.
    ShiftOr = "shift-or",
    /// A trie for hashed strings that start nearly everywhere.
    StringTrie = "string-trie",
    /// A second thread probes half of a huge line.
    SharedLines = "shared-lines",
    /// Recursion over nested brackets counts their depth instead.
    CountedBrackets = "counted-brackets",
    /// The backtracker leaves out the choices and starts that are sure to fail.
    DecidedChoices = "decided-choices",
    /// A DFA at eight places at once.
    Lanes = "lanes",
    /// `memchr` over the text on which a state loops.
    LoopSkipping = "loop-skipping",
    /// Where look-around is confirmed from each mark, prefixes that nearly always match are marked untried.
    UntriedPrefixes = "untried-prefixes",
    /// A DFA that reads the other way may challenge the natural one.
    OppositeDfa = "opposite-dfa",
    /// A DFA with too many states is split between its alternatives.
    Sharding = "sharding",
    /// Or else its NFA is simulated with bit sets,
    Simulation = "simulation",
    /// in which a long repeat is a counter.
    Counters = "counters",
    /// `ab|aB|Ab|AB` becomes `[aA][bB]`.
    JoinedSpellings = "joined-spellings",
    /// What cannot change whether a pattern matches is cut from its ends.
    Trimming = "trimming",
    /// Where all matches are equally long, no DFA seeks the end.
    FixedLength = "fixed-length",
    /// POSIX's groups come from the first parse, where that is the same.
    FirstParse = "first-parse",
    /// The backtracker sees only the lines that a regular superset matches.
    Superset = "superset",
    /// Where a back-reference is at a fixed distance from its group, the text is compared with itself.
    Echoes = "echoes",
    /// A line is ruled out by its length.
    LineLengths = "line-lengths",
    /// `--fuzzy` looks first for an intact piece.
    FuzzyPieces = "fuzzy-pieces",
}

/// A set of accelerators.
#[derive(Clone, Copy, Default)]
pub struct Accelerators(u32);

impl Accelerators {
    pub const NONE: Self = Self(0);

    pub fn with(self, accelerator: Accelerator) -> Self {
        Self(self.0 | 1 << accelerator as u32)
    }

    #[inline]
    pub fn contains(self, accelerator: Accelerator) -> bool {
        self.0 >> accelerator as u32 & 1 == 1
    }

    /// The accelerators that a list such as `lanes,counters` names.
    pub fn named(list: &str) -> Self {
        let is_named =
            |accelerator: &&Accelerator| list.split(',').any(|name| name == accelerator.name());
        let named = Accelerator::ALL.iter().filter(is_named);
        named.fold(Self::NONE, |set, &accelerator| set.with(accelerator))
    }
}
