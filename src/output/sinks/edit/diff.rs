//! `--diff`: prints the replacements as a unified diff, which `patch -p0` and `git apply -p0` take.

use std::env;
use std::os::unix::ffi::OsStrExt;

use super::claims::Claims;
use super::hunks::Hunks;
use crate::bytes::{count_lines, line_end};
use crate::message::message;
use crate::output::sinks::sink::{Beginning, Needs, Outcome, Passage, Role, Sink};
use crate::output::{Template, Writer};

static CLAIMS: Claims = Claims::new();

pub struct DiffSink<'s> {
    template: &'s Template,
    context: usize,
    name: Vec<u8>,
    is_file: bool,
    is_decoded: bool,
    hunks: Hunks,
    /// Old lines and what becomes of them. They stay here while the new text lacks its newline.
    old: Vec<u8>,
    new: Vec<u8>,
    line_number: u64,
    /// `None` until there is something to print, and then whether it is printed.
    is_shown: Option<bool>,
}

impl<'s> DiffSink<'s> {
    /// The driver must give one line of context more, which a replacement may join to the last.
    pub fn new(template: &'s Template, context: usize) -> Self {
        Self {
            template,
            context,
            name: Vec::new(),
            is_file: false,
            is_decoded: false,
            hunks: Hunks::default(),
            old: Vec::new(),
            new: Vec::new(),
            line_number: 0,
            is_shown: None,
        }
    }

    fn settle_lines(&mut self) {
        if self.old == self.new {
            self.old
                .split_inclusive(|&byte| byte == b'\n')
                .for_each(|line| self.hunks.unchanged(line));
        } else {
            self.hunks.change(self.line_number, &self.old, &self.new);
        }
        self.old.clear();
        self.new.clear();
    }

    fn print(&mut self, writer: &mut Writer) {
        if self.hunks.text.is_empty() {
            return;
        }
        if self.is_shown.is_none() {
            self.is_shown = Some(self.print_names(writer));
        }
        if self.is_shown == Some(true) {
            writer.write(&self.hunks.text);
            writer.relieve();
        }
        self.hunks.text.clear();
    }

    /// Returns whether the hunks are to follow.
    fn print_names(&self, writer: &mut Writer) -> bool {
        if self.is_decoded {
            writer.error(message!(
                "{name}: a diff cannot describe an edit of decoded text",
                name = self.name
            ));
            return false;
        }
        let mut name = self.name.clone();
        match self.is_file.then(|| CLAIMS.claim(&self.name)) {
            Some(Ok(None)) => return false,
            // Neither program follows a link, and git refuses `./`.
            Some(Ok(Some(target))) if !name.starts_with(b"/") => {
                let below = env::current_dir().ok().and_then(|here| {
                    Some(
                        target
                            .strip_prefix(here)
                            .ok()?
                            .as_os_str()
                            .as_bytes()
                            .to_vec(),
                    )
                });
                name = below.unwrap_or(name);
            }
            _ => {}
        }
        let name = quote(&name);
        writer.write(&[b"--- ", &name[..], b"\n+++ ", &name, b"\n"].concat());
        true
    }
}

impl Sink for DiffSink<'_> {
    fn needs(&self) -> Needs {
        Needs {
            count: true,
            text: true,
            matches: true,
            groups: self.template.highest_group(),
            line_numbers: true,
            ..Needs::default()
        }
    }

    fn begin(&mut self, input: &Beginning) {
        input.name.clone_into(&mut self.name);
        self.is_file = input.file.is_some();
        self.is_decoded = input.decoded_from.is_some();
        self.hunks = Hunks::new(self.context);
        self.is_shown = None;
    }

    fn passage(&mut self, passage: Passage, writer: &mut Writer) {
        let text = passage.own_text();
        let mut line_number = passage.line_number;
        let mut matches = passage
            .matches
            .filter(|_| passage.role == Role::Selected)
            .peekable();
        let mut start = 0;
        while start < text.len() {
            if self.old.is_empty() {
                self.line_number = line_number;
            }
            let mut end = line_end(passage.text, start, b'\n');
            let mut copied = start;
            while let Some(found) = matches.next_if(|found| found.span.start < end) {
                self.new.extend_from_slice(&text[copied..found.span.start]);
                self.template.expand(text, &found, &mut self.new);
                copied = found.span.end;
                if copied > end {
                    end = line_end(passage.text, copied - 1, b'\n');
                }
            }
            let end = end.min(text.len());
            self.new.extend_from_slice(&text[copied..end]);
            self.old.extend_from_slice(&text[start..end]);
            line_number += count_lines(&text[start..end], b'\n') as u64;
            if self.new.is_empty() || self.new.ends_with(b"\n") {
                self.settle_lines();
            }
            start = end;
        }
        self.print(writer);
    }

    fn gap(&mut self, _writer: &mut Writer) {
        self.hunks.gap();
    }

    fn end(&mut self, outcome: &Outcome, writer: &mut Writer) {
        self.settle_lines();
        self.hunks.gap();
        if outcome.first_nul.is_some() && outcome.selected_lines > 0 {
            let fault = message!(
                "{name}: binary file matches, and is not edited; use -a",
                name = self.name
            );
            // Hunks that are out already describe only a part of an edit that would not be made.
            return if self.is_shown == Some(true) {
                writer.error(fault)
            } else {
                writer.message(fault)
            };
        }
        if outcome.is_complete && outcome.selected_lines > 0 {
            self.print(writer);
        }
    }
}

/// A name as both programs read it: in C's quotes if it needs them, and with a tab after it if it
/// has a space.
fn quote(name: &[u8]) -> Vec<u8> {
    let needs_escape = |byte: u8| byte.is_ascii_control() || byte == b'"' || byte == b'\\';
    if !name.iter().copied().any(needs_escape) && name.trim_ascii() == name {
        return [name, if name.contains(&b' ') { b"\t" } else { b"" }].concat();
    }
    let mut quoted = vec![b'"'];
    for &byte in name {
        match byte {
            b'"' | b'\\' => quoted.extend([b'\\', byte]),
            _ if needs_escape(byte) => quoted.extend(format!("\\{byte:03o}").bytes()),
            _ => quoted.push(byte),
        }
    }
    quoted.push(b'"');
    quoted
}
