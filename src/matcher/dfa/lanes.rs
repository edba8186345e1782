//! The DFA's inner loops: alone, and at several places in a buffer at once.
//!
//! One run waits on each table load before it can start the next. Lines are independent, so eight runs
//! a fixed distance apart keep the processor busy instead.

use std::hint::select_unpredictable;

use super::{Dfa, State, UNBUILT};
use crate::os;

pub const LANES: usize = 8;
/// Bytes between checks. `UNBUILT` and `matched()` lead to themselves, so neither is missed.
pub const BURST: usize = 8;

/// For each byte, the address of its column in the table, which saves an addition at every step.
pub struct Columns {
    addresses: Vec<*const State>,
    /// The table's address and the number of known bytes when they were worked out.
    made_for: (*const State, usize),
}

impl Columns {
    pub fn new() -> Self {
        Self {
            addresses: Vec::new(),
            made_for: (std::ptr::null(), 0),
        }
    }
}

impl Dfa<'_> {
    /// Follows built transitions from `at` for as long as the line stays unsettled. Returns the offset and
    /// the state that it got to, and the transition that it stopped at.
    #[inline(always)]
    pub(super) fn run_alone(
        &self,
        text: &[u8],
        mut at: usize,
        mut state: State,
    ) -> (usize, State, State) {
        let line_start = self.line_start();
        while let Some(&byte) = text.get(at) {
            // SAFETY: a state is the offset of a row and a class is less than a row's length, as `Dfa::table` says.
            let next = unsafe {
                *self
                    .table
                    .as_ptr()
                    .add(self.alphabet.bytes[usize::from(byte)] as usize)
                    .add(state as usize)
            };
            (state, at) = match next {
                _ if next > line_start => (next, at + 1),
                UNBUILT if byte >= 0x80 => match self.known_wide_step(text, at, state) {
                    Some(step) => step,
                    None => return (at, state, next),
                },
                _ => return (at, state, next),
            };
        }
        (at, state, UNBUILT)
    }

    /// The state and offset after a character of several bytes, if that leaves the line unsettled.
    #[inline(always)]
    fn known_wide_step(&self, text: &[u8], at: usize, state: State) -> Option<(State, usize)> {
        let (c, len) = self.locale.encoding().decode(text, at);
        let next = self.table[(state + self.alphabet.known_class(c)) as usize];
        (len > 1 && next > self.line_start()).then_some((next, at + len))
    }

    #[cold]
    fn locate_columns(&mut self) {
        let table = self.table.as_ptr();
        self.columns.addresses.clear();
        self.columns.addresses.extend(
            self.alphabet
                .bytes
                .iter()
                .map(|&class| table.wrapping_add(class as usize)),
        );
        self.columns.made_for = (table, self.alphabet.known_bytes);
    }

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
        let (table, pairs) = (self.table.as_ptr(), self.alphabet.pairs.as_ptr());
        if self.columns.made_for != (table, self.alphabet.known_bytes) {
            self.locate_columns();
        }
        let columns = self.columns.addresses.as_ptr();
        let matched = self.matched() as usize;
        let mut states = self.held.map(|state| state as usize);
        while at < LEN {
            // The next chunk, a cache line a burst: the processor does not foresee so many short streams.
            os::prefetch(text.as_ptr().wrapping_add(LANES * (LEN + at)));
            for offset in at..at + BURST {
                for (lane, state) in states.iter_mut().enumerate() {
                    // SAFETY: the assertions keep the text and `pairs` in bounds, and the 256 columns are
                    // current. The table is in bounds as in `run_alone`.
                    *state = unsafe {
                        let byte = text.as_ptr().add(lane * LEN + offset);
                        let column = if PAIRS {
                            table.add(
                                (*pairs
                                    .add(u16::from_le(byte.cast::<u16>().read_unaligned()).into()))
                                .into(),
                            )
                        } else {
                            *columns.add((*byte).into())
                        };
                        *column.add(*state) as usize
                    };
                }
            }
            if states
                .iter()
                .fold(usize::MAX, |least, &state| least.min(state))
                <= matched
            {
                let mut stopped = 0;
                for (lane, state) in states.into_iter().enumerate() {
                    stopped |= u32::from(state <= matched) << lane;
                    self.held[lane] =
                        select_unpredictable(state <= matched, self.held[lane], state as State);
                }
                return Some((at, stopped));
            }
            self.held = states.map(|state| state as State);
            at += BURST;
        }
        None
    }
}
