//! The parser for extended patterns.

#![no_main]

use program::checks;
use program::syntax::Dialect;

libfuzzer_sys::fuzz_target!(|data: &[u8]| checks::parses(Dialect::Extended, data));
