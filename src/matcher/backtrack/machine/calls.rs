//! Groups that are run as subroutines, as in `(?1)`.

use std::rc::Rc;

use super::{Frame, Machine};
use crate::matcher::backtrack::memo::Call;
use crate::matcher::backtrack::program::{CALL, Pc};
use crate::matcher::results::Overrun;

impl Machine {
    pub(super) fn call(&mut self, group: u32, at: usize, return_to: Pc) -> Result<(), Overrun> {
        self.check_budget()?;
        let mut outer = self.regs[CALL as usize];
        while let Some(call) = self.memo.call(outer).filter(|call| call.at == at) {
            if call.group == group {
                return Err(Overrun::EndlessRecursion);
            }
            outer = call.regs[CALL as usize];
        }
        self.steps_left -= 8 + self.regs.len() as i64;
        let number = self.memo.number_call(Call {
            group,
            at,
            return_to,
            regs: self.regs[..].into(),
        });
        self.stack.push(Frame::Called(number));
        self.set(CALL, number);
        Ok(())
    }

    /// Gives the caller its registers back, all but the start of the match.
    pub(super) fn return_from_call(&mut self) -> Pc {
        let call = Rc::clone(
            self.memo
                .call(self.regs[CALL as usize])
                .expect("only a call enters a subroutine"),
        );
        for (reg, &value) in (0..).zip(&call.regs).skip(CALL as usize) {
            if self.regs[reg as usize] != value {
                self.set(reg, value);
            }
        }
        self.steps_left -= self.regs.len() as i64;
        call.return_to
    }
}
