//! Excerpt: picks what the sink will need of a block, and copies it if the block is mapped.

use super::findings::Findings;
use super::functions;
use crate::bytes::LineCounts;
use crate::input::Block;
use crate::search::input::plan::InputPlan;
use crate::search::run::Run;
use crate::search::settings::Context;

pub fn excerpt(
    run: &Run,
    plan: &InputPlan,
    block: &Block,
    searched: &[u8],
    line_counts: &LineCounts,
    findings: &mut Findings,
) {
    let settings = run.settings;
    let needs = run.needs;
    let terminator = run.ends.terminator;
    let excerpts = &mut findings.excerpts;
    excerpts.clear();
    if !needs.text {
        return;
    }
    findings.last_end_is_crlf = settings
        .crlf
        .then(|| {
            let own = &block.text()[..block.len() - usize::from(block.lacks_terminator)];
            Some(own[..memchr::memrchr(terminator, own)?].ends_with(b"\r"))
        })
        .flatten();
    let failed_at = findings.failure.map(|failure| failure.at);
    let shows_binary = needs.binary_text && !plan.nul_rule.ends_search;
    let end = [findings.binary_from.filter(|_| !shows_binary), failed_at]
        .into_iter()
        .flatten()
        .min();
    let whole = if shows_binary { searched } else { block.text() };
    let text = &whole[..end.unwrap_or(block.len())];
    findings.lacks_context =
        plan.rereads_context && findings.selected.runs.is_empty() && end.is_none();
    let shows_all_selected = settings.context == Context::None
        && settings.max_count.is_none()
        && !settings.limits.stops_at_gap
        && plan.language.is_none();
    if shows_all_selected && plan.joins_lines && findings.selected.runs.len() > 1 {
        return excerpts.join_lines(text, &findings.selected.runs);
    }
    if shows_all_selected && needs.only_matches && !settings.is_inverted {
        excerpts.pick_matches(&findings.matches, text.len());
    } else if let Some(language) = plan.language {
        // The input is one block, so this is where `-m` runs out.
        let has_run_out = plan.is_limited && findings.line_ends.len() as u64 >= plan.lines_wanted;
        let counted_end = if has_run_out {
            findings.line_ends.last().copied().unwrap_or(0)
        } else {
            text.len()
        };
        functions::pick(
            settings,
            language,
            text,
            &findings.selected,
            counted_end,
            excerpts,
        );
    } else {
        let context = match settings.context {
            Context::Around { after, .. } if findings.lacks_context => {
                Context::Around { before: 0, after }
            }
            context => context,
        };
        excerpts.pick_lines(
            text,
            &findings.selected.runs,
            findings.record_ends.as_deref(),
            context,
            terminator,
        );
    }
    if needs.line_numbers {
        excerpts.number(text, line_counts, terminator);
    }
    if block.is_volatile() || shows_binary && findings.binary_from.is_some() {
        excerpts.copy_from(text);
    }
}
