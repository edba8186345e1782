//! Searches only the regions of a text: copies them into a view, each as a line, asks the ordinary
//! engines, and maps the offsets back.

use super::haystack::Haystack;
use super::regions::{Region, RegionsFrom};
use super::results::{Failure, Found, Goal, SearchResult};
use super::view::View;
use crate::bytes::{Span, each_line, line_end, line_start};

/// Whole lines are searched where they lie if there are this many bytes of them to a region.
const LONG_REGION: usize = 1024;

/// The ordinary search, of text that has no regions.
pub(super) trait LineSearch {
    fn search(&mut self, text: Haystack, goal: Goal, found: &mut Found) -> SearchResult;

    fn crosses_lines(&self) -> bool;

    fn terminator(&self) -> u8;
}

#[derive(Default)]
pub(super) struct RegionSearch {
    view: View,
    found: Found,
}

impl RegionSearch {
    pub(super) fn search(
        &mut self,
        searcher: &mut dyn LineSearch,
        mut text: Haystack,
        regions: RegionsFrom,
        goal: Goal,
        found: &mut Found,
    ) -> SearchResult {
        found.clear();
        text.regions = None;
        let are_long = || {
            let sizes = regions
                .within(0..text.len())
                .map(|region| region.span.len());
            let (count, len) = sizes.fold((0, 0), |(count, len), own| (count + 1, len + own));
            len >= count * LONG_REGION
        };
        if regions.all.are_lines && (searcher.crosses_lines() || are_long()) {
            self.search_in_place(searcher, text, regions, goal, found)
        } else if searcher.crosses_lines() {
            self.search_apart(searcher, text, regions, found)
        } else {
            self.search_together(searcher, text, regions, goal, found)
        }
    }

    fn search_in_place(
        &mut self,
        searcher: &mut dyn LineSearch,
        text: Haystack,
        regions: RegionsFrom,
        goal: Goal,
        found: &mut Found,
    ) -> SearchResult {
        for Region { span, .. } in regions.within(0..text.len()) {
            let result = searcher.search(text.part(span.clone()), goal, &mut self.found);
            found.append(&self.found, |at| span.start + at);
            result.map_err(|failure| failure.overrun.on_line(span.start + failure.at))?;
            if goal.is_met(&found.lines) {
                break;
            }
        }
        Ok(())
    }

    fn search_together(
        &mut self,
        searcher: &mut dyn LineSearch,
        text: Haystack,
        regions: RegionsFrom,
        goal: Goal,
        found: &mut Found,
    ) -> SearchResult {
        let terminator = searcher.terminator();
        let view = &mut self.view;
        view.gather_regions(&text, regions.within(text.bom_len..text.len()), terminator);
        if view.text.is_empty() {
            return Ok(());
        }
        // Several lines of the view may be one of the text.
        let goal = if goal == Goal::FIRST { goal } else { Goal::ALL };
        let lines = Haystack {
            crlf: text.crlf,
            ..Haystack::from(&view.text[..])
        };
        let result = searcher.search(lines, goal, &mut self.found);
        let mut end = 0;
        for run in &self.found.lines.runs {
            for line in each_line(&view.text, run.clone(), terminator) {
                let at = view.original(line.start);
                if at >= end {
                    let start = end + line_start(&text[end..], at - end, terminator);
                    end = line_end(&text, at, terminator);
                    found.lines.push(start..end);
                }
            }
        }
        found
            .matches
            .append(&mut self.found.matches.reader(), |at| view.original(at));
        result.map_err(|failure| fail(failure, view.original(failure.at), &text, terminator, found))
    }

    /// For matches across lines, which could otherwise run from one region into the next.
    fn search_apart(
        &mut self,
        searcher: &mut dyn LineSearch,
        text: Haystack,
        regions: RegionsFrom,
        found: &mut Found,
    ) -> SearchResult {
        let terminator = searcher.terminator();
        let view = &mut self.view;
        let mut passages: Vec<Span> = Vec::new();
        let mut failed = None;
        for region in regions.within(text.bom_len..text.len()) {
            view.gather_regions(&text, [region.clone()], terminator);
            let is_last = region.span.end == text.len();
            let lines = Haystack {
                crlf: text.crlf,
                lacks_terminator: !text[region.span.clone()].ends_with(&[terminator])
                    || is_last && text.lacks_terminator,
                ..Haystack::from(&view.text[..])
            };
            let result = searcher.search(lines, Goal::ALL, &mut self.found);
            let place = |at: usize| view.original(at).min(region.span.end);
            for own in self.found.lines.passages(&view.text, terminator) {
                let first = place(own.start).min(region.last_byte());
                let last = place(own.end - 1).min(region.last_byte());
                match passages.last_mut() {
                    Some(earlier) if earlier.end > last => {}
                    Some(earlier) if earlier.end > first => {
                        earlier.end = line_end(&text, last, terminator)
                    }
                    _ => passages.push(
                        line_start(&text, first, terminator)..line_end(&text, last, terminator),
                    ),
                }
            }
            found
                .matches
                .append(&mut self.found.matches.reader(), place);
            if let Err(failure) = result {
                failed = Some((failure, place(failure.at)));
                break;
            }
        }
        for passage in passages {
            found.lines.push_passage(passage, &text, terminator);
        }
        failed.map_or(Ok(()), |(failure, at)| {
            Err(fail(failure, at, &text, terminator, found))
        })
    }
}

/// Moves a failure to the passage that holds the byte at `at`, and drops what was found from there on.
fn fail(failure: Failure, at: usize, text: &[u8], terminator: u8, found: &mut Found) -> Failure {
    let end = found.lines.passage_start(line_start(text, at, terminator));
    found.lines.truncate(end, text, terminator);
    failure.overrun.on_line(end)
}
