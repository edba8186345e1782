//! The parser of stamps, and of the times that users give.

#![no_main]

libfuzzer_sys::fuzz_target!(|text: &[u8]| {
    program::time::tests::check_stamp(text);
});
