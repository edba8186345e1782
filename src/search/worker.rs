//! Opens one input after another, searches it block by block, and calls in more threads once that would pay.

use std::fs::File;
use std::io;
use std::sync::Arc;
use std::time::{Duration, Instant};

use super::hints::Hinter;
use super::report::{Ending, Reporter};
use super::run::Run;
use super::scan::{InputState, Scanned, Scanner};
use super::settings::{Context, Names};
use super::standard_input;
use super::team::Team;
use crate::input::{Entry, Found, Framing, Head, Opened, RawFile, Source};
use crate::message::{Message, message};
use crate::os::{self, FileId, FileKind};
use crate::output::{self, Beginning, Format, Sink, Writer};

/// One thread's means of searching inputs.
pub struct Worker<'r> {
    run: &'r Run<'r>,
    scanner: Scanner<'r>,
    scanned: Scanned,
    sink: Box<dyn Sink + 'r>,
    /// Other threads are searching other inputs.
    pub has_company: bool,
}

/// The time spent on an input so far.
#[derive(Default)]
struct Effort {
    scanning: Duration,
    reading: Duration,
}

/// What a thread on its own does before it waits for input.
fn flush(writer: &mut Writer) -> bool {
    writer.flush();
    true
}

impl<'r> Worker<'r> {
    pub fn new(run: &'r Run<'r>) -> Self {
        Self {
            run,
            scanner: Scanner::new(run),
            scanned: Scanned::default(),
            sink: run.settings.format.sink(&run.settings.style),
            has_company: false,
        }
    }

    pub fn search_entry(&mut self, entry: Entry, writer: &mut Writer) {
        let settings = self.run.settings;
        let (name, result) = match entry {
            Entry::StandardInput => (settings.label.clone(), self.search_standard_input(writer)),
            Entry::File(found) => {
                let result = self.search_file(&found, writer);
                (found.path, result)
            }
            Entry::Unreadable(path, error) => (path, Err(error)),
            Entry::Loop(path) if settings.reports_unreadable => {
                return writer.message(message!(
                    "{name}: warning: recursive directory loop",
                    name = path
                ));
            }
            Entry::Loop(_) => return,
            Entry::Skipped(path, reason) => {
                let note = [b"skipped ", &path[..], b" because ", reason.as_bytes()].concat();
                return writer.message(output::debug_note(&note));
            }
        };
        if let Err(error) = result {
            self.run
                .report_unreadable(&name, Message::from(&error), writer);
        }
    }

    fn search_file(&mut self, found: &Found, writer: &mut Writer) -> io::Result<()> {
        // Opening a FIFO may wait.
        if found.kind == FileKind::Special {
            writer.flush();
        }
        let file = Arc::new(found.open()?);
        let metadata = self.describe(&file)?;
        let shows_name = match self.run.settings.names {
            Names::Always => true,
            Names::Never => false,
            Names::InDirectories => found.parent.is_some(),
        };
        let input = Beginning {
            name: &found.path,
            shows_name,
            size: metadata.is_file().then_some(metadata.len()),
        };
        let opened = self.open(RawFile::new(file, &metadata), &input, writer);
        self.search_opened(&opened, &input, self.lines_wanted(), writer);
        Ok(())
    }

    fn search_standard_input(&mut self, writer: &mut Writer) -> io::Result<()> {
        let settings = self.run.settings;
        // Reading it has effects, which must come in order.
        writer.flush();
        let file = os::standard_input();
        let metadata = self.describe(&file)?;
        let input = Beginning {
            name: &settings.label,
            shows_name: settings.names == Names::Always,
            size: metadata.is_file().then_some(metadata.len()),
        };
        let raw = RawFile::inherited(Arc::clone(&file), &metadata);
        let origin = raw.region.map(|region| region.origin);
        let opened = self.open(raw, &input, writer);
        if matches!(settings.format, Format::Names(_) | Format::Quiet) {
            self.search_opened(&opened, &input, self.lines_wanted(), writer);
            return Ok(());
        }
        // Others may read on from where `-m` stops, so that place is found even if nothing is printed.
        let lines_wanted = settings.max_count.unwrap_or(self.lines_wanted());
        let ending = self.search_opened(&opened, &input, lines_wanted, writer);
        standard_input::leave(&file, origin, &opened.form, ending, writer)
    }

