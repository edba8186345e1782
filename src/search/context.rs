//! Decides which excerpts are context, across blocks, and hands the passages to the sink.

use std::collections::VecDeque;

use super::settings::Context;
use crate::bytes::{Span, each_line};
use crate::matcher::{Lines, MatchReader, Matches};
use crate::output::{GroupText, Passages, Role, Sink, Writer};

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

/// A line that was not shown, kept in case a selected line comes soon.
#[derive(Default)]
struct Kept {
    text: Vec<u8>,
    offset: u64,
    line_number: u64,
    matches: Matches,
}

pub struct ContextTracker<'p> {
    pub sink: &'p mut dyn Sink,
    context: Context,
    terminator: u8,
    /// Neighbouring lines, the last of which is the last one passed over.
    kept: VecDeque<Kept>,
    spare: Vec<Kept>,
    /// Lines of context still owed to the last selected line.
    owed: usize,
    /// Where in the input the last line shown ends.
    shown_until: Option<u64>,
}

impl<'p> ContextTracker<'p> {
    pub fn new(sink: &'p mut dyn Sink, context: Context, terminator: u8) -> Self {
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
        let mut lines = each_line(stretch.text, whole, self.terminator);
        let mut shown_lines = 0;
        let mut shown_end = 0;
        for line in lines.by_ref().take(self.owed) {
            shown_lines += 1;
            shown_end = line.end;
        }
        if shown_lines > 0 {
            self.owed -= shown_lines;
            self.show(stretch, 0..shown_end, Role::Context, matches, writer);
        }
        if self.context.before() > 0 {
            for (line_number, line) in (stretch.line_number + shown_lines as u64..).zip(lines) {
                self.keep(stretch, line, line_number, matches);
            }
        }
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

    fn keep(&mut self, stretch: &Stretch, line: Span, line_number: u64, matches: &mut MatchReader) {
        let recycled = if self.kept.len() == self.context.before() {
            self.kept.pop_front()
        } else {
            self.spare.pop()
        };
        let mut kept = recycled.unwrap_or_default();
        kept.offset = stretch.offset + line.start as u64;
        kept.line_number = line_number;
        matches.focus(stretch.start + line.start..stretch.start + line.end);
        kept.matches.clear();
        kept.matches.append(matches, |at| at);
        stretch.text[line].clone_into(&mut kept.text);
        self.kept.push_back(kept);
    }

    /// Shows the gap and the context before the selected line at `offset`.
    fn show_leading(&mut self, offset: u64, writer: &mut Writer) {
        let first_offset = self.kept.front().map_or(offset, |kept| kept.offset);
        if self.shown_until != Some(first_offset) {
            self.sink.gap(writer);
        }
        for kept in self.kept.drain(..) {
            let passages = Passages {
                start: 0,
                selected: None,
                groups: GroupText {
                    text: &kept.text,
                    start: 0,
                },
                terminator: self.terminator,
                text: &kept.text,
                role: Role::Context,
                offset: kept.offset,
                line_number: kept.line_number,
                matches: &mut kept.matches.reader(),
                lacks_terminator: false,
            };
            self.sink.passages(passages, writer);
            self.spare.push(kept);
        }
    }
}
