//! The DFA's inner loop, run at several places in a buffer at once.
//!
//! One run waits on each table load before it can start the next. Lines are independent, so eight runs
//! a fixed distance apart keep the processor busy instead.

use super::{Dfa, State};

pub const LANES: usize = 8;
/// Bytes between checks. `UNBUILT` and `matched()` lead to themselves, so neither is missed.
pub const BURST: usize = 8;

impl Dfa<'_> {
    /// Advances `held`, one state for each lane of `LEN` bytes, from offset `at` in the lanes. Stops
    /// after the first burst in which a lane needs care, and leaves that lane's state as it was before
    /// the burst. Returns that burst's offset and a bit for each such lane, or `None` at the end.
    ///
    /// With `PAIRS`, the text must be valid UTF-8. One more byte must follow the lanes.
    #[inline(never)]
    pub(super) fn run_lanes<const LEN: usize, const PAIRS: bool>(
        &mut self,
        text: &[u8],
        mut at: usize,
    ) -> Option<(usize, u32)> {
        assert!(text.len() > LANES * LEN && LEN.is_multiple_of(BURST) && at.is_multiple_of(BURST));
        assert!(!PAIRS || self.alphabet.pairs.len() == 1 << 16);
        let (table, bytes, pairs) =
            (self.table.as_ptr(), &self.alphabet.bytes, self.alphabet.pairs.as_ptr());
        let matched = self.matched() as usize;
        let mut states = self.held.map(|state| state as usize);
        while at < LEN {
            for offset in at..at + BURST {
                for (lane, state) in states.iter_mut().enumerate() {
                    // SAFETY: the assertions keep the text and `pairs` in bounds. A state is the offset
                    // of a row and a class is less than a row's length, as `Dfa::table` says.
                    *state = unsafe {
                        let byte = text.as_ptr().add(lane * LEN + offset);
                        let class = if PAIRS {
                            usize::from(
                                *pairs
                                    .add(u16::from_le(byte.cast::<u16>().read_unaligned()).into()),
                            )
                        } else {
                            bytes[usize::from(*byte)] as usize
                        };
                        *table.add(*state + class) as usize
                    };
                }
            }
            if states.iter().any(|&state| state <= matched) {
                let mut stopped = 0;
                for (lane, state) in states.into_iter().enumerate() {
                    stopped |= u32::from(state <= matched) << lane;
                    self.held[lane] =
                        if state <= matched { self.held[lane] } else { state as State };
                }
                return Some((at, stopped));
            }
            self.held = states.map(|state| state as State);
            at += BURST;
        }
        None
    }
}
