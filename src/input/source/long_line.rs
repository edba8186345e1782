//! Finds the end of a very long line with two threads.
//!
//! Such a line is one block, which a single thread searches. Finding its end takes as long as that
//! search does, and can be shared.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use super::LineEnds;
use crate::{cancel, os};

/// The same as `ends.first`. Helpers are called once the first piece has had no line end.
pub fn first_end(text: &[u8], ends: LineEnds, piece_len: usize, helpers: usize) -> Option<usize> {
    let (near, far) = text.split_at(piece_len.min(text.len()));
    let found_near = ends.first(near);
    if found_near.is_some() || far.is_empty() {
        return found_near;
    }
    let next_piece = AtomicUsize::new(piece_len);
    let earliest = AtomicUsize::new(usize::MAX);
    // Pieces are taken in order and each is finished, so none before the earliest end is missed.
    let search = || {
        loop {
            let start = next_piece.fetch_add(piece_len, Relaxed);
            if start >= text.len().min(earliest.load(Relaxed)) || cancel::is_requested() {
                return;
            }
            if let Some(len) = ends.first(&text[start..text.len().min(start + piece_len)]) {
                earliest.fetch_min(start + len, Relaxed);
            }
        }
    };
    os::with_helpers(helpers, search, search);
    Some(earliest.into_inner()).filter(|&end| end <= text.len())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::input::Framing;
    use crate::testing::Random;

    #[test]
    fn two_threads_find_the_end_that_one_does() {
        let ends = Framing::PLAIN.ends;
        for mut random in Random::cases(300) {
            let text: Vec<u8> = (0..random.below(5000))
                .map(|_| if random.chance(1500) { b'\n' } else { b'a' })
                .collect();
            let piece_len = 1 + random.below(40);
            assert_eq!(first_end(&text, ends, piece_len, 1), ends.first(&text));
        }
    }
}
