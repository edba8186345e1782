//! The model of selection: find, conditions, `-v` and `-m`, on a text that is all in memory.

use std::ops::Range;

use super::command::Command;
use super::regex::{self, Match, Pattern, Rules};

/// An input whose lines end in newlines, whatever the command says.
pub struct Text<'t> {
    pub bytes: &'t [u8],
    /// Each with its newline, if it has one.
    pub lines: Vec<Range<usize>>,
    pub command: &'t Command,
}

#[derive(Clone)]
pub struct Passage {
    /// Indexes into `Text::lines`.
    pub lines: Range<usize>,
    /// Those that are shown or replaced.
    pub matches: Vec<Match>,
}

impl<'t> Text<'t> {
    pub fn new(bytes: &'t [u8], command: &'t Command) -> Self {
        let mut lines: Vec<Range<usize>> = Vec::new();
        for line in bytes.split_inclusive(|&byte| byte == b'\n') {
            let start = lines.last().map_or(0, |last| last.end);
            lines.push(start..start + line.len());
        }
        Self {
            bytes,
            lines,
            command,
        }
    }

    pub fn span_of(&self, lines: &Range<usize>) -> Range<usize> {
        self.lines[lines.start].start..self.lines[lines.end - 1].end
    }

    pub fn line_at(&self, at: usize) -> usize {
        self.lines
            .iter()
            .rposition(|line| line.start <= at)
            .unwrap()
    }

    /// The records, or else each line by itself.
    pub fn units(&self) -> Vec<Range<usize>> {
        let text = |line: usize| &self.bytes[self.lines[line].clone()];
        let is_blank = |line: usize| text(line).trim_ascii().is_empty();
        let is_start = |&line: &usize| match () {
            () if line == 0 || line == 1 && self.command.has("--header") => true,
            () if self.command.has("--record") => text(line)[0] == b'b',
            () if self.command.has("--entries") => self.stamp(line).is_some(),
            () if self.command.has("--paragraph") => {
                !is_blank(line) && is_blank(line - 1) && !(0..line).all(is_blank)
            }
            () => true,
        };
        let starts = Vec::from_iter(
            (0..self.lines.len())
                .filter(is_start)
                .chain([self.lines.len()]),
        );
        starts.windows(2).map(|pair| pair[0]..pair[1]).collect()
    }

    /// How much some passages count: as records, or as their lines.
    pub fn count(&self, passages: &[Passage]) -> usize {
        passages
            .iter()
            .map(|own| {
                if self.command.has_records() {
                    1
                } else {
                    own.lines.len()
                }
            })
            .sum()
    }

    /// The matches of some main patterns that no exception overlaps.
    pub fn main_matches(&self, patterns: &[Pattern]) -> Vec<Match> {
        let mut matches = self.find(patterns, 0..self.lines.len());
        let exact = Rules {
            edits: 0,
            ..self.command.rules
        };
        let allowed = self.find_by(&self.command.excepted, 0..self.lines.len(), exact);
        let allowed = Vec::from_iter(allowed.into_iter().map(|own| own.span));
        let is_excepted = |found: &Match| {
            found
                .span
                .clone()
                .any(|at| allowed.iter().any(|own| own.contains(&at)))
        };
        let is_void = |found: &Match| self.command.rules.edits > 0 && found.span.is_empty();
        matches.retain(|found| {
            !self.command.has("--except") || !is_excepted(found) && !is_void(found)
        });
        matches
    }

    /// For each main pattern, how many of `lines` its own matches hold.
    pub fn lines_by_pattern(&self, lines: &Range<usize>) -> Vec<usize> {
        let count = |pattern: &[Pattern]| {
            self.passages_of(self.main_matches(pattern))
                .into_iter()
                .flatten()
                .filter(|line| lines.contains(line))
                .count()
        };
        self.command.main.chunks(1).map(count).collect()
    }

    /// The nearest line above that is indented less. A blank line is as deep as the next that is not.
    pub fn head_of(&self, line: usize) -> Option<usize> {
        let depth = (line..self.lines.len()).find_map(|line| self.depth(line))?;
        (0..line).rfind(|&above| self.depth(above).is_some_and(|own| own < depth))
    }

    fn depth(&self, line: usize) -> Option<usize> {
        self.bytes[self.lines[line].clone()]
            .iter()
            .position(|byte| !byte.is_ascii_whitespace())
    }

    /// A line and all that are under it.
    pub fn body_of(&self, head: usize) -> Range<usize> {
        let is_under = |&line: &usize| {
            std::iter::successors(self.head_of(line), |&above| self.head_of(above))
                .any(|above| above == head)
        };
        head..(head..self.lines.len()).rfind(is_under).unwrap_or(head) + 1
    }

    fn find(&self, patterns: &[Pattern], lines: Range<usize>) -> Vec<Match> {
        self.find_by(patterns, lines, self.command.rules)
    }

    /// The matches of `patterns` when `lines` are all the text that there is.
    fn find_by(&self, patterns: &[Pattern], lines: Range<usize>, rules: Rules) -> Vec<Match> {
        if lines.is_empty() || patterns.is_empty() {
            return Vec::new();
        }
        if !self.command.is_multiline() && lines.len() > 1 {
            return lines
                .flat_map(|line| self.find_by(patterns, line..line + 1, rules))
                .collect();
        }
        let has_records = self.command.has_records();
        let mut records = if has_records {
            self.units()
        } else {
            Vec::new()
        };
        records.retain(|record| lines.contains(&record.start));
        if records.len() > 1 {
            return records
                .into_iter()
                .flat_map(|record| self.find_by(patterns, record, rules))
                .collect();
        }
        let regions = self.regions(lines).into_iter();
        regions
            .flat_map(|region| self.find_in(patterns, region, rules))
            .collect()
    }

