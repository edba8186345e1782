//! One thread's use of a matcher. It shows the engines the text as they expect it, and maps their
//! answers back.

use super::results::{Failure, Found, Goal};
use super::setup::Setup;
use super::strategy::Engines;
use super::view::View;
use crate::bytes::line_end;

/// What in a buffer is not to be matched.
#[derive(Clone, Copy, Default)]
pub struct Reading {
    /// It starts with a UTF-8 mark of this length. The first line is tried without it, and then
    /// with it.
    pub mark_len: usize,
    /// A carriage return before a terminator is part of it.
    pub crlf: bool,
    /// Its last terminator is not the input's own, which only a match across lines could notice.
    pub lacks_terminator: bool,
}

pub struct Searcher<'m> {
    engines: Engines<'m>,
    setup: &'m Setup,
    without_returns: Scratch,
    transcoded: Scratch,
    /// Whether an empty line matches, once that has been tried.
    matches_empty_line: Option<bool>,
}

/// A view of the text, and what was found in the view.
#[derive(Default)]
struct Scratch {
    view: View,
    found: Found,
}

impl Scratch {
    fn map_back(&self, result: Result<(), Failure>, found: &mut Found) -> Result<(), Failure> {
        found.clear();
        found.append(&self.found, |at| self.view.original(at));
        result.map_err(|failure| failure.overrun.on_line(self.view.original(failure.at)))
    }
}

impl<'m> Searcher<'m> {
    pub(super) fn new(engines: Engines<'m>, setup: &'m Setup) -> Self {
        Self {
            engines,
            setup,
            without_returns: Scratch::default(),
            transcoded: Scratch::default(),
            matches_empty_line: None,
        }
    }

    /// Sets `found` to the lines of `text` that match, or at least to as many of the first as
    /// `goal` wants. `text` must end with a terminator. After a failure, `found` has the lines
    /// before it.
    pub fn search(
        &mut self,
        text: &[u8],
        reading: Reading,
        goal: Goal,
        found: &mut Found,
    ) -> Result<(), Failure> {
        let whole = text;
        let mut reading = reading;
        let text = &text[..text.len() - self.supplied_end_len(text, reading)];
        if text.len() <= reading.mark_len {
            reading.mark_len = 0;
        }
        let result = if reading.mark_len > 0 {
            self.search_marked(text, reading, goal, found)
        } else {
            self.search_unmarked(text, reading, goal, found)
        };
        let lines = &mut found.lines;
        let lasts = [lines.runs.last_mut(), lines.long_passages.last_mut()];
        for last in lasts
            .into_iter()
            .flatten()
            .filter(|last| last.end == text.len())
        {
            last.end = whole.len();
        }
        result.inspect_err(|failure| {
            found
                .lines
                .truncate(failure.at, whole, self.setup.terminator)
        })
    }

    /// How many bytes end the last line though the input has no line end there. A match across
    /// lines must not see them.
    fn supplied_end_len(&self, text: &[u8], reading: Reading) -> usize {
        match *text {
            _ if !reading.lacks_terminator || !self.crosses_lines() => 0,
            [.., before, b'\r', _] if reading.crlf && before != self.setup.terminator => 2,
            [_, _, ..] => 1,
            _ => 0,
        }
    }

    pub fn crosses_lines(&self) -> bool {
        self.setup.barrier.is_none()
    }

    pub fn terminator(&self) -> u8 {
        self.setup.terminator
    }

    fn search_marked(
        &mut self,
        text: &[u8],
        reading: Reading,
        goal: Goal,
        found: &mut Found,
    ) -> Result<(), Failure> {
        let mark_len = reading.mark_len;
        let mut without_mark = Found::default();
        let result = self.search_unmarked(&text[mark_len..], reading, goal, &mut without_mark);
        let shift = |at: usize| if at == 0 { 0 } else { at + mark_len };
        found.clear();
        let has_first_line = without_mark
            .lines
            .runs
            .first()
            .is_some_and(|run| run.start == 0);
        if !has_first_line && !self.crosses_lines() && !result.is_err_and(|failure| failure.at == 0)
        {
            let first_line = &text[..line_end(text, 0, self.setup.terminator)];
            self.search_unmarked(first_line, reading, goal, found)?;
        }
        found.lines.append(&without_mark.lines, shift);
        found
            .matches
            .append(&mut without_mark.matches.reader(), |at| at + mark_len);
        result.map_err(|failure| failure.overrun.on_line(shift(failure.at)))
    }

    fn search_unmarked(
        &mut self,
        text: &[u8],
        reading: Reading,
        goal: Goal,
        found: &mut Found,
    ) -> Result<(), Failure> {
        if !reading.crlf {
            return self.search_in_charset(text, goal, found);
        }
        let mut scratch = std::mem::take(&mut self.without_returns);
        let terminator = self.setup.terminator;
        let result = if self.minds_empty_lines() {
            scratch.view.strip_returns(text, terminator);
            let result = self.search_in_charset(&scratch.view.text, goal, &mut scratch.found);
            scratch.map_back(result, found)
        } else {
            scratch.view.end_lines_at_returns(text, terminator);
            let result = self.search_in_charset(&scratch.view.text, goal, found);
            found
                .lines
                .widen_runs(|end| end + usize::from(text[end - 1] != terminator));
            result
        };
        self.without_returns = scratch;
        result
    }

    /// Whether empty lines that are added to a text could change what is found.
    fn minds_empty_lines(&mut self) -> bool {
        let try_one = |engines: &mut Engines| {
            let mut found = Found::default();
            engines
                .search(&[self.setup.terminator], Goal::ALL, &mut found)
                .is_err()
                || found.lines.count > 0
        };
        self.setup.barrier.is_none()
            || *self
                .matches_empty_line
                .get_or_insert_with(|| try_one(&mut self.engines))
    }

    fn search_in_charset(
        &mut self,
        text: &[u8],
        goal: Goal,
        found: &mut Found,
    ) -> Result<(), Failure> {
        let Self {
            engines,
            setup,
            transcoded,
            ..
        } = self;
        if !setup.locale.needs_transcoding() || text.is_ascii() {
            return engines.search(text, goal, found);
        }
        transcoded.view.transcode(text, setup.locale);
        let result = engines.search(&transcoded.view.text, goal, &mut transcoded.found);
        transcoded.map_back(result, found)
    }
}
