//! Decides which excerpts are context, across blocks, and hands the passages to the sink.

use std::collections::VecDeque;

use crate::bytes::{Span, count_lines, line_end};
use crate::matcher::{Lines, MatchReader, Matches};
use crate::output::{Event, GroupText, InputSink, Passages, Role, Writer};
use crate::query::Naming;
use crate::search::settings::Context;
use crate::time::Moment;

/// Whole passages of a block.
#[derive(Clone, Copy, Default)]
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
    /// Where the records of the block end. They take the place of lines in all counts.
    pub record_ends: Option<&'s [usize]>,
    pub naming: Option<&'s Naming>,
    /// Where each selected line or record of the block starts, and its time, if the output is merged.
    pub times: &'s [(usize, Option<Moment>)],
}

impl<'s> Stretch<'s> {
    /// For a copy of some lines.
    pub fn plain(text: &'s [u8], offset: u64, line_number: u64) -> Self {
        let groups = GroupText {
            text,
            ..GroupText::default()
        };
        Self {
            text,
            offset,
            line_number,
            groups,
            ..Self::default()
        }
    }

    /// The stretch's records, or else its passages, as spans of its text.
    fn units(&self, terminator: u8) -> impl Iterator<Item = Span> {
        let unit_at = move |at: usize| {
            let in_block = self.start + at;
            let end = match self.record_ends {
                Some(ends) => ends.get(ends.partition_point(|&end| end <= in_block)),
                None => self
                    .selected
                    .and_then(|lines| Some(&lines.long_passage_at(in_block)?.end)),
            };
            let line_end = || line_end(self.text, at, terminator);
            let end = end.map_or_else(line_end, |end| end - self.start);
            (at < self.text.len()).then(|| at..end.min(self.text.len()))
        };
        std::iter::successors(unit_at(0), move |last| unit_at(last.end))
    }

    fn first_unit(&self, terminator: u8) -> Option<Span> {
        self.units(terminator).next()
    }

    /// The stretch from `at` in its text on.
    pub fn since(mut self, at: usize, terminator: u8) -> Self {
        self.line_number += count_lines(&self.text[..at], terminator) as u64;
        self.text = &self.text[at..];
        self.start += at;
        self.offset += at as u64;
        self
    }

    pub fn until(mut self, end: usize) -> Self {
        self.lacks_terminator &= end == self.text.len();
        self.text = &self.text[..end];
        self
    }
}

/// Lines that were not shown, kept in case a selected line comes soon.
#[derive(Default)]
struct Kept {
    text: Vec<u8>,
    unit_count: usize,
    record_ends: Option<Vec<usize>>,
    offset: u64,
    line_number: u64,
    matches: Matches,
}

pub struct ContextTracker<'p> {
    pub sink: &'p mut dyn InputSink,
    context: Context,
    terminator: u8,
    /// The sink gets one record or passage at a time.
    splits: bool,
    /// The output is told where each selected passage starts.
    marks_passages: bool,
    /// Shown before the first selected line.
    header: Option<Kept>,
    /// No gap is shown after it.
    follows_header: bool,
    /// Neighbouring lines, the last of which is the last one passed over. The first entry may have
    /// more than can be context.
    kept: VecDeque<Kept>,
    kept_units: usize,
    spare: Vec<Kept>,
    /// Lines of context still owed to the last selected line.
    owed: usize,
    /// Where in the input the last line shown ends.
    shown_until: Option<u64>,
}

impl<'p> ContextTracker<'p> {
    pub fn new(
        sink: &'p mut dyn InputSink,
        context: Context,
        terminator: u8,
        splits: bool,
        marks_passages: bool,
    ) -> Self {
        let owes_all = context == Context::Everything;
        let owed = if owes_all { usize::MAX } else { 0 };
        Self {
            sink,
            context,
            terminator,
            kept: VecDeque::new(),
            kept_units: 0,
            splits,
            marks_passages,
            header: None,
            follows_header: false,
            spare: Vec::new(),
            owed,
            shown_until: None,
        }
    }

    pub fn owes_context(&self) -> bool {
        self.owed > 0
    }

    pub fn add_to_header(&mut self, lines: Stretch) {
        let first = || Kept {
            offset: lines.offset,
            line_number: lines.line_number,
            ..Kept::default()
        };
        self.header
            .get_or_insert_with(first)
            .text
            .extend_from_slice(lines.text);
    }

