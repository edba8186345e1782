//! How one input is read and scanned. It is decided from the input's head, and never changes.

use crate::cancel;
use crate::input::{Block, Form, Framing, HEAD_BYTES, Head};
use crate::matcher::Haystack;
use crate::outline::Language;
use crate::output::{Format, OpenFile, Writer};
use crate::search::run::Run;
use crate::search::settings::Binary;
use crate::search::threads::shared_block_size;

/// Under `Binary::Notice`, the size of the head. Its first bytes come by themselves, as the place of a
/// byte-order mark, and a line that ends in them is text.
const NOTICED_BYTES: usize = 64 << 10;
const FIRST_BYTES: usize = 3;

/// What a NUL does in one input.
#[derive(Clone, Copy, Default)]
pub struct NulRule {
    /// Nothing is searched from its line on.
    pub ends_search: bool,
    pub ends_line: bool,
    /// After the head, it counts only in a selected line.
    pub must_be_selected: bool,
}

/// What is known about an input before it is read.
#[derive(Clone, Copy, Default)]
pub struct Input<'i> {
    pub name: &'i [u8],
    pub shows_name: bool,
    pub is_operand: bool,
    /// It is what `--pre` prints.
    pub is_filtered: bool,
    /// Reading it is decoding, which is work for a thread.
    pub is_unpacked: bool,
    /// Another process may read on from where `-m` stops, so that place must be found.
    pub is_read_on: bool,
    /// The file that the name leads to, if the input is just that.
    pub file: Option<OpenFile<'i>>,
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

    /// How many selected lines settle it.
    fn lines_wanted(&self, run: &Run) -> u64 {
        let settings = run.settings;
        // Where nothing is printed, `--stats` still shows the count.
        let is_counted =
            run.needs.count || settings.shows_stats && settings.output.format == Format::Discarded;
        match settings.max_count.filter(|_| !run.limits_matches()) {
            Some(limit) if is_counted || self.is_read_on => limit,
            Some(limit) => limit.min(1),
            None if is_counted => u64::MAX,
            None => 1,
        }
    }
}

/// How to cut an input that has this size, if it has one.
pub fn framing(run: &Run, size: Option<u64>) -> Framing {
    let pacing = &run.settings.pacing;
    let is_large = size.is_some_and(|size| size >= pacing.least_mapped);
    // Under `-z` a lost page would pass for lines. Across lines, a group may be anywhere in the
    // text, and not only in what the scan copies out.
    let has_far_groups = run.summary.crosses_lines && run.needs.groups > 0;
    let may_map = run.ends.terminator != 0 && !has_far_groups;
    let is_noticed = matches!(run.settings.binary, Binary::Notice(_));
    let threads = if is_large { run.threads() } else { 1 };
    Framing {
        ends: run.ends,
        head_len: if is_noticed {
            NOTICED_BYTES
        } else {
            HEAD_BYTES
        },
        block_size: shared_block_size(pacing.block_size, threads),
        least_mapped: if may_map {
            pacing.least_mapped
        } else {
            u64::MAX
        },
        skips_holes: false,
        is_whole: run.summary.crosses_lines && !run.has_records()
            || run.settings.functions.is_some(),
        regroups_files: run.cuts_between_matches(),
        has_helper: threads > 1,
    }
}

#[derive(Clone, Copy)]
pub struct InputPlan {
    /// In the head, where it makes all of the input binary.
    pub first_nul: Option<u64>,
    /// How many bytes at the start are text despite `first_nul`.
    pub text_len: u64,
    pub nul_rule: NulRule,
    pub head_len: u64,
    /// The head has an escape byte.
    pub has_escape: bool,
    pub is_decoded: bool,
    pub bom_len: usize,
    /// How many selected lines settle the input.
    pub lines_wanted: u64,
    /// `lines_wanted` is a limit, so it matters where the last of those lines ends.
    pub is_limited: bool,
    /// It is known to have failed `--scope=file`, so no line of it matches.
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
    pub fn new(run: &Run, input: &Input, form: &Form, head: &[u8], abilities: Abilities) -> Self {
        let settings = run.settings;
        let mut nul_rule = NulRule {
            ends_search: settings.binary == Binary::Skip,
            ends_line: run.ends.nul,
            must_be_selected: false,
        };
        let mut head = Head(&head[..head.len().min(framing(run, None).head_len)]);
        if settings.binary == Binary::Text {
            head = Head(&[]);
        }
        let (first_nul, has_escape) = head.survey();
        let mut lines_wanted = input.lines_wanted(run);
        let mut is_limited = settings.max_count == Some(lines_wanted);
        let mut text_len = 0;
        if let Binary::Notice(noticing) = settings.binary {
            let is_lenient = run.summary.crosses_lines
                || noticing.is_lenient_with_files && input.file.is_some() && !form.is_rewritten;
            nul_rule = NulRule {
                ends_search: noticing.gives_up && !input.is_operand,
                ends_line: !is_lenient,
                must_be_selected: is_lenient,
            };
            let is_unchanged =
                !form.is_rewritten || form.decoded_from.is_some_and(|bom| bom.len == 0);
            if first_nul >= Some(FIRST_BYTES) && !is_lenient && is_unchanged {
                text_len =
                    memchr::memrchr(b'\n', &head.0[..FIRST_BYTES]).map_or(0, |end| end as u64 + 1);
            }
            if first_nul.is_some() && text_len == 0 && run.needs.text && !run.needs.binary_text {
                (lines_wanted, is_limited) = (lines_wanted.min(1), true);
            }
        }
        Self {
            first_nul: first_nul.map(|at| at as u64),
            head_len: head.0.len() as u64,
            has_escape,
            is_decoded: form.decoded_from.is_some(),
            bom_len: form.bom_len,
            lines_wanted,
            is_limited,
            text_len,
            nul_rule,
            has_failed: false,
            joins_lines: abilities.only_copies_lines,
            // Under `-v` context has matches, which only a scan finds.
            rereads_context: abilities.has_random_access
                && settings.context.before() >= settings.pacing.far_context
                && !settings.is_inverted
                && !run.has_records()
                && !run.summary.crosses_lines
                && settings.functions.is_none(),
            language: settings.functions.map(|_| Language::of(input.name)),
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
        }
    }
}
