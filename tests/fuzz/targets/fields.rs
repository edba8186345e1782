//! The readers of JSON, pairs and tables.

#![no_main]

libfuzzer_sys::fuzz_target!(|text: &[u8]| {
    program::fields::tests::check_readers(text);
});
