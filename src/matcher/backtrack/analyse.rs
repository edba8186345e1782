//! Passes over a finished program that spare the backtracker work.

use super::program::{Body, Follow, Greed, Inst, Program, Run, group_regs};
use crate::locale::{Case, INVALID, Locale};
use crate::syntax::{Assertion, Boundary, Member, UNBOUNDED};

/// Tells each run what must follow it, and makes a greedy one possessive if that can never come
/// before one of its characters.
pub fn refine_runs(program: &mut Program, locale: &Locale) {
    for at in 0..program.insts.len() {
        let Inst::Run(mut run) = program.insts[at] else {
            continue;
        };
        let after = &program.insts[at + 1..];
        if run.greed == Greed::Greedy && never_gives_back(run, after, program, locale) {
            run.greed = Greed::Possessive;
        }
        run.follow = follow(after, program, locale);
        program.insts[at] = Inst::Run(run);
    }
}

/// The set of an endless run that every attempt starts with, as for `\w+\((?1)\)`. An attempt from
/// later in the run tries only some of the same ends for it.
pub fn leading_run(program: &Program) -> Option<u32> {
    let minds_start = |inst: &Inst| matches!(inst, Inst::Verb(..) | Inst::MatchStart);
    match program.insts[0] {
        Inst::Run(run) if run.max == UNBOUNDED && !program.insts.iter().any(minds_start) => {
            Some(run.set)
        }
        _ => None,
    }
}

fn is_silent(inst: &Inst) -> bool {
    matches!(
        inst,
        Inst::Mark(_) | Inst::Close(_) | Inst::Enter(Body::Look | Body::Atomic)
    )
}

fn never_gives_back(run: Run, after: &[Inst], program: &Program, locale: &Locale) -> bool {
    let own = &program.sets[run.set as usize];
    match after.iter().find(|inst| !is_silent(inst)) {
        Some(&Inst::Char(c)) => !own.chars.contains(c, locale),
        Some(&Inst::Balanced { open, .. }) => !own.bytes[usize::from(open)],
        Some(&(Inst::Set(set) | Inst::Run(Run { set, min: 1.., .. }))) => {
            let next = &program.sets[set as usize];
            let mut both = own.bytes.iter().zip(&next.bytes);
            !(own.has_longer_chars && next.has_longer_chars)
                && both.all(|(&own, &next)| !(own && next))
        }
        Some(Inst::Assert(Assertion::LineEnd)) => true,
        Some(Inst::Assert(Assertion::BeforeNewline)) => !own.bytes[usize::from(b'\n')],
        Some(&Inst::Assert(Assertion::Word(word, boundary))) => {
            let ends = matches!(
                boundary,
                Boundary::Either | Boundary::End | Boundary::NoneAfter
            );
            let chars = &own.chars;
            let is_word =
                !chars.negated && chars.ranges.is_empty() && chars.members == [Member::Word(word)];
            ends && run.min > 0 && is_word
        }
        _ => false,
    }
}

fn follow(after: &[Inst], program: &Program, locale: &Locale) -> Follow {
    let is_test = |inst: &Inst| matches!(inst, Inst::Assert(_) | Inst::Peek { .. });
    let takes_nothing = |inst: &&Inst| is_silent(inst) || is_test(inst);
    let passed = after.iter().take_while(takes_nothing).count();
    let closes = |inst: &Inst, group: u32| matches!(inst, Inst::Close(own) if *own == group);
    match after.get(passed) {
        Some(&Inst::Char(c)) if c < INVALID => {
            let mut bytes = Vec::new();
            locale.encoding().encode(c, &mut bytes);
            Follow::Byte(bytes[0])
        }
        Some(&(Inst::Set(set) | Inst::Run(Run { set, min: 1.., .. })))
            if !program.sets[set as usize].has_longer_chars =>
        {
            Follow::Set(set)
        }
        Some(Inst::Backref(groups, Case::Exact))
            if let [group] = groups[..]
                && !after[..passed].iter().any(|inst| closes(inst, group)) =>
        {
            Follow::Group(group)
        }
        _ => Follow::Anything,
    }
}

/// Fills in `Site::live`. A state is remembered with its live groups only, so more states count as
/// one.
pub fn find_live_groups(program: &mut Program) {
    /// Deeply nested loops settle slowly. Past this many passes, every group counts as live.
    const MAX_PASSES: usize = 16;
    if !program.referenced.is_empty() && !(0..MAX_PASSES).any(|_| !spread_liveness(program)) {
        program.sites.iter_mut().for_each(|site| site.live = !0);
    }
}

/// One backward pass. Returns whether anything changed.
fn spread_liveness(program: &mut Program) -> bool {
    let sites = &mut program.sites;
    let referenced = &program.referenced;
    let index_of = |group: u32| referenced.binary_search(&group).ok();
    let text_bit = |group| index_of(group).map_or(0, |at| 1u128.unbounded_shl(2 * at as u32));
    let text_bits = |groups: &[u32]| groups.iter().fold(0, |bits, &group| bits | text_bit(group));
    let mut changed = false;
    for (at, inst) in program.insts.iter().enumerate().rev() {
        let live_at = |pc: u32| sites[pc as usize].live;
        let next = sites.get(at + 1).map_or(0, |site| site.live);
        let live = match *inst {
            Inst::Fail | Inst::Match => 0,
            Inst::Call { .. } | Inst::Return => !0,
            Inst::Jump(to) => live_at(to),
            Inst::Split(one, other) => live_at(one) | live_at(other),
            Inst::LeaveIfEmpty(_, to) | Inst::UnlessInCall(_, to) | Inst::Enter(Body::Test(to)) => {
                next | live_at(to)
            }
            Inst::UnlessSet(ref groups, to) => next | live_at(to) | text_bits(groups),
            Inst::Backref(ref groups, _) | Inst::EnterScan(ref groups, _) => {
                next | text_bits(groups)
            }
            Inst::Close(group) => next & !text_bit(group) | (next & text_bit(group)) << 1,
            Inst::Unset(first, end) => {
                (first..end).fold(next, |live, group| live & !text_bit(group))
            }
            Inst::Mark(reg) if (group_regs(1)..group_regs(program.group_count)).contains(&reg) => {
                next & !(text_bit(reg / 3 - 1) << 1)
            }
            _ => next,
        };
        changed |= std::mem::replace(&mut sites[at].live, live) != live;
    }
    changed
}
