//! The work on a block that needs nothing from the blocks before it, and so can be done by any
//! thread.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use memchr::memchr;

use super::excerpts::Excerpts;
use super::hints::{HintDetector, HintEvidence};
use super::settings::{Binary, Context};
use super::shared::SharedSearch;
use crate::bytes::{LineCounts, count_lines, line_start};
use crate::input::{Block, Form, Head, Source};
use crate::matcher::{Failure, Found, Goal, Lines, Matches, Reading};
use crate::os;
use crate::query::{ConditionsSeen, QuerySearcher};

/// What holds for all blocks of an input.
pub struct InputState {
    /// In the head, where it makes all of the input binary.
    pub first_nul: Option<u64>,
    has_escape: bool,
    is_decoded: bool,
    /// It did not pass `--scope=file`, so no line of it matches.
    has_failed: bool,
    head_len: u64,
    mark_len: usize,
    /// The sink only copies lines out, so it may get many at once.
    pub is_joinable: bool,
    /// Context before a selected line is read again from the source, and not kept.
    pub rereads_context: bool,
    /// How many selected lines settle the input.
    pub lines_wanted: u64,
    /// Some block has had a matching line, selected or not, so no hint about the lack of one will
    /// be due.
    has_match: AtomicBool,
}

impl InputState {
    pub fn new(shared: &SharedSearch, form: &Form, head: Head, lines_wanted: u64) -> Self {
        let (first_nul, has_escape) = if shared.settings.binary == Binary::Text {
            (None, false)
        } else {
            head.survey()
        };
        Self {
            first_nul: first_nul.map(|at| at as u64),
            has_escape,
            is_decoded: form.decoded_from.is_some(),
            has_failed: false,
            is_joinable: false,
            rereads_context: false,
            head_len: head.0.len() as u64,
            mark_len: form.mark_len,
            lines_wanted,
            has_match: AtomicBool::new(false),
        }
    }

    pub fn fail(&mut self, shared: &SharedSearch) {
        self.has_failed = true;
        self.has_match.store(true, Relaxed);
        if !shared.settings.is_inverted {
            self.lines_wanted = 0;
        }
    }

    fn reading(&self, block: &Block, shared: &SharedSearch) -> Reading {
        let mark_len = if block.offset == 0 {
            self.mark_len.min(block.len())
        } else {
            0
        };
        Reading {
            mark_len,
            crlf: shared.settings.crlf,
            lacks_terminator: block.lacks_terminator,
        }
    }

    pub fn has_match(&self) -> bool {
        self.has_match.load(Relaxed)
    }
}

/// A block, and what was found in it.
#[derive(Default)]
pub struct Scanned {
    pub block: Block,
    pub findings: Findings,
}

#[derive(Default)]
pub struct Findings {
    pub selected: Lines,
    pub matches: Matches,
    pub excerpts: Excerpts,
    /// They lack the lines that could be context before a later block.
    pub lacks_context: bool,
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
}

/// Decoded text may need a query of its own.
struct Searchers<'r> {
    shared: &'r SharedSearch,
    native: QuerySearcher<'r>,
    decoded: Option<QuerySearcher<'r>>,
}

impl<'r> Searchers<'r> {
    fn get(&mut self, state: &InputState) -> &mut QuerySearcher<'r> {
        match state.is_decoded.then(|| self.shared.query_for_decoded()) {
            Some(Ok(Some(query))) => self
                .decoded
                .get_or_insert_with(|| QuerySearcher::new(query)),
            _ => &mut self.native,
        }
    }
}

pub struct Scanner<'r> {
    shared: &'r SharedSearch,
    searchers: Searchers<'r>,
    /// The matching lines, before `-v` has its say.
    found: Found,
    line_counts: LineCounts,
    /// A copy of a binary block, in which terminators stand for the NULs.
    split_at_nuls: Vec<u8>,
}

impl<'r> Scanner<'r> {
    pub fn new(shared: &'r SharedSearch) -> Self {
        Self {
            shared,
            searchers: Searchers {
                shared,
                native: QuerySearcher::new(shared.query),
                decoded: None,
            },
            found: Found::default(),
            line_counts: LineCounts::default(),
            split_at_nuls: Vec::new(),
        }
    }

    /// Scans block `index` of `source`, which has just been filled.
    pub fn scan(
        &mut self,
        source: &dyn Source,
        index: u64,
        scanned: &mut Scanned,
        state: &InputState,
    ) {
        self.scan_once(&scanned.block, &mut scanned.findings, state);
        while !scanned.block.is_intact(self.shared.ends) {
            source.fill(index, &mut scanned.block, &mut || true);
            self.scan_once(&scanned.block, &mut scanned.findings, state);
        }
        if self.found.lines.count > 0 && !state.has_match() {
            state.has_match.store(true, Relaxed);
        }
    }

