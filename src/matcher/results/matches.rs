//! The matches in a buffer, packed small: there may be one at every byte, and another thread prints
//! them.
//!
//! A match is the gap since the last one, its length, and two numbers for each group, or else one
//! for its edits. A number is one unit, unless it is large.

use crate::bytes::{Span, line_end};

/// Says that the next four units are the number.
const LARGE: u16 = u16::MAX;

/// What each match has after its length.
#[derive(Clone, Copy, Default)]
enum Details {
    #[default]
    None,
    /// For each of so many groups, a code for its start and its length. Zero says that it is unset.
    Groups(usize),
    Edits,
}

impl Details {
    #[inline(always)]
    fn number_count(self) -> usize {
        match self {
            Self::None => 0,
            Self::Groups(count) => 2 * count,
            Self::Edits => 1,
        }
    }

    fn group_count(self) -> usize {
        match self {
            Self::Groups(count) => count,
            Self::None | Self::Edits => 0,
        }
    }
}

#[derive(Default)]
pub struct Matches {
    units: Vec<u16>,
    kind: Details,
    last_end: usize,
    /// The end of the text, if `\K` has left an empty match there. It belongs to the last line.
    closing: Option<usize>,
}

/// A match and its groups.
#[derive(Clone)]
pub struct Match<'m> {
    /// From the start of the focus that it was read in.
    pub span: Span,
    kind: Details,
    details: &'m [u16],
    /// Where it starts in the buffer.
    start: usize,
}

impl Matches {
    pub fn clear(&mut self) {
        self.units.clear();
        self.kind = Details::None;
        self.last_end = 0;
        self.closing = None;
    }

    /// Says that the next match is the empty one after the last line end, at `end`.
    pub fn close_at(&mut self, end: usize) {
        self.closing = Some(end);
    }

    #[inline(always)]
    fn push_number(&mut self, number: usize) {
        if number < usize::from(LARGE) {
            return self.units.push(number as u16);
        }
        self.units.push(LARGE);
        self.units
            .extend([48, 32, 16, 0].map(|shift| (number as u64 >> shift) as u16));
    }

    /// Adds a match that comes after all the others.
    #[inline(always)]
    pub fn push(&mut self, span: Span) {
        self.push_number(span.start - self.last_end);
        self.push_number(span.end - span.start);
        self.last_end = span.end;
    }

    /// Adds a match with its groups from 1 on. All matches must have as many.
    #[inline]
    pub fn push_with_groups(&mut self, span: Span, groups: &[Option<Span>]) {
        self.kind = Details::Groups(groups.len());
        self.push(span.clone());
        for group in groups {
            match group {
                Some(group) => {
                    // Look-behind and `\K` can put a group before its match, so the low bit gives
                    // the side.
                    let is_before = group.start < span.start;
                    let distance = group.start.abs_diff(span.start);
                    self.push_number(1 + 2 * distance + usize::from(is_before));
                    self.push_number(group.len());
                }
                None => self.units.extend([0, 0]),
            }
        }
    }

    /// Adds an approximate match. All matches must be such.
    pub fn push_with_edits(&mut self, span: Span, edits: usize) {
        self.kind = Details::Edits;
        self.push(span);
        self.push_number(edits);
    }

    /// Adds what `reader` gives, with each offset in its focus put through `place`.
    pub fn append(&mut self, reader: &mut MatchReader, place: impl Fn(usize) -> usize) {
        let place_span = |span: Span| place(span.start)..place(span.end);
        let group_count = reader.kind.group_count();
        let origin = reader.focus.start;
        let in_focus = |group: Span| Some(group.start.checked_sub(origin)?..group.end - origin);
        if let Some(end) = reader.closing.filter(|&end| end <= reader.focus.end) {
            self.closing = Some(place(end - origin));
        }
        let mut groups = Vec::new();
        for found in reader {
            if let Some(edits) = found.edits() {
                self.push_with_edits(place_span(found.span), edits);
                continue;
            }
            groups.clear();
            let own = (1..=group_count).map(|number| found.group(number).and_then(in_focus));
            groups.extend(own.map(|group| group.map(place_span)));
            self.push_with_groups(place_span(found.span), &groups);
        }
    }

    /// Adds a match of the same buffer, which comes after all the others.
    fn push_copy(&mut self, found: &Match) {
        self.kind = found.kind;
        self.push(found.start..found.start + found.span.len());
        self.units.extend_from_slice(found.details);
    }

    /// Keeps the matches that `is_kept` says, which sees them in order.
    pub fn retain(&mut self, mut is_kept: impl FnMut(&Span) -> bool) {
        let all = std::mem::take(self);
        self.closing = all.closing;
        all.reader()
            .filter(|found| is_kept(&found.span))
            .for_each(|found| self.push_copy(&found));
    }

    /// Keeps the matches that lie wholly in one of `runs`.
    pub fn keep_within(&mut self, runs: &[Span]) {
        let closing = self.closing;
        self.retain(|span| {
            let first_byte = span.start - usize::from(closing == Some(span.start));
            let run = runs.get(runs.partition_point(|run| run.end <= first_byte));
            run.is_some_and(|run| run.start <= span.start && span.end <= run.end)
        });
    }

