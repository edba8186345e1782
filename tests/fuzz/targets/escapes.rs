//! The stripper of terminal escape sequences.

#![no_main]

use program::bytes::count_lines;
use program::checks::rewritten;
use program::input::EscapeStripper;

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let Some((&piece_len, bytes)) = data.split_first() else {
        return;
    };
    let text = rewritten(|| EscapeStripper::new(b'\n'), bytes, piece_len);
    assert_eq!(count_lines(&text, b'\n'), count_lines(bytes, b'\n'));
    assert!(!text.contains(&0x1B));
    assert!(text == bytes || bytes.contains(&0x1B));
});
