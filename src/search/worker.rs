//! Searches one input block by block, and calls in more threads once that would pay.

use std::time::{Duration, Instant};

use super::hints::InputHints;
use super::parallel::ParallelScan;
use super::report::{Ending, Reporter};
use super::scan::{InputState, Scanned, Scanner};
use super::settings::Context;
use super::shared::SharedSearch;
use crate::input::{Bytes, Form, Framing, Head, Held, Opened, RawFile, Source};
use crate::message::{Message, message};
use crate::os;
use crate::output::{Beginning, Format, OpenFile, Outcome, Sink, Writer, progress};
use crate::query::ConditionsSeen;

#[derive(Clone, Copy)]
pub struct Input<'i> {
    pub name: &'i [u8],
    pub shows_name: bool,
    pub is_operand: bool,
    /// It is what `--pre` prints.
    pub is_filtered: bool,
    /// The file that the name leads to, if the input is just that.
    pub file: Option<OpenFile<'i>>,
    /// How many selected lines settle it.
    pub lines_wanted: u64,
}

impl Input<'_> {
    pub fn new(shared: &SharedSearch) -> Self {
        // Where nothing is printed, `--stats` still shows the count.
        let is_counted =
            shared.settings.shows_stats && shared.settings.output.format == Format::Discarded;
        let enough = if shared.needs.count || is_counted {
            u64::MAX
        } else {
            1
        };
        Self {
            name: b"",
            shows_name: false,
            is_operand: true,
            is_filtered: false,
            file: None,
            lines_wanted: enough.min(shared.settings.max_count.unwrap_or(u64::MAX)),
        }
    }

    /// Lets out what has been found, since the wait may be long. Returns true, as `BeforeWait`
    /// does.
    pub fn before_wait(&self, writer: &mut Writer) -> bool {
        // Filters would not run side by side if each thread awaited its turn.
        if self.is_filtered {
            writer.flush_if_in_turn()
        } else {
            writer.flush()
        }
        true
    }
}

/// One thread's means of searching inputs.
pub struct Worker<'r> {
    pub shared: &'r SharedSearch,
    scanner: Scanner<'r>,
    scanned: Scanned,
    sink: Box<dyn Sink + 'r>,
    /// Other threads are searching other inputs.
    pub has_peers: bool,
}

/// The time spent on an input so far.
#[derive(Default)]
struct Effort {
    scanning: Duration,
    reading: Duration,
}

impl<'r> Worker<'r> {
    pub fn new(shared: &'r SharedSearch) -> Self {
        Self {
            shared,
            scanner: Scanner::new(shared),
            scanned: Scanned::default(),
            sink: shared.settings.output.sink(),
            has_peers: false,
        }
    }

    /// Hands in what this thread has counted.
    pub fn finish(&self) {
        os::lock(&self.shared.totals).add(&self.sink.totals());
    }

    /// Has the sink print what follows the last input, once all threads have finished.
    pub fn end_run(&mut self, elapsed: Duration) {
        let mut writer = Writer::new(&self.shared.console, None);
        self.sink
            .end_run(&os::lock(&self.shared.totals), elapsed, &mut writer);
        writer.flush();
    }

    /// Reports on a file that the index has ruled out, as on an input of `len` bytes without a
    /// match.
    pub fn skip(&mut self, input: &Input, len: Option<u64>, writer: &mut Writer) {
        progress::count_file();
        self.shared
            .console
            .stats
            .iter()
            .for_each(|stats| stats.count_skipped());
        let Some(len) = len else { return };
        self.sink.begin(&Beginning {
            name: input.name,
            shows_name: input.shows_name,
            size: Some(len),
            file: None,
            decoded_from: None,
            mark_len: 0,
            crosses_lines: false,
        });
        let outcome = Outcome {
            selected_lines: 0,
            matches: 0,
            was_abandoned: false,
            is_complete: true,
            bytes_searched: len,
            first_nul: None,
        };
        self.sink.end(&outcome, writer);
        writer.offer();
    }

    pub fn search_raw(
        &mut self,
        raw: RawFile,
        input: &Input,
        writer: &mut Writer,
    ) -> (Ending, Form) {
        let size = raw.region.map(|region| region.origin + region.len);
        let framing = Framing {
            skips_holes: raw.is_sparse && self.may_skip_holes(),
            ..self.shared.framing(size)
        };
        let opened = Opened::file(
            raw,
            framing,
            self.shared.decoding,
            &mut self.scanned.block,
            &mut || input.before_wait(writer),
        );
        (
            self.search_opened(&opened, input, size, writer),
            opened.form,
        )
    }

    pub fn search_stream(
        &mut self,
        bytes: Box<dyn Bytes + '_>,
        input: &Input,
        writer: &mut Writer,
    ) -> Ending {
        let opened = Opened::stream(
            bytes,
            self.shared.framing(None),
            self.shared.decoding,
            &mut self.scanned.block,
            &mut || input.before_wait(writer),
        );
        self.search_opened(&opened, input, None, writer)
    }

    /// A hole is a run of empty lines wherever NUL ends a line. They matter only if they would be
    /// shown.
    fn may_skip_holes(&mut self) -> bool {
        let are_lines = match self.shared.ends.terminator {
            0 => self.shared.settings.context == Context::None,
            _ => self.shared.ends.nul,
        };
        are_lines && !self.scanner.selects_empty_lines()
    }

