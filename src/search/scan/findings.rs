//! What a scan leaves for the report.

use super::excerpts::Excerpts;
use crate::bytes::Span;
use crate::input::Block;
use crate::matcher::{Failure, Lines, Matches};
use crate::query::{Condition, Naming};
use crate::search::hints::HintEvidence;
use crate::search::regions::Reading;
use crate::time::Moment;

/// A block, and what was found in it.
#[derive(Default)]
pub struct Scanned {
    pub block: Block,
    pub findings: Findings,
}

/// Under `--stop-on-nonmatch`, the lines at which the input may end.
pub struct Gaps {
    /// Where the first line ends, or 0 if it is selected.
    pub leading: usize,
    /// The line after the first selected ones, and their number. It is empty at the end.
    pub after_first: Span,
    pub lines_before: usize,
}

/// What a block shows about the stamps of its input. The later of two outweighs the other.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Stamps {
    #[default]
    Unknown,
    /// A line would be selected, but the block has no stamp.
    Missed,
    Seen,
}

/// The report reads nothing else of a mapped block, whose text may change at any moment.
#[derive(Default)]
pub struct Findings {
    pub selected: Lines,
    /// Under `-m`, where each of the first selected lines ends.
    pub line_ends: Vec<usize>,
    /// Where the selected records end, and the others too if they matter. `selected` then counts records.
    pub record_ends: Option<Vec<usize>>,
    pub naming: Naming,
    pub first_gap: Option<Gaps>,
    pub matches: Matches,
    pub excerpts: Excerpts,
    /// The excerpts lack the lines that could be context before a later block.
    pub lacks_context: bool,
    /// Under `--crlf`, how the last line ends that has an end of its own.
    pub last_end_is_crlf: Option<bool>,
    /// How many lines the block has, if they are counted.
    pub line_count: usize,
    /// The start of the first passage that is binary by itself.
    pub binary_from: Option<usize>,
    /// The NUL that makes it so, in the input.
    pub first_nul: Option<u64>,
    /// Nothing from this line on was searched.
    pub failure: Option<Failure>,
    pub lines_before_failure: usize,
    pub hint_evidence: HintEvidence,
    /// Under `--scope=file`, what the block shows about each condition.
    pub conditions: Vec<Condition>,
    pub reading: Reading,
    pub stamps: Stamps,
    /// Where each selected line or record starts, and its time, if that is needed.
    pub times: Vec<(usize, Option<Moment>)>,
    /// The block's share of the header, and where that starts.
    pub header: Vec<u8>,
    pub header_start: usize,
    pub lines_before_header: usize,
}
