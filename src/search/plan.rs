//! How one input is read and scanned. It is decided from the input's head, and never changes.

use super::binary::{BinaryPlan, InputKind};
use super::limit::Quota;
use super::run::Run;
use super::threads::shared_block_size;
use crate::cancel;
use crate::input::{Block, Form, Framing};
use crate::matcher::Haystack;
use crate::outline::Language;
use crate::output::{Format, OpenFile, Writer};
use crate::query::Query;

/// What is known about an input before it is read.
#[derive(Clone, Copy, Default)]
pub struct Input<'i> {
    pub name: &'i [u8],
    pub shows_name: bool,
    pub is_operand: bool,
    /// The input is what `--pre` prints.
    pub is_filtered: bool,
    /// Reading it is decoding, which is work for a thread.
    pub is_unpacked: bool,
    /// Another process may read on from where `-m` stops, so that place must be found.
    pub is_read_on: bool,
    /// The input is just the file that its name leads to.
    pub is_named_file: bool,
    /// The named file, if the sink may need its status.
    pub file: Option<OpenFile<'i>>,
    /// When the file was last written, if a stamp without a year may need that.
    pub modified: Option<std::time::SystemTime>,
}

impl Input<'_> {
    /// Lets out what has been found, since the wait may be long. Returns whether to wait.
    pub fn before_wait(&self, writer: &mut Writer) -> bool {
        // Filters would not run side by side if each thread awaited its turn.
        if self.is_filtered {
            writer.flush_if_in_turn()
        } else {
            writer.flush()
        }
        !cancel::is_requested()
    }
}

/// With more threads than this in a tree, large files are read and not mapped. Each mapping keeps some
/// megabytes resident, and giving those back interrupts every core.
const MAX_MAPPING_THREADS: usize = 4;

/// How to cut an input that has this size, if it has one.
pub fn framing(run: &Run, name: &[u8], size: Option<u64>, has_peers: bool) -> Framing {
    let pacing = &run.settings.pacing;
    let is_large = size.is_some_and(|size| size >= pacing.least_mapped);
    let rules = run.settings.regions.as_ref();
    let reads_code = rules.is_some_and(|rules| rules.within.is_some());
    let is_whole = run.summary.crosses_lines && !run.has_records()
        || run.settings.functions.is_some()
        || reads_code && Language::named(name).is_some();
    // Under `-z` a lost page would pass for lines. Across lines, a group may be anywhere in the
    // text, and not only in what the scan copies out.
    let has_far_groups = run.summary.crosses_lines && run.needs.groups > 0;
    let is_crowded = has_peers && run.threads() > MAX_MAPPING_THREADS;
    let may_map = run.ends.terminator != 0 && !has_far_groups && (is_whole || !is_crowded);
    let threads = if is_large { run.input_threads() } else { 1 };
    Framing {
        ends: run.ends,
        head_len: run.settings.binary.head_len(),
        block_size: shared_block_size(
            pacing.block_size,
            if has_peers {
                run.threads().max(threads)
            } else {
                threads
            },
        ),
        least_mapped: if may_map {
            pacing.least_mapped
        } else {
            u64::MAX
        },
        skips_holes: false,
        is_whole,
        is_whole_if_script: reads_code,
        regroups_files: run.cuts_between_matches(),
        has_helper: threads > 1,
    }
}

#[derive(Clone, Copy)]
pub struct InputPlan {
    pub binary: BinaryPlan,
    pub quota: Quota,
    /// The head has an escape byte.
    pub has_escape: bool,
    pub is_decoded: bool,
    pub bom_len: usize,
    /// The input is known to have failed `--scope=file`, so no line of it matches.
    pub has_failed: bool,
    /// The sink only copies lines out, so it may get many at once.
    pub joins_lines: bool,
    /// Context before a selected line is read again from the source, and not kept.
    pub rereads_context: bool,
    /// The input's language, if functions are sought.
    pub language: Option<&'static Language>,
}

/// What the source and the sink allow.
pub struct Abilities {
    pub has_random_access: bool,
    pub only_copies_lines: bool,
}

impl InputPlan {
    pub fn new(
        run: &Run,
        input: &Input,
        form: &Form,
        first_block: &[u8],
        abilities: Abilities,
    ) -> Self {
        let settings = run.settings;
        let head = BinaryPlan::head(settings.binary, first_block);
        let (head_nul, has_escape) = head.survey();
        let kind = InputKind {
            is_operand: input.is_operand,
            is_named_file: input.is_named_file,
            form,
            has_matches_across_lines: run.summary.crosses_lines,
        };
        let binary = BinaryPlan::new(settings.binary, run.ends, kind, head, head_nul);
        Self {
            binary,
            quota: quota(run, input, &binary),
            has_escape,
            is_decoded: form.decoded_from.is_some(),
            bom_len: form.bom_len,
            has_failed: false,
            joins_lines: abilities.only_copies_lines,
            rereads_context: abilities.has_random_access && has_far_context(run),
            language: settings
                .functions
                .map(|_| Language::of(input.name, first_block)),
        }
    }

    /// The patterns for the text of this input.
    pub fn query<'r>(&self, run: &Run<'r>) -> &'r Query<'r> {
        match self.is_decoded.then(|| run.queries.for_decoded()) {
            Some(Ok(Some(query))) => query,
            _ => run.queries.native(),
        }
    }

    /// How the matcher is to read `text`, which is all or the start of `block`.
    pub fn haystack<'t>(&self, run: &Run, block: &Block, text: &'t [u8]) -> Haystack<'t> {
        let bom_len = if block.offset == 0 { self.bom_len } else { 0 };
        Haystack {
            bytes: text,
            bom_len: bom_len.min(text.len()),
            crlf: run.settings.crlf,
            lacks_terminator: block.lacks_terminator,
            regions: None,
        }
    }
}

fn quota(run: &Run, input: &Input, binary: &BinaryPlan) -> Quota {
    let settings = run.settings;
    // Where nothing is printed, `--stats` still shows the count.
    let is_counted =
        run.needs.count || (settings.shows_stats && settings.output.format == Format::Discarded);
    let quota = settings
        .limit
        .quota(!run.limits_matches(), is_counted, input.is_read_on);
    let shows_only_text = run.needs.text && !run.needs.binary_text;
    if shows_only_text && binary.is_settled_by_one_line(settings.limit.max_count.is_some()) {
        return quota.first_line();
    }
    quota
}

/// Whether so many lines before a match are context that reading them again beats keeping them.
fn has_far_context(run: &Run) -> bool {
    let settings = run.settings;
    settings.context.before() >= settings.pacing.far_context
        // Under `-v` context has matches, which only a scan finds.
        && settings.polarity.selects_matches()
        && !run.has_records()
        && !run.summary.crosses_lines
        && settings.functions.is_none()
        && settings.regions.is_none()
}
