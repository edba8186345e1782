//! Finds the bounds of lines. Most lines are short, so the nearest bytes are tested without a call.

use std::ops::Range;

use super::vector::{self, WIDTH, far};

/// A range of bytes in a buffer or a line.
pub type Span = Range<usize>;

const NEAR: usize = WIDTH;

#[inline(always)]
fn positions(bytes: &[u8; NEAR], wanted: u8) -> u64 {
    vector::positions(bytes, 0xFF, wanted)
}

/// The number of lines that end in `span`. Quicker than `count_lines` if it is short.
#[inline(always)]
pub fn count_near(text: &[u8], span: Span, terminator: u8) -> usize {
    let count = |at: usize| match text[at..].first_chunk() {
        Some(near) => (positions(near, terminator)
            & u64::MAX >> (at + NEAR).saturating_sub(span.end))
        .count_ones() as usize,
        None => count_lines(&text[at..span.end], terminator),
    };
    span.clone().step_by(NEAR).map(count).sum()
}

#[inline]
pub fn count_lines(text: &[u8], terminator: u8) -> usize {
    far::count(terminator, text)
}

/// Like `memchr`, for a byte that is likely to come soon.
#[inline(always)]
pub fn find_near(text: &[u8], wanted: u8) -> Option<usize> {
    match text.first_chunk().map_or(0, |near| positions(near, wanted)) {
        0 => far::memchr(wanted, text),
        bits => Some(bits.trailing_zeros() as usize),
    }
}

/// The start of the line that holds the byte at `at`.
#[inline(always)]
pub fn line_start(text: &[u8], at: usize, terminator: u8) -> usize {
    let near = text[..at].last_chunk();
    match near.map_or(0, |near| positions(near, terminator)) {
        0 => far::memrchr(terminator, &text[..at]).map_or(0, |found| found + 1),
        bits => at - bits.leading_zeros() as usize,
    }
}

/// The offset after the terminator of the line that holds the byte at `at`.
#[inline(always)]
pub fn line_end(text: &[u8], at: usize, terminator: u8) -> usize {
    find_near(&text[at..], terminator).map_or(text.len(), |len| at + len + 1)
}

#[inline(always)]
pub fn line_around(text: &[u8], at: usize, terminator: u8) -> Span {
    line_start(text, at, terminator)..line_end(text, at, terminator)
}

/// Appends `text[span]`. A short span is copied as one word, without a call.
#[inline(always)]
pub fn append_span(text: &[u8], span: Span, out: &mut Vec<u8>) {
    append_within::<16>(text, span, out);
}

/// The same, for spans that seldom have more than `USUAL` bytes.
#[inline(always)]
pub fn append_within<const USUAL: usize>(text: &[u8], span: Span, out: &mut Vec<u8>) {
    match text[span.start..].first_chunk::<USUAL>() {
        Some(word) if span.len() <= word.len() => {
            let end = out.len() + span.len();
            out.extend_from_slice(word);
            out.truncate(end);
        }
        _ => out.extend_from_slice(&text[span]),
    }
}

/// The lines of `run`, one by one.
#[inline]
pub fn each_line(text: &[u8], run: Span, terminator: u8) -> impl Iterator<Item = Span> {
    let mut at = run.start;
    std::iter::from_fn(move || {
        let start = at;
        (start < run.end).then(|| {
            at = line_end(text, start, terminator);
            start..at
        })
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::Random;

    #[test]
    fn bounds_agree_with_a_plain_search() {
        for mut random in Random::cases(200) {
            let text: Vec<u8> = (0..300)
                .map(|_| if random.chance(50) { b'\n' } else { b'a' })
                .collect();
            for at in 0..text.len() {
                let start = text[..at]
                    .iter()
                    .rposition(|&byte| byte == b'\n')
                    .map_or(0, |found| found + 1);
                let end = text[at..]
                    .iter()
                    .position(|&byte| byte == b'\n')
                    .map_or(text.len(), |found| at + found + 1);
                assert_eq!(line_around(&text, at, b'\n'), start..end);
            }
        }
    }
}
