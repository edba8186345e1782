//! The decoders of text, and the encoders that undo them.

#![no_main]

use program::checks::rewritten;
use program::input::{Decoder, Encoder, InputEncoding, Rewrite};

const LABELS: [&str; 10] = [
    "utf-16le",
    "utf-16be",
    "utf-32le",
    "utf-32be",
    "utf-8",
    "shift_jis",
    "windows-1252",
    "gb18030",
    "iso-2022-jp",
    "big5",
];

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let Some((&[choice, piece_len], bytes)) = data.split_first_chunk() else {
        return;
    };
    let label = LABELS[usize::from(choice) % LABELS.len()];
    let encoding = InputEncoding::named(label.as_bytes()).unwrap();
    let text = rewritten(|| Decoder::new(encoding), bytes, piece_len);
    let is_lossless = !str::from_utf8(&text).unwrap().contains('\u{FFFD}');

    let mut encoder = Encoder::new(encoding);
    let mut again = Vec::new();
    let mut pieces = text.chunks(usize::from(piece_len).max(1)).chain([&[][..]]);
    let is_encoded = pieces.all(|piece| encoder.rewrite(piece, &mut again).is_ok());
    if label.starts_with("utf-") && is_lossless {
        assert!(is_encoded && again == bytes);
    }
});
