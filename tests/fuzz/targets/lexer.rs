//! The lexer of source code, in every language.

#![no_main]

libfuzzer_sys::fuzz_target!(|text: &[u8]| {
    program::outline::lexer::tests::check_tiling(text);
});
