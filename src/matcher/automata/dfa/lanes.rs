//! Runs a DFA at eight places in a text at once.
//!
//! One run waits on each table load before it can start the next. Eight runs a fixed distance apart
//! keep the processor busy instead. Only the first knows its true state. The others guess theirs,
//! and are then mended in order: the true run goes on into each lane until it is in the same state
//! as the guessed one was, from where the two agree for ever. That takes a few bytes, or at most a
//! line.
//!
//! ```text
//! text     ...a b|c a b c|...      the second lane of `abc` starts at the first bar
//! guessed        |0 1 2 !|         misses the match that began in the first lane
//! mended         |! 1    |         and needs no more once both are in state 1
//! ```

use super::cache::Dfa;
use super::strays::replace_strays;
use super::table::{BURST, LANES, LOOK_AHEAD, LaneInput, State, UNBUILT};
use crate::bytes::Span;
use crate::locale::{Encoding, is_continuation};

/// Lane lengths. They avoid multiples of 4096, which would put all lanes in one cache set.
const LONG: usize = 2048 - 48;
const SHORT: usize = 192;

/// Places in `Dfa::held` after those of the lanes.
const GUESS: usize = LANES;
const GUESSED_RUN: usize = LANES + 1;
const TRUE_RUN: usize = LANES + 2;

#[derive(Default)]
pub struct Lanes {
    /// For each byte of the last chunk, the low byte of the state after it.
    trace: Vec<u8>,
    /// The last chunk is known to be valid UTF-8.
    pub is_valid_utf8: bool,
    /// A copy of it, if it has stray bytes.
    without_strays: Vec<u8>,
}

impl Lanes {
    /// The length of the chunk that is best for the start or the end of `rest`, if lanes suit it at
    /// all.
    pub fn chunk_len(rest: usize) -> Option<usize> {
        let lengths = [LANES * LONG, LANES * SHORT];
        lengths.into_iter().find(|&len| len <= rest)
    }

    /// Whether `text` has enough bytes after a chunk that ends at `end`.
    pub fn can_end_at(text: &[u8], end: usize) -> bool {
        end + LOOK_AHEAD <= text.len()
    }

    pub fn trace(&self) -> &[u8] {
        &self.trace
    }

    /// Reads `chunk` from `state`, and returns the state after it. A character is taken at its
    /// first byte. Returns `None`, early, if the DFA explodes.
    pub fn run<const BACKWARD: bool>(
        &mut self,
        dfa: &mut Dfa,
        text: &[u8],
        chunk: Span,
        state: State,
    ) -> Option<State> {
        self.trace.resize(chunk.len(), 0);
        let form = text_form(dfa, text, chunk.clone());
        self.is_valid_utf8 = form == TextForm::Valid;
        let (input, lane_text) = match form {
            TextForm::Valid => (LaneInput::Characters, &text[chunk.start..]),
            TextForm::Invalid(start) if dfa.learn_strays() => {
                let end = text.len().min(chunk.end + LOOK_AHEAD);
                let copy = &mut self.without_strays;
                replace_strays(&text[start..], end - start, copy);
                (LaneInput::Characters, &copy[chunk.start - start..])
            }
            _ => (LaneInput::Bytes, &text[chunk.start..]),
        };
        let mut run = LaneScan::<BACKWARD> {
            input,
            lane_text,
            dfa,
            text,
            start: chunk.start,
            trace: &mut self.trace,
        };
        run.dfa.held.resize(TRUE_RUN + 1, state);
        let result = if chunk.len() == LANES * LONG {
            run.all::<LONG>()
        } else {
            run.all::<SHORT>()
        };
        dfa.held.clear();
        result
    }
}

#[derive(PartialEq, Eq)]
enum TextForm {
    /// Too few characters are long to show in a sample, and those cost more to read than bytes.
    Bytes,
    Valid,
    /// With the offset of the character that the chunk starts in.
    Invalid(usize),
}

