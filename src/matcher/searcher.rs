//! One thread's use of a matcher: the lines that match in a buffer, and the matches in a line.

use super::view::View;
use super::{Engine, Failure, Goal, Lines, Matcher, Overrun, Rule, Span};
use crate::locale::Locale;

pub struct Searcher<'m> {
    engines: Engines<'m>,
    transcoded: View,
    without_returns: View,
    groups: Vec<Option<Span>>,
}

/// The parts of the pattern list, which together act as one.
struct Engines<'m> {
    parts: Vec<Box<dyn Engine + 'm>>,
    /// Each part's next match in the current line.
    upcoming: Vec<Option<Span>>,
    more_lines: Lines,
    rule: Rule,
    locale: &'static Locale,
    terminator: u8,
}

impl<'m> Searcher<'m> {
    pub fn new(matcher: &'m Matcher) -> Self {
        let parts: Vec<_> = matcher
            .lists
            .iter()
            .map(|list| list.engine())
            .chain(matcher.regexes.iter().map(|regex| regex.engine()))
            .collect();
        let Matcher {
            rule,
            locale,
            terminator,
            ..
        } = *matcher;
        Self {
            engines: Engines {
                upcoming: vec![None; parts.len()],
                parts,
                more_lines: Lines::default(),
                rule,
                locale,
                terminator,
            },
            transcoded: View::default(),
            without_returns: View::default(),
            groups: vec![None; matcher.groups_wanted + 1],
        }
    }

    /// Sets `lines` to the lines of `text` that match, or at least to as many of the first as `goal` wants.
    /// `text` must end with a terminator. After a failure, `lines` has the matches before it.
    pub fn select(&mut self, text: &[u8], goal: Goal, lines: &mut Lines) -> Result<(), Failure> {
        if !self.engines.locale.needs_transcoding() || text.is_ascii() {
            return self.engines.select(text, goal, lines);
        }
        self.transcoded.transcode(text, self.engines.locale);
        let result = self.engines.select(&self.transcoded.text, goal, lines);
        restore(&self.transcoded, lines, result)
    }

    /// Like `select`, with a carriage return before a terminator taken as part of it.
    pub fn select_ignoring_returns(
        &mut self,
        text: &[u8],
        goal: Goal,
        lines: &mut Lines,
    ) -> Result<(), Failure> {
        let mut view = std::mem::take(&mut self.without_returns);
        view.strip_returns(text, self.engines.terminator);
        let result = self.select(&view.text, goal, lines);
        let result = restore(&view, lines, result);
        self.without_returns = view;
        result
    }

    /// Calls `each` on the matches in `line` that `s///g` would replace. It gets the match, as group 0,
    /// and the groups that the matcher was built to keep.
    #[inline]
    pub fn each_match(
        &mut self,
        line: &[u8],
        mut each: impl FnMut(&[Option<Span>]),
    ) -> Result<(), Overrun> {
        let is_transcoded = self.engines.locale.needs_transcoding() && !line.is_ascii();
        if is_transcoded {
            self.transcoded.transcode(line, self.engines.locale);
        }
        let line = if is_transcoded {
            &self.transcoded.text
        } else {
            line
        };
        self.engines.start_line(line)?;
        let (mut from, mut previous_end) = (0, None);
        while let Some((part, span)) = self.engines.next(line, from)? {
            if !span.is_empty() || previous_end != Some(span.end) {
                if self.groups.len() > 1 {
                    self.groups.fill(None);
                    self.engines.parts[part].groups(line, span.clone(), &mut self.groups)?;
                }
                self.groups[0] = Some(span.clone());
                if is_transcoded {
                    self.groups
                        .iter_mut()
                        .flatten()
                        .for_each(|group| *group = self.transcoded.original_span(group.clone()));
                }
                each(&self.groups);
            }
            previous_end = Some(span.end);
            from = match span.end {
                end if end == line.len() => break,
                end if !span.is_empty() => end,
                end => end + self.engines.locale.encoding().decode(line, end).1,
            };
        }
        Ok(())
    }
}

fn restore(view: &View, lines: &mut Lines, result: Result<(), Failure>) -> Result<(), Failure> {
    view.restore(lines);
    result.map_err(|failure| Failure {
        at: view.original(failure.at),
        ..failure
    })
}

impl Engines<'_> {
    fn select(&mut self, text: &[u8], goal: Goal, lines: &mut Lines) -> Result<(), Failure> {
        lines.clear();
        let Some((first, others)) = self.parts.split_first_mut().filter(|_| !text.is_empty())
        else {
            return Ok(());
        };
        let mut result = first.select(text, goal, lines);
        for part in others {
            let end = result.map_or_else(|failure| failure.at, |()| text.len());
            if end > 0 {
                self.more_lines.clear();
                result = part
                    .select(&text[..end], goal, &mut self.more_lines)
                    .and(result);
                lines.merge(&self.more_lines, text, self.terminator);
            }
        }
        result.inspect_err(|failure| lines.truncate(failure.at, text, self.terminator))
    }

    #[inline]
    fn start_line(&mut self, line: &[u8]) -> Result<(), Overrun> {
        for (part, upcoming) in self.parts.iter_mut().zip(&mut self.upcoming) {
            part.start_line(line);
            *upcoming = part.find(line, 0)?;
        }
        Ok(())
    }

    /// The best match from `from` on, and the part that has it.
    #[inline]
    fn next(&mut self, line: &[u8], from: usize) -> Result<Option<(usize, Span)>, Overrun> {
        let mut best: Option<(usize, Span)> = None;
        for (index, (part, upcoming)) in self.parts.iter_mut().zip(&mut self.upcoming).enumerate() {
            if upcoming.as_ref().is_some_and(|span| span.start < from) {
                *upcoming = part.find(line, from)?;
            }
            let beats = |span: &&Span| {
                best.as_ref().is_none_or(|(_, best)| {
                    span.start < best.start
                        || self.rule == Rule::Longest
                            && span.start == best.start
                            && span.end > best.end
                })
            };
            if let Some(span) = upcoming.as_ref().filter(beats) {
                best = Some((index, span.clone()));
            }
        }
        Ok(best)
    }
}
