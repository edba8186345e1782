//! Runs a program from one position, with an explicit stack of choices.

mod calls;
mod memoized;
mod runs;
mod verbs;

use super::memo::{Memo, MemoKey};
use super::program::{
    Body, CALL, Inst, LINE_END, MATCH_START, Pc, Program, Reg, UNSET, group_regs,
};
use super::text::Text;
use crate::bytes::ByteSet;
use crate::cancel;
use crate::locale::Case;
use crate::matcher::automata::Looks;
use crate::matcher::results::Overrun;
use crate::syntax::Assertion;

const STEPS_AT_ONCE: i64 = 100_000;
const CLEARED_REGS: usize = 12;

#[derive(Clone, Copy)]
enum Frame {
    /// A choice not tried yet.
    Retry { pc: Pc, at: usize },
    /// The same, for a `Split` whose failure will be remembered. One frame stands for the choice
    /// at each of the last `count` characters up to the state's, so `.*` needs only one.
    RetryMemoized { count: u32, state: MemoKey },
    /// Both choices of a `Split` were taken, likewise. If this is popped, both failed.
    Exhausted { count: u32, state: MemoKey },
    /// What a register held before.
    Restore { reg: Reg, value: usize },
    /// A greedy run that can give characters back, down to `floor`.
    Shrink { pc: Pc, at: usize, floor: usize },
    /// A lazy run that can take `room` more characters.
    Grow { pc: Pc, at: usize, room: usize },
    /// A `Choose` that has nearer ends to try.
    Nearer { pc: Pc, at: usize, end: usize },
    /// The start of a body, at this position.
    Body(Body, usize),
    /// A verb that has been passed.
    Verb { pc: Pc, at: usize },
    /// The alternation of this number, for `(*THEN)`.
    Branch(u32),
    /// The subroutine call of this number.
    Called(usize),
}

pub enum AttemptResult {
    /// `Machine::regs` describe the match, unless it was the longest that was wanted.
    Match { end: usize },
    /// The next attempt may begin at this offset or later.
    NoMatch { resume: usize },
}

/// Where to go on after a failure, or how the attempt ends.
type Resumed = Result<(Pc, usize), AttemptResult>;

/// One attempt to match.
#[derive(Clone, Copy)]
pub struct Attempt<'a> {
    pub program: &'a Program,
    pub text: Text<'a>,
    pub search_start: usize,
    pub start: usize,
    /// The match is known to end no later than this.
    pub last: usize,
    /// Whether to go on after a match, in search of a longer one.
    pub wants_longest: bool,
}

#[derive(Default)]
pub struct Machine {
    /// A failed attempt leaves them unset.
    pub regs: Vec<usize>,
    pub group_count: u32,
    pub memo: Memo,
    /// The budget is handed out in portions, between which a cancelled search ends.
    pub steps_left: i64,
    later_steps: i64,
    pub max_bytes: usize,
    /// For the current line, if the patterns have been hoisted.
    pub looks: Option<Looks<'static>>,
    stack: Vec<Frame>,
    calls: Vec<Call>,
    /// For each of those, the registers of its caller.
    saved_regs: Vec<usize>,
}

impl Machine {
    pub fn reset(&mut self, program: &Program) {
        self.group_count = program.group_count;
        self.regs.clear();
        self.regs
            .resize(CLEARED_REGS.max(program.reg_count as usize), UNSET);
        self.stack.clear();
        self.forget_calls(0);
    }

    #[inline(always)]
    pub fn holds(&mut self, assertion: Assertion, text: &Text, at: usize) -> bool {
        match (assertion, &mut self.looks) {
            (Assertion::Look(test), Some(looks)) => looks.holds(test, text.line, at),
            _ => assertion.holds_at(text.line, at, text.locale),
        }
    }

    #[inline(always)]
    fn set(&mut self, reg: Reg, value: usize) {
        let value = std::mem::replace(&mut self.regs[reg as usize], value);
        // With no choice to go back to, a few registers are cleared sooner than they are restored.
        if !self.stack.is_empty() || reg as usize >= CLEARED_REGS {
            self.stack.push(Frame::Restore { reg, value });
        }
    }

