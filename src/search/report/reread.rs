//! Far context from a file that can be read again.
//!
//! Under `-B100000`, every line may turn out to be context. To keep them all would take many times
//! as long as the search. So blocks without a selected line are only noted, and the last of them
//! are read again once one is selected.

use std::ops::Range;

use super::context::{ContextTracker, Stretch};
use crate::bytes::count_lines;
use crate::input::{Block, LineEnds, Source};
use crate::matcher::Matches;

/// Has `tracker` keep at least the last `wanted` lines of `blocks`. The line after them has
/// `line_number`.
pub fn keep_last_lines(
    source: &dyn Source,
    blocks: Range<u64>,
    wanted: usize,
    mut line_number: u64,
    ends: LineEnds,
    tracker: &mut ContextTracker,
) {
    let mut block = Block::default();
    let mut copies = Vec::new();
    let mut line_count = 0;
    for index in blocks.rev() {
        let text = loop {
            source.fill(index, &mut block, &mut || true);
            let passed = tracker.passed_until().saturating_sub(block.offset);
            let passed = passed.min(block.len() as u64);
            let text = block.text()[passed as usize..].to_vec();
            if block.is_intact(ends) {
                break text;
            }
        };
        let own_count = count_lines(&text, ends.terminator);
        line_number = line_number.saturating_sub(own_count as u64);
        line_count += own_count;
        let offset = block.offset + (block.len() - text.len()) as u64;
        copies.push((offset, line_number, text));
        if line_count >= wanted {
            break;
        }
    }
    for (offset, line_number, text) in copies.iter().rev().filter(|copy| !copy.2.is_empty()) {
        let stretch = Stretch::plain(text, *offset, *line_number);
        tracker.keep(stretch, &mut Matches::default().reader());
    }
}
