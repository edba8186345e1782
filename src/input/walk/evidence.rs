//! What a walk has met that could explain an empty result.

use std::ffi::CStr;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use super::selection::Selection;
use crate::locale::Locale;
use crate::os::FileKind;

pub struct WalkEvidence {
    has_entered_directory: AtomicBool,
    has_given_file: AtomicBool,
    /// The first options that left out a file, and a directory.
    refusals: [OnceLock<&'static str>; 2],
    /// For each doubtful glob, whether a name has matched it.
    has_matched: Vec<AtomicBool>,
}

/// A flag that is only read stays in the cache of every core.
fn raise(flag: &AtomicBool) {
    if !flag.load(Relaxed) {
        flag.store(true, Relaxed);
    }
}

impl WalkEvidence {
    pub fn new(selection: &Selection) -> Self {
        let globs = selection.doubtful_globs.iter();
        Self {
            has_entered_directory: AtomicBool::new(false),
            has_given_file: AtomicBool::new(false),
            refusals: Default::default(),
            has_matched: globs.map(|_| AtomicBool::new(false)).collect(),
        }
    }

    pub(super) fn note_name(&self, name: &CStr, selection: &Selection, locale: &Locale) {
        for (glob, has_matched) in selection.doubtful_globs.iter().zip(&self.has_matched) {
            let slashes = memchr::memchr_iter(b'/', name.to_bytes());
            let mut starts = [0].into_iter().chain(slashes.map(|at| at + 1));
            if starts.any(|start| locale.glob_matches(glob, &name[start..])) {
                raise(has_matched);
            }
        }
    }

    pub(super) fn note_directory(&self) {
        raise(&self.has_entered_directory);
    }

    pub(super) fn note_file(&self) {
        raise(&self.has_given_file);
    }

    pub fn has_given_file(&self) -> bool {
        self.has_given_file.load(Relaxed)
    }

    pub(super) fn note_refusal(&self, option: &'static str, kind: FileKind) {
        let _ = self.refusals[usize::from(kind == FileKind::Directory)].set(option);
    }

    /// A doubtful glob that a walk has had no use for.
    pub fn idle_glob<'s>(&self, selection: &'s Selection) -> Option<&'s CStr> {
        let index = self.has_matched.iter().position(|has| !has.load(Relaxed))?;
        let has_walked = self.has_entered_directory.load(Relaxed);
        has_walked.then_some(&selection.doubtful_globs[index])
    }

    /// The option to blame, if a walk has left out all that it found.
    pub fn option_that_left_nothing(&self) -> Option<&'static str> {
        let is_empty =
            self.has_entered_directory.load(Relaxed) && !self.has_given_file.load(Relaxed);
        let first = self.refusals.iter().find_map(OnceLock::get);
        first.copied().filter(|_| is_empty)
    }
}
