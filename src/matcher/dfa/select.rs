//! Selects lines with the DFA, and falls back on simulation while its states explode.

use super::alphabet::END;
use super::lanes::{BURST, LANES};
use super::simulate::Simulator;
use super::{Dfa, Mode, State, UNBUILT};
use crate::bytes::{line_around, line_end};
use crate::locale::{Encoding, Locale};
use crate::matcher::nfa::Nfa;
use crate::matcher::{Goal, Lines, Span};

/// Lane lengths. They avoid multiples of 4096, which would put all lanes in one cache set.
const LONG_LANE: usize = if cfg!(test) { 24 } else { 4096 - 72 };
const SHORT_LANE: usize = if cfg!(test) { 8 } else { 448 };
/// How much text a state must serve to repay building it.
const WORTHWHILE_BYTES: usize = 48;
/// How much text is simulated before the DFA gets another chance.
const RESPITE_BYTES: usize = if cfg!(test) { 100 } else { 16 << 20 };

pub struct LineDfa<'n> {
    dfa: Dfa<'n>,
    terminator: u8,
    simulator: Simulator,
    /// Text still to be simulated.
    respite: usize,
    /// Text scanned, and the DFA's counts, since its speed was last judged.
    scanned: usize,
    judged_overflows: u64,
    judged_built: u64,
    /// For each lane, an offset in each line that it matched.
    hits: [Vec<usize>; LANES],
}

impl<'n> LineDfa<'n> {
    pub fn new(nfa: &'n Nfa, locale: &'n Locale, terminator: u8) -> Self {
        Self {
            dfa: Dfa::new(nfa, Mode::AnyMatch, locale, terminator),
            terminator,
            simulator: Simulator::default(),
            respite: 0,
            scanned: 0,
            judged_overflows: 0,
            judged_built: 0,
            hits: Default::default(),
        }
    }

    pub fn is_anchored(&self) -> bool {
        self.dfa.is_anchored
    }

    /// How many times the cache has overflowed, and how many transitions have been built.
    pub fn effort(&self) -> (u64, u64) {
        (self.dfa.overflows, self.dfa.transitions)
    }

    /// Adds the matching lines from `at` on.
    pub fn select_in_lanes(&mut self, text: &[u8], mut at: usize, goal: Goal, lines: &mut Lines) {
        while at < text.len() && !goal.is_met(lines) {
            at = match text.len() - at {
                rest if self.respite == 0 && rest > LANES * LONG_LANE => {
                    self.select_chunk::<LONG_LANE>(text, at, lines)
                }
                rest if self.respite == 0 && rest > LANES * SHORT_LANE => {
                    self.select_chunk::<SHORT_LANE>(text, at, lines)
                }
                _ => self.select_line(text, at, lines),
            };
        }
    }

    pub fn select_line_by_line(
        &mut self,
        text: &[u8],
        mut at: usize,
        goal: Goal,
        lines: &mut Lines,
    ) {
        while at < text.len() && !goal.is_met(lines) {
            at = self.select_line(text, at, lines);
        }
    }

    /// Returns the end of the line.
    #[inline(always)]
    fn select_line(&mut self, text: &[u8], start: usize, lines: &mut Lines) -> usize {
        let end = line_end(text, start, self.terminator);
        if self.matches(text, start) {
            lines.push(start..end);
        }
        end
    }

    /// Whether the line that starts at `start` matches.
    #[inline]
    pub fn matches(&mut self, text: &[u8], start: usize) -> bool {
        self.finish_line(text, start, self.dfa.line_start()).0
    }

    /// Runs from `state` at `at` until the line is settled. Returns the verdict and an offset in the line.
    #[inline(always)]
    fn finish_line(&mut self, text: &[u8], mut at: usize, mut state: State) -> (bool, usize) {
        while self.respite == 0 {
            let (from, mut len, mut next);
            (from, len, (at, state, next)) = (at, 1, self.dfa.run_alone(text, at, state));
            self.scanned += at - from;
            // Only a mapped file that changes under us can lack its last terminator.
            if at == text.len() {
                return (false, at - 1);
            }
            if next == UNBUILT {
                (next, len) = self.step_slowly(text, at, state);
            }
            // A continuation byte leaves a state as it is, so only the terminator starts a line.
            if next <= self.dfa.dead() || text[at] == self.terminator {
                return (next == self.dfa.matched(), at);
            }
            (state, at) = (next, at + len);
        }
        self.simulate(text, at.min(text.len() - 1))
    }

