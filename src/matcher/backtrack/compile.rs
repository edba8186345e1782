//! Turns trees into a backtracking program.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;
use std::sync::Arc;

use super::balanced::{Brackets, Recogniser};
use super::program::{
    Body, Follow, Greed, Inst, MATCH_END, MATCH_START, Pc, Program, ProgramKind, Reg,
    RegisterScope, RegisterUse, Run, Set, Site, group_regs,
};
use super::{analyse, choices};
use crate::bytes::{ByteSet, FastMap};
use crate::locale::Locale;
use crate::matcher::accelerators::Accelerator;
use crate::matcher::analysis::byte_sets;
use crate::matcher::setup::{MatchKind, Setup};
use crate::syntax::{CharSet, Conditional, Look, Node, Repeat, Test, UNBOUNDED, Verb};

/// What `(*ACCEPT)` must close on its way out.
#[derive(Clone, Copy)]
enum Open {
    Group(u32),
    Atomic,
}

/// A pattern, subroutine or look-around: as far as `(*ACCEPT)` and `(*THEN)` reach.
#[derive(Default)]
struct AcceptScope {
    open: Vec<Open>,
    accepts: Vec<Pc>,
    /// The number of the innermost alternation that has a `(*THEN)`, or 0.
    alternation: u32,
}

struct Compiler<'c> {
    program: Program,
    match_kind: MatchKind,
    locale: &'c Locale,
    keeps_all_groups: bool,
    set_indexes: FastMap<Arc<CharSet>, u32>,
    scope: Option<u32>,
    accept_scope: AcceptScope,
    alternations: u32,
    has_then: bool,
    /// The `Call` instructions of the current pattern that still lack an entry.
    calls: Vec<(Pc, u32)>,
    /// The bodies of its groups, if it calls any.
    bodies: BTreeMap<u32, &'c Node>,
    counts_brackets: bool,
    /// For `ProgramKind::PosixOrder`, the register that holds where the current node must end.
    end: Reg,
}

/// Compiles the patterns as alternatives, in order.
pub fn compile(patterns: &[Node], kind: ProgramKind, setup: &Setup) -> Program {
    let match_kind = setup.match_kind;
    let locale = setup.locale;
    // POSIX's groups are worked out after the match is found. Until then only those that the
    // patterns read are kept.
    let keeps_all_groups = setup.groups_wanted() > 0
        && (match_kind == MatchKind::LeftmostFirst
            || matches!(kind, ProgramKind::Parsing | ProgramKind::PosixOrder));
    let mut referenced = Vec::new();
    let mut group_count = 1;
    let mut has_then = false;
    let mut has_scans = false;
    for pattern in patterns {
        pattern.visit(&mut |node| match node {
            Node::Group(number, _) => group_count = group_count.max(number + 1),
            Node::Backref(numbers, _) => referenced.extend(numbers),
            Node::Conditional(conditional) if let Test::AnySet(numbers) = &conditional.test => {
                referenced.extend(numbers)
            }
            Node::Scan(numbers, _) => {
                has_scans = true;
                referenced.extend(numbers)
            }
            Node::Verb(Verb::Then) => has_then = true,
            _ => {}
        });
    }
    referenced.sort_unstable();
    referenced.dedup();
    let reg_count = group_regs(group_count);
    let program = Program {
        kind,
        referenced,
        has_scans,
        group_count,
        reg_count,
        ..Program::default()
    };
    let mut compiler = Compiler {
        program,
        match_kind,
        locale,
        keeps_all_groups,
        set_indexes: FastMap::default(),
        scope: None,
        accept_scope: AcceptScope::default(),
        alternations: 0,
        has_then,
        calls: Vec::new(),
        bodies: BTreeMap::new(),
        counts_brackets: !kind.is_memoized() && setup.tuning.uses(Accelerator::CountedBrackets),
        end: MATCH_END,
    };
    compiler.choice(patterns, Compiler::pattern);
    // No pattern at all matches nothing.
    compiler.push(Inst::Fail);
    let mut program = compiler.program;
    match kind {
        ProgramKind::Unmemoized | ProgramKind::Parsing => {
            analyse::refine_runs(&mut program, locale);
            if setup.tuning.uses(Accelerator::DecidedChoices) {
                program.leading_run = analyse::leading_run(&program);
                choices::decide_by_next_byte(&mut program);
            }
        }
        ProgramKind::Memoized | ProgramKind::PosixOrder => analyse::find_live_groups(&mut program),
    }
    program
}

