//! Asks a matcher about only some passages of a buffer.

use crate::bytes::each_line;
use crate::matcher::{Failure, Found, Goal, Lines, Reading, Searcher, View};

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
        text: &[u8],
        reading: Reading,
        among: &Lines,
        found: &mut Found,
    ) -> Result<(), Failure> {
        found.clear();
        if among.count == 0 {
            Ok(())
        } else if searcher.crosses_lines() {
            self.search_each(searcher, text, reading, among, found)
        } else {
            self.search_gathered(searcher, text, reading, among, found)
        }
    }

    /// Passages that are searched together could seem to hold a match that runs from one into the
    /// next.
    fn search_each(
        &mut self,
        searcher: &mut Searcher,
        text: &[u8],
        reading: Reading,
        among: &Lines,
        found: &mut Found,
    ) -> Result<(), Failure> {
        for passage in among.passages(text, searcher.terminator()) {
            let reading = reading.of_part(&passage, text.len());
            searcher
                .search(&text[passage.clone()], reading, Goal::ALL, &mut self.found)
                .map_err(|failure| failure.overrun.on_line(passage.start))?;
            found.append(&self.found, |at| passage.start + at);
        }
        Ok(())
    }

    fn search_gathered(
        &mut self,
        searcher: &mut Searcher,
        text: &[u8],
        mut reading: Reading,
        among: &Lines,
        found: &mut Found,
    ) -> Result<(), Failure> {
        let gathered = &mut self.gathered;
        gathered.gather(text, &among.runs);
        if among.runs[0].start > 0 {
            reading.bom_len = 0;
        }
        let result = searcher.search(&gathered.text, reading, Goal::ALL, &mut self.found);
        for run in &self.found.lines.runs {
            for line in each_line(&gathered.text, run.clone(), searcher.terminator()) {
                let start = gathered.original(line.start);
                found.lines.push(start..start + line.len());
            }
        }
        let mut matches = self.found.matches.reader();
        found
            .matches
            .append(&mut matches, |at| gathered.original(at));
        result.map_err(|failure| {
            let line_start = gathered.original(failure.at);
            failure.overrun.on_line(among.passage_start(line_start))
        })
    }
}
