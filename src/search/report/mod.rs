//! Takes an input's blocks in order, and reports on them. All that depends on earlier blocks
//! happens here, so the result is the same for any block size and any number of threads.
//! `Reporter::report` calls the steps in order.

mod context;
mod present;
mod reread;

use std::ops::ControlFlow;

use super::binary::{BinaryMatch, BinaryTracker};
use super::hints::InputHints;
use super::limit::{Ending, Tally};
use super::plan::InputPlan;
use super::run::Run;
use super::scan::{Scanned, Stamps};
use super::sequencer::break_if;
use super::settings::Context;
use crate::input::{Block, Source};
use crate::message::{Message, message};
use crate::output::{
    Completion, Event, Format, InputSink, Listing, Outcome, Totals, Writer, progress,
};
use present::Presenter;

pub struct Reporter<'r, 'w> {
    run: &'r Run<'r>,
    name: &'r [u8],
    hints: &'r InputHints<'r>,
    pub writer: &'r mut Writer<'w>,
    tally: Tally,
    binary: BinaryTracker<'r>,
    presenter: Presenter<'r>,
    bytes_read: u64,
    stamps: Stamps,
    trouble: Option<Trouble>,
}

/// What cut the search of an input short. Its message is given at the end.
enum Trouble {
    Unreadable(Message),
    Abandoned(Message),
}

impl<'r, 'w> Reporter<'r, 'w> {
    pub fn new(
        run: &'r Run<'r>,
        source: &'r dyn Source,
        name: &'r [u8],
        plan: &InputPlan,
        hints: &'r InputHints<'r>,
        sink: &'r mut dyn InputSink,
        writer: &'r mut Writer<'w>,
    ) -> Self {
        Self {
            run,
            name,
            hints,
            writer,
            tally: Tally::new(plan.quota),
            binary: BinaryTracker::new(run.settings, plan.binary),
            presenter: Presenter::new(run, source, sink),
            bytes_read: 0,
            stamps: Stamps::Unknown,
            trouble: None,
        }
    }

    /// Breaks when no more blocks are wanted.
    pub fn report(&mut self, scanned: &Scanned) -> ControlFlow<()> {
        let Scanned { block, findings } = scanned;
        let needs = self.run.needs;
        if block.is_preview && (needs.text || needs.count || findings.selected.count == 0) {
            self.preview(scanned);
            return ControlFlow::Continue(());
        }
        self.advance_to(block);

        if findings.reading.is_unclosed && findings.selected.count > 0 {
            self.abandon(message!(
                "not edited: it seems to end inside a comment or a string"
            ));
            return ControlFlow::Break(());
        }
        let earlier_lines = self.tally.lines;
        let counted_end = self.tally.apply(self.run, scanned);
        if self.run.settings.regions.is_some() {
            self.note_reading(
                scanned,
                (self.tally.lines - earlier_lines) as usize,
                counted_end,
            );
        }
        let shown_end = self.binary.shown_end(scanned);
        self.presenter.present(
            scanned,
            shown_end,
            counted_end,
            &mut self.tally,
            self.writer,
        );
        if let Some(BinaryMatch) =
            self.binary
                .apply(scanned, counted_end, self.is_satisfied(), &mut self.tally)
        {
            self.report_binary_match();
        }
        self.hints.note(
            findings.hint_evidence,
            counted_end.min(shown_end),
            self.writer,
        );
        let flow = self.flow(scanned);

        self.writer.offer();
        self.presenter.line_number += findings.line_count as u64;
        flow
    }

    /// Takes what the readers of regions have found in a block, of which so many lines have been counted.
    fn note_reading(&mut self, scanned: &Scanned, line_count: usize, counted_end: usize) {
        let findings = &scanned.findings;
        self.stamps = self.stamps.max(findings.stamps);
        let times = &findings.times;
        self.presenter
            .tracker
            .sink
            .times(&times[..times.len().min(line_count)]);
        if let Some(warning) = findings
            .reading
            .warning
            .as_ref()
            .filter(|warning| warning.at < counted_end)
        {
            let place = self.place(warning.lines_before);
            self.writer
                .event(Event::Hint(warning.message.clone().about(&place)));
        }
    }

    /// The name of the input, and the number of a line of the current block.
    fn place(&self, lines_before: usize) -> Vec<u8> {
        let line_number = self.presenter.line_number + lines_before as u64;
        [self.name, format!(":{line_number}").as_bytes()].concat()
    }

    /// Shows what has come of a record, if it is selected. Nothing is counted until the record ends.
    fn preview(&mut self, scanned: &Scanned) {
        let Scanned { block, findings } = scanned;
        let is_one_record = findings.selected.count == 1
            && findings.selected.runs.first() == Some(&(0..block.len()));
        let is_text = self.binary.is_text() && findings.first_nul.is_none();
        if is_one_record && is_text && self.run.needs.text && self.tally.ending.is_none() {
            self.presenter
                .show_excerpts(scanned, block.len(), &mut self.tally, self.writer);
        }
    }