impl<'c> Compiler<'c> {
    fn here(&self) -> Pc {
        self.program.insts.len() as Pc
    }

    fn push(&mut self, inst: Inst) -> Pc {
        self.program.insts.push(inst);
        self.program.sites.push(Site {
            scope: self.scope,
            ..Site::default()
        });
        self.here() - 1
    }

    /// Leaves room for an instruction whose target is not known yet.
    fn reserve(&mut self) -> Pc {
        self.push(Inst::Fail)
    }

    fn patch(&mut self, at: Pc, inst: Inst) {
        self.program.insts[at as usize] = inst;
    }

    fn jump_here(&mut self, jumps: Vec<Pc>) {
        for jump in jumps {
            self.patch(jump, Inst::Jump(self.here()));
        }
    }

    fn pattern(&mut self, pattern: &'c Node) {
        self.bodies.clear();
        if pattern.any(&|node| matches!(node, Node::Call(..))) {
            self.bodies = pattern.group_bodies();
        }
        self.in_accept_scope(pattern);
        let kind = self.program.kind;
        if matches!(kind, ProgramKind::Parsing | ProgramKind::PosixOrder) {
            self.push(Inst::Reach(MATCH_END));
        }
        self.push(Inst::Match);
        // A called group gets a copy of its own, since the original may be repeated or never
        // reached.
        let mut entries: FastMap<u32, Pc> = FastMap::default();
        while let Some((call, group)) = self.calls.pop() {
            let entry = *entries.entry(group).or_insert_with(|| {
                let entry = self.here();
                self.in_accept_scope(self.bodies[&group]);
                self.push(Inst::Return);
                entry
            });
            if let Inst::Call { entry: own, .. } = &mut self.program.insts[call as usize] {
                *own = entry;
            }
        }
    }

    fn in_accept_scope(&mut self, node: &Node) {
        let outer = std::mem::take(&mut self.accept_scope);
        self.emit(node);
        let inner = std::mem::replace(&mut self.accept_scope, outer);
        self.jump_here(inner.accepts);
    }

    /// Runs `emit` with a new register that bears on all that it emits.
    fn in_scope(&mut self, kind: RegisterUse, emit: impl FnOnce(&mut Self, Reg)) {
        let reg = self.program.reg_count;
        let parent = self.scope;
        self.program.reg_count += 1;
        self.scope = Some(self.program.scopes.len() as u32);
        let scope = RegisterScope { reg, kind, parent };
        self.program.scopes.push(scope);
        emit(self, reg);
        self.scope = parent;
    }

    fn emit(&mut self, node: &Node) {
        let inst = match node {
            Node::Empty => return,
            Node::Concat(items)
                if let [Node::Back { min, max }, rest @ ..] = &items[..]
                    && min != max =>
            {
                return self.look_back(*min..=*max, rest);
            }
            Node::Concat(_) if let Some(inst) = self.balanced(node) => inst,
            Node::Concat(items) => {
                return items.iter().for_each(|item| self.emit_longest_first(item));
            }
            Node::Alt(branches) => return self.alternation(node, branches),
            Node::Repeat(repeat) => return self.repeat(repeat),
            Node::Group(number, body) => return self.group(*number, body),
            Node::Conditional(conditional) => return self.conditional(conditional),
            Node::Look(look) if !look.is_atomic => {
                return self.between_marks(&look.body, Inst::Rewind);
            }
            Node::ScriptRun(body) => return self.between_marks(body, Inst::ScriptRun),
            Node::Look(look) => return self.look(look),
            Node::Atomic(body) => return self.atomic(body),
            Node::Verb(Verb::Accept) => return self.accept(),
            Node::Verb(verb) => Inst::Verb(*verb, self.accept_scope.alternation),
            Node::Char(c) => Inst::Char(*c),
            Node::Set(set) => Inst::Set(self.set(set)),
            Node::Assert(assertion) => Inst::Assert(*assertion),
            Node::Backref(numbers, case) => Inst::Backref(numbers.clone(), *case),
            Node::Back { min, .. } => Inst::Back(*min),
            Node::Scan(groups, body) => return self.scan(groups, body),
            Node::Keep => Inst::Mark(MATCH_START),
            Node::SearchStart => Inst::SearchStart,
            Node::MatchStart => Inst::MatchStart,
            Node::Byte => Inst::Byte,
            Node::Grapheme => Inst::Grapheme,
            Node::Call(group, returned) => {
                self.calls.push((self.here(), *group));
                Inst::Call {
                    group: *group,
                    entry: 0,
                    returned: returned.clone(),
                }
            }
        };
        self.push(inst);
    }

