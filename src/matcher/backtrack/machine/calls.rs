//! Groups that are run as subroutines, as in `(?1)`.

use super::{Call, Frame, Machine};
use crate::matcher::backtrack::program::{CALL, CALL_KEY, Inst, Pc, Program, group_regs};
use crate::matcher::results::Overrun;

impl Machine {
    fn caller_regs(&self, call: usize) -> usize {
        call * self.regs.len()
    }

    pub(super) fn call(
        &mut self,
        program: &Program,
        group: u32,
        at: usize,
        return_to: Pc,
    ) -> Result<(), Overrun> {
        self.check_budget()?;
        let mut outer = self.regs[CALL as usize];
        while let Some(call) = self.calls.get(outer).filter(|call| call.at == at) {
            if call.group == group {
                return Err(Overrun::EndlessRecursion);
            }
            outer = self.saved_regs[self.caller_regs(outer) + CALL as usize];
        }
        self.steps_left -= 2 + self.regs.len() as i64 / 4;
        let number = self.calls.len();
        self.calls.push(Call {
            group,
            at,
            return_to,
        });
        self.saved_regs.extend_from_slice(&self.regs);
        self.stack.push(Frame::Called(number));
        if program.kind.is_memoized() {
            self.steps_left -= self.regs.len() as i64;
            let key = self.memo.number_call(return_to, at, &self.regs);
            self.set(CALL_KEY, key);
        }
        self.set(CALL, number);
        Ok(())
    }

    /// Drops the call of this number, and all later ones.
    #[inline]
    pub(super) fn forget_calls(&mut self, first: usize) {
        self.calls.truncate(first);
        self.saved_regs.truncate(self.caller_regs(first));
    }

    /// Gives the caller its registers back, all but the start of the match and the groups that it
    /// asked for.
    pub(super) fn return_from_call(&mut self, program: &Program) -> Pc {
        let number = self.regs[CALL as usize];
        let return_to = self.calls[number].return_to;
        let returned = match &program.insts[return_to as usize - 1] {
            Inst::Call { returned, .. } => &returned[..],
            _ => &[],
        };
        let saved = self.caller_regs(number);
        for reg in CALL..program.reg_count {
            let value = self.saved_regs[saved + reg as usize];
            let is_returned =
                |&group: &u32| (group_regs(group)..group_regs(group) + 2).contains(&reg);
            if self.regs[reg as usize] != value && !returned.iter().any(is_returned) {
                self.set(reg, value);
            }
        }
        self.steps_left -= self.regs.len() as i64 / 4;
        return_to
    }
}
