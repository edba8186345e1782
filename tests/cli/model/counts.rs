//! The model of `--count-by`.

use std::collections::BTreeMap;

use super::command::Command;
use super::print::{replacement, with_real_ends};
use super::select::Text;

pub struct KeyCounts<'c> {
    command: &'c Command,
    by_pattern: Vec<usize>,
    by_text: BTreeMap<Vec<u8>, usize>,
}

impl<'c> KeyCounts<'c> {
    pub fn new(command: &'c Command) -> Self {
        Self {
            command,
            by_pattern: vec![0; command.main.len()],
            by_text: BTreeMap::new(),
        }
    }

    pub fn add(&mut self, name: &str, text: &Text) {
        let command = self.command;
        for passage in text.selected() {
            for (total, lines) in self
                .by_pattern
                .iter_mut()
                .zip(text.lines_by_pattern(&passage.lines))
            {
                *total += if command.has_records() {
                    lines.min(1)
                } else {
                    lines
                };
            }
            if command.key == "file" {
                *self.by_text.entry(name.into()).or_default() += text.count(&[passage]);
                continue;
            }
            for found in passage
                .matches
                .iter()
                .filter(|found| !found.span.is_empty())
            {
                *self
                    .by_text
                    .entry(with_real_ends(command, &replacement(command, text, found)))
                    .or_default() += 1;
            }
        }
    }

    pub fn print(self) -> Vec<u8> {
        let command = self.command;
        let mut rows = Vec::from_iter(self.by_text);
        rows.sort_by_key(|&(_, count)| usize::MAX - count);
        if command.key == "pattern" {
            rows = command
                .names
                .iter()
                .map(|name| name.clone().into_bytes())
                .zip(self.by_pattern)
                .collect();
        }
        let ends_in_nul =
            command.has("--null-data") || command.key == "file" && command.has("--null");
        let row = |(key, count): (Vec<u8>, usize)| {
            [
                format!("{count}\t").as_bytes(),
                &key,
                if ends_in_nul { b"\0" } else { b"\n" },
            ]
            .concat()
        };
        rows.into_iter().flat_map(row).collect()
    }
}
