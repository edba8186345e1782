//! The work on a block that needs nothing from the blocks before it, and so can be done by any thread.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use memchr::memchr;

use super::excerpts::Excerpts;
use super::hints::{Sleuth, Suspicions};
use super::run::Run;
use super::settings::{Binary, Context};
use crate::bytes::{Census, count_lines, line_start};
use crate::input::{Block, Form, Head, Source};
use crate::matcher::{Failure, Found, Goal, Lines, Matches, Reading, Searcher};

/// What holds for all blocks of an input.
pub struct InputState {
    /// The head holds a NUL.
    pub is_binary: bool,
    head_len: u64,
    mark_len: usize,
    /// How many selected lines settle the input.
    pub lines_wanted: u64,
    /// Some block has had a matching line, selected or not, so no hint about the lack of one will be due.
    has_match: AtomicBool,
}

impl InputState {
    pub fn new(run: &Run, form: &Form, head: Head, lines_wanted: u64) -> Self {
        Self {
            is_binary: run.settings.binary != Binary::Text && head.has_nul(),
            head_len: head.0.len() as u64,
            mark_len: form.mark_len,
            lines_wanted,
            has_match: AtomicBool::new(false),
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
    /// How many lines the block has, if they are counted.
    pub line_count: usize,
    /// The start of the first line that is binary by itself.
    pub binary_from: Option<usize>,
    /// Nothing from this line on was searched.
    pub failure: Option<Failure>,
    pub lines_before_failure: usize,
    pub suspicions: Suspicions,
}

pub struct Scanner<'r> {
    run: &'r Run<'r>,
    searcher: Searcher<'r>,
    /// The matching lines, before `-v` has its say.
    found: Found,
    census: Census,
    /// A copy of a binary block, in which terminators stand for the NULs.
    split_at_nuls: Vec<u8>,
}

impl<'r> Scanner<'r> {
    pub fn new(run: &'r Run<'r>) -> Self {
        Self {
            run,
            searcher: run.matcher.searcher(),
            found: Found::default(),
            census: Census::default(),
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
        while !scanned.block.is_intact(self.run.ends) {
            source.fill(index, &mut scanned.block, &mut || true);
            self.scan_once(&scanned.block, &mut scanned.findings, state);
        }
        if self.found.lines.count > 0 && !state.has_match() {
            state.has_match.store(true, Relaxed);
        }
    }

    fn scan_once(&mut self, block: &Block, findings: &mut Findings, state: &InputState) {
        let settings = self.run.settings;
        let terminator = self.run.ends.terminator;
        let mut text = block.text();
        let reading = Reading {
            mark_len: if block.offset == 0 {
                state.mark_len.min(text.len())
            } else {
                0
            },
            crlf: settings.crlf,
        };
        let goal = self.goal(state);

        // Matching comes first, since its work hides the wait for memory.
        let seems_text = !state.is_binary && text.last().is_none_or(|&last| last == terminator);
        if seems_text {
            findings.failure = self
                .searcher
                .search(text, reading, goal, &mut self.found)
                .err();
        }
        findings.binary_from = self.survey(block, state);

        let mut copy = std::mem::take(&mut self.split_at_nuls);
        if let Some(binary_from) = findings.binary_from {
            if settings.binary == Binary::Skip {
                text = &text[..binary_from];
            } else if self.run.ends.nul {
                copy.clear();
                copy.extend(
                    text.iter()
                        .map(|&byte| if byte == 0 { terminator } else { byte }),
                );
                text = &copy;
            }
            findings.failure = self
                .searcher
                .search(text, reading, goal, &mut self.found)
                .err();
            self.census.take(text, terminator);
        }
        findings.suspicions = self.suspect(text, block.offset, reading, state);
        self.select(text, findings);
        self.split_at_nuls = copy;
        self.pick_excerpts(block, findings);
    }

    /// How many matching lines of one block could be needed.
    fn goal(&self, state: &InputState) -> Goal {
        let settings = self.run.settings;
        if settings.is_inverted {
            Goal::ALL
        } else if state.is_binary && self.run.needs.text && settings.max_count.is_none() {
            Goal::FIRST
        } else {
            Goal(usize::try_from(state.lines_wanted).unwrap_or(usize::MAX))
        }
    }

    /// Takes the census if it will be needed. Returns the start of the first binary line.
    fn survey(&mut self, block: &Block, state: &InputState) -> Option<usize> {
        let text = block.text();
        let terminator = self.run.ends.terminator;
        if state.is_binary {
            return Some(0);
        }
        // A failure names its line. The lines of the last block need counting only if some are shown.
        let numbers_lines = self.run.needs.line_numbers || self.run.matcher.summary.may_overrun;
        let shows_lines = self.found.lines.count > 0 || self.run.settings.context != Context::None;
        if self.run.settings.is_inverted || numbers_lines && (shows_lines || !block.is_last) {
            self.census.take(text, terminator);
            if !self.census.has_nul {
                return None;
            }
        }
        if self.run.settings.binary == Binary::Text {
            return None;
        }
        let known_clean = state
            .head_len
            .saturating_sub(block.offset)
            .min(text.len() as u64) as usize;
        let nul = known_clean + memchr(0, &text[known_clean..])?;
        Some(line_start(text, nul, terminator))
    }

    /// Turns matching lines into selected ones.
    fn select(&mut self, text: &[u8], findings: &mut Findings) {
        findings.line_count = self.census.lines;
        let mut searched_len = text.len();
        let mut searched_lines = self.census.lines;
        if let Some(failure) = findings.failure {
            searched_len = failure.at;
            searched_lines = count_lines(&text[..failure.at], self.run.ends.terminator);
            findings.lines_before_failure = searched_lines;
        }
        if self.run.settings.is_inverted {
            findings
                .selected
                .set_to_complement(&self.found.lines, searched_len, searched_lines);
        } else {
            std::mem::swap(&mut findings.selected.runs, &mut self.found.lines.runs);
            findings.selected.count = self.found.lines.count;
        }
        std::mem::swap(&mut findings.matches, &mut self.found.matches);
    }

    fn pick_excerpts(&self, block: &Block, findings: &mut Findings) {
        let settings = self.run.settings;
        let needs = self.run.needs;
        let terminator = self.run.ends.terminator;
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
        let is_plain = settings.context == Context::None
            && !settings.is_inverted
            && settings.max_count.is_none();
        // A group may lie outside its match.
        if needs.only_matches && needs.groups == 0 && is_plain {
            excerpts.pick_matches(&findings.matches, text.len());
        } else {
            excerpts.pick_lines(text, &findings.selected.runs, settings.context, terminator);
        }
        if needs.line_numbers {
            excerpts.number(text, &self.census, terminator);
        }
        if block.is_volatile() {
            excerpts.copy_from(text);
        }
    }

    fn suspect(
        &mut self,
        text: &[u8],
        offset: u64,
        reading: Reading,
        state: &InputState,
    ) -> Suspicions {
        match &self.run.settings.hints {
            Some(clues) if !state.is_binary && !self.run.console.has_hinted() => {
                let mut sleuth = Sleuth {
                    run: self.run,
                    clues,
                    searcher: &mut self.searcher,
                    text,
                    reading,
                };
                sleuth.examine(offset, &self.found.lines, state.has_match())
            }
            _ => Suspicions::default(),
        }
    }

    pub fn selects_empty_lines(&mut self) -> bool {
        let matches = self
            .searcher
            .has_match(&[self.run.ends.terminator], Reading::default());
        matches != self.run.settings.is_inverted
    }

    /// Whether an input that was decoded has a match in its bytes.
    pub fn matches_undecoded(&mut self, form: &Form) -> bool {
        form.undecoded.as_ref().is_some_and(|undecoded| {
            self.searcher
                .has_match(&undecoded.take_lines(), Reading::default())
        })
    }
}
