//! Finds leftmost-longest matches in a line with the DFA.
//!
//! It tries each likely start in turn. If several fail, one run that starts everywhere skips ahead to
//! the next match. If failures still cost a few times the line's length, one backward pass marks the true
//! starts, so the total stays linear.

use super::alphabet::END;
use super::{Dfa, Mode, State, UNBUILT};
use crate::locale::Locale;
use crate::matcher::Span;
use crate::matcher::hash::FastMap;
use crate::matcher::nfa::Nfa;
use crate::matcher::starts::Starts;
use crate::syntax::Side;

/// A run notes its state at offsets that are multiples of this, and in a long line once sooner.
const CHECKPOINT_GAP: usize = if cfg!(test) { 2 } else { 256 };
const FIRST_CHECKPOINT_GAP: usize = if cfg!(test) { 1 } else { 32 };
/// After this many failed tries, the scout is sent ahead.
const TRIES_BEFORE_SCOUT: usize = 2;
/// How many times a line's length may go into failed tries.
const PATIENCE: usize = if cfg!(test) { 1 } else { 4 };

/// How many times the cache had been emptied, an offset, and the state there.
type Checkpoint = (u64, usize, State);

pub struct SpanDfa<'n> {
    forward: Dfa<'n>,
    scout: Option<Dfa<'n>>,
    backward: Option<Dfa<'n>>,
    terminator: u8,
    wasted: usize,
    /// A bit for each offset where a match starts; empty until the backward pass has run on this line.
    true_starts: Vec<u64>,
    /// Where earlier runs on this line passed, and the furthest match end that they found from there.
    checkpoints: FastMap<Checkpoint, Option<usize>>,
    /// Those that the current run has passed.
    passed: Vec<Checkpoint>,
}

impl<'n> SpanDfa<'n> {
    pub fn new(nfa: &'n Nfa, locale: &'n Locale, terminator: u8) -> Self {
        let forward = Dfa::new(nfa, Mode::Anchored, locale, terminator);
        Self {
            forward,
            scout: None,
            backward: None,
            terminator,
            wasted: 0,
            true_starts: Vec::new(),
            passed: Vec::new(),
            checkpoints: FastMap::default(),
        }
    }

    pub fn start_line(&mut self) {
        self.wasted = 0;
        self.true_starts.clear();
        if !self.checkpoints.is_empty() {
            self.checkpoints = FastMap::default();
        }
    }

    /// The first match from `from` on.
    pub fn find(
        &mut self,
        line: &[u8],
        mut from: usize,
        starts: &Starts,
        backward: impl FnOnce() -> &'n Nfa,
    ) -> Option<Span> {
        let mut tries = 0;
        while self.wasted <= PATIENCE * line.len() {
            if tries == TRIES_BEFORE_SCOUT {
                from = self.scout(line, starts.next(line, from)?)?;
            }
            tries += 1;
            let start = starts.next(line, from)?;
            match self.longest(line, start) {
                Ok(end) => return Some(start..end),
                Err(stop) => self.wasted += stop - start,
            }
            from = start + 1;
        }
        if self.true_starts.is_empty() {
            self.mark_starts(line, backward());
        }
        let start =
            (from..=line.len()).find(|&at| self.true_starts[at / 64] >> (at % 64) & 1 == 1)?;
        self.longest(line, start).ok().map(|end| start..end)
    }

    /// The end of the longest match at `start`, or else how far the run went.
    #[inline]
    fn longest(&mut self, line: &[u8], start: usize) -> Result<usize, usize> {
        let result = self.run(line, start);
        while let Some(checkpoint @ (_, at, _)) = self.passed.pop() {
            self.checkpoints
                .insert(checkpoint, result.ok().filter(|&end| end >= at));
        }
        result
    }

    #[inline(always)]
    fn run(&mut self, line: &[u8], start: usize) -> Result<usize, usize> {
        let dfa = &mut self.forward;
        let mut state = dfa.entry(Side::before(line, start, dfa.nfa.wants, dfa.locale));
        let (mut end, mut at) = (None, start);
        let first_gap = if line.len() > 4 * CHECKPOINT_GAP {
            FIRST_CHECKPOINT_GAP
        } else {
            CHECKPOINT_GAP
        };
        let mut checkpoint = (start + first_gap).next_multiple_of(first_gap);
        loop {
            while at < checkpoint.min(line.len()) {
                let (mut next, mut len) = (
                    dfa.table[(state + dfa.alphabet.bytes[usize::from(line[at])]) as usize],
                    1,
                );
                if next <= dfa.dead() {
                    if next == UNBUILT {
                        let c;
                        (c, len) = dfa.locale.encoding().decode(line, at);
                        next = dfa.next(state, c);
                    }
                    if next == dfa.dead() {
                        return end.ok_or(at);
                    }
                }
                end = if dfa.follows_match(next) {
                    Some(at)
                } else {
                    end
                };
                (state, at) = (next, at + len);
            }
            if at == line.len() {
                let last = dfa.next_by_class(state, END);
                return if dfa.follows_match(last) {
                    Ok(at)
                } else {
                    end.ok_or(at)
                };
            }
            if let Some(known) = self.checkpoints.get(&(dfa.clearings, at, state)) {
                return known.or(end).ok_or(at);
            }
            self.passed.push((dfa.clearings, at, state));
            checkpoint = (at + 1).next_multiple_of(CHECKPOINT_GAP);
        }
    }

    /// The last offset at which no match was under way, before the first one from `from` on ends.
    fn scout(&mut self, line: &[u8], from: usize) -> Option<usize> {
        let Dfa { nfa, locale, .. } = self.forward;
        let dfa = self
            .scout
            .get_or_insert_with(|| Dfa::new(nfa, Mode::AllEnds, locale, self.terminator));
        let (mut state, mut at, mut idle_at) = (
            dfa.entry(Side::before(line, from, nfa.wants, locale)),
            from,
            from,
        );
        while at < line.len() {
            let (c, len) = locale.encoding().decode(line, at);
            (state, at) = (dfa.next(state, c), at + len);
            if dfa.follows_match(state) {
                return Some(idle_at);
            }
            idle_at = std::hint::select_unpredictable(dfa.is_idle(state), at, idle_at);
        }
        state = dfa.next_by_class(state, END);
        dfa.follows_match(state).then_some(idle_at)
    }

    fn mark_starts(&mut self, line: &[u8], nfa: &'n Nfa) {
        let locale = self.forward.locale;
        let dfa = self
            .backward
            .get_or_insert_with(|| Dfa::new(nfa, Mode::AllEnds, locale, self.terminator));
        self.true_starts.resize(line.len() / 64 + 1, 0);
        let (mut state, mut at) = (dfa.line_start(), line.len());
        while at > 0 {
            let (c, len) = locale.encoding().decode_before(line, at);
            state = dfa.next(state, c);
            self.true_starts[at / 64] |= u64::from(dfa.follows_match(state)) << (at % 64);
            at -= len;
        }
        state = dfa.next_by_class(state, END);
        self.true_starts[0] |= u64::from(dfa.follows_match(state));
    }
}