    fn find_in(&self, patterns: &[Pattern], span: Range<usize>, rules: Rules) -> Vec<Match> {
        // The text as patterns see it, and where each of its positions is.
        let (mut seen, mut places) = (Vec::new(), vec![span.start]);
        for at in span.clone() {
            let is_hidden = self.command.has("--crlf") && self.bytes[at..].starts_with(b"\r\n");
            if !is_hidden {
                seen.push(self.bytes[at]);
                places.push(at + 1);
            }
        }
        if !self.command.is_multiline() {
            seen.pop_if(|last| *last == b'\n');
        }
        // No line starts after the last newline.
        let limit = seen.len() + usize::from(!seen.ends_with(b"\n"));
        let place = |span: Range<usize>| places[span.start]..places[span.end];
        let matches = regex::find_all(patterns, &seen, limit, rules);
        let placed = |found: Match| Match {
            span: place(found.span),
            group: place(found.group),
            ..found
        };
        matches.into_iter().map(placed).collect()
    }

    /// The lines that hold a match, joined with those of any match that shares a line with them.
    fn passages_of(&self, mut matches: Vec<Match>) -> Vec<Range<usize>> {
        matches.sort_by_key(|found| found.span.start);
        let mut passages: Vec<Range<usize>> = Vec::new();
        for Match { span, .. } in matches {
            let last_byte = span.end.saturating_sub(1).max(span.start);
            let lines = self.line_at(span.start)..self.line_at(last_byte) + 1;
            match passages.last_mut() {
                Some(last) if last.end > lines.start => last.end = last.end.max(lines.end),
                _ => passages.push(lines),
            }
        }
        passages
    }

    /// The passages that match and meet the conditions, before `-v` and `-m`.
    pub fn matching(&self) -> Vec<Passage> {
        let command = self.command;
        let all = 0..self.lines.len();
        let find_one = |pattern: &Pattern, lines: &Range<usize>| {
            self.find(std::slice::from_ref(pattern), lines.clone())
        };
        let meets_conditions = |lines: &Range<usize>| {
            command
                .required
                .iter()
                .all(|and| !find_one(and, lines).is_empty())
                && command
                    .forbidden
                    .iter()
                    .all(|not| find_one(not, lines).is_empty())
        };
        let main = self.main_matches(&command.main);
        let is_for_file = command.has("--scope");
        let mut selecting = main.clone();
        let limits_edit = command.has("--max-count")
            && command.has("--replace")
            && !command.has("--invert-match")
            && (command.edits() || command.has("--passthru"));
        if is_for_file && !limits_edit && !main.is_empty() {
            selecting.extend(command.required.iter().flat_map(|and| find_one(and, &all)));
        }
        let mut passages = self.passages_of(selecting);
        if command.has_records() {
            let is_hit =
                |record: &Range<usize>| passages.iter().any(|own| record.contains(&own.start));
            passages = self.units().into_iter().filter(is_hit).collect();
        }
        passages.retain(|lines| meets_conditions(if is_for_file { &all } else { lines }));

        let with_matches = |lines: Range<usize>| {
            let is_inside = |found: &Match| lines.contains(&self.line_at(found.span.start));
            let mut matches = main.clone();
            if command.has("--replace") || command.has("--count-by") {
                // Only the main matches are replaced.
            } else if command.crosses_lines() || command.has("--except") {
                for and in &command.required {
                    let more = find_one(and, if is_for_file { &all } else { &lines });
                    matches.extend(
                        more.into_iter()
                            .filter(|found| command.rules.edits == 0 || !found.span.is_empty()),
                    );
                    matches = without_overlaps(matches, self.bytes);
                }
            } else {
                matches = self.find(
                    &[&command.main[..], &command.required].concat(),
                    all.clone(),
                );
            }
            matches.retain(|found| {
                is_inside(found) && (command.rules.edits == 0 || !found.span.is_empty())
            });
            Passage { lines, matches }
        };
        passages.into_iter().map(with_matches).collect()
    }

    pub fn selected(&self) -> Vec<Passage> {
        let mut passages = self.matching();
        if self.command.has("--invert-match") {
            let is_free =
                |unit: &Range<usize>| !passages.iter().any(|own| own.lines.contains(&unit.start));
            let alone = |lines: Range<usize>| Passage {
                lines,
                matches: Vec::new(),
            };
            passages = self
                .units()
                .into_iter()
                .filter(is_free)
                .filter(|unit| !self.regions(unit.clone()).is_empty())
                .map(alone)
                .collect();
        }
        let limit = self.command.number("--max-count").unwrap_or(usize::MAX);
        let mut count = 0;
        passages.retain(|passage| {
            let has_room = count < limit;
            count += self.count(std::slice::from_ref(passage));
            has_room
        });
        passages
    }
}

/// Of two matches that overlap the leftmost stays, or else the longer. An empty one that touches
/// the one before it stays only if a line ends between them.
fn without_overlaps(mut matches: Vec<Match>, text: &[u8]) -> Vec<Match> {
    matches.sort_by_key(|found| (found.span.start, usize::MAX - found.span.end));
    matches.dedup_by(|next, last| {
        let ends_line = text[last.span.clone()].ends_with(b"\n");
        next.span.start < last.span.end || next.span.end <= last.span.end && !ends_line
    });
    matches
}