    fn first_set(&self, groups: &[u32]) -> Option<(usize, usize)> {
        let reg = |group: u32, half: usize| self.regs[group_regs(group) as usize + half];
        let span = |&group: &u32| (reg(group, 0), reg(group, 1));
        groups.iter().map(span).find(|&(start, _)| start != UNSET)
    }

    pub fn allow_steps(&mut self, steps: i64) {
        self.steps_left = steps.min(STEPS_AT_ONCE);
        self.later_steps = steps - self.steps_left;
    }

    /// Returns whether there was another portion of steps.
    #[cold]
    pub fn take_more_steps(&mut self) -> bool {
        self.allow_steps(self.later_steps + self.steps_left);
        self.steps_left >= 0 && !cancel::is_requested()
    }

    #[inline(always)]
    fn check_budget(&mut self) -> Result<(), Overrun> {
        let used =
            self.memo.bytes + size_of_val(&self.stack[..]) + size_of_val(&self.saved_regs[..]);
        if self.steps_left < 0 && !self.take_more_steps() {
            Err(Overrun::Steps)
        } else if used > self.max_bytes {
            Err(Overrun::Memory)
        } else {
            Ok(())
        }
    }

    #[inline]
    pub fn run(&mut self, attempt: &Attempt) -> Result<AttemptResult, Overrun> {
        if attempt.program.has_scans {
            self.run_program::<true>(attempt)
        } else {
            self.run_program::<false>(attempt)
        }
    }

    #[inline]
    fn run_program<const HAS_SCANS: bool>(
        &mut self,
        whole: &Attempt,
    ) -> Result<AttemptResult, Overrun> {
        let program = whole.program;
        let mut pc = 0;
        let mut at = whole.start;
        let mut longest = None;
        loop {
            // The same attempt, with the line as `(*scs:...)` has cut it.
            let mut cut;
            let mut attempt = whole;
            if HAS_SCANS {
                let line = whole.text.line;
                cut = *whole;
                cut.text.line = &line[..line.len().min(self.regs[LINE_END as usize])];
                attempt = &cut;
            }
            let text = &attempt.text;
            self.steps_left -= 1;
            let inst = &program.insts[pc as usize];
            pc += 1;
            // The position to go on from, or `None` to backtrack.
            let next = match *inst {
                Inst::Char(c @ ..0x80) => (text.line.get(at) == Some(&(c as u8))).then_some(at + 1),
                Inst::Char(c) => (at < text.line.len())
                    .then(|| text.encoding.decode(text.line, at))
                    .filter(|found| found.0 == c)
                    .map(|(_, len)| at + len),
                Inst::Set(set) => text.take(&program.sets[set as usize], at),
                Inst::Run(run) => self.start_run(attempt, pc, at, run),
                Inst::Balanced {
                    open,
                    close,
                    filler,
                } => self.take_balanced(attempt, at, [open, close], filler),
                Inst::Assert(assertion) => self.holds(assertion, text, at).then_some(at),
                Inst::Peek {
                    set,
                    behind,
                    negated,
                } => {
                    let place = text.step_back(at, behind.into());
                    let end = place.and_then(|place| text.take(&program.sets[set as usize], place));
                    (end.is_some() != negated).then_some(at)
                }
                Inst::Split(first, second) => {
                    self.check_budget()?;
                    if !program.kind.is_memoized() {
                        self.stack.push(Frame::Retry { pc: second, at });
                        pc = first;
                        continue;
                    }
                    let next = self.split_memoized(whole, pc - 1, at, first);
                    next.inspect(|&(to, _)| pc = to).map(|(_, at)| at)
                }
                Inst::Decide(ref choice) => {
                    self.check_budget()?;
                    let byte = text.line.get(at);
                    let allows = |bytes: &ByteSet| byte.is_none_or(|&byte| bytes.contains(byte));
                    if !allows(&choice.first_bytes) {
                        pc = choice.second;
                        continue;
                    }
                    if allows(&choice.second_bytes) {
                        let pc = choice.second;
                        self.stack.push(Frame::Retry { pc, at });
                    }
                    pc = choice.first;
                    continue;
                }
                Inst::Jump(to) => {
                    pc = to;
                    continue;
                }
                Inst::Mark(reg) => {
                    self.set(reg, at);
                    continue;
                }
                Inst::LeaveIfEmpty(reg, exit) => {
                    if self.regs[reg as usize] == at {
                        pc = exit;
                    }
                    continue;
                }
                Inst::Close(group) => {
                    let regs = group_regs(group);
                    self.set(regs, self.regs[regs as usize + 2]);
                    self.set(regs + 1, at);
                    continue;
                }
                Inst::Backref(ref groups, case) => {
                    self.first_set(groups).and_then(|(start, end)| {
                        let earlier = &text.line[start..end];
                        // Most copies fail at their first byte.
                        let differs = |first: &u8| text.line.get(at) != Some(first);
                        if case == Case::Exact && earlier.first().is_some_and(differs) {
                            return None;
                        }
                        let (next, cost) = text.take_copy(earlier, at, case);
                        self.steps_left -= cost as i64;
                        next
                    })
                }
                Inst::Enter(body) => {
                    self.stack.push(Frame::Body(body, at));
                    continue;
                }
                Inst::Leave => Some(self.leave(whole, at)),
                Inst::Refute => {
                    self.leave(whole, at);
                    None
                }
                Inst::Match if attempt.wants_longest && at < text.line.len() => {
                    longest = longest.max(Some(at));
                    None
                }
                Inst::Match => return Ok(AttemptResult::Match { end: at }),
                _ => self.run_rare(attempt, inst, &mut pc, at)?,
            };
            if let Some(next) = next {
                at = next;
                continue;
            }
            self.check_budget()?;
            match self.backtrack(whole) {
                Ok(resumed) => (pc, at) = resumed,
                Err(outcome) => {
                    self.regs[..CLEARED_REGS].fill(UNSET);
                    self.forget_calls(0);
                    return Ok(longest.map_or(outcome, |end| AttemptResult::Match { end }));
                }
            }
        }
    }

