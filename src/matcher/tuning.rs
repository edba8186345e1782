//! The matcher's thresholds and its clock, as data. Tests shrink them, so that small inputs reach
//! every path.

use std::fmt;
use std::sync::OnceLock;
use std::time::{Duration, Instant};

use super::accelerators::{Accelerator, Accelerators};

/// An allowance for one line: a base, and so much for each byte.
#[derive(Clone, Copy)]
pub struct Budget {
    pub base: usize,
    pub per_byte: usize,
}

impl Budget {
    pub const fn new(base: usize, per_byte: usize) -> Self {
        Self { base, per_byte }
    }

    pub fn for_line(self, len: usize) -> usize {
        let for_bytes = self.per_byte.saturating_mul(len);
        for_bytes.saturating_add(self.base).min(isize::MAX as usize)
    }
}

/// How a finder can find where regular patterns match, besides with a prefilter.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum StrategyKind {
    /// An unanchored DFA reads all the text, forwards or backwards.
    ForwardDfa,
    ReverseDfa,
    /// Hashing finds one required literal of each of many patterns, and DFAs confirm each hit.
    HashedLiterals,
    /// A DFA reads only the lines that are as long as a match.
    LineLengths,
}

#[cfg(any(test, fuzzing))]
impl StrategyKind {
    pub const ALL: [Self; 4] = [
        Self::ForwardDfa,
        Self::ReverseDfa,
        Self::HashedLiterals,
        Self::LineLengths,
    ];
}

impl fmt::Display for StrategyKind {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(match self {
            Self::ForwardDfa => "a DFA that reads forwards",
            Self::ReverseDfa => "a DFA that reads backwards",
            Self::LineLengths => "a DFA on the lines that are as long as a match",
            Self::HashedLiterals => {
                "hashing one literal of each pattern, with DFAs to confirm a hit"
            }
        })
    }
}

/// Only the backtracker's limits can change a result, by turning it into an error.
#[derive(Clone, Copy)]
pub struct Tuning {
    /// Up to this many plain strings are found sooner by automata than by hashing, unless one is
    /// long.
    pub few_strings: usize,
    /// The same, if some are so short that hashing would test every offset, or if matches are
    /// wanted.
    pub few_short_strings: usize,
    pub long_string: usize,
    /// Bytes of long strings that may be compared for each byte passed, before an automaton takes
    /// over.
    pub compared_per_byte: usize,
    /// A list gets a trie once it has had one close match for every so many of its bytes.
    pub list_bytes_per_match: usize,
    /// More branches than this are found by their key literals.
    pub few_branches: usize,
    /// More patterns than this that differ only in a plain string get no trees.
    pub few_framed: usize,
    /// Up to this many runs of regular and other patterns become parts as they stand.
    pub few_runs: usize,

    /// A DFA's cache starts with this limit, and may grow to the next while its states are well
    /// used.
    pub cache_bytes: usize,
    pub max_cache_bytes: usize,
    /// How much text is simulated before a DFA that exploded gets another chance.
    pub simulated_bytes: usize,
    /// A simulated repeat that counts this far is a counter, and not a row of copies.
    pub least_counted: u32,
    /// An anchored run notes its state at multiples of this.
    pub checkpoint_gap: usize,
    /// If its state is the same after this many bytes, it tries to skip ahead.
    pub looping_bytes: usize,
    /// Steps that failed tries at a prefix may waste, beyond a few for each byte passed.
    pub wasted_steps: usize,
    /// The same for runs that ask about look-around, or confirm a start, before one pass does so.
    pub look_steps: usize,

    /// Text that repays looking for filters: a base, and so much for each node of the patterns.
    pub planning_bytes: usize,
    pub bytes_per_node: usize,
    /// Nanoseconds of searching that repay building another automaton, for each of its steps.
    pub setup_cost_per_step: f32,
    /// How much text a trial of another strategy takes.
    pub trial_bytes: usize,
    /// How much of a huge line repays starting a second thread, and whether one may be started.
    pub shared_bytes: usize,
    pub has_helper: fn() -> bool,
    /// The time since some fixed moment.
    pub clock: fn() -> Duration,

    /// The backtracker's steps before it starts to remember states, and before it gives up.
    pub unmemoized_steps: Budget,
    pub steps: Budget,
    /// The bytes that it may take for a line, and for a whole input, which is in memory too.
    pub memory: Budget,
    pub memory_across_lines: Budget,

    pub disabled: Accelerators,
    /// Wherever it can be, only this strategy is used, or only prefilters.
    pub forced_strategy: Option<StrategyKind>,
    pub forces_prefilter: bool,
    /// The backtracker also takes the patterns that other engines could.
    pub forces_backtracker: bool,
    /// Is told the plan, and each later choice.
    pub trace: Option<fn(&str)>,
}

impl Tuning {
    pub const USUAL: Self = Self {
        few_strings: 24,
        few_short_strings: 1000,
        long_string: 256,
        compared_per_byte: 64,
        list_bytes_per_match: 64,
        few_branches: 32,
        few_framed: 4096,
        few_runs: 8,
        cache_bytes: 1 << 20,
        max_cache_bytes: 16 << 20,
        simulated_bytes: 16 << 20,
        least_counted: 64,
        checkpoint_gap: 256,
        looping_bytes: 16,
        wasted_steps: 64 << 10,
        look_steps: 512,
        planning_bytes: 32 << 10,
        bytes_per_node: 128,
        setup_cost_per_step: 2000.0,
        trial_bytes: 40 << 10,
        shared_bytes: 2 << 20,
        has_helper: || false,
        clock: system_clock,
        unmemoized_steps: Budget::new(20_000, 64),
        steps: Budget::new(200_000_000, 1000),
        memory: Budget::new(128 << 20, 256),
        memory_across_lines: Budget::new(24 << 20, 1),
        disabled: Accelerators::NONE,
        forced_strategy: None,
        forces_prefilter: false,
        forces_backtracker: false,
        trace: None,
    };

    #[inline]
    pub fn uses(&self, accelerator: Accelerator) -> bool {
        !self.disabled.contains(accelerator)
    }

    /// The least share of a text of `len` bytes for a second thread, if it is to have one.
    #[inline]
    pub fn helper_share(&self, len: usize) -> Option<usize> {
        let is_shared = len / 2 >= self.shared_bytes
            && self.uses(Accelerator::SharedLines)
            && (self.has_helper)();
        is_shared.then_some(self.shared_bytes)
    }

    pub fn trace(&self, note: impl FnOnce() -> String) {
        if let Some(trace) = self.trace {
            note().lines().for_each(trace);
        }
    }
}

fn system_clock() -> Duration {
    static START: OnceLock<Instant> = OnceLock::new();
    START.get_or_init(Instant::now).elapsed()
}