    fn describe(&self, file: &File) -> io::Result<std::fs::Metadata> {
        let metadata = file.metadata()?;
        if self.run.settings.output_id == Some(FileId::of(&metadata)) {
            return Err(message!("input file is also the output").into());
        }
        Ok(metadata)
    }

    /// How many selected lines settle an input.
    fn lines_wanted(&self) -> u64 {
        let enough = if self.run.needs.count { u64::MAX } else { 1 };
        enough.min(self.run.settings.max_count.unwrap_or(u64::MAX))
    }

    fn open(&mut self, raw: RawFile, input: &Beginning, writer: &mut Writer) -> Opened<'static> {
        let framing = Framing {
            skips_holes: raw.is_sparse && self.may_skip_holes(),
            ..self.run.framing(input.size)
        };
        Opened::file(
            raw,
            framing,
            self.run.settings.decoding,
            &mut self.scanned.block,
            &mut || flush(writer),
        )
    }

    /// A hole is a run of empty lines wherever NUL ends a line. They matter only if they would be shown.
    fn may_skip_holes(&mut self) -> bool {
        let are_lines = match self.run.ends.terminator {
            0 => self.run.settings.context == Context::None,
            _ => self.run.ends.nul,
        };
        are_lines && !self.scanner.selects_empty_lines()
    }

    fn search_opened(
        &mut self,
        opened: &Opened,
        input: &Beginning,
        lines_wanted: u64,
        writer: &mut Writer,
    ) -> Ending {
        let run = self.run;
        let head = Head::of(self.scanned.block.text());
        let state = InputState::new(run, &opened.form, head, lines_wanted);
        let hinter = Hinter::new(run.settings, input.name, head, state.is_binary, writer);
        self.sink.begin(input);
        let mut reporter = Reporter::new(run, input.name, &state, hinter, &mut *self.sink, writer);

        let source = &*opened.source;
        let mut effort = Effort::default();
        for index in 0.. {
            // Most inputs are one block, and never look at the clock.
            let started = (index > 0).then(Instant::now);
            source.fill(index, &mut self.scanned.block, &mut || {
                flush(reporter.writer)
            });
            let filled = (!self.scanned.block.is_last).then(Instant::now);
            self.scanner.scan(source, index, &mut self.scanned, &state);
            if reporter.block(&self.scanned).is_break() {
                break;
            }
            let done = self.scanned.block.end_offset();
            source.release(done);
            if let Some(filled) = filled {
                effort.reading += filled - started.unwrap_or(filled);
                effort.scanning += filled.elapsed();
            }
            if effort.is_worth_threads(run, source, done, self.has_company) && run.threads() > 1 {
                // Only the input whose turn it is gets more threads, which bounds their number and their memory.
                reporter.writer.flush();
                let team = Team::new(
                    source,
                    index + 1,
                    &state,
                    &mut reporter,
                    run.threads(),
                    std::mem::take(&mut self.scanned),
                );
                os::with_helpers(
                    run.threads() - 1,
                    || team.work(&mut Scanner::new(run)),
                    || team.work(&mut self.scanner),
                );
                self.scanned = team.into_spare();
                break;
            }
        }
        self.scanned.block.clear();
        reporter.finish(|| self.scanner.matches_undecoded(&opened.form))
    }
}

impl Effort {
    fn is_worth_threads(
        &self,
        run: &Run,
        source: &dyn Source,
        done: u64,
        has_company: bool,
    ) -> bool {
        let pacing = &run.settings.pacing;
        let enough = if has_company {
            pacing.worth_more_threads
        } else {
            pacing.worth_threads
        };
        match source.random_access_len() {
            Some(len) => {
                let left = len.saturating_sub(done);
                let expected =
                    (self.scanning + self.reading).as_secs_f64() * left as f64 / done.max(1) as f64;
                expected >= enough.as_secs_f64() && left > pacing.block_size as u64
            }
            // A stream is read by one thread at a time, so only scanning can be shared.
            None => {
                done > pacing.long_stream
                    && (enough.is_zero() || self.scanning > enough + self.reading)
            }
        }
    }
}
