//! Takes an input's blocks in order, and reports on them. All that depends on earlier blocks
//! happens here, so the result is the same for any block size and any number of threads.
//! `Reporter::report` calls the steps in order.

mod binary;
mod context;
mod limit;
mod reread;

use std::ops::{ControlFlow, Range};

pub use limit::Ending;

use super::hints::InputHints;
use super::input::plan::{InputPlan, NulRule};
use super::run::Run;
use super::scan::Scanned;
use super::settings::{Binary, Context};
use crate::input::Source;
use crate::matcher::{Matches, Question};
use crate::message::{Message, message};
use crate::output::{
    BinaryNotice, Completion, Event, Format, GroupText, InputSink, Listing, Outcome, Role, Totals,
    Writer, progress,
};
use crate::search::sequencer::break_if;
use binary::{Content, seeks_nul};
use context::{ContextTracker, Stretch};
use limit::Tally;

pub struct Reporter<'r, 'w> {
    run: &'r Run<'r>,
    source: &'r dyn Source,
    name: &'r [u8],
    hints: &'r InputHints<'r>,
    pub writer: &'r mut Writer<'w>,
    tally: Tally,
    content: Content,
    nul_rule: NulRule,
    tracker: ContextTracker<'r>,
    /// The number of the next block's first line.
    line_number: u64,
    /// The blocks just before the next one whose lines have not been kept as context.
    unkept: Range<u64>,
    bytes_read: u64,
    last_end_is_crlf: bool,
    /// What cut the search short, and the message about it, which is given at the end.
    trouble: Option<(Completion, Message)>,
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
        let first_nul = plan.first_nul.filter(|_| plan.text_len == 0);
        let (context, splits) = (run.settings.context, run.needs.single_passages);
        Self {
            run,
            source,
            name,
            hints,
            writer,
            tally: Tally::new(plan.lines_wanted, plan.is_limited),
            content: first_nul.map_or(Content::Text, Content::Binary),
            nul_rule: plan.nul_rule,
            tracker: ContextTracker::new(sink, context, run.ends.terminator, splits),
            line_number: 1,
            unkept: 0..0,
            bytes_read: 0,
            last_end_is_crlf: false,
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
        self.line_number += block.lines_skipped;
        if block.end_offset() > self.bytes_read && block.len() > 0 {
            progress::count_bytes(block.end_offset() - self.bytes_read);
            self.bytes_read = block.end_offset();
        }

        self.last_end_is_crlf = findings.last_end_is_crlf.unwrap_or(self.last_end_is_crlf);

        let had_lines = self.tally.lines > 0;
        let counted_end = self.tally.limit(self.run, scanned);
        let division = self.content.binary(self.run, scanned, counted_end);
        if self.run.needs.text {
            self.context(scanned, division.text_end, counted_end);
        }
        if division.has_first_match {
            let is_reached = had_lines || findings.selected.overlaps(&(0..division.text_end + 1));
            self.report_binary_match(block.is_last, is_reached);
        }
        let shown_end = counted_end.min(division.text_end);
        self.hints
            .note(findings.hint_evidence, shown_end, self.writer);

        let flow = self.decide(scanned, counted_end);
        self.writer.offer();
        self.line_number += findings.line_count as u64;
        flow
    }

    /// Shows what has come of a record, if it is selected. Nothing is counted until the record ends.
    fn preview(&mut self, scanned: &Scanned) {
        let Scanned { block, findings } = scanned;
        let is_one_record = findings.selected.count == 1
            && findings.selected.runs.first() == Some(&(0..block.len()));
        let is_text = self.content == Content::Text && findings.first_nul.is_none();
        if is_one_record && is_text && self.run.needs.text && self.tally.ending.is_none() {
            self.present(scanned, block.len());
        }
    }

    /// Context: hands the sink the selected lines before `text_end`, and those around them.
    fn context(&mut self, scanned: &Scanned, text_end: usize, counted_end: usize) {
        let lacks_context = scanned.findings.lacks_context;
        self.recover_context(lacks_context);
        if text_end > 0 && (!lacks_context || self.tracker.owes_context()) {
            self.present(scanned, counted_end);
        }
    }

    fn report_binary_match(&mut self, is_at_end: bool, is_reached: bool) {
        let (context, settled) = (self.run.settings.context, Ending::Settled { is_at_end });
        if let Binary::Notice(_) = self.run.settings.binary {
            // The search ends at the first binary line that would be shown, even as context.
            if !is_reached && (context.before() > 0 || context == Context::Everything) {
                self.tally = Tally::new(0, false);
            }
            self.tally.ending.get_or_insert(settled);
            return;
        }
        if matches!(context, Context::Around { .. }) {
            self.writer.start_group(b"");
        }
        self.tracker.sink.binary_match(self.writer);
        // With `-m`, standard input must still be left after the last line that counts.
        if self.run.settings.max_count.is_none() {
            self.tally.ending = Some(settled);
        }
    }

