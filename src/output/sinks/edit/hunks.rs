//! Gathers changed and unchanged lines into the hunks of a unified diff.

use std::collections::VecDeque;

use super::spool::Spool;

/// Lines are given in order, each with its newline unless it is a last line that has none.
#[derive(Default)]
pub struct Hunks {
    /// How many unchanged lines go around each change.
    context: usize,
    is_painted: bool,
    /// The unchanged lines since the last change, or the last few of them.
    unchanged: VecDeque<Vec<u8>>,
    open: Option<Hunk>,
    /// How many more lines the new text has than the old, before the open hunk.
    growth: i64,
    /// Finished hunks, for the caller to take.
    pub text: Spool,
}

#[derive(Default)]
struct Hunk {
    old_start: u64,
    old_count: u64,
    new_count: u64,
    body: Spool,
    /// The new lines of neighbouring changes, which go after all their old ones.
    additions: Spool,
}

/// What goes before and after some text to colour it.
type Escapes = (&'static [u8], &'static [u8]);

fn push_lines(sign: u8, (on, off): Escapes, text: &[u8], out: &mut Spool) -> u64 {
    let mut count = 0;
    for line in text.split_inclusive(|&byte| byte == b'\n') {
        count += 1;
        let body = line.strip_suffix(b"\n").unwrap_or(line);
        for piece in [on, &[sign], body, off, b"\n"] {
            out.push(piece);
        }
        if !line.ends_with(b"\n") {
            out.push(b"\\ No newline at end of file\n");
        }
    }
    count
}

impl Hunk {
    fn keep(&mut self, lines: impl Iterator<Item = Vec<u8>>) {
        for line in lines {
            self.body.append(&mut self.additions);
            push_lines(b' ', (b"", b""), &line, &mut self.body);
            self.old_count += 1;
            self.new_count += 1;
        }
    }
}

impl Hunks {
    pub fn new(context: usize, is_painted: bool) -> Self {
        Self {
            context,
            is_painted,
            ..Self::default()
        }
    }

    pub fn paint(&self, on: &'static [u8]) -> Escapes {
        if self.is_painted {
            (on, b"\x1B[m")
        } else {
            (b"", b"")
        }
    }

    pub fn unchanged(&mut self, line: &[u8]) {
        self.unchanged.push_back(line.to_vec());
        if self.open.is_some() && self.unchanged.len() > self.context.saturating_mul(2) {
            self.close();
        }
        if self.open.is_none() {
            self.unchanged
                .drain(..self.unchanged.len().saturating_sub(self.context));
        }
    }

    /// The whole lines `old`, of which the first has this number, become `new`.
    pub fn change(&mut self, line_number: u64, old: &[u8], new: &[u8]) {
        let red = self.paint(b"\x1B[31m");
        let green = self.paint(b"\x1B[32m");
        let old_start = line_number - self.unchanged.len() as u64;
        let hunk = self.open.get_or_insert_with(|| Hunk {
            old_start,
            ..Hunk::default()
        });
        hunk.keep(self.unchanged.drain(..));
        hunk.old_count += push_lines(b'-', red, old, &mut hunk.body);
        hunk.new_count += push_lines(b'+', green, new, &mut hunk.additions);
    }

    /// The next line, if any, does not follow on from the last.
    pub fn gap(&mut self) {
        self.close();
        self.unchanged.clear();
    }

    fn close(&mut self) {
        let Some(mut hunk) = self.open.take() else {
            return;
        };
        let count = self.context.min(self.unchanged.len());
        hunk.keep(self.unchanged.drain(..count));
        // An empty range is named by the line before it.
        let range = |start: u64, count: u64| match count {
            0 => format!("{},0", start - 1),
            1 => start.to_string(),
            _ => format!("{start},{count}"),
        };
        let new_start = hunk.old_start.saturating_add_signed(self.growth);
        self.growth += hunk.new_count as i64 - hunk.old_count as i64;
        let old = range(hunk.old_start, hunk.old_count);
        let head = format!("@@ -{old} +{} @@", range(new_start, hunk.new_count));
        let (on, off) = self.paint(b"\x1B[36m");
        self.text.push(&[on, head.as_bytes(), off, b"\n"].concat());
        self.text.append(&mut hunk.body);
        self.text.append(&mut hunk.additions);
    }
}
