//! Takes the candidate lines of a text in turn, for engines that look at one line at a time.

use crate::bytes::Span;
use crate::matcher::results::Lines;
use crate::matcher::setup::Setup;

#[derive(Default)]
pub struct Candidates {
    lines: Lines,
    /// The run that the current line is in.
    run: usize,
    current: Option<Span>,
}

impl Candidates {
    /// Starts again, and gives the empty list to be filled.
    pub fn reset(&mut self) -> &mut Lines {
        self.run = 0;
        self.current = None;
        self.lines.clear();
        &mut self.lines
    }

    /// The first candidate that has a position from `from` on, without its terminator.
    #[inline]
    pub fn next(&mut self, text: &[u8], from: usize, setup: &Setup) -> Option<Span> {
        if let Some(line) = self.current.clone().filter(|line| from <= line.end) {
            return Some(line);
        }
        while self.lines.runs.get(self.run)?.end <= from {
            self.run += 1;
        }
        let run_start = self.lines.runs[self.run].start;
        let start = if from <= run_start {
            run_start
        } else {
            setup.line_start(text, from)
        };
        self.current = Some(start..setup.line_last(text, start.max(from)));
        self.current.clone()
    }
}
