//! Perl's backtracking verbs, such as `(*SKIP)`, which act when a failure comes back to them.

use super::{Attempt, Frame, Machine};
use crate::matcher::backtrack::program::{Body, CALL, Inst, Pc, Program};
use crate::syntax::Verb;

impl Machine {
    fn latest_mark(&mut self, program: &Program, number: u32) -> Option<usize> {
        self.steps_left -= self.stack.len() as i64 / 8;
        let is_mark = |pc: Pc| match program.insts[pc as usize] {
            Inst::Verb(verb, _) => verb == Verb::Mark(Some(number)),
            _ => false,
        };
        self.stack.iter().rev().find_map(|frame| match *frame {
            Frame::Verb { pc, at } if is_mark(pc) => Some(at),
            _ => None,
        })
    }

    /// Drops the choices that a verb forbids. If that is all of them, returns where the next
    /// attempt may begin.
    #[cold]
    pub(super) fn obey_verb(&mut self, attempt: &Attempt, pc: Pc, mut at: usize) -> Option<usize> {
        let Inst::Verb(verb, alternation) = attempt.program.insts[pc as usize] else {
            return None;
        };
        match verb {
            Verb::Mark(_) => return None,
            Verb::SkipTo(number) => at = self.latest_mark(attempt.program, number)?,
            _ => {}
        }
        let call = self.regs[CALL as usize];
        while let Some(&frame) = self.stack.last() {
            let is_in_call = self.regs[CALL as usize] == call;
            match frame {
                Frame::Restore { reg, value } => self.regs[reg as usize] = value,
                Frame::Body(Body::Test(_), _) => return None,
                Frame::Body(Body::Look, _) if verb == Verb::Then => return None,
                Frame::Branch(number)
                    if verb == Verb::Then && number == alternation && is_in_call =>
                {
                    return None;
                }
                Frame::Called(number) if number == call => return None,
                _ => {}
            }
            self.stack.pop();
        }
        Some(match verb {
            Verb::Commit => usize::MAX,
            Verb::Skip | Verb::SkipTo(_) => at.max(attempt.start + 1),
            _ => attempt.start + 1,
        })
    }
}
