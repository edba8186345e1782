//! Repeats of one character, which stop only where what must follow them could.

use super::{Attempt, Frame, Machine};
use crate::matcher::backtrack::program::{Follow, Greed, Inst, Pc, Run};
use crate::syntax::count_limit;

/// The number of bytes that are passed over in about the time of a step.
const BYTES_PER_STEP: usize = 8;

impl Machine {
    /// Begins the run before `pc`, and returns the first end to try.
    #[inline(always)]
    pub(super) fn start_run(
        &mut self,
        attempt: &Attempt,
        pc: Pc,
        at: usize,
        run: Run,
    ) -> Option<usize> {
        let set = &attempt.program.sets[run.set as usize];
        let greed = run.greed;
        let min = run.min as usize;
        let most = count_limit(run.max);
        let wanted = if greed == Greed::Lazy { min } else { most };
        let (end, count) = attempt.text.take_run(set, at, wanted);
        self.steps_left -= (count / BYTES_PER_STEP) as i64;
        if count < min {
            return None;
        }
        match greed {
            Greed::Lazy => {
                let room = most - min;
                self.stack.push(Frame::Grow { pc, at: end, room })
            }
            Greed::Greedy if count > min => {
                let floor = if end - at == count {
                    at + min
                } else {
                    attempt.text.take_run(set, at, min).0
                };
                self.stack.push(Frame::Shrink { pc, at: end, floor });
            }
            Greed::Greedy | Greed::Possessive => {}
        }
        Some(end)
    }

    /// The end of the nested `brackets` that start at `from`, with characters of `filler` between them.
    pub(super) fn take_balanced(
        &mut self,
        attempt: &Attempt,
        from: usize,
        brackets: [u8; 2],
        filler: u32,
    ) -> Option<usize> {
        let Attempt { program, text, .. } = attempt;
        let [open, close] = brackets;
        let mut at = from;
        let mut depth = 0_usize;
        loop {
            match *text.line.get(at)? {
                byte if byte == open => depth += 1,
                byte if byte == close => depth = depth.checked_sub(1)?,
                _ => return None,
            }
            if depth == 0 {
                return Some(at + 1);
            }
            let (end, count) = text.take_run(&program.sets[filler as usize], at + 1, usize::MAX);
            self.steps_left -= 1 + (count / BYTES_PER_STEP) as i64;
            at = end;
        }
    }

    /// Where the next attempt may begin, now that this one has failed.
    #[inline(always)]
    pub(super) fn next_start(attempt: &Attempt) -> usize {
        let Attempt {
            program,
            text,
            start,
            ..
        } = *attempt;
        let run_end = |set: u32| {
            text.take_run(&program.sets[set as usize], start, usize::MAX)
                .0
        };
        program.leading_run.map_or(start, run_end).max(start + 1)
    }

    /// The next end to try of the greedy run before `pc`, which has failed with the end `at`.
    #[inline(always)]
    pub(super) fn shrink(
        &mut self,
        attempt: &Attempt,
        pc: Pc,
        at: usize,
        floor: usize,
    ) -> Option<usize> {
        let Attempt { program, text, .. } = attempt;
        let Inst::Run(Run { follow, .. }) = program.insts[pc as usize - 1] else {
            return None;
        };
        let passed = &text.line[floor..at];
        let end = match follow {
            Follow::Anything => Some(at - text.encoding.decode_before(text.line, at).1),
            Follow::Byte(byte) => memchr::memrchr(byte, passed).map(|len| floor + len),
            Follow::Set(set) => {
                let bytes = &program.sets[set as usize].bytes;
                let len = passed.iter().rposition(|&byte| bytes[usize::from(byte)]);
                len.map(|len| floor + len)
            }
            Follow::Group(group) => self
                .first_set(&[group])
                .and_then(|(start, end)| text.last_copy(&text.line[start..end], floor..at)),
        };
        self.steps_left -= ((at - end.unwrap_or(floor)) / BYTES_PER_STEP) as i64;
        if let Some(at) = end.filter(|&end| end > floor) {
            self.stack.push(Frame::Shrink { pc, at, floor });
        }
        end
    }

    /// The same for a lazy run that can take `room` more characters.
    #[inline(always)]
    pub(super) fn grow(
        &mut self,
        attempt: &Attempt,
        pc: Pc,
        from: usize,
        mut room: usize,
    ) -> Option<usize> {
        let Attempt { program, text, .. } = attempt;
        let Inst::Run(Run { set, follow, .. }) = program.insts[pc as usize - 1] else {
            return None;
        };
        let first_byte = match follow {
            Follow::Byte(byte) => Some(byte),
            Follow::Group(group) => self
                .first_set(&[group])
                .filter(|(start, end)| start < end)
                .map(|(start, _)| text.line[start]),
            Follow::Anything | Follow::Set(_) => None,
        };
        let may_follow = |next: Option<&u8>| match follow {
            Follow::Set(set) => {
                next.is_some_and(|&byte| program.sets[set as usize].bytes[usize::from(byte)])
            }
            _ => first_byte.is_none() || next == first_byte.as_ref(),
        };
        let mut at = from;
        let mut is_found = false;
        while !is_found
            && room > 0
            && let Some(next) = text.take(&program.sets[set as usize], at)
        {
            at = next;
            room -= 1;
            is_found = may_follow(text.line.get(at));
        }
        self.steps_left -= (4 * (at - from) / BYTES_PER_STEP) as i64;
        is_found.then(|| {
            self.stack.push(Frame::Grow { pc, at, room });
            at
        })
    }
}
