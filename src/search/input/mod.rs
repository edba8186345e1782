//! Searches one input: reads its head, makes its plan, and runs the loop over its blocks.

mod blocks;
mod parallel;
mod pass;
mod records;
mod regroup;
mod scope;

use std::fs::File;
use std::time::Instant;

use super::hints::InputHints;
use super::limit::Ending;
use super::plan::{self, Abilities, Input, InputPlan};
use super::regions::Readers;
use super::report::Reporter;
use super::run::Run;
use super::scan::{Scanned, Scanner};
use super::settings::{Context, Statistics};
use crate::input::{Content, FileStart, Form, Head, Opened, Opener};
use crate::os;
use crate::output::{Beginning, Counters, Event, InputSink, Listing, Outcome, Writer, progress};
use pass::Blocks;

/// One thread's means of searching inputs.
pub struct Worker<'r> {
    pub run: &'r Run<'r>,
    scanner: Scanner<'r>,
    scanned: Scanned,
    sink: Box<dyn InputSink + 'r>,
    counters: Counters,
    /// Other threads are searching other inputs.
    pub has_peers: bool,
}

impl<'r> Worker<'r> {
    pub fn new(run: &'r Run<'r>) -> Self {
        Self {
            run,
            scanner: Scanner::new(run),
            scanned: Scanned::default(),
            sink: run.sink.for_thread(),
            counters: Counters::default(),
            has_peers: false,
        }
    }

    /// Hands in what this thread has counted.
    pub fn hand_in_counts(mut self) {
        self.sink.hand_in(&mut os::lock(&self.run.key_counts));
        os::lock(&self.run.counters).add(&self.counters);
    }

    /// Reads the start of a file that has just been opened, for the search that comes next.
    pub fn read_start(&mut self, file: &File) -> FileStart {
        FileStart::read(file, &mut self.scanned.block)
    }

    /// Reports on a file that the index has ruled out, as on an input of `len` bytes without a
    /// match.
    pub fn skip(&mut self, input: &Input, len: Option<u64>, writer: &mut Writer) {
        progress::count_file();
        self.counters.skipped_files += 1;
        let Some(len) = len else { return };
        self.sink.begin(&Beginning {
            name: input.name,
            shows_name: input.shows_name,
            size: Some(len),
            ..Beginning::default()
        });
        let outcome = Outcome {
            bytes_searched: len,
            ..Outcome::default()
        };
        if self.run.settings.successes == Listing::Unselected {
            writer.event(Event::Selected);
        }
        self.sink.end(&outcome, writer);
        self.counters.skipped.add(&self.sink.totals(&outcome));
        writer.offer();
    }

    /// Returns where the search stopped, and the form that the input turned out to have.
    pub fn search(
        &mut self,
        content: Content,
        input: &Input,
        writer: &mut Writer,
    ) -> (Ending, Form) {
        let run = self.run;
        let started = (run.settings.statistics == Statistics::Table).then(Instant::now);
        let (size, is_sparse) = match &content {
            Content::File(raw) => (raw.region.map(|own| own.origin + own.len), raw.is_sparse),
            Content::Stream(_) => (None, false),
        };
        let mut framing = plan::framing(run, input.name, size, self.has_peers);
        framing.skips_holes = is_sparse && self.may_skip_holes();
        let block = &mut self.scanned.block;
        let mut opener = Opener {
            framing,
            decoding: run.decoding,
            block,
            before_wait: &mut || input.before_wait(writer),
        };
        let Opened { source, form } = opener.open(content);
        if form.decoded_from.is_some()
            && let Err(error) = run.queries.for_decoded()
        {
            writer.error(error.clone().about(input.name));
            return (Ending::Settled { is_at_end: false }, form);
        }

        progress::count_file();
        self.sink.begin(&Beginning {
            name: input.name,
            shows_name: input.shows_name,
            size,
            file: input.file,
            decoded_from: form.decoded_from,
            bom_len: form.bom_len,
            crosses_lines: run.summary.crosses_lines,
        });
        let head = Head::of(block.text());
        let abilities = Abilities {
            has_random_access: source.random_access_len().is_some(),
            only_copies_lines: self.sink.only_copies_lines(),
        };
        let plan = InputPlan::new(run, input, &form, block.text(), abilities);
        let rules = run.settings.regions.as_ref();
        let readers = rules.map(|rules| Readers::new(run, rules, input, &plan, block.text()));
        let readers = readers.as_ref();
        let hints = InputHints::new(run, input, &plan, head, writer);
        if let Some(layout) = readers.and_then(|readers| readers.fields.as_ref()) {
            hints.note_fields(layout, &block.text()[form.bom_len..], writer);
        }
        let (ending, totals) =
            regroup::with_source(run, plan, readers, framing, &*source, |source| {
                let sink = &mut *self.sink;
                let mut reporter =
                    Reporter::new(run, source, input.name, &plan, &hints, sink, writer);
                let blocks = Blocks {
                    run,
                    input,
                    source,
                    plan,
                    hints: &hints,
                    readers,
                    has_peers: self.has_peers,
                    is_shared: true,
                };
                if run.queries.native().judges_inputs() {
                    scope::search(blocks, &mut self.scanner, &mut self.scanned, &mut reporter);
                } else {
                    blocks.search(&mut self.scanner, &mut self.scanned, &mut reporter);
                }
                self.scanned.block.clear();
                reporter.finish()
            });
        self.counters.searched.add(&totals);
        if let Some(started) = started {
            self.counters.searched.elapsed += started.elapsed();
        }
        if totals.searches_with_match > 0 {
            hints.note_selected();
        }
        if matches!(ending, Ending::Exhausted(_)) {
            hints.at_end(|| self.scanner.matches_undecoded(&form), writer);
        }
        writer.offer();
        (ending, form)
    }

    /// A hole is a run of empty lines wherever NUL ends a line. They matter only if they would be
    /// shown.
    fn may_skip_holes(&mut self) -> bool {
        let are_lines = match self.run.ends.terminator {
            0 => self.run.settings.context == Context::None,
            _ => self.run.ends.nul,
        };
        are_lines
            && self.run.settings.regions.is_none()
            && !self.run.has_records()
            && !self.scanner.selects_empty_lines()
    }
}
