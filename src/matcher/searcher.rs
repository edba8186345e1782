//! One thread's use of a matcher. It shows the engines the text as they expect it, and maps their
//! answers back.

use super::haystack::Haystack;
use super::region_search::{LineSearch, RegionSearch};
use super::results::{Failure, Found, Goal, SearchResult};
use super::setup::Setup;
use super::strategy::Engines;
use super::view::View;
use crate::bytes::{Span, line_around, line_end};

pub struct Searcher<'m> {
    engines: Engines<'m>,
    setup: &'m Setup,
    may_match_bom: bool,
    needle: Option<&'m [u8]>,
    without_returns: Scratch,
    transcoded: Scratch,
    /// Made on first use.
    region_search: Option<Box<RegionSearch>>,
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
    /// Adds to `found`. The view is of the text from `start` on.
    fn map_back(&self, result: SearchResult, start: usize, found: &mut Found) -> SearchResult {
        found.append(&self.found, |at| start + self.view.original(at));
        let place = |failure: Failure| start + self.view.original(failure.at);
        result.map_err(|failure| failure.overrun.on_line(place(failure)))
    }
}

impl LineSearch for Searcher<'_> {
    fn search(&mut self, text: Haystack, goal: Goal, found: &mut Found) -> SearchResult {
        Searcher::search(self, text, goal, found)
    }

    fn crosses_lines(&self) -> bool {
        Searcher::crosses_lines(self)
    }

    fn terminator(&self) -> u8 {
        Searcher::terminator(self)
    }
}

impl<'m> Searcher<'m> {
    pub(super) fn new(
        engines: Engines<'m>,
        setup: &'m Setup,
        may_match_bom: bool,
        needle: Option<&'m [u8]>,
    ) -> Self {
        Self {
            engines,
            setup,
            may_match_bom,
            needle,
            without_returns: Scratch::default(),
            transcoded: Scratch::default(),
            region_search: None,
            matches_empty_line: None,
        }
    }

    /// Sets `found` to the lines of `text` that match, or at least to as many of the first as
    /// `goal` wants. `text` must end with a terminator. After a failure, `found` has the lines
    /// before it.
    pub fn search(&mut self, mut text: Haystack, goal: Goal, found: &mut Found) -> SearchResult {
        if let Some(regions) = text.regions {
            let mut search = self.region_search.take().unwrap_or_default();
            let result = search.search(self, text, regions, goal, found);
            self.region_search = Some(search);
            return result;
        }
        let whole = text.bytes;
        text.bytes = &whole[..whole.len() - self.supplied_end_len(text)];
        let result = if (1..text.len()).contains(&text.bom_len) {
            self.search_after_bom(text, goal, found)
        } else {
            self.search_text(text, goal, found)
        };
        let lines = &mut found.lines;
        let lasts = [lines.runs.last_mut(), lines.long_passages.last_mut()];
        let is_at_end = |last: &&mut Span| last.end == text.len();
        for last in lasts.into_iter().flatten().filter(is_at_end) {
            last.end = whole.len();
        }
        result.map_err(|failure| {
            let end = found.lines.passage_start(failure.at);
            found.lines.truncate(end, whole, self.setup.terminator);
            failure.overrun.on_line(end)
        })
    }

    /// How many bytes end the last line though the input has no line end there. A match across
    /// lines must not see them.
    fn supplied_end_len(&self, text: Haystack) -> usize {
        match *text.bytes {
            _ if !text.lacks_terminator || !self.crosses_lines() => 0,
            [.., before, b'\r', _] if text.crlf && before != self.setup.terminator => 2,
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

    /// The text is tried without its BOM. If that finds nothing in the first line, and the patterns
    /// may be meant for the BOM, they get a second try with it.
    fn search_after_bom(&mut self, text: Haystack, goal: Goal, found: &mut Found) -> SearchResult {
        let bom_len = text.bom_len;
        let mut without_bom = Found::default();
        let result = self.search_text(text.part(bom_len..text.len()), goal, &mut without_bom);
        let has_first_line =
            |found: &Found| found.lines.runs.first().is_some_and(|run| run.start == 0);
        found.clear();
        let fails_first_line = result.is_err_and(|failure| failure.at == 0);
        if self.may_match_bom && !has_first_line(&without_bom) && !fails_first_line {
            if self.crosses_lines() {
                let result = self.search_text(text, goal, found);
                if has_first_line(found) {
                    return result;
                }
                found.clear();
            } else {
                let first_line = text.part(0..line_end(&text, 0, self.setup.terminator));
                self.search_text(first_line, goal, found)?;
            }
        }
        let shift = |at: usize| if at == 0 { 0 } else { at + bom_len };
        found.lines.append(&without_bom.lines, shift);
        let mut matches = without_bom.matches.reader();
        found.matches.append(&mut matches, |at| at + bom_len);
        result.map_err(|failure| failure.overrun.on_line(shift(failure.at)))
    }

    fn search_text(&mut self, text: Haystack, goal: Goal, found: &mut Found) -> SearchResult {
        if !text.crlf {
            return self.search_in_charset(&text, goal, found);
        }
        let mut scratch = std::mem::take(&mut self.without_returns);
        let terminator = self.setup.terminator;
        let result = if self.minds_empty_lines() {
            scratch.view.strip_returns(&text, terminator);
            let result = self.search_in_charset(&scratch.view.text, goal, &mut scratch.found);
            found.clear();
            scratch.map_back(result, 0, found)
        } else {
            scratch.view.end_lines_at_returns(&text, terminator);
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
            let result = engines.search(&[self.setup.terminator], Goal::ALL, &mut found);
            result.is_err() || found.lines.count > 0
        };
        let known = &mut self.matches_empty_line;
        self.setup.barrier.is_none() || *known.get_or_insert_with(|| try_one(&mut self.engines))
    }

    fn search_in_charset(&mut self, text: &[u8], goal: Goal, found: &mut Found) -> SearchResult {
        let engines = &mut self.engines;
        let setup = self.setup;
        let transcoded = &mut self.transcoded;
        if !setup.locale.needs_transcoding() || text.is_ascii() {
            return engines.search(text, goal, found);
        }
        found.clear();
        let needle = self.needle.map(memchr::memmem::Finder::new);
        let mut lines = 0..0;
        while lines.end < text.len() && !goal.is_met(&found.lines) {
            let rest = &text[lines.end..];
            lines = match needle.as_ref().map(|needle| needle.find(rest)) {
                None => 0..text.len(),
                Some(Some(len)) => line_around(text, lines.end + len, setup.terminator),
                Some(None) => break,
            };
            let view = &mut transcoded.view;
            view.transcode(&text[lines.clone()], setup.locale);
            let result = engines.search(&view.text, goal, &mut transcoded.found);
            transcoded.map_back(result, lines.start, found)?;
        }
        Ok(())
    }
}
