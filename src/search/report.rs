//! Takes an input's blocks in order, and reports on them. All that depends on earlier blocks
//! happens here, so the result is the same for any block size and any number of threads.

use std::ops::{ControlFlow, Range};

use super::context::{ContextTracker, Stretch};
use super::hints::InputHints;
use super::reread;
use super::scan::{InputState, Scanned};
use super::settings::{Binary, Context};
use super::shared::SharedSearch;
use crate::bytes::count_lines;
use crate::input::Source;
use crate::matcher::Matches;
use crate::message::{Message, message};
use crate::output::{Event, Format, GroupText, Outcome, Role, Sink, Writer, progress};

/// Why the search of an input stopped.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Ending {
    /// The input ended, at this offset.
    Exhausted(u64),
    /// The last selected line that `-m` allows ends at this offset.
    Limit(u64),
    /// The rest of the input could not change the result, or could not be searched.
    Settled { is_at_end: bool },
}

pub struct Reporter<'r, 'w> {
    shared: &'r SharedSearch,
    source: &'r dyn Source,
    name: &'r [u8],
    state: &'r InputState,
    pub writer: &'r mut Writer<'w>,
    tracker: ContextTracker<'r>,
    hints: InputHints,
    count: u64,
    /// The matches that are not empty, if the sink needs their number.
    match_count: u64,
    /// The number of the next block's first line.
    line_number: u64,
    /// The blocks just before the next one whose lines have not been kept as context.
    unkept: Range<u64>,
    first_nul: Option<u64>,
    bytes_searched: u64,
    has_read_error: bool,
    has_binary_match: bool,
    was_abandoned: bool,
    /// Known early when context is still owed after the limit.
    ending: Option<Ending>,
}

impl<'r, 'w> Reporter<'r, 'w> {
    pub fn new(
        shared: &'r SharedSearch,
        source: &'r dyn Source,
        name: &'r [u8],
        state: &'r InputState,
        hints: InputHints,
        sink: &'r mut dyn Sink,
        writer: &'r mut Writer<'w>,
    ) -> Self {
        Self {
            shared,
            source,
            unkept: 0..0,
            name,
            state,
            writer,
            tracker: ContextTracker::new(sink, shared.settings.context, shared.ends.terminator),
            hints,
            count: 0,
            match_count: 0,
            line_number: 1,
            first_nul: state.first_nul,
            bytes_searched: 0,
            has_read_error: false,
            has_binary_match: false,
            was_abandoned: false,
            ending: None,
        }
    }

