//! What the unit tests share. The command-line tests use `random` and `patterns` too.

pub mod patterns;
mod random;

use std::ffi::CStr;
use std::io::Write;

pub use random::Random;

use crate::locale::Locale;

/// `None`, with a note, if the locale is not installed. With `TEST_NO_SKIP` set, that is a failure.
pub fn locale(name: &'static CStr) -> Option<&'static Locale> {
    // musl takes every name for C.UTF-8.
    let locale =
        Locale::named(name).filter(|_| !cfg!(target_env = "musl") || name.to_bytes()[0] == b'C');
    if locale.is_none() {
        assert!(
            std::env::var_os("TEST_NO_SKIP").is_none(),
            "the locale {name:?} is missing"
        );
        writeln!(std::io::stderr(), "skipped: the locale {name:?} is missing")
            .expect("standard error is open");
    }
    locale
}