    fn scan_once(&mut self, block: &Block, findings: &mut Findings, state: &InputState) {
        let terminator = self.shared.ends.terminator;
        let mut text = block.text();
        let reading = state.reading(block, self.shared);

        // Matching comes first, since its work hides the wait for memory.
        let seems_text =
            state.first_nul.is_none() && text.last().is_none_or(|&last| last == terminator);
        let has_line_counts = seems_text && self.is_worth_a_helper(text);
        if has_line_counts {
            findings.failure = self.search_while_counting(text, reading, state);
        } else if seems_text {
            findings.failure = self.search(text, reading, state);
        }
        let first_nul = if has_line_counts && !self.line_counts.has_nul {
            None
        } else {
            self.survey(block, state)
        };
        findings.first_nul = first_nul.map(|at| block.offset + at as u64);
        findings.binary_from = first_nul.map(|at| line_start(text, at, terminator));

        let mut copy = std::mem::take(&mut self.split_at_nuls);
        if let Some(binary_from) = findings.binary_from {
            text = binary_text(self.shared, text, binary_from, &mut copy);
            findings.failure = self.search(text, reading, state);
            self.line_counts.take(text, terminator);
        }
        findings.hint_evidence = self.gather_hint_evidence(text, block.offset, reading, state);
        if let Some(binary_from) = &mut findings.binary_from {
            *binary_from = self.found.lines.passage_start(*binary_from);
        }
        self.select(text, findings);
        self.split_at_nuls = copy;
        self.pick_excerpts(block, findings, state);
    }

    fn search(&mut self, text: &[u8], reading: Reading, state: &InputState) -> Option<Failure> {
        let goal = self.goal(state);
        let text = if state.has_failed { &[] } else { text };
        self.searchers
            .get(state)
            .search(
                text,
                Reading {
                    mark_len: reading.mark_len.min(text.len()),
                    ..reading
                },
                goal,
                &mut self.found,
            )
            .err()
    }

    /// An input that is searched whole has no blocks for threads to share, but has two passes.
    fn is_worth_a_helper(&self, text: &[u8]) -> bool {
        self.shared.summary.crosses_lines
            && text.len() as u64 >= self.shared.settings.pacing.least_mapped
            && self.shared.threads() > 1
    }

    fn search_while_counting(
        &mut self,
        text: &[u8],
        reading: Reading,
        state: &InputState,
    ) -> Option<Failure> {
        let terminator = self.shared.ends.terminator;
        let line_counts = OnceLock::new();
        let count_once = || {
            line_counts.get_or_init(|| {
                let mut line_counts = LineCounts::default();
                line_counts.take(text, terminator);
                line_counts
            });
        };
        let mut failure = None;
        os::with_helpers(1, count_once, || {
            failure = self.search(text, reading, state)
        });
        // The helper may not have been able to start.
        count_once();
        self.line_counts = line_counts.into_inner().unwrap_or_default();
        failure
    }

    /// Looks in a block for what `--scope=file` asks. Returns the verdict once it is known.
    pub fn judge(
        &mut self,
        block: &Block,
        state: &InputState,
        conditions_seen: &mut ConditionsSeen,
    ) -> Result<Option<bool>, Failure> {
        let mut text = block.text();
        if self.shared.settings.binary != Binary::Text
            && let Some(nul) = memchr(0, text)
        {
            text = binary_text(
                self.shared,
                text,
                line_start(text, nul, self.shared.ends.terminator),
                &mut self.split_at_nuls,
            );
        }
        let reading = state.reading(block, self.shared);
        self.searchers.get(state).judge(
            text,
            Reading {
                mark_len: reading.mark_len.min(text.len()),
                ..reading
            },
            conditions_seen,
        )
    }

    /// How many matching lines of one block could be needed.
    fn goal(&self, state: &InputState) -> Goal {
        let settings = self.shared.settings;
        if settings.is_inverted {
            Goal::ALL
        } else if state.first_nul.is_some()
            && self.shared.needs.text
            && settings.max_count.is_none()
        {
            Goal::FIRST
        } else {
            Goal(usize::try_from(state.lines_wanted).unwrap_or(usize::MAX))
        }
    }

    /// Takes the line counts if they will be needed. Returns the first NUL that makes lines binary,
    /// or 0 if all are.
    fn survey(&mut self, block: &Block, state: &InputState) -> Option<usize> {
        let text = block.text();
        let terminator = self.shared.ends.terminator;
        if state.first_nul.is_some() {
            return Some(0);
        }
        // A failure names its line. The lines of the last block need counting only if some are
        // shown.
        let numbers_lines = self.shared.needs.line_numbers || self.shared.summary.may_overrun;
        let shows_lines =
            self.found.lines.count > 0 || self.shared.settings.context != Context::None;
        if self.shared.settings.is_inverted || numbers_lines && (shows_lines || !block.is_last) {
            self.line_counts.take(text, terminator);
            if !self.line_counts.has_nul {
                return None;
            }
        }
        if self.shared.settings.binary == Binary::Text {
            return None;
        }
        let unknown = &text[..text.len() - block.clean_tail];
        let clean_head = state
            .head_len
            .saturating_sub(block.offset)
            .min(unknown.len() as u64) as usize;
        Some(clean_head + memchr(0, &unknown[clean_head..])?)
    }

