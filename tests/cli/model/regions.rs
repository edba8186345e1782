//! The model of the options that leave only parts of a text.

use std::ops::Range;

use super::changes;
use super::command::Command;
use super::select::Text;
use crate::common::Random;

/// Makes an input a script of R, whose comments run from `#` to the end of the line.
const SCRIPT: &str = "#!Rscript\n";
/// A stamp is this and one more digit.
const STAMP: &str = "100000000";

/// Puts into `text` the comments and the stamps that `command` asks about.
pub fn add_parts(mut text: String, command: &Command, random: &mut Random) -> String {
    let has_stamps = command.has_window() || command.has("--entries") || command.has("--merge");
    let is_script = command.has("--within") && !random.chance(8);
    if is_script {
        text = text.replace('x', &random.word("# # x#"));
    }
    if has_stamps {
        text += if text.is_empty() { "a" } else { "" };
        let stamped = |(index, line): (usize, &str)| match index == 0 || random.chance(2) {
            true => format!("{STAMP}{} {line}", 1 + random.below(4)),
            false => line.to_owned(),
        };
        text = text
            .split_inclusive('\n')
            .enumerate()
            .map(stamped)
            .collect();
    }
    if is_script {
        format!("{SCRIPT}{text}")
    } else {
        text
    }
}

impl Text<'_> {
    pub fn stamp(&self, line: usize) -> Option<u8> {
        Some(self.bytes[self.lines[line].clone()].strip_prefix(STAMP.as_bytes())?[0] - b'0')
    }

    /// That of the line, or else of the last one above that has a stamp.
    pub fn time(&self, line: usize) -> Option<u8> {
        (0..=line).rev().find_map(|earlier| self.stamp(earlier))
    }

    /// A line without its end.
    fn content(&self, line: usize) -> Range<usize> {
        let span = self.lines[line].clone();
        let text = &self.bytes[span.clone()];
        let text = text.strip_suffix(b"\n").unwrap_or(text);
        span.start..span.start + text.strip_suffix(b"\r").unwrap_or(text).len()
    }

    fn column(&self, line: usize, number: usize) -> Option<Range<usize>> {
        let content = self.content(line);
        let is_start = |&at: &usize| {
            self.bytes[at] != b' ' && (at == content.start || self.bytes[at - 1] == b' ')
        };
        let start = content.clone().filter(is_start).nth(number - 1)?;
        Some(
            start
                ..(start..content.end)
                    .find(|&at| self.bytes[at] == b' ')
                    .unwrap_or(content.end),
        )
    }

    /// Whether the window, the condition and git leave the line, or the record that holds it.
    fn is_left(&self, line: usize) -> bool {
        let command = self.command;
        if !command.has_window() && !command.has("--where") && !command.has("--changed-lines") {
            return true;
        }
        let mut unit = self
            .units()
            .into_iter()
            .find(|unit| unit.contains(&line))
            .unwrap();
        let time = self.time(unit.start);
        let starts_with_a = |line: usize| {
            self.column(line, 1).is_some_and(|span| {
                matches!(
                    (&self.bytes[span], command.rules.ignores_case),
                    (b"a", _) | (b"A", true)
                )
            })
        };
        let is_new = |line: usize| changes::is_new(&self.bytes[self.lines[line].clone()]);
        (!command.has("--changed-lines") || unit.clone().any(is_new))
            && (!command.has("--since") || time >= Some(2))
            && (!command.has("--until") || time.is_some_and(|time| time <= 3))
            && !(command.has("--where") && unit.any(starts_with_a))
    }

    /// What the patterns may see of some lines.
    pub fn regions(&self, lines: Range<usize>) -> Vec<Range<usize>> {
        let is_header = |line: usize| line == 0 && self.command.has("--header");
        let left = lines.filter(|&line| self.is_left(line) && !is_header(line));
        if self.command.has("--field") {
            return left.filter_map(|line| self.column(line, 2)).collect();
        }
        let has_comments =
            self.command.has("--within") && self.bytes.starts_with(SCRIPT.as_bytes());
        let mut regions: Vec<Range<usize>> = Vec::new();
        for line in left {
            let mut span = self.lines[line].clone();
            span.end = span
                .clone()
                .find(|&at| has_comments && self.bytes[at] == b'#')
                .unwrap_or(span.end);
            match regions.last_mut() {
                _ if span.is_empty() => {}
                Some(last) if last.end == span.start => last.end = span.end,
                _ => regions.push(span),
            }
        }
        regions
    }
}