    /// One instruction for all of `node`, if that is nested brackets.
    fn balanced(&mut self, node: &Node) -> Option<Inst> {
        if !self.counts_brackets || self.bodies.is_empty() {
            return None;
        }
        let recogniser = Recogniser {
            bodies: &self.bodies,
            is_kept: &|group| self.is_kept(group),
            locale: self.locale,
        };
        let Brackets {
            open,
            close,
            filler,
        } = recogniser.brackets(node)?;
        let filler = self.set_of(filler)?;
        Some(Inst::Balanced {
            open,
            close,
            filler,
        })
    }

    /// For `ProgramKind::PosixOrder`, makes `node` try its ends from the furthest back, unless it
    /// does so by nature.
    fn emit_longest_first(&mut self, node: &Node) {
        if self.program.kind != ProgramKind::PosixOrder || node.is_flat() {
            return self.emit(node);
        }
        let limit = self.end;
        self.in_scope(RegisterUse::Position, |this, end| {
            this.push(Inst::Choose { end, limit });
            this.end = end;
            this.emit(node);
            this.push(Inst::Reach(end));
        });
        self.end = limit;
    }

    /// A branch of a look-behind whose length varies.
    fn look_back(&mut self, lengths: RangeInclusive<u32>, body: &[Node]) {
        /// Beyond this the steps back are a loop. The body then fails where they are too many.
        const MAX_WRITTEN_OUT: u32 = 255;
        let spread = lengths.end() - lengths.start();
        let is_kept = |node: &Node| matches!(node, Node::Group(number, _) if self.is_kept(*number));
        let is_loop = spread > MAX_WRITTEN_OUT;
        let further = Repeat {
            body: Node::back(1),
            min: 0,
            max: if is_loop { UNBOUNDED } else { spread },
            // PCRE2 tries the longest first, which only a group can show.
            greedy: body.iter().any(|item| item.any(&is_kept)),
        };
        self.in_scope(RegisterUse::Position, |this, origin| {
            this.push(Inst::Mark(origin));
            this.push(Inst::Back(*lengths.start()));
            this.repeat(&further);
            body.iter().for_each(|item| this.emit(item));
            this.push(Inst::Reach(origin));
        });
    }

    fn scan(&mut self, groups: &[u32], body: &Node) {
        self.in_scope(RegisterUse::Position, |this, origin| {
            this.in_scope(RegisterUse::Position, |this, old_end| {
                this.push(Inst::Mark(origin));
                this.push(Inst::EnterScan(groups.into(), old_end));
                this.in_accept_scope(body);
                this.push(Inst::LeaveScan(old_end));
                this.push(Inst::Rewind(origin));
            })
        });
    }

    /// Emits `body`, and then an instruction that is told where it began.
    fn between_marks(&mut self, body: &Node, last: fn(Reg) -> Inst) {
        self.in_scope(RegisterUse::Position, |this, reg| {
            this.push(Inst::Mark(reg));
            match last(reg) {
                Inst::Rewind(_) => this.in_accept_scope(body),
                _ => this.emit(body),
            }
            this.push(last(reg));
        });
    }

    fn set(&mut self, chars: &Arc<CharSet>) -> u32 {
        let known = self.set_indexes.entry(Arc::clone(chars));
        *known.or_insert_with(|| {
            let short_chars = byte_sets::one_byte_chars(chars, self.locale);
            let has_longer_chars = byte_sets::has_longer_chars(chars, self.locale);
            let bytes = short_chars.table();
            let lacking = Vec::from_iter((0..0x80).filter(|&byte| !bytes[usize::from(byte)]));
            let stop = |index: usize| lacking.get(index).copied().unwrap_or(0x80);
            self.program.sets.push(Set {
                bytes,
                stops: (lacking.len() <= 3).then(|| std::array::from_fn(stop)),
                chars: Arc::clone(chars),
                has_longer_chars,
                first_bytes: if has_longer_chars {
                    short_chars.union(ByteSet::HIGH)
                } else {
                    short_chars
                },
            });
            self.program.sets.len() as u32 - 1
        })
    }

