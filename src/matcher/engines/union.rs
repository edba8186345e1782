//! Makes the engines of several parts act as one.

use super::engine::{Attempted, Engine};
use crate::bytes::Span;
use crate::matcher::results::{Failure, Goal, Lines};
use crate::matcher::setup::{Rule, Setup};

/// What a part has to say next.
enum Upcoming {
    Unasked,
    Match(Attempted),
    Failure(Failure),
    Nothing,
}

pub struct Union<'e> {
    parts: Vec<Box<dyn Engine + 'e>>,
    upcoming: Vec<Upcoming>,
    /// The part that had the last match.
    winner: usize,
    more_lines: Lines,
    setup: &'e Setup,
}

impl<'e> Union<'e> {
    pub fn new(parts: Vec<Box<dyn Engine + 'e>>, setup: &'e Setup) -> Self {
        Self {
            parts,
            upcoming: Vec::new(),
            winner: 0,
            more_lines: Lines::default(),
            setup,
        }
    }
}

impl Engine for Union<'_> {
    fn select(&mut self, text: &[u8], goal: Goal, lines: &mut Lines) -> Result<(), Failure> {
        let mut result: Result<(), Failure> = Ok(());
        for part in &mut self.parts {
            let end = result.map_or_else(|failure| failure.at, |()| text.len());
            if end > 0 {
                self.more_lines.clear();
                result = part
                    .select(&text[..end], goal, &mut self.more_lines)
                    .and(result);
                lines.merge(&self.more_lines, text, self.setup.terminator);
            }
        }
        result
    }

    fn start_text(&mut self, text: &[u8]) {
        self.upcoming.clear();
        for part in &mut self.parts {
            part.start_text(text);
            self.upcoming.push(Upcoming::Unasked);
        }
    }

    fn find(&mut self, text: &[u8], from: usize) -> Result<Option<Attempted>, Failure> {
        let mut best: Option<Attempted> = None;
        let mut first_failure: Option<Failure> = None;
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
                    if best
                        .as_ref()
                        .is_none_or(|best| beats(found, best, self.setup.rule)) =>
                {
                    best = Some(found.clone());
                    self.winner = index;
                }
                Upcoming::Failure(failure)
                    if first_failure.is_none_or(|first| failure.at < first.at) =>
                {
                    first_failure = Some(*failure)
                }
                _ => {}
            }
        }
        match first_failure {
            Some(failure) if best.as_ref().is_none_or(|best| failure.at <= best.origin) => {
                Err(failure)
            }
            _ => Ok(best),
        }
    }

    fn groups(
        &mut self,
        text: &[u8],
        span: Span,
        groups: &mut [Option<Span>],
    ) -> Result<(), Failure> {
        self.parts[self.winner].groups(text, span, groups)
    }
}

/// Whether a later part's match is better than an earlier part's.
fn beats(later: &Attempted, earlier: &Attempted, rule: Rule) -> bool {
    later.origin < earlier.origin
        || rule == Rule::Longest
            && later.origin == earlier.origin
            && later.span.end > earlier.span.end
}
