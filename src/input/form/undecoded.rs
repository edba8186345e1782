//! Keeps the plain text that is mixed into UTF-16 or UTF-32, as when a program appends ASCII to
//! such a log.
//!
//! Decoding turns that text into nonsense. If nothing else matches, a match here earns a hint.

use std::sync::{Arc, Mutex};

use super::Rewrite;
use crate::os::lock;

/// At least the last half of this much is kept.
const KEPT_BYTES: usize = 2 << 20;

/// The stretches between NULs that are longer than a byte, one a line. Wide Latin text has none.
#[derive(Clone, Default)]
pub struct Undecoded(Arc<Mutex<Vec<u8>>>);

/// Passes bytes on unchanged.
pub struct Collector {
    kept: Undecoded,
    /// The length of the stretch in progress.
    stretch: usize,
}

impl Undecoded {
    pub fn collector(&self) -> Collector {
        Collector {
            kept: self.clone(),
            stretch: 0,
        }
    }

    pub fn take_lines(&self) -> Vec<u8> {
        let mut lines = std::mem::take(&mut *lock(&self.0));
        if lines.last().is_some_and(|&last| last != b'\n') {
            lines.push(b'\n');
        }
        lines
    }
}

impl Rewrite for Collector {
    fn rewrite(&mut self, bytes: &[u8], out: &mut Vec<u8>) {
        out.extend_from_slice(bytes);
        let mut kept = lock(&self.kept.0);
        if kept.len() > KEPT_BYTES {
            kept.drain(..KEPT_BYTES / 2);
        }
        for &byte in bytes {
            if byte != 0 {
                kept.push(byte);
                self.stretch += 1;
                continue;
            }
            match std::mem::take(&mut self.stretch) {
                0 => {}
                1 => _ = kept.pop(),
                _ => kept.push(b'\n'),
            }
        }
    }
}
