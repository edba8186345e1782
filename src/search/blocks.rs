//! Searches one open input, block by block, and calls in more threads once that would pay.

use std::fs::{File, Metadata};
use std::io::{self, Seek, SeekFrom};
use std::os::unix::fs::MetadataExt;
use std::sync::Mutex;
use std::time::{Duration, Instant};

use super::hints::Hinter;
use super::report::{Ending, Reporter, report_unreadable};
use super::scan::{InputForm, Scanned, Scanner};
use super::team::{Supply, Team, shared_block_size};
use super::{Binary, Report, Run};
use crate::input::{Block, Framing, Slices, Stream, undecoded_len};
use crate::os::{self, FileId, Mapping};
use crate::output::{Printer, Writer};

/// Work that is worth starting threads for, alone and while other threads are busy with other inputs.
const WORTH_THREADS: Duration = Duration::from_micros(600);
const WORTH_MORE_THREADS: Duration = Duration::from_millis(20);
/// Mapping spares the copy that reading makes, but costs more to set up.
const WORTH_MAPPING_BYTES: u64 = 4 << 20;
/// A pipe is widened once this much has come through it.
const BUSY_PIPE_BYTES: u64 = 1 << 20;

pub struct Input<'i> {
    pub file: &'i File,
    pub name: &'i [u8],
    pub shows_name: bool,
    /// Others may read it after us, so where it is left matters.
    pub is_standard_input: bool,
}

/// One thread's means of searching inputs.
pub struct Worker<'r> {
    run: &'r Run<'r>,
    scanner: Scanner<'r>,
    scanned: Scanned,
    /// Other threads are searching other inputs.
    pub has_company: bool,
}

/// An input whose head has been read.
struct Opened<'o> {
    file: &'o File,
    stream: Stream<'o>,
    form: InputForm,
    /// For a regular file: where the input starts in it, and how long the input is.
    extent: Option<(u64, u64)>,
    /// Mapping a hole can make some file systems fill it.
    is_sparse: bool,
}

impl<'r> Worker<'r> {
    pub fn new(run: &'r Run<'r>) -> Self {
        Self { run, scanner: Scanner::new(run), scanned: Scanned::default(), has_company: false }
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
        let (plan, mut file) = (self.run.plan, input.file);
        let origin = if input.is_standard_input && metadata.is_file() {
            file.stream_position().ok()
        } else {
            metadata.is_file().then_some(0)
        };
        let extent = origin.map(|origin| (origin, metadata.len().saturating_sub(origin)));
        let block = &mut self.scanned.block;
        let mut stream = Stream::open(
            file,
            extent.map(|(_, len)| len),
            self.run.framing,
            plan.decoding,
            block,
            &mut || flush(writer),
        );
        let head = Stream::head(block);
        let form = InputForm {
            is_binary: plan.binary != Binary::Text && head.has_nul(),
            head_len: head.0.len() as u64,
            mark_len: stream.mark_len,
            ..InputForm::default()
        };
        let (hinter, hint) = Hinter::new(plan, input.name, head, form.is_binary);
        hint.into_iter().for_each(|hint| writer.event(hint));
        stream.first(block, &mut || flush(writer));

        let printer = Printer::new(
            &plan.style,
            input.shows_name.then_some(input.name),
            metadata.is_file().then_some(metadata.len()),
        );
        let mut reporter = Reporter::new(plan, input.name, printer, hinter, writer);
        let mut opened = Opened {
            file,
            stream,
            form,
            extent,
            is_sparse: metadata.blocks() * 512 < metadata.len(),
        };
        self.search_blocks(&mut opened, &mut reporter);
        let ending = reporter.finish();
        if input.is_standard_input
            && !matches!(plan.report, Report::NameIfSelected | Report::NameUnlessSelected)
        {
            self.leave_standard_input(&opened, ending, writer)?;
        }
        Ok(())
    }

