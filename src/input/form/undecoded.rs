//! Keeps the plain text that is mixed into UTF-16 or UTF-32, as when a program appends ASCII to
//! such a log.
//!
//! Decoding turns that text into nonsense. If nothing else matches, a match here earns a hint.

use std::io;
use std::sync::{Arc, Mutex};

use super::Rewrite;

use crate::os::lock;

/// At least the last half of this much is kept.
const KEPT_BYTES: usize = 2 << 20;
const CHUNK: usize = 128;

/// The chunks of an input that may have two bytes in a row other than NUL, with a NUL for each gap.
/// Wide Latin text has none.
#[derive(Clone, Default)]
pub struct Undecoded(Arc<Mutex<Vec<u8>>>);

/// Looks at the bytes on their way to a decoder.
pub struct Collector<R> {
    kept: Undecoded,
    decoder: R,
}

impl Undecoded {
    pub fn collector<R: Rewrite>(&self, decoder: R) -> Collector<R> {
        let kept = self.clone();
        Collector { kept, decoder }
    }

    pub fn take_lines(&self) -> Vec<u8> {
        plain_lines(&std::mem::take(&mut *lock(&self.0)))
    }
}

impl<R: Rewrite> Rewrite for Collector<R> {
    fn rewrite(&mut self, bytes: &[u8], out: &mut Vec<u8>) -> io::Result<()> {
        let mut kept = lock(&self.kept.0);
        if kept.len() > KEPT_BYTES {
            let surplus = kept.len() - KEPT_BYTES / 2;
            kept.drain(..surplus);
        }
        for (index, chunk) in bytes.chunks(CHUNK).enumerate() {
            if may_have_pair(bytes, index * CHUNK) {
                kept.extend_from_slice(chunk);
            } else if kept.last() != Some(&0) {
                kept.push(0);
            }
        }
        self.decoder.rewrite(bytes, out)
    }
}

/// Whether a byte of the chunk at `start` could be one of two in a row other than NUL.
fn may_have_pair(bytes: &[u8], start: usize) -> bool {
    let with_neighbours = bytes.get(start.wrapping_sub(1)..=start + CHUNK);
    // At an edge of `bytes`, the other half of a pair may come in another call.
    let Some(window) = with_neighbours else {
        return true;
    };
    let pairs = window.iter().zip(&window[1..]);
    pairs.fold(0, |bits, (&one, &other)| bits | one.min(other)) != 0
}

/// The stretches between NULs that are longer than a byte, one a line.
fn plain_lines(bytes: &[u8]) -> Vec<u8> {
    let mut lines = Vec::new();
    for stretch in bytes.split(|&byte| byte == 0) {
        if stretch.len() > 1 {
            lines.extend_from_slice(stretch.strip_suffix(b"\n").unwrap_or(stretch));
            lines.push(b'\n');
        }
    }
    lines
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::input::EscapeStripper;
    use crate::testing::Random;

    #[test]
    fn no_plain_text_is_lost_or_joined_however_the_input_is_cut() {
        for mut random in Random::cases(1000) {
            let mut bytes = Vec::new();
            for _ in 0..random.below(400) {
                bytes.extend_from_slice(if random.chance(60) { b"b" } else { b"a\0" });
            }
            let undecoded = Undecoded::default();
            let mut collector = undecoded.collector(EscapeStripper::new(b'\n'));
            let mut passed = Vec::new();
            for piece in bytes.chunks(1 + random.below(500)) {
                collector.rewrite(piece, &mut passed).unwrap();
            }
            assert_eq!(passed, bytes);
            assert_eq!(undecoded.take_lines(), plain_lines(&bytes));
        }
    }
}