    /// Adds the matches of `other`, without groups. Of two that overlap, the leftmost stays, or
    /// else the longer. An empty match goes if it touches the one before it on its own line.
    pub fn merge(&mut self, other: &Self, text: &[u8], terminator: u8) {
        let both = self.reader().chain(other.reader());
        let mut spans = Vec::from_iter(both.map(|found| (found.edits(), found.span)));
        spans.sort_by_key(|(_, span)| (span.start, std::cmp::Reverse(span.end)));
        // Both sides may have the empty match at the start of a line, which must be kept only once.
        spans.dedup_by(|next, last| next.1 == last.1);
        let closing = self.closing.or(other.closing);
        self.clear();
        self.closing = closing;
        for (edits, span) in spans {
            let starts_line = span.start > 0 && text.get(span.start - 1) == Some(&terminator);
            let is_apart = span.start >= self.last_end && (span.end > self.last_end || starts_line);
            match edits {
                _ if !self.units.is_empty() && !is_apart => {}
                Some(edits) => self.push_with_edits(span, edits),
                None => self.push(span),
            }
        }
    }

    /// Gives each line its own part of each match, without groups.
    pub fn split_at_lines(&mut self, text: &[u8], terminator: u8) {
        for Match { mut span, .. } in std::mem::take(self).reader() {
            while let end = line_end(&text[..span.end], span.start, terminator)
                && end < span.end
            {
                self.push(std::mem::replace(&mut span.start, end)..end);
            }
            self.push(span);
        }
    }

    pub fn reader(&self) -> MatchReader<'_> {
        MatchReader {
            units: &self.units,
            kind: self.kind,
            last_end: 0,
            closing: self.closing,
            focus: 0..usize::MAX,
        }
    }
}

#[inline(always)]
fn read_number(units: &mut &[u16]) -> Option<usize> {
    let first = *units.split_off_first()?;
    if first != LARGE {
        return Some(first.into());
    }
    let parts = units.split_off(..4)?;
    let add = |number: u64, &part: &u16| number << 16 | u64::from(part);
    Some(parts.iter().fold(0, add) as usize)
}

impl Match<'_> {
    /// `None` unless it is an approximate match.
    pub fn edits(&self) -> Option<usize> {
        match self.kind {
            Details::Edits => self.details.first().map(|&edits| edits.into()),
            Details::None | Details::Groups(_) => None,
        }
    }

    /// Where a group is in the buffer, which may be outside the focus. Group 0 is the match itself.
    #[inline]
    pub fn group(&self, number: usize) -> Option<Span> {
        if number == 0 {
            return Some(self.start..self.start + self.span.len());
        }
        let mut units = self.details;
        for _ in 0..2 * (number - 1) {
            read_number(&mut units)?;
        }
        let code = read_number(&mut units)?.checked_sub(1)?;
        let distance = code / 2;
        let start = if code % 2 == 1 {
            self.start - distance
        } else {
            self.start + distance
        };
        Some(start..start + read_number(&mut units)?)
    }
}

/// Gives the matches that start in its focus, with offsets from the start of that.
#[derive(Clone)]
pub struct MatchReader<'m> {
    units: &'m [u16],
    kind: Details,
    last_end: usize,
    closing: Option<usize>,
    focus: Span,
}

impl<'m> MatchReader<'m> {
    /// Moves on to a part of the buffer that is not before the last.
    #[inline]
    pub fn focus(&mut self, span: Span) {
        self.focus = 0..span.start;
        while self.next().is_some() {}
        self.focus = span;
    }

    /// Whether a match at `start` belongs to the text before `end`.
    #[inline(always)]
    fn is_before(&self, start: usize, end: usize) -> bool {
        start < end || self.closing == Some(end)
    }

    /// The next match, if it starts before `end` in the focus.
    #[inline(always)]
    pub fn next_before(&mut self, end: usize) -> Option<Match<'m>> {
        let mut units = self.units;
        let start = self.last_end + read_number(&mut units)?;
        self.is_before(start, self.focus.start + end)
            .then(|| self.next())?
    }

    /// Whether the focus has no more matches.
    #[inline]
    pub fn is_exhausted(&self) -> bool {
        let mut units = self.units;
        read_number(&mut units)
            .is_none_or(|gap| !self.is_before(self.last_end + gap, self.focus.end))
    }
}

impl<'m> Iterator for MatchReader<'m> {
    type Item = Match<'m>;

    #[inline(always)]
    fn next(&mut self) -> Option<Match<'m>> {
        let mut units = self.units;
        let start = self.last_end + read_number(&mut units)?;
        if !self.is_before(start, self.focus.end) {
            return None;
        }
        self.last_end = start + read_number(&mut units)?;
        let details = units;
        for _ in 0..self.kind.number_count() {
            read_number(&mut units)?;
        }
        self.units = units;
        let origin = self.focus.start;
        Some(Match {
            span: start - origin..self.last_end.min(self.focus.end) - origin,
            kind: self.kind,
            details: &details[..details.len() - units.len()],
            start,
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn matches_are_in_the_focus_and_groups_in_the_buffer() {
        let mut matches = Matches::default();
        matches.push_with_groups(1..2, &[None, None]);
        matches.push_with_groups(70_005..200_000, &[None, Some(70_001..170_000)]);
        matches.push_with_groups(300_000..300_000, &[Some(300_000..300_001), None]);
        let mut reader = matches.reader();
        reader.focus(70_000..300_000);
        let found = reader.next().unwrap();
        assert_eq!(found.span, 5..130_000);
        assert_eq!(
            [0, 1, 2, 3].map(|number| found.group(number)),
            [Some(70_005..200_000), None, Some(70_001..170_000), None]
        );
        assert!(reader.is_exhausted() && reader.next().is_none());
        reader.focus(300_000..300_002);
        assert_eq!(reader.next().unwrap().group(1), Some(300_000..300_001));
    }
}