    fn search_opened(
        &mut self,
        opened: &Opened,
        input: &Input,
        size: Option<u64>,
        writer: &mut Writer,
    ) -> Ending {
        let shared = self.shared;
        let form = &opened.form;
        let unfinished = Ending::Settled { is_at_end: false };
        if form.decoded_from.is_some()
            && let Err(error) = shared.query_for_decoded()
        {
            writer.error(error.clone().about(input.name));
            return unfinished;
        }
        let head = Head::of(self.scanned.block.text());
        let mut state = InputState::new(shared, form, head, input.lines_wanted);
        let mut hints = InputHints::new(shared.settings, input.name, head, state.first_nul, writer);
        if input.is_operand && !input.is_filtered {
            hints.notice_container(head);
        }

        let held = shared
            .query
            .judges_inputs()
            .then(|| Held::new(&*opened.source, shared.ends));
        if let Some(held) = &held {
            match self.judge(&*opened.source, held, input, &state, writer) {
                Ok(true) => {}
                Ok(false) => state.fail(shared),
                Err(error) => {
                    writer.error(error.about(input.name));
                    return unfinished;
                }
            }
        }
        let source = held.as_ref().map_or(&*opened.source, |held| held);

        progress::count_file();
        self.sink.begin(&Beginning {
            name: input.name,
            shows_name: input.shows_name,
            size,
            file: input.file,
            decoded_from: form.decoded_from,
            mark_len: form.mark_len,
            crosses_lines: shared.summary.crosses_lines,
        });
        state.is_joinable = self.sink.only_copies_lines();
        // Under `-v` context has matches, which only a scan finds.
        state.rereads_context = shared.settings.context.before()
            >= shared.settings.pacing.far_context
            && source.random_access_len().is_some()
            && !shared.settings.is_inverted;
        let mut reporter = Reporter::new(
            shared,
            source,
            input.name,
            &state,
            hints,
            &mut *self.sink,
            writer,
        );
        let blocks = Blocks {
            shared,
            input,
            source,
            state: &state,
            has_peers: self.has_peers,
        };
        blocks.search(&mut self.scanner, &mut self.scanned, &mut reporter);
        self.scanned.block.clear();
        reporter.finish(|| self.scanner.matches_undecoded(form))
    }

    /// Reads an input until it is known whether it passes `--scope=file`. `held` can then give it
    /// all again.
    fn judge(
        &mut self,
        source: &dyn Source,
        held: &Held,
        input: &Input,
        state: &InputState,
        writer: &mut Writer,
    ) -> Result<bool, Message> {
        let block = &mut self.scanned.block;
        let mut conditions_seen = ConditionsSeen::default();
        for index in 0.. {
            source.fill(index, block, &mut || input.before_wait(writer));
            let verdict = self
                .scanner
                .judge(block, state, &mut conditions_seen)
                .map_err(|failure| failure.overrun.message())?;
            source.release(block.end_offset());
            if let Some(error) = block.error.as_ref().filter(|_| verdict.is_none()) {
                return Err(error.into());
            }
            held.hold(block).map_err(|error| {
                message!(
                    "cannot keep the input for --scope=file: {reason}",
                    reason = error
                )
            })?;
            if verdict.is_some() || block.is_last {
                break;
            }
        }
        source.release(0);
        Ok(conditions_seen.pass())
    }
}

/// The blocks of one input.
struct Blocks<'b> {
    shared: &'b SharedSearch,
    input: &'b Input<'b>,
    source: &'b dyn Source,
    state: &'b InputState,
    has_peers: bool,
}

impl Blocks<'_> {
    fn search(&self, scanner: &mut Scanner, scanned: &mut Scanned, reporter: &mut Reporter) {
        let mut effort = Effort::default();
        let mut done = 0;
        for index in 0.. {
            // Most inputs are one block, and never look at the clock.
            let started = (index > 0).then(Instant::now);
            self.source.fill(index, &mut scanned.block, &mut || {
                self.input.before_wait(reporter.writer)
            });
            let filled = (!scanned.block.is_last).then(Instant::now);
            scanner.scan(self.source, index, scanned, self.state);
            if reporter.block(scanned).is_break() {
                return;
            }
            // The empty blocks inside a long line come after the block that holds it.
            done = scanned.block.end_offset().max(done);
            self.source.release(done);
            if let Some(filled) = filled {
                effort.reading += filled - started.unwrap_or(filled);
                effort.scanning += filled.elapsed();
            }
            if self.is_worth_threads(&effort, done) && self.shared.threads() > 1 {
                return self.search_together(index + 1, scanner, scanned, reporter);
            }
        }
    }

    fn is_worth_threads(&self, effort: &Effort, done: u64) -> bool {
        let pacing = &self.shared.settings.pacing;
        let enough = if self.has_peers {
            pacing.worth_more_threads
        } else {
            pacing.worth_threads
        };
        match self.source.random_access_len() {
            Some(len) => {
                let left = len.saturating_sub(done);
                let expected = (effort.scanning + effort.reading).as_secs_f64() * left as f64
                    / done.max(1) as f64;
                expected >= enough.as_secs_f64() && left > pacing.block_size as u64
            }
            // A stream is read by one thread at a time, so only scanning can be shared.
            None => {
                done > pacing.long_stream
                    && (enough.is_zero() || effort.scanning > enough + effort.reading)
            }
        }
    }

    fn search_together(
        &self,
        first_index: u64,
        scanner: &mut Scanner,
        scanned: &mut Scanned,
        reporter: &mut Reporter,
    ) {
        // Only the input whose turn it is gets more threads, which bounds their number and their
        // memory.
        reporter.writer.flush();
        let threads = self.shared.threads();
        let parallel = ParallelScan::new(
            self.source,
            first_index,
            self.state,
            reporter,
            threads,
            std::mem::take(scanned),
        );
        os::with_helpers(
            threads - 1,
            || parallel.work(&mut Scanner::new(self.shared)),
            || parallel.work(scanner),
        );
        *scanned = parallel.into_spare();
    }
}
