//! Runs the program of a regular pattern breadth first, as Pike's virtual machine does.
//!
//! A backtracker keeps every choice that it has not tried, which for `(?:.|\n)*` is two for each
//! character of the input. Here all choices advance together as threads, in order of priority. Of
//! two threads in the same state only the first stays, so memory does not grow with the text.

use std::rc::Rc;

use super::machine::{Attempt, AttemptResult, Machine};
use super::program::{Inst, Pc, Regs, group_regs};
use crate::bytes::FastMap;
use crate::matcher::results::Overrun;

struct Thread {
    pc: Pc,
    /// Shared with other threads until one of them writes.
    regs: Rc<Regs>,
}

/// Does what `Machine::run` does, for a `ProgramKind::Memoized` program.
#[cold]
pub fn run(machine: &mut Machine, attempt: &Attempt) -> Result<AttemptResult, Overrun> {
    let Attempt { program, text, .. } = attempt;
    let resume = attempt.start + 1;
    let mut result = AttemptResult::NoMatch { resume };
    // The threads that have taken the last character, the best first.
    let regs = machine.regs[..].into();
    let mut advanced = vec![Thread { pc: 0, regs }];
    // The threads that are still to run at this position, the best last.
    let mut pending: Vec<Thread> = Vec::new();
    let mut seen = FastMap::default();
    let mut at = attempt.start;
    while !advanced.is_empty() {
        if machine.steps_left < 0 && !machine.take_more_steps() {
            return Err(Overrun::Steps);
        }
        let next = (at < attempt.last).then(|| text.encoding.decode(text.line, at));
        pending.extend(advanced.drain(..).rev());
        while let Some(Thread { mut pc, mut regs }) = pending.pop() {
            let takes_next = loop {
                machine.steps_left -= 1;
                let inst = &program.insts[pc as usize];
                pc += 1;
                match *inst {
                    Inst::Char(c) => break next.is_some_and(|(next, _)| next == c),
                    Inst::Set(set) => {
                        let set = &program.sets[set as usize];
                        break next.is_some() && text.take(set, at).is_some();
                    }
                    Inst::Assert(assertion) if machine.holds(assertion, text, at) => {}
                    Inst::Split(first, second) => {
                        let (state, _) = machine.memo.state(program, pc - 1, at, &regs);
                        if seen.insert(state.moved_to(0), at) == Some(at) {
                            break false;
                        }
                        let regs = Rc::clone(&regs);
                        pending.push(Thread { pc: second, regs });
                        pc = first;
                    }
                    Inst::Jump(to) => pc = to,
                    Inst::Mark(reg) => Rc::make_mut(&mut regs)[reg as usize] = at,
                    Inst::LeaveIfEmpty(reg, exit) if regs[reg as usize] == at => pc = exit,
                    Inst::LeaveIfEmpty(..) => {}
                    Inst::Close(group) => {
                        let own = &mut Rc::make_mut(&mut regs)[group_regs(group) as usize..];
                        own[0] = own[2];
                        own[1] = at;
                    }
                    Inst::Match => {
                        result = AttemptResult::Match { end: at };
                        machine.regs.copy_from_slice(&regs);
                        if !attempt.wants_longest {
                            pending.clear();
                        }
                        break false;
                    }
                    _ => break false,
                }
            };
            if takes_next {
                advanced.push(Thread { pc, regs });
            }
        }
        at += next.map_or(0, |(_, len)| len);
    }
    Ok(result)
}
