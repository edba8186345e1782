//! A DFA's transitions, and the inner loop that reads them without checks.
//!
//! A state is the offset of its row, and a symbol an offset in a row. The loop is sound because of
//! two facts, which only this file can change:
//!
//! 1. A whole row fits after the offset in every entry.
//! 2. Every symbol in the maps from text to symbols is less than `width`, which never shrinks.

use crate::bytes;
use crate::locale::is_continuation;
use crate::matcher::automata::alphabet::{SKIP, Symbol, UNKNOWN};

/// The offset of a state's row. It is odd if a match ended just before the character that led to
/// it.
pub type State = u32;

/// A transition that is not built yet. Its row leads to itself.
pub const UNBUILT: State = 0;

pub const LANES: usize = 8;
/// Bytes between checks for `UNBUILT`.
pub const BURST: usize = 16;
/// Reading a character may touch this many bytes after its first.
pub const LOOK_AHEAD: usize = 3;

/// The symbols for the 64 values of a third byte.
const BLOCK: usize = 64;
/// The values of a first byte, with the six bits of the next that count if it continues a character.
const PAIRS: usize = 1 << 14;

#[inline(always)]
pub fn follows_match(state: State) -> bool {
    state & 1 == 1
}

pub struct Table {
    entries: Vec<State>,
    /// The state of each row, in the order that they were added.
    rows: Vec<State>,
    width: u32,
    /// The symbol of each byte that is a whole character, where that is known.
    by_byte: [u16; 256],
    /// For valid UTF-8, once it is needed.
    wide: Option<WideMap>,
}

/// The symbol of a character of up to three bytes: the first two choose a block, and the third an
/// entry.
struct WideMap {
    block_starts: Box<[u16; PAIRS]>,
    /// Every start has a whole block after it. The first block is all `UNKNOWN`.
    blocks: Vec<u16>,
    /// For each symbol, the start of a block that holds nothing else.
    uniform: Vec<u16>,
}

/// How lanes read their text.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum LaneInput {
    /// Bytes of longer characters lead to `UNBUILT`.
    Bytes,
    /// The text must be valid UTF-8.
    Characters,
}

impl Table {
    pub fn new(width: u32) -> Self {
        let mut table = Self {
            entries: Vec::new(),
            rows: Vec::new(),
            width,
            by_byte: [UNKNOWN as u16; 256],
            wide: None,
        };
        table.clear(width);
        table
    }

    pub fn width(&self) -> u32 {
        self.width
    }

    /// Drops every row but that of `UNBUILT`, and makes rows at least this wide.
    pub fn clear(&mut self, width: u32) {
        self.width = self.width.max(width);
        self.entries.clear();
        self.rows.clear();
        self.entries.resize(self.width as usize, UNBUILT);
    }

    pub fn add_row(&mut self, is_after_match: bool) -> State {
        let len = self.entries.len() as State;
        let state = len + State::from(follows_match(len) != is_after_match);
        self.entries.resize((state + self.width) as usize, UNBUILT);
        self.rows.push(state);
        self.set(state, SKIP, state);
        state
    }

    /// How many rows were added before that of `state`.
    pub fn number(&self, state: State) -> usize {
        self.rows.partition_point(|&row| row < state)
    }

    fn is_row(&self, state: State) -> bool {
        state as usize + self.width as usize <= self.entries.len()
    }

    pub fn set(&mut self, state: State, symbol: Symbol, next: State) {
        assert!(symbol < self.width && self.is_row(next));
        self.entries[(state + symbol) as usize] = next;
    }

    /// `UNBUILT` also for a symbol that has no column yet.
    #[inline(always)]
    pub fn get(&self, state: State, symbol: Symbol) -> State {
        if symbol < self.width {
            self.entries[(state + symbol) as usize]
        } else {
            UNBUILT
        }
    }

    #[inline(always)]
    pub fn get_by_byte(&self, state: State, byte: u8) -> State {
        self.entries[state as usize + usize::from(self.by_byte[usize::from(byte)])]
    }

    /// One step of a lane that reads `LaneInput::Characters`, at the first of `bytes`.
    #[inline(always)]
    pub fn get_by_character(&self, state: State, bytes: &[u8; 4]) -> State {
        let entry = |wide: &WideMap| self.entries[state as usize + usize::from(wide.symbol(bytes))];
        self.wide.as_ref().map_or(UNBUILT, entry)
    }

    /// Notes the symbol of the character that these bytes spell.
    pub fn learn(&mut self, spelling: &[u8], symbol: Symbol) {
        let Some(symbol) = u16::try_from(symbol).ok().filter(|_| symbol < self.width) else {
            return;
        };
        if let [byte] = *spelling
            && std::mem::replace(&mut self.by_byte[usize::from(byte)], symbol) == symbol
        {
            return;
        }
        if let Some(wide) = &mut self.wide {
            wide.learn(spelling, symbol);
        }
    }

    fn wide_map(&mut self) -> &WideMap {
        self.wide.get_or_insert_with(|| {
            let block_starts = vec![0; PAIRS].try_into().expect("the length is right");
            let mut wide = WideMap {
                block_starts,
                blocks: vec![UNKNOWN as u16; BLOCK],
                uniform: vec![0],
            };
            for (byte, &symbol) in (0..=0xFF).zip(&self.by_byte) {
                let is_skipped = is_continuation(byte);
                let symbol = if is_skipped { SKIP as u16 } else { symbol };
                wide.learn(&[byte], symbol);
            }
            wide
        })
    }