    /// Whether the input is done with, after this block.
    fn decide(&mut self, scanned: &Scanned, counted_end: usize) -> ControlFlow<()> {
        let Scanned { block, findings } = scanned;
        let (run, is_at_end) = (self.run, block.is_last);
        let settled = Ending::Settled { is_at_end };
        if let Some(failure) = findings.failure.filter(|_| self.tally.ending.is_none()) {
            let line_number = self.line_number + findings.lines_before_failure as u64;
            let place = [self.name, format!(":{line_number}").as_bytes()].concat();
            let message = failure.overrun.message().about(&place);
            self.trouble = Some((Completion::Abandoned, message));
            self.tally.ending = Some(settled);
            return ControlFlow::Break(());
        }
        if self.content.is_skipped(run) && (self.tally.ending.is_none() || seeks_nul(run)) {
            self.tally.lines = 0;
            self.tally.ending.get_or_insert(settled);
        }
        if self.nul_rule.ends_search
            && let Some(start) = findings.binary_from
            && self.tally.ending.is_none()
        {
            // Lines that were kept for context do not count as searched.
            let is_kept = matches!(run.settings.context, Context::Around { .. })
                && block.offset == 0
                && self.tally.lines == 0;
            let searched = block.offset + start as u64;
            self.bytes_read = if is_kept { 0 } else { searched };
            self.tally.ending = Some(settled);
        }
        let wants_more =
            run.needs.text && self.tracker.owes_context() && self.tally.last_end.is_none()
                || seeks_nul(run);
        let shows_more =
            self.content == Content::Text || run.needs.binary_text && !self.nul_rule.ends_search;
        let is_done = self.tally.ending.is_some() && !(wants_more && shows_more);
        // A NUL beyond all that was wanted is seen or not by the size of the blocks, so it is
        // forgotten.
        let is_at_limit = matches!(self.tally.ending, Some(Ending::Limit(_)));
        let is_beyond = findings.binary_from >= Some(counted_end.max(1));
        let gives_up = self.nul_rule.ends_search && run.settings.binary != Binary::Skip;
        let is_settled_before = gives_up && !run.needs.count && self.tally.lines > 0;
        if is_settled_before || is_at_limit && !wants_more && is_beyond {
            self.content = Content::Text;
        }
        if let Some(error) = block.error.as_ref().filter(|_| !is_done) {
            self.fail_to_read(error.into());
        }
        if block.is_last {
            let exhausted = Ending::Exhausted(block.end_offset());
            self.tally.ending.get_or_insert(exhausted);
        }
        break_if(is_done || block.is_last)
    }

    /// Notes a block that lacks its context, or before any other, makes up for those that did.
    fn recover_context(&mut self, lacks_context: bool) {
        if !lacks_context {
            if !self.unkept.is_empty() {
                let wanted = self.run.settings.context.before();
                let (blocks, ends, tracker) =
                    (self.unkept.clone(), self.run.ends, &mut self.tracker);
                reread::keep_last_lines(
                    self.source,
                    blocks,
                    wanted,
                    self.line_number,
                    ends,
                    tracker,
                );
            }
            self.unkept.start = self.unkept.end + 1;
        }
        self.unkept.end += 1;
    }

    /// Shows the excerpts. Those from `counted_end` on are past the limit, and can only be context.
    fn present(&mut self, scanned: &Scanned, counted_end: usize) {
        let Scanned { block, findings } = scanned;
        let (settings, tracker, writer) = (self.run.settings, &mut self.tracker, &mut *self.writer);
        let no_matches = Matches::default();
        // Across lines they are found even if no one asks.
        let is_asked = settings.query.question != Question::Lines;
        let mut matches = if is_asked {
            &findings.matches
        } else {
            &no_matches
        }
        .reader();
        let mut excerpts = findings.excerpts.list.iter().peekable();
        while let Some(excerpt) = excerpts.next() {
            let last_end = self.tally.last_end.unwrap_or(usize::MAX);
            if excerpt.span.start >= last_end {
                break;
            }
            let text = findings.excerpts.text(excerpt, block);
            let text = &text[..text.len().min(last_end - excerpt.span.start)];
            let (whole, start) = if block.is_volatile() {
                (text, excerpt.span.start)
            } else {
                (block.text(), 0)
            };
            let implies_crlf = block.lacks_terminator && self.last_end_is_crlf;
            let groups = GroupText {
                text: whole,
                start,
                implied_crlf_at: implies_crlf.then_some(block.len()),
            };
            let is_at_end = excerpt.span.end.min(last_end) == block.len();
            let stretch = Stretch {
                record_ends: findings.record_ends.as_deref(),
                naming: settings.query.names_patterns.then_some(&findings.naming),
                text,
                groups,
                selected: Some(&findings.selected).filter(|lines| !lines.long_passages.is_empty()),
                start: excerpt.span.start,
                offset: block.offset + excerpt.span.start as u64,
                line_number: self.line_number + excerpt.lines_before as u64,
                lacks_terminator: block.lacks_terminator && is_at_end,
            };
            if settings.functions.is_some() {
                let is_repeat = stretch.offset < tracker.shown_until();
                let next = excerpts.peek().filter(|_| is_repeat);
                let place = block.offset + next.unwrap_or(&excerpt).span.start as u64;
                let is_marked =
                    excerpt.role == Role::Selected || settings.is_inverted && !is_repeat;
                let mut none = no_matches.reader();
                let own = if is_marked { &mut matches } else { &mut none };
                tracker.exactly(stretch, excerpt.role, place, own, writer);
                continue;
            }
            if excerpt.role == Role::Context {
                tracker.unselected(stretch, &mut matches, writer);
                continue;
            }
            let counted_len = counted_end.saturating_sub(stretch.start).min(text.len());
            if counted_len > 0 {
                tracker.selected(stretch.until(counted_len), &mut matches, writer);
            }
            if counted_len == text.len() || !tracker.owes_context() {
                continue;
            }
            let surplus = stretch.since(counted_len, self.run.ends.terminator);
            if settings.limits.selects_in_last_context && settings.context != Context::Everything {
                let mut extra = matches.clone();
                let (lines, len) = tracker.show_owed(surplus, Role::Selected, &mut matches, writer);
                extra.focus(surplus.start..surplus.start + len);
                self.tally.lines += lines as u64;
                self.tally.matches += extra.count() as u64;
            } else {
                tracker.unselected(surplus, &mut no_matches.reader(), writer);
            }
        }
    }