fn text_form(dfa: &Dfa, text: &[u8], chunk: Span) -> TextForm {
    let mut parts = text[chunk.clone()].chunks(chunk.len() / 8);
    if dfa.alphabet.encoding == Encoding::SingleByte || parts.all(|part| part[..64].is_ascii()) {
        return TextForm::Bytes;
    }
    let is_boundary = |&at: &usize| Encoding::Utf8.is_boundary(text, at);
    let start = (0..=chunk.start).rfind(is_boundary).unwrap_or(0);
    let end = (chunk.end..text.len()).find(is_boundary);
    let end = end.unwrap_or(text.len());
    let precedes_stray = text.get(end).is_some_and(|&byte| is_continuation(byte));
    if !precedes_stray && simdutf8::compat::from_utf8(&text[start..end]).is_ok() {
        TextForm::Valid
    } else {
        TextForm::Invalid(start)
    }
}

struct LaneScan<'r, const BACKWARD: bool> {
    dfa: &'r mut Dfa,
    text: &'r [u8],
    /// What the inner loop reads: the chunk or its copy, and a few bytes more.
    lane_text: &'r [u8],
    start: usize,
    trace: &'r mut [u8],
    input: LaneInput,
}

impl<const BACKWARD: bool> LaneScan<'_, BACKWARD> {
    fn all<const LEN: usize>(&mut self) -> Option<State> {
        let offset =
            |lane: usize, step: usize| lane * LEN + if BACKWARD { LEN - 1 - step } else { step };
        let mut done = 0;
        loop {
            let Dfa { table, held, .. } = &mut *self.dfa;
            let text = self.lane_text;
            let states = held.first_chunk_mut()?;
            let stop = table.run_lanes::<LEN, BACKWARD>(self.input, text, self.trace, states, done);
            let Some((burst, stopped)) = stop else {
                self.dfa.scanned += LANES * (LEN - done);
                break;
            };
            self.dfa.scanned += LANES * (burst + BURST - done);
            for lane in (0..LANES).filter(|lane| stopped >> lane & 1 == 1) {
                for step in burst..burst + BURST {
                    self.trace[offset(lane, step)] = self.step(lane, offset(lane, step)) as u8;
                }
            }
            if self.dfa.has_exploded {
                return None;
            }
            done = burst + BURST;
        }

        let in_order = |index: usize| if BACKWARD { LANES - 1 - index } else { index };
        for index in 1..LANES {
            let lane = in_order(index);
            self.dfa.held[TRUE_RUN] = self.dfa.held[in_order(index - 1)];
            self.dfa.held[GUESSED_RUN] = self.dfa.held[GUESS];
            let mut step = 0;
            while step < LEN && self.dfa.held[TRUE_RUN] != self.dfa.held[GUESSED_RUN] {
                self.step(GUESSED_RUN, offset(lane, step));
                self.trace[offset(lane, step)] = self.step(TRUE_RUN, offset(lane, step)) as u8;
                step += 1;
            }
            if step == LEN {
                self.dfa.held[lane] = self.dfa.held[TRUE_RUN];
            }
        }
        Some(self.dfa.held[in_order(LANES - 1)])
    }

    /// Takes one byte of the chunk for the run that is held in `place`.
    #[inline(always)]
    fn step(&mut self, place: usize, offset: usize) -> State {
        let at = self.start + offset;
        let state = self.dfa.held[place];
        let known = match self.lane_text[offset..].first_chunk() {
            Some(bytes) if self.input == LaneInput::Characters => {
                self.dfa.table.get_by_character(state, bytes)
            }
            _ => self.dfa.table.get_by_byte(state, self.text[at]),
        };
        let next = match known {
            UNBUILT => self.step_slowly(state, at),
            next => next,
        };
        self.dfa.held[place] = next;
        next
    }

    fn step_slowly(&mut self, state: State, at: usize) -> State {
        if !self.dfa.alphabet.encoding.is_boundary(self.text, at) {
            return state;
        }
        let (next, len) = self.dfa.step_forward(state, self.text, at);
        if len > 1 && self.input == LaneInput::Characters {
            let symbol = self.dfa.alphabet.symbol_after(self.text, at);
            self.dfa.table.learn(&self.text[at..at + len], symbol);
        }
        next
    }
}
