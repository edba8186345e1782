//! `--include`, `--exclude` and `--exclude-dir`.

use std::ffi::{CStr, CString};

use crate::locale::Locale;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Verdict {
    Include,
    Exclude,
}

/// Shell patterns, of which the last that matches a name decides.
#[derive(Default)]
pub struct NameFilter {
    rules: Vec<(CString, Verdict)>,
}

impl NameFilter {
    pub fn add(&mut self, glob: &[u8], verdict: Verdict) {
        self.rules
            .extend(CString::new(glob).ok().map(|glob| (glob, verdict)));
    }

    /// A rule may match the whole path, or any part that starts after a slash.
    pub fn admits(&self, path: &CStr, locale: &Locale) -> bool {
        let bytes = path.to_bytes();
        let is_start = |&at: &usize| at == 0 || bytes[at - 1] == b'/' && bytes[at] != b'/';
        let matches = |glob: &CStr| {
            (0..bytes.len())
                .filter(is_start)
                .any(|at| glob_matches(glob, &path[at..], locale))
        };
        match self.rules.iter().rfind(|(glob, _)| matches(glob)) {
            Some(&(_, verdict)) => verdict == Verdict::Include,
            None => self
                .rules
                .first()
                .is_none_or(|&(_, verdict)| verdict == Verdict::Exclude),
        }
    }
}

fn glob_matches(glob: &CStr, name: &CStr, locale: &Locale) -> bool {
    match glob.to_bytes() {
        // The usual `*.c` is spared the C library's conversion to wide characters.
        [b'*', suffix @ ..]
            if suffix.starts_with(b".")
                && suffix
                    .iter()
                    .all(|byte| byte.is_ascii_alphanumeric() || *byte == b'.') =>
        {
            name.to_bytes().ends_with(suffix)
        }
        _ => locale.glob_matches(glob, name),
    }
}
