//! Decides which excerpts are context, across blocks, and hands the passages to the sink.

use std::collections::VecDeque;

use crate::bytes::{Span, count_lines, each_line};
use crate::matcher::{Lines, MatchReader, Matches};
use crate::output::{GroupText, InputSink, Passages, Role, Writer};
use crate::search::settings::Context;

/// Whole passages of a block.
pub struct Stretch<'s> {
    pub text: &'s [u8],
    /// Where they start in the block, and in the input.
    pub start: usize,
    pub offset: u64,
    pub line_number: u64,
    /// The last terminator is not the input's own.
    pub lacks_terminator: bool,
    /// As in `Passages`.
    pub selected: Option<&'s Lines>,
    pub groups: GroupText<'s>,
}

/// Lines that were not shown, kept in case a selected line comes soon.
#[derive(Default)]
struct Kept {
    text: Vec<u8>,
    line_count: usize,
    offset: u64,
    line_number: u64,
    matches: Matches,
}

pub struct ContextTracker<'p> {
    pub sink: &'p mut dyn InputSink,
    context: Context,
    terminator: u8,
    /// Neighbouring lines, the last of which is the last one passed over. The first entry may have
    /// more than can be context.
    kept: VecDeque<Kept>,
    kept_lines: usize,
    spare: Vec<Kept>,
    /// Lines of context still owed to the last selected line.
    owed: usize,
    /// Where in the input the last line shown ends.
    shown_until: Option<u64>,
}

impl<'p> ContextTracker<'p> {
    pub fn new(sink: &'p mut dyn InputSink, context: Context, terminator: u8) -> Self {
        let owed = if context == Context::Everything {
            usize::MAX
        } else {
            0
        };
        Self {
            sink,
            context,
            terminator,
            kept: VecDeque::new(),
            kept_lines: 0,
            spare: Vec::new(),
            owed,
            shown_until: None,
        }
    }

    pub fn owes_context(&self) -> bool {
        self.owed > 0
    }

    #[inline]
    pub fn selected(&mut self, stretch: &Stretch, matches: &mut MatchReader, writer: &mut Writer) {
        if let Context::Around { after, .. } = self.context {
            self.show_leading(stretch.offset, writer);
            self.owed = after;
        }
        self.show(
            stretch,
            0..stretch.text.len(),
            Role::Selected,
            matches,
            writer,
        );
    }

    /// Shows the lines that are owed as context, and keeps the others.
    pub fn unselected(
        &mut self,
        stretch: &Stretch,
        matches: &mut MatchReader,
        writer: &mut Writer,
    ) {
        let whole = 0..stretch.text.len();
        if self.context == Context::Everything {
            return self.show(stretch, whole, Role::Context, matches, writer);
        }

        let (shown_lines, shown_end) = self.show_owed(stretch, Role::Context, matches, writer);
        if self.context.before() > 0 && shown_end < stretch.text.len() {
            matches.focus(stretch.start + shown_end..stretch.start + stretch.text.len());
            let line_number = stretch.line_number + shown_lines as u64;
            self.keep(
                &stretch.text[shown_end..],
                stretch.offset + shown_end as u64,
                line_number,
                matches,
            );
        }
    }

    /// Shows as many lines as are owed. Returns their number and their length.
    pub fn show_owed(
        &mut self,
        stretch: &Stretch,
        role: Role,
        matches: &mut MatchReader,
        writer: &mut Writer,
    ) -> (usize, usize) {
        let owed = each_line(stretch.text, 0..stretch.text.len(), self.terminator).take(self.owed);
        let (count, end) = owed.fold((0, 0), |(count, _), line| (count + 1, line.end));
        if count > 0 {
            self.owed -= count;
            self.show(stretch, 0..end, role, matches, writer);
        }
        (count, end)
    }

    /// Where in the input the last line shown ends.
    pub fn shown_until(&self) -> u64 {
        self.shown_until.unwrap_or(0)
    }

    /// Where in the input the lines end that have been shown or kept.
    pub fn passed_until(&self) -> u64 {
        let kept_until = self
            .kept
            .back()
            .map(|kept| kept.offset + kept.text.len() as u64);
        kept_until.max(self.shown_until).unwrap_or(0)
    }

    /// Shows a `part` of `stretch` that starts with it.
    #[inline]
    fn show(
        &mut self,
        stretch: &Stretch,
        part: Span,
        role: Role,
        matches: &mut MatchReader,
        writer: &mut Writer,
    ) {
        matches.focus(stretch.start..stretch.start + part.end);
        self.shown_until = Some(stretch.offset + part.end as u64);
        self.sink.passages(
            Passages {
                start: stretch.start,
                selected: stretch.selected.filter(|_| role == Role::Selected),
                groups: stretch.groups,
                terminator: self.terminator,
                lacks_terminator: stretch.lacks_terminator && part.end == stretch.text.len(),
                text: &stretch.text[part],
                role,
                offset: stretch.offset,
                line_number: stretch.line_number,
                matches,
            },
            writer,
        );
    }

    /// Keeps whole lines, with the matches in the focus of `matches`.
    pub fn keep(&mut self, text: &[u8], offset: u64, line_number: u64, matches: &mut MatchReader) {
        let line_count = count_lines(text, self.terminator);
        self.kept_lines += line_count;
        while let Some(oldest) = self
            .kept
            .pop_front_if(|oldest| self.kept_lines - oldest.line_count >= self.context.before())
        {
            self.kept_lines -= oldest.line_count;
            self.spare.push(oldest);
        }
        let mut kept = Kept {
            line_count,
            offset,
            line_number,
            ..self.spare.pop().unwrap_or_default()
        };
        kept.matches.clear();
        kept.matches.append(matches, |at| at);
        text.clone_into(&mut kept.text);
        self.kept.push_back(kept);
    }

    /// Shows the gap and the context before the selected line at `offset`.
    fn show_leading(&mut self, offset: u64, writer: &mut Writer) {
        let mut surplus =
            std::mem::take(&mut self.kept_lines).saturating_sub(self.context.before());
        let mut start = 0;
        let mut first_offset = offset;
        if let Some(first) = self.kept.front() {
            let passed = each_line(&first.text, 0..first.text.len(), self.terminator).take(surplus);
            start = passed.last().map_or(0, |line| line.end);
            first_offset = first.offset + start as u64;
        }
        if self.shown_until != Some(first_offset) {
            self.sink.gap(writer);
        }
        for kept in self.kept.drain(..) {
            let mut matches = kept.matches.reader();
            matches.focus(start..kept.text.len());
            let passages = Passages {
                start,
                selected: None,
                groups: GroupText {
                    implied_crlf_at: None,
                    text: &kept.text,
                    start: 0,
                },
                terminator: self.terminator,
                text: &kept.text[start..],
                role: Role::Context,
                offset: kept.offset + start as u64,
                line_number: kept.line_number + surplus as u64,
                matches: &mut matches,
                lacks_terminator: false,
            };
            self.sink.passages(passages, writer);
            self.spare.push(kept);
            (start, surplus) = (0, 0);
        }
    }
}
