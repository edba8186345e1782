//! `--merge`: keeps the output of each selected passage, and gives it back in order of time.

use crate::bytes::Span;
use crate::time::Moment;

struct Kept {
    /// A line before the first stamp has none, and comes first.
    time: Option<Moment>,
    lines: u64,
    text: Span,
}

#[derive(Default)]
pub struct Merger {
    text: Vec<u8>,
    passages: Vec<Kept>,
}

impl Merger {
    pub fn start_passage(&mut self, time: Option<Moment>, lines: u64) {
        self.passages.push(Kept {
            time,
            lines,
            text: self.text.len()..self.text.len(),
        });
    }

    /// Adds to the last passage.
    pub fn write(&mut self, text: &[u8]) {
        if self.passages.is_empty() {
            self.start_passage(None, 0);
        }
        self.text.extend_from_slice(text);
        if let Some(last) = self.passages.last_mut() {
            last.text.end = self.text.len();
        }
    }

    /// The number of selected lines in each passage, and its output. Those of one time keep their order.
    pub fn in_order(&mut self) -> impl Iterator<Item = (u64, &[u8])> {
        self.passages.sort_by_key(|kept| kept.time);
        self.passages
            .iter()
            .map(|kept| (kept.lines, &self.text[kept.text.clone()]))
    }
}
