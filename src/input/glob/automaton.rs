//! Matches many globs at once, in linear time, by the shift-and method.
//!
//! Each glob has a bit for its start and one for each byte that it spells, which is set while the
//! text so far matches up to there. A `*` lets the bit before it stay set, and a `**/` sets that bit
//! again after every later slash.

use std::sync::OnceLock;

use super::parse::{Glob, Token};
use crate::bytes::ones;

/// Most sets need no more words than this, which are then kept on the stack.
const FEW_WORDS: usize = 8;

#[derive(Clone, Default)]
pub struct Automaton {
    globs: Vec<(Glob, usize)>,
    /// Made on first use.
    masks: OnceLock<Masks>,
}

#[derive(Clone)]
struct Masks {
    starts: Vec<u64>,
    stars: Vec<u64>,
    directories: Vec<u64>,
    ends: Vec<u64>,
    /// For each byte, the bits that it may lead to.
    steps: Vec<u64>,
    /// The last bit of each glob.
    last_bits: Vec<usize>,
}

impl Automaton {
    pub fn add(&mut self, glob: Glob, rule: usize) {
        self.globs.push((glob, rule));
        self.masks.take();
    }

    fn build(&self) -> Masks {
        let bit_count: usize = self.globs.iter().map(|(glob, _)| glob.0.len() + 1).sum();
        let words = bit_count.div_ceil(64);
        let [mut starts, mut stars, mut directories, mut ends] = [(); 4].map(|()| vec![0; words]);
        let mut steps = vec![0; 256 * words];
        let mut last_bits = Vec::new();
        let set = |mask: &mut [u64], bit: usize| mask[bit / 64] |= 1 << (bit % 64);
        let mut bit = 0;
        for (glob, _) in &self.globs {
            set(&mut starts, bit);
            for token in &glob.0 {
                bit += usize::from(matches!(token, Token::Byte(_) | Token::Class(_)));
                let mut allow = |byte: usize| set(&mut steps[byte * words..], bit);
                match token {
                    Token::Byte(byte) => allow(usize::from(*byte)),
                    Token::Class(class) => (0..256).filter(|&byte| class[byte]).for_each(allow),
                    Token::Star => set(&mut stars, bit),
                    Token::Directories => set(&mut directories, bit),
                }
            }
            set(&mut ends, bit);
            last_bits.push(bit);
            bit += 1;
        }
        Masks {
            starts,
            stars,
            directories,
            ends,
            steps,
            last_bits,
        }
    }

    pub fn each_match(&self, text: &[u8], on_match: &mut impl FnMut(usize)) {
        let masks = self.masks.get_or_init(|| self.build());
        let words = masks.starts.len();
        let mut few = [0; 2 * FEW_WORDS];
        let mut many = Vec::new();
        let room = if words <= FEW_WORDS {
            &mut few[..2 * words]
        } else {
            many.resize(2 * words, 0);
            &mut many
        };
        let (state, armed) = room.split_at_mut(words);
        for word in 0..words {
            state[word] = masks.starts[word];
            armed[word] = state[word] & masks.directories[word];
        }
        for &byte in text {
            let steps = &masks.steps[usize::from(byte) * words..][..words];
            let mut carry = 0;
            let mut alive = 0;
            for word in 0..words {
                let old = state[word];
                let starred = old & masks.stars[word];
                let kept = if byte == b'/' { armed[word] } else { starred };
                state[word] = (old << 1 | carry) & steps[word] | kept;
                armed[word] |= state[word] & masks.directories[word];
                carry = old >> 63;
                alive |= state[word] | armed[word];
            }
            if alive == 0 {
                return;
            }
        }
        for (word, (state, ends)) in state.iter().zip(&masks.ends).enumerate() {
            for bit in ones(state & ends).map(|bit| 64 * word + bit) {
                on_match(self.globs[masks.last_bits.partition_point(|&last| last < bit)].1);
            }
        }
    }
}
