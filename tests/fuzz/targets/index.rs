//! The reader of the index's segments.

#![no_main]

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    program::index::tests::read_all(&[b"grep index 0001\n", data].concat());
});
