//! Lets lanes read text that is not valid UTF-8.
//!
//! Lanes take a character at its first byte and pass over each continuation byte, which is wrong
//! for one that continues nothing. So they read a copy in which every stray byte is `STRAY`.

use crate::bytes::{WIDTH, first_positions, ones};
use crate::locale::Encoding;

/// No character has this byte.
pub const STRAY: u8 = 0xFF;

/// For each byte, a word that has `STRAY` where that has a bit.
static SPREAD: [u64; 256] = {
    let mut spread = [0; 256];
    let mut bits = 1_usize;
    while bits < spread.len() {
        spread[bits] = spread[bits & (bits - 1)] | 0xFF << (8 * bits.trailing_zeros());
        bits += 1;
    }
    spread
};

/// Sets `copy` to the first `len` bytes of `text`, which starts between characters, and some
/// padding.
pub fn replace_strays(text: &[u8], len: usize, copy: &mut Vec<u8>) {
    copy.clear();
    copy.extend_from_slice(&text[..len]);
    copy.resize(len.next_multiple_of(WIDTH) + WIDTH, 0);
    let continuations =
        |base: usize| first_positions(text.get(base..).unwrap_or_default(), 0xC0, 0x80);
    let mut following = continuations(0);
    // A bit for each byte of a whole character, from the current window on.
    let mut valid: u128 = 0;
    for (base, window) in (0..len).step_by(WIDTH).zip(copy.as_chunks_mut::<WIDTH>().0) {
        let rest = &text[base..];
        let own = std::mem::replace(&mut following, continuations(base + WIDTH));
        let is_continued = |by: u32| own >> by | following << (64 - by);
        let pair_leads = first_positions(rest, 0xE0, 0xC0);
        let long_leads = first_positions(rest, 0xE0, 0xE0);
        // 0xC0 and 0xC1 would start overlong forms.
        let pairs = u128::from(pair_leads & !first_positions(rest, 0xFE, 0xC0) & is_continued(1));
        valid |= pairs | pairs << 1;
        for at in ones(long_leads & is_continued(1) & is_continued(2)) {
            if let (_, len @ 2..) = Encoding::Utf8.decode(rest, at) {
                valid |= ((1 << len) - 1) << at;
            }
        }
        let strays = (own | pair_leads | long_leads) & !(valid as u64);
        let words = window.as_chunks_mut().0;
        for (word, bits) in words.iter_mut().zip(strays.to_le_bytes()) {
            *word = (u64::from_le_bytes(*word) | SPREAD[usize::from(bits)]).to_le_bytes();
        }
        valid >>= WIDTH;
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::Random;

    #[test]
    fn the_strays_are_those_of_the_standard_library() {
        let bytes = [
            b'a', 0x80, 0x90, 0xA0, 0xBF, 0xC0, 0xC3, 0xE0, 0xE1, 0xED, 0xF0, 0xF4, 0xF8,
        ];
        let mut copy = Vec::new();
        for mut random in Random::cases(2000) {
            let text: Vec<u8> = (0..random.below(300))
                .map(|_| *random.pick(&bytes))
                .collect();
            let mut expected = Vec::new();
            for chunk in text.utf8_chunks() {
                expected.extend(
                    chunk
                        .valid()
                        .bytes()
                        .chain(chunk.invalid().iter().map(|_| STRAY)),
                );
            }
            let len = random.below(text.len() + 1);
            replace_strays(&text, len, &mut copy);
            assert_eq!(copy[..len], expected[..len], "{text:x?}");
        }
    }
}
