//! Finds the regions of one block. Each step narrows what the one before it has left, and the first
//! leaves only the lines whose raw bytes could hold a match.

use std::ops::Range;

use super::conditions::Judge;
use super::readers::Readers;
use super::reading::{Complaint, Reading};
use crate::bytes::spans::{intersect, push_joined, unit_at, widen};
use crate::bytes::{Span, each_line, line_end};
use crate::fields::{FieldLayout, MAX_NESTING, MAX_ROW_BYTES, Value, long_rows};
use crate::input::Inherited;
use crate::matcher::{Haystack, Region};
use crate::message::message;
use crate::outline::{Language, Part, Parts};
use crate::query::QuerySearcher;
use crate::time::{LineTimes, Window};

/// A block, and the lines in it that count as one: records, or rows of a table.
#[derive(Clone, Copy)]
struct Units<'u> {
    text: Haystack<'u>,
    terminator: u8,
    long: &'u [Span],
}

impl Units<'_> {
    fn each_in(self, span: Span) -> impl Iterator<Item = Span> {
        let unit_from = move |start: usize| {
            let end = || {
                unit_at(self.long, start).map_or_else(
                    || line_end(&self.text, start, self.terminator),
                    |unit| unit.end,
                )
            };
            (start < span.end).then(|| start..end())
        };
        std::iter::successors(unit_from(span.start), move |last| unit_from(last.end))
    }

    /// A row without its line end, or a byte-order mark.
    fn content(self, row: Span) -> Span {
        let start = row.start.max(self.text.bom_len).min(row.end - 1);
        start..row.end - 1 - usize::from(self.text[start..row.end - 1].ends_with(b"\r"))
    }
}