    fn advance_to(&mut self, block: &Block) {
        self.presenter.line_number += block.lines_skipped;
        if block.end_offset() > self.bytes_read && block.len() > 0 {
            progress::count_bytes(block.end_offset() - self.bytes_read);
            self.bytes_read = block.end_offset();
        }
    }

    fn report_binary_match(&mut self) {
        if matches!(self.run.settings.context, Context::Around { .. }) {
            self.writer.start_group(b"");
        }
        self.presenter.tracker.sink.binary_match(self.writer);
    }

    /// Whether enough lines have been selected, and all of their context has been shown.
    fn is_satisfied(&self) -> bool {
        let owes_context = self.run.needs.text
            && self.presenter.tracker.owes_context()
            && self.tally.last_end.is_none();
        self.tally.ending.is_some() && !owes_context
    }

    /// Whether the search of the input goes on after this block.
    fn flow(&mut self, scanned: &Scanned) -> ControlFlow<()> {
        let Scanned { block, findings } = scanned;
        let overrun = findings
            .failure
            .map(|failure| (failure.overrun.message(), findings.lines_before_failure));
        let misreading = || {
            findings
                .reading
                .error
                .as_ref()
                .map(|error| (error.message.clone(), error.lines_before))
        };
        if let Some((reason, lines_before)) = overrun
            .or_else(misreading)
            .filter(|_| self.tally.ending.is_none())
        {
            self.trouble = Some(Trouble::Abandoned(reason.about(&self.place(lines_before))));
            self.tally.ending = Some(Ending::Settled {
                is_at_end: block.is_last,
            });
            return ControlFlow::Break(());
        }
        let is_done = (self.is_satisfied() && !self.binary.seeks_any_nul())
            || (self.tally.ending.is_some() && self.binary.hides_the_rest());
        if let Some(error) = block.error.as_ref().filter(|_| !is_done) {
            self.fail_to_read(error.into());
        }
        if block.is_last && !is_done && self.stamps == Stamps::Missed && self.trouble.is_none() {
            self.abandon(message!("no line has a time in a known form; give the form, as in --time-format='%d/%m/%Y %H:%M:%S'"));
        }
        if block.is_last {
            self.tally
                .ending
                .get_or_insert(Ending::Exhausted(block.end_offset()));
        }
        break_if(is_done || block.is_last)
    }

    /// Forgets what has been counted: the input has so many selected `lines` in so many `bytes`.
    pub fn overrule(&mut self, lines: u64, bytes: u64) -> &mut Self {
        self.tally
            .reset(if self.binary.is_skipped() { 0 } else { lines });
        self.bytes_read = bytes;
        self.trouble = None;
        self
    }

    pub fn fail_to_read(&mut self, reason: Message) {
        self.trouble = Some(Trouble::Unreadable(reason));
    }

    pub fn abandon(&mut self, reason: Message) {
        self.trouble = Some(Trouble::Abandoned(reason.about(self.name)));
    }

    /// Reports what follows from the input as a whole. Returns what it adds to the counters too.
    pub fn finish(mut self) -> (Ending, Totals) {
        let settings = self.run.settings;
        let ending = self
            .tally
            .ending
            .unwrap_or(Ending::Settled { is_at_end: false });
        let completion = self.report_trouble();
        let tracker = &mut self.presenter.tracker;
        let read = match ending {
            // How far the last block went beyond the limit is chance.
            Ending::Limit(end) => end.max(tracker.shown_until()).min(self.bytes_read),
            _ => self.bytes_read,
        };
        let outcome = Outcome {
            selected_lines: self.tally.lines,
            matches: if self.tally.lines > 0 {
                self.tally.matches
            } else {
                0
            },
            completion,
            bytes_searched: self.binary.bytes_searched(read),
            first_nul: self.binary.first_nul(),
            binary_notice: self.binary.notice(),
            is_given_up: self.binary.is_given_up(),
        };
        let is_selected = outcome.selected_lines > 0 && !outcome.is_given_up;
        if is_selected == (settings.successes == Listing::Selected) {
            self.writer.event(match settings.output.format {
                Format::Quiet => Event::Finished,
                _ => Event::Selected,
            });
        }
        if let Some(lines) = outcome.weight_in(&settings.output) {
            self.writer.event(Event::Passage { time: None, lines });
        }
        tracker.sink.end(&outcome, self.writer);
        if let Some(warning) = self.binary.passthru_warning(self.name, ending) {
            self.writer.message(warning);
        }
        (ending, tracker.sink.totals(&outcome))
    }

    fn report_trouble(&mut self) -> Completion {
        match self.trouble.take() {
            _ if self.run.is_stopped() => Completion::Abandoned,
            None => Completion::Complete,
            Some(Trouble::Unreadable(reason)) => {
                self.run
                    .settings
                    .report_unreadable(self.name, reason, self.writer);
                Completion::Unreadable
            }
            Some(Trouble::Abandoned(message)) => {
                self.writer.error(message);
                Completion::Abandoned
            }
        }
    }
}
