//! One trait for each question that an engine can be asked, and how successive matches follow from
//! the first.

use crate::bytes::{Span, count_near, line_end, line_start};
use crate::cancel;
use crate::matcher::results::{Failure, Found, Goal, Groups, Lines, SearchResult};
use crate::matcher::setup::Setup;

/// A match as an engine finds it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct RawMatch {
    /// Where the attempt began. `\K` makes the span start later.
    pub origin: usize,
    pub span: Span,
}

impl From<Span> for RawMatch {
    #[inline(always)]
    fn from(span: Span) -> Self {
        let origin = span.start;
        Self { origin, span }
    }
}

/// Finds the lines that some of the patterns match. A text is whole lines, and not empty.
pub trait LineEngine: Send {
    /// Adds the matching lines of `text` to the empty `lines`: all, or as many of the first as
    /// `goal` wants.
    fn select(&mut self, text: &[u8], goal: Goal, lines: &mut Lines) -> SearchResult;
}

/// Finds their matches, one after another.
pub trait MatchEngine: Send {
    /// Prepares for calls of `find`.
    fn start_text(&mut self, text: &[u8]);

    /// The first match from `from` on, which is after the origin of the last one found.
    fn find(&mut self, text: &[u8], from: usize) -> Result<Option<RawMatch>, Failure>;

    /// Sets the groups, from 1 on, of the last match found. They are unset to begin with.
    fn groups(&mut self, _text: &[u8], _span: Span, _groups: &mut Groups) -> SearchResult {
        Ok(())
    }

    /// Adds the matches that sed's `s///g` would replace, and their lines, to the empty `found`.
    fn collect(
        &mut self,
        text: &[u8],
        goal: Goal,
        setup: &Setup,
        found: &mut Found,
    ) -> SearchResult {
        self.start_text(text);
        let mut groups = vec![None; setup.groups_wanted()];
        let mut lines_end = 0;
        let mut previous_end = None;
        let mut from = 0;
        // Only a text that is searched whole can lack its last terminator, and then a match may
        // start at its end.
        let positions = text.len()
            + usize::from(setup.barrier.is_none() && text.last() != Some(&setup.terminator));
        let mut pace = cancel::Pace::from(0);
        while from < positions
            && !pace.is_cancelled_at(from)
            && let Some(RawMatch { origin, span }) = self.find(text, from)?
        {
            let is_empty = origin == span.end;
            if span.start >= positions {
                if is_empty {
                    break;
                }
                found.matches.close_at(text.len());
            }
            from = span.end;
            if is_empty {
                from = setup.next_position(text, from);
            }
            // An empty match does not count where another ends.
            let splits = is_empty && setup.splits_chars;
            let inner = if splits { span.end + 1..from } else { 0..0 };
            if previous_end.replace(span.end) == Some(span.end) && is_empty {
                groups.fill(None);
                inner.for_each(|at| found.matches.push_with_groups(at..at, &groups));
                continue;
            }
            let last_byte = span.start.max(span.end.saturating_sub(1));
            let last_byte = last_byte.min(text.len() - 1);
            if last_byte >= lines_end {
                if span.start.min(last_byte) >= lines_end && goal.is_met(&found.lines) {
                    break;
                }
                let bytes = span.start.clamp(lines_end, last_byte)..last_byte;
                lines_end = add_lines(text, bytes, setup, &mut found.lines);
            }
            if setup.barrier.is_none() && span.start < last_byte {
                let terminator = setup.terminator;
                if line_end(&text[..=last_byte], span.start, terminator) <= last_byte {
                    let start = line_start(text, span.start, terminator);
                    found.lines.join_passage(start..lines_end);
                }
            }
            if groups.is_empty() {
                found.matches.push(span);
            } else {
                groups.fill(None);
                self.groups(text, span.clone(), &mut groups)?;
                found.matches.push_with_groups(span, &groups);
            }
            inner.for_each(|at| found.matches.push_with_groups(at..at, &groups));
        }
        Ok(())
    }
}

/// Adds the lines that hold the bytes from `bytes.start` to `bytes.end` inclusive, and returns
/// their end.
#[inline(always)]
fn add_lines(text: &[u8], bytes: Span, setup: &Setup, lines: &mut Lines) -> usize {
    let terminator = setup.terminator;
    let end = line_end(text, bytes.end, terminator);
    lines.push(line_start(text, bytes.start, terminator)..end);
    if setup.barrier.is_none() {
        lines.count += count_near(text, bytes, terminator);
    }
    end
}
