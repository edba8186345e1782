//! `--json`: ripgrep's JSON Lines, so that the programs which read those can read ours.
//!
//! The message for each line is written straight into the output, with its keys as constants. With
//! serde, which escapes each key anew, a search with many matches takes half as long again.

use std::io::Write;
use std::time::Instant;

use base64::prelude::{BASE64_STANDARD, Engine};
use serde::Serialize;

use super::json_stats::Stats;
use super::passages::{Passages, Role};
use super::sink::{Beginning, InputSink, Needs, Outcome};
use crate::bytes::{count_lines, line_end};
use crate::message::message;
use crate::output::decimal::push_decimal;
use crate::output::{Expansion, Layout, Style, Template, Totals, Writer};

pub struct JsonSink<'s> {
    style: &'s Style,
    template: Option<&'s Template>,
    name: Vec<u8>,
    /// The field that names the input.
    path: Vec<u8>,
    /// Neighbouring lines that matches may cross go in one message.
    joins_lines: bool,
    started: Instant,
    /// Of the current input.
    stats: Totals,
    replacement: Vec<u8>,
}

impl<'s> JsonSink<'s> {
    pub fn new(style: &'s Style) -> Self {
        Self {
            style,
            template: None,
            name: Vec::new(),
            path: Vec::new(),
            joins_lines: false,
            started: Instant::now(),
            stats: Totals::default(),
            replacement: Vec::new(),
        }
    }

    /// Only an input that has some other message gets `begin`.
    fn announce(&mut self, writer: &mut Writer) {
        if self.stats.bytes_printed == 0 {
            self.print("begin", writer, |_, _| {});
        }
    }

    /// Writes a message. `fields` adds those after the path.
    fn print(
        &mut self,
        kind: &str,
        writer: &mut Writer,
        fields: impl FnOnce(&mut Self, &mut Vec<u8>),
    ) {
        let out = writer.buffer();
        let start = out.len();
        let after_kind = b"\",\"data\":{\"path\":";
        for part in [b"{\"type\":\"", kind.as_bytes(), after_kind, &self.path] {
            out.extend_from_slice(part);
        }
        fields(self, out);
        out.extend_from_slice(b"}}\n");
        self.stats.bytes_printed += (out.len() - start) as u64;
        if self.style.flushes_each_line {
            writer.flush_if_in_turn();
        }
        writer.relieve();
    }
}

