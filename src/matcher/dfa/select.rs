//! Selects lines with the DFA, and falls back on simulation while its states explode.

use super::alphabet::END;
use super::lanes::{BURST, LANES};
use super::simulate::Simulator;
use super::{Dfa, Mode, State, UNBUILT};
use crate::locale::{Encoding, Locale};
use crate::matcher::lines::{line_around, line_end};
use crate::matcher::nfa::Nfa;
use crate::matcher::{Goal, Lines, Span};

/// Lane lengths. They avoid multiples of 4096, which would put all lanes in one cache set.
const LONG_LANE: usize = if cfg!(test) { 24 } else { 4096 - 72 };
const SHORT_LANE: usize = if cfg!(test) { 8 } else { 448 };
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
    judged_clearings: u64,
    judged_built: u64,
    /// For each lane, an offset in each line that it matched.
    hits: [Vec<usize>; LANES],
    /// Whether an anchored pattern does better to leave each line early than to run in lanes.
    leaves_early: bool,
}

impl<'n> LineDfa<'n> {
    pub fn new(nfa: &'n Nfa, locale: &'n Locale, terminator: u8) -> Self {
        let dfa = Dfa::new(nfa, Mode::AnyMatch, locale, terminator);
        Self {
            leaves_early: dfa.is_anchored,
            dfa,
            terminator,
            simulator: Simulator::default(),
            respite: 0,
            scanned: 0,
            judged_clearings: 0,
            judged_built: 0,
            hits: Default::default(),
        }
    }

    /// Roughly how many cycles `select` takes a byte.
    pub fn cost(&self) -> f32 {
        match self.dfa.keys.len() {
            _ if self.respite > 0 => 8.0 + self.dfa.nfa.steps.len() as f32 / 16.0,
            ..500 => 1.3,
            _ => 3.0,
        }
    }

    /// Adds the matching lines from `at` on.
    pub fn select(&mut self, text: &[u8], mut at: usize, goal: Goal, lines: &mut Lines) {
        let (mut walked, mut line_count) = (0, 0);
        let first = at;
        while at < text.len() && !goal.is_met(lines) {
            let in_lanes = self.respite == 0 && !self.leaves_early;
            at = match text.len() - at {
                rest if in_lanes && rest > LANES * LONG_LANE => {
                    self.select_in_lanes::<LONG_LANE>(text, at, lines)
                }
                rest if in_lanes && rest > LANES * SHORT_LANE => {
                    self.select_in_lanes::<SHORT_LANE>(text, at, lines)
                }
                _ => {
                    let (matched, stop) = self.finish_line(text, at, self.dfa.line_start());
                    let end = line_end(text, stop, self.terminator);
                    if matched {
                        lines.push(at..end);
                    }
                    (walked, line_count) = (walked + stop - at, line_count + 1);
                    end
                }
            };
        }
        // A lone run is four times slower a byte than lanes, and each line costs it a mispredicted branch.
        if self.leaves_early && line_count >= 64 {
            self.leaves_early = 4 * walked + 12 * line_count < at - first;
        }
    }

    /// Whether the line that starts at `start` matches.
    #[inline]
    pub fn matches(&mut self, text: &[u8], start: usize) -> bool {
        self.finish_line(text, start, self.dfa.line_start()).0
    }

    /// Runs from `state` at `at` until the line is settled. Returns the verdict and an offset in the line.
    #[inline]
    fn finish_line(&mut self, text: &[u8], mut at: usize, mut state: State) -> (bool, usize) {
        while self.respite == 0 {
            let (table, classes, line_start) =
                (&self.dfa.table[..], &self.dfa.alphabet.bytes, self.dfa.line_start());
            let from = at;
            let mut next = loop {
                let next = table[(state + classes[usize::from(text[at])]) as usize];
                if next <= line_start {
                    break next;
                }
                (state, at) = (next, at + 1);
            };
            self.scanned += at - from;
            let mut len = 1;
            if next == UNBUILT {
                (next, len) = self.step_slowly(text, at, state);
            }
            // A continuation byte leaves a state as it is, so only the terminator starts a line.
            if next <= self.dfa.dead() || text[at] == self.terminator {
                return (next == self.dfa.matched(), at);
            }
            (state, at) = (next, at + len);
        }
        let line = line_around(text, at, self.terminator);
        (self.simulate(text, line.clone()), line.end - 1)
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
        if self.dfa.clearings != self.judged_clearings {
            self.judge();
        }
        (next, len)
    }

    /// Gives the DFA a rest if its states serve too little text to repay building them.
    fn judge(&mut self) {
        let built = (self.dfa.built - self.judged_built) as usize;
        let worthwhile = if Simulator::is_quick_for(self.dfa.nfa) { 64 } else { 3 };
        let was_full = cfg!(test) || built >= 256 || self.dfa.nfa.steps.len() >= 1 << 14;
        if was_full && self.scanned < built * worthwhile {
            self.respite = RESPITE_BYTES;
        }
        (self.scanned, self.judged_clearings, self.judged_built) =
            (0, self.dfa.clearings, self.dfa.built);
    }

    fn simulate(&mut self, text: &[u8], line: Span) -> bool {
        self.respite = self.respite.saturating_sub(line.len());
        self.simulator.matches(&mut self.dfa, &text[line])
    }

    /// Selects from the lines that start in the next `LANES * LEN` bytes, and one more. Returns their end.
    fn select_in_lanes<const LEN: usize>(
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
            let Some((burst, mut stopped)) = stop else { break };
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
                state = if class == END { self.dfa.line_start() } else { self.dfa.dead() };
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
    text[span.clone()].iter().step_by(step).any(|byte| !byte.is_ascii())
        && simdutf8::basic::from_utf8(&text[span.start..end]).is_ok()
}
