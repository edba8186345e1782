//! Asks a matcher about only some passages of a buffer.

use crate::bytes::each_line;
use crate::matcher::{Failure, Found, Goal, Haystack, Lines, SearchResult, Searcher, View};

#[derive(Default)]
pub struct Narrowing {
    /// The lines in question alone, so that a matcher reads them in one go.
    gathered: View,
    found: Found,
}

impl Narrowing {
    /// Sets `found` to what `searcher` finds in the text of each passage of `among`.
    pub fn search(
        &mut self,
        searcher: &mut Searcher,
        text: Haystack,
        among: &Lines,
        found: &mut Found,
    ) -> SearchResult {
        found.clear();
        // Passages that are searched together could seem to hold a match that runs from one into the next.
        if among.count == 0 || searcher.crosses_lines() {
            for passage in among.passages(&text, searcher.terminator()) {
                let start = passage.start;
                let result = searcher.search(text.part(passage), Goal::ALL, &mut self.found);
                result.map_err(|failure| failure.overrun.on_line(start))?;
                found.append(&self.found, |at| start + at);
            }
            return Ok(());
        }
        if text.regions.is_some() {
            for run in &among.runs {
                let result = searcher.search(text.part(run.clone()), Goal::ALL, &mut self.found);
                found.append(&self.found, |at| run.start + at);
                result.map_err(|failure| {
                    failure
                        .overrun
                        .on_line(among.passage_start(run.start + failure.at))
                })?;
            }
            return Ok(());
        }
        let gathered = &mut self.gathered;
        gathered.gather(&text, &among.runs);
        let rest = text.part(among.runs[0].start..text.len());
        let result = searcher.search(rest.with_bytes(&gathered.text), Goal::ALL, &mut self.found);
        for run in &self.found.lines.runs {
            for line in each_line(&gathered.text, run.clone(), searcher.terminator()) {
                let start = gathered.original(line.start);
                found.lines.push(start..start + line.len());
            }
        }
        let place = |at: usize| gathered.original(at);
        let mut matches = self.found.matches.reader();
        found.matches.append(&mut matches, place);
        let passage_of = |failure: Failure| among.passage_start(place(failure.at));
        result.map_err(|failure| failure.overrun.on_line(passage_of(failure)))
    }
}
