//! Searches one open input, block by block, and calls in more threads once that would pay.

use std::fs::Metadata;
use std::io;
use std::sync::Mutex;
use std::time::{Duration, Instant};

use super::hints::Hinter;
use super::opened::{Extent, Input, Opened, flush};
use super::report::{Reporter, report_unreadable};
use super::scan::{Scanned, Scanner};
use super::team::{Supply, Team, shared_block_size};
use super::{Report, Run};
use crate::input::{Framing, Slices, Stream};
use crate::os::{self, FileId, Mapping};
use crate::output::{Printer, Writer};

/// Work that is worth starting threads for, alone and while other threads are busy with other inputs.
const WORTH_THREADS: Duration = Duration::from_micros(600);
const WORTH_MORE_THREADS: Duration = Duration::from_millis(20);
/// Mapping spares the copy that reading makes, but costs more to set up.
const WORTH_MAPPING_BYTES: u64 = 4 << 20;
/// A pipe is widened once this much has come through it.
const BUSY_PIPE_BYTES: u64 = 1 << 20;

/// One thread's means of searching inputs.
pub struct Worker<'r> {
    run: &'r Run<'r>,
    scanner: Scanner<'r>,
    scanned: Scanned,
    /// Other threads are searching other inputs.
    pub has_company: bool,
}

/// The time spent on an input so far.
#[derive(Default)]
struct Effort {
    scanning: Duration,
    reading: Duration,
}

impl<'r> Worker<'r> {
    pub fn new(run: &'r Run<'r>) -> Self {
        Self {
            run,
            scanner: Scanner::new(run),
            scanned: Scanned::default(),
            has_company: false,
        }
    }

    pub fn search(&mut self, input: &Input, writer: &mut Writer) {
        let plan = self.run.plan;
        let result = input.file.metadata().and_then(|metadata| {
            if plan.output_id == Some(FileId::of(&metadata)) {
                return Err(io::Error::other("input file is also the output"));
            }
            self.search_described(input, &metadata, writer)
        });
        if let Err(error) = result {
            report_unreadable(plan, input.name, &os::describe(&error), writer);
        }
    }

    fn search_described(
        &mut self,
        input: &Input,
        metadata: &Metadata,
        writer: &mut Writer,
    ) -> io::Result<()> {
        let (plan, block) = (self.run.plan, &mut self.scanned.block);
        let mut opened = Opened::new(self.run, input, metadata, block, writer);
        let hinter = Hinter::new(
            plan,
            input.name,
            Stream::head(block),
            opened.form.is_binary,
            writer,
        );
        opened.stream.first(block, &mut || flush(writer));

        let size = metadata.is_file().then_some(metadata.len());
        let printer = Printer::new(&plan.style, input.shows_name.then_some(input.name), size);
        let mut reporter = Reporter::new(plan, input.name, printer, hinter, writer);
        self.search_blocks(&mut opened, &mut reporter);
        let ending = reporter.finish();

        let lists_names = matches!(
            plan.report,
            Report::NameIfSelected | Report::NameUnlessSelected
        );
        if input.is_standard_input && !lists_names {
            opened.leave(ending, writer)
        } else {
            Ok(())
        }
    }

    fn search_blocks(&mut self, opened: &mut Opened, reporter: &mut Reporter) {
        let mut effort = Effort::default();
        loop {
            // Most inputs are one block, and never look at the clock.
            let started = (!self.scanned.block.is_last).then(Instant::now);
            self.scanner.scan(&mut self.scanned, &opened.form);
            let is_done = reporter.block(&self.scanned).is_break();
            let Some(started) = started.filter(|_| !is_done) else {
                return;
            };
            effort.scanning += started.elapsed();

            let helpers = if self.is_worth_threads(opened, &effort) {
                self.run.threads() - 1
            } else {
                0
            };
            if helpers > 0 || self.is_worth_mapping(opened) {
                return self.search_rest(opened, helpers, reporter);
            }

            let (started, offset) = (Instant::now(), opened.stream.offset);
            opened
                .stream
                .next(&mut self.scanned.block, &mut || flush(reporter.writer));
            effort.reading += started.elapsed();
            if opened.extent.is_none() && (offset..opened.stream.offset).contains(&BUSY_PIPE_BYTES)
            {
                os::widen_pipe(opened.file);
            }
        }
    }

    fn is_worth_threads(&self, opened: &Opened, &Effort { scanning, reading }: &Effort) -> bool {
        let done = opened.stream.offset;
        let enough = if self.has_company {
            WORTH_MORE_THREADS
        } else {
            WORTH_THREADS
        };
        match opened
            .positional_extent()
            .map(|extent| extent.len.saturating_sub(done))
        {
            // Files in /proc claim to be empty, and cannot be trusted to read the same twice.
            Some(0) => false,
            _ if self.run.plan.block_size.is_some() => true,
            Some(left) => {
                let expected = (scanning + reading).as_secs_f64() * left as f64 / done as f64;
                expected > enough.as_secs_f64() && left > self.run.framing.block_size as u64
            }
            // A stream is read by one thread at a time, so only scanning can be shared.
            None => scanning > enough + reading && done > BUSY_PIPE_BYTES,
        }
    }

    fn is_worth_mapping(&self, opened: &Opened) -> bool {
        let least = if self.run.plan.block_size.is_some() {
            1
        } else {
            WORTH_MAPPING_BYTES
        };
        let is_large = opened
            .positional_extent()
            .is_some_and(|extent| extent.len >= opened.stream.offset + least);
        is_large && !opened.is_sparse && !opened.form.is_binary
    }

    /// Searches the remaining blocks through a window, which lets threads share them and a file be mapped.
    fn search_rest(&mut self, opened: &mut Opened, helpers: usize, reporter: &mut Reporter) {
        // Only the input whose turn it is gets more threads, which bounds their number and their memory.
        if helpers > 0 {
            reporter.writer.flush();
        }
        let (run, threads) = (self.run, helpers + 1);
        let supply = match opened.positional_extent() {
            Some(Extent { origin, len }) => {
                let mapping = self
                    .is_worth_mapping(opened)
                    .then(|| Mapping::new(opened.file, origin + len))
                    .flatten();
                let framing = Framing {
                    block_size: shared_block_size(run.framing.block_size, threads),
                    ..run.framing
                };
                Supply::Slices(Slices {
                    source: opened.file,
                    mapping,
                    framing,
                    origin,
                    first: opened.stream.offset,
                })
            }
            None => Supply::Stream(Mutex::new(Some(&mut opened.stream))),
        };
        let team = Team::new(
            supply,
            &opened.form,
            reporter,
            threads,
            std::mem::take(&mut self.scanned),
        );
        os::with_helpers(
            helpers,
            || team.work(&mut Scanner::new(run)),
            || team.work(&mut self.scanner),
        );
        self.scanned = team.into_spare();
    }
}
