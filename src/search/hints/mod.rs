//! Hints say why a search may have missed what was meant. They watch the other steps, and never
//! change the output or the status.

mod causes;
mod detector;
mod evidence;
mod mistakes;

use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

pub use detector::HintEvidence;
pub use evidence::RunEvidence;
pub use mistakes::{after_run, before_run};

use super::plan::{Input, InputPlan};
use super::regions::RegionRules;
use super::run::Run;
use crate::fields::FieldLayout;
use crate::input::{Block, Container, Head, foreign_format};
use crate::matcher::Lines;
use crate::message::message;
use crate::os::lock;
use crate::output::{Event, Writer};
use crate::query::QuerySearcher;
use causes::{Cause, lone_returns, pattern_file_hint};
use detector::HintDetector;

/// Gathers the evidence about one input.
pub struct InputHints<'h> {
    run: &'h Run<'h>,
    name: &'h [u8],
    is_on: AtomicBool,
    /// Some block has had a matching line, selected or not, so no hint about the lack of one is due.
    has_match: AtomicBool,
    cause: Mutex<Option<Cause>>,
}

impl<'h> InputHints<'h> {
    /// Gives at once any hint that the head is enough for.
    pub fn new(
        run: &'h Run<'h>,
        input: &Input<'h>,
        plan: &InputPlan,
        head: Head,
        writer: &mut Writer,
    ) -> Self {
        let settings = run.settings;
        let mut cause = None;
        if let Some(clues) = &settings.hints {
            if plan.binary.has_nul_in_head() {
                if !settings.binary.skips_binary() {
                    cause = head.resembles_utf16().map(Cause::UnmarkedUtf16);
                }
            } else if head.has_only_returns() {
                writer.event(Event::Hint(lone_returns(input.name)));
            } else if let Some((file, form)) = &clues.odd_pattern_file
                && let Some(hint) = pattern_file_hint(file, *form, head)
            {
                writer.event(Event::Hint(hint));
            }
            // Someone meant an operand to be searched.
            if input.is_operand && !input.is_filtered {
                cause = hidden_by_container(head).or(cause);
            } else if clues.is_watched
                && !input.is_filtered
                && hidden_by_container(head) == Some(Cause::Packed)
            {
                run.hint_evidence.note_packed(input.name);
            }
        }
        Self {
            run,
            name: input.name,
            is_on: AtomicBool::new(settings.hints.is_some()),
            has_match: AtomicBool::new(false),
            cause: Mutex::new(cause),
        }
    }

    /// Looks at `text`, which is what was searched of `block` and has the `matching` lines. Any
    /// thread can.
    pub fn examine(
        &self,
        searcher: &mut QuerySearcher,
        plan: &InputPlan,
        block: &Block,
        text: &[u8],
        matching: &Lines,
    ) -> HintEvidence {
        let run = self.run;
        let had_match = self.has_match.load(Relaxed);
        if !had_match && (matching.count > 0 || plan.has_failed) {
            self.has_match.store(true, Relaxed);
        }
        // The detector tries other forms of a text, in which the regions would lie elsewhere.
        let has_regions = run
            .settings
            .regions
            .as_ref()
            .is_some_and(RegionRules::narrows);
        let is_due = !plan.has_failed && !run.relay.has_hinted() && !has_regions;
        let Some(clues) = run.settings.hints.as_ref().filter(|_| is_due) else {
            return HintEvidence::default();
        };
        if clues.may_seek_bytes && simdutf8::basic::from_utf8(text).is_err() {
            run.hint_evidence.note_invalid_text();
        }
        if plan.binary.has_nul_in_head() {
            return HintEvidence::default();
        }
        let mut detector = HintDetector {
            run,
            clues,
            searcher,
            text: plan.haystack(run, block, text),
            offset: block.offset,
            is_last: block.is_last,
            plan,
        };
        detector.examine(matching, had_match)
    }

    /// Takes the evidence of the next block, of which the lines before `end` count.
    pub fn note(&self, evidence: HintEvidence, end: usize, writer: &mut Writer) {
        if evidence.cause.is_some() {
            let mut cause = lock(&self.cause);
            *cause = evidence.cause.max(*cause);
        }
        if evidence.spoiled_by_return.is_some_and(|at| at < end) && self.is_on.swap(false, Relaxed)
        {
            writer.event(Event::Hint(message!(
                "{name}: hint: has CRLF line ends, which hide a match; use --crlf",
                name = self.name
            )));
        }
        if evidence.is_one_record {
            writer.event(Event::Hint(message!(
                "{name}: hint: no line matches the pattern of --record, so all are one record",
                name = self.name
            )));
        }
    }

    /// Keeps for the end of the run what to say if the `head` lacks a field.
    pub fn note_fields(&self, layout: &FieldLayout, head: &[u8], writer: &mut Writer) {
        let hint = || layout.hint(self.name, head, self.run.ends.terminator);
        if let Some(hint) = self.is_on.load(Relaxed).then(hint).flatten() {
            writer.event(Event::HintUnlessSelected(hint));
        }
    }

    /// Takes note that the input has a selected line.
    pub fn note_selected(&self) {
        if self
            .run
            .settings
            .hints
            .as_ref()
            .is_some_and(|clues| clues.is_watched)
        {
            self.run.hint_evidence.note_selected(self.name);
        }
    }

    /// Gives the hint for an input that was read to its end, if it had no match.
    pub fn at_end(&self, matches_undecoded: impl FnOnce() -> bool, writer: &mut Writer) {
        if !self.is_on.load(Relaxed) || self.has_match.load(Relaxed) {
            return;
        }
        let decoded = matches_undecoded().then_some(Cause::Decoded);
        if let Some(cause) = decoded.or(*lock(&self.cause)) {
            writer.event(Event::Hint(cause.hint(self.name)));
        }
    }
}

fn hidden_by_container(head: Head) -> Option<Cause> {
    match Container::recognise(head.0) {
        // A tar archive's text is searched as it is.
        None | Some(Container::Tar) => foreign_format(head.0).map(Cause::Foreign),
        Some(_) => Some(Cause::Packed),
    }
}
