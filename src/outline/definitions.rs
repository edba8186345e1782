//! The definitions of a text, and which of them a line is in.

use crate::bytes::{Span, line_around, line_end, line_start};

/// A function, a class or a section.
pub struct Definition {
    /// The line that names it.
    pub head: Span,
    /// From its first line, which may be a decorator or a return type, to its last.
    pub lines: Span,
}

#[derive(Default)]
pub struct Outline {
    /// In the order of their starts. One that starts inside another lies within it.
    pub(super) definitions: Vec<Definition>,
    /// The names of macros, and of the functions that no keyword announces.
    pub(super) names: Vec<Span>,
}

impl Outline {
    /// Starts a definition, given a byte of its first line and of its head, and returns its number. It
    /// lasts to the end of the text unless it is closed.
    pub(super) fn open(&mut self, text: &[u8], first: usize, named_at: usize) -> usize {
        // On a minified line, looking for the line's ends each time would take quadratic time.
        let (head, start) = match self.definitions.last() {
            Some(last)
                if last.head.contains(&first.min(named_at)) && last.head.contains(&named_at) =>
            {
                (last.head.clone(), last.head.start)
            }
            _ => (
                line_around(text, named_at, b'\n'),
                line_start(text, first.min(named_at), b'\n'),
            ),
        };
        self.definitions.push(Definition {
            head,
            lines: start..text.len(),
        });
        self.definitions.len() - 1
    }

    /// Ends a definition with the line that holds the byte at `last`. `known_end` is the end of an
    /// earlier such line.
    pub(super) fn close(&mut self, number: usize, text: &[u8], last: usize, known_end: &mut usize) {
        if *known_end <= last {
            *known_end = line_end(text, last, b'\n');
        }
        self.definitions[number].lines.end = *known_end;
    }

    pub fn cursor(&self) -> Cursor<'_> {
        Cursor {
            coming: &self.definitions,
            open: Vec::new(),
        }
    }
}

/// Follows the lines of a text from top to bottom.
pub struct Cursor<'o> {
    coming: &'o [Definition],
    open: Vec<&'o Definition>,
}

impl<'o> Cursor<'o> {
    /// For the line that starts at `start`: the innermost definition that it is part of, and the
    /// innermost whose head is above it.
    pub fn at(&mut self, start: usize) -> (Option<&'o Definition>, Option<&'o Definition>) {
        loop {
            let next = self.coming.first().filter(|next| next.lines.start <= start);
            let reached = next.map_or(start, |next| next.lines.start);
            while self.open.pop_if(|last| last.lines.end <= reached).is_some() {}
            let Some(next) = next else { break };
            self.open.push(next);
            self.coming = &self.coming[1..];
        }
        let above = self
            .open
            .iter()
            .rfind(|open| open.head.start < start && open.lines.end > start);
        (self.open.last().copied(), above.copied())
    }
}
