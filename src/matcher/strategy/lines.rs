//! The engine for when finding any match of a regular tree settles a line.

use super::engine::LineEngine;
use crate::bytes::line_around;
use crate::matcher::plan::FinderPlan;
use crate::matcher::results::{Goal, Lines, Positions, SearchResult};
use crate::matcher::setup::{Setup, Target};
use crate::matcher::strategy::finder::Finders;

pub struct LinesEngine<'e> {
    finders: Finders<'e>,
    setup: &'e Setup,
}

impl<'e> LinesEngine<'e> {
    pub fn new(plans: &'e [FinderPlan], setup: &'e Setup) -> Self {
        let finders = Finders::new(plans, setup);
        Self { finders, setup }
    }

    pub fn find_lines(&mut self, text: &[u8], goal: Goal, lines: &mut Lines) {
        let Some(terminator) = self.setup.barrier else {
            if !self.finders.mark(text, Target::FirstLine).is_empty() {
                lines.push(0..text.len());
            }
            return;
        };
        let marks = self.finders.mark(text, goal.target());
        add_marked_lines(marks, text, terminator, goal, lines);
    }
}

#[inline]
pub fn add_marked_lines(
    marks: &Positions,
    text: &[u8],
    terminator: u8,
    goal: Goal,
    lines: &mut Lines,
) {
    let mut next = marks.next(0);
    while !goal.is_met(lines)
        && let Some(at) = next.filter(|&at| at < text.len())
    {
        let line = line_around(text, at, terminator);
        // Asked in this order, the processor can look for the next mark without waiting for the
        // line.
        next = marks.next(at + 1);
        if next.is_some_and(|next| next < line.end) {
            next = marks.next(line.end);
        }
        lines.push(line);
    }
}

impl LineEngine for LinesEngine<'_> {
    fn select(&mut self, text: &[u8], goal: Goal, lines: &mut Lines) -> SearchResult {
        self.find_lines(text, goal, lines);
        Ok(())
    }
}
