//! Excerpt: picks what the sink will need of a block, and copies it if the block is mapped.

use super::findings::Findings;
use super::functions;
use crate::bytes::LineCounts;
use crate::input::Block;
use crate::matcher::Question;
use crate::search::plan::InputPlan;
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
    let own = &block.text()[..block.len() - usize::from(block.lacks_terminator)];
    let last_end = settings.crlf.then(|| memchr::memrchr(terminator, own));
    findings.last_end_is_crlf = last_end.flatten().map(|end| own[..end].ends_with(b"\r"));
    let failed_at = findings.failure.map(|failure| failure.at);
    let shows_binary = needs.binary_text && plan.binary.searches_binary();
    let hidden_from = findings.binary_from.filter(|_| !shows_binary);
    let end = hidden_from.into_iter().chain(failed_at).min();
    let whole = if shows_binary { searched } else { block.text() };
    let text = &whole[..end.unwrap_or(block.len())];
    findings.lacks_context =
        plan.rereads_context && findings.selected.runs.is_empty() && end.is_none();
    let shows_all_selected = settings.context == Context::None
        && !settings.limit.may_cut_output()
        && !settings.output.marks_passages()
        && settings
            .regions
            .as_ref()
            .is_none_or(|rules| rules.header.is_none())
        && plan.language.is_none();
    // Matches would not be where they were found.
    let joins_lines = plan.joins_lines && settings.query.question == Question::Lines;
    if shows_all_selected && joins_lines && findings.selected.runs.len() > 1 {
        return excerpts.join_lines(text, &findings.selected.runs);
    }
    if shows_all_selected && needs.only_matches && settings.polarity.selects_matches() {
        excerpts.pick_matches(&findings.matches, text.len());
    } else if let Some(language) = plan.language {
        // The input is one block, so this is where `-m` runs out.
        let has_run_out =
            plan.quota.is_exact && findings.line_ends.len() as u64 >= plan.quota.lines;
        let last_end = findings.line_ends.last().copied().unwrap_or(0);
        let counted_end = if has_run_out { last_end } else { text.len() };
        let selected = &findings.selected;
        functions::pick(settings, language, text, selected, counted_end, excerpts);
    } else {
        let mut context = settings.context;
        if let (Context::Around { before, .. }, true) = (&mut context, findings.lacks_context) {
            *before = 0;
        }
        let runs = &findings.selected.runs;
        let record_ends = findings.record_ends.as_deref();
        excerpts.pick_lines(text, runs, record_ends, context, terminator);
    }
    if needs.line_numbers {
        excerpts.number(text, line_counts, terminator);
    }
    if block.is_volatile() || shows_binary && findings.binary_from.is_some() {
        excerpts.copy_from(text);
    }
}
