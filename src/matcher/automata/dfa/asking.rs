//! Steps of a DFA whose pattern has look-around with a body.
//!
//! Most transitions do not depend on it, and cost what any other does. The rest stay out of the
//! table, so they take the slow path, on which an oracle is asked.

use super::cache::Dfa;
use super::oracle::Oracle;
use super::table::{State, UNBUILT};
use crate::locale::Char;
use crate::matcher::automata::alphabet::Symbol;

impl Dfa {
    /// Does what `step` does, at position `at`.
    #[inline(always)]
    pub fn step_asking<O: Oracle>(
        &mut self,
        mut state: State,
        symbol: Symbol,
        text: &[u8],
        at: usize,
        oracle: &mut O,
    ) -> State {
        if !O::IS_NEEDED {
            return self.step(state, symbol);
        }
        loop {
            let mut next = self.table.get(state, symbol);
            let mut question = None;
            if next == UNBUILT && symbol < self.table.width() {
                let place = (state + symbol) as usize;
                question = self.questions.get(place).copied().flatten();
            }
            if next == UNBUILT && question.is_none() {
                next = self.build(state, symbol);
                question = self.last_question.filter(|_| next == UNBUILT);
            }
            let Some(question) = question else {
                return next;
            };
            state = question.answered[usize::from(oracle.matches(question.body, text, at))];
        }
    }

    /// Does what `step_forward` does.
    #[inline(always)]
    pub fn step_forward_asking(
        &mut self,
        state: State,
        text: &[u8],
        at: usize,
        oracle: &mut impl Oracle,
    ) -> (State, usize) {
        match self.table.get_by_byte(state, text[at]) {
            UNBUILT => {
                let (c, len) = self.alphabet.encoding.decode(text, at);
                (self.step_over(state, c, text, at, oracle), len)
            }
            next => (next, 1),
        }
    }

    /// Does what `step_backward` does.
    #[inline(always)]
    pub fn step_backward_asking(
        &mut self,
        state: State,
        text: &[u8],
        end: usize,
        oracle: &mut impl Oracle,
    ) -> (State, usize) {
        match self.table.get_by_byte(state, text[end - 1]) {
            UNBUILT => {
                let (c, len) = self.alphabet.encoding.decode_before(text, end);
                (self.step_over(state, c, text, end, oracle), len)
            }
            next => (next, 1),
        }
    }

    #[inline(always)]
    fn step_over(
        &mut self,
        state: State,
        c: Char,
        text: &[u8],
        at: usize,
        oracle: &mut impl Oracle,
    ) -> State {
        let symbol = self.alphabet.symbol(c);
        let next = self.step_asking(state, symbol, text, at, oracle);
        if c < self.alphabet.encoding.one_byte_chars() {
            self.table.learn(&[c as u8], symbol);
        }
        next
    }
}