    /// The instructions that few patterns have, kept out of the main loop. `pc` is already past
    /// `inst`.
    fn run_rare(
        &mut self,
        attempt: &Attempt,
        inst: &Inst,
        pc: &mut Pc,
        at: usize,
    ) -> Result<Option<usize>, Overrun> {
        match *inst {
            Inst::Unset(first, end) => {
                for reg in (first..end).flat_map(|group| group_regs(group)..group_regs(group) + 2) {
                    self.steps_left -= 1;
                    if self.regs[reg as usize] != UNSET {
                        self.set(reg, UNSET);
                    }
                }
            }
            Inst::UnlessSet(ref groups, otherwise) => {
                if self.first_set(groups).is_none() {
                    *pc = otherwise;
                }
            }
            Inst::UnlessInCall(group, otherwise) => {
                let call = self.calls.get(self.regs[CALL as usize]);
                let is_in_call =
                    call.is_some_and(|call| group.is_none_or(|group| group == call.group));
                if !is_in_call {
                    *pc = otherwise;
                }
            }
            Inst::Back(count) => {
                self.steps_left -= i64::from(count).min(at as i64);
                return Ok(attempt.text.step_back(at, count));
            }
            Inst::Call { group, entry, .. } => {
                self.call(attempt.program, group, at, *pc)?;
                *pc = entry;
            }
            Inst::Return => *pc = self.return_from_call(attempt.program),
            Inst::SearchStart => return Ok((at == attempt.search_start).then_some(at)),
            Inst::MatchStart => {
                let kept = self.regs[MATCH_START as usize];
                return Ok((at == kept || kept == UNSET && at == attempt.start).then_some(at));
            }
            Inst::Byte => return Ok((at < attempt.text.line.len()).then_some(at + 1)),
            Inst::EnterScan(ref groups, old_end) => {
                let Some((start, end)) = self.first_set(groups) else {
                    return Ok(None);
                };
                self.set(old_end, self.regs[LINE_END as usize]);
                self.set(LINE_END, end);
                return Ok(Some(start));
            }
            Inst::LeaveScan(old_end) => self.set(LINE_END, self.regs[old_end as usize]),
            Inst::Rewind(reg) => return Ok(Some(self.regs[reg as usize])),
            Inst::ScriptRun(reg) => {
                let start = self.regs[reg as usize].min(at);
                self.steps_left -= 16 * (at - start) as i64;
                return Ok(attempt.text.is_script_run(start..at).then_some(at));
            }
            Inst::Grapheme => {
                let end = attempt.text.take_grapheme(at);
                return Ok(end.inspect(|next| self.steps_left -= (next - at) as i64));
            }
            Inst::Verb(..) => self.stack.push(Frame::Verb { pc: *pc - 1, at }),
            Inst::Branch(number) => self.stack.push(Frame::Branch(number)),
            Inst::Choose { limit, .. } => {
                let end = self.regs[limit as usize] + 1;
                self.stack.push(Frame::Nearer { pc: *pc, at, end });
                return Ok(None);
            }
            Inst::Reach(reg) => return Ok((at == self.regs[reg as usize]).then_some(at)),
            _ => return Ok(None),
        }
        Ok(Some(at))
    }