impl InputSink for JsonSink<'_> {
    fn needs(&self) -> Needs {
        let template = self.style.template.as_ref();
        let groups = template.map_or(0, Template::highest_group);
        Needs {
            count: true,
            text: true,
            matches: true,
            groups,
            line_numbers: self.style.line_numbers,
            binary_text: self.style.layout == Layout::Grouped,
            single_passages: self.style.has_records || self.style.pattern_names.is_some(),
            ..Needs::default()
        }
    }

    fn begin(&mut self, input: &Beginning) {
        input.name.clone_into(&mut self.name);
        self.path.clear();
        push_data(input.name, &mut self.path);
        self.template = self.style.template_for(input.decoded_from.is_some());
        self.joins_lines = input.crosses_lines;
        self.started = Instant::now();
        self.stats = Totals {
            searches: 1,
            ..Totals::default()
        };
    }

    fn passages(&mut self, passages: Passages, writer: &mut Writer) {
        self.announce(writer);
        let text = passages.own_text();

        let is_selected = passages.role == Role::Selected;
        if is_selected {
            let lines = count_lines(passages.text, self.style.terminator) as u64;
            self.stats.matched_lines += if passages.is_record { 1 } else { lines };
        }
        let is_joined = passages.is_record
            || self.joins_lines && is_selected && self.style.polarity.selects_matches();
        let kind = if is_selected { "match" } else { "context" };
        // Context has only the pieces of a match across lines, and those have no replacement.
        let template = self.template.filter(|_| is_selected || !self.joins_lines);
        let mut expansion = template.map(|template| Expansion::new(template, passages.groups));
        let mut start = 0;
        let mut line_number = passages.line_number;
        while start < passages.text.len() {
            let end = if is_joined {
                passages.text.len()
            } else {
                line_end(passages.text, start, self.style.terminator)
            };
            self.print(kind, writer, |this, out| {
                out.extend_from_slice(b",\"lines\":");
                push_data(&text[start..end.min(text.len())], out);
                if this.style.line_numbers {
                    push_number(",\"line_number\":", line_number, out);
                } else {
                    out.extend_from_slice(b",\"line_number\":null");
                }
                push_number(",\"absolute_offset\":", passages.offset + start as u64, out);
                if passages.role == Role::Head {
                    out.extend_from_slice(b",\"function\":true");
                }
                let names = this.style.pattern_names.as_ref().filter(|_| is_selected);
                if let Some(names) = names {
                    out.extend_from_slice(b",\"patterns\":[");
                    for hit in passages.hits() {
                        push_name(names.get(hit.pattern), out);
                        out.push(b',');
                    }
                    out.pop_if(|last| *last == b',');
                    out.push(b']');
                }
                out.extend_from_slice(b",\"submatches\":[");
                // ripgrep has no match at the end of an input that has no last line end.
                let is_grouped = this.style.layout == Layout::Grouped;
                let last = if is_grouped { end.min(text.len()) } else { end };
                while let Some(found) = passages.matches.next_before(last) {
                    let span = found.span.start..found.span.end.min(end);
                    this.stats.matches += u64::from(is_selected);
                    out.extend_from_slice(b"{\"match\":");
                    push_data(&text[span.clone()], out);
                    if let Some(expansion) = &mut expansion {
                        this.replacement.clear();
                        expansion.push(&found, &mut this.replacement);
                        out.extend_from_slice(b",\"replacement\":");
                        push_data(&this.replacement, out);
                    }
                    push_number(",\"start\":", (span.start - start) as u64, out);
                    push_number(",\"end\":", (span.end - start) as u64, out);
                    if let Some((names, pattern)) = names.zip(passages.pattern_of_match(span.start))
                    {
                        out.extend_from_slice(b",\"pattern\":");
                        push_name(names.get(pattern), out);
                    }
                    if this.style.shows_edits {
                        push_number(",\"edits\":", found.edits().unwrap_or(0) as u64, out);
                    }
                    out.extend_from_slice(b"},");
                }
                out.pop_if(|last| *last == b',');
                out.push(b']');
            });
            start = end;
            line_number += 1;
        }
    }

    fn binary_match(&mut self, writer: &mut Writer) {
        self.stats.matched_lines += 1;
        writer.message(message!("{name}: binary file matches", name = self.name));
    }

    fn end(&mut self, outcome: &Outcome, writer: &mut Writer) {
        if outcome.selected_lines > 0 {
            self.announce(writer);
        }
        let stats = Totals {
            elapsed: self.started.elapsed(),
            searches_with_match: u64::from(outcome.selected_lines > 0),
            bytes_searched: outcome.bytes_searched,
            ..self.stats
        };
        if stats.bytes_printed > 0 {
            self.print("end", writer, |_, out| {
                push_field("binary_offset", &outcome.first_nul, out);
                push_field("stats", &Stats::from(&stats), out);
            });
        }
        self.stats = stats;
    }

    fn totals(&self, _outcome: &Outcome) -> Totals {
        self.stats
    }
}

/// Text that is not UTF-8 goes in `bytes`, as base64.
fn push_data(bytes: &[u8], out: &mut Vec<u8>) {
    // Writing to memory cannot fail.
    match simdutf8::basic::from_utf8(bytes) {
        Ok(_) => {
            out.extend_from_slice(b"{\"text\":");
            push_string(bytes, out);
        }
        Err(_) => _ = write!(out, "{{\"bytes\":\"{}\"", BASE64_STANDARD.encode(bytes)),
    }
    out.push(b'}');
}

/// A plain string, unless it is not UTF-8.
fn push_name(name: &[u8], out: &mut Vec<u8>) {
    if str::from_utf8(name).is_ok() {
        push_string(name, out)
    } else {
        push_data(name, out)
    }
}

/// Appends UTF-8 `text` in quotes.
fn push_string(mut text: &[u8], out: &mut Vec<u8>) {
    let needs_escape = |&byte: &u8| byte < b' ' || byte == b'"' || byte == b'\\';
    out.push(b'"');
    while let Some(at) = text.iter().position(needs_escape) {
        out.extend_from_slice(&text[..at]);
        match text[at] {
            0x08 => out.extend_from_slice(br"\b"),
            b'\t' => out.extend_from_slice(br"\t"),
            b'\n' => out.extend_from_slice(br"\n"),
            0x0C => out.extend_from_slice(br"\f"),
            b'\r' => out.extend_from_slice(br"\r"),
            byte @ (b'"' | b'\\') => out.extend([b'\\', byte]),
            byte => _ = write!(out, "\\u{byte:04x}"),
        }
        text = &text[at + 1..];
    }
    out.extend_from_slice(text);
    out.push(b'"');
}

/// Appends a field that follows another.
fn push_field(key: &str, value: &impl Serialize, out: &mut Vec<u8>) {
    // Writing to memory cannot fail.
    _ = write!(out, ",\"{key}\":");
    _ = serde_json::to_writer(out, value);
}

fn push_number(key: &str, number: u64, out: &mut Vec<u8>) {
    out.extend_from_slice(key.as_bytes());
    push_decimal(number, 0, out);
}