    /// Breaks when no more blocks are wanted.
    pub fn block(&mut self, scanned: &Scanned) -> ControlFlow<()> {
        let Scanned { block, findings } = scanned;
        let settled = Ending::Settled {
            is_at_end: block.is_last,
        };
        self.line_number += block.lines_skipped;
        let text_end = match findings.binary_from {
            _ if self.first_nul.is_some() => 0,
            Some(start) => start,
            None => block.len(),
        };
        if block.end_offset() > self.bytes_searched && block.len() > 0 {
            progress::count_bytes(block.end_offset() - self.bytes_searched);
            self.bytes_searched = block.end_offset();
        }

        let counted_end = self.count_selected(scanned);
        if self.shared.needs.match_count && !self.shared.settings.is_inverted {
            let counted = findings
                .matches
                .reader()
                .take_while(|found| found.span.start < counted_end);
            self.match_count += counted.filter(|found| !found.span.is_empty()).count() as u64;
        }
        self.first_nul = self.first_nul.or(findings.first_nul);
        if self.shared.needs.text {
            self.recover_context(findings.lacks_context);
            if text_end > 0 && (!findings.lacks_context || self.tracker.owes_context()) {
                self.present(scanned, counted_end);
            }
            self.notice_binary_match(scanned, text_end..counted_end);
        }
        self.hints.block(
            self.name,
            findings.hint_evidence,
            counted_end.min(text_end),
            self.writer,
        );

        if let Some(failure) = findings.failure.filter(|_| self.ending.is_none()) {
            let line_number = self.line_number + findings.lines_before_failure as u64;
            let place = [self.name, format!(":{line_number}").as_bytes()].concat();
            self.writer.error(failure.overrun.message().about(&place));
            self.was_abandoned = true;
            self.ending = Some(settled);
        }
        let is_binary = self.first_nul.is_some();
        let seeks_nul = self.shared.needs.any_nul && self.shared.settings.binary != Binary::Text;
        if is_binary
            && self.shared.settings.binary == Binary::Skip
            && (self.ending.is_none() || seeks_nul)
        {
            self.count = 0;
            self.ending.get_or_insert(settled);
        }
        let wants_context = self.shared.needs.text && self.tracker.owes_context();
        let wants_more = (wants_context || seeks_nul) && !is_binary && !self.was_abandoned;
        let is_done = self.ending.is_some() && !wants_more;
        // A NUL beyond all that was wanted is seen or not by the size of the blocks.
        let is_past_limit =
            matches!(self.ending, Some(Ending::Limit(_))) && counted_end <= text_end;
        if is_past_limit && text_end > 0 && !wants_context && !seeks_nul {
            self.first_nul = None;
        }
        if let Some(error) = block.error.as_ref().filter(|_| !is_done) {
            self.has_read_error = true;
            self.shared
                .settings
                .report_unreadable(self.name, Message::from(error), self.writer);
        }
        self.writer.offer();
        self.line_number += findings.line_count as u64;
        if block.is_last {
            self.ending
                .get_or_insert(Ending::Exhausted(block.end_offset()));
        }
        if is_done || block.is_last {
            ControlFlow::Break(())
        } else {
            ControlFlow::Continue(())
        }
    }

    /// Counts the selected lines that are still wanted, and returns the offset in the block that
    /// they are before.
    fn count_selected(&mut self, scanned: &Scanned) -> usize {
        let Scanned { block, findings } = scanned;
        let selected = &findings.selected;
        let room = self.state.lines_wanted.saturating_sub(self.count);
        self.count += room.min(selected.count as u64);
        if self.count < self.state.lines_wanted {
            return block.len();
        }
        if self.shared.settings.max_count != Some(self.state.lines_wanted) {
            self.ending.get_or_insert(Ending::Settled {
                is_at_end: block.is_last,
            });
            return block.len();
        }
        // In binary input NUL ends a line too.
        let line_end = |at: usize| {
            let len = self.shared.ends.first(&block.text()[at..]);
            len.map_or(block.len(), |len| at + len)
        };
        let mut end = 0;
        let mut left = room;
        for run in &selected.runs {
            let mut at = run.start;
            while left > 0 && at < run.end {
                at = line_end(at);
                end = at;
                left -= 1;
            }
        }
        // The passage in which the limit runs out is finished.
        let passage = end
            .checked_sub(1)
            .and_then(|last| selected.long_passage_at(last));
        while passage.is_some_and(|passage| end < passage.end) {
            end = line_end(end);
            self.count += 1;
        }
        // A mapped file that has just shrunk shows no line ends. The run that was found is still
        // whole.
        if !block.is_intact(self.shared.ends)
            && let Some(run) = selected.runs.iter().find(|run| run.end >= end)
        {
            end = run.end;
        }
        self.ending.get_or_insert(Ending::Limit(
            block.end_offset().min(block.offset + end as u64),
        ));
        end
    }

    /// Notes a block that lacks its context, or before any other, makes up for those that did.
    fn recover_context(&mut self, lacks_context: bool) {
        if !lacks_context {
            if !self.unkept.is_empty() {
                let wanted = self.shared.settings.context.before();
                reread::keep_last_lines(
                    self.source,
                    self.unkept.clone(),
                    wanted,
                    self.line_number,
                    self.shared.ends,
                    &mut self.tracker,
                );
            }
            self.unkept.start = self.unkept.end + 1;
        }
        self.unkept.end += 1;
    }

