//! Divides a block into text and binary lines, and says what is searched of the binary ones.

use super::policy::BinaryPolicy;
use crate::bytes::{far, line_start};
use crate::input::{Block, Form, Head, LineEnds};

/// ripgrep reads this many bytes by themselves, to look for a byte-order mark. A line that ends in
/// them is text, whatever follows.
const FIRST_BYTES: usize = 3;

/// The facts about an input that decide what a NUL does in it.
#[derive(Clone, Copy)]
pub struct InputKind<'k> {
    pub is_operand: bool,
    /// The input is read straight from a file with a name.
    pub is_named_file: bool,
    pub form: &'k Form,
    pub has_matches_across_lines: bool,
}

/// What a NUL does in one input.
#[derive(Clone, Copy)]
pub struct BinaryPlan {
    pub(super) policy: BinaryPolicy,
    terminator: u8,
    /// The first NUL of the head, which makes all of the input binary but `text_len` bytes.
    head_nul: Option<u64>,
    text_len: u64,
    head_len: u64,
    /// Nothing is searched from the line of the first NUL on.
    pub(super) ends_search: bool,
    ends_line: bool,
    /// A NUL beyond the head counts only in a selected line.
    must_be_selected: bool,
}

/// Where a block turns binary.
#[derive(Clone, Copy)]
pub struct BinaryStart {
    /// The start of the first binary line, in the block.
    pub line_start: usize,
    /// The NUL that makes it binary, in the input.
    pub nul: u64,
}

impl BinaryPlan {
    /// The part of an input's first block in which a NUL makes the whole input binary.
    pub fn head(policy: BinaryPolicy, first_block: &[u8]) -> Head<'_> {
        match policy {
            BinaryPolicy::Text => Head(&[]),
            _ => Head(&first_block[..first_block.len().min(policy.head_len())]),
        }
    }

    /// `head_nul` is the first NUL in `head`.
    pub fn new(
        policy: BinaryPolicy,
        ends: LineEnds,
        input: InputKind,
        head: Head,
        head_nul: Option<usize>,
    ) -> Self {
        let usual = Self {
            policy,
            terminator: ends.terminator,
            head_nul: head_nul.map(|at| at as u64),
            text_len: 0,
            head_len: head.0.len() as u64,
            ends_search: policy.skips_binary(),
            ends_line: ends.nul,
            must_be_selected: false,
        };
        let BinaryPolicy::Notice {
            skips_found_files,
            is_lenient_with_files,
        } = policy
        else {
            return usual;
        };
        let is_rewritten = input.form.is_rewritten;
        let is_lenient = input.has_matches_across_lines
            || (is_lenient_with_files && input.is_named_file && !is_rewritten);
        let first_bytes = match head_nul {
            Some(FIRST_BYTES..) if !is_lenient && !is_rewritten => &head.0[..FIRST_BYTES],
            _ => &[],
        };
        Self {
            text_len: line_start(first_bytes, first_bytes.len(), b'\n') as u64,
            ends_search: skips_found_files && !input.is_operand,
            ends_line: !is_lenient,
            must_be_selected: is_lenient,
            ..usual
        }
    }

    pub fn has_nul_in_head(&self) -> bool {
        self.head_nul.is_some()
    }

    /// The NUL that makes every line of the input binary, if there is one.
    pub fn nul_of_whole(&self) -> Option<u64> {
        self.head_nul.filter(|_| self.text_len == 0)
    }

    /// Whether the first selected line ends the search of the input, for a sink that shows only
    /// lines of text. With `-m`, grep goes on to the last line that counts, to leave standard input
    /// there.
    pub fn is_settled_by_one_line(&self, has_limit: bool) -> bool {
        self.nul_of_whole().is_some() && (self.policy.reports_first_nul() || !has_limit)
    }

    /// Whether binary lines are searched, and so could be shown.
    pub fn searches_binary(&self) -> bool {
        !self.ends_search
    }

    /// Whether a block is worth searching as text before it is classified.
    pub fn seems_text(&self, text: &[u8]) -> bool {
        self.head_nul.is_none() && text.last().is_none_or(|&last| last == self.terminator)
    }

    /// `None` for a block of text. `is_selected` says whether the line at an offset is selected.
    pub fn classify(
        &self,
        block: &Block,
        is_selected: impl Fn(usize) -> bool,
    ) -> Option<BinaryStart> {
        if let Some(nul) = self.head_nul {
            let line_start = self.text_len.saturating_sub(block.offset) as usize;
            return (line_start < block.len() || line_start == 0)
                .then_some(BinaryStart { line_start, nul });
        }
        if self.policy == BinaryPolicy::Text {
            return None;
        }
        let unknown = &block.text()[..block.len() - block.clean_tail];
        let clean_head = self.head_len.saturating_sub(block.offset);
        let clean_head = clean_head.min(unknown.len() as u64) as usize;
        let next_nul = |from: usize| far::memchr(0, &unknown[from..]).map(|len| from + len);
        let mut nuls = std::iter::successors(next_nul(clean_head), |nul| next_nul(nul + 1));
        let nul = nuls.find(|&at| !self.must_be_selected || is_selected(at))?;
        Some(BinaryStart {
            line_start: line_start(unknown, nul, self.terminator),
            nul: block.offset + nul as u64,
        })
    }

    /// What is searched of a block that turns binary at `start`. It may be put together in `copy`.
    pub fn searched_text<'t>(
        &self,
        text: &'t [u8],
        start: BinaryStart,
        copy: &'t mut Vec<u8>,
    ) -> &'t [u8] {
        if self.ends_search {
            return &text[..start.line_start];
        }
        if !self.ends_line {
            return text;
        }
        let terminator = self.terminator;
        copy.clear();
        // With `move` no store can change `terminator`, so the loop is vectorised.
        let end_line = move |&byte: &u8| if byte == 0 { terminator } else { byte };
        copy.extend(text.iter().map(end_line));
        copy
    }
}
