//! A trie of a list's strings, for a text in which one starts nearly everywhere.
//!
//! Hashing is quick to rule a place out, but slow to find the longest of several strings there. A trie
//! finds it in one step for each byte. Its edges are in one hash table, and a node is the number of
//! the slot that holds the edge to it. So the next slot is known before the last has been loaded.

use super::set::spans;
use crate::bytes::ByteSet;
use crate::os;

/// An edge is a node, a byte and the bit `ENDS_STRING`, in 32 bits. Zero is an empty slot.
const ENDS_STRING: u32 = 1;
const ROOT: u32 = 1;
const FIRST_SLOT_NODE: u32 = 2;
const MAX_SLOT_BITS: u32 = 22;

pub struct Trie {
    slots: Vec<u32>,
    slot_bits: u32,
    first_bytes: ByteSet,
}

#[inline(always)]
fn edge(node: u32, byte: u8) -> u32 {
    node << 9 | u32::from(byte) << 1
}

impl Trie {
    /// Each string ends in a newline. `None` if they are too many.
    pub fn new(strings: &[u8]) -> Option<Self> {
        // The words of a language share so many prefixes that the first size is enough.
        let least_bits = strings.len().max(2).ilog2();
        (least_bits..=MAX_SLOT_BITS).find_map(|slot_bits| Self::with_slots(strings, slot_bits))
    }

    /// `None` if more than half of the slots would be filled.
    fn with_slots(strings: &[u8], slot_bits: u32) -> Option<Self> {
        let mut trie = Self {
            slots: vec![0; 1 << slot_bits],
            slot_bits,
            first_bytes: spans(strings).map(|span| strings[span.start]).collect(),
        };
        os::prefer_huge_pages(&mut trie.slots);
        let mut room = trie.slots.len() / 2;
        for span in spans(strings) {
            let mut node = ROOT;
            for &byte in &strings[span] {
                let slot = trie.slot_of(edge(node, byte));
                if trie.slots[slot] == 0 {
                    room = room.checked_sub(1)?;
                    trie.slots[slot] = edge(node, byte);
                }
                node = FIRST_SLOT_NODE + slot as u32;
            }
            trie.slots[(node - FIRST_SLOT_NODE) as usize] |= ENDS_STRING;
        }
        Some(trie)
    }

    /// The slot that holds `edge`, or else the empty one that would.
    #[inline(always)]
    fn slot_of(&self, edge: u32) -> usize {
        let mut slot = (edge.wrapping_mul(0x9E37_79B1) >> (32 - self.slot_bits)) as usize;
        while self.slots[slot] & !ENDS_STRING != edge && self.slots[slot] != 0 {
            slot = (slot + 1) & (self.slots.len() - 1);
        }
        slot
    }

    #[inline(always)]
    pub fn may_start_with(&self, byte: u8) -> bool {
        self.first_bytes.contains(byte)
    }

    /// The length of the longest string that `text` starts with.
    #[inline(always)]
    pub fn longest_prefix(&self, text: &[u8]) -> Option<usize> {
        let mut node = ROOT;
        let mut longest = 0;
        for (len, &byte) in (1..).zip(text) {
            let slot = self.slot_of(edge(node, byte));
            let found = self.slots[slot];
            if found == 0 {
                break;
            }
            longest = std::hint::select_unpredictable(found & ENDS_STRING != 0, len, longest);
            node = FIRST_SLOT_NODE + slot as u32;
        }
        (longest > 0).then_some(longest)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::Random;

    #[test]
    fn the_longest_prefix_is_that_of_a_plain_search() {
        let word = |random: &mut Random| {
            Vec::from_iter((0..1 + random.below(6)).map(|_| *random.pick(b"aab\0\xFF")))
        };
        for mut random in Random::cases(300) {
            let words = Vec::from_iter((0..1 + random.below(200)).map(|_| word(&mut random)));
            let trie = Trie::new(&[words.join(&b'\n'), vec![b'\n']].concat()).unwrap();
            for _ in 0..50 {
                let text = word(&mut random);
                let prefixes = words.iter().filter(|own| text.starts_with(own));
                assert_eq!(trie.longest_prefix(&text), prefixes.map(Vec::len).max());
            }
        }
    }
}
