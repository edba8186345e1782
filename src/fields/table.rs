//! The rows and cells of a table, as RFC 4180 has them. A quote counts only at the start of a cell.

use crate::bytes::spans::ended_at;
use crate::bytes::{Escapes, Span, line_end, line_start};
use crate::matcher::Region;

/// A quote that stays open for longer is taken never to close, which bounds the memory for a row.
pub const MAX_ROW_BYTES: usize = 16 << 20;

/// What divides the cells of a table.
#[derive(Clone, Copy)]
pub struct Separator {
    pub byte: u8,
    /// Spaces after it are no part of the next cell, as in a table that was typed by hand.
    pub skips_spaces: bool,
}

impl From<u8> for Separator {
    fn from(byte: u8) -> Self {
        Self {
            byte,
            skips_spaces: false,
        }
    }
}

impl Separator {
    /// How many of `bytes` are such spaces.
    fn padding<'b>(self, bytes: impl Iterator<Item = &'b u8>) -> usize {
        bytes
            .take_while(|&&byte| byte == b' ' && self.skips_spaces)
            .count()
    }
}

/// The offset of the quote that closes the one at `open`.
fn closing_quote(text: &[u8], open: usize) -> Option<usize> {
    let mut at = open + 1;
    loop {
        at += memchr::memchr(b'"', &text[at..])?;
        if text.get(at + 1) != Some(&b'"') {
            return Some(at);
        }
        at += 2;
    }
}

/// Adds to `rows` those that have a line end in quotes. `text` starts with a row, whose first cell is at
/// `first_cell`. Returns the start of a row in which a quote does not close, and stops there.
pub fn long_rows(
    text: &[u8],
    first_cell: usize,
    separator: Separator,
    terminator: u8,
    rows: &mut Vec<Span>,
) -> Option<usize> {
    let mut at = first_cell;
    while let Some(len) = memchr::memchr(b'"', &text[at..]) {
        let open = at + len;
        at = open + 1;
        let cell = open - separator.padding(text[first_cell..open].iter().rev());
        if cell > first_cell && ![separator.byte, terminator].contains(&text[cell - 1]) {
            continue;
        }
        let close = closing_quote(text, open);
        at = close.map_or(text.len(), |close| close + 1);
        if close.is_some() && memchr::memchr(terminator, &text[open..at]).is_none() {
            continue;
        }
        let earlier_part = rows.pop_if(|row| row.end > open);
        let start =
            earlier_part.map_or_else(|| line_start(text, open, terminator), |row| row.start);
        match close.filter(|close| close - start <= MAX_ROW_BYTES) {
            Some(close) => rows.push(start..line_end(text, close, terminator)),
            None => return Some(start),
        }
    }
    None
}

/// The cells of a `row` that lacks its line end. One with text after its closing quote is taken as it stands.
pub fn cells(row: &[u8], separator: Separator) -> impl Iterator<Item = Region> {
    let mut next = (!row.is_empty()).then_some(0);
    std::iter::from_fn(move || {
        let start = next?;
        let close = row[start..]
            .starts_with(b"\"")
            .then(|| closing_quote(row, start))
            .flatten();
        let from = close.unwrap_or(start);
        let divider = memchr::memchr(separator.byte, &row[from..]).map(|len| from + len);
        next = divider.map(|at| at + 1 + separator.padding(row[at + 1..].iter()));
        let end = divider.unwrap_or(row.len());
        Some(
            match close.filter(|close| row[close + 1..end].trim_ascii().is_empty()) {
                Some(close) => Region {
                    span: start + 1..close,
                    escapes: Escapes::DoubledQuotes.if_used_in(&row[start + 1..close]),
                },
                None => Region::from(start..end),
            },
        )
    })
}

/// The columns of a line as awk divides it.
pub fn words(line: &[u8]) -> impl Iterator<Item = Region> {
    let ends = memchr::memchr2_iter(b' ', b'\t', line).chain([line.len()]);
    let spans = ended_at(0, ends);
    spans.filter(|span| !span.is_empty()).map(Region::from)
}