    /// Turns matching lines into selected ones.
    fn select(&mut self, text: &[u8], findings: &mut Findings) {
        findings.line_count = self.line_counts.lines;
        let mut searched_len = text.len();
        let mut searched_lines = self.line_counts.lines;
        if let Some(failure) = findings.failure {
            searched_len = failure.at;
            searched_lines = count_lines(&text[..failure.at], self.shared.ends.terminator);
            findings.lines_before_failure = searched_lines;
        }
        if self.shared.settings.is_inverted {
            findings
                .selected
                .set_to_complement(&self.found.lines, searched_len, searched_lines);
            // The matching lines can only be context, which is shown line by line.
            if self.shared.summary.crosses_lines && self.shared.needs.matches {
                self.found
                    .matches
                    .split_at_lines(text, self.shared.ends.terminator);
            }
        } else {
            std::mem::swap(&mut findings.selected, &mut self.found.lines);
            // Whether any line matched is still asked.
            self.found.lines.count = findings.selected.count;
        }
        std::mem::swap(&mut findings.matches, &mut self.found.matches);
    }

    fn pick_excerpts(&self, block: &Block, findings: &mut Findings, state: &InputState) {
        let settings = self.shared.settings;
        let needs = self.shared.needs;
        let terminator = self.shared.ends.terminator;
        let excerpts = &mut findings.excerpts;
        excerpts.clear();
        if !needs.text {
            return;
        }
        let failed_at = findings.failure.map(|failure| failure.at);
        let end = [findings.binary_from, failed_at]
            .into_iter()
            .flatten()
            .min();
        let text = &block.text()[..end.unwrap_or(block.len())];
        findings.lacks_context =
            state.rereads_context && findings.selected.runs.is_empty() && end.is_none();
        let shows_all_selected = settings.context == Context::None && settings.max_count.is_none();
        if shows_all_selected && state.is_joinable && findings.selected.runs.len() > 1 {
            return excerpts.join_lines(text, &findings.selected.runs);
        }
        if shows_all_selected && needs.only_matches && !settings.is_inverted {
            excerpts.pick_matches(&findings.matches, text.len());
        } else {
            let context = match settings.context {
                Context::Around { after, .. } if findings.lacks_context => {
                    Context::Around { before: 0, after }
                }
                context => context,
            };
            excerpts.pick_lines(text, &findings.selected.runs, context, terminator);
        }
        if needs.line_numbers {
            excerpts.number(text, &self.line_counts, terminator);
        }
        if block.is_volatile() {
            excerpts.copy_from(text);
        }
    }

    fn gather_hint_evidence(
        &mut self,
        text: &[u8],
        offset: u64,
        reading: Reading,
        state: &InputState,
    ) -> HintEvidence {
        match &self.shared.settings.hints {
            Some(clues) if state.first_nul.is_none() && !self.shared.console.has_hinted() => {
                let mut detector = HintDetector {
                    shared: self.shared,
                    clues,
                    searcher: self.searchers.get(state),
                    text,
                    offset,
                    reading,
                    has_escape: state.has_escape,
                    is_decoded: state.is_decoded,
                };
                detector.examine(&self.found.lines, state.has_match())
            }
            _ => HintEvidence::default(),
        }
    }

    pub fn selects_empty_lines(&mut self) -> bool {
        let matches = self
            .searchers
            .native
            .has_match(&[self.shared.ends.terminator], Reading::default());
        matches != self.shared.settings.is_inverted
    }

    /// Whether an input that was decoded has a match in its bytes.
    pub fn matches_undecoded(&mut self, form: &Form) -> bool {
        form.undecoded.as_ref().is_some_and(|undecoded| {
            self.searchers
                .native
                .has_match(&undecoded.take_lines(), Reading::default())
        })
    }
}

/// What is searched of a block that is binary from the line at `binary_from` on.
fn binary_text<'t>(
    shared: &SharedSearch,
    text: &'t [u8],
    binary_from: usize,
    copy: &'t mut Vec<u8>,
) -> &'t [u8] {
    if shared.settings.binary == Binary::Skip {
        return &text[..binary_from];
    }
    if !shared.ends.nul {
        return text;
    }
    let terminator = shared.ends.terminator;
    copy.clear();
    // With `move` no store can change `terminator`, so the loop is vectorised.
    copy.extend(
        text.iter()
            .map(move |&byte| if byte == 0 { terminator } else { byte }),
    );
    copy
}