    fn show_header(&mut self, header: &Kept, writer: &mut Writer) {
        if matches!(self.context, Context::Around { .. }) {
            self.sink.gap(writer);
        }
        writer.event(Event::HeaderStart(header.text.clone()));
        let lines = Stretch::plain(&header.text, header.offset, header.line_number);
        self.show(lines, Role::Context, &mut header.matches.reader(), writer);
        writer.event(Event::HeaderEnd);
        self.follows_header = true;
    }

    /// Shows a gap, unless the line at `offset` follows on from the last.
    fn show_gap(&mut self, offset: u64, writer: &mut Writer) {
        if !std::mem::take(&mut self.follows_header) && self.shown_until != Some(offset) {
            self.sink.gap(writer);
        }
    }

    /// Tells the output that a selected passage or record starts.
    fn mark(&self, unit: Stretch, writer: &mut Writer) {
        let own = unit
            .times
            .get(unit.times.partition_point(|&(start, _)| start < unit.start));
        let lines = if unit.record_ends.is_some() {
            1
        } else {
            count_lines(unit.text, self.terminator)
        };
        writer.event(Event::Passage {
            time: own.and_then(|&(_, time)| time),
            lines: lines as u64,
        });
    }

    /// Gives `show` all of a selected `stretch`, or if passages are marked, one after another.
    #[inline]
    fn each_marked(
        &mut self,
        mut stretch: Stretch,
        writer: &mut Writer,
        mut show: impl FnMut(&mut Self, Stretch, &mut Writer),
    ) {
        if !self.marks_passages {
            return show(self, stretch, writer);
        }
        while let Some(unit) = stretch.first_unit(self.terminator) {
            self.mark(stretch.until(unit.end), writer);
            show(self, stretch.until(unit.end), writer);
            stretch = stretch.since(unit.end, self.terminator);
        }
    }

    #[inline]
    pub fn selected(&mut self, stretch: Stretch, matches: &mut MatchReader, writer: &mut Writer) {
        self.each_marked(stretch, writer, |own, unit, writer| {
            own.show_selected(unit, matches, writer)
        });
    }

    #[inline]
    fn show_selected(
        &mut self,
        mut stretch: Stretch,
        matches: &mut MatchReader,
        writer: &mut Writer,
    ) {
        if let Some(header) = self.header.take() {
            self.show_header(&header, writer);
        }
        if stretch.record_ends.is_some() && self.shown_until() > stretch.offset {
            // A preview has shown the start of this record.
            let shown = (self.shown_until() - stretch.offset).min(stretch.text.len() as u64);
            stretch = stretch.since(shown as usize, self.terminator);
        } else if let Context::Around { after, .. } = self.context {
            self.show_leading(stretch.offset, writer);
            self.owed = after;
        }
        if !stretch.text.is_empty() {
            self.show(stretch, Role::Selected, matches, writer);
        }
    }

    /// Shows the lines that are owed as context, and keeps the others.
    pub fn unselected(&mut self, stretch: Stretch, matches: &mut MatchReader, writer: &mut Writer) {
        if self.context == Context::Everything {
            return self.show(stretch, Role::Context, matches, writer);
        }
        let (_, shown_end) = self.show_owed(stretch, Role::Context, matches, writer);
        if self.context.before() > 0 && shown_end < stretch.text.len() {
            self.keep(stretch.since(shown_end, self.terminator), matches);
        }
    }

    /// Shows lines that the scan has settled on, if need be after a gap. `place` is where they go in the
    /// input: elsewhere than they are, for a head that comes again.
    pub fn exactly(
        &mut self,
        stretch: Stretch,
        role: Role,
        place: u64,
        matches: &mut MatchReader,
        writer: &mut Writer,
    ) {
        if let Some(header) = self.header.take() {
            self.show_header(&header, writer);
        }
        if matches!(self.context, Context::Around { .. }) {
            self.show_gap(place, writer);
        }
        match role {
            Role::Selected => self.each_marked(stretch, writer, |own, unit, writer| {
                own.show(unit, role, matches, writer)
            }),
            Role::Context | Role::Head => self.show(stretch, role, matches, writer),
        }
        if place != stretch.offset {
            self.shown_until = Some(place);
        }
    }