    /// Drops the choices of the innermost body, and returns the position at which to go on.
    fn leave(&mut self, attempt: &Attempt, end: usize) -> usize {
        let Attempt { program, text, .. } = attempt;
        let is_body = |frame: &Frame| matches!(frame, Frame::Body(..));
        let base = self.stack.iter().rposition(is_body).unwrap_or_default();
        self.steps_left -= (self.stack.len() - base) as i64;
        let mut kept = base;
        let mut next = end;
        for index in base..self.stack.len() {
            match self.stack[index] {
                Frame::Body(Body::Look | Body::Test(_), at) => next = at,
                frame @ Frame::Restore { .. } => {
                    self.stack[kept] = frame;
                    kept += 1;
                }
                // Such frames are the choices on the path that got here.
                Frame::RetryMemoized { count, state } | Frame::Exhausted { count, state }
                    if program.sites[state.pc() as usize].body_end.is_some() =>
                {
                    states_of(count, state, text)
                        .for_each(|state| self.memo.note_arrival(state, end));
                }
                _ => {}
            }
        }
        self.stack.truncate(kept);
        next
    }

    #[inline(always)]
    fn backtrack(&mut self, attempt: &Attempt) -> Resumed {
        let Attempt { program, text, .. } = attempt;
        while let Some(frame) = self.stack.pop() {
            match frame {
                Frame::Restore { reg, value } => self.regs[reg as usize] = value,
                Frame::Retry { pc, at } | Frame::Body(Body::Test(pc), at) => return Ok((pc, at)),
                Frame::RetryMemoized { count, state } => {
                    return Ok(self.retry_memoized(attempt, count, state));
                }
                Frame::Exhausted { count, state } => {
                    states_of(count, state, text).for_each(|state| self.memo.note_failure(state))
                }
                Frame::Shrink { pc, at, floor } => {
                    if let Some(at) = self.shrink(attempt, pc, at, floor) {
                        return Ok((pc, at));
                    }
                }
                Frame::Grow { pc, at, room } => {
                    if let Some(at) = self.grow(attempt, pc, at, room) {
                        return Ok((pc, at));
                    }
                }
                Frame::Called(number) => self.forget_calls(number),
                Frame::Nearer { pc, at, end } if end > at => {
                    if let Inst::Choose { end: reg, .. } = program.insts[pc as usize - 1] {
                        let end = end - 1;
                        self.stack.push(Frame::Nearer { pc, at, end });
                        self.set(reg, end);
                        return Ok((pc, at));
                    }
                }
                Frame::Verb { pc, at } => {
                    if let Some(resume) = self.obey_verb(attempt, pc, at) {
                        return Err(AttemptResult::NoMatch { resume });
                    }
                }
                _ => {}
            }
        }
        let resume = Self::next_start(attempt);
        Err(AttemptResult::NoMatch { resume })
    }
}

/// A call that is in progress, or that has returned and may be backtracked into.
#[derive(Clone, Copy)]
struct Call {
    group: u32,
    at: usize,
    return_to: Pc,
}

/// The states that a frame stands for, the last first.
#[inline]
fn states_of(count: u32, last: MemoKey, text: &Text) -> impl Iterator<Item = MemoKey> {
    let mut state = last;
    (0..count).map(move |index| {
        if index > 0 {
            state = state.moved_to(text.step_back(state.at(), 1).unwrap_or(0));
        }
        state
    })
}
