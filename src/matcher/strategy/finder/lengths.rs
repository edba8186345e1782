//! For a tree that must match all of a line: passes over the lines that are too long or too short.

use super::cache::FinderCache;
use crate::bytes::{Span, WIDTH, first_positions, ones};
use crate::matcher::analysis::LineLengths;
use crate::matcher::setup::Marking;

/// Lines that fit are read in one go if no more than this lies between them.
const SHORT_GAP: usize = 24;

/// `lines` runs from the first position of one line to the last of another.
pub fn mark(cache: &mut FinderCache, lengths: &LineLengths, lines: Span, marking: &mut Marking) {
    let text = &marking.text[..=lines.end];
    let terminator = cache.setup.terminator;
    let mut start = lines.start;
    let mut window: Option<Span> = None;
    for base in (lines.start..text.len()).step_by(WIDTH) {
        for end in ones(first_positions(&text[base..], 0xFF, terminator)).map(|bit| base + bit) {
            let line = std::mem::replace(&mut start, end + 1)..end;
            match &mut window {
                _ if !lengths.admit(&text[line.clone()]) => {}
                Some(window) if line.start <= window.end + SHORT_GAP => window.end = line.end,
                _ => window
                    .replace(line)
                    .into_iter()
                    .for_each(|full| cache.mark_window(full, marking)),
            }
        }
    }
    window
        .into_iter()
        .for_each(|last| cache.mark_window(last, marking));
}
