//! Lets the next byte decide between the two ways of a choice, where it can.
//!
//! In `\((?:[^()]++|(?R))*\)` it always can: `(` calls, `)` leaves the loop, and any other byte runs
//! on. No choice is then left on the stack, and no call is made only to fail.

use super::program::{Body, Choice, Inst, Pc, Program};
use crate::bytes::ByteSet;

/// How many instructions are looked at for the first byte of one way.
const MAX_VISITS: usize = 24;

/// Turns each `Split` that some byte decides into a `Decide`.
pub fn decide_by_next_byte(program: &mut Program) {
    let mut decided = Vec::new();
    for (at, inst) in program.insts.iter().enumerate() {
        let Inst::Split(first, second) = *inst else {
            continue;
        };
        let bytes_from = |pc: Pc| first_bytes(program, pc, &mut { MAX_VISITS });
        let choice = Choice {
            first,
            second,
            first_bytes: bytes_from(first),
            second_bytes: bytes_from(second),
        };
        if choice.first_bytes.intersection(choice.second_bytes) != ByteSet::ALL {
            decided.push((at, choice));
        }
    }
    for (at, choice) in decided {
        program.insts[at] = Inst::Decide(Box::new(choice));
    }
}

/// Before any other byte, the program fails from `pc` on, and has no effect on earlier choices.
fn first_bytes(program: &Program, pc: Pc, visits_left: &mut usize) -> ByteSet {
    let Some(fewer) = visits_left.checked_sub(1) else {
        return ByteSet::ALL;
    };
    *visits_left = fewer;
    let mut from = |pc: Pc| first_bytes(program, pc, visits_left);
    let of_set = |set: u32| program.sets[set as usize].first_bytes;
    match program.insts[pc as usize] {
        Inst::Char(c @ ..0x80) => ByteSet::of(c as u8),
        Inst::Char(_) => ByteSet::HIGH,
        Inst::Balanced { open, .. } => ByteSet::of(open),
        Inst::Set(set) => of_set(set),
        Inst::Run(run) if run.min > 0 => of_set(run.set),
        Inst::Run(run) => of_set(run.set).union(from(pc + 1)),
        Inst::Mark(_) | Inst::Close(_) | Inst::Assert(_) | Inst::Peek { .. } => from(pc + 1),
        Inst::Enter(Body::Atomic) => from(pc + 1),
        Inst::Jump(to) | Inst::Call { entry: to, .. } => from(to),
        Inst::Split(first, second) => from(first).union(from(second)),
        Inst::LeaveIfEmpty(_, exit) => from(pc + 1).union(from(exit)),
        _ => ByteSet::ALL,
    }
}