    fn set_of(&mut self, node: &Node) -> Option<u32> {
        match node {
            Node::Char(c) => Some(self.set(&Arc::new(CharSet::of([(*c, *c)])))),
            Node::Set(set) => Some(self.set(set)),
            _ => None,
        }
    }

    fn choice<'n>(&mut self, branches: &'n [Node], mut emit: impl FnMut(&mut Self, &'n Node)) {
        let mut exits = Vec::new();
        for (index, branch) in branches.iter().enumerate() {
            let split = (index + 1 < branches.len()).then(|| self.reserve());
            emit(self, branch);
            if let Some(split) = split {
                exits.push(self.reserve());
                self.patch(split, Inst::Split(split + 1, self.here()));
            }
        }
        self.jump_here(exits);
    }

    fn alternation(&mut self, node: &Node, branches: &[Node]) {
        if !self.has_then || !node.any(&|node| *node == Node::Verb(Verb::Then)) {
            return self.choice(branches, Self::emit);
        }
        self.alternations += 1;
        let number = self.alternations;
        let outer = std::mem::replace(&mut self.accept_scope.alternation, number);
        self.choice(branches, |this, branch| {
            this.push(Inst::Branch(number));
            this.emit(branch);
        });
        self.accept_scope.alternation = outer;
    }

    fn is_kept(&self, group: u32) -> bool {
        group != 0
            && (self.keeps_all_groups || self.program.referenced.binary_search(&group).is_ok())
    }

    fn group(&mut self, number: u32, body: &Node) {
        if !self.is_kept(number) {
            return self.emit(body);
        }
        self.push(Inst::Mark(group_regs(number) + 2));
        self.accept_scope.open.push(Open::Group(number));
        self.emit(body);
        self.accept_scope.open.pop();
        self.push(Inst::Close(number));
    }

    fn accept(&mut self) {
        for open in self.accept_scope.open.clone().into_iter().rev() {
            self.push(match open {
                Open::Group(number) => Inst::Close(number),
                Open::Atomic => Inst::Leave,
            });
        }
        let jump = self.reserve();
        self.accept_scope.accepts.push(jump);
    }

    /// Emits a repeat of one character as one instruction, if this kind has them.
    fn try_run(&mut self, repeat: &Repeat, greed: Greed) -> bool {
        // A run that is taken up again would not know where the line ended then.
        if self.program.kind.is_memoized() || self.program.has_scans {
            return false;
        }
        let Some(set) = self.set_of(&repeat.body) else {
            return false;
        };
        self.push(Inst::Run(Run {
            set,
            min: repeat.min,
            max: repeat.max,
            greed,
            follow: Follow::Anything,
        }));
        true
    }

    fn repeat(&mut self, repeat: &Repeat) {
        let body = &repeat.body;
        let min = repeat.min;
        let max = repeat.max;
        let greedy = repeat.greedy;
        let greed = if greedy { Greed::Greedy } else { Greed::Lazy };
        if self.try_run(repeat, greed) {
            return;
        }
        let is_in_posix_order = self.program.kind == ProgramKind::PosixOrder && !body.is_one_char();
        let may_be_empty = body.may_be_empty();
        let stale = self.groups_inside(body);
        let copies = if max == UNBOUNDED { min.max(1) } else { max };
        let mut splits = Vec::new();
        let mut stops = Vec::new();
        let mut empty_checks = Vec::new();
        // Once the text is used up, POSIX prefers stopping to an empty pass.
        let mut prefer_stopping = |this: &mut Self| {
            if is_in_posix_order {
                this.push(Inst::Split(this.here() + 1, this.here() + 3));
                this.push(Inst::Reach(this.end));
                stops.push(this.reserve());
            }
        };
        for copy in 0..copies {
            if copy >= min {
                if copy > 0 {
                    prefer_stopping(self);
                }
                splits.push((self.reserve(), self.here()));
            }
            let start = self.here();
            let loops = max == UNBOUNDED && copy + 1 == copies;
            stale
                .iter()
                .for_each(|&(first, end)| _ = self.push(Inst::Unset(first, end)));
            if loops && may_be_empty {
                self.in_scope(RegisterUse::Loop, |this, reg| {
                    this.push(Inst::Mark(reg));
                    this.emit_longest_first(body);
                    empty_checks.push((this.reserve(), reg));
                });
            } else {
                self.emit_longest_first(body);
            }
            if loops {
                prefer_stopping(self);
                splits.push((self.reserve(), start));
            }
        }
        empty_checks
            .into_iter()
            .for_each(|(check, reg)| self.patch(check, Inst::LeaveIfEmpty(reg, self.here())));
        let exit = self.here();
        for (split, again) in splits {
            let (first, second) = if greedy { (again, exit) } else { (exit, again) };
            let choice = Inst::Split(first, second);
            self.patch(split, choice);
        }
        self.jump_here(stops);
    }

