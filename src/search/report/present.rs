//! Turns the excerpts of each block into stretches with their place in the input, for `context`.

use std::ops::Range;

use super::context::{ContextTracker, Stretch};
use super::reread;
use crate::input::Source;
use crate::matcher::{MatchReader, Matches, Question};
use crate::output::{Format, GroupText, InputSink, Role, Writer};
use crate::search::limit::Tally;
use crate::search::run::Run;
use crate::search::scan::{Excerpt, Scanned};
use crate::search::settings::Context;

pub struct Presenter<'r> {
    run: &'r Run<'r>,
    source: &'r dyn Source,
    pub tracker: ContextTracker<'r>,
    /// The number of the current block's first line.
    pub line_number: u64,
    /// The blocks just before the current one whose lines have not been kept as context.
    unkept: Range<u64>,
    last_end_is_crlf: bool,
    /// Where the header ends in the input, as far as it has come.
    header_end: u64,
}

impl<'r> Presenter<'r> {
    pub fn new(run: &'r Run<'r>, source: &'r dyn Source, sink: &'r mut dyn InputSink) -> Self {
        let context = run.settings.context;
        Self {
            run,
            source,
            tracker: ContextTracker::new(
                sink,
                context,
                run.ends.terminator,
                run.needs.single_passages,
                run.settings.output.marks_passages(),
            ),
            line_number: 1,
            unkept: 0..0,
            last_end_is_crlf: false,
            header_end: 0,
        }
    }

    /// Hands the sink the selected lines of a block that has some before `shown_end`, and the lines
    /// around them. Those from `counted_end` on are past the limit, and can only be context.
    pub fn present(
        &mut self,
        scanned: &Scanned,
        shown_end: usize,
        counted_end: usize,
        tally: &mut Tally,
        writer: &mut Writer,
    ) {
        if !self.run.needs.text {
            return;
        }
        let findings = &scanned.findings;
        self.last_end_is_crlf = findings.last_end_is_crlf.unwrap_or(self.last_end_is_crlf);
        self.keep_header(scanned);
        self.recover_context(findings.lacks_context);
        if shown_end > 0 && (!findings.lacks_context || self.tracker.owes_context()) {
            self.show_excerpts(scanned, counted_end, tally, writer);
        }
    }

    fn keep_header(&mut self, Scanned { block, findings }: &Scanned) {
        let settings = self.run.settings;
        let is_shown = matches!(settings.output.format, Format::Lines | Format::Json);
        if findings.header.is_empty() || !is_shown {
            return;
        }
        let offset = block.offset + findings.header_start as u64;
        self.header_end = offset + findings.header.len() as u64;
        if settings.context == Context::Everything {
            return;
        }
        self.tracker.add_to_header(Stretch::plain(
            &findings.header,
            offset,
            self.line_number + findings.lines_before_header as u64,
        ));
    }

