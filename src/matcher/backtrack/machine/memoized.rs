//! Choices whose failure is remembered, so that no state is explored twice.

use super::{Attempt, Frame, Machine, states_of};
use crate::matcher::backtrack::memo::MemoKey;
use crate::matcher::backtrack::program::{Inst, Pc};
use crate::matcher::backtrack::text::Text;

impl Machine {
    /// Takes the first choice of the `Split` at `pc`, unless its outcome is known.
    pub(super) fn split_memoized(
        &mut self,
        attempt: &Attempt,
        pc: Pc,
        at: usize,
        first: Pc,
    ) -> Option<(Pc, usize)> {
        let (state, cost) = self.memo.state(attempt.program, pc, at, &self.regs);
        self.steps_left -= cost as i64;
        if self.memo.has_failed(state) {
            return None;
        }
        if let Some(end) = attempt.program.sites[pc as usize].body_end
            && let Some(arrival) = self.memo.arrival(state)
        {
            return Some((end, arrival));
        }
        match self.stack.last_mut() {
            Some(Frame::RetryMemoized { count, state: last })
                if can_extend(*count, *last, state, &attempt.text) =>
            {
                *count += 1;
                *last = state;
            }
            _ => self.stack.push(Frame::RetryMemoized { count: 1, state }),
        }
        Some((first, at))
    }

    /// Takes the second choice at the last state of a frame that has just been popped.
    pub(super) fn retry_memoized(
        &mut self,
        attempt: &Attempt,
        count: u32,
        state: MemoKey,
    ) -> (Pc, usize) {
        if let Some(earlier) = states_of(count, state, &attempt.text).nth(1) {
            self.stack.push(Frame::RetryMemoized {
                count: count - 1,
                state: earlier,
            });
        }
        match self.stack.last_mut() {
            Some(Frame::Exhausted { count, state: last })
                if can_extend(*count, *last, state, &attempt.text) =>
            {
                *count += 1;
                *last = state;
            }
            _ => self.stack.push(Frame::Exhausted { count: 1, state }),
        }
        let Inst::Split(_, second) = attempt.program.insts[state.pc() as usize] else {
            unreachable!("only a split makes a state");
        };
        (second, state.at())
    }
}

/// Whether `next` is the same choice as `last`, one character further on.
#[inline]
fn can_extend(count: u32, last: MemoKey, next: MemoKey, text: &Text) -> bool {
    count < u32::MAX
        && last.moved_to(next.at()) == next
        && text.step_back(next.at(), 1) == Some(last.at())
}
