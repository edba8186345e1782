//! Classify: which lines of a block are binary, and what is searched of those.

use memchr::memchr;

use crate::input::Block;
use crate::search::input::plan::InputPlan;
use crate::search::run::Run;
use crate::search::settings::Binary;

/// Whether the block is worth searching as text before it is classified.
pub fn seems_text(run: &Run, plan: &InputPlan, text: &[u8]) -> bool {
    plan.first_nul.is_none() && text.last().is_none_or(|&last| last == run.ends.terminator)
}

/// The first NUL that makes lines binary, or 0 if all are.
pub fn classify(run: &Run, plan: &InputPlan, block: &Block) -> Option<usize> {
    if plan.first_nul.is_some() {
        return Some(0);
    }
    if run.settings.binary == Binary::Text {
        return None;
    }
    let unknown = &block.text()[..block.len() - block.clean_tail];
    let clean_head = plan
        .head_len
        .saturating_sub(block.offset)
        .min(unknown.len() as u64) as usize;
    Some(clean_head + memchr(0, &unknown[clean_head..])?)
}

/// What is searched of a block that is binary from the line at `binary_from` on.
pub fn binary_text<'t>(
    run: &Run,
    text: &'t [u8],
    binary_from: usize,
    copy: &'t mut Vec<u8>,
) -> &'t [u8] {
    if run.settings.binary == Binary::Skip {
        return &text[..binary_from];
    }
    if !run.ends.nul {
        return text;
    }
    let terminator = run.ends.terminator;
    copy.clear();
    // With `move` no store can change `terminator`, so the loop is vectorised.
    copy.extend(
        text.iter()
            .map(move |&byte| if byte == 0 { terminator } else { byte }),
    );
    copy
}