    /// The captured groups that POSIX unsets at the start of each pass over `body`.
    fn groups_inside(&self, body: &Node) -> Option<(u32, u32)> {
        let mut range = None;
        if self.match_kind == MatchKind::LeftmostLongest {
            // The group that is the whole body is set anew by each pass anyway.
            let inside = match body {
                Node::Group(_, inside) => inside,
                _ => body,
            };
            inside.visit(&mut |node| match *node {
                Node::Group(number, _) if self.is_kept(number) => {
                    range.get_or_insert((number, 0)).1 = number + 1
                }
                _ => {}
            });
        }
        range
    }

    fn atomic(&mut self, body: &Node) {
        if matches!(body, Node::Repeat(repeat) if repeat.greedy && self.try_run(repeat, Greed::Possessive))
        {
            return;
        }
        let enter = self.push(Inst::Enter(Body::Atomic));
        self.accept_scope.open.push(Open::Atomic);
        self.emit(body);
        self.accept_scope.open.pop();
        self.end_body(enter, body, Inst::Leave);
    }

    fn end_body(&mut self, enter: Pc, body: &Node, inst: Inst) {
        let end = self.push(inst);
        let has_effects = body.any(&|node| match *node {
            Node::Group(number, _) => self.is_kept(number),
            Node::Keep | Node::Call(..) | Node::Verb(_) | Node::MatchStart => true,
            _ => false,
        });
        // Sites in inner bodies have their own end already, or have effects that this body shares.
        let sites = &mut self.program.sites[enter as usize..end as usize];
        for site in sites.iter_mut().filter(|_| !has_effects) {
            site.body_end.get_or_insert(end);
        }
    }

    fn look(&mut self, look: &Look) {
        let behind = look.behind;
        let negated = look.negated;
        if let [Node::Back { .. }, only] | [only] = look.body.items()
            && let Some(set) = self.set_of(only)
        {
            self.push(Inst::Peek {
                set,
                behind,
                negated,
            });
            return;
        }
        let enter = self.push(Inst::Enter(Body::Look));
        self.in_accept_scope(&look.body);
        let last = if negated { Inst::Refute } else { Inst::Leave };
        self.end_body(enter, &look.body, last);
        if look.negated {
            self.patch(enter, Inst::Enter(Body::Test(self.here())));
        }
    }

    fn conditional(&mut self, Conditional { test, yes, no }: &Conditional) {
        let start = self.reserve();
        let mut if_true = yes;
        let mut if_false = no;
        if let Test::Look(look) = test {
            self.in_accept_scope(&look.body);
            self.end_body(start, &look.body, Inst::Leave);
            if look.negated {
                if_true = no;
                if_false = yes;
            }
        }
        self.emit(if_true);
        let exit = self.reserve();
        let otherwise = self.here();
        let check = match test {
            Test::AnySet(numbers) => Inst::UnlessSet(numbers.clone(), otherwise),
            Test::InCall(group) => Inst::UnlessInCall(*group, otherwise),
            Test::Look(_) => Inst::Enter(Body::Test(otherwise)),
        };
        self.patch(start, check);
        self.emit(if_false);
        self.jump_here(vec![exit]);
    }
}