    /// Leaves out the header, which may be the start of a record or a function too. If all lines are
    /// shown, it has not been kept, and is shown here.
    fn after_header<'s>(&mut self, stretch: Stretch<'s>, writer: &mut Writer) -> Stretch<'s> {
        let len = (self.header_end - stretch.offset).min(stretch.text.len() as u64) as usize;
        if self.run.settings.context == Context::Everything {
            let mut header = stretch.until(len);
            header.record_ends = None;
            self.tracker
                .unselected(header, &mut Matches::default().reader(), writer);
        }
        stretch.since(len, self.run.ends.terminator)
    }

    /// Notes a block that lacks its context, or before any other, makes up for those that did.
    fn recover_context(&mut self, lacks_context: bool) {
        if !lacks_context {
            if !self.unkept.is_empty() {
                reread::keep_last_lines(
                    self.source,
                    self.unkept.clone(),
                    self.run.settings.context.before(),
                    self.line_number,
                    self.run.ends,
                    &mut self.tracker,
                );
            }
            self.unkept.start = self.unkept.end + 1;
        }
        self.unkept.end += 1;
    }

    pub fn show_excerpts(
        &mut self,
        scanned: &Scanned,
        counted_end: usize,
        tally: &mut Tally,
        writer: &mut Writer,
    ) {
        let settings = self.run.settings;
        let no_matches = Matches::default();
        // Across lines, matches are found even if no one asks for them.
        let mut matches = match settings.query.question {
            Question::Lines => no_matches.reader(),
            Question::Matches { .. } => scanned.findings.matches.reader(),
        };
        let last_end = tally.last_end.unwrap_or(usize::MAX);
        let mut excerpts = scanned.findings.excerpts.list.iter().peekable();
        while let Some(excerpt) = excerpts.next_if(|excerpt| excerpt.span.start < last_end) {
            let mut stretch = self.stretch(scanned, excerpt, last_end);
            if stretch.offset < self.header_end && self.tracker.shown_until() <= self.header_end {
                stretch = self.after_header(stretch, writer);
                if stretch.text.is_empty() {
                    continue;
                }
            }
            if settings.functions.is_some() {
                // The head of a function comes again if another function was shown in between.
                let is_repeat = stretch.offset < self.tracker.shown_until();
                let next = excerpts.peek().filter(|_| is_repeat);
                let offset_of = |next: &&Excerpt| scanned.block.offset + next.span.start as u64;
                let place = next.map_or(stretch.offset, offset_of);
                let has_matches = excerpt.role == Role::Selected
                    || (!settings.polarity.selects_matches() && !is_repeat);
                let own = if has_matches {
                    &mut matches
                } else {
                    &mut no_matches.reader()
                };
                self.tracker
                    .exactly(stretch, excerpt.role, place, own, writer);
            } else if excerpt.role == Role::Context {
                self.tracker.unselected(stretch, &mut matches, writer);
            } else {
                let counted_len = counted_end
                    .saturating_sub(stretch.start)
                    .min(stretch.text.len());
                if counted_len > 0 {
                    self.tracker
                        .selected(stretch.until(counted_len), &mut matches, writer);
                }
                if counted_len < stretch.text.len() && self.tracker.owes_context() {
                    let surplus = stretch.since(counted_len, self.run.ends.terminator);
                    self.show_beyond_limit(surplus, &mut matches, tally, writer);
                }
            }
        }
    }

    /// The lines of `excerpt` that are before `last_end`.
    #[inline]
    fn stretch<'s>(&self, scanned: &'s Scanned, excerpt: &Excerpt, last_end: usize) -> Stretch<'s> {
        let Scanned { block, findings } = scanned;
        let start = excerpt.span.start;
        let text = findings.excerpts.text(excerpt, block);
        let text = &text[..text.len().min(last_end - start)];
        let implied_crlf_at =
            (block.lacks_terminator && self.last_end_is_crlf).then_some(block.len());
        let groups = GroupText {
            text: if block.is_volatile() {
                text
            } else {
                block.text()
            },
            start: if block.is_volatile() { start } else { 0 },
            implied_crlf_at,
            regions: &findings.reading.regions.list,
        };
        Stretch {
            times: &findings.times,
            text,
            start,
            offset: block.offset + start as u64,
            line_number: self.line_number + excerpt.lines_before as u64,
            lacks_terminator: block.lacks_terminator
                && excerpt.span.end.min(last_end) == block.len(),
            selected: Some(&findings.selected).filter(|lines| !lines.long_passages.is_empty()),
            groups,
            record_ends: findings.record_ends.as_deref(),
            naming: self
                .run
                .settings
                .query
                .names_patterns()
                .then_some(&findings.naming),
        }
    }

    /// Shows matching lines beyond the limit, as far as they are context of the last one within it.
    fn show_beyond_limit(
        &mut self,
        lines: Stretch,
        matches: &mut MatchReader,
        tally: &mut Tally,
        writer: &mut Writer,
    ) {
        let settings = self.run.settings;
        if !settings.limit.selects_in_last_context() || settings.context == Context::Everything {
            return self
                .tracker
                .unselected(lines, &mut Matches::default().reader(), writer);
        }
        let mut shown_matches = matches.clone();
        let (count, len) = self
            .tracker
            .show_owed(lines, Role::Selected, matches, writer);
        shown_matches.focus(lines.start..lines.start + len);
        tally.lines += count as u64;
        tally.matches += shown_matches.count() as u64;
    }
}