    /// Forgets what has been counted: the input has so many selected `lines` in so many `bytes`.
    pub fn overrule(&mut self, lines: u64, bytes: u64) -> &mut Self {
        self.tally = Tally::new(0, false);
        let is_skipped = self.content.is_skipped(self.run);
        self.tally.lines = if is_skipped { 0 } else { lines };
        self.bytes_read = bytes;
        self.trouble = None;
        self
    }

    pub fn fail_to_read(&mut self, reason: Message) {
        self.trouble = Some((Completion::Unreadable, reason));
    }

    pub fn abandon(&mut self, reason: Message) {
        self.trouble = Some((Completion::Abandoned, reason.about(self.name)));
    }

    /// Reports what follows from the input as a whole. Returns what it adds to the counters too.
    pub fn finish(mut self) -> (Ending, Totals) {
        let settings = self.run.settings;
        let settled = Ending::Settled { is_at_end: false };
        let ending = self.tally.ending.unwrap_or(settled);
        let completion = self.report_trouble();
        let is_noticed = matches!(settings.binary, Binary::Notice(_));
        let has_stopped = self.nul_rule.ends_search && self.content != Content::Text;
        let is_given_up = is_noticed && has_stopped && !self.run.needs.text;
        let lines = self.tally.lines;
        if (lines > 0 && !is_given_up) == (settings.successes == Listing::Selected) {
            self.writer.event(match settings.output.format {
                Format::Quiet => Event::Finished,
                _ => Event::Selected,
            });
        }
        let first_nul = self.content.first_nul();
        let stopping_nul = first_nul.filter(|_| is_noticed && self.nul_rule.must_be_selected);
        let read = match ending {
            // How far the last block went beyond that is chance.
            Ending::Limit(end) => end.max(self.tracker.shown_until()).min(self.bytes_read),
            _ => self.bytes_read,
        };
        let outcome = Outcome {
            selected_lines: lines,
            matches: if lines > 0 { self.tally.matches } else { 0 },
            completion,
            bytes_searched: read.min(stopping_nul.unwrap_or(u64::MAX)),
            first_nul,
            binary_notice: match (is_noticed, self.nul_rule.ends_search) {
                (false, _) => BinaryNotice::None,
                (true, false) => BinaryNotice::Matches,
                (true, true) => BinaryNotice::Stopped,
            },
            is_given_up,
        };
        self.tracker.sink.end(&outcome, self.writer);
        let is_cut_short =
            matches!(self.content, Content::Binary(_)) && !matches!(ending, Ending::Settled { .. });
        let passes_through =
            settings.output.style.passes_through && settings.output.format == Format::Lines;
        if passes_through && is_cut_short && !is_noticed {
            let name = self.name;
            let warning = message!("{name}: binary file is not passed through; use -a", name);
            self.writer.message(warning);
        }
        (ending, self.tracker.sink.totals(&outcome))
    }

    fn report_trouble(&mut self) -> Completion {
        match self.trouble.take() {
            _ if self.run.is_stopped() => Completion::Abandoned,
            None => Completion::Complete,
            Some((Completion::Unreadable, reason)) => {
                let settings = self.run.settings;
                settings.report_unreadable(self.name, reason, self.writer);
                Completion::Unreadable
            }
            Some((completion, message)) => {
                self.writer.error(message);
                completion
            }
        }
    }
}
