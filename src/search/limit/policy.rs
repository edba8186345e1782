//! What `-m` and `--stop-on-nonmatch` count, and where they stop.

#[derive(Clone, Copy, Default)]
pub struct LimitPolicy {
    pub max_count: Option<u64>,
    pub rule: LimitRule,
    /// An input ends at the first line that is not selected, after one that is.
    pub stops_at_gap: bool,
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum LimitRule {
    /// The limit counts lines. A matching line beyond it can only be context.
    #[default]
    Grep,
    /// The limit counts matches where those cross lines. A matching line in the context after the
    /// last one that counts is selected all the same.
    Ripgrep,
    /// An edit under the name `rg`. It counts as grep does, so that it changes no line beyond the
    /// limit.
    RipgrepEdit,
}

/// How many selected lines settle one input.
#[derive(Clone, Copy, Default)]
pub struct Quota {
    pub lines: u64,
    /// It matters where the last of those lines ends, and not only that they exist.
    pub is_exact: bool,
}

impl Quota {
    /// The quota for an input that its first selected line settles.
    pub fn first_line(self) -> Self {
        Self {
            lines: self.lines.min(1),
            is_exact: true,
        }
    }
}

impl LimitPolicy {
    /// Whether a search can end before it starts. `shows_unselected` says that there is output
    /// without a selected line, and `has_no_pattern` that no line can be selected.
    pub fn is_futile(self, shows_unselected: bool, has_no_pattern: bool) -> bool {
        let allows_no_line = self.max_count == Some(0);
        match self.rule {
            LimitRule::Grep => allows_no_line && !shows_unselected,
            LimitRule::Ripgrep | LimitRule::RipgrepEdit => allows_no_line || has_no_pattern,
        }
    }

    /// Whether some lines that match may not be shown.
    pub fn may_cut_output(self) -> bool {
        self.max_count.is_some() || self.stops_at_gap
    }

    pub fn counts_matches_across_lines(self) -> bool {
        self.rule == LimitRule::Ripgrep
    }

    pub fn selects_in_last_context(self) -> bool {
        self.rule == LimitRule::Ripgrep
    }

    /// The quota of an input. `is_counted` says that the number of its selected lines is wanted,
    /// and `is_read_on` that another process may read on from where `-m` stops. `counts_lines` is
    /// false if the limit is on matches.
    pub fn quota(self, counts_lines: bool, is_counted: bool, is_read_on: bool) -> Quota {
        let lines = match self.max_count.filter(|_| counts_lines) {
            Some(limit) if is_counted || is_read_on => limit,
            Some(limit) => limit.min(1),
            None if is_counted => u64::MAX,
            None => 1,
        };
        Quota {
            lines,
            is_exact: self.max_count == Some(lines),
        }
    }

    /// How many matching lines of one block could be needed, with `after` lines of context.
    pub fn lines_to_find(self, quota: Quota, after: usize) -> usize {
        let lines = usize::try_from(quota.lines).unwrap_or(usize::MAX);
        if self.selects_in_last_context() {
            lines.saturating_add(after)
        } else {
            lines
        }
    }
}
