//! The backtracker's instructions.

use std::sync::Arc;

use crate::bytes::ByteSet;
use crate::locale::{Case, Char};
use crate::syntax::{Assertion, CharSet, Verb};

/// An index into `Program::insts`.
pub type Pc = u32;
/// An index into the machine's registers.
pub type Reg = u32;

/// The values of all registers.
pub type Regs = [usize];
/// The value of a register that has none.
pub const UNSET: usize = usize::MAX;

/// Where the match is reported from.
pub const MATCH_START: Reg = 0;
/// The innermost subroutine call.
pub const CALL: Reg = 1;
/// Where the match must end, when a known one is parsed.
pub const MATCH_END: Reg = 2;

/// The register for a call's number among equal calls, where states are remembered.
pub const CALL_KEY: Reg = 3;
/// Where the line ends for `(*scs:...)`.
pub const LINE_END: Reg = 4;

/// A group has three registers from here: its start, its end, and the start of the pass in
/// progress. Group 0 is never kept, which leaves room for the two above.
pub const fn group_regs(number: u32) -> Reg {
    3 + 3 * number
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum ProgramKind {
    /// Runs of one character are single instructions, and nothing is remembered.
    #[default]
    Unmemoized,
    /// Every choice is a `Split`, whose failures are remembered.
    Memoized,
    /// Like `Memoized`, but tries the parses of a known match in POSIX's order of preference.
    PosixOrder,
    /// Like `Unmemoized`, but for any parse of a known match.
    Parsing,
}

impl ProgramKind {
    #[inline(always)]
    pub fn is_memoized(self) -> bool {
        matches!(self, Self::Memoized | Self::PosixOrder)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Greed {
    Greedy,
    Lazy,
    Possessive,
}

/// What must come just after a run, so that it need not stop anywhere else.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Follow {
    Anything,
    Byte(u8),
    /// A byte of this set.
    Set(u32),
    /// The text of this group.
    Group(u32),
}

/// What kind of body an `Enter` begins. None is backtracked into once it has matched.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Body {
    Atomic,
    /// A positive look-around.
    Look,
    /// A negative look-around or a condition, which goes on here if the body fails.
    Test(Pc),
}

/// A repeat of one character.
#[derive(Clone, Copy, Debug)]
pub struct Run {
    pub set: u32,
    pub min: u32,
    pub max: u32,
    pub greed: Greed,
    pub follow: Follow,
}

/// Two ways to go on, in order, and the bytes before which each is worth trying.
#[derive(Clone, Debug)]
pub struct Choice {
    pub first: Pc,
    pub second: Pc,
    pub first_bytes: ByteSet,
    pub second_bytes: ByteSet,
}

#[derive(Clone, Debug)]
pub enum Inst {
    Char(Char),
    Set(u32),
    Run(Run),
    /// A pair of brackets, around any mix of such pairs and characters of this set.
    Balanced {
        open: u8,
        close: u8,
        filler: u32,
    },
    /// Look-around whose body is one character of this set.
    Peek {
        set: u32,
        behind: bool,
        negated: bool,
    },
    Assert(Assertion),
    /// Tries the first, then the second.
    Split(Pc, Pc),
    /// The same, but only as far as the next byte allows.
    Decide(Box<Choice>),
    Jump(Pc),
    /// Notes the position in a register.
    Mark(Reg),
    /// Leaves a loop whose pass, begun at the marked position, was empty.
    LeaveIfEmpty(Reg, Pc),
    /// Ends a pass of this group.
    Close(u32),
    /// Unsets the groups from the first up to the second.
    Unset(u32, u32),
    Backref(Box<[u32]>, Case),
    /// Jumps unless one of these groups is set.
    UnlessSet(Box<[u32]>, Pc),
    /// Jumps unless the innermost call is to this group, or to any.
    UnlessInCall(Option<u32>, Pc),
    Enter(Body),
    /// Ends the innermost body, and drops its choices.
    Leave,
    /// Ends the body of a negative look-around, which thereby fails.
    Refute,
    Back(u32),
    Call {
        group: u32,
        entry: Pc,
        /// The groups that keep what it captures.
        returned: Box<[u32]>,
    },
    Return,
    SearchStart,
    MatchStart,
    Byte,
    Grapheme,
    /// Goes to the start of the first of these groups that is set, and ends the line with it. The old
    /// end goes to the register.
    EnterScan(Box<[u32]>, Reg),
    /// Ends the line where the register says.
    LeaveScan(Reg),
    /// Goes back to the position in the register.
    Rewind(Reg),
    /// Requires the text since the position in the register to be of one script.
    ScriptRun(Reg),
    /// Acts when backtracked into. `Then` goes back to the `Branch` with this number.
    Verb(Verb, u32),
    Branch(u32),
    /// Sets `end` to each offset from `limit` down to here, in turn.
    Choose {
        end: Reg,
        limit: Reg,
    },
    /// Requires the position to be the one in the register.
    Reach(Reg),
    Fail,
    Match,
}

pub struct Set {
    /// Only for bytes that are whole characters.
    pub bytes: [bool; 256],
    pub chars: Arc<CharSet>,
    pub has_longer_chars: bool,
    /// At least the bytes that its characters start with.
    pub first_bytes: ByteSet,
    /// The ASCII characters that it lacks, if they are few, filled up with 0x80.
    pub stops: Option<[u8; 3]>,
}

/// A loop or a noted position whose register bears on the instructions inside it.
#[derive(Clone, Copy)]
pub struct RegisterScope {
    pub reg: Reg,
    pub kind: RegisterUse,
    pub parent: Option<u32>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum RegisterUse {
    /// The register matters only in whether its pass is still empty.
    Loop,
    /// The register's position matters.
    Position,
}

/// What, besides the position, decides how the search goes on from an instruction.
#[derive(Clone, Copy, Default)]
pub struct Site {
    pub scope: Option<u32>,
    /// Two bits for each of the first 64 of `Program::referenced`: its text and its pass in
    /// progress are still read.
    pub live: u128,
    /// The end of the enclosing body, if reaching it has no effect but to move.
    pub body_end: Option<Pc>,
}

#[derive(Default)]
pub struct Program {
    pub kind: ProgramKind,
    pub insts: Vec<Inst>,
    /// One for each instruction.
    pub sites: Vec<Site>,
    pub scopes: Vec<RegisterScope>,
    pub sets: Vec<Set>,
    /// The groups that back-references and conditions read, sorted.
    pub referenced: Vec<u32>,
    pub has_scans: bool,
    /// If an attempt fails, so do those that start inside the run of this set that it began with.
    pub leading_run: Option<u32>,
    pub group_count: u32,
    pub reg_count: u32,
}