    /// Shows as many lines as are owed. Returns their number and their length.
    pub fn show_owed(
        &mut self,
        stretch: Stretch,
        role: Role,
        matches: &mut MatchReader,
        writer: &mut Writer,
    ) -> (usize, usize) {
        let mut lines = stretch;
        lines.selected = None;
        let owed = lines.units(self.terminator).take(self.owed);
        let (count, end) = owed.fold((0, 0), |(count, _), unit| (count + 1, unit.end));
        if count > 0 {
            self.owed -= count;
            self.show(stretch.until(end), role, matches, writer);
        }
        (count, end)
    }

    /// Where in the input the last line shown ends.
    pub fn shown_until(&self) -> u64 {
        self.shown_until.unwrap_or(0)
    }

    /// Where in the input the lines end that have been shown or kept.
    pub fn passed_until(&self) -> u64 {
        let end = |kept: &Kept| kept.offset + kept.text.len() as u64;
        let kept_until = self.kept.back().map(end);
        kept_until.max(self.shown_until).unwrap_or(0)
    }

    #[inline]
    fn show(
        &mut self,
        mut stretch: Stretch,
        role: Role,
        matches: &mut MatchReader,
        writer: &mut Writer,
    ) {
        self.shown_until = Some(stretch.offset + stretch.text.len() as u64);
        if role != Role::Selected {
            stretch.selected = None;
            stretch.naming = None;
        }
        loop {
            let first_unit = || stretch.first_unit(self.terminator);
            let first = self.splits.then(first_unit).flatten();
            let part = first.map_or(stretch, |unit| stretch.until(unit.end));
            matches.focus(part.start..part.start + part.text.len());
            let passages = Passages {
                text: part.text,
                role,
                offset: part.offset,
                start: part.start,
                line_number: part.line_number,
                matches,
                selected: part.selected,
                groups: part.groups,
                naming: part.naming,
                is_record: self.splits && part.record_ends.is_some(),
                terminator: self.terminator,
                lacks_terminator: part.lacks_terminator,
            };
            self.sink.passages(passages, writer);
            if part.text.len() == stretch.text.len() {
                return;
            }
            stretch = stretch.since(part.text.len(), self.terminator);
        }
    }

    /// Keeps whole lines, with their matches.
    pub fn keep(&mut self, stretch: Stretch, matches: &mut MatchReader) {
        let ends = || Vec::from_iter(stretch.units(self.terminator).map(|unit| unit.end));
        let record_ends = stretch.record_ends.map(|_| ends());
        let line_count = || count_lines(stretch.text, self.terminator);
        let unit_count = record_ends.as_ref().map_or_else(line_count, Vec::len);
        self.kept_units += unit_count;
        let before = self.context.before();
        while let Some(oldest) = self
            .kept
            .pop_front_if(|oldest| self.kept_units - oldest.unit_count >= before)
        {
            self.kept_units -= oldest.unit_count;
            self.spare.push(oldest);
        }
        let mut kept = Kept {
            unit_count,
            record_ends,
            offset: stretch.offset,
            line_number: stretch.line_number,
            ..self.spare.pop().unwrap_or_default()
        };
        matches.focus(stretch.start..stretch.start + stretch.text.len());
        kept.matches.clear();
        kept.matches.append(matches, |at| at);
        stretch.text.clone_into(&mut kept.text);
        self.kept.push_back(kept);
    }

    /// Shows the gap and the context before the selected line at `offset`.
    fn show_leading(&mut self, offset: u64, writer: &mut Writer) {
        let mut surplus =
            std::mem::take(&mut self.kept_units).saturating_sub(self.context.before());
        let mut is_first = true;
        while let Some(kept) = self.kept.pop_front() {
            let mut whole = Stretch::plain(&kept.text, kept.offset, kept.line_number);
            whole.record_ends = kept.record_ends.as_deref();
            let units = whole.units(self.terminator);
            let passed = units.take(std::mem::take(&mut surplus)).last();
            let stretch = whole.since(passed.map_or(0, |unit| unit.end), self.terminator);
            if std::mem::take(&mut is_first) {
                self.show_gap(stretch.offset, writer);
            }
            self.show(stretch, Role::Context, &mut kept.matches.reader(), writer);
            self.spare.push(kept);
        }
        if is_first {
            self.show_gap(offset, writer);
        }
    }
}