impl Readers<'_> {
    pub fn read(
        &self,
        text: Haystack,
        inherited: Inherited,
        searcher: &mut QuerySearcher,
    ) -> Reading {
        let mut reading = Reading::default();
        let terminator = self.terminator;
        let mut rows = Vec::new();
        let end = self.find_rows(text, &mut rows, &mut reading);
        let mut lines = searcher.candidate_lines(text);
        let records = if lines.is_empty() {
            None
        } else {
            searcher.all_records(text)
        };
        let units = Units {
            text,
            terminator,
            long: records.as_deref().unwrap_or(&rows),
        };
        let start = self.line_offset(&text, inherited, self.unsearched_lines);
        let searched = start..end.max(start);
        let searched = std::slice::from_ref(&searched);
        lines = intersect(&widen(&lines, units.long), searched);
        if let Some(changed) = self.changed_lines {
            // A change in the header is none in the record that follows it.
            let changed = intersect(&self.numbered_lines(&text, inherited, changed), searched);
            lines = intersect(&lines, &widen(&changed, units.long));
        }
        if let Some(window) = &self.rules.window {
            lines = self.in_window(units, &lines, inherited, window);
        }
        let mut regions = match &self.fields {
            Some(layout) => self.in_fields(layout, units, &rows, &lines, searcher, &mut reading),
            None => lines.into_iter().map(Region::from).collect(),
        };
        reading.regions.are_lines = self.rules.fields.searched.is_empty();
        if let Some((language, parts)) = self.language.zip(self.rules.within) {
            regions = self.in_code(language, parts, text, regions, &mut reading);
        }
        reading.regions.list = regions;
        reading.regions.long_rows = rows;
        reading
    }

    /// Returns where the rows that can be read end.
    fn find_rows(&self, text: Haystack, rows: &mut Vec<Span>, reading: &mut Reading) -> usize {
        let open_row = self
            .separator()
            .and_then(|separator| long_rows(&text, text.bom_len, separator, self.terminator, rows));
        let limit = MAX_ROW_BYTES >> 20;
        reading.error = open_row.map(|at| {
            Complaint::new(
                at,
                message!(
                    "a quote in this row does not close within {limit} MiB",
                    limit
                ),
            )
        });
        open_row.unwrap_or(text.len())
    }

    /// Where the line of this number starts, or the nearer end of the block if that lacks it.
    pub fn line_offset(&self, text: &[u8], inherited: Inherited, number: u64) -> usize {
        let before = number.saturating_sub(inherited.lines) as usize;
        each_line(text, 0..text.len(), self.terminator)
            .take(before)
            .last()
            .map_or(0, |line| line.end)
    }

    fn numbered_lines(
        &self,
        text: &[u8],
        inherited: Inherited,
        numbers: &[Range<u64>],
    ) -> Vec<Span> {
        let mut rest = &numbers[numbers.partition_point(|own| own.end <= inherited.lines)..];
        let mut spans = Vec::new();
        for (number, line) in
            (inherited.lines..).zip(each_line(text, 0..text.len(), self.terminator))
        {
            rest = &rest[rest.iter().take_while(|own| own.end <= number).count()..];
            match rest.first() {
                Some(next) if next.contains(&number) => push_joined(&mut spans, line),
                Some(_) => {}
                None => break,
            }
        }
        spans
    }

    pub fn line_times<'t>(&'t self, text: &'t [u8], inherited: Inherited) -> Option<LineTimes<'t>> {
        Some(LineTimes::new(
            self.stamps.clone()?,
            text,
            self.terminator,
            inherited.time,
        ))
    }

    fn in_window(
        &self,
        units: Units,
        lines: &[Span],
        inherited: Inherited,
        window: &Window,
    ) -> Vec<Span> {
        let mut kept = Vec::new();
        let Some(mut times) = self.line_times(&units.text, inherited) else {
            return kept;
        };
        for unit in lines.iter().flat_map(|run| units.each_in(run.clone())) {
            if times
                .of_line(unit.start)
                .is_some_and(|time| window.contains(&time))
            {
                push_joined(&mut kept, unit);
            }
        }
        kept
    }

    fn in_fields(
        &self,
        layout: &FieldLayout,
        units: Units,
        rows: &[Span],
        lines: &[Span],
        searcher: &mut QuerySearcher,
        reading: &mut Reading,
    ) -> Vec<Region> {
        let rules = &self.rules.fields;
        let has_records = units.long != rows;
        let rows = Units {
            long: rows,
            ..units
        };
        let mut judge = Judge {
            text: &units.text,
            searcher,
            warning: None,
        };
        let mut values: Vec<Value> = Vec::new();
        let mut whole_units = Vec::new();
        let mut regions = Vec::new();
        for unit in lines.iter().flat_map(|run| units.each_in(run.clone())) {
            values.clear();
            let mut read_row = |row: Span| {
                let too_deep = |_| {
                    Complaint::new(
                        row.start,
                        message!(
                            "a field is nested more than {limit} deep",
                            limit = MAX_NESTING
                        ),
                    )
                };
                layout
                    .values(&units.text, rows.content(row.clone()), &mut values)
                    .map_err(too_deep)
            };
            let read = if has_records {
                rows.each_in(unit.clone()).try_for_each(read_row)
            } else {
                read_row(unit.clone())
            };
            match read.and_then(|()| judge.all_hold(&rules.conditions, &values)) {
                Ok(false) => {}
                Ok(true) if rules.searched.is_empty() => push_joined(&mut whole_units, unit),
                Ok(true) => add_searched(&mut values, rules.conditions.len(), &mut regions),
                Err(complaint) => {
                    reading.error = Some(complaint);
                    break;
                }
            }
        }
        reading.warning = judge.warning;
        regions.extend(whole_units.into_iter().map(Region::from));
        regions
    }

    fn in_code(
        &self,
        language: &Language,
        parts: Parts,
        text: Haystack,
        lines: Vec<Region>,
        reading: &mut Reading,
    ) -> Vec<Region> {
        let Some(last) = lines.last().filter(|_| language.is_known()) else {
            return if parts.has(Part::Code) {
                lines
            } else {
                Vec::new()
            };
        };
        let wanted_end = if self.rules.is_for_edits {
            text.len()
        } else {
            last.span.end
        };
        let code = language.regions(&text, text.bom_len, wanted_end, parts);
        reading.is_unclosed = code.is_unclosed && self.rules.is_for_edits;
        reading.regions.are_lines = false;
        let lines = Vec::from_iter(lines.into_iter().map(|region| region.span));
        let mut spans = intersect(&lines, &code.spans);
        // The line end after a comment is no code of that line's.
        for span in spans
            .iter_mut()
            .filter(|span| span.start > text.bom_len && text[span.start - 1] != self.terminator)
        {
            span.start += match text[span.clone()] {
                [b'\n', ..] => 1,
                [b'\r', b'\n', ..] => 2,
                _ => 0,
            };
        }
        spans
            .into_iter()
            .filter(|span| !span.is_empty())
            .map(Region::from)
            .collect()
    }
}

/// Adds the values of the names from `first_searched` on. Of two that overlap, as those of `user` and
/// `user.id` do, the outer one stays.
fn add_searched(values: &mut Vec<Value>, first_searched: usize, regions: &mut Vec<Region>) {
    values.retain(|value| value.name >= first_searched);
    values.sort_unstable_by_key(|value| value.region.span.start);
    for Value { region, .. } in values.drain(..) {
        if regions
            .last()
            .is_none_or(|last| last.last_byte() < region.span.start)
        {
            regions.push(region);
        }
    }
}
