//! Classify: which lines of a block are binary, and what is searched of those.

use crate::bytes::{far, line_start};
use crate::input::Block;
use crate::search::input::plan::InputPlan;
use crate::search::run::Run;
use crate::search::settings::Binary;

/// Whether the block is worth searching as text before it is classified.
pub fn seems_text(run: &Run, plan: &InputPlan, text: &[u8]) -> bool {
    plan.first_nul.is_none() && text.last().is_none_or(|&last| last == run.ends.terminator)
}

/// The first line that is binary, and the offset in the input of the NUL that makes it so. `selected`
/// says whether the line of a NUL is.
pub fn classify(
    run: &Run,
    plan: &InputPlan,
    block: &Block,
    selected: impl Fn(usize) -> bool,
) -> Option<(usize, u64)> {
    if let Some(nul) = plan.first_nul {
        let text_len = plan.text_len.saturating_sub(block.offset) as usize;
        return (text_len < block.len() || text_len == 0).then_some((text_len, nul));
    }
    if run.settings.binary == Binary::Text {
        return None;
    }
    let unknown = &block.text()[..block.len() - block.clean_tail];
    let clean_head = plan.head_len.saturating_sub(block.offset);
    let clean_head = clean_head.min(unknown.len() as u64) as usize;
    let next_nul = |from: usize| far::memchr(0, &unknown[from..]).map(|len| from + len);
    let mut nuls = std::iter::successors(next_nul(clean_head), |nul| next_nul(nul + 1));
    let nul = nuls.find(|&at| !plan.nul_rule.must_be_selected || selected(at))?;
    let start = line_start(unknown, nul, run.ends.terminator);
    Some((start, block.offset + nul as u64))
}

/// What is searched of a block that is binary from the line at `binary_from` on.
pub fn binary_text<'t>(
    run: &Run,
    plan: &InputPlan,
    text: &'t [u8],
    binary_from: usize,
    copy: &'t mut Vec<u8>,
) -> &'t [u8] {
    if plan.nul_rule.ends_search {
        return &text[..binary_from];
    }
    if !plan.nul_rule.ends_line {
        return text;
    }
    let terminator = run.ends.terminator;
    copy.clear();
    // With `move` no store can change `terminator`, so the loop is vectorised.
    let end_line = move |&byte: &u8| if byte == 0 { terminator } else { byte };
    copy.extend(text.iter().map(end_line));
    copy
}
