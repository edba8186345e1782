//! `--count-by`: counts over all inputs, and prints nothing until the end.

use std::cmp::Reverse;

use super::passages::{Passages, Role};
use super::sink::{Beginning, Completion, InputSink, Needs, Outcome};
use crate::bytes::FastMap;
use crate::output::decimal::push_decimal;
use crate::output::{Style, Template, Writer};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Key {
    Pattern,
    Match,
    File,
}

#[derive(Default)]
pub struct KeyCounts {
    patterns: FastMap<u32, u64>,
    texts: FastMap<Box<[u8]>, u64>,
}

impl KeyCounts {
    #[inline]
    fn add_text(&mut self, text: &[u8], count: u64) {
        match self.texts.get_mut(text) {
            Some(total) => *total += count,
            None => _ = self.texts.insert(text.into(), count),
        }
    }

    pub fn print(&self, key: Key, style: &Style, writer: &mut Writer) {
        let texts = self.texts.iter();
        let mut rows = Vec::from_iter(texts.map(|(text, &count)| (Reverse(count), &text[..])));
        rows.sort_unstable();
        if let Some(names) = &style.pattern_names {
            let count = |number: u32| Reverse(self.patterns.get(&number).copied().unwrap_or(0));
            let numbers = 0..names.spans.len() as u32;
            rows.extend(numbers.map(|number| (count(number), names.get(number))));
        }
        let has_nuls = key == Key::File && style.nul_after_name;
        let end = if has_nuls { 0 } else { style.terminator };
        for (Reverse(count), text) in rows {
            let out = writer.buffer();
            push_decimal(count, 0, out);
            out.extend([b'\t'].iter().chain(text).chain([&end]));
            writer.relieve();
        }
    }
}

pub struct KeySink<'s> {
    style: &'s Style,
    key: Key,
    counts: KeyCounts,
    template: Option<&'s Template>,
    /// The name of the input, or a replacement.
    text: Vec<u8>,
}

impl<'s> KeySink<'s> {
    pub fn new(style: &'s Style, key: Key) -> Self {
        Self {
            style,
            key,
            counts: KeyCounts::default(),
            template: None,
            text: Vec::new(),
        }
    }
}

impl InputSink for KeySink<'_> {
    fn needs(&self) -> Needs {
        let template = self.style.template.as_ref();
        let template = template.filter(|_| self.key == Key::Match);
        Needs {
            count: true,
            text: self.key != Key::File,
            binary_text: self.key != Key::File,
            matches: self.key == Key::Match,
            only_matches: self.key == Key::Match && !template.is_some_and(Template::looks_around),
            groups: template.map_or(0, Template::highest_group),
            ..Needs::default()
        }
    }

    fn begin(&mut self, input: &Beginning) {
        input.name.clone_into(&mut self.text);
        self.template = self.style.template_for(input);
    }

    fn passages(&mut self, passages: Passages, _writer: &mut Writer) {
        let has_records = self.style.has_records;
        for hit in passages.hits() {
            let count = if has_records { 1 } else { hit.lines as u64 };
            *self.counts.patterns.entry(hit.pattern).or_default() += count;
        }
        if self.key != Key::Match || passages.role != Role::Selected {
            return;
        }
        let mut expansion = passages.expansion(self.template);
        for found in passages.matches.filter(|found| !found.span.is_empty()) {
            let mut text = &passages.text[found.span.clone()];
            if let Some(expansion) = &mut expansion {
                self.text.clear();
                expansion.push(&found, &mut self.text);
                text = &self.text;
            }
            self.counts.add_text(text, 1);
        }
    }

    fn end(&mut self, outcome: &Outcome, _writer: &mut Writer) {
        let is_known = outcome.completion != Completion::Abandoned && !outcome.is_given_up;
        if self.key == Key::File && outcome.selected_lines > 0 && is_known {
            self.counts.add_text(&self.text, outcome.selected_lines);
        }
    }

    fn hand_in(&mut self, counts: &mut KeyCounts) {
        if counts.texts.len() < self.counts.texts.len() {
            std::mem::swap(&mut counts.texts, &mut self.counts.texts);
        }
        for (text, count) in self.counts.texts.drain() {
            *counts.texts.entry(text).or_default() += count;
        }
        for (number, count) in self.counts.patterns.drain() {
            *counts.patterns.entry(number).or_default() += count;
        }
    }
}
