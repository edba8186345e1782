//! Follows an input from block to block. It is text up to the first NUL that the search reaches, and
//! binary from that line to its end.

use super::policy::BinaryPolicy;
use super::scan::BinaryPlan;
use crate::message::{Message, message};
use crate::output::{BinaryNotice, Format, Needs};
use crate::search::limit::{Ending, Tally};
use crate::search::scan::Scanned;
use crate::search::settings::{Context, Settings};

/// A selected line that is binary is to be summarised by a message.
pub struct BinaryMatch;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Content {
    Text,
    Binary {
        /// The offset of the NUL that has made the rest binary.
        nul: u64,
        /// A line of that rest has been selected, and was not shown.
        has_match: bool,
    },
}

pub struct BinaryTracker<'r> {
    settings: &'r Settings,
    plan: BinaryPlan,
    content: Content,
    /// Where the line starts at which a NUL has ended the search.
    stopped_at: Option<u64>,
}

impl<'r> BinaryTracker<'r> {
    pub fn new(settings: &'r Settings, plan: BinaryPlan) -> Self {
        let binary = |nul: u64| Content::Binary {
            nul,
            has_match: false,
        };
        Self {
            settings,
            plan,
            content: plan.nul_of_whole().map_or(Content::Text, binary),
            stopped_at: None,
        }
    }

    fn needs(&self) -> Needs {
        self.settings.needs
    }

    pub fn is_text(&self) -> bool {
        self.content == Content::Text
    }

    /// The offset in the next block that the lines which may be shown are before.
    pub fn shown_end(&self, scanned: &Scanned) -> usize {
        match self.content {
            _ if self.needs().binary_text => scanned.block.len(),
            Content::Text => scanned.findings.binary_from.unwrap_or(scanned.block.len()),
            Content::Binary { .. } => 0,
        }
    }

    /// Takes the next block, whose selected lines `tally` has counted up to `counted_end`, and ends
    /// the search if a NUL does. `is_satisfied` says that the search would end in this block anyway.
    pub fn apply(
        &mut self,
        scanned: &Scanned,
        counted_end: usize,
        is_satisfied: bool,
        tally: &mut Tally,
    ) -> Option<BinaryMatch> {
        let Scanned { block, findings } = scanned;
        let shown_end = self.shown_end(scanned);
        if self.is_text() {
            let (nul, start) = findings.first_nul.zip(findings.binary_from)?;
            // Whether a NUL beyond all that was wanted is read depends on the size of the blocks, so
            // such a NUL must not count.
            let is_beyond = self.plan.ends_search || start >= counted_end.max(1);
            if is_satisfied && is_beyond && !self.seeks_any_nul() {
                return None;
            }
            self.content = Content::Binary {
                nul,
                has_match: false,
            };
        }
        if self.plan.ends_search {
            self.stop(scanned, tally);
            return None;
        }
        let hidden = shown_end..counted_end;
        let is_match =
            self.needs().text && !hidden.is_empty() && findings.selected.overlaps(&hidden);
        match &mut self.content {
            Content::Binary { has_match, .. } if is_match && !*has_match => *has_match = true,
            _ => return None,
        }

        let settled = Ending::Settled {
            is_at_end: block.is_last,
        };
        if self.plan.policy == BinaryPolicy::Summarise {
            // With `-m`, standard input must still be left after the last line that counts.
            if self.settings.limit.max_count.is_none() {
                tally.ending = Some(settled);
            }
            return Some(BinaryMatch);
        }
        // ripgrep stops at the first binary line that it would show. If that is only context, the
        // selected line is never reached.
        let context = self.settings.context;
        let has_context_first = context.before() > 0 || context == Context::Everything;
        if has_context_first
            && !tally.had_lines()
            && !findings.selected.overlaps(&(0..shown_end + 1))
        {
            tally.reset(0);
        }
        tally.ending.get_or_insert(settled);
        None
    }

    /// Ends the search at the first binary line, unless something before that line has ended it.
    fn stop(&mut self, scanned: &Scanned, tally: &mut Tally) {
        let Scanned { block, findings } = scanned;
        let is_still_searched = tally.ending.is_none() && findings.failure.is_none();
        if self.is_skipped() && (is_still_searched || self.seeks_any_nul()) {
            tally.lines = 0;
        }
        if is_still_searched {
            tally.ending = Some(Ending::Settled {
                is_at_end: block.is_last,
            });
            let start = findings.binary_from.filter(|_| !self.is_skipped());
            self.stopped_at = start.map(|start| block.offset + start as u64);
        }
    }

    /// Whether the sink must know of a NUL even beyond where `-m` stops.
    pub fn seeks_any_nul(&self) -> bool {
        self.needs().any_nul && self.plan.policy != BinaryPolicy::Text
    }

    /// Whether no later line can be shown.
    pub fn hides_the_rest(&self) -> bool {
        let shows_binary = self.needs().binary_text && self.plan.searches_binary();
        !self.is_text() && !shows_binary
    }

    /// Whether the input counts as having no selected line, as under `-I`.
    pub fn is_skipped(&self) -> bool {
        !self.is_text() && self.plan.policy.skips_binary()
    }

    /// Whether the input is left out of counts and lists, since only a part of it was searched.
    pub fn is_given_up(&self) -> bool {
        self.notice() == BinaryNotice::Stopped && !self.is_text() && !self.needs().text
    }

    pub fn first_nul(&self) -> Option<u64> {
        match self.content {
            Content::Text => None,
            Content::Binary { nul, .. } => Some(nul),
        }
    }

    /// How many of the bytes that were `read` count as searched.
    pub fn bytes_searched(&self, read: u64) -> u64 {
        match self.content {
            Content::Binary {
                nul,
                has_match: true,
            } if self.plan.policy.reports_first_nul() => read.min(nul),
            _ => read.min(self.stopped_at.unwrap_or(u64::MAX)),
        }
    }

    /// What the output says of the input, if it is binary and has a selected line.
    pub fn notice(&self) -> BinaryNotice {
        match self.plan.policy {
            BinaryPolicy::Notice { .. } if self.plan.ends_search => BinaryNotice::Stopped,
            BinaryPolicy::Notice { .. } => BinaryNotice::Matches,
            BinaryPolicy::Summarise | BinaryPolicy::Skip | BinaryPolicy::Text => BinaryNotice::None,
        }
    }

    /// The warning that is due if `--passthru` has left out binary lines, and nothing has said so.
    pub fn passthru_warning(&self, name: &[u8], ending: Ending) -> Option<Message> {
        let output = &self.settings.output;
        let is_due = output.style.passes_through
            && output.format == Format::Lines
            && self.notice() == BinaryNotice::None
            && matches!(
                self.content,
                Content::Binary {
                    has_match: false,
                    ..
                }
            )
            && !matches!(ending, Ending::Settled { .. });
        is_due.then(|| message!("{name}: binary file is not passed through; use -a", name))
    }
}
