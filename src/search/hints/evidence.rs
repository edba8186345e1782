//! What the inputs of a whole run show, for the hints that come at its end.

use std::collections::BTreeSet;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use crate::os::lock;

#[derive(Default)]
pub struct RunEvidence {
    /// Some input was not UTF-8.
    pub has_invalid_text: AtomicBool,
    /// The `log_family` of each compressed file that a walk found, and that was searched as it is.
    packed: Mutex<BTreeSet<u64>>,
    /// The `log_family` of each file with a selected line.
    selected: Mutex<Vec<u64>>,
}

impl RunEvidence {
    pub fn note_invalid_text(&self) {
        self.has_invalid_text.store(true, Relaxed);
    }

    pub fn note_packed(&self, name: &[u8]) {
        let without_compressor = &name[..memchr::memrchr(b'.', name).unwrap_or(name.len())];
        lock(&self.packed).insert(hash(log_family(without_compressor)));
    }

    pub fn note_selected(&self, name: &[u8]) {
        let family = hash(log_family(name));
        lock(&self.selected).push(family);
    }

    pub fn has_met_packed(&self) -> bool {
        !lock(&self.packed).is_empty()
    }

    /// Whether a compressed file is named as an older part of a log that has a selected line.
    pub fn has_packed_rotation(&self) -> bool {
        let packed = lock(&self.packed);
        lock(&self.selected)
            .iter()
            .any(|family| packed.contains(family))
    }
}

/// A name without the number or the date that rotation adds: `app.log` for `app.log.1` and for
/// `app.log-2026-01-31`.
fn log_family(mut name: &[u8]) -> &[u8] {
    loop {
        let digits = name
            .iter()
            .rev()
            .take_while(|byte| byte.is_ascii_digit())
            .count();
        match &name[..name.len() - digits] {
            [rest @ .., b'.' | b'-' | b'_'] if digits > 0 => name = rest,
            _ => return name,
        }
    }
}

fn hash(name: &[u8]) -> u64 {
    let mut hasher = DefaultHasher::new();
    name.hash(&mut hasher);
    hasher.finish()
}
