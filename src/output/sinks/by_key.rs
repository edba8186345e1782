//! `--count-by`: counts over all inputs, and prints nothing until the end.

use super::format::Key;
use super::key_counts::KeyCounts;
use super::passages::{Passages, Role};
use super::sink::{Beginning, Completion, InputSink, Needs, Outcome};
use crate::output::{Style, Template, Writer};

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
            text: matches!(self.key, Key::Pattern | Key::Match),
            binary_text: matches!(self.key, Key::Pattern | Key::Match),
            matches: self.key == Key::Match,
            only_matches: self.key == Key::Match && !template.is_some_and(Template::looks_around),
            groups: template.map_or(0, Template::highest_group),
            ..Needs::default()
        }
    }

    fn begin(&mut self, input: &Beginning) {
        input.name.clone_into(&mut self.text);
        self.template = self.style.template_for(input.decoded_from.is_some());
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

    fn times(&mut self, times: &[(usize, Option<crate::time::Moment>)]) {
        for same in times.chunk_by(|left, right| left.1 == right.1) {
            if let Some(period) = same[0].1 {
                *self.counts.periods.entry(period).or_default() += same.len() as u64;
            }
        }
    }

    fn end(&mut self, outcome: &Outcome, _writer: &mut Writer) {
        let is_known = outcome.completion != Completion::Abandoned && !outcome.is_given_up;
        if self.key == Key::File && outcome.selected_lines > 0 && is_known {
            self.counts.add_text(&self.text, outcome.selected_lines);
        }
    }

    fn hand_in(&mut self, counts: &mut KeyCounts) {
        counts.absorb(&mut self.counts);
    }
}