    /// Takes the character at `at`, or passes a byte of one already taken. Returns the state and the length.
    fn step_slowly(&mut self, text: &[u8], at: usize, state: State) -> (State, usize) {
        let encoding = self.dfa.locale.encoding();
        if !encoding.is_boundary(text, at) {
            return (state, 1);
        }
        let (c, len) = encoding.decode(text, at);
        let next = self.dfa.next(state, c);
        self.scanned += len;
        if self.dfa.overflows != self.judged_overflows {
            self.judge();
        }
        (next, len)
    }

    /// Gives the DFA a rest if its states serve too little text to repay building them.
    fn judge(&mut self) {
        let built = (self.dfa.built - self.judged_built) as usize;
        if Simulator::can_run(self.dfa.nfa) && self.scanned < built * WORTHWHILE_BYTES {
            self.respite = RESPITE_BYTES;
        }
        (self.scanned, self.judged_overflows, self.judged_built) =
            (0, self.dfa.overflows, self.dfa.built);
    }

    /// Settles the line around `at` without the DFA.
    #[cold]
    fn simulate(&mut self, text: &[u8], at: usize) -> (bool, usize) {
        let line = line_around(text, at, self.terminator);
        self.respite = self.respite.saturating_sub(line.len());
        (self.simulator.matches(&mut self.dfa, &text[line]), at)
    }

    /// Selects from the lines that start in the next `LANES * LEN` bytes, and one more. Returns their end.
    fn select_chunk<const LEN: usize>(
        &mut self,
        text: &[u8],
        start: usize,
        lines: &mut Lines,
    ) -> usize {
        let chunk = &text[start..=start + LANES * LEN];
        let by_pairs = self.dfa.locale.encoding() == Encoding::Utf8
            && is_dense_utf8(text, start..start + chunk.len());
        if by_pairs {
            self.dfa.alphabet.keep_pairs();
        }
        // All lanes but the first begin in a line that the lane before will finish.
        self.dfa.held = [self.dfa.dead(); LANES];
        self.dfa.held[0] = self.dfa.line_start();
        self.hits.iter_mut().for_each(Vec::clear);
        let mut at = 0;
        loop {
            let stop = if by_pairs {
                self.dfa.run_lanes::<LEN, true>(chunk, at)
            } else {
                self.dfa.run_lanes::<LEN, false>(chunk, at)
            };
            self.scanned += LANES * (stop.map_or(LEN, |(burst, _)| burst + BURST) - at);
            let Some((burst, mut stopped)) = stop else {
                break;
            };
            while stopped != 0 {
                let lane = stopped.trailing_zeros() as usize;
                self.redo_burst(text, start + lane * LEN + burst, lane);
                stopped &= stopped - 1;
            }
            if self.respite > 0 {
                return start;
            }
            at = burst + BURST;
        }
        for lane in 0..LANES {
            let state = self.dfa.held[lane];
            if state != self.dfa.dead()
                && let (true, hit) = self.finish_line(text, start + (lane + 1) * LEN, state)
            {
                self.hits[lane].push(hit);
            }
            self.hits[lane]
                .iter()
                .for_each(|&hit| lines.push(line_around(text, hit, self.terminator)));
        }
        line_end(text, start + LANES * LEN, self.terminator)
    }

    fn redo_burst(&mut self, text: &[u8], start: usize, lane: usize) {
        let mut state = self.dfa.held[lane];
        for at in start..start + BURST {
            let class = self.dfa.alphabet.bytes[usize::from(text[at])];
            state = match self.dfa.table[(state + class) as usize] {
                UNBUILT => self.step_slowly(text, at, state).0,
                next => next,
            };
            if state == self.dfa.matched() {
                self.hits[lane].push(at);
                state = if class == END {
                    self.dfa.line_start()
                } else {
                    self.dfa.dead()
                };
            }
        }
        self.dfa.held[lane] = state;
    }
}

/// Whether `span`, which starts a line, is valid UTF-8 with enough beyond ASCII to show in a sample.
fn is_dense_utf8(text: &[u8], span: Span) -> bool {
    let step = (span.len() / 64).max(1);
    let end = (span.end..text.len())
        .find(|&at| Encoding::Utf8.is_boundary(text, at))
        .unwrap_or(text.len());
    text[span.clone()]
        .iter()
        .step_by(step)
        .any(|byte| !byte.is_ascii())
        && simdutf8::basic::from_utf8(&text[span.start..end]).is_ok()
}