    fn search_blocks(&mut self, opened: &mut Opened, reporter: &mut Reporter) {
        let (mut scanning, mut reading) = (Duration::ZERO, Duration::ZERO);
        // Most inputs are one block, and never look at the clock.
        let now = |block: &Block| (!block.is_last).then(Instant::now);
        loop {
            let started = now(&self.scanned.block);
            self.scanner.scan(&mut self.scanned, &opened.form);
            let (true, Some(started)) = (reporter.block(&self.scanned).is_continue(), started)
            else {
                return;
            };
            scanning += started.elapsed();
            let helpers = if self.is_worth_threads(opened, scanning, reading) {
                self.run.threads() - 1
            } else {
                0
            };
            if helpers > 0 || self.is_worth_mapping(opened) {
                return self.search_rest(opened, helpers, reporter);
            }
            let (started, offset) = (Instant::now(), opened.stream.offset);
            opened.stream.next(&mut self.scanned.block, &mut || flush(reporter.writer));
            reading += started.elapsed();
            if opened.extent.is_none() && (offset..opened.stream.offset).contains(&BUSY_PIPE_BYTES)
            {
                os::widen_pipe(opened.file);
            }
        }
    }

    fn is_worth_threads(&self, opened: &Opened, scanning: Duration, reading: Duration) -> bool {
        let (done, enough) = (
            opened.stream.offset,
            if self.has_company { WORTH_MORE_THREADS } else { WORTH_THREADS },
        );
        let is_worthwhile = match opened.extent.filter(|_| opened.stream.is_positional()) {
            // Files in /proc claim to be empty, and cannot be trusted to read the same twice.
            Some((_, len)) if len <= done => false,
            _ if self.run.plan.block_size.is_some() => true,
            Some((_, len)) => {
                (scanning + reading).as_secs_f64() * (len - done) as f64
                    > enough.as_secs_f64() * done as f64
                    && len - done > self.run.framing.block_size as u64
            }
            // A stream is read by one thread at a time, so only scanning can be shared.
            None => scanning > enough + reading && done > BUSY_PIPE_BYTES,
        };
        is_worthwhile && self.run.threads() > 1
    }

    fn is_worth_mapping(&self, opened: &Opened) -> bool {
        let least = if self.run.plan.block_size.is_some() { 1 } else { WORTH_MAPPING_BYTES };
        let is_large = opened.extent.is_some_and(|(_, len)| len >= opened.stream.offset + least);
        is_large && opened.stream.is_positional() && !opened.is_sparse && !opened.form.is_binary
    }

    /// Searches the remaining blocks through a window, which lets threads share them and a file be mapped.
    fn search_rest(&mut self, opened: &mut Opened, helpers: usize, reporter: &mut Reporter) {
        if helpers > 0 {
            reporter.writer.flush();
        }
        let supply = match opened.extent.filter(|_| opened.stream.is_positional()) {
            Some((origin, len)) => {
                let mapping = self
                    .is_worth_mapping(opened)
                    .then(|| Mapping::new(opened.file, origin + len))
                    .flatten();
                let framing = Framing {
                    block_size: shared_block_size(self.run.framing.block_size, helpers + 1),
                    ..self.run.framing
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
            helpers + 1,
            std::mem::take(&mut self.scanned),
        );
        os::with_helpers(
            helpers,
            || team.work(&mut Scanner::new(self.run)),
            || team.work(&mut self.scanner),
        );
        self.scanned = team.into_spare();
    }

    /// Leaves standard input after the last line that `-m` allowed, or else at its end.
    fn leave_standard_input(
        &self,
        opened: &Opened,
        ending: Ending,
        writer: &mut Writer,
    ) -> io::Result<()> {
        let mut file = opened.file;
        match (ending, opened.extent) {
            (Ending::Limit(end), Some((origin, len))) => {
                let end = match opened.stream.decoded_from {
                    Some((charset, mark_len)) => {
                        mark_len as u64
                            + undecoded_len(file, origin + mark_len as u64, charset, end)?
                    }
                    // The last line may have been given a terminator that the file lacks.
                    None => {
                        if end == len + 1 {
                            len
                        } else {
                            end
                        }
                    }
                };
                file.seek(SeekFrom::Start(origin + end)).map(drop)
            }
            (Ending::Limit(_), None) | (Ending::Exhausted, None) => Ok(()),
            _ if file.seek(SeekFrom::End(0)).is_ok() || opened.stream.is_at_end() => Ok(()),
            // Whoever writes to the pipe is spared a SIGPIPE.
            _ => {
                writer.flush();
                let mut buffer = vec![0; 64 << 10];
                while os::read(file, &mut buffer, None)? > 0 {}
                Ok(())
            }
        }
    }
}

fn flush(writer: &mut Writer) -> bool {
    writer.flush();
    true
}