    /// Shows the excerpts. Those from `counted_end` on are past the limit, and can only be context.
    fn present(&mut self, scanned: &Scanned, counted_end: usize) {
        let Scanned { block, findings } = scanned;
        let mut matches = findings.matches.reader();
        let no_matches = Matches::default();
        for excerpt in &findings.excerpts.list {
            let text = findings.excerpts.text(excerpt, block);
            let groups = if block.is_volatile() {
                GroupText {
                    text,
                    start: excerpt.span.start,
                }
            } else {
                GroupText {
                    text: block.text(),
                    start: 0,
                }
            };
            let mut stretch = Stretch {
                text,
                groups,
                selected: Some(&findings.selected).filter(|lines| !lines.long_passages.is_empty()),
                start: excerpt.span.start,
                offset: block.offset + excerpt.span.start as u64,
                line_number: self.line_number + excerpt.lines_before as u64,
                lacks_terminator: block.lacks_terminator && excerpt.span.end == block.len(),
            };
            if excerpt.role == Role::Context {
                self.tracker.unselected(&stretch, &mut matches, self.writer);
                continue;
            }
            let (counted, surplus) = stretch.text.split_at(
                counted_end
                    .saturating_sub(stretch.start)
                    .min(stretch.text.len()),
            );
            if !counted.is_empty() {
                self.tracker.selected(
                    &Stretch {
                        text: counted,
                        lacks_terminator: stretch.lacks_terminator && surplus.is_empty(),
                        ..stretch
                    },
                    &mut matches,
                    self.writer,
                );
            }
            if !surplus.is_empty() && self.tracker.owes_context() {
                stretch.text = surplus;
                stretch.offset += counted.len() as u64;
                stretch.line_number += count_lines(counted, self.shared.ends.terminator) as u64;
                self.tracker
                    .unselected(&stretch, &mut no_matches.reader(), self.writer);
            }
        }
    }

    /// Tells the sink, once, of a selected line in the `binary` part of the block.
    fn notice_binary_match(&mut self, scanned: &Scanned, binary: Range<usize>) {
        let runs = &scanned.findings.selected.runs;
        if self.has_binary_match
            || binary.is_empty()
            || !runs
                .iter()
                .any(|run| run.start < binary.end && run.end > binary.start)
        {
            return;
        }
        self.has_binary_match = true;
        if matches!(self.shared.settings.context, Context::Around { .. }) {
            self.writer.start_group(b"");
        }
        self.tracker.sink.binary_match(self.writer);
        // With `-m`, standard input must still be left after the last line that counts.
        if self.shared.settings.max_count.is_none() {
            self.ending = Some(Ending::Settled {
                is_at_end: scanned.block.is_last,
            });
        }
    }

    /// Reports what follows from the input as a whole. `matches_undecoded` is asked only for a
    /// hint.
    pub fn finish(self, matches_undecoded: impl FnOnce() -> bool) -> Ending {
        let settings = self.shared.settings;
        let ending = self.ending.unwrap_or(Ending::Settled { is_at_end: false });
        if let Some(stats) = &self.shared.console.stats {
            stats.count_searched(self.count, self.bytes_searched);
        }
        if self.count > 0 {
            let event = if settings.output.format == Format::Quiet {
                Event::Finished
            } else {
                Event::Selected
            };
            self.writer.event(event);
        }
        let outcome = Outcome {
            selected_lines: self.count,
            matches: if self.count > 0 { self.match_count } else { 0 },
            was_abandoned: self.was_abandoned,
            is_complete: !self.was_abandoned && !self.has_read_error,
            bytes_searched: self.bytes_searched,
            first_nul: self.first_nul,
        };
        self.tracker.sink.end(&outcome, self.writer);
        let is_cut_short = self.first_nul.is_some()
            && !self.has_binary_match
            && !matches!(ending, Ending::Settled { .. });
        if settings.output.style.passes_through
            && settings.output.format == Format::Lines
            && is_cut_short
        {
            self.writer.message(message!(
                "{name}: binary file is not passed through; use -a",
                name = self.name
            ));
        }
        if matches!(ending, Ending::Exhausted(_)) && !self.state.has_match() {
            self.hints
                .unmatched(self.name, matches_undecoded, self.writer);
        }
        self.writer.offer();
        ending
    }
}
