//! Thresholds for tests.

use std::cell::Cell;
use std::time::Duration;

use crate::matcher::tuning::{Budget, Tuning};

/// Caches and budgets so small that short texts reach every fallback.
pub const TINY: Tuning = Tuning {
    few_strings: 1,
    few_short_strings: 3,
    long_string: 10,
    compared_per_byte: 1,
    list_bytes_per_match: usize::MAX,
    few_branches: 2,
    few_framed: 6,
    few_runs: 1,
    cache_bytes: 64,
    max_cache_bytes: 4 << 10,
    simulated_bytes: 100,
    least_counted: 2,
    checkpoint_gap: 2,
    looping_bytes: 1,
    wasted_steps: 0,
    look_steps: 6,
    planning_bytes: 0,
    bytes_per_node: 0,
    setup_cost_per_step: 0.0,
    trial_bytes: 40,
    shared_bytes: 3000,
    has_helper: || true,
    clock: erratic_clock,
    unmemoized_steps: Budget {
        base: 20,
        per_byte: 8,
    },
    steps: Budget {
        base: 1_000_000,
        per_byte: 0,
    },
    ..Tuning::USUAL
};

/// Makes the chooser change its mind often, and in the same way on every run.
fn erratic_clock() -> Duration {
    thread_local!(static NOW: Cell<u64> = const { Cell::new(0) });
    NOW.set(NOW.get() + (1 << (NOW.get() % 11)));
    Duration::from_nanos(NOW.get())
}
