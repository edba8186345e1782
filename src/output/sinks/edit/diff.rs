//! `--diff`: describes the edit of one input as a unified diff, which `patch -p0` and
//! `git apply -p0` take.

use std::env;
use std::ffi::OsStr;
use std::fs;
use std::os::unix::ffi::OsStrExt;

use super::hunks::Hunks;
use crate::bytes::count_lines;
use crate::message::Message;
use crate::output::Writer;

pub struct Diff {
    is_of_file: bool,
    hunks: Hunks,
    /// Old lines and what becomes of them. They stay here while the new text lacks its newline.
    old: Vec<u8>,
    new: Vec<u8>,
    /// The number of the first line in `old`, or else of the next line.
    line_number: u64,
}

impl Diff {
    /// The driver must give one line of context more, which a replacement may join to the last.
    pub fn new(context: usize, is_of_file: bool, is_painted: bool) -> Self {
        Self {
            is_of_file,
            hunks: Hunks::new(context, is_painted),
            old: Vec::new(),
            new: Vec::new(),
            line_number: 1,
        }
    }

    /// Says which line is added next.
    pub fn go_to(&mut self, line_number: u64) {
        if self.old.is_empty() {
            self.line_number = line_number;
        }
    }

    /// Adds a passage and its new text, which may be the same.
    pub fn add(&mut self, old: &[u8], new: &[u8]) {
        self.old.extend_from_slice(old);
        self.new.extend_from_slice(new);
        if self.new.is_empty() || self.new.ends_with(b"\n") {
            self.settle_lines();
        }
    }

    pub fn gap(&mut self) {
        self.hunks.gap();
    }

    /// Returns whether anything changed.
    pub fn finish(&mut self) -> bool {
        self.settle_lines();
        self.hunks.gap();
        !self.is_empty()
    }

    fn is_empty(&self) -> bool {
        self.hunks.text.is_empty()
    }

    fn settle_lines(&mut self) {
        if self.old == self.new {
            let lines = self.old.split_inclusive(|&byte| byte == b'\n');
            lines.for_each(|line| self.hunks.unchanged(line));
        } else {
            self.hunks.change(self.line_number, &self.old, &self.new);
        }
        self.line_number += count_lines(&self.old, b'\n') as u64;
        self.old.clear();
        self.new.clear();
    }

    pub fn print(mut self, name: &[u8], writer: &mut Writer) {
        if self.is_empty() {
            return;
        }
        let direct = self.is_of_file.then(|| direct_name(name)).flatten();
        let quoted = quote(direct.as_deref().unwrap_or(name));
        let (on, off) = self.hunks.paint(b"\x1B[1m");
        for sign in [b"--- ", b"+++ "] {
            writer.write(&[on, sign, &quoted, off, b"\n"].concat());
        }
        if let Err(error) = self.hunks.text.drain(|piece| writer.write(piece)) {
            writer.error(Message::from(&error).about(name));
        }
        writer.relieve();
    }
}

/// The path from the working directory to what the relative `name` leads to, if that is below it.
/// Neither program follows a link, and git refuses `./`.
fn direct_name(name: &[u8]) -> Option<Vec<u8>> {
    if name.starts_with(b"/") {
        return None;
    }
    let target = fs::canonicalize(OsStr::from_bytes(name)).ok()?;
    let below = target.strip_prefix(env::current_dir().ok()?).ok()?;
    Some(below.as_os_str().as_bytes().to_vec())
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
