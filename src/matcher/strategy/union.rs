//! Makes the match engines of several parts act as one.
//!
//! The leftmost match of any part wins. Where two parts match at one place, the order of the
//! patterns decides. Parts are usually in that order. A long list that mixes regular patterns with
//! others is sorted instead, to keep the parts few, and then a tie goes to a backtracker that has
//! all the patterns in order.

use super::engine::{MatchEngine, RawMatch};
use super::line_backtracker::LineBacktracker;
use crate::bytes::Span;
use crate::matcher::results::{Failure, Groups, SearchResult};
use crate::matcher::setup::{MatchKind, Setup};

/// A part's next match, which is kept until the search has passed its start.
enum Upcoming {
    Unasked,
    Match(RawMatch),
    Failure(Failure),
    Nothing,
}

pub struct Union<'e> {
    parts: Vec<Box<dyn MatchEngine + 'e>>,
    upcoming: Vec<Upcoming>,
    /// The part that had the last match.
    winner: usize,
    tie_breaker: Option<LineBacktracker<'e>>,
    /// The tie-breaker had it, and not `winner`.
    was_tied: bool,
    setup: &'e Setup,
}

impl<'e> Union<'e> {
    pub fn new(
        parts: Vec<Box<dyn MatchEngine + 'e>>,
        tie_breaker: Option<LineBacktracker<'e>>,
        setup: &'e Setup,
    ) -> Self {
        Self {
            parts,
            upcoming: Vec::new(),
            winner: 0,
            tie_breaker,
            was_tied: false,
            setup,
        }
    }
}

impl MatchEngine for Union<'_> {
    fn start_text(&mut self, text: &[u8]) {
        self.upcoming.clear();
        if let Some(tie_breaker) = &mut self.tie_breaker {
            tie_breaker.start_text();
        }
        for part in &mut self.parts {
            part.start_text(text);
            self.upcoming.push(Upcoming::Unasked);
        }
    }

    fn find(&mut self, text: &[u8], from: usize) -> Result<Option<RawMatch>, Failure> {
        let kind = self.setup.match_kind;
        let mut best: Option<RawMatch> = None;
        let mut first_failure: Option<Failure> = None;
        self.was_tied = false;
        for (index, (part, upcoming)) in self.parts.iter_mut().zip(&mut self.upcoming).enumerate() {
            let is_stale = match upcoming {
                Upcoming::Unasked => true,
                Upcoming::Match(found) => found.origin < from,
                Upcoming::Failure(_) | Upcoming::Nothing => false,
            };
            if is_stale {
                *upcoming = match part.find(text, from) {
                    Ok(found) => found.map_or(Upcoming::Nothing, Upcoming::Match),
                    Err(failure) => Upcoming::Failure(failure),
                };
            }
            match upcoming {
                Upcoming::Match(found)
                    if best.as_ref().is_none_or(|best| beats(found, best, kind)) =>
                {
                    best = Some(found.clone());
                    self.winner = index;
                    self.was_tied = false;
                }
                Upcoming::Match(found) => {
                    self.was_tied |= best.as_ref().is_some_and(|best| !beats(best, found, kind));
                }
                Upcoming::Failure(failure)
                    if first_failure.is_none_or(|first| failure.at < first.at) =>
                {
                    first_failure = Some(*failure)
                }
                _ => {}
            }
        }
        if let Some(failure) = first_failure
            && best.as_ref().is_none_or(|best| failure.at <= best.origin)
        {
            return Err(failure);
        }
        match (&mut self.tie_breaker, best) {
            (Some(tie_breaker), Some(best)) if self.was_tied => {
                tie_breaker.match_at(text, best.origin)
            }
            (_, best) => Ok(best),
        }
    }

    fn groups(&mut self, text: &[u8], span: Span, groups: &mut Groups) -> SearchResult {
        match &mut self.tie_breaker {
            Some(tie_breaker) if self.was_tied => tie_breaker.groups(text, span, groups),
            _ => self.parts[self.winner].groups(text, span, groups),
        }
    }
}

/// Whether one match is better than another, whatever the order of their patterns.
fn beats(one: &RawMatch, other: &RawMatch, match_kind: MatchKind) -> bool {
    let is_longer = match_kind == MatchKind::LeftmostLongest && one.span.end > other.span.end;
    one.origin < other.origin || one.origin == other.origin && is_longer
}
