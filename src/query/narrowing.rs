//! Asks a matcher about only some lines of a buffer.

use crate::bytes::each_line;
use crate::matcher::{Failure, Found, Goal, Lines, Reading, Searcher, View};

/// The lines of a buffer that are still in question.
#[derive(Default)]
pub struct Narrowing {
    /// Those lines alone, so that a matcher reads them in one go.
    gathered: View,
    found: Found,
}

impl Narrowing {
    /// Sets `found` to what `searcher` finds in the lines `among`.
    pub fn search(
        &mut self,
        searcher: &mut Searcher,
        text: &[u8],
        reading: Reading,
        among: &Lines,
        found: &mut Found,
    ) -> Result<(), Failure> {
        let terminator = searcher.terminator();
        found.clear();
        if among.count == 0 {
            return Ok(());
        }
        if searcher.crosses_lines() {
            // Lines that are not neighbours must not seem to be.
            let result = searcher.search(text, reading, Goal::ALL, &mut self.found);
            found.lines = self.found.lines.without(
                &self.found.lines.without(among, text, terminator),
                text,
                terminator,
            );
            found
                .matches
                .append_within(&self.found.matches, &among.runs);
            return result;
        }
        self.gathered.gather(text, &among.runs);
        let mark_len = if among.runs[0].start == 0 {
            reading.mark_len
        } else {
            0
        };
        let result = searcher.search(
            &self.gathered.text,
            Reading {
                mark_len,
                ..reading
            },
            Goal::ALL,
            &mut self.found,
        );
        for run in &self.found.lines.runs {
            for line in each_line(&self.gathered.text, run.clone(), terminator) {
                let start = self.gathered.original(line.start);
                found.lines.push(start..start + line.len());
            }
        }
        found
            .matches
            .append(&mut self.found.matches.reader(), |at| {
                self.gathered.original(at)
            });
        result.map_err(|failure| failure.overrun.on_line(self.gathered.original(failure.at)))
    }
}