    /// Advances `states`, one for each lane of `LEN` bytes, from `done` bytes into the lanes. The
    /// low byte of the state after each byte goes to the same offset in `trace`.
    ///
    /// Stops at the first burst in which a lane meets `UNBUILT`, and leaves such lanes as they were
    /// before it. Returns how much was done before that burst, and a bit for each such lane.
    pub fn run_lanes<const LEN: usize, const BACKWARD: bool>(
        &mut self,
        input: LaneInput,
        text: &[u8],
        trace: &mut [u8],
        states: &mut [State; LANES],
        done: usize,
    ) -> Option<(usize, u32)> {
        if input == LaneInput::Bytes {
            let by_byte = &self.by_byte;
            return self.run::<LEN, BACKWARD>(text, trace, states, done, |bytes| {
                by_byte[usize::from(bytes[0])]
            });
        }
        self.wide_map();
        let wide = self.wide.as_ref()?;
        self.run::<LEN, BACKWARD>(text, trace, states, done, |bytes| wide.symbol(bytes))
    }

    /// Inlined, the loop loses registers to its caller, and takes about 8% longer.
    #[inline(never)]
    fn run<const LEN: usize, const BACKWARD: bool>(
        &self,
        text: &[u8],
        trace: &mut [u8],
        held: &mut [State; LANES],
        mut done: usize,
        symbol: impl Fn(&[u8; 4]) -> u16,
    ) -> Option<(usize, u32)> {
        assert!(text.len() >= LANES * LEN + LOOK_AHEAD && trace.len() >= LANES * LEN);
        assert!(LEN.is_multiple_of(BURST) && done.is_multiple_of(BURST));
        assert!(held.iter().all(|&state| self.is_row(state)));
        let entries = self.entries.as_ptr();
        let mut states = held.map(|state| state as usize);
        while done < LEN {
            // The next chunk, two cache lines a burst: the processor does not foresee so many short
            // streams.
            let distance = (LANES * LEN) as isize * if BACKWARD { -1 } else { 1 };
            let next_chunk = text.as_ptr().wrapping_offset(distance);
            bytes::prefetch(next_chunk.wrapping_add(LANES * done));
            bytes::prefetch(next_chunk.wrapping_add(LANES * done + 64));
            for step in done..done + BURST {
                let offset = if BACKWARD { LEN - 1 - step } else { step };
                for (lane, state) in states.iter_mut().enumerate() {
                    // SAFETY: the assertions keep `text` and `trace` in bounds, and the two facts
                    // above the table.
                    unsafe {
                        let bytes = &*text.as_ptr().add(lane * LEN + offset).cast::<[u8; 4]>();
                        *state = *entries.add(symbol(bytes).into()).add(*state) as usize;
                        *trace.as_mut_ptr().add(lane * LEN + offset) = *state as u8;
                    }
                }
            }
            if states.into_iter().fold(usize::MAX, usize::min) == UNBUILT as usize {
                let mut stopped = 0;
                for (lane, state) in states.into_iter().enumerate() {
                    if state == UNBUILT as usize {
                        stopped |= 1 << lane;
                    } else {
                        held[lane] = state as State;
                    }
                }
                return Some((done, stopped));
            }
            *held = states.map(|state| state as State);
            done += BURST;
        }
        None
    }
}

impl WideMap {
    /// The symbol of the character that `bytes` start with, or `SKIP` inside a character.
    #[inline(always)]
    fn symbol(&self, bytes: &[u8; 4]) -> u16 {
        let word = u32::from_le_bytes(*bytes) as usize;
        let index = usize::from(self.block_starts[word % PAIRS]) + (word >> 16) % BLOCK;
        // SAFETY: a whole block follows every start.
        unsafe { *self.blocks.get_unchecked(index) }
    }

    fn add_block(&mut self, symbol: u16) -> Option<u16> {
        let start = u16::try_from(self.blocks.len()).ok()?;
        self.blocks.extend([symbol; BLOCK]);
        Some(start)
    }

    fn uniform_block(&mut self, symbol: u16) -> u16 {
        let index = usize::from(symbol);
        self.uniform.resize(self.uniform.len().max(index + 1), 0);
        if self.uniform[index] == 0 && symbol != UNKNOWN as u16 {
            self.uniform[index] = self.add_block(symbol).unwrap_or(0);
        }
        self.uniform[index]
    }

    /// What finds no room stays unknown, which is only slower.
    fn learn(&mut self, spelling: &[u8], symbol: u16) {
        let pair = |first: u8, second: u8| usize::from(u16::from_le_bytes([first, second])) % PAIRS;
        match *spelling {
            [first] => {
                let start = self.uniform_block(symbol);
                if start != 0 {
                    (0..BLOCK as u8)
                        .for_each(|second| self.block_starts[pair(first, second)] = start);
                }
            }
            [first, second] => self.block_starts[pair(first, second)] = self.uniform_block(symbol),
            [first, second, third] => {
                if self.block_starts[pair(first, second)] == 0 {
                    self.block_starts[pair(first, second)] =
                        self.add_block(UNKNOWN as u16).unwrap_or(0);
                }
                let start = usize::from(self.block_starts[pair(first, second)]);
                if start != 0 {
                    self.blocks[start + usize::from(third) % BLOCK] = symbol;
                }
            }
            _ => {}
        }
    }
}
